"""A sample made ready for fitting and testing. All the families share this work."""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Self

import numpy as np

from faultbook.fit.distributions.cells import StepGroup
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.existence import fit_status
from faultbook.fit.distributions.heaps import HeapedTimes
from faultbook.fit.distributions.likelihood import NO_CUT, Between, Exact, Intervals, LikelihoodTerm
from faultbook.fit.distributions.sample import (
    OFF_THE_EDGE,
    Flags,
    Sample,
    log_time,
    mean_and_deviation,
    tally,
)
from faultbook.results.laws import FitStatus

# An interval this narrow beside the distribution has the chance density × width, to about seven
# digits.
_NARROW = 1e-3 * OFF_THE_EDGE


@dataclass(frozen=True)
class Prepared:
    """A sample in a unit of its own, which makes every later step blind to the user's unit."""

    sample: Sample
    unit: float
    spread: float  # of the complete durations
    terms: tuple[LikelihoodTerm, ...]  # of all but the heaped durations
    heaped: HeapedTimes | None
    offset: float  # from the terms' log-likelihood to that of the times in the user's unit

    @classmethod
    def from_sample(cls, given: Sample, unit: float = 0.0) -> Self:
        """Prepare a sample. Samples that are to be fitted together need one `unit`."""
        if given.events:
            # To have lasted until first observed, or longer than 0, says nothing.
            given = given.where(given.observed | (given.time > given.entries))
        unit = unit or _typical_duration(given)
        sample = given.in_units_of(unit or 1.0)
        spread = sample.usual_step / 4
        if sample.events:
            ended = sample.observed
            _, deviation = mean_and_deviation(sample.above_zero[ended], sample.counts[ended])
            spread = max(spread, deviation)

        low, high = sample.ends
        exact = (high - low <= _NARROW * np.minimum(sample.time, spread)) & ~sample.heaped
        time = np.where(high > low, (low + high) / 2, sample.time)[exact]
        # Of a whole step, as given: its ends would lose the digits of a very short one.
        whole = (sample.half_widths > 0) & (low == sample.time - sample.half_widths)
        widths = np.where(whole, 2 * sample.half_widths, high - low)[exact]
        log_widths = np.where(widths > 0, log_time(widths), -log(unit or 1.0))
        offset = float((sample.counts[exact] * (log_widths - log_time(time))).sum())
        values, counts = tally(time, sample.counts[exact])
        points = Exact(counts[:, None], log_time(values)[:, None])
        terms = points, _interval_term(sample, ~exact & ~sample.heaped, spread)
        return cls(sample, unit, spread, terms, HeapedTimes.from_sample(sample, spread), offset)

    @cached_property
    def step_groups(self) -> list[StepGroup]:
        """The durations of each resolution."""
        return [StepGroup.from_sample(part, self.spread) for part in self.sample.split_by_step()]

    @cached_property
    def statuses(self) -> dict[int, FitStatus]:
        """Whether there is an estimate, by a family's number of parameters."""
        return {size: fit_status(self.sample, size) for size in (1, 2)}


def _typical_duration(sample: Sample) -> float:
    """Return the geometric mean of the complete durations, or else the longest time."""
    rows = sample.observed & (sample.above_zero > 0)
    if not rows.any():
        return float(sample.time.max(initial=0))
    mean_log, _ = mean_and_deviation(np.log(sample.above_zero[rows]), sample.counts[rows])
    return float(np.exp(mean_log))


def _interval_term(sample: Sample, kept: Flags, spread: float) -> Between:
    """Count the intervals and censored times, each once, and take away the ages of entry."""
    low, high = (end[kept] for end in sample.ends)
    counts = sample.counts[kept]
    if sample.entry is not None:
        late = sample.entry > 0
        low, high = np.append(low, sample.entry[late]), np.append(high, np.full(late.sum(), np.inf))
        counts = np.append(counts, -sample.counts[late])
    order = np.lexsort((high, low))
    low, high = low[order], high[order]
    first = np.ones(len(low), dtype=np.bool_)
    first[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
    low, high = low[first], high[first]
    counts = np.bincount(first.cumsum() - 1, counts[order]).astype(np.float64)

    closed = np.isfinite(high)
    widths = np.where(closed & (sample.rounding == "clock"), high - low, 0)
    cuts = Cuts.at(
        np.append(low, high[closed]), np.append(widths, widths[closed]), spread, precise=True
    )
    upper = np.where(closed, len(low) - 1 + closed.cumsum(), NO_CUT)
    return Between(counts[:, None], Intervals.from_cuts(cuts, np.arange(len(low)), upper))
