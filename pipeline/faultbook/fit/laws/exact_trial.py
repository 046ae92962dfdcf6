"""Distances between a law and samples of exact times."""

import numpy as np

from faultbook.fit.laws.censoring import Censoring
from faultbook.fit.laws.estimate import Law, Prepared
from faultbook.fit.laws.likelihood import Censored, Exact
from faultbook.fit.laws.newton import TO_RESAMPLE, maximise
from faultbook.fit.laws.sample import LOG_ZERO, Flags, Floats, log_time

# An exact 0 would make the Anderson-Darling statistic infinite.
_LEAST_SHARE = 1e-16


class ExactTrial:
    def __init__(self, data: Prepared, law: Law) -> None:
        self._sample, self._law = data.sample, law
        self._censoring = Censoring.of(data.sample)
        self.cost = len(data.sample.time)

    def observed(self) -> Floats | None:
        order = np.lexsort((~self._sample.observed, self._sample.time))
        y, ended = log_time(self._sample.time[order]), self._sample.observed[order]
        log_survival = self._law.family.log_survival(y[:, None], self._law.theta[:, None])
        return distances(log_survival, ended[:, None])[:, 0]

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        family = self._law.family
        y, ended = self._draw(rng, count, truth)
        # The rule of existence.has_estimate, for sorted times without ties among the events.
        usable = ended[: len(y) + 1 - family.size].any(axis=0)
        if not usable.all():
            y, ended = y[:, usable], ended[:, usable]
        if not usable.any():
            return np.empty((3, 0))
        terms = [Exact(y, ended.astype(np.float64)), _censored(y, ended)]
        theta = maximise(family, terms, self._law.theta, TO_RESAMPLE)
        return distances(family.log_survival(y, theta), ended)

    def _draw(self, rng: np.random.Generator, count: int, truth: Law) -> tuple[Floats, Flags]:
        shape = (count, len(self._sample.time))
        y = truth.family.draw(rng, shape, truth.theta)
        if not len(self._censoring.time):
            return np.sort(y).T.copy(), np.ones(shape[::-1], dtype=np.bool_)
        limit = self._censoring.draw(rng, shape)
        # Each flag rides through the sort in its time's last bit: far quicker than an argsort.
        marked = (np.minimum(y, limit).view(np.int64) & ~1) | (y <= limit)
        y = np.sort(marked.view(np.float64)).T.copy()
        return y, (y.view(np.int64) & 1).astype(np.bool_)


def _censored(y: Floats, ended: Flags) -> Censored:
    """The censored times alone, padded to the greatest number in any sample."""
    column, row = np.nonzero(~ended.T)
    numbers = np.bincount(column, minlength=y.shape[1])
    packed = np.full((numbers.max(), y.shape[1]), LOG_ZERO)
    packed[np.arange(len(row)) - (numbers.cumsum() - numbers)[column], column] = y[row, column]
    return Censored(packed, (np.arange(len(packed))[:, None] < numbers).astype(np.float64))


def distances(log_survival: Floats, ended: Flags) -> Floats:
    """Anderson-Darling's A², Kolmogorov-Smirnov's D and Cramér-von Mises's W², as rows.

    The arguments follow each sample's times upward. The Kaplan-Meier curve stands for the
    empirical law, as far as it is known. Without censoring these are the textbook statistics.
    """
    n = len(ended)
    at_risk = np.arange(n, 0, -1.0)[:, None]
    left = (at_risk - 1) / n if ended.all() else np.cumprod(1 - ended / at_risk, axis=0)
    left_before = np.concatenate([np.ones_like(left[:1]), left[:-1]])
    drop, both = left_before - left, left_before + left
    share = np.maximum(-np.expm1(log_survival), _LEAST_SHARE)
    log_share = np.log(share)
    over = 1 - left - share
    under = drop - over
    # Both integrals are summed by parts. Past a last time that is censored nothing is known.
    inner = (drop * ((2 - both) * log_share + both * log_survival)).sum(axis=0)
    beyond = (1 - left[-1]) ** 2 * log_share[-1] - left[-1] ** 2 * log_survival[-1] - share[-1]
    anderson = np.where(ended[-1], -1, beyond) - inner
    cubes = (over * over * over + under * under * under).sum(axis=0)
    cramer = (cubes - np.where(ended[-1], 0, over[-1] ** 3)) / 3
    return np.array([n * anderson, np.maximum(over, under).max(axis=0), n * cramer])
