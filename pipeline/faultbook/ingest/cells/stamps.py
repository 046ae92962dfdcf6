"""Dates and times of day, as far as one cell tells them."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.lexicon import fixed

FIRST_YEAR, LAST_YEAR = 1950, 2099
DAY_S = 86_400
NO_OFFSET = 10**6

# How a date was written, which decides what may come first in it.
CERTAIN, DOTTED, SLASHED, SHORT_DASHED = range(4)
# How a time was written: 8:10; 8,10; 8,1; 0,34 (or 0,5); 0,340277.
CLOCK, TWO_DECIMALS, ONE_DECIMAL, BELOW_ONE, FRACTION = range(5)


class Day(NamedTuple):
    """Read day first unless CERTAIN. A year of 0 is not given, and a day of 0 is no date."""

    year: int = 0
    month: int = 0
    day: int = 0
    style: int = CERTAIN


class Time(NamedTuple):
    """`seconds` is -1 for no time, or for one that can only be `as_fraction` of a day."""

    seconds: int = -1
    offset_s: int = NO_OFFSET
    style: int = CLOCK
    as_fraction: int = -1


_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN_LOOK_ALIKES = str.maketrans("іхуl", "ixvi")
_HOUR_WORD = r"(?:ч|час|часа|часов|год|h|hrs?)"
_TIME = (
    rf"(\d\d?)(?:(?: ?: ?|[.,-]| ?{_HOUR_WORD}\.? ?)(\d\d)(?:[:.](\d\d)([.,]\d+)?)?)?"
    rf" ?(?:(?:{_HOUR_WORD}|мин|хв|м|min)\.?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:(z|utc|gmt|[ec]es?t|msk)?(?: ?([-+−])(\d\d?)(?::?(\d\d))?)?)"
)
_WHOLE_TIME = re.compile(_TIME, re.I)
_ZONE_H = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3}
_ISO = re.compile(r"(\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4})[ T](\d\d:.*)")
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:[T ]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?)?")
_DECIMAL = re.compile(r"(\d+)(?:[.,](\d+))?")
_BETWEEN = re.compile(r"(?:[ ,;]| [-–/] )+(?:(?:at|в|о|от) )?|(?<=\d)[T_](?=\d)|(?<=[гр]\.)", re.I)
_NOT_OF_THE_DATE = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|-?(?:ви|ри|ти|ми|го))\b|\bof\b"
    r"| ?(?<![^\W\d])(?:г|год|года|година|р|року)\b\.?",
    re.I,
)


def stamp(text: str, timelike: bool) -> tuple[Day, Time]:
    """`timelike` says that the column holds times, so that 5.01 is 05:01 and not 5 January."""
    if found := _ISO.fullmatch(text):
        if found[1] in ("1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01") and timelike:
            return Day(), time_of(found[2])  # how programs write a bare time
        clock = re.sub(r"^(\d\d:\d\d)-", r"\1:00-", found[2]) if text[10] == "T" else found[2]
        return day_of(found[1]), time_of(clock)
    if text == "1900-01-01" and timelike:
        return Day(), Time(DAY_S)  # how a spreadsheet holds 24:00
    if found := _COMPACT.fullmatch(text):
        clock = f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
        day = day_of(f"{text[:4]}-{text[4:6]}-{text[6:8]}")
        return day, time_of(clock) if found[2] else Time()
    if (found := _DECIMAL.fullmatch(text)) and len(found[1]) == 5:
        return _serial(int(found[1]), found[2])
    if len(text) > 60:
        raise Unreadable("bad_time" if timelike else "bad_date")
    return _worded(text, timelike)


def is_moment(text: str) -> bool:
    """Whether a text is a date or a time, even an impossible one, and not a sentence with one."""
    if len(text) > 60 or not looks_dated(text):
        return False
    word = re.match(r"[^\W\d]*", text)
    if not word or not word[0]:
        return True
    return bool(
        fixed("values", "months").whole(word[0])
        or fixed("values", "names").whole(word[0]) == "weekday"
    )


def looks_dated(text: str) -> bool:
    """Whether a text has a date or a time in it, even an impossible one."""
    if re.search(
        r"\d[-./] ?(?:\d\d?|[IVXХІ]+)[-./] ?\d|\d:\d\d|^\d\d?[./]\d\d\.?$|^[34]\d{4}\b", text
    ):
        return True
    worded = re.search(r"\b\d\d?[-. ]+([^\W\d]{3,})|([^\W\d]{3,})\.? \d\d?,", text)
    return bool(worded and fixed("values", "months").whole(worded[1] or worded[2]))


def _worded(text: str, timelike: bool) -> tuple[Day, Time]:
    faults = []
    for reading in (True, False) if timelike else (False, True):
        try:
            if not reading:
                return day_of(text), Time()
            if timelike or ":" in text or re.search(_HOUR_WORD + r"\.?$", text):
                return Day(), time_of(text)
        except Unreadable as fault:
            faults.append(fault.kind)
        if timelike and re.fullmatch(r"\d\d?[.,]\d\d?", text):
            raise Unreadable("bad_time")
    for gap in _BETWEEN.finditer(text):
        left, right = text[: gap.start()], text[gap.end() :]
        for day, time in ((left, right), (right, left)):
            if _WHOLE_TIME.fullmatch(time) and re.match(r"\d\d?(?:[.,:-]\d\d| ?[^\W\d])", time):
                try:
                    if time is right or ":" in time:
                        return day_of(day), time_of(time)._replace(style=CLOCK)
                except Unreadable as fault:
                    faults.append(fault.kind)
    raise Unreadable(next((f for f in reversed(faults) if f == "bad_year"), faults[0]))


@lru_cache(maxsize=100_000)
def day_of(text: str) -> Day:
    bare = _NOT_OF_THE_DATE.sub("", text).strip(" .,")
    if re.search(r"[^\w\s.,/'’–-]|_", bare) or bare.startswith("-"):
        raise Unreadable("bad_date")
    parts = re.findall(r"\d+|[^\W\d]+", bare)
    parts = [part for part in parts if fixed("values", "names").whole(part) != "weekday"]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) not in (2, 3) or len(parts) - len(numbers) > 1 or max(map(len, parts)) > 12:
        raise Unreadable("bad_date")
    if len(numbers) < len(parts):
        month = _month(next(part for part in parts if not part.isdecimal()))
        day, *year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        if len(day) > 2 or (not year and not parts[0].isdecimal() and "-" in bare):
            raise Unreadable("bad_date")  # a month of a year, such as Jan-25
        return Day(year_of(year[0]) if year else 0, month, _positive(day))
    if len(numbers[0]) > 2:
        if len(numbers) == 2:
            raise Unreadable("bad_date")
        return Day(year_of(numbers[0]), _positive(numbers[1]), _positive(numbers[2]))
    if len(numbers) == 2 and (len(numbers[1]) > 2 or re.fullmatch(r"\d+[.,]1", text)):
        raise Unreadable("bad_date")  # a spreadsheet shortens 5.10 to 5.1
    if re.search(r"\d[^\d ]\d+ \d\d$", bare):
        raise Unreadable("bad_date")  # 22.11 23 has an hour, not a year
    style = SLASHED if re.search("[-–/]", bare) else DOTTED
    if "/" not in bare and style == SLASHED and [len(n) for n in numbers] == [2, 2, 2]:
        style = SHORT_DASHED
    year_given = year_of(numbers[2]) if len(numbers) == 3 else 0
    return Day(year_given, _positive(numbers[1]), _positive(numbers[0]), style)


@lru_cache(maxsize=100_000)
def time_of(text: str) -> Time:
    if found := _DECIMAL.fullmatch(text):
        return _numeric_time(found[1], found[2] or "")
    found = _WHOLE_TIME.fullmatch(text)
    if not found:
        raise Unreadable("bad_time")
    hours, minutes, seconds = (int(part or 0) for part in found.group(1, 2, 3))
    half, zone, sign, offset_h, offset_min = found.group(5, 6, 7, 8, 9)
    if half:
        if hours > 12 and half.lower() == "a":
            raise Unreadable("bad_time")
        hours = hours % 12 + 12 * (half.lower() == "p")
    offset_s = NO_OFFSET
    if sign:
        # 08:10-10:40 is a span of time, and no railway's clock is ten hours behind.
        behind = sign != "+"
        if (
            int(offset_h) > 14
            or int(offset_min or 0) not in (0, 30, 45)
            or (behind and not found[3] and not zone)
        ):
            raise Unreadable("bad_time")
        offset_s = (int(offset_h) * 3600 + int(offset_min or 0) * 60) * (-1 if behind else 1)
    elif zone:
        offset_s = _ZONE_H[zone.lower()] * 3600
    part = round(float("0." + found[4][1:])) if found[4] else 0
    return Time(_seconds(hours, minutes, seconds) + part, offset_s)


def _numeric_time(whole: str, decimals: str) -> Time:
    if len(whole) > (2 if decimals else 4):
        raise Unreadable("bad_time")
    if not decimals:
        hours, minutes = divmod(int(whole), 100) if len(whole) > 2 else (int(whole), 0)
        return Time(_seconds(hours, minutes), style=CLOCK if len(whole) > 2 else ONE_DECIMAL)
    minutes = int(decimals[:2].ljust(2, "0"))
    if whole == "0":
        as_fraction = round(float(f"0.{decimals}") * DAY_S)
        if len(decimals) > 2 or minutes > 59:
            return Time(style=FRACTION if len(decimals) > 2 else BELOW_ONE, as_fraction=as_fraction)
        return Time(minutes * 60, style=BELOW_ONE, as_fraction=as_fraction)
    if len(decimals) > 2:
        raise Unreadable("bad_time")
    style = TWO_DECIMALS if len(decimals) == 2 else ONE_DECIMAL
    return Time(_seconds(int(whole), minutes), style=style)


def _serial(days: int, decimals: str | None) -> tuple[Day, Time]:
    day = date(1899, 12, 30) + timedelta(days)
    time = Time(round(float(f"0.{decimals}") * DAY_S)) if decimals else Time()
    return Day(year_of(str(day.year)), day.month, day.day), time


def _seconds(hours: int, minutes: int, seconds: int = 0) -> int:
    total = hours * 3600 + minutes * 60 + seconds
    if minutes > 59 or seconds > 59 or total > DAY_S:
        raise Unreadable("bad_time")
    return total


def _month(word: str) -> int:
    roman = word.lower().translate(_ROMAN_LOOK_ALIKES)
    if roman in _ROMAN:
        return _ROMAN.index(roman) + 1
    if month := fixed("values", "months").whole(word):
        return int(month)
    raise Unreadable("bad_date")


def year_of(digits: str) -> int:
    digits = digits.rstrip(" гр.")
    year = int(digits) if digits.isdecimal() and len(digits) < 5 else 0
    if len(digits) == 2 and digits.isdecimal():
        return year + (2000 if year < 70 else 1900)
    if len(digits) != 4 or not FIRST_YEAR <= year <= LAST_YEAR:
        raise Unreadable("bad_year")
    return year


def _positive(digits: str) -> int:
    if len(digits) > 2 or not int(digits):
        raise Unreadable("no_such_date")
    return int(digits)
