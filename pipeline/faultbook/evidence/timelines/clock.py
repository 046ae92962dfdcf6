"""Moments as whole seconds since 1970, held in floats: sums stay exact and NaN can mean none."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faultbook.conventions.periods import Period

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]

HOUR_S = 3600.0
DAY_S = 24 * HOUR_S


def moment(given: date, zone: ZoneInfo) -> float:
    """Return a local time, or the start of a local day."""
    local = given if isinstance(given, datetime) else datetime.combine(given, time())
    return float(round((local if local.tzinfo else local.replace(tzinfo=zone)).timestamp()))


def moment_after(given: date, zone: ZoneInfo) -> float:
    """Return a local time, or the end of a local day."""
    if given.year == date.max.year:  # a register's way to say "never"
        return np.inf
    return moment(given if isinstance(given, datetime) else given + timedelta(days=1), zone)


def period_bounds(period: Period, zone: ZoneInfo) -> tuple[float, float]:
    """Return the first moment of a period, and the first one after it."""
    return moment(period.start, zone), moment(period.end, zone)


def local(at_s: float, zone: ZoneInfo) -> datetime:
    # fromtimestamp refuses negative numbers on Windows.
    epoch = datetime.fromisoformat("1970-01-01T00:00:00+00:00")
    return (epoch + timedelta(seconds=at_s)).astimezone(zone)


def iso(at_s: float, zone: ZoneInfo) -> str:
    return local(at_s, zone).isoformat()


def day(at_s: float, zone: ZoneInfo) -> str:
    return local(at_s, zone).date().isoformat()


def last_day(end_s: float, zone: ZoneInfo) -> str:
    """Return the last day of a span that does not hold its end."""
    return day(end_s - 1, zone)


def years_later(at_s: float, years: int, zone: ZoneInfo) -> float:
    """Return the same local time in another year; 29 February becomes the 28th."""
    then = local(at_s, zone)
    leap_day = (then.month, then.day) == (2, 29)
    return moment(then.replace(year=then.year + years, day=then.day - leap_day), zone)


def union(starts: Floats, ends: Floats) -> tuple[Counts, Floats, Floats]:
    """Merge intervals that overlap or touch: each one's group, then the groups' bounds."""
    if not len(starts):
        return np.zeros(0, dtype=np.int64), starts, ends
    order = np.argsort(starts, kind="stable")
    reach = np.maximum.accumulate(ends[order])
    first = np.concatenate([[True], starts[order][1:] > reach[:-1]])
    group = np.empty(len(starts), dtype=np.int64)
    group[order] = np.cumsum(first) - 1
    return group, starts[order][first], reach[np.concatenate([first[1:], [True]])]


@dataclass(frozen=True)
class Spans:
    """Stretches of time. Where they overlap, each counts; `-` and `&` need them not to."""

    starts: Floats
    ends: Floats

    @classmethod
    def between(cls, start: float, end: float, less: Iterable[tuple[float, float]] = ()) -> Self:
        """Return the time from start to end, less some stretches, in order and with no overlap."""
        gaps = np.array([gap for gap in less if gap[0] < gap[1]], dtype=float).reshape(-1, 2)
        _, gap_starts, gap_ends = union(gaps[:, 0], gaps[:, 1])
        starts = np.maximum(np.concatenate([[start], gap_ends]), start)
        ends = np.minimum(np.concatenate([gap_starts, [end]]), end)
        return cls(starts[starts < ends], ends[starts < ends])

    @classmethod
    def covering(cls, starts: ArrayLike, ends: ArrayLike) -> Self:
        """Return the time in any of these stretches, in order and with no overlap."""
        return cls(*union(np.asarray(starts, dtype=float), np.asarray(ends, dtype=float))[1:])

    def __bool__(self) -> bool:
        return len(self.starts) > 0

    def __sub__(self, other: Self) -> Self:
        if not self or not other:
            return self
        gaps = [
            *zip(self.ends[:-1], self.starts[1:], strict=True),
            *zip(other.starts, other.ends, strict=True),
        ]
        return self.between(self.starts[0], self.ends[-1], gaps)

    def __and__(self, other: Self) -> Self:
        return self - (self - other) if other else other

    @property
    def length_s(self) -> float:
        return float((self.ends - self.starts).sum())

    def holds(self, moments: Floats) -> Flags:
        begun, ended = (np.sort(x).searchsorted(moments, "right") for x in (self.starts, self.ends))
        return begun > ended

    def until(self, end: float) -> Self:
        kept = self.starts < end
        return type(self)(self.starts[kept], np.minimum(self.ends[kept], end))

    def time_before(self, at: ArrayLike) -> Floats:
        """Return the time spent in the spans before each moment."""
        at = np.asarray(at, dtype=float)
        starts, start_sums, ends, end_sums = self._ordered
        begun, ended = starts.searchsorted(at), ends.searchsorted(at)
        return np.asarray((begun - ended) * at - start_sums[begun] + end_sums[ended])

    def __getstate__(self) -> dict[str, Floats]:
        # Without the cache, so that equal spans have one key in the store of results.
        return {"starts": self.starts, "ends": self.ends}

    @cached_property
    def _ordered(self) -> tuple[Floats, Floats, Floats, Floats]:
        starts, ends = np.sort(self.starts), np.sort(self.ends)
        start_sums, end_sums = (np.concatenate([[0.0], x]).cumsum() for x in (starts, ends))
        return starts, start_sums, ends, end_sums


NEVER = Spans(np.zeros(0), np.zeros(0))
