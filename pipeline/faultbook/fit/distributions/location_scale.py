"""The families in which z = b ln t − a has one standard distribution: all but the gamma.

In (a, b) their log-likelihood is concave, with censored values and with intervals too (J. Burridge,
"A note on maximum likelihood estimation for regression models using grouped data", Journal of the
Royal Statistical Society B 43, 1981, 41-45).
"""

from abc import abstractmethod
from math import inf, lgamma, log, pi, sin, sqrt

import numpy as np
from scipy import special

from faultbook.conventions.distributions import FamilyName
from faultbook.fit.distributions.family import Derivatives, Family, Reported
from faultbook.fit.distributions.sample import Flags, Floats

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
        return np.asarray(theta[1] * y - theta[0])

    def _y(self, z: Floats, theta: Floats) -> Floats:
        return np.asarray((z + theta[0]) / theta[1])

    def _by_theta(self, y: Floats, of_z: _OfZ) -> Derivatives:
        value, slope, curvature = of_z
        mixed = curvature * y
        return np.array([value, -slope, slope * y, curvature, -mixed, mixed * y])

    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        found, b = self._by_theta(y, self._log_density(self._z(y, theta))), theta[1]
        found[0] += np.log(b)
        found[2] += 1 / b
        found[5] -= 1 / b**2
        return found

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        return self._log_survival(self._z(y, theta))

    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        return self._by_theta(y, self._log_survival_derivatives(self._z(y, theta)))

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        return self._y(self._quantile(share), theta)

    def quantile_gradient(self, y: Floats, theta: Floats) -> Floats:
        ones = np.ones(len(y))
        return np.array([ones, -y]) / theta[1] if self.size == 2 else ones[None]

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        return self.quantile(rng.random(shape), theta)

    def start(self, y: Floats, observed: Flags) -> Floats:
        b = self.deviation / y.std() if self.size == 2 else 1.0
        if self.symmetric and observed.mean() > 0.9:
            return np.array([b * y.mean(), b])
        # The Weibull's best a for this b, which keeps every z small.
        a = b * y.max() + np.log(np.exp(b * (y - y.max())).sum() / observed.sum())
        return np.array([a, b][: self.size])

    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        return np.asarray(-step[1] / (0.75 * theta[1]))

    def moved(self, theta: Floats, steps: Floats) -> Floats:
        """Straight in a/b and ln b, in which estimates are nearly normal."""
        a, b = theta
        moved_b = b * np.exp(steps[1] / b)
        return np.array([(a + steps[0] - a / b * steps[1]) / b * moved_b, moved_b])

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        """The shape and the scale."""
        a, b = theta
        return Reported(log(b), (0, 1 / b)), Reported(a / b + log_unit, (1 / b, -a / b**2))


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

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0] / theta[1] + lgamma(1 + 1 / theta[1]))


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

    def moved(self, theta: Floats, steps: Floats) -> Floats:
        return Family.moved(self, theta, steps)

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        return (Reported(-theta[0] - log_unit, (-1,)),)

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0])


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

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        shape, scale = super().reported(theta, log_unit)
        return scale._replace(logged=False), Reported(-shape.value, shape.gradient)

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0] / theta[1] + 0.5 / theta[1] ** 2)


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

    def log_mean(self, theta: Floats) -> float:
        a, b = theta
        return float(a / b + log(pi / b / sin(pi / b))) if b > 1 else inf
