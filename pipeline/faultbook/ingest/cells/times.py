"""A time of day, as far as one cell tells it."""

import re
from functools import lru_cache
from typing import NamedTuple

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.vocabulary.lexicon import built_in_phrases

DAY_S = 86_400
NO_OFFSET = 10**6

# How a time was written: 8:10; 8,10; 8,1; 0,34 (or 0,5); 0,340277; midnight.
CLOCK, TWO_DECIMALS, ONE_DECIMAL, BELOW_ONE, FRACTION, MIDNIGHT = range(6)

HOUR_WORD = r"(?:ч|час|часа|часов|год|h|hrs?)"
_TIME = (
    rf"(\d\d?)(?:(?: ?: ?|[.,-]| ?{HOUR_WORD}\.? ?)(\d\d)(?:[:.](\d\d)([.,]\d+)?)?)?"
    rf" ?(?:(?:{HOUR_WORD}|мин|хв|м|min)\.?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:(z|utc|gmt|[ec]es?t|msk)?(?: ?([-+−])(\d\d?)(?::?(\d\d))?)?)"
)
WHOLE_TIME = re.compile(_TIME, re.I)
_ZONE_H = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3}
DECIMAL = re.compile(r"(\d+)(?:[.,](\d+))?")


class Time(NamedTuple):
    """A time of day as one cell gives it.

    `seconds` is -1 for no time, or for one that can only be `as_fraction` of a day.
    """

    seconds: int = -1
    offset_s: int = NO_OFFSET
    style: int = CLOCK
    as_fraction: int = -1


@lru_cache(maxsize=100_000)
def parse_time(text: str) -> Time:
    """Read a time of day, or raise Unreadable."""
    found = DECIMAL.fullmatch(text)
    if found:
        return _parse_bare_number(found[1], found[2] or "")
    found = WHOLE_TIME.fullmatch(text)
    if not found:
        return _parse_named_hour(text)
    hours, minutes, seconds = (int(part or 0) for part in found.group(1, 2, 3))
    half, zone, sign, offset_h, offset_min = found.group(5, 6, 7, 8, 9)
    if half:
        if hours > 24 or (hours > 12 and half.lower() == "a"):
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
    # A timetable counts on past midnight: 25:10. With a dot or a dash, that is likelier a date.
    latest_s = 2 * DAY_S - 1 if ":" in text[:3] else DAY_S
    return Time(_seconds_after_midnight(hours, minutes, seconds, latest_s) + part, offset_s)


def _parse_named_hour(text: str) -> Time:
    name = built_in_phrases("values", "hour_names").whole(re.sub(r"^12(?:[:.]00)? ?", "", text))
    if name is None:
        raise Unreadable("bad_time")
    return Time(DAY_S // 2) if name == "noon" else Time(0, style=MIDNIGHT)


def _parse_bare_number(whole: str, decimals: str) -> Time:
    if len(whole) > (2 if decimals else 4):
        raise Unreadable("bad_time")
    if not decimals:
        hours, minutes = divmod(int(whole), 100) if len(whole) > 2 else (int(whole), 0)
        return Time(
            _seconds_after_midnight(hours, minutes), style=CLOCK if len(whole) > 2 else ONE_DECIMAL
        )
    minutes = int(decimals[:2].ljust(2, "0"))
    if whole == "0":
        as_fraction = round(float(f"0.{decimals}") * DAY_S)
        if len(decimals) > 2 or minutes > 59:
            return Time(style=FRACTION if len(decimals) > 2 else BELOW_ONE, as_fraction=as_fraction)
        return Time(minutes * 60, style=BELOW_ONE, as_fraction=as_fraction)
    if len(decimals) > 2:
        raise Unreadable("bad_time")
    style = TWO_DECIMALS if len(decimals) == 2 else ONE_DECIMAL
    return Time(_seconds_after_midnight(int(whole), minutes), style=style)


def _seconds_after_midnight(
    hours: int, minutes: int, seconds: int = 0, latest_s: int = DAY_S
) -> int:
    total = hours * 3600 + minutes * 60 + seconds
    if minutes > 59 or seconds > 59 or total > latest_s:
        raise Unreadable("bad_time")
    return total
