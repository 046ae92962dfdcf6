"""Met needs the books: finds those that are missing for too long, or far too quiet."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from scipy.stats import poisson

from faultbook.conventions.periods import Period
from faultbook.evidence.equipment.sizes import StationSize
from faultbook.evidence.timelines.clock import (
    DAY_S,
    Spans,
    day,
    last_day,
    period_bounds,
    years_later,
)
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.messages.problems import problem
from faultbook.results.common import LogName
from faultbook.results.observed import QuietBook
from faultbook.results.verdicts import BORNE_ON, Obstacle

_MOST_MISSING = 0.1  # of the period, and of the last twelve months
# Like equipment fails unlike at different stations, so chance alone is too weak a test.
_QUIET_SHARE, _QUIET_CHANCE = 0.25, 0.001


def check_missing_time(
    station: str, log: LogName, missing: Spans, observed: Spans, period: Period, zone: ZoneInfo
) -> Iterator[Obstacle]:
    """Yield an obstacle if too much of the time in service has no book."""
    start, cutoff = period_bounds(period, zone)
    for name, first in (("year", years_later(cutoff, -1, zone)), ("period", start)):
        window = Spans.between(first, cutoff)
        lacking = missing & window
        if lacking.length_s > _MOST_MISSING * (lacking.length_s + (observed & window).length_s):
            days = round(lacking.length_s / DAY_S)
            yield Obstacle(
                reason="book_missing",
                problem=problem(f"book_missing.{log}_{name}", station=station, days=days),
                stations=[station],
                bears_on=BORNE_ON[log],
                log=log,
                first_day=day(lacking.starts[0], zone),
                last_day=last_day(lacking.ends[-1], zone),
            )
            return


def find_quiet_books(
    stations: Sequence[ObservedStation], sizes: Sequence[StationSize]
) -> Iterator[QuietBook]:
    """Yield the books that have a small part of the failures that their equipment implies."""
    for station, size in zip(stations, sizes, strict=True):
        if not size.expected or size.observed >= _QUIET_SHARE * size.expected:
            continue
        if poisson.cdf(size.observed, size.expected) * len(stations) < _QUIET_CHANCE:
            yield QuietBook(station=station.name, failures=size.observed, expected=size.expected)
