"""Distances between a distribution and samples that are rounded, inspected together, or large.

The times are counted in a few dozen cells, so a bootstrap sample is one multinomial draw and
costs the same whatever its size. The data pass through the same cells, fit and statistics.

The integrals of goodness_exact.py become sums over the cells' edges, each weighted by the mean
chance of the two cells beside it (V. Choulakian, R. Lockhart and M. Stephens, "Cramér-von Mises
statistics for discrete distributions", Canadian Journal of Statistics 22, 1994, 125-137).
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from faultbook.fit.distributions import existence
from faultbook.fit.distributions.cells import StepGroup, TimeCells
from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.lattice import Lattice
from faultbook.fit.distributions.likelihood import NO_CUT, Intervals
from faultbook.fit.distributions.location_scale import evidence_of_shape
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Flags, Floats

_CELLS = 32
_LEAST_VARIANCE = 1e-16
_LEAST_COUNT = 0.05  # a heaped value leaves a trace in cells that it is hardly likely to be in


class _CountTable:
    """The counts of one resolution: events by cell, then censored times by stop."""

    def __init__(self, group: StepGroup, fitted: Law) -> None:
        self.cells = cells = TimeCells(group, _choose_edges(group, fitted))
        self.n, self.counts = group.size, np.append(cells.ended, cells.censored)
        lower = np.arange(len(self.counts))
        upper = np.where(lower < cells.count - 1, lower + 1, NO_CUT)
        self.rows = Intervals.from_cuts(cells.cuts, lower, upper)
        ends = np.concatenate([[-np.inf], cells.edges, [np.inf]])
        step = np.array(group.step)
        self._low, self._high = existence.possible_range(ends[:-1], ends[1:], step, group.rounding)
        # The part of its cell for which each stop's units were at risk.
        start = np.maximum(ends[cells.stops], 0)
        self._at_risk = ((cells.stop_times - start) / (ends[cells.stops + 1] - start))[:, None]
        self._blur = group.spread_times.blur(cells.edges) if group.spread_times else None
        self._chances: tuple[Law, Floats] | None = None

    def draw(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        if self._chances is None or self._chances[0] is not truth:
            ended, censored = self.cells.chances(truth)
            if self._blur:
                ended = np.einsum("c,cv->v", ended, self._blur.written)
            # Rounded, so that the last bits, which move with the unit, cannot change a draw.
            chances = (np.append(ended, self.cells.by_stop(censored)) * OFF_THE_EDGE).round(10)
            self._chances = truth, chances / chances.sum()
        _, chances = self._chances
        # Generator's draws of large counts differ between NumPy 2.4 and 2.5, which fails a replay.
        frozen = np.random.RandomState(rng.bit_generator)
        # The two also differ in whether a cell with no chance uses up a random number.
        possible = chances > 0
        drawn = np.zeros((len(chances), count))
        drawn[possible] = frozen.multinomial(self.n, chances[possible], count).T
        if not self._blur:
            return drawn
        written, censored = np.split(drawn, [self._blur.spread.shape[1]])
        return np.vstack([np.einsum("cv,vs->cs", self._blur.spread, written), censored])

    def extremes(self, tables: Floats) -> Floats:
        """Return the three bounds that existence.has_estimate takes, as rows."""
        filled, count = tables > _LEAST_COUNT, self.cells.count
        some, lowest = filled[:count].any(axis=0), filled[:count].argmax(axis=0)
        event = self._low[::-1][filled[count - 1 :: -1].argmax(axis=0)] * some
        censored = (filled[count:] * self.cells.stop_times[:, None]).max(axis=0, initial=0)
        shortest = np.where(some, self._high[lowest], np.inf)
        return np.array([np.maximum(event, censored), shortest, event])

    def distances(self, tables: Floats, at_cuts: Floats) -> Floats:
        """Return the statistics for grouped data, from the fitted S at each cut."""
        left, uncensored = self._life_table(tables)
        reaching = at_cuts[: self.cells.count]
        at_edges = reaching[1:]
        if self.cells.group.censoring.stops_all:
            # The tail beyond the observation is no part of the last cell's weight.
            reaching = np.maximum(reaching - at_cuts[-1], 0)
        beside = reaching[:-1].copy()
        beside[:-1] -= reaching[2:]
        gap = np.abs(left - at_edges) * (uncensored > 0)
        squares = (self.n / 2 * uncensored) * gap * gap * beside
        variance = np.maximum(at_edges * (1 - at_edges), _LEAST_VARIANCE)
        largest = gap.max(axis=0, initial=0)
        return np.array([(squares / variance).sum(axis=0), largest, squares.sum(axis=0)])

    def _life_table(self, tables: Floats) -> tuple[Floats, Floats | float]:
        """Return the share left at each edge, and the share not yet censored."""
        ended, stops = tables[: self.cells.count], self.cells.stops
        if not len(stops):
            return 1 - ended[:-1].cumsum(axis=0) / self.n, 1.0
        gone, lost = ended.copy(), tables[self.cells.count :]
        gone[stops] += lost
        after = self.n - gone.cumsum(axis=0)
        at_risk = after + ended
        at_risk[stops] += lost * self._at_risk
        left = (1 - ended / np.maximum(at_risk, 0.5)).cumprod(axis=0)
        kept = np.ones((len(stops) + 1, tables.shape[1]))
        (1 - lost / np.maximum(after[stops] + lost, 1)).cumprod(axis=0, out=kept[1:])
        kept *= kept > 1e-9
        return left[:-1], kept[stops.searchsorted(np.arange(len(ended) - 1), side="right")]


class GroupedBootstrap:
    def __init__(self, fitted: FittedLaw) -> None:
        self.fitted, self._family = fitted, fitted.family
        self._tables = [_CountTable(group, fitted) for group in fitted.step_groups]
        self._lattice = Lattice(fitted, [table.rows for table in self._tables])
        self.cost = sum(len(table.cells.cuts.y) for table in self._tables)

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        # The data go through with the first samples, where they cost nothing.
        tables = [
            np.concatenate([table.counts[:, None], table.draw(rng, count, self.fitted)], axis=1)
            for table in self._tables
        ]
        found, usable = self._statistics(tables)
        return (found[:, 0], found[:, 1:]) if usable[0] else (None, found)

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        found, _ = self._statistics([table.draw(rng, count, truth) for table in self._tables])
        return found

    def _statistics(self, counts: Sequence[Floats]) -> tuple[Floats, Flags]:
        """Return the statistics of the samples that have an estimate, and which those are."""
        extremes = [table.extremes(x) for table, x in zip(self._tables, counts, strict=True)]
        longest, shortest, event = np.array(extremes).swapaxes(0, 1)
        bounds = longest.max(0), shortest.min(0), event.max(0)
        usable = existence.has_estimate(self._family.size, *bounds)
        if not usable.all():
            if not usable.any():
                return np.empty((4, 0)), usable
            counts = [x.compress(usable, axis=1) for x in counts]
        theta, totals = self._lattice.refit(counts)
        # Each resolution counts by its share of the sample.
        distances = np.zeros((3, theta.shape[1]))
        for table, x in zip(self._tables, counts, strict=True):
            cuts = table.cells.cuts
            at_cuts = cuts.average(self._family.survival(cuts.y, theta))
            distances += table.n / self.fitted.data.sample.size * table.distances(x, at_cuts)
        shape = np.zeros(theta.shape[1])
        if self._family.size == 1:
            shape = evidence_of_shape(totals) * existence.has_estimate(2, *bounds)[usable]
        return np.vstack([distances, shape]), usable


def _choose_edges(group: StepGroup, fitted: Law) -> Floats:
    if 0 < 2 * group.events < group.size:
        # Where most units outlast the observation, the cells divide the failures that can be seen.
        times = group.censoring.quantiles_of_seen(fitted, shares_below_edges(group.events))
    else:
        times = np.exp(fitted.family.quantile(shares_below_edges(group.size), fitted.theta))
    # A value far outside the distribution must not hide in an outer cell.
    if len(group.ended) and group.ended[-1] > times.max() + group.step:
        times = np.append(times, 0.999 * group.ended[-1] - group.step)
    if len(group.ended) and group.ended[0] < times.min() - group.step:
        times = np.append(times, 1.001 * group.ended[0])
    return group.edges_near(times)


@cache
def shares_below_edges(size: int) -> Floats:
    """Return the share below each edge: closer in the tails, where Anderson-Darling's weight is."""
    body = np.sin(np.linspace(0, np.pi / 2, _CELLS + 1)[1:-1]) ** 2
    tail = body[0] / 4.0 ** np.arange(1, 12)
    tail = tail[tail * size > 0.05]
    return np.concatenate([body, tail, 1 - tail])
