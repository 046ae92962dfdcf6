"""P-values and power from a parametric bootstrap.

Samples are drawn from the fitted distribution, censored and rounded as the data were, and fitted
again. If h of m samples are as far from their fit as the data are, p = (h + 1) / (m + 1). See
W. Stute, W. González Manteiga and M. Presedo Quindimil, "Bootstrap based goodness-of-fit tests",
Metrika 40 (1993), 243-256.

Anderson-Darling's statistic decides. The exponential also answers to the evidence of a Weibull
shape, which finds wear in a fleet far more often. Its deciding statistic is the greater of the
two, each over its usual critical value. That has a p-value of its own from the same samples, so
taking the stronger evidence does not raise the rate of false rejections.
"""

from functools import cache
from typing import Protocol

import numpy as np
from msgspec.structs import replace
from scipy.stats import binom

from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.goodness_entry import EntryBootstrap
from faultbook.fit.distributions.goodness_exact import ExactBootstrap
from faultbook.fit.distributions.goodness_grouped import GroupedBootstrap
from faultbook.fit.distributions.sample import NEGLIGIBLE, Floats
from faultbook.results.laws import FamilyFit, FitTest

# The rows of a table of statistics, which has a column for each sample.
_ANDERSON, _KOLMOGOROV, _CRAMER, _SHAPE = range(4)
_CRITICAL_OVER_MEAN, _CRITICAL_SHAPE = 2.25, 3.84  # at 5%: Anderson-Darling's, and chi-square's
_MOST_EXACT = 200  # beyond this, exact times too are tested in cells
_FIRST_LOOK = 99
_SETTLED = 0.005
_LIKELY_REJECTED = 1.2  # times the critical value
_NUMBERS_IN_A_BATCH = 30_000  # bounds the memory
_MOST_DRAWS_FOR_A_SAMPLE = 20
_TIE = 1e-5


class Bootstrap(Protocol):
    """Fits one family to samples, and measures how far each is from its fit."""

    fitted: FittedLaw
    cost: int  # numbers held for each sample

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        """Return the data's statistics, or None if they have none, and those of some samples."""

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        """Return the statistics of samples from `truth`, censored and rounded as the data were.

        A sample that has no estimate is left out, since the data have one.
        """


