"""What the books and returns cover, and where they leave a doubt. Nothing is fitted here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.conventions.periods import Period
from faultbook.evidence.coverage import coverage_by_month
from faultbook.evidence.missing_books import check_missing_time
from faultbook.evidence.timelines.clock import Spans, day, last_day, period_bounds
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.silence import Silence, find_silences, find_unlogged_stations
from faultbook.evidence.timelines.station_timelines import Timelines, timelines
from faultbook.evidence.timelines.stations import (
    ObservedNetwork,
    ObservedStation,
    StationLog,
    observe,
)
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.messages.problems import problem
from faultbook.results.common import LogName
from faultbook.results.coverage import Coverage
from faultbook.results.provenance import LastBundle
from faultbook.results.verdicts import BORNE_ON, Obstacle
from faultbook.settings.params import Settings


@dataclass(frozen=True)
class Survey:
    """`lines` follows the order of the network's stations."""

    network: ObservedNetwork
    lines: list[Timelines]
    failure_silences: list[Silence]
    error_silences: list[Silence]
    coverage: list[Coverage]
    obstacles: list[Obstacle]


def survey_books(
    tables: Tables,
    settings: Settings,
    last_bundle: LastBundle | None = None,
    known: Sequence[str] = (),
) -> Survey:
    """Lay out each station's timelines, and find the time for which nothing speaks."""
    network = observe(tables, settings, last_bundle, known)
    zone, period = settings.zone, settings.reporting_period
    stations, (_, cutoff) = network.stations, period_bounds(period, zone)
    lines = [timelines(s, cutoff, settings.observation.open_within_h) for s in stations]
    books, operators = [line.books for line in lines], [line.operator for line in lines]
    of_failures = find_silences(books, [station.failures.confirmed for station in stations])
    confirmed = [station.errors.confirmed for station in stations]
    of_errors = find_silences(operators, confirmed)
    # Errors are too few at one station for its own gaps to hold up a verdict.
    one_station = sum(len(timeline.counted) > 0 for timeline in operators) == 1
    of_whole_log = [silence for silence in of_errors if silence.shared or one_station]

    obstacles = [
        *(
            one
            for s, t in zip(stations, books, strict=True)
            for one in _ask_for_return(s, t, period, zone)
        ),
        *_ask_for_error_return(stations, operators, zone),
        *(_ask_since_when(name, spans, zone) for name, spans in network.doubtful_starts.items()),
        *(
            _ask_about_silence("failures", silence, stations, zone)
            for silence in of_failures
            if not _is_doubtful_start(silence, network)
        ),
        *(_ask_about_silence("errors", silence, stations, zone) for silence in of_whole_log),
        *(
            _ask_about_silence("errors", silence, stations, zone)
            for silence in find_unlogged_stations(operators, confirmed)
        ),
    ]
    for station in stations:
        logs: dict[LogName, StationLog] = {"failures": station.failures, "errors": station.errors}
        for name, log in logs.items():
            if log.missing:
                obstacles += _ask_about_rows_in_missing_span(station.name, name, log, zone)
                obstacles += check_missing_time(
                    station.name, name, log.missing, log.service, period, zone
                )
    coverage = coverage_by_month(network, books, of_failures, period, zone)
    return Survey(network, lines, of_failures, of_errors, coverage, obstacles)


def _ask_since_when(station: str, spans: Spans, zone: ZoneInfo) -> Obstacle:
    first, last = day(spans.starts[0], zone), last_day(spans.ends[-1], zone)
    return Obstacle(
        reason="unknown_start",
        problem=problem("unknown_start", station=station, first=first, last=last),
        stations=[station],
        bears_on=BORNE_ON["failures"],
        log="failures",
        first_day=first,
        last_day=last,
    )


def _is_doubtful_start(silence: Silence, network: ObservedNetwork) -> bool:
    spans = network.doubtful_starts.get(network.stations[silence.stations[0]].name)
    return bool(spans and not silence.shared and silence.start <= spans.starts[0])


def _ask_for_return(
    station: ObservedStation, books: Timeline, period: Period, zone: ZoneInfo
) -> Iterator[Obstacle]:
    """Yield an obstacle if the period has no record, and no return says that there was none."""
    log, window = station.failures, Spans.between(*period_bounds(period, zone))
    starts, observed = books.records.start[books.used], log.service & window
    if (starts >= window.starts[0]).any():
        return
    # A book that is missing for the whole period says nothing of it, although that is declared.
    wanted = observed - log.confirmed if observed else log.missing & window
    if not wanted:
        return
    first, last = day(wanted.starts[0], zone), last_day(wanted.ends[-1], zone)
    stops = day(starts.max(), zone) if len(starts) else ""
    kind = "missing" if not observed else "stops" if stops else "no_book"
    yield Obstacle(
        reason="no_return",
        problem=problem(
            f"no_return.{kind}", station=station.name, first=first, last=last, stops=stops
        ),
        stations=[station.name],
        bears_on=BORNE_ON["failures"],
        log="failures",
        first_day=first,
        last_day=last,
    )


def _ask_for_error_return(
    stations: Sequence[ObservedStation], operators: Sequence[Timeline], zone: ZoneInfo
) -> Iterator[Obstacle]:
    if any(timeline.used.any() for timeline in operators):
        return
    wanted = {s.name: rest for s in stations if (rest := s.errors.service - s.errors.confirmed)}
    if wanted:
        first = day(min(spans.starts[0] for spans in wanted.values()), zone)
        last = last_day(max(spans.ends[-1] for spans in wanted.values()), zone)
        yield Obstacle(
            reason="no_return",
            problem=problem("no_return.errors", first=first, last=last),
            stations=list(wanted),
            bears_on=BORNE_ON["errors"],
            log="errors",
            first_day=first,
            last_day=last,
        )


def _ask_about_silence(
    log: LogName, silence: Silence, stations: Sequence[ObservedStation], zone: ZoneInfo
) -> Obstacle:
    names = [stations[index].name for index in silence.stations]
    first, last = day(silence.start, zone), last_day(silence.end, zone)
    return Obstacle(
        reason="unconfirmed_time",
        problem=problem(
            f"unconfirmed_time.{'network' if silence.shared else 'station'}_{log}",
            station=names[0],
            first=first,
            last=last,
            expected=round(silence.expected),
        ),
        stations=names,
        bears_on=BORNE_ON[log],
        log=log,
        first_day=first,
        last_day=last,
    )


def _ask_about_rows_in_missing_span(
    station: str, name: LogName, log: StationLog, zone: ZoneInfo
) -> Iterator[Obstacle]:
    """Ask about records on days declared missing, which must not simply leave a verdict."""
    records = log.records[np.flatnonzero(log.missing.holds(log.records.start))]
    if len(records):
        yield Obstacle(
            reason="open_question",
            problem=problem(
                "rows_in_missing_span",
                file=records.file[0],
                sheet=records.sheet[0],
                row=int(records.row[0]),
                station=station,
                count=len(records),
            ),
            stations=[station],
            bears_on=BORNE_ON[name],
            log=name,
            first_day=day(records.start[0], zone),
            last_day=day(records.start[-1], zone),
        )
