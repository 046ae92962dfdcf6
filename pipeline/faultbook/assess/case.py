"""What every model needs to know about the station in hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from faultbook.assess.uncertainty import Array, Draws, Shuffles
from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.results.common import Curve, Parameter
from faultbook.results.laws import LawStudy
from faultbook.settings.assumptions import Targets


@dataclass(frozen=True)
class Voting:
    """What is known of declared voted equipment from its whole history."""

    units: int
    law: RepairLaw
    unmasked: int


@dataclass(frozen=True)
class Case:
    assumptions: Mapping[str, Parameter]
    targets: Targets
    confidence: float
    shuffles: Shuffles
    voting: Voting | None = None

    def assume(self, *names: str) -> dict[str, Parameter]:
        return {name: self.assumptions[name] for name in names}

    def draw(self, inputs: Mapping[str, Parameter], summed: Sequence[str] = ()) -> Draws:
        return Draws(inputs, self.shuffles, self.confidence, summed)


def repair_law(study: LawStudy | None) -> RepairLaw:
    """Return the chosen distribution or, where that has no mean to scale, the next best."""
    if study and study.chosen:
        for family in (study.chosen, *study.ranking):
            parameters, entry = study.families[family].parameters, DISTRIBUTIONS[family]
            if parameters and entry.shape_of(parameters) > entry.mean_above_shape:
                return RepairLaw.from_fit(family, parameters)
    return EXPONENTIAL


def for_drawing(values: ArrayLike) -> list[float]:
    """Round to the four digits that a figure shows, which keeps results.json small."""
    return [float(f"{value:.4g}") for value in np.ravel(values)]


def curve_with_band(draws: Draws, x: Array, outputs: Array) -> Curve:
    """Make a curve with its interval, from one row of outputs for each x."""
    limits = np.array([(draws.value(row), *draws.interval(row)) for row in outputs])
    y, lower, upper = map(for_drawing, limits.T)
    return Curve(x=for_drawing(x), y=y, lower=lower, upper=upper)
