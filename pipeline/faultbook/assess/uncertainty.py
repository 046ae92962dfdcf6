"""Carries the inputs' uncertainty through a model in one call.

An uncertain input becomes one array: its value, then each input's two limits in turn, then several
sets of draws. Exact limits of a count k rest on Gamma(k) below and Gamma(k + 1) above, so one set
takes every rate on its better side and another on its worse. An output's interval spans them.
With one uncertain input, that is the input's own exact interval.

McKay, Beckman and Conover, "A comparison of three methods for selecting values of input variables
in the analysis of output from a computer code", Technometrics 21 (1979), 239-245, for the draws.
Fay and Feuer, "Confidence intervals for directly standardized rates: a method based on the gamma
distribution", Statistics in Medicine 16 (1997), 791-801, for the limits of a sum of rates.
"""

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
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
# From this gamma shape on, a polynomial through a few Chebyshev nodes is as exact as the knots.
_SMOOTH_FROM, _NODES = 0.5, chebpts1(16)
_NODE_LEVELS = ndtr(_NODES * _SCORES[-1])
_FROM_NODES = chebvander(_SCORES / _SCORES[-1], 15) @ np.linalg.inv(chebvander(_NODES, 15))
_UNBOUNDED = 1e300
_ROUNDING = 1e-9
_EVENT_RATES = ("protective_", "counted_", "dangerous_")
_HIGHER_IS_BETTER = ("repair_rate_per_h", "recovery_rate_per_h")


class Shuffles:
    """The order of each input's draws at one station, which no other station can move."""

    def __init__(self, seed: int, station: str) -> None:
        self._seed, self._station = seed, station
        self._orders: dict[str, NDArray[np.int64]] = {}
        self._drawn: dict[Hashable, Array] = {}

    def draw_once(
        self, name: str, parameter: Parameter, worse: bool, confidence: float, order: str
    ) -> Array:
        """Draw an input once, since a station's windows and models share many."""
        key = name, parameter, worse and parameter.basis != "assumed", confidence, order
        if key not in self._drawn:
            if order not in self._orders:
                rng = stream(self._seed, "draws", self._station, order)
                self._orders[order] = rng.permutation(DRAWS)
            self._drawn[key] = _quantiles(name, parameter, worse, confidence)[self._orders[order]]
        return self._drawn[key]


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
        self.inputs, self._confidence = inputs, confidence
        self._varied = [name for name, p in inputs.items() if p.lower < p.upper]
        self._first_draw = 1 + 2 * len(self._varied)
        self._sets = 1 + max(1, len(summed))
        self._length = self._first_draw + self._sets * DRAWS
        self._arrays: dict[str, Array] = {}
        # The models take the larger of a counted dangerous rate and the one that the protective
        # rate implies. Drawn apart, they are seldom all low together, and a lower limit would
        # overshoot after one chance event; so all event rates then rise and fall as one.
        dangerous = [name for name in inputs if name.startswith("dangerous_")]
        tied = not summed and any("channel" not in name for name in dangerous)
        for name, parameter in inputs.items():
            if name not in self._varied:  # it stays one number, which the models broadcast
                self._arrays[name] = np.array([parameter.value], dtype=float)
                continue
            head = [parameter.value] * self._first_draw
            place = 1 + 2 * self._varied.index(name)
            head[place : place + 2] = parameter.lower, parameter.upper
            worse = [name == s for s in summed] if name in summed else [True] * (self._sets - 1)
            order = _stream_of(name, tied)
            sets = (
                shuffles.draw_once(name, parameter, w, confidence, order) for w in (False, *worse)
            )
            self._arrays[name] = np.concatenate([head, *sets])

    def __getitem__(self, name: str) -> Array:
        return self._arrays[name]

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def value(self, output: Array) -> float:
        """Return the output with every input at its own value."""
        return float(output.flat[0])

    def bounds(self, output: ArrayLike, one_sided: float) -> tuple[float, float]:
        """Return the lower and the upper bound, each at this one-sided confidence."""
        return self._bounds(self._full(output), one_sided)

    def interval(self, output: ArrayLike) -> tuple[float, float]:
        return self.bounds(output, (1 + self._confidence) / 2)

    def estimate(self, output: ArrayLike) -> Estimate:
        values = self._full(output)
        lower, upper = self._bounds(values, (1 + self._confidence) / 2)
        value, *ends = values[: self._first_draw].tolist()
        swings = [abs(low - high) for low, high in zip(ends[::2], ends[1::2], strict=True)]
        # Of swings that are equal but for rounding the first counts, on every computer.
        widest = max(swings, default=0) * (1 - _ROUNDING)
        drivers = (
            name for name, swing in zip(self._varied, swings, strict=True) if swing >= widest
        )
        driver = next(drivers) if widest > abs(value) * _ROUNDING**1.5 else None
        return Estimate(value=value, lower=lower, upper=upper, driver=driver)

    def open_estimate(self, output: ArrayLike) -> OpenEstimate:
        """Estimate an output that may be infinite. An infinite value or limit becomes None."""
        found = self.estimate(np.minimum(output, _UNBOUNDED))
        value, lower, upper = (
            x if x < _UNBOUNDED**0.5 else None for x in (found.value, found.lower, found.upper)
        )
        return OpenEstimate(value=value, lower=lower, upper=upper, driver=found.driver)

    def _bounds(self, values: Array, one_sided: float) -> tuple[float, float]:
        ordered = np.sort(values[self._first_draw :].reshape(self._sets, DRAWS))
        value = float(values[0])
        index, part = divmod(min(max((1 - one_sided) * DRAWS - 0.5, 0), DRAWS / 2 - 0.5), 1)
        first = int(index)
        lows = ordered[:, first : first + 2].tolist()
        highs = ordered[:, ::-1][:, first : first + 2].tolist()
        lower, upper = ([a + part * (b - a) for a, b in pairs] for pairs in (lows, highs))
        return min(value, *lower), max(value, *upper)

    def _full(self, output: ArrayLike) -> Array:
        values = np.asarray(output, dtype=float)
        if values.shape != (self._length,):
            values = np.broadcast_to(values, self._length)
        if np.count_nonzero(np.isfinite(values)) < self._length:
            raise ArithmeticError("a model gave a value that is not finite")
        return values


