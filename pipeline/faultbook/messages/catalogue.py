"""Message catalogues: every TOML file under locales/<language>/, as dotted keys."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from faultbook.results.common import Notice


def languages() -> list[str]:
    return sorted(f.name for f in (files("faultbook") / "locales").iterdir() if f.is_dir())


@cache
def catalogue(language: str) -> Mapping[str, str]:
    entries: dict[str, str] = {}
    for file in (files("faultbook") / "locales" / language).iterdir():
        if file.name.endswith(".toml"):
            entries.update(_flatten(tomllib.loads(file.read_text(encoding="utf-8"))))
    return entries


def notice(code: str, *, station: str | None = None, **args: str | int | float) -> Notice:
    """A warning with its English text; a report words it again from `code` and `args`."""
    shown = {k: f"{v:.3g}" if isinstance(v, float) and v < 999 else v for k, v in args.items()}
    shown = {k: round(v) if isinstance(v, float) else v for k, v in shown.items()}
    text = catalogue("en")[f"notice.{code}"].format(station=station, **shown)
    return Notice(code=code, station=station, args=args, text=text)


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
