"""What the fitting and the tests need from a family of distributions.

Everything works on y, the logarithm of time. Arrays hold observations down and samples across,
so that hundreds of bootstrap samples are fitted at once. `theta` holds the family's working
parameters down, and the samples across.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from faultbook.conventions.distributions import FamilyName
from faultbook.fit.distributions.sample import Flags, Floats

# A value and its derivatives by the working parameters, stacked along the first axis. For the
# parameters a and b the order is: value, a, b, aa, ab, bb. For one parameter: value, a, aa.
Derivatives: TypeAlias = Floats


class Reported(NamedTuple):
    """A parameter as users know it. If `logged`, value and gradient are its logarithm's."""

    value: float
    gradient: tuple[float, ...]
    logged: bool = True


class Family(ABC):
    name: FamilyName
    size = 2  # parameters

    @abstractmethod
    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        """Of y, not of time."""

    @abstractmethod
    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        """Accurate in both tails."""

    @abstractmethod
    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        """`y` is one column, for all the samples."""

    @abstractmethod
    def quantile(self, share: Floats, theta: Floats) -> Floats:
        """The y below which `share` of the distribution lies."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats: ...

    @abstractmethod
    def start(self, y: Floats, observed: Flags) -> Floats:
        """A rough theta for one sample."""

    @abstractmethod
    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        """The step as a multiple of the longest that is safe to try."""

    @abstractmethod
    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        """In the order of the family's `parameters` in conventions/distributions.py."""

    @abstractmethod
    def log_mean(self, theta: Floats) -> float:
        """Infinite where the distribution has no mean."""

    def survival(self, y: Floats, theta: Floats) -> Floats:
        """Quick, and accurate to a small absolute error only."""
        return np.exp(self.log_survival(y, theta))

    def distribution(self, y: Floats, theta: Floats) -> Floats:
        return -np.expm1(self.log_survival(y, theta))

    def quantile_gradient(self, y: Floats, theta: Floats) -> Floats:
        """How each of these quantiles moves with one theta: a column each."""
        survival = self.log_survival_derivatives(y[:, None], theta[:, None])[:, :, 0]
        hazard = np.exp(self.log_density(y, theta)[0] - survival[0])
        return np.asarray(survival[1 : 1 + self.size] / hazard)

    def moved(self, theta: Floats, steps: Floats) -> Floats:
        """One theta moved by each column of steps, on a path that stays within the family."""
        return theta[:, None] + steps


@dataclass(frozen=True)
class Member:
    """One distribution of a family, in the unit of a prepared sample."""

    family: Family
    theta: Floats


@dataclass(frozen=True)
class FittedMember(Member):
    """The member of greatest likelihood."""

    errors: Floats  # a square root of theta's covariance: each column is one standard error


def add_products(derivatives: Derivatives, sign: int) -> None:
    """Add the products of the first derivatives to the second ones, or subtract them.

    That turns (ln f)″ into f″/f, or back.
    """
    add = np.add if sign > 0 else np.subtract
    if len(derivatives) == 3:
        add(derivatives[2], derivatives[1] ** 2, out=derivatives[2])
    else:
        add(derivatives[3:5], derivatives[1] * derivatives[1:3], out=derivatives[3:5])
        add(derivatives[5], derivatives[2] ** 2, out=derivatives[5])
