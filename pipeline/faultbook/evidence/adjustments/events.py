"""Follows each dangerous record, and each signal passed at danger, to what became of it."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.evidence.adjustments.rows import list_places
from faultbook.evidence.timelines.clock import iso, period_bounds, years_later
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.stations import ObservedNetwork
from faultbook.ingest.ledger.entries import Entry, Place, ReceivedRow
from faultbook.results.adjustments import AdjustedEvent, Adjustment
from faultbook.results.common import LogName
from faultbook.results.observed import DangerousEvent
from faultbook.settings.params import Settings

Fate = Literal["reclassed", "left_out", "moved"]
LOGS: tuple[LogName, ...] = ("failures", "errors")


class _Counted(NamedTuple):
    log: LogName
    station: str
    start: float
    dangerous: bool
    device: str | None


class EventTracer:
    """Knows the dangerous records and the passed signals that the logs still have."""

    def __init__(self, tables: Tables, network: ObservedNetwork, settings: Settings) -> None:
        self._zone = settings.zone
        self._period_start, self._cutoff = period_bounds(settings.reporting_period, self._zone)
        self.year_start = years_later(self._cutoff, -1, self._zone)
        self._stations = {name_key(station.name): station for station in network.stations}
        self._counted: dict[Place, list[_Counted]] = {}
        for log in LOGS:
            table = getattr(tables, log)
            if table is None:
                continue
            table = table[(table["class"] == "dangerous") | table["spad"].notna()]
            records = Records.from_table(table, self._zone)
            for index, place in enumerate(list_places(table)):
                key, start = name_key(table["station"].iloc[index]), float(records.start[index])
                found = _Counted(log, key, start, records.dangerous[index], records.device[index])
                self._counted.setdefault(place, []).append(found)
        self._events = {one[1:] for some in self._counted.values() for one in some}

    def list_dangerous_places(self, other_than: LogName) -> set[Place]:
        return {
            place
            for place, found in self._counted.items()
            if any(one.dangerous and one.log != other_than for one in found)
        }

    def trace_entry(self, entry: Entry) -> Iterator[AdjustedEvent]:
        """Yield the entry's events that no longer count where and when their book has them."""
        if entry.adjustment.kind in ("alias", "device_alias"):
            return
        for row in entry.rows:
            if (row.dangerous or row.passed_signal) and (fate := self._find_fate(row)):
                yield self._describe(row, fate, entry.adjustment)

    def trace_gap(self, adjustment: Adjustment, records: Records) -> Iterator[AdjustedEvent]:
        """Yield the dangerous records before a log's first day. Later ones count in any gap."""
        station = self._stations[name_key(adjustment.station or "")]
        since = getattr(station, adjustment.log or "failures").since
        for index in np.flatnonzero(records.dangerous & (records.start < since)):
            row = ReceivedRow(
                records.file[index],
                records.sheet[index],
                int(records.row[index]),
                dangerous=True,
                station=station.name,
                start=float(records.start[index]),
                device=records.device[index],
            )
            yield self._describe(row, "left_out", adjustment)

    def count_later(self, log: LogName, told: Iterable[AdjustedEvent]) -> int:
        """Count the dangerous records after the period, except those that were moved there."""
        moved = {(event.file, event.sheet, event.row) for event in told}
        return sum(
            bool(one.log == log and one.dangerous and one.start >= self._cutoff)
            for place, found in self._counted.items()
            for one in found
            if place not in moved
        )

    def list_passed_signals(self) -> list[DangerousEvent]:
        """List those of the history that no log classes dangerous, each once."""
        dangerous = {(key, start) for key, start, is_dangerous, _ in self._events if is_dangerous}
        events = {}
        for (file, sheet, row), found in self._counted.items():
            for log, key, start, _, device in found:
                station = self._stations.get(key)
                if not station or (key, start) in dangerous:
                    continue
                if min(station.failures.since, station.errors.since) <= start < self._cutoff:
                    events[start, key] = DangerousEvent(
                        station=station.name,
                        log=log,
                        start=iso(start, self._zone),
                        end=None,
                        in_period=start >= self._period_start,
                        masked=False,
                        device=device,
                        cause=None,
                        file=file,
                        sheet=sheet,
                        row=row,
                    )
        return [events[key] for key in sorted(events)]

    def _find_fate(self, row: ReceivedRow) -> Fate | None:
        key = name_key(row.station or "")
        if (key, row.start, row.dangerous, row.device) in self._events:
            return None
        now = [one for one in self._counted.get(row.place, ()) if one.dangerous >= row.dangerous]
        if not now:
            return "left_out" if row.taken_out else "reclassed"
        if not row.readable or row.start is None:
            return None
        edges = [self.year_start, self._period_start, self._cutoff]
        same_window = np.searchsorted(edges, now[0].start) == np.searchsorted(edges, row.start)
        return None if now[0].station == key and same_window else "moved"

    def _describe(self, row: ReceivedRow, fate: Fate, adjustment: Adjustment) -> AdjustedEvent:
        station = self._stations.get(name_key(row.station or ""))
        return AdjustedEvent(
            station=station.name if station else row.station,
            log=adjustment.log or "failures",
            start=None if row.start is None else iso(row.start, self._zone),
            device=row.device,
            passed_signal=not row.dangerous,
            fate=fate,
            kind=adjustment.kind,
            setting=adjustment.setting,
            author=adjustment.author,
            reason=adjustment.reason,
            in_period=row.start is not None and row.start >= self._period_start,
            recent=row.start is None or row.start >= self.year_start,
            file=row.file,
            sheet=row.sheet,
            row=row.row,
        )
