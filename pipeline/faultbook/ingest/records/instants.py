"""A record's local dates and times as seconds since 1970, across clock changes."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.ingest.cells.times import DAY_S, NO_OFFSET
from faultbook.ingest.tables.moments import Moments
from faultbook.ingest.tables.table import Flags, Floats, Ints

_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Instants:
    """Seconds since 1970.

    `first` and `second` differ in a repeated hour; `changed` also marks a skipped one.
    """

    first: Floats
    second: Floats
    changed: Flags
    next_day: Flags

    def not_before(self, start: Floats) -> Floats:
        return np.where(self.first < start, self.second, self.first)


def to_instants(moments: Moments, began: Moments, zone: ZoneInfo) -> Instants:
    """Convert local dates and times to seconds since 1970.

    A time with no date is on the start's day, or on the next if it would come before it.
    """
    known = began.dated & (moments.dated | moments.timed)
    if not known.any():
        nothing = np.full(len(known), np.nan)
        return Instants(nothing, nothing, known, known)
    dateless = known & ~moments.dated
    day = np.where(known, np.where(dateless, began.day, moments.day), 0)
    local = day * DAY_S + np.maximum(moments.seconds, 0)
    before, after = _offsets_s(local, zone)
    next_day = dateless & (moments.seconds < began.seconds // 60 * 60)
    if next_day.any():
        # From 03:40 to 03:10, on the night when that hour comes twice, is half an hour.
        start_too = np.greater(*_offsets_s(day * DAY_S + began.seconds, zone))
        next_day &= ~((before > after) & start_too)
        local += DAY_S * next_day
        before, after = _offsets_s(local, zone)
    # An end written to the minute is not before a start within that minute.
    same_minute = (day == began.day) & (moments.seconds == began.seconds // 60 * 60)
    local += np.where(same_minute & moments.timed, began.seconds % 60, 0)

    stated = np.where(dateless & (moments.offset_s == NO_OFFSET), began.offset_s, moments.offset_s)
    before, after = (np.where(stated == NO_OFFSET, offset, stated) for offset in (before, after))
    first = np.where(known, local - before, np.nan)
    second = np.where(known, local - np.minimum(before, after), np.nan)
    return Instants(first, second, known & moments.timed & (before != after), next_day)


def move_midnights(seconds: Floats, source: ZoneInfo, target: ZoneInfo) -> Floats:
    """Move each midnight of one zone to the midnight of the same date in another."""
    near = np.nan_to_num(seconds).astype(np.int64)
    local = np.round((near + _offsets_s(near, source)[0]) / DAY_S).astype(np.int64) * DAY_S
    return np.where(np.isnan(seconds), np.nan, local - _offsets_s(local, target)[0])


def _offsets_s(local_s: Ints, zone: ZoneInfo) -> tuple[Ints, Ints]:
    """Return the offset of each local time by the clock before a change, and by the clock after it.

    The two differ only in a repeated hour, where the first is larger, and in a skipped one.
    """

    def offset(seconds: int, fold: int) -> int:
        moment = (_EPOCH + timedelta(seconds=seconds)).replace(fold=fold)
        return int((zone.utcoffset(moment) or timedelta()).total_seconds())

    days, which = np.unique(local_s // DAY_S, return_inverse=True)
    starts = (days * DAY_S).tolist()
    before = np.array([offset(start, 0) for start in starts], dtype=np.int64)[which]
    after = np.array([offset(start + DAY_S - 1, 1) for start in starts], dtype=np.int64)[which]
    for index in np.flatnonzero(before != after):
        before[index], after[index] = (offset(int(local_s[index]), fold) for fold in (0, 1))
    return before, after
