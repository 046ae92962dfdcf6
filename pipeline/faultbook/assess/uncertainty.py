"""Carries the inputs' uncertainty through a model in one call.

Every input becomes one array: its value, then each input's two limits in turn, then several
sets of draws. Exact limits of a count k rest on Gamma(k) below and Gamma(k + 1) above, so one set
takes every rate on its better side and another on its worse. An output's interval spans them.
With one uncertain input, that is the input's own exact interval.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv, ndtr, ndtri

from faultbook.compute.seeds import stream
from faultbook.results.common import Estimate, OpenEstimate, Parameter

Array = NDArray[np.float64]

DRAWS = 1000

# A Latin hypercube: every input takes each of these levels once, in an order of its own.
_LEVELS = (np.arange(DRAWS) + 0.5) / DRAWS
_SCORES = ndtri(_LEVELS)
_KNOTS = np.linspace(_SCORES[0], _SCORES[-1], 129)
_UNBOUNDED = 1e300
_EVENT_RATES = ("protective_", "dangerous_")
_HIGHER_IS_BETTER = ("repair_rate_per_h", "recovery_rate_per_h")


class Shuffles:
    """The order of each input's draws at one station, which no other station can move."""

    def __init__(self, seed: int, station: str) -> None:
        self._seed, self._station = seed, station
        self._orders: dict[str, NDArray[np.int64]] = {}

    def __getitem__(self, name: str) -> NDArray[np.int64]:
        if name not in self._orders:
            rng = stream(self._seed, "draws", self._station, name)
            self._orders[name] = rng.permutation(DRAWS)
        return self._orders[name]


class Draws:
    """The arrays to feed a model, and the reading of what comes out.

    `summed` names counted rates that add up in the outputs. They share one extra event, each in
    a set of its own (Fay and Feuer's gamma interval): one each would overstate the bound.
    """

    def __init__(
        self,
        inputs: Mapping[str, Parameter],
        shuffles: Shuffles,
        confidence: float,
        summed: Sequence[str] = (),
    ) -> None:
        self._confidence = confidence
        self._varied = [name for name, p in inputs.items() if p.lower < p.upper]
        self._first_draw = 1 + 2 * len(self._varied)
        self._sets = 1 + max(1, len(summed))
        self._arrays: dict[str, Array] = {}
        # The models take the larger of a counted dangerous rate and the one that the protective
        # rate implies. Drawn apart, they are seldom all low together, and a lower limit would
        # overshoot after one chance event; so all event rates then rise and fall as one.
        tied = not summed and any(name.startswith("dangerous_") for name in inputs)
        for name, parameter in inputs.items():
            array = np.full(self._first_draw + self._sets * DRAWS, float(parameter.value))
            if name in self._varied:
                place = 1 + 2 * self._varied.index(name)
                array[place : place + 2] = parameter.lower, parameter.upper
                worse = [name == s for s in summed] if name in summed else [True] * (self._sets - 1)
                sets = [_quantiles(name, parameter, w, confidence) for w in (False, *worse)]
                order = shuffles["events" if tied and name.startswith(_EVENT_RATES) else name]
                array[self._first_draw :] = np.concatenate([drawn[order] for drawn in sets])
            self._arrays[name] = array

    def __getitem__(self, name: str) -> Array:
        return self._arrays[name]

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def bounds(self, output: ArrayLike, one_sided: float) -> tuple[float, float]:
        """The lower and the upper bound, each at this one-sided confidence."""
        values = self._full(output)
        ordered = np.sort(values[self._first_draw :].reshape(self._sets, DRAWS), axis=1)
        lower = min(np.interp(1 - one_sided, _LEVELS, row) for row in ordered)
        upper = max(np.interp(one_sided, _LEVELS, row) for row in ordered)
        return float(min(lower, values[0])), float(max(upper, values[0]))

    def estimate(self, output: ArrayLike) -> Estimate:
        values = self._full(output)
        lower, upper = self.bounds(values, (1 + self._confidence) / 2)
        swings = np.abs(values[1 : self._first_draw : 2] - values[2 : self._first_draw : 2])
        driver = self._varied[int(swings.argmax())] if swings.any() else None
        return Estimate(value=float(values[0]), lower=lower, upper=upper, driver=driver)

    def open_estimate(self, output: ArrayLike) -> OpenEstimate:
        found = self.estimate(np.minimum(output, _UNBOUNDED))
        value, lower, upper = (
            x if x < _UNBOUNDED**0.5 else None for x in (found.value, found.lower, found.upper)
        )
        return OpenEstimate(value=value, lower=lower, upper=upper, driver=found.driver)

    def _full(self, output: ArrayLike) -> Array:
        length = self._first_draw + self._sets * DRAWS
        values = np.broadcast_to(np.asarray(output, dtype=float), length)
        if not np.isfinite(values).all():
            raise ArithmeticError("a model gave a value that is not finite")
        return values


def _quantiles(name: str, parameter: Parameter, worse: bool, confidence: float) -> Array:
    """The input's quantiles at _LEVELS."""
    if parameter.basis == "assumed":
        return _within_range(name, parameter)
    if parameter.events is None or not parameter.exposure_h:
        return _normal(parameter, confidence)
    extra = worse != name.endswith(_HIGHER_IS_BETTER)
    shape = parameter.events / parameter.dispersion + extra
    return _gamma(shape) * (parameter.dispersion / parameter.exposure_h)


@lru_cache(maxsize=2048)
def _gamma(shape: float) -> Array:
    if shape == 0:
        return np.zeros(DRAWS)
    # The log quantile is nearly straight in the normal score, and exact quantiles are slow.
    knots = np.log(np.maximum(gammaincinv(shape, ndtr(_KNOTS)), 1e-30))
    return np.asarray(np.exp(np.interp(_SCORES, _KNOTS, knots)))


def _within_range(name: str, parameter: Parameter) -> Array:
    """Half the draws on each side of the value, even on a log scale (of 1 − p for a safe share)."""
    points = np.array([parameter.lower, parameter.value, parameter.upper], dtype=float)
    share = name.endswith("safe_share")
    points = 1 - points if share else points
    if points.min() > 0:
        drawn = np.exp(np.interp(_LEVELS, [0, 0.5, 1], np.log(points)))
    else:
        drawn = np.interp(_LEVELS, [0, 0.5, 1], points)
    return np.asarray(1 - drawn if share else drawn)


def _normal(parameter: Parameter, confidence: float) -> Array:
    """A regression slope: normal, with the interval's upper half, and kept above 0."""
    spread = (parameter.upper - parameter.value) / ndtri((1 + confidence) / 2)
    return np.asarray(np.maximum(parameter.value + spread * _SCORES, parameter.value / 100))
