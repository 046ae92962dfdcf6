"""Distances between a distribution and samples that are rounded, or large.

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
from faultbook.fit.distributions.cells import Cells, Part
from faultbook.fit.distributions.family import FittedMember, Member
from faultbook.fit.distributions.lattice import Lattice
from faultbook.fit.distributions.likelihood import NO_CUT, Intervals
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Flags, Floats

_CELLS = 32
_LEAST_VARIANCE = 1e-16


class _Table:
    """The counts of one resolution: events by cell, then censored times."""

    def __init__(self, part: Part, fitted: Member) -> None:
        self.cells = cells = Cells(part, _edges(part, fitted))
        self.n, self.counts = part.size, np.append(cells.ended, cells.censored)
        lower = np.arange(len(self.counts))
        upper = np.where(lower < cells.count - 1, lower + 1, NO_CUT)
        self.rows = Intervals.of(cells.cuts, lower, upper)
        ends = np.concatenate([[-np.inf], cells.edges, [np.inf]])
        step = np.array(part.step)
        self._low, self._high = existence.widened(ends[:-1], ends[1:], step, part.rounding)
        self._chances: tuple[Member, Floats] | None = None

    def draw(self, rng: np.random.Generator, count: int, truth: Member) -> Floats:
        if self._chances is None or self._chances[0] is not truth:
            ended, censored = self.cells.chances(truth)
            # Rounded, so that the last bits, which move with the unit, cannot change a draw.
            chances = (np.append(ended, self.cells.at_stops(censored)) * OFF_THE_EDGE).round(10)
            self._chances = truth, chances / chances.sum()
        # Generator's draws of large counts differ between NumPy 2.4 and 2.5, which fails a replay.
        frozen = np.random.RandomState(rng.bit_generator)
        return frozen.multinomial(self.n, self._chances[1], count).T.astype(np.float64, "C")

    def extremes(self, tables: Floats) -> Floats:
        """The three arguments of existence.has_estimate, as rows."""
        filled, count = tables > 0, self.cells.count
        some, lowest = filled[:count].any(axis=0), filled[:count].argmax(axis=0)
        event = self._low[::-1][filled[count - 1 :: -1].argmax(axis=0)] * some
        censored = (filled[count:] * self.cells.stop_times[:, None]).max(axis=0, initial=0)
        shortest = np.where(some, self._high[lowest], np.inf)
        return np.array([np.maximum(event, censored), shortest, event])

    def distances(self, tables: Floats, survival: Floats) -> Floats:
        """The statistics for grouped data, from the fitted share that reaches each cell."""
        left, uncensored = self._life_table(tables)
        inner = survival[1:]
        beside = survival[:-1].copy()
        beside[:-1] -= survival[2:]
        gap = np.abs(left - inner) * (uncensored > 0)
        squares = (self.n / 2 * uncensored) * gap * gap * beside
        variance = np.maximum(inner * (1 - inner), _LEAST_VARIANCE)
        largest = gap.max(axis=0, initial=0)
        return np.array([(squares / variance).sum(axis=0), largest, squares.sum(axis=0)])

    def _life_table(self, tables: Floats) -> tuple[Floats, Floats | float]:
        """The share left at each edge, and the share not yet censored."""
        ended, stops = tables[: self.cells.count], self.cells.stops
        if not len(stops):
            return 1 - ended[:-1].cumsum(axis=0) / self.n, 1.0
        gone, lost = ended.copy(), tables[self.cells.count :]
        gone[stops] += lost
        after = self.n - gone.cumsum(axis=0)
        # A time censored within a cell was at risk for half of it.
        at_risk = after + ended
        at_risk[stops] += lost / 2
        left = (1 - ended / np.maximum(at_risk, 0.5)).cumprod(axis=0)
        kept = np.ones((len(stops) + 1, tables.shape[1]))
        (1 - lost / np.maximum(after[stops] + lost, 1)).cumprod(axis=0, out=kept[1:])
        return left[:-1], kept[stops.searchsorted(np.arange(len(ended) - 1), side="right")]


class GroupedBootstrap:
    def __init__(self, data: Prepared, fitted: FittedMember) -> None:
        self._fitted, self._family, self._n = fitted, fitted.family, len(data.sample.time)
        self._tables = [_Table(part, fitted) for part in data.parts]
        self._lattice = Lattice(fitted, [table.rows for table in self._tables], data.sample.events)
        self.ended_share = data.sample.events / self._n
        self.cost = sum(len(table.cells.cuts.y) for table in self._tables)

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        # The data go through with the first samples, where they cost nothing.
        tables = [
            np.concatenate([table.counts[:, None], table.draw(rng, count, self._fitted)], axis=1)
            for table in self._tables
        ]
        found, usable = self._distances(tables)
        return (found[:, 0], found[:, 1:]) if usable[0] else (None, found)

    def simulate(self, rng: np.random.Generator, count: int, truth: Member) -> Floats:
        return self._distances([table.draw(rng, count, truth) for table in self._tables])[0]

    def _distances(self, counts: Sequence[Floats]) -> tuple[Floats, Flags]:
        """Of the samples that have an estimate, and which those are."""
        extremes = [table.extremes(x) for table, x in zip(self._tables, counts, strict=True)]
        longest, shortest, event = np.array(extremes).swapaxes(0, 1)
        size = self._family.size
        usable = existence.has_estimate(size, longest.max(0), shortest.min(0), event.max(0))
        if not usable.all():
            if not usable.any():
                return np.empty((3, 0)), usable
            counts = [x.compress(usable, axis=1) for x in counts]
        theta = self._lattice.refit(counts)
        # Each resolution counts by its share of the sample.
        total = np.zeros((3, theta.shape[1]))
        for table, x in zip(self._tables, counts, strict=True):
            cuts = table.cells.cuts
            survival = cuts.average(self._family.survival(cuts.y, theta))[: table.cells.count]
            total += table.n / self._n * table.distances(x, survival)
        return total, usable


def _edges(part: Part, fitted: Member) -> Floats:
    shares, last = _shares(part.size), part.censored.max(initial=0)
    if last > part.ended.max(initial=0):
        # Where most units outlast the observation, the cells divide the part that was seen.
        seen = fitted.family.distribution(np.log([last]), fitted.theta)
        shares = np.where(seen < 0.5, shares * seen, shares)
    times = np.exp(fitted.family.quantile(shares, fitted.theta))
    # A value far outside the distribution must not hide in an outer cell.
    if len(part.ended) and part.ended[-1] > times.max() + part.step:
        times = np.append(times, 0.999 * part.ended[-1] - part.step)
    if len(part.ended) and part.ended[0] < times.min() - part.step:
        times = np.append(times, 1.001 * part.ended[0])
    return part.edges_near(times)


@cache
def _shares(size: int) -> Floats:
    """Below each edge: closer in the tails, where Anderson-Darling's weight is."""
    body = np.sin(np.linspace(0, np.pi / 2, _CELLS + 1)[1:-1]) ** 2
    tail = body[0] / 4.0 ** np.arange(1, 12)
    tail = tail[tail * size > 0.05]
    return np.concatenate([body, tail, 1 - tail])
