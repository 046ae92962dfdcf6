"""One log's outages against the time in service, and their totals in any window."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from faultbook.evidence.timelines.clock import HOUR_S, NEVER, Flags, Floats, Spans
from faultbook.evidence.timelines.failures import failures_of, overlapping
from faultbook.evidence.timelines.outages import Outages, mark_presumed_open, merge_outages
from faultbook.evidence.timelines.records import Records


class Tally(NamedTuple):
    """What one window holds, under the names of results.fitted.Process."""

    records: int
    outages: int
    protective: int
    dangerous: int
    ended: int
    censored: int
    unknown_length: int
    up_h: float
    down_h: float
    exposure_h: float
    failures: int
    protective_failures: int
    overlapping: int
    day_only: int
    unsure_h: float
    unconfirmed_h: float


@dataclass(frozen=True)
class Timeline:
    """All that is known at `cutoff`. Observation begins at `since` and pauses outside `service`.

    `unconfirmed` is the time in service for which neither records nor a return speak.
    """

    records: Records
    outages: Outages
    since: float
    cutoff: float
    service: Spans
    staffed_share: float = 1.0
    channels: int = 1
    unconfirmed: Spans = NEVER

    @classmethod
    def from_records(
        cls,
        records: Records,
        since: float,
        cutoff: float,
        service: Spans,
        staffed_share: float = 1.0,
    ) -> Self:
        """Make a timeline from records that `settle_records` has prepared for this cutoff."""
        outages = merge_outages(records, cutoff)
        return cls(records, outages, since, cutoff, service.until(cutoff), staffed_share)

    def in_service(self, start: Floats, start_by: Floats) -> Flags:
        """Say whether something that began between these moments may have begun in service."""
        return self.service.time_before(np.maximum(start_by, start + 1)) > self.service.time_before(
            start
        )

    @cached_property
    def used(self) -> Flags:
        """Mark the records that began in service."""
        return self.in_service(self.records.start, self.records.start_by)

    @cached_property
    def counted(self) -> Outages:
        """Return the outages that began in service."""
        return self.outages[self.in_service(self.outages.start, self.outages.start_by)]

    @cached_property
    def failures(self) -> Outages:
        """Return the failures that began in service, each device on its own."""
        failures = failures_of(self.records[self._first_copy], self.cutoff)
        return failures[self.in_service(failures.start, failures.start_by)]

    @cached_property
    def overlapping(self) -> Flags:
        """Mark the protective records in service that began while their own device was down."""
        inside = overlapping(self.records, self.cutoff)
        return inside & self.used & self._first_copy & ~self.records.dangerous

    def down_s(self, at: ArrayLike) -> Floats:
        return self._down.time_before(self.service.time_before(at))

    def exposure_h(self, at: ArrayLike) -> Floats:
        """Return the hours at risk before each moment."""
        up_s = self.channels * self.service.time_before(at) - self.down_s(at)
        return np.asarray(np.maximum(up_s, 0) / HOUR_S * self.staffed_share)

    @cached_property
    def total_h(self) -> float:
        return float(self.exposure_h(self.cutoff))

    @cached_property
    def events_h(self) -> Floats:
        """Return the hours at risk before each outage. One with no hour is set at midday."""
        at = (self.counted.start + self.counted.start_by) / 2
        return np.minimum(np.sort(self.exposure_h(at)), self.total_h)

    @cached_property
    def gaps_h(self) -> Floats:
        """Return the hours at risk before, between and after the outages."""
        return np.diff(self.events_h, prepend=0, append=self.total_h)

    def tallies(self, starts: ArrayLike, ends: ArrayLike) -> list[Tally]:
        """Return the totals of each window, which holds its start and not its end."""
        starts, ends = np.maximum(starts, self.since), np.maximum(ends, self.since)

        def within(moments: Floats) -> list[int]:
            ordered = np.sort(moments)
            return list((ordered.searchsorted(ends) - ordered.searchsorted(starts)).tolist())

        def hours(seconds: Floats) -> list[float]:
            return list((seconds / HOUR_S).tolist())

        def protective(spells: Outages) -> list[int]:
            tainted = spells[np.isfinite(spells.dangerous_from)]
            inside = (tainted.start >= starts[:, None]) & (tainted.dangerous_from < ends[:, None])
            return list((within(spells.start) - inside.sum(axis=1)).tolist())

        counted, records, first_copy = self.counted, self.records, self._first_copy
        # An end belongs to the window of the outage's last second.
        done = self.outages[self.outages.ended]
        done_at = np.maximum(done.down_to - 1, done.start)
        done_by = np.where(done.down_to > done.down_from, done_at, done.start_by)
        still = self.outages[self.outages.ended | self.outages.censored]
        still = still[still.censored | (still.down_to > still.start)]
        crossing = np.sort(still.start).searchsorted(ends) - np.sort(
            np.where(still.censored, np.inf, still.down_to)
        ).searchsorted(ends, side="right")
        service_s = self.channels * (
            self.service.time_before(ends) - self.service.time_before(starts)
        )
        down_s = np.minimum(self.down_s(ends) - self.down_s(starts), service_s)
        begun = counted.start.searchsorted([starts, ends])
        unsure_s = np.diff(np.append(0, counted.unsure_s.cumsum())[begun], axis=0)[0]
        lead, tail = (
            self.exposure_h(np.clip(edges, starts[:, None], ends[:, None]))
            for edges in (self.unconfirmed.starts, self.unconfirmed.ends)
        )
        columns = (
            within(records.start[self.used & first_copy]),
            within(counted.start),
            protective(counted),
            within(records.start[records.dangerous & first_copy]),
            within(done_at[self.in_service(done_at, done_by)]),
            np.where(service_s > 0, crossing, 0).tolist(),
            within(counted.start[~counted.ended & ~counted.censored]),
            hours(service_s - down_s),
            hours(down_s),
            hours((service_s - down_s) * self.staffed_share),
            within(self.failures.start),
            protective(self.failures),
            within(records.start[self.overlapping]),
            within(counted.start[counted.day_only]),
            hours(np.minimum(unsure_s, service_s - down_s)),
            (tail - lead).sum(axis=1).tolist(),
        )
        return [Tally(*row) for row in zip(*columns, strict=True)]

    @cached_property
    def _first_copy(self) -> Flags:
        """Mark the first part of each record. A channel's can stop the station several times."""
        first = np.zeros(len(self.records), dtype=bool)
        first[np.unique(self.records.number, return_index=True)[1]] = True
        return first

    @cached_property
    def _down(self) -> Spans:
        """Return the outages on a clock that runs only in service."""
        elapsed = self.service.time_before
        return Spans(elapsed(self.outages.down_from), elapsed(self.outages.down_to))


def settle_records(records: Records, cutoff: float, open_within_h: float, errors: bool) -> Records:
    """Return the records as seen at the cutoff, with recent blank ends taken as open."""
    seen = records.seen_at(cutoff)
    return replace(seen, open=seen.open | mark_presumed_open(seen, cutoff, open_within_h, errors))