def _stream_of(name: str, tied: bool) -> str:
    """Name an input's stream, which fixes the order of its draws. Channels have their own."""
    if not name.startswith(_EVENT_RATES):
        return name
    if "channel" in name:
        return "channel events"
    # Failures and the outages that they make are the same events.
    return "events" if tied else name.replace("counted_", "protective_")


def _quantiles(name: str, parameter: Parameter, worse: bool, confidence: float) -> Array:
    """Return the input's quantiles at _LEVELS."""
    if parameter.basis == "assumed":
        return _within_range(name, parameter)
    if parameter.events is None or not parameter.exposure_h:
        return _normal(parameter, confidence)
    extra = worse != name.endswith(_HIGHER_IS_BETTER)
    shape = parameter.events / parameter.dispersion + extra
    least_h, most_h = parameter.exposure_range_h or (parameter.exposure_h, parameter.exposure_h)
    return _gamma(shape) * (parameter.dispersion / (least_h if extra else most_h))


@lru_cache(maxsize=2048)
def _gamma(shape: float) -> Array:
    if shape == 0:
        return np.zeros(DRAWS)
    # The log quantile is nearly straight in the normal score, and exact quantiles are slow.
    if shape >= _SMOOTH_FROM:
        return np.asarray(np.exp(_FROM_NODES @ np.log(gammaincinv(shape, _NODE_LEVELS))))
    knots = np.log(np.maximum(gammaincinv(shape, ndtr(_KNOTS)), 1e-30))
    return np.asarray(np.exp(np.interp(_SCORES, _KNOTS, knots)))


def _within_range(name: str, parameter: Parameter) -> Array:
    """Put half the draws on each side of the value, evenly in log (of 1 − p for a share)."""
    points = np.array([parameter.lower, parameter.value, parameter.upper], dtype=float)
    share = name.endswith("safe_share")
    points = 1 - points if share else points
    if points.min() > 0:
        drawn = np.exp(np.interp(_LEVELS, [0, 0.5, 1], np.log(points)))
    else:
        drawn = np.interp(_LEVELS, [0, 0.5, 1], points)
    return np.asarray(1 - drawn if share else drawn)


def _normal(parameter: Parameter, confidence: float) -> Array:
    """Draw a regression slope as normal, by the interval's upper half, and keep it above 0."""
    spread = (parameter.upper - parameter.value) / ndtri((1 + confidence) / 2)
    return np.asarray(np.maximum(parameter.value + spread * _SCORES, parameter.value / 100))
