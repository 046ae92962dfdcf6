"""Distributions of the repair time, and the mean of a risk over the repair time."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self, TypeAlias, assert_never

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faultbook.conventions.distributions import DISTRIBUTIONS, FamilyName
from faultbook.models.arrays import Array, at_least_one, floats

# The risk of working for some hours, given the rates.
Risk: TypeAlias = Callable[[Array, Sequence[Array]], Array]

# For the rule with twice the step. Halving the step about squares the error.
_TOLERANCE = 1e-8
_NEGLIGIBLE = 1e-13
_UNDERFLOW = 1e-280
_LOG_REACH = 120.0  # times from e^-120 to e^120 of the mean are covered
_STRETCH = 3.0
_STEPS = [2 ** (-n / 2) for n in range(6, 27)]
_PROBES = 12
_CELLS_AT_ONCE = 16_000  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class RepairLaw:
    """The form of a repair time's distribution; each use scales it to a mean.

    `shape` is sigma for the lognormal. A log-logistic law has a mean only for a shape above 1.
    """

    family: FamilyName = "exponential"
    shape: float = 1.0

    def __post_init__(self) -> None:
        least = DISTRIBUTIONS[self.family].mean_above_shape
        if not least < self.shape < math.inf:
            raise ValueError(f"the shape of a {self.family} law must be above {least}")

    @classmethod
    def from_fit(cls, family: FamilyName, parameters: Mapping[str, float]) -> Self:
        """Return the law with the shape of a fit."""
        return cls(family, DISTRIBUTIONS[family].shape_of(parameters))

    @property
    def log_spread(self) -> float:
        """Return roughly the standard deviation of the log time."""
        if self.family == "lognormal":
            return self.shape
        return 1 / (math.sqrt(self.shape) if self.family == "gamma" else self.shape)

    def density_of_log(self, log_time: Array) -> Array:
        """Return the density of ln R, when R has mean 1."""
        k = self.shape
        match self.family:
            case "exponential":
                return np.exp(log_time - np.exp(log_time))
            case "weibull":
                power = np.minimum(k * (log_time + math.lgamma(1 + 1 / k)), 700)
                return floats(k * np.exp(power - np.exp(power)))
            case "gamma":
                peak = k * math.log(k) - k - math.lgamma(k)
                return np.exp(peak + k * (log_time - np.expm1(log_time)))
            case "lognormal":
                return np.exp(-0.5 * (log_time / k + k / 2) ** 2) / (k * math.sqrt(2 * math.pi))
            case "loglogistic":
                log_median = math.log(math.sin(math.pi / k) * k / math.pi)
                odds = np.exp(-k * np.abs(log_time - log_median))
                return floats(k * odds / (1 + odds) ** 2)
            case unlisted:
                assert_never(unlisted)


EXPONENTIAL = RepairLaw()


def event_during_repair(
    law: RepairLaw, mean_h: ArrayLike, rate_per_h: ArrayLike, after_h: ArrayLike = 0.0
) -> Array:
    """Return the chance of an event before the repair ends.

    It is 1 − E[exp(−rate × max(0, R − after_h))].
    """
    mean, rate, after = floats(mean_h), floats(rate_per_h), floats(after_h)
    if law.family == "exponential":
        return np.exp(-after / mean) * rate * mean / (1 + rate * mean)
    inputs = np.array(np.broadcast_arrays(mean, after, rate))
    return _integrate_event_chance(law, inputs.tobytes()).reshape(inputs.shape[1:]).copy()


@lru_cache(maxsize=4)
def _integrate_event_chance(law: RepairLaw, inputs: bytes) -> Array:
    """Integrate that chance. It is cached, since several figures of a station need the same one."""
    mean, after, rate = np.frombuffer(inputs).reshape(3, -1)
    return mean_risk(law, mean, after, lambda hours, rates: at_least_one(rates[0] * hours), [rate])


def mean_risk(
    law: RepairLaw, mean_h: ArrayLike, after_h: ArrayLike, risk: Risk, rates: Sequence[ArrayLike]
) -> Array:
    """Return E[risk(max(0, R − after_h), rates)], the mean of a risk over the repair time R.

    The risk must depend on rate × time, and be 0 at 0. The method is the trapezoid rule on a
    double-exponential scale. A few draws settle its step and range, and any draw whose own sum then
    fails the same checks goes round again.

    Takahasi, H. and Mori, M. (1974). Double exponential formulas for numerical integration.
    Publications of the Research Institute for Mathematical Sciences 9(3), 721–741.
    """
    mean = floats(mean_h)
    scaled = np.broadcast_arrays(floats(after_h) / mean, *(floats(rate) * mean for rate in rates))
    inputs = np.stack([values.ravel() for values in scaled])
    means, done = np.empty(inputs.shape[1]), np.zeros(inputs.shape[1], dtype=bool)
    while not done.all():
        waiting = np.flatnonzero(~done)
        probes = waiting[_choose_probes(inputs[:, waiting])]
        nodes, step = _choose_rule(law, risk, inputs[:, probes])
        block = max(1, _CELLS_AT_ONCE // len(nodes))
        for start in range(0, len(waiting), block):
            part = waiting[start : start + block]
            terms = _integrand(law, risk, inputs[:, part], nodes)
            total, settled = _sum_and_check(terms)
            means[part] = step * total
            done[part] = settled & (terms[0] + terms[-1] <= 100 * _NEGLIGIBLE * total + _UNDERFLOW)
        done[probes] = True
    return np.minimum(means, 1).reshape(scaled[0].shape)


def _choose_probes(inputs: Array) -> NDArray[np.intp]:
    """Choose the draws with each input's extremes, and a few draws besides."""
    spread_out = np.linspace(0, inputs.shape[1] - 1, _PROBES).astype(np.intp)
    return np.unique(np.concatenate([spread_out, inputs.argmin(axis=1), inputs.argmax(axis=1)]))


