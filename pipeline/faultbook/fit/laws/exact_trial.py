"""Distances between a law and samples of exact times."""

import numpy as np

from faultbook.fit.laws.censoring import Censoring
from faultbook.fit.laws.estimate import Law, Prepared
from faultbook.fit.laws.likelihood import Censored, Exact
from faultbook.fit.laws.newton import TO_RESAMPLE, maximise
from faultbook.fit.laws.sample import Flags, Floats, log_time

# An exact 0 would make the Anderson-Darling statistic infinite.
_LEAST_SHARE = 1e-16


class ExactTrial:
    def __init__(self, data: Prepared, law: Law) -> None:
        self._sample, self._law = data.sample, law
        self.cost = n = len(data.sample.time)
        censoring = Censoring.of(data.sample)
        limits = np.repeat(log_time(censoring.time), censoring.allot(n))
        self._limit = np.append(limits, np.full(n - len(limits), np.inf))
        self._limited, self._first = len(limits), np.unique(limits, return_index=True)[1]

    def observed(self) -> Floats | None:
        order = np.lexsort((~self._sample.observed, self._sample.time))
        y, ended = log_time(self._sample.time[order]), self._sample.observed[order]
        log_survival = self._law.family.log_survival(y[:, None], self._law.theta[:, None])
        return distances(log_survival, ended[:, None])[:, 0]

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        family = self._law.family
        y, ended, censored = self._draw(rng, count, truth)
        # The rule of existence.has_estimate, for sorted times without ties among the events.
        usable = np.asarray(ended[: len(y) + 1 - family.size].any(axis=0))
        if not usable.any():
            return np.empty((3, 0))
        if not usable.all():
            y, ended, censored = y[:, usable], ended[:, usable], censored.columns(usable)
        terms = [Exact(y, ended.astype(np.float64)), censored]
        theta = maximise(family, terms, self._law.theta, TO_RESAMPLE)
        return distances(family.log_survival(y, theta), ended)

    def _draw(
        self, rng: np.random.Generator, count: int, truth: Law
    ) -> tuple[Floats, Flags, Censored]:
        """Sorted times, which of them ended, and the number censored at each censoring time."""
        y = truth.family.draw(rng, (count, len(self._limit)), truth.theta)
        cut = y > self._limit
        numbers = np.add.reduceat(cut[:, : self._limited], self._first, axis=1, dtype=np.float64)
        censored = Censored(self._limit[self._first, None], numbers.T)
        # Each flag rides through the sort in its time's last bit: far quicker than an argsort.
        marked = (np.minimum(y, self._limit).view(np.int64) & ~1) | cut
        y = np.sort(marked.view(np.float64)).T
        return y, (y.view(np.int64) & 1) == 0, censored


def distances(log_survival: Floats, ended: Flags) -> Floats:
    """Anderson-Darling's A², Kolmogorov-Smirnov's D and Cramér-von Mises's W², as rows.

    The arguments follow each sample's times upward. The Kaplan-Meier curve stands for the
    empirical law, as far as it is known. Without censoring these are the textbook statistics.
    """
    n = len(ended)
    at_risk = np.arange(n, -1, -1.0)[:, None]
    if ended.all():
        left = at_risk / n
    else:
        left = np.ones((n + 1, ended.shape[1]), order="F")
        np.cumprod(1 - ended * (1 / at_risk[:-1]), axis=0, out=left[1:])
    drop, middle = left[:-1] - left[1:], (left[:-1] + left[1:]) / 2
    share = np.maximum(-np.expm1(log_survival), _LEAST_SHARE)
    log_share = np.log(share)
    off = np.abs(1 - middle - share)
    # Both integrals are summed by parts. Past a last time that is censored nothing is known.
    anderson = -2 * _sum(drop, log_share + middle * (log_survival - log_share))
    last = left[-1]
    rest = (1 - last) ** 2 * log_share[-1] - last**2 * log_survival[-1] - share[-1]
    anderson += np.where(ended[-1], -1, rest)
    cramer = _sum(drop, off * off + drop * drop / 12)
    cramer -= np.where(ended[-1], 0, (1 - last - share[-1]) ** 3 / 3)
    return np.array([n * anderson, (off + drop / 2).max(axis=0), n * cramer])


def _sum(weights: Floats, values: Floats) -> Floats:
    return np.asarray(np.einsum("ns,ns->s", weights, values))
