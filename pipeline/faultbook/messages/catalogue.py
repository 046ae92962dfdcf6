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
# Only these placeholders hold a day. One in quotation marks is a user's text, or is to be typed.
_DAY_PLACEHOLDER = re.compile(r'(?<!["„])\{(day|due|since|start|stops|end|first|last|time)\}')
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)( \d\d:\d\d(?::\d\d)?)?")
_LETTER_BEFORE_VALUE = re.compile(r"(?<![^\s(])(\w)(?= „?\{(\w+)\})")


class Phrase(Struct, frozen=True):
    """A text of the catalogues with its values, which can be worded in any language."""

    key: str
    args: "tuple[tuple[str, str | int | float | Phrase], ...]" = ()

    def in_language(self, language: str = "en") -> str:
        values = {k: v.in_language(language) if isinstance(v, Phrase) else v for k, v in self.args}
        return fill_template(catalogue(language)[self.key], language, values)


def phrase(key: str, /, **args: str | int | float | Phrase) -> Phrase:
    return Phrase(key, tuple(args.items()))


def fill_template(template: str, language: str, values: Mapping[str, object]) -> str:
    """Fill a text as str.format does, with plural forms such as "{count:one failure|# failures}".

    In a form, # stands for the number.
    The catalogue's `format.plural` has a pattern for each form but the last, which takes the rest.
    It is matched against the number as printed, so 1.0 need not take the form of 1.
    A number that the text rounds, as in "{share:.2g}", gets the language's decimal mark.
    An ISO day gets the language's form of date, and a preposition suits the value that follows it.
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
    values = _with_local_days(template, language, values)
    return _with_long_prepositions(template, language, values).format_map(values)


def write_day(day: str, language: str) -> str:
    """Write an ISO day, and the time after it if any, in the language's form of date."""
    found = _ISO_DAY.fullmatch(day)
    if found is None:
        return day
    year, month, number, time = found.groups("")
    return catalogue(language)["report.day"].format(year=year, month=month, day=number) + time


def _with_local_days(
    template: str, language: str, values: Mapping[str, object]
) -> Mapping[str, object]:
    """Return the values, with the days among them in the language's form."""
    days = {}
    for name in _DAY_PLACEHOLDER.findall(template):
        value = values.get(name)
        if isinstance(value, str):
            days[name] = write_day(value, language)
    return {**values, **days} if days else values


def _with_long_prepositions(template: str, language: str, values: Mapping[str, object]) -> str:
    """Give a preposition its long form where the next value needs it, as in "във Върбица".

    Only the template changes, so a user's own text is never altered.
    """
    long_forms = _long_prepositions(language)

    def choose_form(found: re.Match[str]) -> str:
        short, value = found[1], str(values.get(found[2], ""))
        if short.lower() not in long_forms:
            return short
        long, beginning = long_forms[short.lower()]
        return short + long[1:] if beginning.match(value.lstrip('„"')) else short

    return _LETTER_BEFORE_VALUE.sub(choose_form, template) if long_forms else template


@cache
def _long_prepositions(language: str) -> dict[str, tuple[str, re.Pattern[str]]]:
    """Read `format.long_prepositions`: by each short form, the long one and what calls for it."""
    rules = (rule.split("=") for rule in catalogue(language)["format.long_prepositions"].split())
    return {long[0]: (long, re.compile(beginning, re.IGNORECASE)) for long, beginning in rules}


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
