"""Distances between a distribution F and samples of exact times, whose own distribution is Fₙ.

    A² = n ∫ (Fₙ − F)² / (F (1 − F)) dF      D = max |Fₙ − F|      W² = n ∫ (Fₙ − F)² dF

See T. Anderson and D. Darling, "A test of goodness of fit", Journal of the American Statistical
Association 49 (1954), 765-769.
"""

import numpy as np

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.likelihood import Censored, Exact, LikelihoodTerm, log_likelihood
from faultbook.fit.distributions.location_scale import WEIBULL, as_weibull, evidence_of_shape
from faultbook.fit.distributions.newton import maximise, tolerance_to_resample
from faultbook.fit.distributions.sample import Flags, Floats, log_time

# An exact 0 would make the Anderson-Darling statistic infinite.
_LEAST_SHARE = 1e-16


class ExactBootstrap:
    def __init__(self, fitted: FittedLaw) -> None:
        self.fitted, sample = fitted, fitted.data.sample
        self.cost = sample.size
        censoring = Censoring.from_times(sample.time, sample.observed, sample.counts)
        limits = np.repeat(log_time(censoring.time), censoring.allot(sample.size))
        self._limit = np.append(limits, np.full(sample.size - len(limits), np.inf))
        self._limited = len(limits)
        _, self._first = np.unique(limits, return_index=True)

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        sample = self.fitted.data.sample
        order = np.lexsort((~sample.observed, sample.time))
        order = order.repeat(sample.counts[order].astype(np.intp))
        y, ended = log_time(sample.time[order])[:, None], sample.observed[order, None]
        observed = self._statistics(y, ended, self.fitted.terms, self.fitted.theta[:, None])
        return observed[:, 0], self.simulate(rng, count, self.fitted)

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        family = self.fitted.family
        y, ended, censored = self._draw(rng, count, truth)
        # The rule of existence.has_estimate, for sorted times without ties among the events.
        usable = np.asarray(ended[: len(y) + 1 - family.size].any(axis=0))
        if not usable.any():
            return np.empty((4, 0))
        if not usable.all():
            y, ended, censored = y[:, usable], ended[:, usable], censored.for_samples(usable)
        terms: list[LikelihoodTerm] = [Exact(ended.astype(np.float64), y), censored]
        tolerance = tolerance_to_resample(self.fitted.data.sample)
        theta = maximise(family, terms, self.fitted.theta[:, None], tolerance)
        return self._statistics(y, ended, terms, theta)

    def _statistics(
        self, y: Floats, ended: Flags, terms: list[LikelihoodTerm], theta: Floats
    ) -> Floats:
        family, shape = self.fitted.family, np.zeros(theta.shape[1])
        if family.size == 1:
            shape = evidence_of_shape(log_likelihood(WEIBULL, terms, as_weibull(theta)))
        return np.vstack([distances(family.log_survival(y, theta), ended), shape])

    def _draw(
        self, rng: np.random.Generator, count: int, truth: Law
    ) -> tuple[Floats, Flags, Censored]:
        """Draw sorted times, which of them ended, and the number censored at each time."""
        y = truth.family.draw(rng, (count, len(self._limit)), truth.theta)
        cut = y > self._limit
        numbers = np.add.reduceat(cut[:, : self._limited], self._first, axis=1, dtype=np.float64)
        censored = Censored(numbers.T, self._limit[self._first, None])
        # Each flag rides through the sort in its time's last bit: far quicker than an argsort.
        marked = (np.minimum(y, self._limit).view(np.int64) & ~1) | cut
        y = np.sort(marked.view(np.float64)).T
        return y, (y.view(np.int64) & 1) == 0, censored


def distances(log_survival: Floats, ended: Flags) -> Floats:
    """Return Anderson-Darling's A², Kolmogorov-Smirnov's D and Cramér-von Mises's W², as rows.

    The arguments follow each sample's times upward. The Kaplan-Meier curve stands for
    Fₙ. The two integrals are weighted by the share not yet censored, since the curve
    is noisy where few are left. Without censoring these are the textbook statistics.
    """
    n = len(ended)
    at_risk = np.arange(n, -1, -1.0)[:, None]
    if ended.all():
        left, uncensored = at_risk / n, np.ones_like(at_risk)
    else:
        left, uncensored = (np.ones((n + 1, ended.shape[1]), order="F") for _ in range(2))
        np.cumprod(1 - ended * (1 / at_risk[:-1]), axis=0, out=left[1:])
        np.divide(at_risk[:-1] / n, left[:-1], out=uncensored[:-1])
        uncensored[-1] = uncensored[-2] * ended[-1]
    gone, share = 1 - left, np.maximum(-np.expm1(log_survival), _LEAST_SHARE)
    # The integral is summed by parts.
    anderson = (
        _weighted_sum(np.diff(at_risk / n * left, axis=0), log_survival)
        - _weighted_sum(np.diff(uncensored * gone * gone, axis=0), np.log(share))
        + _weighted_sum(np.diff(uncensored, axis=0), share)
        - uncensored[-1]
    )
    under, over = share - gone[:-1], gone[1:] - share
    cramer = _weighted_sum(uncensored[:-1], under * under * under)
    cramer += _weighted_sum(uncensored[1:], over * over * over)
    return np.array([n * anderson, np.maximum(under, over).max(axis=0), n * cramer / 3])


def _weighted_sum(weights: Floats, values: Floats) -> Floats:
    return np.asarray(np.einsum("ns,ns->s", weights, values))
