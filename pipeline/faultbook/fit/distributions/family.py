"""What the fitting and the tests need from a family of distributions.

Everything works on y, the logarithm of time. Arrays hold observations down and samples across,
so that hundreds of bootstrap samples are fitted at once. `theta` holds the family's working
parameters down, and the samples across. The first of them sets the scale, the second the shape.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from faultbook.conventions.distributions import FamilyName
from faultbook.fit.distributions.sample import Floats, Sample

# A value and its derivatives by the working parameters, stacked along the first axis. For the
# parameters a and b the order is: value, a, b, aa, ab, bb. For one parameter: value, a, aa.
Derivatives: TypeAlias = Floats
VALUE = 0


def split_derivatives(derivatives: Derivatives) -> tuple[Floats, Floats, Floats]:
    """Return views of the value, of the first derivatives and of the second ones."""
    second = 2 if len(derivatives) == 3 else 3
    return derivatives[VALUE], derivatives[1:second], derivatives[second:]


def add_products(derivatives: Derivatives, sign: int) -> None:
    """Add the products of the first derivatives to the second ones, or subtract them.

    That turns (ln f)″ into f″/f, or back.
    """
    add = np.add if sign > 0 else np.subtract
    _, first, second = split_derivatives(derivatives)
    with_a, bb = second[: len(first)], second[len(first) :]
    add(with_a, first[0] * first, out=with_a)
    if len(bb):
        add(bb, first[1:] ** 2, out=bb)


class Reported(NamedTuple):
    """A parameter as users know it. If `logged`, value and gradient are its logarithm's."""

    value: Floats
    gradient: tuple[Floats | float, ...]
    logged: bool = True


class Family(ABC):
    name: FamilyName
    size = 2  # parameters

    @abstractmethod
    def log_density(self, y: Floats, theta: Floats) -> Derivatives:
        """Return the log density of y, not of time, with its derivatives."""

    @abstractmethod
    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        """Return ln S, accurate in both tails."""

    @abstractmethod
    def log_survival_derivatives(self, y: Floats, theta: Floats) -> Derivatives:
        """Return ln S with its derivatives. `y` is one column, for all the samples."""

    @abstractmethod
    def quantile(self, share: Floats, theta: Floats) -> Floats:
        """Return the y below which `share` of the distribution lies."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats:
        """Return an array of random values of y."""

    @abstractmethod
    def rough_theta(self, sample: Sample) -> Floats:
        """Return a theta from which Newton's method can start."""

    @abstractmethod
    def step_ratio(self, theta: Floats, step: Floats) -> Floats:
        """Return the step as a multiple of the longest that is safe to try."""

    @abstractmethod
    def report_parameters(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]:
        """Return the parameters in their order in conventions/distributions.py."""

    @abstractmethod
    def log_mean(self, theta: Floats) -> Floats:
        """Return the logarithm of the mean, which is infinite where there is no mean."""

    @abstractmethod
    def multiply_shape(self, theta: Floats, log_factors: Floats) -> Floats:
        """Multiply the shape of one theta by each factor, keeping the share that ends by y = 0."""

    def survival(self, y: Floats, theta: Floats) -> Floats:
        """Return S quickly, accurate to a small absolute error only."""
        return np.exp(self.log_survival(y, theta))

    def distribution(self, y: Floats, theta: Floats) -> Floats:
        """Return the share that has ended by each y."""
        return -np.expm1(self.log_survival(y, theta))

    def move_theta(self, theta: Floats, steps: Floats) -> Floats:
        """Move one theta by each column of steps, on a path that stays within the family."""
        return theta[:, None] + steps


@dataclass(frozen=True)
class Law:
    """One distribution of a family, in the unit of a prepared sample."""

    family: Family
    theta: Floats

    def log_survival(self, y: Floats) -> Floats:
        return self.family.log_survival(y, self.theta)
