"""Whether an action changed the number of failures, allowing for the return to the mean."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammaln, softmax

from faultbook.evidence.timelines.clock import Flags, Floats
from faultbook.results.common import Estimate
from faultbook.results.devices import EffectTest

LEAST_PEERS = 2
# The belief that the peers have no trend weighs as much as this many of their failures.
_NO_TREND_WEIGHT = 4.0
# How many defective units a type is expected to have, and their mean rate over the type's.
_DEFECTIVE_UNITS, _DEFECTIVE_RATIO = 0.2, 5.0
_ALIKE_SHAPE = 1e3  # rates within 3% of each other


@dataclass(frozen=True)
class Counted:
    """The failures and hours of like units in one window."""

    failures: Floats
    exposure_h: Floats


@dataclass(frozen=True)
class Prediction:
    """A mixture of negative binomial counts."""

    weights: Floats
    means: Floats
    shapes: Floats

    @property
    def mean(self) -> float:
        return float((self.weights * self.means).sum())

    def at_most(self, count: float) -> float:
        chances = betainc(self.shapes, count + 1, self.shapes / (self.shapes + self.means))
        return float((self.weights * chances).sum())

    def at_least(self, count: float) -> float:
        if not count:
            return 1.0
        chances = betainc(count, self.shapes, self.means / (self.shapes + self.means))
        return float((self.weights * chances).sum())

    def quantile(self, level: float) -> int:
        # By Markov's inequality, it is no more than the mean over 1 − level.
        counts = range(int(self.mean / (1 - level)) + 1)
        return bisect_left(counts, level, key=self.at_most)


def predict(before: Counted, after: Counted, treated: int, untreated: Flags) -> Prediction | None:
    """The failures that unit `treated` would have had without the action, by empirical Bayes.

    E. Hauer, D. W. Harwood, F. M. Council and M. S. Griffith, "Estimating safety by the empirical
    Bayes method: a tutorial", Transportation Research Record 1784 (2002), 126-131. The units'
    rates have a gamma distribution of shape a and rate b, found by moments. One with x failures
    in T hours is expected at (a + x) / (b + T). That is multiplied by the trend: the failures of
    the `untreated` peers afterwards, over those expected of them in the same way.

    Among hundreds of like units, that would put a truly defective one down to chance. So the
    treated unit may also come from an exponential distribution of high rates, and Bayes' rule
    weighs the two. The method cannot tell the action from anything else done at the same time.
    """
    seen = before.exposure_h > 0
    peers = untreated & seen & (after.exposure_h > 0)
    if seen.sum() <= LEAST_PEERS or not peers.any():
        return None
    shape, mean = _gamma_by_moments(before.failures[seen], before.exposure_h[seen])
    rates = (shape + before.failures[peers]) / (shape / mean + before.exposure_h[peers])
    peers_after = after.failures[peers].sum() + _NO_TREND_WEIGHT
    trend = peers_after / ((rates * after.exposure_h[peers]).sum() + _NO_TREND_WEIGHT)

    count, hours = before.failures[treated], before.exposure_h[treated]
    a, b = np.array([shape, 1]), np.array([shape / mean, 1 / (_DEFECTIVE_RATIO * mean)])
    defective = _DEFECTIVE_UNITS / seen.sum()
    log_likelihoods = (
        gammaln(a + count) - gammaln(a) - a * np.log1p(hours / b) - count * np.log(b + hours)
    )
    return Prediction(
        weights=softmax(log_likelihoods + np.log([1 - defective, defective])),
        means=(a + count) / (b + hours) * trend * after.exposure_h[treated],
        shapes=1 / (1 / (a + count) + 1 / peers_after),
    )


def _gamma_by_moments(failures: Floats, hours: Floats) -> tuple[float, float]:
    """The shape and the mean. With no failure at all, half of one stands in."""
    mean = max(failures.sum(), 0.5) / hours.sum()
    scatter = ((failures - mean * hours) ** 2 / hours).sum() - (len(hours) - 1) * mean
    variance = scatter / (hours.sum() - (hours**2).sum() / hours.sum())
    return float(1 / max(variance / mean**2, 1 / _ALIKE_SHAPE)), float(mean)


def effect_test(
    before: Counted, after: Counted, treated: int, prediction: Prediction, confidence: float
) -> EffectTest:
    count = float(after.failures[treated])
    lower, upper = (float(prediction.quantile((1 + side * confidence) / 2)) for side in (-1, 1))
    return EffectTest(
        before=int(before.failures[treated]),
        before_h=float(before.exposure_h[treated]),
        after=int(count),
        after_h=float(after.exposure_h[treated]),
        peers=int((before.exposure_h > 0).sum()) - 1,
        predicted=Estimate(
            value=prediction.mean,
            lower=min(lower, prediction.mean),
            upper=max(upper, prediction.mean),
        ),
        p_fewer=prediction.at_most(count),
        p_more=prediction.at_least(count),
        p_none=prediction.at_most(0),
    )
