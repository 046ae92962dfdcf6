"""The gamma family. Its working parameters are the logarithms of the mean and of the shape."""

import numpy as np
from scipy import special

from faultbook.fit.distributions import gamma_tails
from faultbook.fit.distributions.family import Derivatives, Family, Reported
from faultbook.fit.distributions.sample import Floats, Sample, log_time

_STIRLING_FROM = 1e3


class Gamma(Family):
    """S(t) = Γ(shape, t/scale) / Γ(shape)."""

    name = "gamma"

    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        log_mean, log_shape = theta
        shape, above_mean = np.exp(log_shape), y - log_mean
        constant, slope, curvature = _normaliser(shape)
        by_mean = shape * np.expm1(above_mean)
        kernel = shape * above_mean - by_mean
        by_shape = kernel + slope
        second = (-by_mean - shape, by_mean, by_shape + curvature)
        return np.array([kernel + constant, by_mean, by_shape, *second])

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        log_mean, log_shape = theta
        return gamma_tails.log_upper(np.exp(log_shape), np.exp(y - log_mean))

    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        log_f, f_by_mean, f_by_shape, _, _, f_by_shape_twice = self.log_density(y, theta)
        density = np.array([log_f, f_by_shape, f_by_shape_twice])
        value, by_shape, by_shape_twice = gamma_tails.log_upper_by_shape(y, theta, density)
        hazard = np.exp(log_f - value)
        with_mean = hazard * (f_by_mean - hazard), hazard * (f_by_shape - by_shape)
        return np.array([value, hazard, by_shape, *with_mean, by_shape_twice])

    def survival(self, y: Floats, theta: Floats) -> Floats:
        return gamma_tails.upper(y, theta)

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        log_mean, log_shape = theta
        return np.asarray(_log_standard_quantile(np.exp(log_shape), share) + log_mean - log_shape)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        log_mean, log_shape = theta
        standard = rng.standard_gamma(np.exp(log_shape), shape)
        return np.asarray(log_time(standard) + log_mean - log_shape)

    def rough_theta(self, sample: Sample) -> Floats:
        """Start a nearly complete sample from a shape that is within 1.5% of the estimate.

        The formula is from T. Minka, "Estimating a gamma distribution" (2002).
        """
        total = (sample.counts * sample.above_zero).sum()
        mean_log = (sample.counts * log_time(sample.above_zero)).sum() / sample.size
        s = max(np.log(total / sample.size) - mean_log, 1e-16)
        shape = (3 - s + np.sqrt((s - 3) ** 2 + 24 * s)) / (12 * s)
        return np.log([total / sample.events, shape if sample.events > 0.9 * sample.size else 1])

    def multiply_shape(self, theta: Floats, log_factors: Floats) -> Floats:
        _, log_shape = theta
        ended = np.clip(self.distribution(np.zeros(1), theta), 1e-300, 1 - 1e-12)
        log_shapes = log_shape + log_factors
        log_means = log_shapes - _log_standard_quantile(np.exp(log_shapes), ended)
        return np.array([log_means, log_shapes])

    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        # A small shape spreads the distribution over many decades, so the mean may move further.
        (_, log_shape), (of_mean, of_shape) = theta, np.abs(step)
        return np.asarray(np.maximum(of_mean * np.minimum(1, np.exp(log_shape)), of_shape) / 2)

    def report_parameters(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        log_mean, log_shape = theta
        return Reported(log_shape, (0, 1)), Reported(log_mean - log_shape + log_unit, (1, -1))

    def log_mean(self, theta: Floats) -> Floats:
        log_mean, _ = theta
        return np.asarray(log_mean)


def _log_standard_quantile(shape: Floats, share: Floats) -> Floats:
    """Return the logarithm of a quantile at scale 1, also where the quantile itself underflows."""
    standard = special.gammaincinv(shape, share)
    near_zero = (np.log(share) + special.gammaln(shape + 1)) / shape
    return np.where(standard > 1e-100, log_time(standard), near_zero)


def _normaliser(k: Floats) -> tuple[Floats, Floats, Floats]:
    """Return c = k ln k − k − ln Γ(k), k c′ and k² c″. At a large k the plain forms cancel."""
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
