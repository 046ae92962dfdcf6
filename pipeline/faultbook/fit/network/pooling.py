"""Borrowing strength across stations.

Each station's rate is taken as drawn from one gamma distribution, of shape a and rate b, so that
k events in T hours give the posterior mean (a + k) / (b + T). See Gaver and O'Muircheartaigh,
"Robust empirical Bayes analyses of event rates", Technometrics 29 (1987), 1-15. It pulls a truly
extreme station towards the rest, so no verdict uses it.
"""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace
from scipy.optimize import brentq
from scipy.special import betaln, digamma, gammaincinv, softmax

from faultbook.evidence.timelines.clock import Floats
from faultbook.fit.rates.dispersion import student_factor
from faultbook.fit.rates.poisson import rate
from faultbook.results.common import Estimate, Parameter
from faultbook.results.fitted import Process
from faultbook.results.network import Pooling

_LOG_SHAPES = np.linspace(np.log(1e-3), np.log(1e6), 91)
_ALIKE_SHAPE = 1.1e3  # rates within 3% of each other


def pool(events: Floats, exposure_h: Floats) -> Pooling | None:
    """Fit the gamma law of the stations' rates, by maximum likelihood (gamma-Poisson)."""
    if len(events) < 2 or not events.any():
        return None

    def cost(log_shape: float) -> float:
        return -_profile(np.exp(log_shape), events, exposure_h)[1]

    def slope(log_shape: float) -> float:
        shape = np.exp(log_shape)
        expected = _profile(shape, events, exposure_h)[0] * exposure_h
        terms = digamma(shape + events) - digamma(shape) - np.log1p(expected / shape)
        return float((terms + (expected - events) / (shape + expected)).sum())

    # The likelihood can have two peaks, so look over the whole range first.
    best = int(np.argmin([cost(log_shape) for log_shape in _LOG_SHAPES]))
    if _LOG_SHAPES[best] > np.log(_ALIKE_SHAPE):
        return Pooling(mean_per_h=float(events.sum() / exposure_h.sum()), shape=None, rate_h=None)
    around = _LOG_SHAPES[max(best - 1, 0)], _LOG_SHAPES[best + 1]
    # The peak is too flat to be found as exactly as the root of its slope.
    peaked = slope(around[0]) > 0 > slope(around[1])
    shape = float(np.exp(brentq(slope, *around, xtol=1e-13) if peaked else _LOG_SHAPES[best]))
    mean, _ = _profile(shape, events, exposure_h)
    return Pooling(mean_per_h=mean, shape=shape, rate_h=shape / mean)


def estimate_pooled_rates(
    pooling: Pooling, events: Floats, exposure_h: Floats, confidence: float
) -> list[Estimate]:
    """Give each station's posterior rate under the fitted law.

    A few stations say little about that law, so the interval averages over its shapes, with a
    half-Cauchy prior on the rates' coefficient of variation, and allows for its mean's error.
    """
    weight = exposure_h / (exposure_h + (pooling.rate_h or np.inf))
    value = weight * events / exposure_h + (1 - weight) * pooling.mean_per_h

    shapes = np.exp(_LOG_SHAPES)
    means, likelihoods = np.array([_profile(shape, events, exposure_h) for shape in shapes]).T
    own = exposure_h / (exposure_h + (shapes / means)[:, None])  # a row for each shape
    centres = own * events / exposure_h + (1 - own) * means[:, None]
    mean_variances = means / (exposure_h * (1 - own)).sum(axis=1)
    variances = centres * own / exposure_h + (1 - own) ** 2 * mean_variances[:, None]
    prior = np.sqrt(shapes) / (1 + shapes)
    chances = softmax(likelihoods + np.log(prior * np.sqrt(mean_variances) / means))
    centre = (chances[:, None] * centres).sum(axis=0)
    variance = (chances[:, None] * (variances + (centres - centre) ** 2)).sum(axis=0)
    lower, upper = (
        gammaincinv(centre**2 / variance, (1 + side * confidence) / 2) * variance / centre
        for side in (-1, 1)
    )
    rows = zip(value.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [Estimate(value=v, lower=min(low, v), upper=max(high, v)) for v, low, high in rows]


def _profile(shape: float, events: Floats, exposure_h: Floats) -> tuple[float, float]:
    """Find the best mean rate for this shape, and the log-likelihood there."""

    def score(mean: float) -> float:
        return float(((events - mean * exposure_h) / (shape + mean * exposure_h)).sum())

    highest = 2 * (events / exposure_h).max()
    mean = float(brentq(score, 0, highest, xtol=1e-300, rtol=1e-13, maxiter=500))
    expected = mean * exposure_h
    terms = -betaln(shape, events + 1) - np.log(shape + events)
    terms -= shape * np.log1p(expected / shape) + events * np.log1p(shape / expected)
    return mean, float(terms.sum())


def network_repair_rate(processes: Sequence[Process], confidence: float) -> Parameter | None:
    """Pool μ for a station with no repair of its own. It is as uncertain as the others differ."""
    own = (p.mu_per_h for p in processes if p.mu_per_h and p.mu_per_h.basis == "fitted")
    rates = [(mu.events, mu.exposure_h, mu) for mu in own if mu.events and mu.exposure_h]
    if not rates:
        return None
    ended, down_h = sum(r[0] for r in rates), sum(r[1] for r in rates)
    # A gamma law of this many events has a variance of its logarithm near 1 / events.
    events = 1.0
    if len(rates) > 1:
        logs = np.log([count / hours * down_h / ended for count, hours, _ in rates])
        variance = float((logs**2).sum()) / (len(logs) - 1) * (1 + 1 / len(logs))
        events = max(0.5, 1 / max(variance * student_factor(len(logs) - 1, confidence), 1e-9))
    events = min(events, sum(count / mu.dispersion for count, _, mu in rates))
    pooled = rate(ended, down_h, confidence, max(1.0, ended / events))
    return replace(pooled, basis="pooled", method="network", exact_lower=None, exact_upper=None)
