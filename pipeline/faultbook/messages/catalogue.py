"""Message catalogues: every TOML file under locales/<language>/, as dotted keys."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from msgspec import Struct

_PLURAL = re.compile(r"\{(\w+):([^{}|]*\|[^{}]*)\}")
_ROUNDED = re.compile(r"\{(\w+):(\.\d+[gf%])\}")


class Phrase(Struct, frozen=True):
    """A text of the catalogues with its values, which can be worded in any language."""

    key: str
    args: "tuple[tuple[str, str | int | float | Phrase], ...]" = ()

    def worded(self, language: str = "en") -> str:
        values = {k: v.worded(language) if isinstance(v, Phrase) else v for k, v in self.args}
        return filled(catalogue(language)[self.key], language, values)


def phrase(key: str, /, **args: str | int | float | Phrase) -> Phrase:
    return Phrase(key, tuple(args.items()))


def filled(template: str, language: str, values: Mapping[str, object]) -> str:
    """Fill a text as str.format does, with plural forms such as "{count:one failure|# failures}".

    In a form, # stands for the number.
    The catalogue's `format.plural` has a pattern for each form but the last, which takes the rest.
    It is matched against the number as printed, so 1.0 need not take the form of 1.
    A number that the text rounds, as in "{share:.2g}", gets the language's decimal mark.
    """

    def choose_form(found: re.Match[str]) -> str:
        forms, number = found[2].split("|"), str(values[found[1]])
        patterns = catalogue(language)["format.plural"].split()
        matching = (form for form, p in zip(forms, patterns, strict=False) if re.match(p, number))
        return next(matching, forms[-1]).replace("#", f"{{{found[1]}}}")

    template = _PLURAL.sub(choose_form, template) if "|" in template else template
    if ":." in template:
        marked, point = dict(values), catalogue(language)["format.decimal"]
        for name, digits in _ROUNDED.findall(template):
            marked[name] = format(values[name], digits).replace(".", point)
        template, values = _ROUNDED.sub(r"{\1}", template), marked
    return template.format_map(values)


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
