"""A spreadsheet keeps a date, a time or a duration as a number of days. Its format tells which."""

import re
from datetime import datetime, time, timedelta
from functools import cache
from typing import Literal

Shown = Literal["number", "date", "date_time", "time", "elapsed"]

DAYS_1904 = 1462  # from the usual day 0 to that of a workbook which counts from 1904

_DAY_0 = datetime(1899, 12, 30)
_DAY_S = 86_400
# Fewer days than this are a length of time: no book is from before 1927.
_SHORTEST_DATE = 10_000
_LONGEST_DATE = 2_958_465
# ECMA-376, part 1, 18.8.30. The numbers from 27 on are those of East Asian editions.
_BUILT_IN: dict[int, Shown] = {
    **dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)), "date"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 47), "time"),
    22: "date_time",
    46: "elapsed",
}


@cache
def shown_by(code: str | None, number: int = 0) -> Shown:
    """Tell what a format shows a number as, from its code or its built-in number."""
    if code is None:
        return _BUILT_IN.get(number, "number")
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+])[^]]*]|general|standard', "", code.lower())
    first = bare.partition(";")[0].replace("am/pm", "h")
    if "[" in first:
        return "elapsed"
    timed = "h" in first or "s" in first
    if "y" in first or ("d" in first and "m" in re.sub("h+:m+|m+:s", "", first)):
        return "date_time" if timed else "date"
    return "time" if timed else "date" if "d" in first or "m" in first else "number"


def number_text(value: float, shown: Shown, from_1904: bool = False) -> str:
    """Write a cell's number as text, with dates and times in ISO 8601 to the second.

    A date has a time if its format shows one.
    """
    if shown == "number" or not abs(value) < _LONGEST_DATE:
        return f"{value:.15g}"
    seconds = round(value * _DAY_S)
    if shown == "elapsed" or value < 1 or (shown == "time" and 2 <= value < _SHORTEST_DATE):
        return clock_text(seconds)
    # A time past midnight may be 24:00, an end on the next day or a duration, as its column tells.
    # It is written as the spreadsheet would, but without the 29 February 1900 that never was.
    shift = 1 if value < _SHORTEST_DATE else DAYS_1904 * from_1904
    moment = _DAY_0 + timedelta(shift, min(seconds, (_LONGEST_DATE - shift) * _DAY_S))
    text = moment.isoformat(" ")
    return text[:10] if shown == "date" and not seconds % _DAY_S else text


def iso_text(value: str, shown: Shown, from_1904: bool) -> str:
    """Do as `number_text` does, for a cell that holds its date in ISO 8601."""
    if re.match(r"\d\d:", value):
        return time.fromisoformat(value).isoformat("seconds")
    days = (datetime.fromisoformat(value).replace(tzinfo=None) - _DAY_0) / timedelta(1)
    if from_1904 and days >= DAYS_1904:
        days -= DAYS_1904
    elif 1 <= days < 61:
        days -= 1
    unformatted: Shown = "date_time" if "T" in value else "date"
    return number_text(days, unformatted if shown == "number" else shown, from_1904)


def clock_text(seconds: int) -> str:
    sign, length = "-" * (seconds < 0), abs(seconds)
    return f"{sign}{length // 3600:02}:{length // 60 % 60:02}:{length % 60:02}"


def usual_day_number(text: str) -> str:
    """Convert a bare day number of a 1904 workbook to the usual count from 1900."""
    found = re.fullmatch(r"(\d{5})(\.\d+)?", text)
    return f"{int(found[1]) + DAYS_1904}{found[2] or ''}" if found else text
