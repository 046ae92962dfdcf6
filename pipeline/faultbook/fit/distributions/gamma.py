"""The gamma family. Its working parameters are the logarithms of the mean and of the shape."""

import numpy as np
from scipy import special

from faultbook.fit.distributions.family import Family, Jet, Reported
from faultbook.fit.distributions.sample import Flags, Floats, log_time

# The survival function has no closed derivative by the shape: this is the central difference's.
_NUDGE = 1e-4
_STIRLING_FROM = 1e3
# Up to this x, these terms of the series give fifteen digits at any shape.
_SERIES_TO, _SERIES_TERMS = 5.0, 32
_SERIES_FROM_SIZE = 1000


class Gamma(Family):
    name = "gamma"

    def log_density(self, y: Floats, theta: Floats) -> Jet:
        shape, d = np.exp(theta[1]), y - theta[0]
        constant, slope, bend = _normaliser(shape)
        by_mean = shape * np.expm1(d)
        kernel = shape * d - by_mean
        by_shape = kernel + slope
        second = (-by_mean - shape, by_mean, by_shape + bend)
        return Jet(kernel + constant, (by_mean, by_shape), second)

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        return _log_upper(np.exp(theta[1]), np.exp(y - theta[0]))

    def log_survival_jet(self, y: Floats, theta: Floats) -> Jet:
        shape, ratio = np.exp(theta[1]), np.exp(y - theta[0])
        below, value, above = (_log_upper(shape * np.exp(h), ratio) for h in (-_NUDGE, 0, _NUDGE))
        by_shape = (above - below) / (2 * _NUDGE)
        density = self.log_density(y, theta)
        hazard = np.exp(density.value - value)
        second = (
            hazard * (density.first[0] - hazard),
            hazard * (density.first[1] - by_shape),
            (above - 2 * value + below) / _NUDGE**2,
        )
        return Jet(value, (hazard, by_shape), second)

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        standard = special.gammaincinv(np.exp(theta[1]), share)
        return np.asarray(log_time(standard) + theta[0] - theta[1])

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        standard = rng.standard_gamma(np.exp(theta[1]), shape)
        return np.asarray(log_time(standard) + theta[0] - theta[1])

    def start(self, y: Floats, observed: Flags) -> Floats:
        time = np.exp(y)
        log_shape = 2 * np.log(time.mean() / time.std()) if observed.mean() > 0.9 else 0.0
        return np.array([np.log(time.sum() / observed.sum()), log_shape])

    def stride(self, theta: Floats, step: Floats) -> Floats:
        # A small shape spreads the law over many decades, so the mean may move further.
        by_mean = np.abs(step[0]) * np.minimum(1, np.exp(theta[1]))
        return np.asarray(np.maximum(by_mean, np.abs(step[1])) / 2)

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        return (
            Reported("shape", theta[1], (0, 1)),
            Reported("scale", theta[0] - theta[1] + log_unit, (1, -1)),
        )

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0])


def _normaliser(k: Floats) -> tuple[Floats, Floats, Floats]:
    """c = k ln k − k − ln Γ(k), k c′ and k² c″. At a large k the plain forms cancel."""
    large, log_k = k > _STIRLING_FROM, np.log(k)
    return (
        np.where(
            large, np.log(k / (2 * np.pi)) / 2 - 1 / (12 * k), k * log_k - k - special.gammaln(k)
        ),
        np.where(large, 0.5 + 1 / (12 * k), k * (log_k - special.digamma(k))),
        np.where(large, -0.5 - 1 / (6 * k), k - k * k * special.zeta(2, k)),
    )


def _log_upper(shape: Floats, ratio: Floats) -> Floats:
    """The logarithm of the share of the law above `ratio` times its mean."""
    x = shape * ratio
    if x.size < _SERIES_FROM_SIZE:
        return _from_scipy(np.broadcast_to(shape, x.shape), x)
    lower = _series(shape, np.minimum(x, _SERIES_TO))
    result: Floats = np.log1p(-lower)
    rest = (x > _SERIES_TO) | (lower > 0.999)
    result[rest] = _from_scipy(np.broadcast_to(shape, x.shape)[rest], x[rest])
    return result


def _series(k: Floats, x: Floats) -> Floats:
    """The share below x, by its power series. On a batch this is much quicker than SciPy."""
    coefficients = np.cumprod(1 / np.add.outer(np.arange(1, _SERIES_TERMS), k), axis=0)
    total = np.zeros_like(x)
    for coefficient in coefficients[::-1]:
        total += coefficient
        total *= x
    return np.asarray((1 + total) * np.exp(k * np.log(x) - x - special.gammaln(k + 1)))


def _from_scipy(k: Floats, x: Floats) -> Floats:
    # gammainc is several times quicker than gammaincc, and as good outside the upper tail.
    lower = special.gammainc(k, x)
    result: Floats = np.log1p(-lower)
    tail = lower > 0.99
    result[tail] = np.log(special.gammaincc(k[tail], x[tail]))
    far = (result < -600) & np.isfinite(x)
    if far.any():
        # Legendre's continued fraction, where the share itself would underflow.
        k, x = k[far], x[far]
        fraction = x + 1 - k - (1 - k) / (x + 3 - k - 2 * (2 - k) / (x + 5 - k))
        result[far] = k * np.log(x) - x - special.gammaln(k) - np.log(fraction)
    return result
