"""A record's local dates and times as seconds since 1970."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.ingest.cells.times import DAY_S, NO_OFFSET
from faultbook.ingest.tables.moments import Moments
from faultbook.ingest.tables.table import Flags, Floats
from faultbook.ingest.tables.zones import offsets_s


@dataclass(frozen=True)
class Instants:
    """`first` and `second` differ in a repeated hour; `changed` also marks a skipped one."""

    first: Floats
    second: Floats
    changed: Flags
    next_day: Flags

    def not_before(self, start: Floats) -> Floats:
        return np.where(self.first < start, self.second, self.first)


def instants(moments: Moments, began: Moments, zone: ZoneInfo) -> Instants:
    """A time with no date is on the start's day, or on the next if it would come before it."""
    known = began.dated & (moments.dated | moments.timed)
    if not known.any():
        nothing = np.full(len(known), np.nan)
        return Instants(nothing, nothing, known, known)
    dateless = known & ~moments.dated
    day = np.where(known, np.where(dateless, began.day, moments.day), 0)
    local = day * DAY_S + np.maximum(moments.seconds, 0)
    before, after = offsets_s(local, zone)
    next_day = dateless & (moments.seconds < began.seconds // 60 * 60)
    if next_day.any():
        # From 03:40 to 03:10, on the night when that hour comes twice, is half an hour.
        start_too = np.greater(*offsets_s(day * DAY_S + began.seconds, zone))
        next_day &= ~((before > after) & start_too)
        local += DAY_S * next_day
        before, after = offsets_s(local, zone)
    # An end written to the minute is not before a start within that minute.
    same_minute = (day == began.day) & (moments.seconds == began.seconds // 60 * 60)
    local += np.where(same_minute & moments.timed, began.seconds % 60, 0)

    stated = np.where(dateless & (moments.offset_s == NO_OFFSET), began.offset_s, moments.offset_s)
    before, after = (np.where(stated == NO_OFFSET, offset, stated) for offset in (before, after))
    first = np.where(known, local - before, np.nan)
    second = np.where(known, local - np.minimum(before, after), np.nan)
    return Instants(first, second, known & moments.timed & (before != after), next_day)


def midnights_moved(seconds: Floats, source: ZoneInfo, target: ZoneInfo) -> Floats:
    """From midnight in one zone to midnight of the same date in another."""
    near = np.nan_to_num(seconds).astype(np.int64)
    local = np.round((near + offsets_s(near, source)[0]) / DAY_S).astype(np.int64) * DAY_S
    return np.where(np.isnan(seconds), np.nan, local - offsets_s(local, target)[0])
