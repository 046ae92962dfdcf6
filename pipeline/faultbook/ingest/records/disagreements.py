"""Rows on which two versions of one book disagree, and which may therefore count twice."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import permutations
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key

_DAY_S = 24 * 3600
_SAME_HOURS_WITHIN_S = 31 * _DAY_S  # a wrong day, or a neighbouring month
_SAME_CAUSE_WITHIN_S = 3 * _DAY_S  # shorter, since a fault recurs with its cause


class BookDisagreement(NamedTuple):
    """The record at `label` of the records is not in the file `other`, which covers its day."""

    label: int
    other: str


class _Row(NamedTuple):
    label: int
    start: float
    end: float | None
    timed: bool
    dangerous: bool
    device: str | None
    named_device: str | None  # from its column or from the description
    cause: str | None


def find_disagreements(
    records: pd.DataFrame, excluded: pd.DataFrame, zone: ZoneInfo
) -> Iterator[BookDisagreement]:
    """Compare the files that cover the same days of a station. `records` still has its duplicates.

    Two files are taken for versions of one book only if they share a record: a station may keep
    one book for its points and another for its signals. Of other files, only the rows that look
    like one failure are asked about. A row is not asked about if its other version is among the
    `excluded` rows, for then someone has chosen between them.
    """
    spans = records.groupby(["station", "file"])["start"].agg(["min", "max"]).sort_values("min")
    spans = spans.map(lambda moment: _day(moment, zone))
    reached = spans["max"].groupby("station").cummax().groupby("station").shift()
    stations = set(spans.index[spans["min"] <= reached].get_level_values("station"))
    if not stations:
        return
    settled = {key: _rows(own) for key, own in _by_station_and_file(excluded)}
    for station, own in records[records["station"].isin(stations)].groupby("station"):
        files = {str(file): _rows(rows) for file, rows in own.groupby("file")}
        for (_, rows), (other, others) in permutations(files.items(), 2):
            chosen = settled.get((name_key(str(station)), other), [])
            for row in _lacking(rows, others, zone):
                if not any(_is_version_of(row, one) for one in chosen):
                    yield BookDisagreement(row.label, other)


def _lacking(rows: list[_Row], others: list[_Row], zone: ZoneInfo) -> Iterator[_Row]:
    first, last = min(row.start for row in others), max(row.start for row in others)
    inside = [row for row in rows if first <= row.start <= last]
    if {sign for row in inside for sign in _signs(row)}.isdisjoint(
        sign for row in others for sign in _signs(row)
    ):
        yield from _find_lookalikes(rows, others, zone)
        return
    ends: dict[object, set[float | None]] = {}
    for row in others:
        ends.setdefault((row.start, row.device, row.dangerous), set()).add(row.end)
    for row in inside:
        known = ends.get((row.start, row.device, row.dangerous), set())
        # An earlier export shows as unrepaired what a later one shows with its end.
        agrees = row.end in known or None in known or (row.end is None and bool(known))
        if not agrees:
            yield row


def _find_lookalikes(rows: list[_Row], others: list[_Row], zone: ZoneInfo) -> Iterator[_Row]:
    """Yield the rows that the other file may have with a mended date or time.

    One of the two versions must lie in the days that both files cover.
    """
    starts, other_starts = ({row.start for row in own} for own in (rows, others))
    first = _day(max(min(starts), min(other_starts)), zone)
    last = _day(min(max(starts), max(other_starts)), zone)
    if first > last:
        return
    by_device: dict[str | None, list[_Row]] = defaultdict(list)
    for other in others:
        if other.named_device and other.start not in starts:
            by_device[other.named_device].append(other)
    for row in rows:
        alike = (one for one in by_device[row.named_device] if _look_alike(row, one, zone))
        days = (_day(own.start, zone) for one in alike for own in (row, one))
        if row.start not in other_starts and any(first <= day <= last for day in days):
            yield row


def _look_alike(row: _Row, other: _Row, zone: ZoneInfo) -> bool:
    """Tell whether two rows of one device have the same cause or the same hours, on near days."""
    apart_s = abs(row.start - other.start)
    if row.cause and row.cause == other.cause and apart_s <= _SAME_CAUSE_WITHIN_S:
        return True
    if apart_s > _SAME_HOURS_WITHIN_S or not (row.timed and other.timed):
        return False
    hours, other_hours = (
        [_local(moment, zone).time() for moment in (one.start, one.end) if moment is not None]
        for one in (row, other)
    )
    return hours == other_hours


def _local(moment: float, zone: ZoneInfo) -> datetime:
    return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=moment)).astimezone(zone)


def _day(moment: float, zone: ZoneInfo) -> int:
    return _local(moment, zone).toordinal()


def _signs(row: _Row) -> Iterator[object]:
    if row.device is not None or (row.timed and row.end is None):
        yield row.start, row.device
    if row.timed and row.end is not None:
        yield row.start, row.end


def _is_version_of(row: _Row, other: _Row) -> bool:
    """Tell whether one is the other with a date or a time mended.

    A clock change shifts whole hours.
    """
    if row.start == other.start or (row.end is not None and row.end == other.end):
        return True
    shift_h = (row.start - other.start) / 3600
    same_clock = shift_h.is_integer() and (shift_h + 1) % 24 <= 2
    return row.device == other.device and (same_clock or abs(shift_h) < 24)


def _by_station_and_file(rows: pd.DataFrame) -> Iterator[tuple[tuple[str, str], pd.DataFrame]]:
    if len(rows):
        for (station, file), own in rows.groupby([rows["station"].map(name_key), "file"]):
            yield (str(station), str(file)), own


def _rows(records: pd.DataFrame) -> list[_Row]:
    names = ("start", "end", "start_day_only", "class", "logged_device", "device", "cause")
    return [
        _Row(
            label,
            start,
            None if pd.isna(end) else end,
            not day_only,
            side == "dangerous",
            None if pd.isna(device) else device_key(device),
            None if pd.isna(named) else device_key(named),
            None if pd.isna(cause) else name_key(cause),
        )
        for label, start, end, day_only, side, device, named, cause in zip(
            records.index.tolist(), *(records[name].tolist() for name in names), strict=True
        )
    ]
