"""Rows on which two versions of one book disagree, and which may therefore count twice."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key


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


def find_disagreements(records: pd.DataFrame, excluded: pd.DataFrame) -> Iterator[BookDisagreement]:
    """Compare the files that cover the same days of a station. `records` still has its duplicates.

    Two files are taken for versions of one book only if they share a record: a station may keep
    one book for its points and another for its signals. A row is not asked about if its other
    version is among the `excluded` rows, for then someone has chosen between them.
    """
    spans = records.groupby(["station", "file"])["start"].agg(["min", "max"]).sort_values("min")
    reached = spans["max"].groupby("station").cummax().groupby("station").shift()
    stations = set(spans.index[spans["min"] <= reached].get_level_values("station"))
    if not stations:
        return
    settled = {key: _rows(own) for key, own in _by_station_and_file(excluded)}
    for station, own in records[records["station"].isin(stations)].groupby("station"):
        files = {str(file): _rows(rows) for file, rows in own.groupby("file")}
        for (_, rows), (other, others) in permutations(files.items(), 2):
            chosen = settled.get((name_key(str(station)), other), [])
            yield from (
                BookDisagreement(row.label, other) for row in _lacking(rows, others, chosen)
            )


def _lacking(rows: list[_Row], others: list[_Row], excluded: list[_Row]) -> Iterator[_Row]:
    first, last = min(row.start for row in others), max(row.start for row in others)
    inside = [row for row in rows if first <= row.start <= last]
    if {sign for row in inside for sign in _signs(row)}.isdisjoint(
        sign for row in others for sign in _signs(row)
    ):
        return
    ends: dict[object, set[float | None]] = {}
    for row in others:
        ends.setdefault((row.start, row.device, row.dangerous), set()).add(row.end)
    for row in inside:
        known = ends.get((row.start, row.device, row.dangerous), set())
        # An earlier export shows as unrepaired what a later one shows with its end.
        agrees = row.end in known or None in known or (row.end is None and bool(known))
        if not agrees and not any(_is_version_of(row, one) for one in excluded):
            yield row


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
    names = ("start", "end", "start_day_only", "class", "logged_device")
    return [
        _Row(
            label,
            start,
            None if pd.isna(end) else end,
            not day_only,
            side == "dangerous",
            None if pd.isna(device) else device_key(device),
        )
        for label, start, end, day_only, side, device in zip(
            records.index.tolist(), *(records[name].tolist() for name in names), strict=True
        )
    ]
