"""Durations."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.vocabulary.header_words import spell_out
from faultbook.ingest.vocabulary.lexicon import built_in_phrases

UNIT_S = {"s": 1, "min": 60, "h": 3600, "d": 86_400}
# What a length must have to be told from the words beside it.
LENGTH_SHAPE = re.compile(r"\d ?[^\W\d]|\d:\d")
_LONGEST_S = 3653 * UNIT_S["d"]
_CLOCK = re.compile(
    r"(?:(\d+) ?([^\W\d]+)\.?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?([^\W\d]+)\.?)?"
)
_TERM = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d]+)\.?,? ?(?:(?:и|і|and) )?")
_TWO_DECIMALS = re.compile(r"(\d+)[.,](\d\d)(?: ?[^\W\d]+\.?)?")
# 5, 10, 15 minutes and so on as decimal hours, which as minutes would be odd.
_DECIMAL_HOURS = {"00", "08", "17", "25", "33", "42", "50", "58"}


@dataclass(frozen=True)
class LengthColumn:
    """What settles the cells of one column. `stated` is true if the settings gave the unit."""

    unit: str | None
    stated: bool
    marks: frozenset[str]
    may_be_minutes: bool  # no decimal part in it is above 59

    @classmethod
    def from_texts(cls, texts: Collection[str], header: str, setting: str | None) -> "LengthColumn":
        parts = [found[1] for text in texts if (found := re.match(r"\d+[.,](\d+)", text))]
        may_be_minutes = all(len(part) <= 2 and part.ljust(2, "0") < "60" for part in parts)
        unit = setting or unit_in(header)
        return cls(unit, setting is not None, decimal_marks(texts), may_be_minutes)


def unit_in(header: str) -> str | None:
    """Return the one unit of time that a header names, as "Down (min)" and "DOWNHRS" do."""
    words = re.sub(r"(?i)^час (?=\w)|per day|на ден", "", header)
    known = built_in_phrases("values", "units")
    units = known.every(words) or known.every(spell_out(words))
    return units.pop() if len(units) == 1 else None


def length_s(text: str, column: LengthColumn) -> float:
    """Read a duration in whole seconds, or raise Unreadable."""
    seconds = _parse_seconds(text, column)
    if not 0 <= seconds <= _LONGEST_S:
        raise Unreadable("bad_duration")
    return round(seconds)


def _parse_seconds(text: str, column: LengthColumn) -> float:
    if is_number(text):
        if column.unit is None and number(text, column.marks) != 0:
            raise Unreadable("no_unit")
        return _amount_in_seconds(text, column.unit or "s", column)
    clock = _CLOCK.fullmatch(text)
    if clock:
        return _clock_in_seconds(clock, column)
    if text.startswith(("1900-0", "1899-12-31 ")):
        return _days_of_1900_in_seconds(text)
    if text.startswith("P") and "T" in text:
        text = text[1:].replace("T", "")
    short = re.fullmatch(r"(\d+) ?[hч] ?([0-5]\d)", text)
    if short:
        return int(short[1]) * 3600 + int(short[2]) * 60
    if "".join(term[0] for term in _TERM.finditer(text)) != text:
        raise Unreadable("bad_duration")
    terms = [(amount, _parse_unit(word)) for amount, word in _TERM.findall(text)]
    sizes = [UNIT_S[unit] for _, unit in terms]
    if sizes != sorted(set(sizes), reverse=True):
        raise Unreadable("bad_duration")
    return sum(_amount_in_seconds(amount, unit, column) for amount, unit in terms)


def _amount_in_seconds(text: str, unit: str, column: LengthColumn) -> float:
    value = number(text, column.marks)
    if unit in ("h", "h.mm") and column.unit == "h.mm":
        minutes = round(value % 1 * 100, 6)
        if minutes >= 60 or minutes % 1:
            raise Unreadable("bad_duration")
        return value // 1 * 3600 + minutes * 60
    if unit == "h" and column.may_be_minutes and not column.stated:
        found = _TWO_DECIMALS.fullmatch(text)
        if found and found[2] not in _DECIMAL_HOURS:
            raise Unreadable("ambiguous_duration")
    return value * UNIT_S[unit]


def _clock_in_seconds(found: re.Match[str], column: LengthColumn) -> float:
    days, day_word, first, second, third, word = found.groups()
    if day_word and _parse_unit(day_word) != "d":
        raise Unreadable("bad_duration")
    seconds = float(first) * 3600 + int(second) * 60 + float(third or 0)
    if (
        seconds
        and not third
        and not days
        and (_parse_unit(word) if word else column.unit) in ("min", "s")
    ):
        if not column.stated:
            raise Unreadable("ambiguous_duration")
        return seconds / 60
    return float(days or 0) * UNIT_S["d"] + seconds


def _days_of_1900_in_seconds(text: str) -> float:
    """Read a time of over 24 hours, which a spreadsheet holds as a day early in 1900."""
    try:
        return (datetime.fromisoformat(text) - datetime(1899, 12, 31)).total_seconds()
    except (ValueError, TypeError):
        raise Unreadable("bad_duration") from None


def _parse_unit(word: str) -> str:
    unit = built_in_phrases("values", "units").whole(word)
    if unit:
        return unit
    raise Unreadable("bad_duration")
