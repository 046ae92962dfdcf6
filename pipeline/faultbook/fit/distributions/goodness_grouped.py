"""Distances between a law and samples that are rounded, or large.

The times are counted in a few dozen cells, so a bootstrap sample is one multinomial draw and
costs the same whatever its size. The data pass through the same cells, fit and statistics.
"""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.estimate import Law, Prepared
from faultbook.fit.distributions.existence import has_estimate
from faultbook.fit.distributions.grid import Grid, snapped
from faultbook.fit.distributions.likelihood import Between, Censored, Term
from faultbook.fit.distributions.newton import TO_RESAMPLE, maximise
from faultbook.fit.distributions.sample import Floats, Sample, log_time

_CELLS = 32
_LEAST_VARIANCE = 1e-16


class _Part:
    """The durations of one resolution. A table counts events by cell, then censored times."""

    def __init__(self, sample: Sample, law: Law, spread: float) -> None:
        self.grid = grid = Grid.of(sample, Censoring.of(sample), _edges(sample, law), spread)
        self.n, self.cells = len(sample.time), len(grid.edges) + 1
        censored = sample.time[~sample.observed]
        numbers = grid.tally(censored)
        self.stops = np.flatnonzero(numbers)
        self.stop_time = grid.tally(censored, censored)[self.stops] / numbers[self.stops]
        self.table = np.append(grid.tally(sample.time[sample.observed]), numbers[self.stops])
        low, high = grid.bounds()
        self.low = np.append(low, self.stop_time)[:, None]
        self.high = high[:, None]

    def draw(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        censoring = self.grid.censoring
        stopped = self.grid.tally(censoring.time, censoring.chances(truth))[self.stops]
        # Rounded, so that the last bits, which move with the unit, cannot change a draw.
        chances = np.append(self.grid.event_chances(truth), stopped).round(10)
        return rng.multinomial(self.n, chances / chances.sum(), count).T.astype(np.float64, "C")

    def terms(self, tables: Floats) -> list[Term]:
        lower = np.arange(self.cells)
        return [
            Between(self.grid.cuts, lower, np.minimum(lower + 1, lower[-1]), tables[: self.cells]),
            Censored(log_time(self.stop_time)[:, None], tables[self.cells :]),
        ]

    def extremes(self, tables: Floats) -> tuple[Floats, Floats, Floats]:
        low = np.where(tables > 0, self.low, 0)
        high = np.where(tables[: self.cells] > 0, self.high, np.inf)
        return low.max(axis=0), high.min(axis=0), low[: self.cells].max(axis=0)

    def distances(self, tables: Floats, survival: Floats) -> Floats:
        """The statistics for grouped data, from the fitted share that reaches each cell."""
        ended = tables[: self.cells]
        lost = np.zeros_like(ended)
        lost[self.stops] = tables[self.cells :]
        after = self.n - (ended + lost).cumsum(axis=0)
        # The life table: a time censored within a cell was at risk for half of it.
        left = np.cumprod(1 - ended / np.maximum(after + ended + lost / 2, 0.5), axis=0)[:-1]
        watched = np.cumprod(1 - lost / np.maximum(after + lost, 1), axis=0)[:-1]
        chance = -np.diff(survival, axis=0, append=0)
        gap = np.abs(left - survival[1:]) * (watched > 0)
        squares = self.n * watched * gap * gap * (chance[:-1] + chance[1:]) / 2
        variance = np.maximum(survival[1:] * (1 - survival[1:]), _LEAST_VARIANCE)
        largest = gap.max(axis=0, initial=0)
        return np.array([(squares / variance).sum(axis=0), largest, squares.sum(axis=0)])


class GroupedTrial:
    def __init__(self, data: Prepared, law: Law) -> None:
        self._law, self._n = law, len(data.sample.time)
        self._parts = [_Part(part, law, data.spread) for part in data.sample.by_step()]
        self.cost = sum(len(part.grid.cuts.y) + len(part.stops) for part in self._parts)

    def observed(self) -> Floats | None:
        found = self._distances([part.table[:, None] for part in self._parts])
        return found[:, 0] if found.size else None

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        return self._distances([part.draw(rng, count, truth) for part in self._parts])

    def _distances(self, tables: Sequence[Floats]) -> Floats:
        family = self._law.family
        pairs = list(zip(self._parts, tables, strict=True))
        longest, shortest, event = np.stack([part.extremes(table) for part, table in pairs], axis=1)
        usable = has_estimate(family.size, longest.max(0), shortest.min(0), event.max(0))
        if not usable.any():
            return np.empty((3, 0))
        pairs = [(part, table.compress(usable, axis=1)) for part, table in pairs]
        terms = [term for part, table in pairs for term in part.terms(table)]
        theta = maximise(family, terms, self._law.theta, TO_RESAMPLE)
        # Each resolution counts by its share of the sample.
        total = np.zeros((3, theta.shape[1]))
        for part, table in pairs:
            survival = np.exp(part.grid.cuts.log_survival(family, theta))
            total += part.n / self._n * part.distances(table, survival)
        return total


def _edges(sample: Sample, law: Law) -> Floats:
    """Quantiles of the law, closer in the tails, where Anderson-Darling's weight is."""
    body = np.sin(np.linspace(0, np.pi / 2, _CELLS + 1)[1:-1]) ** 2
    tail = body[0] / 4.0 ** np.arange(1, 12)
    tail = tail[tail * len(sample.time) > 0.05]
    times = np.exp(law.family.quantile(np.concatenate([body, tail, 1 - tail]), law.theta))
    # A value far outside the law must not hide in an outer cell.
    events, step = sample.time[sample.observed], sample.usual_step
    if len(events) and events.max() > times.max() + step:
        times = np.append(times, 0.999 * events.max() - step)
    if len(events) and events.min() < times.min() - step:
        times = np.append(times, 1.001 * events.min())
    return snapped(times, step)
