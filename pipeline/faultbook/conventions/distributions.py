"""The distributions that durations are fitted to, and that a repair time can follow.

This is the one list of them. It imports nothing, so that every layer can read it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

FamilyName = Literal["exponential", "weibull", "gamma", "lognormal", "loglogistic"]


@dataclass(frozen=True)
class Distribution:
    """A family of distributions. Its name is also the name of its random stream."""

    name: FamilyName
    parameters: tuple[str, ...]  # as results.json names them
    shape: str | None = None  # the parameter that a change of unit leaves alone
    shape_range: tuple[float, float] = (1.0, 1.0)  # in which the models can take it as an input
    mean_above_shape: float = 0.0  # at this shape or a lower one, the mean is infinite
    contains_exponential: bool = False  # as a special case, which a likelihood ratio can test

    def shape_of(self, parameters: Mapping[str, float]) -> float:
        """Return the shape among fitted parameters, or 1 for a family that has none."""
        return parameters[self.shape] if self.shape else 1.0


_TABLE = (
    Distribution("exponential", ("rate",)),
    Distribution("weibull", ("shape", "scale"), "shape", (0.1, 100.0), contains_exponential=True),
    Distribution("gamma", ("shape", "scale"), "shape", (0.01, 1000.0), contains_exponential=True),
    Distribution("lognormal", ("mu", "sigma"), "sigma", (0.01, 6.0)),
    Distribution("loglogistic", ("shape", "scale"), "shape", (1.01, 100.0), mean_above_shape=1.0),
)
DISTRIBUTIONS: Mapping[FamilyName, Distribution] = {entry.name: entry for entry in _TABLE}
