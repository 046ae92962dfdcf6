"""Durations from a book that mixes steps of rounding, and so are heaped on round values.

A written 60 may be a time rounded to 1, 5, 10, 15, 30 or 60 minutes. Its chance is the sum over
those readings, each weighted by the share of entries that have that step. The shares are fitted
with each distribution, by the EM algorithm. The idea is that of D. Heitjan and D. Rubin,
"Inference from coarse data via multiple imputation with application to age heaping", Journal of
the American Statistical Association 85 (1990), 304-314.

For the tests, each value is spread over the times that it can stand for, as the fitted
distribution would spread it. So a heap cannot speak against a distribution. The bootstrap's samples
are rounded and spread in the same way.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.family import VALUE, Derivatives, Family, Law, add_products
from faultbook.fit.distributions.likelihood import Intervals, LikelihoodTerm, logarithm_of
from faultbook.fit.distributions.sample import Floats, Indices, Rounding, Sample, log_time, tally

_EM_ROUNDS = 15
_LEAST_SHARE = 1e-9
_MULTIPLES, _FINE_BESIDE_FIRST_CELL = 6, 0.6
# Where a true duration can lie, in steps from the written one, and how likely each piece of that
# range is to be written so. Between clock times that chance falls away to a whole step.
_PIECES = {
    "once": (np.array([-0.5, 0.5]), np.ones(1)),
    "clock": (np.linspace(-1, 1, 9), np.array([1.0, 3, 5, 7, 7, 5, 3, 1]) / 8),
}


@dataclass(frozen=True)
class HeapedTimes(LikelihoodTerm):
    """The distinct written values, each with one reading for each step that it can have."""

    values: Floats
    steps: Floats
    shares: Floats
    fit_shares: bool
    rounding: Rounding
    shift: float  # as in MixedSteps
    readings: Intervals
    middles: Floats  # of each reading
    value_of: Indices  # each reading's place in `values`, rising
    step_of: Indices  # and in `steps`
    first: Indices  # each value's first reading

    @classmethod
    def from_sample(cls, sample: Sample, spread: float) -> Self | None:
        if not sample.mixed or not sample.heaped.any():
            return None
        mixed = sample.mixed
        values, counts = tally(sample.time[sample.heaped], sample.counts[sample.heaped])
        value_of, step_of = mixed.possible(values).nonzero()
        step = mixed.steps[step_of]
        centre = mixed.middles(values[value_of], step)
        widths = np.tile(step, 2) * (sample.rounding == "clock")
        cuts = Cuts.at(
            np.append(centre - step / 2, centre + step / 2), widths, spread, precise=False
        )
        lower = np.arange(len(centre))
        return cls(
            counts=counts[:, None],
            values=values,
            steps=mixed.steps,
            shares=np.ones(len(mixed.steps)) if mixed.shares is None else mixed.shares,
            fit_shares=mixed.shares is None and mixed.starts is None,
            rounding=sample.rounding,
            shift=mixed.shift,
            readings=Intervals.from_cuts(cuts, lower, lower + len(lower)),
            middles=centre,
            value_of=value_of,
            step_of=step_of,
            first=value_of.searchsorted(np.arange(len(values))),
        )

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        readings = self.readings.log_chances(family, theta)
        relative, greatest = self._relative_chances(readings[VALUE])
        add_products(readings, 1)
        readings[VALUE] = 1
        readings *= relative * self.shares[self.step_of, None]
        return logarithm_of(np.add.reduceat(readings, self.first, axis=1), greatest)

    def with_likeliest_shares(self, law: Law) -> Self:
        """Move the shares of the steps toward those that suit this distribution best."""
        chances, shares, counts = self._chances_by_step(law), self.shares, self.counts[:, 0]
        for _ in range(_EM_ROUNDS):
            weights = counts / np.einsum("vk,k->v", chances, shares)
            shares = shares * np.einsum("v,vk->k", weights, chances) / counts.sum() + _LEAST_SHARE
        return replace(self, shares=shares)

    def spread_by(self, law: Law) -> "SpreadTimes":
        """Spread each value over the true durations that it can stand for."""
        by_step = self._chances_by_step(law) * self.shares
        by_step *= self.counts / by_step.sum(axis=1, keepdims=True)
        return SpreadTimes(
            heaped=self,
            readings=_Readings.from_law(law, self.middles, self.steps[self.step_of], self.rounding),
            counts=by_step[self.value_of, self.step_of],
            step_shares=by_step.sum(axis=0) / self.counts.sum(),
        )

    def _relative_chances(self, log_chances: Floats) -> tuple[Floats, Floats]:
        """Return each reading's chance over its value's greatest, and the logarithm of that."""
        greatest = np.maximum.reduceat(log_chances, self.first)
        return np.exp(log_chances - greatest[self.value_of]), greatest

    def _chances_by_step(self, law: Law) -> Floats:
        """Return the relative chances as a table, with values down and steps across."""
        log_chances = self.readings.log_chances(law.family, law.theta[:, None])[VALUE, :, 0]
        table = np.zeros((len(self.values), len(self.steps)))
        table[self.value_of, self.step_of], _ = self._relative_chances(log_chances)
        return table


@dataclass(frozen=True)
class _Readings:
    """Written values of known step. The range of each is cut into pieces, which go across."""

    law: Law
    middles: Floats
    at_low: Floats  # ln S at the start of each piece
    at_high: Floats
    shares: Floats  # of the true durations behind each value, in each piece
    chances: Floats  # that a duration rounded to this step is written so

    @classmethod
    def from_law(cls, law: Law, values: Floats, steps: Floats, rounding: Rounding) -> Self:
        offsets, written_so = _PIECES[rounding]
        ends = values[:, None] + steps[:, None] * offsets
        log_survival = law.log_survival(log_time(ends).ravel()).reshape(ends.shape)
        at_low, at_high, at_first = log_survival[:, :-1], log_survival[:, 1:], log_survival[:, :1]
        relative = np.exp(at_low - at_first) * -np.expm1(at_high - at_low)
        relative = written_so * (relative + 1e-300 * (ends[:, 1:] > 0))
        totals = relative.sum(axis=1, keepdims=True)
        middles, chances = (ends[:, :-1] + ends[:, 1:]) / 2, (totals * np.exp(at_first)).ravel()
        return cls(law, middles, at_low, at_high, relative / totals, chances)

    def shares_below(self, times: Floats) -> Floats:
        """Return the share of each value's true durations below each time, with times down."""
        at_time = self.law.log_survival(log_time(times))[:, None, None]
        whole = np.expm1(self.at_high - self.at_low)
        part = np.expm1(np.clip(at_time, self.at_high, self.at_low) - self.at_low) / whole
        # Where the distribution has no mass to spread by, a piece stays at its middle.
        part = np.where(whole < -1e-200, part, times[:, None, None] > self.middles)
        return np.asarray(np.einsum("tvp,vp->tv", part, self.shares))


