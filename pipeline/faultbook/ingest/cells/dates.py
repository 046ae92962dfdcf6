"""A date, as far as one cell tells it."""

import re
from functools import lru_cache
from typing import NamedTuple

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.vocabulary.lexicon import built_in_phrases

FIRST_YEAR, LAST_YEAR = 1950, 2099
# How a date was written, which decides what may come first in it.
CERTAIN, DOTTED, SLASHED, SHORT_DASHED = range(4)

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN_LOOK_ALIKES = str.maketrans("іхуl", "ixvi")
_NOT_OF_THE_DATE = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|-?(?:ви|ри|ти|ми|го))\b|\bof\b"
    r"| ?(?<![^\W\d])(?:г|год|года|година|р|року)\b\.?",
    re.I,
)


class Day(NamedTuple):
    """A date as one cell gives it.

    Read day first unless CERTAIN. A year of 0 is not given, and a day of 0 is no date.
    """

    year: int = 0
    month: int = 0
    day: int = 0
    style: int = CERTAIN


@lru_cache(maxsize=100_000)
def parse_day(text: str) -> Day:
    """Read a date, or raise Unreadable. The order of day and month is settled later."""
    bare = _NOT_OF_THE_DATE.sub("", text).strip(" .,")
    if re.search(r"[^\w\s.,/'’–-]|_", bare) or bare.startswith("-"):
        raise Unreadable("bad_date")
    parts = re.findall(r"\d+|[^\W\d]+", bare)
    parts = [part for part in parts if built_in_phrases("values", "names").whole(part) != "weekday"]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) not in (2, 3) or len(parts) - len(numbers) > 1 or max(map(len, parts)) > 12:
        raise Unreadable("bad_date")
    if len(numbers) < len(parts):
        if len(parts) == 3 and not parts[2].isdecimal():
            raise Unreadable("bad_date")  # a span of days, such as 15-16 January
        month = _parse_month(next(part for part in parts if not part.isdecimal()))
        day, *year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        if len(day) > 2 or (not year and not parts[0].isdecimal() and "-" in bare):
            raise Unreadable("bad_date")  # a month of a year, such as Jan-25
        return Day(parse_year(year[0]) if year else 0, month, _parse_day_or_month(day))
    if len(numbers[0]) > 2:
        if len(numbers) == 2:
            raise Unreadable("bad_date")
        return Day(
            parse_year(numbers[0]), _parse_day_or_month(numbers[1]), _parse_day_or_month(numbers[2])
        )
    if len(numbers) == 2 and (len(numbers[1]) > 2 or re.fullmatch(r"\d+[.,]1", text)):
        raise Unreadable("bad_date")  # a spreadsheet shortens 5.10 to 5.1
    gaps = {gap.strip() for gap in re.findall(r"(?<=\d)\D+(?=\d)", bare)}
    if len(gaps) > 1 and len(numbers[2]) < 4:
        raise Unreadable("bad_date")  # 22.11 23 has an hour, and 5-6.01 is a span of days
    style = SLASHED if re.search("[-–/]", bare) else DOTTED
    if "/" not in bare and style == SLASHED and [len(n) for n in numbers] == [2, 2, 2]:
        style = SHORT_DASHED
    year_given = parse_year(numbers[2]) if len(numbers) == 3 else 0
    return Day(year_given, _parse_day_or_month(numbers[1]), _parse_day_or_month(numbers[0]), style)


def _parse_month(word: str) -> int:
    roman = word.lower().translate(_ROMAN_LOOK_ALIKES)
    if roman in _ROMAN:
        return _ROMAN.index(roman) + 1
    month = built_in_phrases("values", "months").whole(word)
    if month:
        return int(month)
    raise Unreadable("bad_date")


def parse_year(digits: str) -> int:
    digits = digits.rstrip(" гр.")
    year = int(digits) if digits.isdecimal() and len(digits) < 5 else 0
    if len(digits) == 2 and digits.isdecimal():
        return year + (2000 if year < 70 else 1900)
    if len(digits) != 4 or not FIRST_YEAR <= year <= LAST_YEAR:
        raise Unreadable("bad_year")
    return year


def _parse_day_or_month(digits: str) -> int:
    if len(digits) > 2 or not int(digits):
        raise Unreadable("no_such_date")
    return int(digits)