def _sum_and_check(terms: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Return each column's sum, and whether the rule with twice the step agrees."""
    even, odd = terms[::2].sum(axis=0), terms[1::2].sum(axis=0)
    return even + odd, np.abs(even - odd) <= _TOLERANCE * (even + odd) + _UNDERFLOW


def _choose_rule(law: RepairLaw, risk: Risk, probes: Array) -> tuple[Array, float]:
    """Return the nodes that matter, at the longest step that settles every probe."""
    reach = math.asinh(_LOG_REACH / (_STRETCH * min(law.log_spread, 1)))
    for step in _STEPS:
        nodes = floats(np.arange(-reach, reach + step, step))
        terms = _integrand(law, risk, probes, nodes)
        total, settled = _sum_and_check(terms)
        if settled.all():
            used = np.flatnonzero((terms > _NEGLIGIBLE * total).any(axis=1))
            return nodes[max(used[0] - 2, 0) : used[-1] + 3] if len(used) else nodes, step
    raise ArithmeticError(f"the mean over {law} does not converge")


def _integrand(law: RepairLaw, risk: Risk, inputs: Array, nodes: Array) -> Array:
    """Return the terms of the sum: a row for each node and a column for each draw.

    Times are in units of the mean.
    """
    after = inputs[0] if inputs[0].any() else np.zeros(1)
    spread = min(law.log_spread, 1)
    # The nodes crowd where the time beyond `after` most likely lies.
    before_mean = np.maximum(1 - after, 0)
    centre = before_mean + spread * np.maximum(after, 1) * (after > 0)
    width = _STRETCH * spread / np.maximum(before_mean, spread)
    stretched = np.clip(np.sinh(nodes)[:, None] * width, -2 * _LOG_REACH, 2 * _LOG_REACH)
    beyond = centre * np.exp(stretched)
    time = after + beyond
    weight = law.density_of_log(np.log(time)) * (beyond / time) * (np.cosh(nodes)[:, None] * width)
    return floats(risk(beyond, list(inputs[1:])) * weight)
