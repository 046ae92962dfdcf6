"""What every model needs to know about the station in hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from faultbook.assess.uncertainty import Array, Draws, Shuffles
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.results.common import Curve, Parameter
from faultbook.results.laws import LawStudy
from faultbook.settings.assumptions import Targets


@dataclass(frozen=True)
class Case:
    assumptions: Mapping[str, Parameter]
    targets: Targets
    confidence: float
    shuffles: Shuffles

    def assume(self, *names: str) -> dict[str, Parameter]:
        return {name: self.assumptions[name] for name in names}

    def draw(self, inputs: Mapping[str, Parameter], summed: Sequence[str] = ()) -> Draws:
        return Draws(inputs, self.shuffles, self.confidence, summed)


def repair_law(study: LawStudy | None) -> RepairLaw:
    """The chosen law or, where that has no mean to scale, the next best."""
    if study and study.chosen:
        for family in (study.chosen, *study.ranking):
            parameters = study.families[family].parameters
            if parameters and not (family == "loglogistic" and parameters["shape"] <= 1):
                return RepairLaw.fitted(family, parameters)
    return EXPONENTIAL


def for_drawing(values: ArrayLike) -> list[float]:
    """Four digits are all that a figure shows, and keep results.json small."""
    return [float(f"{value:.4g}") for value in np.ravel(values)]


def banded(draws: Draws, x: Array, outputs: Array) -> Curve:
    """A curve with its interval, from one row of outputs for each x."""
    points = [draws.estimate(row) for row in outputs]
    return Curve(
        x=for_drawing(x),
        y=for_drawing([point.value for point in points]),
        lower=for_drawing([point.lower for point in points]),
        upper=for_drawing([point.upper for point in points]),
    )
