"""The fit step: validated tables in, every station's parameters and tests out."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.compute.fanout import fan_out
from faultbook.conventions.periods import Period
from faultbook.fit import notices
from faultbook.fit.network.comparison import study_network, with_borrowed_repairs, with_standings
from faultbook.fit.network.regression import LogName
from faultbook.fit.network.rest_recovery import fit_recovery
from faultbook.fit.notice_groups import condensed
from faultbook.fit.rates.windows import bounds
from faultbook.fit.station import Plan, Timelines, fit_station, timelines
from faultbook.fit.timelines.clock import iso, moment
from faultbook.fit.timelines.stations import Log, Station, roster
from faultbook.fit.timelines.timeline import Timeline
from faultbook.results.common import Notice
from faultbook.results.fitted import DangerousEvent, Fitted, Placement, StationFit
from faultbook.settings.observation import Observation, Statistics


def fit_network(
    failures: pd.DataFrame,
    errors: pd.DataFrame | None,
    stations: pd.DataFrame,
    shifts: pd.DataFrame,
    *,
    zone: ZoneInfo,
    since: date | None,
    period: Period,
    observation: Observation,
    statistics: Statistics,
) -> Fitted:
    """The tables follow faultbook_schemas. `errors` is None where no error log is kept."""
    plan = Plan(zone, period, statistics, observation.open_within_h, observation.resolution_min)
    _, cutoff = bounds(period, zone)
    failure_log, error_log = Log(failures, zone, cutoff), Log(errors, zone, cutoff)
    found = roster(
        failure_log,
        error_log,
        stations,
        zone=zone,
        since=since,
        period=period,
        observation=observation,
    )
    fits = fan_out(partial(fit_station, plan), found.stations, "Fitting stations")
    lines = [timelines(station, cutoff, plan.open_within_h) for station in found.stations]
    recovery = fit_recovery(
        shifts, period.end, significance=statistics.significance, confidence=statistics.confidence
    )
    network = study_network(plan, fits, lines, observation.shift_starts, recovery)
    fits = with_borrowed_repairs(with_standings(plan, fits, network), statistics.confidence)

    placements = [_placement("failures", [line.books for line in lines], failure_log.after)]
    if errors is not None:
        placements.append(_placement("errors", [line.operator for line in lines], error_log.after))
    dangerous = [
        event
        for station, line in zip(found.stations, lines, strict=True)
        for event in _dangerous_events(plan, station.name, line, moment(found.since, zone))
    ]
    return Fitted(
        period=str(period),
        since=found.since.isoformat(),
        known=found.known,
        stations=fits,
        network=network,
        dangerous_events=[event for _, event in sorted(dangerous, key=lambda pair: pair[0])],
        placements=placements,
        notices=condensed([*found.notices, *_notices(plan, found.stations, lines, fits)]),
    )


def _notices(
    plan: Plan, stations: Sequence[Station], lines: Sequence[Timelines], fits: Sequence[StationFit]
) -> Iterator[Notice]:
    books, operators = [line.books for line in lines], [line.operator for line in lines]
    yield from notices.of_silences(plan, "failures", stations, books)
    yield from notices.of_silences(plan, "errors", stations, operators)
    for station, line, fit in zip(stations, lines, fits, strict=True):
        yield from notices.of_station(plan, station, line, fit)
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
    start, _ = bounds(plan.period, plan.zone)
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