class Blur(NamedTuple):
    """What rounding and spreading do to simulated cells. Cells go down, written values across."""

    written: Floats  # the share of each cell's durations that is written as each value
    spread: Floats  # the share of each value that is spread into each cell


@dataclass(frozen=True)
class SpreadTimes:
    """Heaped durations, spread over the true ones that they can stand for."""

    heaped: HeapedTimes
    readings: _Readings
    counts: Floats  # of each reading
    step_shares: Floats

    def ended_by(self, times: Floats) -> Floats:
        """Return the number of true durations expected below each time."""
        return np.asarray(np.einsum("tv,v->t", self.readings.shares_below(times), self.counts))

    def blur(self, edges: Floats) -> Blur | None:
        """Describe the loss to rounding in these cells, so that simulated samples lose as much.

        Only the first multiples of each step matter. Further out, the cells are wider than a step.
        """
        heaped, law = self.heaped, self.readings.law
        if not heaped.fit_shares or not len(edges):
            return None
        coarse = heaped.steps > edges[0] * _FINE_BESIDE_FIRST_CELL
        steps, shares = (x[coarse].repeat(_MULTIPLES) for x in (heaped.steps, self.step_shares))
        values = steps * np.tile(np.arange(_MULTIPLES) + abs(heaped.shift), coarse.sum())
        readings = _Readings.from_law(law, values, steps, heaped.rounding)
        spread = np.diff(readings.shares_below(edges), axis=0, prepend=0, append=1)
        in_cells = -np.diff(np.exp(law.log_survival(np.log(edges))), prepend=1, append=0)
        written = spread * (shares * readings.chances) / np.maximum(in_cells, 1e-12)[:, None]
        # The rest of each cell is written precisely enough to stay in it.
        rest = np.diag(np.maximum(1 - written.sum(axis=1), 0))
        return Blur(np.hstack([written, rest]), np.hstack([spread, np.eye(len(rest))]))
