"""The families in which z = b y − a has one standard law: all but the gamma.

In (a, b) their log-likelihood is concave, with censored values and with intervals too.
"""

from abc import abstractmethod
from math import inf, lgamma, log, pi, sin

import numpy as np
from scipy import special

from faultbook.fit.distributions.family import Family, Jet, Reported
from faultbook.fit.distributions.sample import Flags, Floats
from faultbook.results.laws import FamilyName

# A function of z, with its first and second derivatives.
_Curve = tuple[Floats, Floats, Floats]
_LARGEST_EXPONENT = 300.0  # its square is still finite
_LOG_ROOT_TWO_PI = log(2 * pi) / 2


class _LocationScale(Family):
    @abstractmethod
    def _density(self, z: Floats) -> _Curve: ...

    @abstractmethod
    def _survival(self, z: Floats) -> Floats: ...

    @abstractmethod
    def _survival_curve(self, z: Floats) -> _Curve: ...

    @abstractmethod
    def _quantile(self, share: Floats) -> Floats: ...

    def _z(self, y: Floats, theta: Floats) -> Floats:
        return np.asarray(theta[1] * y - theta[0])

    def _y(self, z: Floats, theta: Floats) -> Floats:
        return np.asarray((z + theta[0]) / theta[1])

    def _jet(self, y: Floats, curve: _Curve) -> Jet:
        value, slope, bend = curve
        bend_y = bend * y
        return Jet(value, (-slope, slope * y), (bend, -bend_y, bend_y * y))

    def log_density(self, y: Floats, theta: Floats) -> Jet:
        value, (by_a, by_b), (aa, ab, bb) = self._jet(y, self._density(self._z(y, theta)))
        b = theta[1]
        return Jet(value + np.log(b), (by_a, by_b + 1 / b), (aa, ab, bb - 1 / b**2))

    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        return self._survival(self._z(y, theta))

    def log_survival_jet(self, y: Floats, theta: Floats) -> Jet:
        return self._jet(y, self._survival_curve(self._z(y, theta)))

    def quantile(self, share: Floats, theta: Floats) -> Floats:
        return self._y(self._quantile(share), theta)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        return self.quantile(rng.random(shape), theta)

    def start(self, y: Floats, observed: Flags) -> Floats:
        b = 1 / y.std() if self.size == 2 else 1.0
        # The Weibull's best a for this b, which keeps every z small.
        a = b * y.max() + np.log(np.exp(b * (y - y.max())).sum() / observed.sum())
        return np.array([a, b][: self.size])

    def stride(self, theta: Floats, step: Floats) -> Floats:
        return np.asarray(-step[1] / (0.75 * theta[1]))

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        a, b = theta
        return (
            Reported("shape", log(b), (0, 1 / b)),
            Reported("scale", a / b + log_unit, (1 / b, -a / b**2)),
        )


class Weibull(_LocationScale):
    name: FamilyName = "weibull"

    def _density(self, z: Floats) -> _Curve:
        log_survival = self._survival(z)
        return z + log_survival, 1 + log_survival, log_survival

    def _survival(self, z: Floats) -> Floats:
        return -np.exp(np.minimum(z, _LARGEST_EXPONENT))

    def _survival_curve(self, z: Floats) -> _Curve:
        value = self._survival(z)
        return value, value, value

    def _quantile(self, share: Floats) -> Floats:
        return np.log(-np.log1p(-share))

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0] / theta[1] + lgamma(1 + 1 / theta[1]))


class Exponential(Weibull):
    """The Weibull with b = 1."""

    name = "exponential"
    size = 1

    def _z(self, y: Floats, theta: Floats) -> Floats:
        return np.asarray(y - theta[0])

    def _y(self, z: Floats, theta: Floats) -> Floats:
        return np.asarray(z + theta[0])

    def _jet(self, y: Floats, curve: _Curve) -> Jet:
        value, slope, bend = curve
        return Jet(value, (-slope,), (bend,))

    def log_density(self, y: Floats, theta: Floats) -> Jet:
        return self._jet(y, self._density(self._z(y, theta)))

    def stride(self, theta: Floats, step: Floats) -> Floats:
        return np.asarray(np.abs(step[0]) / 3)

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        return (Reported("rate", -theta[0] - log_unit, (-1,)),)

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0])


class Lognormal(_LocationScale):
    name = "lognormal"

    def _density(self, z: Floats) -> _Curve:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, np.full(z.shape, -1.0)

    def _survival(self, z: Floats) -> Floats:
        return np.asarray(special.log_ndtr(-z))

    def _survival_curve(self, z: Floats) -> _Curve:
        value = self._survival(z)
        hazard = np.exp(-0.5 * z * z - _LOG_ROOT_TWO_PI - value)
        return value, -hazard, hazard * (z - hazard)

    def _quantile(self, share: Floats) -> Floats:
        return np.asarray(special.ndtri(share))

    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        shape, scale = super().reported(theta, log_unit)
        return (
            Reported("mu", scale.value, scale.gradient, logged=False),
            Reported("sigma", -shape.value, shape.gradient),
        )

    def log_mean(self, theta: Floats) -> float:
        return float(theta[0] / theta[1] + 0.5 / theta[1] ** 2)


class Loglogistic(_LocationScale):
    name = "loglogistic"

    def _density(self, z: Floats) -> _Curve:
        value, slope, bend = self._survival_curve(z)
        return z + 2 * value, 1 + 2 * slope, 2 * bend

    def _survival(self, z: Floats) -> Floats:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def _survival_curve(self, z: Floats) -> _Curve:
        value = self._survival(z)
        slope = np.expm1(value)
        return value, slope, slope * (1 + slope)

    def _quantile(self, share: Floats) -> Floats:
        return np.log(share / (1 - share))

    def log_mean(self, theta: Floats) -> float:
        a, b = theta
        return float(a / b + log(pi / b / sin(pi / b))) if b > 1 else inf
