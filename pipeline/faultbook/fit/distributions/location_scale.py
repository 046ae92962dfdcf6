"""The families in which z = b ln t − a has one standard distribution: all but the gamma.

In (a, b) their log-likelihood is concave, with censored values and with intervals too (J. Burridge,
"A note on maximum likelihood estimation for regression models using grouped data", Journal of the
Royal Statistical Society B 43, 1981, 41-45).
"""

from abc import abstractmethod
from math import log, pi, sqrt

import numpy as np
from scipy import special

from faultbook.conventions.distributions import FamilyName
from faultbook.fit.distributions.family import Derivatives, Family, Reported
from faultbook.fit.distributions.sample import Floats, Sample, log_time, mean_and_deviation

# A function of z: its value, slope and curvature.
_OfZ = tuple[Floats, Floats, Floats]
_LARGEST_EXPONENT = 300.0  # its square is still finite
_LOG_ROOT_TWO_PI = log(2 * pi) / 2


class _LocationScale(Family):
    deviation: float  # the standard deviation of z
    symmetric = False  # about z = 0

    @abstractmethod
    def _log_density(self, z: Floats) -> _OfZ: ...

    @abstractmethod
    def _log_survival(self, z: Floats) -> Floats: ...

    @abstractmethod
    def _log_survival_derivatives(self, z: Floats) -> _OfZ: ...

    @abstractmethod
    def _quantile(self, share: Floats) -> Floats: ...

    def _z(self, y: Floats, theta: Floats) -> Floats:
        a, b = theta
        return np.asarray(b * y - a)

    def _y(self, z: Floats, theta: Floats) -> Floats:
        a, b = theta
        return np.asarray((z + a) / b)

    def _by_theta(self, y: Floats, of_z: _OfZ) -> Derivatives:
        value, slope, curvature = of_z
        mixed = curvature * y
        return np.array([value, -slope, slope * y, curvature, -mixed, mixed * y])

    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        found, b = self._by_theta(y, self._log_density(self._z(y, theta))), theta[1]
        value, _, by_b, _, _, by_b_twice = found
        value += np.log(b)
        by_b += 1 / b
        by_b_twice -= 1 / b**2
        return found

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        return self._log_survival(self._z(y, theta))

    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        return self._by_theta(y, self._log_survival_derivatives(self._z(y, theta)))

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        return self._y(self._quantile(share), theta)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        return self.quantile(rng.random(shape), theta)

    def rough_theta(self, sample: Sample) -> Floats:
        y = log_time(sample.above_zero)
        mean, deviation = mean_and_deviation(y, sample.counts)
        b = self.deviation / deviation if self.size == 2 else 1.0
        if self.symmetric and sample.events > 0.9 * sample.size:
            return np.array([b * mean, b])
        # The Weibull's best a for this b, which keeps every z small.
        total = (sample.counts * np.exp(b * (y - y.max()))).sum()
        above_last = np.log(total / sample.events)
        if self.symmetric and 2 * sample.events < sample.size:
            # The tails differ from the Weibull's, so match the share that has ended by then.
            above_last = -self._quantile(-np.expm1(-np.exp(-max(above_last, 0.0))))
        return np.array([b * y.max() + above_last, b][: self.size])

    def multiply_shape(self, theta: Floats, log_factors: Floats) -> Floats:
        a, b = theta
        return np.array([np.full(len(log_factors), a), b * np.exp(log_factors)])

    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        (_, b), (_, step_b) = theta, step
        return np.asarray(-step_b / (0.75 * b))

    def move_theta(self, theta: Floats, steps: Floats) -> Floats:
        """Move straight in a/b and ln b, in which estimates are nearly normal."""
        (a, b), (step_a, step_b) = theta, steps
        moved_b = b * np.exp(step_b / b)
        return np.array([(a + step_a - a / b * step_b) / b * moved_b, moved_b])

    def report_parameters(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        """Return the shape and the scale."""
        a, b = theta
        return Reported(np.log(b), (0, 1 / b)), Reported(a / b + log_unit, (1 / b, -a / b**2))


class Weibull(_LocationScale):
    """S(t) = exp(−(t/scale)^shape)."""

    name: FamilyName = "weibull"
    deviation = pi / sqrt(6)

    def _log_density(self, z: Floats) -> _OfZ:
        log_survival = self._log_survival(z)
        return z + log_survival, 1 + log_survival, log_survival

    def _log_survival(self, z: Floats) -> Floats:
        return -np.exp(np.minimum(z, _LARGEST_EXPONENT))

    def _log_survival_derivatives(self, z: Floats) -> _OfZ:
        value = self._log_survival(z)
        return value, value, value

    def _quantile(self, share: Floats) -> Floats:
        return np.log(-np.log1p(-share))

    def log_mean(self, theta: Floats) -> Floats:
        a, b = theta
        return np.asarray(a / b + special.gammaln(1 + 1 / b))


class Exponential(Weibull):
    """S(t) = exp(−rate · t): the Weibull with b = 1."""

    name = "exponential"
    size = 1

    def _z(self, y: Floats, theta: Floats) -> Floats:
        return np.asarray(y - theta[0])

    def _y(self, z: Floats, theta: Floats) -> Floats:
        return np.asarray(z + theta[0])

    def _by_theta(self, y: Floats, of_z: _OfZ) -> Derivatives:
        value, slope, curvature = of_z
        return np.array([value, -slope, curvature])

    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        return self._by_theta(y, self._log_density(self._z(y, theta)))

    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        return np.asarray(np.abs(step[0]) / 3)

    def move_theta(self, theta: Floats, steps: Floats) -> Floats:
        return Family.move_theta(self, theta, steps)

    def report_parameters(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        return (Reported(-theta[0] - log_unit, (-1,)),)

    def log_mean(self, theta: Floats) -> Floats:
        return np.asarray(theta[0])


class Lognormal(_LocationScale):
    """S(t) = 1 − Φ((ln t − mu)/sigma)."""

    name = "lognormal"
    deviation, symmetric = 1.0, True

    def _log_density(self, z: Floats) -> _OfZ:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, np.full(z.shape, -1.0)

    def _log_survival(self, z: Floats) -> Floats:
        return np.asarray(special.log_ndtr(-z))

    def _log_survival_derivatives(self, z: Floats) -> _OfZ:
        value = self._log_survival(z)
        hazard = np.exp(-0.5 * z * z - _LOG_ROOT_TWO_PI - value)
        return value, -hazard, hazard * (z - hazard)

    def _quantile(self, share: Floats) -> Floats:
        return np.asarray(special.ndtri(share))

    def survival(self, y: Floats, theta: Floats) -> Floats:
        return np.asarray(special.ndtr(-self._z(y, theta)))

    def report_parameters(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        shape, scale = super().report_parameters(theta, log_unit)
        return scale._replace(logged=False), Reported(-shape.value, shape.gradient)

    def log_mean(self, theta: Floats) -> Floats:
        a, b = theta
        return np.asarray(a / b + 0.5 / b**2)


class Loglogistic(_LocationScale):
    """S(t) = 1 / (1 + (t/scale)^shape)."""

    name = "loglogistic"
    deviation, symmetric = pi / sqrt(3), True

    def _log_density(self, z: Floats) -> _OfZ:
        value, slope, curvature = self._log_survival_derivatives(z)
        return z + 2 * value, 1 + 2 * slope, 2 * curvature

    def _log_survival(self, z: Floats) -> Floats:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def _log_survival_derivatives(self, z: Floats) -> _OfZ:
        value = self._log_survival(z)
        slope = np.expm1(value)
        return value, slope, slope * (1 + slope)

    def _quantile(self, share: Floats) -> Floats:
        return np.log(share / (1 - share))

    def survival(self, y: Floats, theta: Floats) -> Floats:
        return 1 / (1 + np.exp(self._z(y, theta)))

    def log_mean(self, theta: Floats) -> Floats:
        a, b = theta
        return np.where(b > 1, a / b - np.log(np.sinc(1 / np.maximum(b, 1))), np.inf)


WEIBULL = Weibull()


def as_weibull(theta: Floats) -> Floats:
    """Return the Weibull's theta for the same distributions as these of the exponential."""
    return np.concatenate([theta, np.ones_like(theta)])


def evidence_of_shape(at_shape_one: Derivatives) -> Floats:
    """Return about twice the Weibull's gain in log-likelihood over the exponential, with no fit.

    The argument is the Weibull's log-likelihood near the exponential's estimate. The profile over
    the shape b is taken as I ln b − (I − U) b, with the slope U and the curvature −I found there.
    That is its exact form for a fleet in which few units have failed.
    """
    _, by_a, by_b, aa, ab, bb = at_shape_one
    score, information = by_b - ab / aa * by_a, ab * ab / aa - bb
    ratio = np.minimum(score / information, 0.99)
    # Two cells show no shape: their information is 0 but for the distance from the estimate.
    return np.where(information > -0.02 * aa, -2 * information * (np.log1p(-ratio) + ratio), 0)
