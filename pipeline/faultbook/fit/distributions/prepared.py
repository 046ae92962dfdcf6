"""A sample made ready for fitting and testing. All the families share this work."""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Self

import numpy as np

from faultbook.fit.distributions import existence
from faultbook.fit.distributions.cells import Part
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.likelihood import NO_CUT, Between, Exact, Intervals, Term
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Flags, Floats, Sample, log_time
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
    terms: tuple[Term, ...]
    offset: float  # from the terms' log-likelihood to that of the times in the user's unit

    @classmethod
    def of(cls, given: Sample) -> Self:
        if given.events:
            # To have lasted until first observed, or longer than 0, says nothing.
            first_seen = 0 if given.entry is None else given.entry
            given = given.where(given.observed | (given.time > first_seen))
        sizes = given.above_zero[given.observed & (given.above_zero > 0)]
        unit = float(np.exp(np.log(sizes).mean()) if len(sizes) else given.time.max(initial=0))
        sample = given.in_units_of(unit or 1.0)
        spread = float(sample.above_zero[sample.observed].std()) if sample.events else 0.0
        spread = max(spread, sample.usual_step / 4)

        low, high = sample.ends
        exact = high - low <= _NARROW * np.minimum(sample.time, spread)
        time = np.where(high > low, (low + high) / 2, sample.time)[exact]
        # Of a whole step, as given: its ends would lose the digits of a very short one.
        whole = (sample.half_widths > 0) & (low == sample.time - sample.half_widths)
        widths = np.where(whole, 2 * sample.half_widths, high - low)[exact]
        offset = np.log(widths[widths > 0]).sum() - log_time(time).sum()
        offset -= np.count_nonzero(widths == 0) * log(unit or 1.0)
        values, counts = np.unique(time, return_counts=True)
        points = Exact(log_time(values)[:, None], counts[:, None].astype(np.float64))
        return cls(sample, unit, spread, (points, _between(sample, ~exact, spread)), float(offset))

    @cached_property
    def parts(self) -> list[Part]:
        """The durations of each resolution."""
        return [Part.of(part, self.spread) for part in self.sample.by_step()]

    @cached_property
    def statuses(self) -> dict[int, FitStatus]:
        """By a family's number of parameters."""
        return {size: existence.status(self.sample, size) for size in (1, 2)}


def _between(sample: Sample, kept: Flags, spread: float) -> Between:
    """The intervals and censored times, each once with its count, and the ages of entry."""
    low, high = (end[kept] for end in sample.ends)
    counts: Floats = np.ones(len(low))
    if sample.entry is not None:
        ages = sample.entry[sample.entry > 0]
        low, high = np.append(low, ages), np.append(high, np.full(len(ages), np.inf))
        counts = np.append(counts, -np.ones(len(ages)))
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
    return Between(Intervals.of(cuts, np.arange(len(low)), upper), counts[:, None])
