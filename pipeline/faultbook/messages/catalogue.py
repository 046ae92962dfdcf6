"""Message catalogues: every TOML file under locales/<language>/, as dotted keys."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from msgspec import Struct


class Phrase(Struct, frozen=True):
    """A text of the catalogues with its values, which can be worded in any language."""

    key: str
    args: "tuple[tuple[str, str | int | float | Phrase], ...]" = ()

    def worded(self, language: str = "en") -> str:
        values = {k: v.worded(language) if isinstance(v, Phrase) else v for k, v in self.args}
        return catalogue(language)[self.key].format(**values)


def phrase(key: str, /, **args: str | int | float | Phrase) -> Phrase:
    return Phrase(key, tuple(args.items()))


def languages() -> list[str]:
    return sorted(f.name for f in (files("faultbook") / "locales").iterdir() if f.is_dir())


@cache
def catalogue(language: str) -> Mapping[str, str]:
    entries: dict[str, str] = {}
    for file in (files("faultbook") / "locales" / language).iterdir():
        if file.name.endswith(".toml"):
            entries.update(_flatten(tomllib.loads(file.read_text(encoding="utf-8"))))
    return entries


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
