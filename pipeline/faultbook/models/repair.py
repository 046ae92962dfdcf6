"""Repair-time laws, and the mean of a risk over the repair time."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faultbook.models.arrays import Array, at_least_one, floats

Family: TypeAlias = Literal["exponential", "weibull", "gamma", "lognormal", "loglogistic"]
# The risk of working for some hours, given the rates.
Risk: TypeAlias = Callable[[Array, Sequence[Array]], Array]

_TOLERANCE = 1e-10
_NEGLIGIBLE = 1e-13
_LOG_REACH = 120.0  # times from e^-120 to e^120 of the mean are covered
_STEPS = [2 ** (-n / 2) for n in range(4, 23)]
_ALL_PROBED_UP_TO = 256
_PROBES_PER_INPUT = 5
_CELLS_AT_ONCE = 16_000  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class RepairLaw:
    """The form of a repair-time law; each use scales it to a mean.

    `shape` is sigma for the lognormal. A log-logistic law has a mean only for a shape above 1.
    """

    family: Family = "exponential"
    shape: float = 1.0

    def __post_init__(self) -> None:
        least = 1 if self.family == "loglogistic" else 0
        if not least < self.shape < math.inf:
            raise ValueError(f"the shape of a {self.family} law must be above {least}")

    @classmethod
    def fitted(cls, family: Family, parameters: Mapping[str, float]) -> Self:
        """The law with the shape of a fit."""
        if family == "exponential":
            return cls()
        return cls(family, parameters["sigma" if family == "lognormal" else "shape"])

    @property
    def log_spread(self) -> float:
        """Roughly the standard deviation of the log time."""
        if self.family == "lognormal":
            return self.shape
        return 1 / (math.sqrt(self.shape) if self.family == "gamma" else self.shape)

    def density_of_log(self, log_time: Array) -> Array:
        """The density of ln R, when R has mean 1."""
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


EXPONENTIAL = RepairLaw()


def event_during_repair(
    law: RepairLaw, mean_h: ArrayLike, rate_per_h: ArrayLike, after_h: ArrayLike = 0.0
) -> Array:
    """1 − E[exp(−rate × max(0, R − after_h))]: the chance of an event before the repair ends."""
    mean, rate, after = floats(mean_h), floats(rate_per_h), floats(after_h)
    if law.family == "exponential":
        return np.exp(-after / mean) * rate * mean / (1 + rate * mean)
    return mean_risk(law, mean, after, lambda hours, rates: at_least_one(rates[0] * hours), [rate])


def mean_risk(
    law: RepairLaw, mean_h: ArrayLike, after_h: ArrayLike, risk: Risk, rates: Sequence[ArrayLike]
) -> Array:
    """E[risk(max(0, R − after_h), rates)], for a risk that depends on rate × time and is 0 at 0.

    The trapezoid rule on a double-exponential scale. Its step and range are settled on the draws
    that span the inputs, and then serve all draws.
    """
    mean = floats(mean_h)
    scaled = np.broadcast_arrays(floats(after_h) / mean, *(floats(rate) * mean for rate in rates))
    inputs = np.stack([values.ravel() for values in scaled])
    nodes, step = _rule(law, risk, inputs[:, _probes(inputs)])
    block = max(1, _CELLS_AT_ONCE // len(nodes))
    means = np.empty(inputs.shape[1])
    for start in range(0, len(means), block):
        part = slice(start, start + block)
        means[part] = step * _integrand(law, risk, inputs[:, part], nodes).sum(axis=0)
    return np.minimum(means, 1).reshape(scaled[0].shape)


def _probes(inputs: Array) -> NDArray[np.intp]:
    if inputs.shape[1] <= _ALL_PROBED_UP_TO:
        return np.arange(inputs.shape[1])
    # A draw with a zero rate may have no risk at all, and then says nothing about its neighbours.
    chosen = [np.argmax(inputs, axis=1), np.argmin(inputs, axis=1)]
    live = np.flatnonzero((inputs[1:] > 0).all(axis=0))
    for among in (live, np.arange(inputs.shape[1]))[: 1 + (len(live) < inputs.shape[1])]:
        ranks = np.linspace(0, len(among) - 1, _PROBES_PER_INPUT if len(among) else 0).astype(int)
        chosen += [among[np.argsort(row[among])[ranks]] for row in inputs if np.ptp(row)]
    return np.unique(np.concatenate(chosen))


def _rule(law: RepairLaw, risk: Risk, probes: Array) -> tuple[Array, float]:
    """The nodes that matter, at the longest step whose sum stays put when the step is halved."""
    reach = math.asinh(_LOG_REACH / min(law.log_spread, 1))
    for step in _STEPS:
        count = math.ceil(reach / step)
        nodes = floats(np.arange(-2 * count, 2 * count + 1) * (step / 2))
        terms = _integrand(law, risk, probes, nodes)
        fine, coarse = terms.sum(axis=0), 2 * terms[::2].sum(axis=0)
        if (np.abs(fine - coarse) <= _TOLERANCE * fine + 1e-290).all():
            used = np.flatnonzero((terms[::2] > _NEGLIGIBLE * fine).any(axis=1))
            return nodes[::2][max(used[0] - 1, 0) : used[-1] + 2] if len(used) else nodes[::2], step
    raise ArithmeticError(f"the mean over {law} does not converge")


def _integrand(law: RepairLaw, risk: Risk, inputs: Array, nodes: Array) -> Array:
    """One row per node and one column per draw. Times are in units of the mean."""
    after = inputs[0] if inputs[0].any() else np.zeros(1)
    spread = min(law.log_spread, 1)
    # The nodes crowd where the time beyond `after` most likely lies.
    before_mean = np.maximum(1 - after, 0)
    centre = before_mean + spread * np.maximum(after, 1) * (after > 0)
    width = spread / np.maximum(before_mean, spread)
    stretched = np.clip(np.sinh(nodes)[:, None] * width, -2 * _LOG_REACH, 2 * _LOG_REACH)
    beyond = centre * np.exp(stretched)
    time = after + beyond
    weight = law.density_of_log(np.log(time)) * (beyond / time) * (np.cosh(nodes)[:, None] * width)
    return floats(risk(beyond, list(inputs[1:])) * weight)
