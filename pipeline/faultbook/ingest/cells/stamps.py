"""A cell that holds a date, a time of day or both."""

import re
from datetime import date, timedelta

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.dates import Day, parse_day, parse_year
from faultbook.ingest.cells.times import (
    CLOCK,
    DAY_S,
    DECIMAL,
    HOUR_WORD,
    WHOLE_TIME,
    Time,
    parse_time,
)
from faultbook.ingest.vocabulary.lexicon import built_in_phrases

_ISO = re.compile(r"(\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4})[ T](\d\d:.*)")
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:[T ]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?)?")
_NAMED_HOUR = re.compile(r"(?:(.*?\d\.?),? (?:at )?)??((?:12(?:[:.]00)? ?)?(\D{4,}))")
# What a stamp must have to be told from the words beside it. "2 ч" could be a duration.
STAMP_SHAPE = re.compile(
    r"\d[-:.,/]\d\d|\d\.\d\.|\d ?[ap]\.?m|\d ?ч\.? ?\d\d|\d (?!час|год|hrs)[^\W\d]{3}", re.I
)
_BETWEEN = re.compile(
    r"(?:[ ,;]| [-–/] )+(?:(?:at|about|в|о|от|около|ок\.|близько) )?|(?<=\d)[T_](?=\d)|(?<=[гр]\.)",
    re.I,
)


def parse_stamp(text: str, timelike: bool) -> tuple[Day, Time]:
    """Read the date and the time of a cell, either of which may be missing.

    `timelike` says that the column holds times, so that 5.01 is 05:01 and not 5 January.
    """
    found = _ISO.fullmatch(text)
    if found:
        if found[1] in ("1899-12-30", "1899-12-31", "1900-01-01") and timelike:
            return Day(), parse_time(found[2])  # how programs write a bare time
        clock = re.sub(r"^(\d\d:\d\d)-", r"\1:00-", found[2]) if text[10] == "T" else found[2]
        return parse_day(found[1]), parse_time(clock)
    if text == "1900-01-01" and timelike:
        return Day(), Time(DAY_S)  # how a spreadsheet holds 24:00
    found = _COMPACT.fullmatch(text)
    if found:
        clock = f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
        day = parse_day(f"{text[:4]}-{text[4:6]}-{text[6:8]}")
        return day, parse_time(clock) if found[2] else Time()
    found = DECIMAL.fullmatch(text)
    if found and len(found[1]) == 5:
        return _parse_day_number(int(found[1]), found[2])
    if len(text) > 60:
        raise Unreadable("bad_time" if timelike else "bad_date")
    found = _NAMED_HOUR.fullmatch(text)
    if found and built_in_phrases("values", "hour_names").whole(found[3]):
        return parse_day(found[1]) if found[1] else Day(), parse_time(found[2])
    return _parse_free_form(text, timelike)


def is_moment(text: str) -> bool:
    """Tell whether a whole text is a date or a time, even an impossible one."""
    if len(text) > 60 or not looks_dated(text):
        return False
    word = re.match(r"[^\W\d]*", text)
    if not word or not word[0]:
        return True
    return bool(
        built_in_phrases("values", "months").whole(word[0])
        or built_in_phrases("values", "names").whole(word[0]) == "weekday"
    )


def looks_dated(text: str) -> bool:
    """Tell whether a text has a date or a time in it, even an impossible one."""
    if re.search(
        r"\d[-./] ?(?:\d\d?|[IVXХІ]+)[-./] ?\d|\d:\d\d|^\d\d?[./]\d\d\.?(?:$| \d)|^[34]\d{4}\b",
        text,
    ):
        return True
    worded = re.search(r"\b\d\d?[-. ]+([^\W\d]{3,})|([^\W\d]{3,})\.? \d\d?,", text)
    return bool(worded and built_in_phrases("values", "months").whole(worded[1] or worded[2]))


def _parse_free_form(text: str, timelike: bool) -> tuple[Day, Time]:
    """Read a date, a time, or the two in either order with a gap or a word between them."""
    faults = []
    for reading in (True, False) if timelike else (False, True):
        try:
            if not reading:
                return parse_day(text), Time()
            if timelike or ":" in text or re.search(HOUR_WORD + r"\.?$", text):
                return Day(), parse_time(text)
        except Unreadable as fault:
            faults.append(fault.kind)
        if timelike and re.fullmatch(r"\d\d?[.,]\d\d?", text):
            raise Unreadable("bad_time")
    for gap in _BETWEEN.finditer(text):
        left, right = text[: gap.start()], text[gap.end() :]
        for day, time in ((left, right), (right, left)):
            if WHOLE_TIME.fullmatch(time) and re.match(r"\d\d?(?:[.,:-]\d\d| ?[^\W\d])", time):
                try:
                    if time is right or ":" in time:
                        return parse_day(day), parse_time(time)._replace(style=CLOCK)
                except Unreadable as fault:
                    faults.append(fault.kind)
    raise Unreadable(next((f for f in reversed(faults) if f == "bad_year"), faults[0]))


def _parse_day_number(days: int, decimals: str | None) -> tuple[Day, Time]:
    day = date(1899, 12, 30) + timedelta(days)
    time = Time(round(float(f"0.{decimals}") * DAY_S)) if decimals else Time()
    return Day(parse_year(str(day.year)), day.month, day.day), time
