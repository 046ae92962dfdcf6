"""The fit step: validated tables in, every station's parameters and tests out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import MappingProxyType

import msgspec
import numpy as np

from faultbook.compute.fanout import fan_out
from faultbook.evidence.open_questions import open_questions
from faultbook.evidence.survey import Survey, survey_books
from faultbook.evidence.timelines.clock import iso, moment, period_bounds
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.silence import beyond_chance, silent_time
from faultbook.evidence.timelines.station_timelines import Timelines
from faultbook.evidence.timelines.stations import ObservedStation, StationLog
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit import notices
from faultbook.fit.network.comparison import study_network, with_borrowed_repairs
from faultbook.fit.network.rest_recovery import fit_recovery
from faultbook.fit.network.standings import compare_stations
from faultbook.fit.notice_groups import condensed
from faultbook.fit.station import Plan, fit_station
from faultbook.messages.terminal import words
from faultbook.results.accounting import OpenQuestion
from faultbook.results.common import LogName, Notice
from faultbook.results.fitted import DangerousEvent, Fitted, Placement, StationFit
from faultbook.results.laws import sharing_points
from faultbook.settings.params import Settings

_MANY_STATIONS = 1000


def fit_network(
    tables: Tables,
    settings: Settings,
    questions: Sequence[OpenQuestion] = (),
    sizes: Mapping[str, float] = MappingProxyType({}),
) -> Fitted:
    """`sizes` is each station's expected failure rate from its devices, over the mean station's."""
    zone, period = settings.zone, settings.reporting_period
    observation, statistics = settings.observation, settings.statistics
    plan = Plan(zone, period, statistics, observation.open_within_h, observation.resolution_min)
    survey = survey_books(tables, settings)
    found, lines = survey.network, survey.lines
    shifts, errors_logged = tables.shifts, tables.errors is not None
    del tables  # the stations' results will need the memory
    items = [_renumbered(station) for station in found.stations]
    with sharing_points(len(items) > _MANY_STATIONS):
        fits = fan_out(partial(fit_station, plan), items, words("progress.fit"), keep=StationFit)
    recovery = fit_recovery(
        shifts,
        period.end,
        significance=statistics.significance,
        confidence=statistics.confidence,
    )
    standings = compare_stations(fits, sizes, statistics)
    silent = silent_time(survey.failure_silences, len(lines))
    network = study_network(
        plan, fits, lines, silent, observation.shift_starts, recovery, standings
    )
    fits = [
        msgspec.structs.replace(fit, analysis=msgspec.structs.replace(fit.analysis, standing=own))
        for fit, own in zip(
            with_borrowed_repairs(fits, statistics.confidence), standings.stations, strict=True
        )
    ]

    placements = [_placement("failures", [line.books for line in lines], found.later_failures)]
    if errors_logged:
        operators = [line.operator for line in lines]
        placements.append(_placement("errors", operators, found.later_errors))
    dangerous = [
        event
        for station, line in zip(found.stations, lines, strict=True)
        for event in _dangerous_events(plan, station.name, line, moment(found.since, zone))
    ]
    unsettled = open_questions(questions, found, moment(period.end, zone), zone)
    return Fitted(
        period=str(period),
        since=found.since.isoformat(),
        known=found.known,
        stations=fits,
        network=network,
        dangerous_events=[event for _, event in sorted(dangerous, key=lambda pair: pair[0])],
        placements=placements,
        notices=condensed([*found.notices, *_notices(plan, survey, fits)]),
        obstacles=[*unsettled, *survey.obstacles],
        coverage=survey.coverage,
    )


def _renumbered(station: ObservedStation) -> ObservedStation:
    """Numbered within the station, so that its kept results outlast a change at another."""

    def own(log: StationLog) -> StationLog:
        return replace(log, records=replace(log.records, number=np.arange(len(log.records))))

    return replace(station, failures=own(station.failures), errors=own(station.errors))


def _notices(plan: Plan, survey: Survey, fits: Sequence[StationFit]) -> Iterator[Notice]:
    stations, lines = survey.network.stations, survey.lines
    books, operators = [line.books for line in lines], [line.operator for line in lines]
    yield from notices.of_silences(
        plan, "failures", stations, beyond_chance(survey.failure_silences, books)
    )
    yield from notices.of_silences(
        plan, "errors", stations, beyond_chance(survey.error_silences, operators)
    )
    for station, line, fit in zip(stations, lines, fits, strict=True):
        yield from notices.of_station(station, line, fit)
    yield from notices.of_long_outages(plan, stations, lines)
    yield from notices.of_records([station.failures for station in stations], books)
    yield from notices.of_records([station.errors for station in stations], operators)
    yield from notices.of_error_log(stations, lines)


def _placement(log: LogName, lines: Sequence[Timeline], after: int) -> Placement:
    used = sum(int(line.used.sum()) for line in lines)
    before = sum(int((line.records.start < line.since).sum()) for line in lines)
    other = sum(len(line.records) for line in lines) - used - before
    return Placement(log=log, in_history=used, before=before, after=after, out_of_service=other)


def _dangerous_events(
    plan: Plan, station: str, lines: Timelines, since: float
) -> Iterator[tuple[float, DangerousEvent]]:
    """Each dangerous record from the first observed day on, with its start."""
    start, _ = period_bounds(plan.period, plan.zone)
    logs: dict[LogName, Timeline] = {"failures": lines.books, "errors": lines.operator}
    for log, timeline in logs.items():
        records = timeline.records
        records = records[records.dangerous & (records.start >= min(since, timeline.since))]
        masked = (log == "failures") & ~np.isin(records.number, lines.machine.records.number)
        for i, (began, ended) in enumerate(zip(records.start, records.end, strict=True)):
            event = DangerousEvent(
                station=station,
                log=log,
                start=iso(began, plan.zone),
                end=None if np.isnan(ended) else iso(ended, plan.zone),
                in_period=bool(began >= start),
                masked=bool(masked[i]),
                device=records.device[i],
                cause=records.cause[i],
                file=records.file[i],
                sheet=records.sheet[i],
                row=int(records.row[i]),
            )
            yield began, event
