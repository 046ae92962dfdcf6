"""What the fitting and the tests need from a family of laws.

Everything works on y, the logarithm of time. Arrays hold observations down and samples across,
so that a thousand bootstrap samples are fitted at once. `theta` holds the family's working
parameters down, and the samples across.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from faultbook.fit.distributions.sample import Flags, Floats
from faultbook.results.laws import FamilyName

PAIRS = ((0, 0), (0, 1), (1, 1))


class Jet(NamedTuple):
    """A value with its derivatives by the working parameters; `second` follows PAIRS."""

    value: Floats
    first: tuple[Floats, ...]
    second: tuple[Floats, ...]


class Reported(NamedTuple):
    """A parameter as users know it. If `logged`, value and gradient are its logarithm's."""

    name: str
    value: float
    gradient: tuple[float, ...]
    logged: bool = True


class Family(ABC):
    name: FamilyName
    size = 2  # parameters

    @abstractmethod
    def log_density(self, y: Floats, theta: Floats) -> Jet:
        """Of y, not of time."""

    @abstractmethod
    def log_survival(self, y: Floats, theta: Floats) -> Floats:
        """Accurate in both tails."""

    @abstractmethod
    def log_survival_jet(self, y: Floats, theta: Floats) -> Jet: ...

    @abstractmethod
    def quantile(self, share: Floats, theta: Floats) -> Floats:
        """The y below which `share` of the law lies."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: tuple[int, int], theta: Floats) -> Floats: ...

    @abstractmethod
    def start(self, y: Floats, observed: Flags) -> Floats:
        """A rough theta for one sample."""

    @abstractmethod
    def stride(self, theta: Floats, step: Floats) -> Floats:
        """The step as a multiple of the longest that is safe to try."""

    @abstractmethod
    def reported(self, theta: Floats, log_unit: float) -> tuple[Reported, ...]: ...

    @abstractmethod
    def log_mean(self, theta: Floats) -> float:
        """Infinite where the law has no mean."""

    def distribution(self, y: Floats, theta: Floats) -> Floats:
        return -np.expm1(self.log_survival(y, theta))
