"""Divides each station's calendar into the time observed and the adjustments that take the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import (
    HOUR_S,
    Spans,
    day,
    last_day,
    local,
    moment,
    moment_after,
)
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.stations import ObservedNetwork, ObservedStation, StationLog
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.ingest.ledger.entries import setting_adjustment
from faultbook.results.adjustments import Adjustment, AdjustmentKind
from faultbook.results.common import LogName
from faultbook.results.provenance import SealedGap
from faultbook.settings.base import find_signature
from faultbook.settings.params import Settings


@dataclass(frozen=True)
class Calendar:
    """One log at one station. `gaps` has each adjustment, with the records that it leaves out."""

    calendar_h: float
    observed_h: float
    gaps: list[tuple[Adjustment, Records]]


def divide_calendar(
    station: ObservedStation,
    name: LogName,
    timeline: Timeline,
    network: ObservedNetwork,
    settings: Settings,
) -> Calendar:
    """Divide the time from the network's first day, or an earlier record's, to the period's end."""
    log: StationLog = getattr(station, name)
    zone, records = settings.zone, timeline.records
    first = min(moment(network.since, zone), log.since, records.start.min(initial=np.inf))
    whole = Spans.between(moment(local(first, zone).date(), zone), timeline.cutoff)
    left, unplaced, gaps = whole - log.service, ~timeline.used, []
    for adjustment, spans in _list_causes(station, name, network, settings):
        taken = left & spans
        if taken:
            inside = unplaced & taken.holds(records.start)
            gaps.append((_describe(adjustment, taken, records[inside], zone), records[inside]))
            left, unplaced = left - taken, unplaced & ~inside

    service_h = log.service.length_s / HOUR_S
    if log.staffed_share < 1 and log.service:
        staffed = _make_station_adjustment(
            "staffed_hours", "staffed_h_per_day", station, network, settings
        )
        unstaffed_h = service_h * (1 - log.staffed_share)
        gaps.append((replace(staffed, hours=unstaffed_h), records[:0]))
    gaps = [(replace(one, station=station.name, log=name), own) for one, own in gaps]
    return Calendar(whole.length_s / HOUR_S, service_h * log.staffed_share, gaps)


def list_found_books(
    station: ObservedStation,
    name: LogName,
    network: ObservedNetwork,
    sealed: Sequence[SealedGap],
    zone: ZoneInfo,
) -> Iterator[Adjustment]:
    """Yield the days that count, although a return or a bundle has their book as missing."""
    log: StationLog = getattr(station, name)
    key = name_key(station.name)
    spans = [(line.start, line.end) for line in network.returns.list_missing(key, name)]
    for gap in (gap for gap in sealed if (name_key(gap.station), gap.log) == (key, name)):
        first, last = date.fromisoformat(gap.first_day), date.fromisoformat(gap.last_day)
        spans.append((moment(first, zone), moment_after(last, zone)))
    if not spans:
        return
    found = Spans.covering(*zip(*spans, strict=True)) & log.service
    for start, end in zip(found.starts, found.ends, strict=True):
        line = network.returns.find_strongest(key, name, start)
        yield Adjustment(
            kind="book_found",
            station=station.name,
            log=name,
            first_day=day(start, zone),
            last_day=last_day(end, zone),
            records=int(Spans.between(start, end).holds(log.records.start).sum()),
            file=line.file if line else None,
            row=line.row if line else None,
            author=line.author if line else None,
        )


def _list_causes(
    station: ObservedStation, name: LogName, network: ObservedNetwork, settings: Settings
) -> Iterator[tuple[Adjustment, Spans]]:
    """Yield all that keeps time out of a log. Where two overlap, the first has the hours."""
    log: StationLog = getattr(station, name)
    zone, entry = settings.zone, network.entries[station.name]
    cutoff, earliest = moment(settings.reporting_period.end, zone), -1e11

    def begin_adjustment(kind: AdjustmentKind, setting: str) -> Adjustment:
        return _make_station_adjustment(kind, setting, station, network, settings)

    if not log.kept:
        yield begin_adjustment("no_error_log", "error_log"), Spans.between(earliest, cutoff)
    of_all = settings.observation.errors_since
    if name == "errors" and (entry.errors_since or (of_all and of_all >= (entry.since or of_all))):
        start = begin_adjustment("errors_since", "errors_since")
    elif entry.since:
        start = begin_adjustment("station_since", "since")
    else:
        start = setting_adjustment("since", "since", find_signature(settings.signed, "since"))
    yield start, Spans.between(earliest, log.since)
    if entry.until:
        yield (
            begin_adjustment("until", "until"),
            Spans.between(moment_after(entry.until, zone), cutoff),
        )
    for pause in entry.out_of_service:
        closure = begin_adjustment("out_of_service", "out_of_service")
        author, reason = pause.author or closure.author, pause.reason or closure.reason
        spans = Spans.between(moment(pause.start, zone), moment_after(pause.end, zone))
        yield replace(closure, author=author, reason=reason), spans
    for line in network.returns.list_missing(name_key(station.name), name):
        declared = Adjustment(kind="book_missing", file=line.file, row=line.row, author=line.author)
        yield declared, Spans.between(line.start, line.end)


def _make_station_adjustment(
    kind: AdjustmentKind,
    setting: str,
    station: ObservedStation,
    network: ObservedNetwork,
    settings: Settings,
) -> Adjustment:
    """Begin the adjustment of a setting that is the station's, the register's or the network's."""
    observation, key = settings.observation, name_key(station.name)
    entry = network.entries[station.name]
    if getattr(entry, setting) is None:
        signed = find_signature(observation.signed, setting)
        return setting_adjustment(kind, f"observation.{setting}", signed)
    signed = find_signature(entry.signed, setting)
    adjustment = setting_adjustment(kind, f"observation.stations.{station.name}.{setting}", signed)
    stated = [own for name, own in observation.stations.items() if name_key(name) == key]
    if stated and getattr(stated[0], setting) is not None:
        return adjustment
    file, row = network.register_rows[key]
    return replace(adjustment, file=file, row=row)


def _describe(adjustment: Adjustment, spans: Spans, records: Records, zone: ZoneInfo) -> Adjustment:
    return replace(
        adjustment,
        first_day=day(spans.starts[0], zone),
        last_day=last_day(spans.ends[-1], zone),
        hours=spans.length_s / HOUR_S,
        records=len(records),
        left_out=len(records),
        dangerous=int(records.dangerous.sum()),
    )
