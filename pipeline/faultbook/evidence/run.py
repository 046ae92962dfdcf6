"""The evidence step: validated tables in, all that was observed out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.conventions.periods import Period
from faultbook.evidence import notices
from faultbook.evidence.adjustments.run import balance_evidence
from faultbook.evidence.equipment.device_log import DeviceLog, build_device_log
from faultbook.evidence.equipment.sizes import StationSize, measure_stations
from faultbook.evidence.missing_books import find_quiet_books
from faultbook.evidence.open_questions import open_questions
from faultbook.evidence.survey import Survey, survey_books
from faultbook.evidence.timelines.clock import iso, moment, period_bounds
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.silence import beyond_chance
from faultbook.evidence.timelines.station_timelines import Timelines
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.ingest.ledger.entries import Entry, Ledger
from faultbook.results.accounting import OpenQuestion
from faultbook.results.common import LogName, Notice
from faultbook.results.observed import DangerousEvent, Observed, Placement
from faultbook.results.provenance import LastBundle
from faultbook.settings.params import Settings


@dataclass(frozen=True)
class Evidence:
    """`observed` goes on to the report as it is. The lists follow the order of `stations`."""

    observed: Observed
    stations: list[ObservedStation]
    sizes: list[StationSize]
    entries: list[Entry]  # the rows that were left out or changed, as they were before


def gather_evidence(
    tables: Tables,
    settings: Settings,
    questions: Sequence[OpenQuestion] = (),
    ledgers: Mapping[LogName, Ledger] | None = None,
    last_bundle: LastBundle | None = None,
) -> tuple[Evidence, DeviceLog]:
    """Work out what was observed at each station, and of each device."""
    zone, period = settings.zone, settings.reporting_period
    survey = survey_books(tables, settings, last_bundle)
    network, lines = survey.network, survey.lines
    since, cutoff = moment(network.since, zone), moment(period.end, zone)

    placements = [_place_records("failures", [x.books for x in lines], network.later_failures)]
    if tables.errors is not None:
        operators = [line.operator for line in lines]
        placements.append(_place_records("errors", operators, network.later_errors))
    dangerous = [
        event
        for station, line in zip(network.stations, lines, strict=True)
        for event in _list_dangerous_events(station.name, line, since, period, zone)
    ]
    device_log = build_device_log(network.stations, tables, settings)
    first = min(station.failures.since for station in network.stations)
    sizes = measure_stations(device_log, (first, cutoff))
    balanced = balance_evidence(survey, tables, ledgers or {}, last_bundle, settings)
    observed = Observed(
        period=str(period),
        since=network.since.isoformat(),
        known=network.known,
        dangerous_events=[event for _, event in sorted(dangerous, key=lambda pair: pair[0])],
        placements=placements,
        notices=[*network.notices, *_list_warnings(survey, zone)],
        obstacles=[
            *open_questions(questions, network, cutoff, zone),
            *survey.obstacles,
            *balanced.obstacles,
        ],
        coverage=survey.coverage,
        adjustments=balanced.adjustments,
        adjusted_events=balanced.events,
        passed_signals=balanced.passed_signals,
        balances=balanced.balances,
        quiet_books=list(find_quiet_books(network.stations, sizes)),
    )
    return Evidence(observed, network.stations, sizes, balanced.entries), device_log


def _list_warnings(survey: Survey, zone: ZoneInfo) -> Iterator[Notice]:
    stations, lines = survey.network.stations, survey.lines
    books, operators = [line.books for line in lines], [line.operator for line in lines]
    yield from notices.warn_of_silences(
        zone, "failures", stations, beyond_chance(survey.failure_silences, books)
    )
    yield from notices.warn_of_silences(
        zone, "errors", stations, beyond_chance(survey.error_silences, operators)
    )
    for station, line in zip(stations, lines, strict=True):
        yield from notices.warn_of_station(station, line)
    yield from notices.warn_of_long_outages(zone, stations, lines)
    yield from notices.warn_of_records([station.failures for station in stations], books)
    yield from notices.warn_of_records([station.errors for station in stations], operators)
    yield from notices.warn_of_error_log(stations, lines)


def _place_records(log: LogName, lines: Sequence[Timeline], after: int) -> Placement:
    used = sum(int(line.used.sum()) for line in lines)
    before = sum(int((line.records.start < line.since).sum()) for line in lines)
    other = sum(len(line.records) for line in lines) - used - before
    return Placement(log=log, in_history=used, before=before, after=after, out_of_service=other)


def _list_dangerous_events(
    station: str, lines: Timelines, since: float, period: Period, zone: ZoneInfo
) -> Iterator[tuple[float, DangerousEvent]]:
    """Yield each dangerous record from the first observed day on, with its start."""
    start, _ = period_bounds(period, zone)
    logs: dict[LogName, Timeline] = {"failures": lines.books, "errors": lines.operator}
    for log, timeline in logs.items():
        records = timeline.records
        records = records[records.dangerous & (records.start >= min(since, timeline.since))]
        masked = (log == "failures") & ~np.isin(records.number, lines.machine.records.number)
        for i, (began, ended) in enumerate(zip(records.start, records.end, strict=True)):
            event = DangerousEvent(
                station=station,
                log=log,
                start=iso(began, zone),
                end=None if np.isnan(ended) else iso(ended, zone),
                in_period=bool(began >= start),
                masked=bool(masked[i]),
                device=records.device[i],
                cause=records.cause[i],
                file=records.file[i],
                sheet=records.sheet[i],
                row=int(records.row[i]),
            )
            yield began, event
