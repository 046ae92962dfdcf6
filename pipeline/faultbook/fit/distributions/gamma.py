"""The gamma family. Its working parameters are the logarithms of the mean and of the shape."""

import numpy as np
from scipy import special

from faultbook.fit.distributions import gamma_tails
from faultbook.fit.distributions.family import Derivatives, Family, Reported
from faultbook.fit.distributions.sample import Flags, Floats, log_time

_STIRLING_FROM = 1e3


class Gamma(Family):
    """S(t) = Γ(shape, t/scale) / Γ(shape)."""

    name = "gamma"

    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        shape, d = np.exp(theta[1]), y - theta[0]
        constant, slope, curvature = _normaliser(shape)
        by_mean = shape * np.expm1(d)
        kernel = shape * d - by_mean
        by_shape = kernel + slope
        second = (-by_mean - shape, by_mean, by_shape + curvature)
        return np.array([kernel + constant, by_mean, by_shape, *second])

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        return gamma_tails.log_upper(np.exp(theta[1]), np.exp(y - theta[0]))

    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        density = self.log_density(y, theta)
        value, by_shape, second = gamma_tails.log_upper_by_shape(y, theta, density[[0, 2, 5]])
        hazard = np.exp(density[0] - value)
        mixed = hazard * (density[1] - hazard), hazard * (density[2] - by_shape)
        return np.array([value, hazard, by_shape, *mixed, second])

    def survival(self, y: Floats, theta: Floats) -> Floats:
        return gamma_tails.upper(y, theta)

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        standard = special.gammaincinv(np.exp(theta[1]), share)
        return np.asarray(log_time(standard) + theta[0] - theta[1])

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        standard = rng.standard_gamma(np.exp(theta[1]), shape)
        return np.asarray(log_time(standard) + theta[0] - theta[1])

    def start(self, y: Floats, observed: Flags) -> Floats:
        """For a nearly complete sample, the shape of T. Minka, "Estimating a gamma distribution"
        (2002), which is within 1.5% of the estimate."""
        total = np.exp(y).sum()
        s = max(np.log(total / len(y)) - y.mean(), 1e-16)
        shape = (3 - s + np.sqrt((s - 3) ** 2 + 24 * s)) / (12 * s) if observed.mean() > 0.9 else 1
        return np.log([total / observed.sum(), shape])

    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        # A small shape spreads the distribution over many decades, so the mean may move further.
        by_mean = np.abs(step[0]) * np.minimum(1, np.exp(theta[1]))
        return np.asarray(np.maximum(by_mean, np.abs(step[1])) / 2)

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        return Reported(theta[1], (0, 1)), Reported(theta[0] - theta[1] + log_unit, (1, -1))

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0])


def _normaliser(k: Floats) -> tuple[Floats, Floats, Floats]:
    """c = k ln k − k − ln Γ(k), k c′ and k² c″. At a large k the plain forms cancel."""
    large, log_k = k > _STIRLING_FROM, np.log(k)
    constant = k * log_k - k - special.gammaln(k)
    slope, curvature = k * (log_k - special.digamma(k)), k - k * k * special.zeta(2, k)
    if not large.any():
        return constant, slope, curvature
    return (
        np.where(large, np.log(k / (2 * np.pi)) / 2 - 1 / (12 * k), constant),
        np.where(large, 0.5 + 1 / (12 * k), slope),
        np.where(large, -0.5 - 1 / (6 * k), curvature),
    )