class GoodnessTest:
    """The bootstrap test of one fitted distribution."""

    def __init__(self, fitted: FittedLaw, significance: float) -> None:
        _keep_freed_memory()
        sample = fitted.data.sample
        self._bootstrap, self._significance = _choose_bootstrap(fitted), significance
        self._batch_size = max(1, _NUMBERS_IN_A_BATCH // self._bootstrap.cost)
        # The distances shrink with the share that ended, and Cramér-von Mises's with its square.
        share = sample.events / sample.size if sample.entry is None else 1.0
        self._scale = np.array([share, share, share**2, 1])[:, None]
        self._critical_anderson = 1.0
        self._null = np.empty((len(self._scale), 0))

    def added_to(
        self, fit: FamilyFit, rng: np.random.Generator, *, samples: int, sequential: bool
    ) -> FamilyFit:
        """Run the test, and return the fit with its p-values, if any test can be made.

        With `sequential`, look after 99, 199, 399, … samples, and stop once the verdict is
        settled: when a true p-value equal to the significance would give so many exceedances, or
        so few, with a chance under 0.5%. This is a simple form of the rule in A. Gandy,
        "Sequential implementation of Monte Carlo tests with uniformly bounded resampling risk",
        Journal of the American Statistical Association 104 (2009), 1504-1511.
        """
        data, self._null = self._bootstrap.begin(rng, min(samples, _FIRST_LOOK, self._batch_size))
        if data is None or not np.isfinite(data).all():
            return fit
        observed = np.where(data[:, None] < NEGLIGIBLE * self._scale, 0, data[:, None])
        usual = np.nanmean(np.append(self._null[_ANDERSON], observed[_ANDERSON]))
        self._critical_anderson = _CRITICAL_OVER_MEAN * max(usual, 1e-3 * self._scale[_ANDERSON, 0])
        least = self._less_a_tie(observed)
        # The first look cannot settle a rejection at the usual level, so a likely one skips it.
        look = 2 * _FIRST_LOOK + 1 if self._deciding(least) > _LIKELY_REJECTED else _FIRST_LOOK
        look = min(samples, look) if sequential else samples
        while True:
            drawn = self._draw_null(rng, look)
            # A tie, or a sample whose fit failed, counts for the distribution.
            hits = np.count_nonzero(~(self._deciding(self._null) < self._deciding(least)))
            if drawn < look or drawn == samples or _is_settled(hits, drawn, self._significance):
                break
            look = min(samples, 2 * look + 1)
        if not drawn:
            return fit
        p_values = ((~(self._null < least)).sum(axis=1) + 1) / (drawn + 1)
        anderson, kolmogorov, cramer = (
            FitTest(statistic=observed[row].item(), p_value=p_values[row].item(), samples=drawn)
            for row in (_ANDERSON, _KOLMOGOROV, _CRAMER)
        )
        deciding_p = (int(hits) + 1) / (drawn + 1)
        return replace(
            fit,
            p_value=anderson.p_value,
            anderson_darling=anderson,
            kolmogorov_smirnov=kolmogorov,
            cramer_von_mises=cramer,
            deciding_p=deciding_p,
            rejected=deciding_p <= self._significance,
        )

    def power(self, truth: Law, rng: np.random.Generator, samples: int) -> float | None:
        """Return the share of samples from `truth` in which the test, once run, rejects."""
        drawn = self._draw_null(rng, max(samples * 3 // 4, round(2 / self._significance)))
        other = self._simulate(truth, rng, samples)
        if not drawn or not other.size:
            return None
        least = self._deciding(self._less_a_tie(np.nan_to_num(other)))
        as_far = drawn - np.sort(self._deciding(self._null)).searchsorted(least)
        return float(np.mean((as_far + 1) / (drawn + 1) <= self._significance))

    def _deciding(self, statistics: Floats) -> Floats:
        anderson = statistics[_ANDERSON] / self._critical_anderson
        if self._bootstrap.fitted.family.size > 1:
            return np.asarray(anderson)
        return np.asarray(np.maximum(anderson, statistics[_SHAPE] / _CRITICAL_SHAPE))

    def _less_a_tie(self, statistics: Floats) -> Floats:
        """Lower statistics a little, since equal ones differ in their last digits."""
        return statistics * (1 - _TIE) - _TIE * self._scale

    def _draw_null(self, rng: np.random.Generator, count: int) -> int:
        """Bring the samples from the fitted distribution up to `count`, and return how many."""
        missing = count - self._null.shape[1]
        if missing > 0:
            more = self._simulate(self._bootstrap.fitted, rng, missing)
            self._null = np.concatenate([self._null, more], axis=1)
        return int(self._null.shape[1])

    def _simulate(self, truth: Law, rng: np.random.Generator, count: int) -> Floats:
        """Return `count` columns of statistics, or fewer if hardly any sample has an estimate."""
        batches, kept, drawn = [], 0, 0
        while kept < count and drawn < _MOST_DRAWS_FOR_A_SAMPLE * count:
            # What is still wanted, and as many again as were left out.
            wanted = min(self._batch_size, count - kept + drawn - kept)
            batches.append(self._bootstrap.simulate(rng, wanted, truth)[:, : count - kept])
            kept, drawn = kept + batches[-1].shape[1], drawn + wanted
        return np.concatenate(batches, axis=1)


def _choose_bootstrap(fitted: FittedLaw) -> Bootstrap:
    sample = fitted.data.sample
    if sample.entry is not None:
        return EntryBootstrap(fitted)
    in_cells = sample.steps.any() or sample.upper is not None or sample.size > _MOST_EXACT
    return GroupedBootstrap(fitted) if in_cells else ExactBootstrap(fitted)


@cache
def _is_settled(hits: int, drawn: int, significance: float) -> bool:
    as_few, as_many = binom.cdf(hits, drawn, significance), binom.sf(hits - 1, drawn, significance)
    return bool(min(as_few, as_many) < _SETTLED)


@cache
def _keep_freed_memory() -> None:
    """Free one large block, after which glibc keeps the batches' memory for the next batch.

    That saves time, and is harmless on other systems.
    """
    np.empty(30_000_000, dtype=np.uint8)
