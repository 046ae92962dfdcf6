"""The models on one window of one station. Each is solved when it is first asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from faultbook.assess.case import Case
from faultbook.assess.equipment import Equipment, find_voted_equipment
from faultbook.assess.parameters import MACHINE, OPERATOR, Values
from faultbook.assess.uncertainty import Array, Draws
from faultbook.models import fatigue, mmi
from faultbook.results.common import Parameter
from faultbook.results.fitted import WindowFit
from faultbook.results.reasons import Figure, HazardFigure
from faultbook.results.safety import HazardParts, Window

COUPLING = ("stress_factor", "interlocked_safe_share")
NU = "rest_recovery_rate_per_h"


class DrawnHazard(NamedTuple):
    draws: Draws
    k_h: Array
    rate_per_h: Array


def mmi_inputs(
    window: WindowFit | Window, assumptions: Mapping[str, Parameter], confidence: float
) -> dict[str, Parameter]:
    return {
        **MACHINE.inputs(window.machine, assumptions, confidence),
        "detection_rate_per_h": assumptions["detection_rate_per_h"],
        **OPERATOR.inputs(window.operator, assumptions, confidence),
        "hazard_recovery_rate_per_h": assumptions["hazard_recovery_rate_per_h"],
    }


def parties(values: Values) -> tuple[mmi.Machine, mmi.Operator]:
    return (
        mmi.Machine(
            values[MACHINE.protective],
            MACHINE.dangerous_rate(values),
            values[MACHINE.repair],
            values["detection_rate_per_h"],
        ),
        mmi.Operator(
            values[OPERATOR.protective],
            OPERATOR.dangerous_rate(values),
            values[OPERATOR.repair],
            values["hazard_recovery_rate_per_h"],
        ),
    )


def with_part(k_h: Array, part_k_h: Array | float) -> Array:
    """Return the share of time in which the station, or an independent part, is hazardous."""
    return k_h + (1 - k_h) * part_k_h


@dataclass(frozen=True)
class Solution:
    case: Case
    window: WindowFit
    _hazards: dict[HazardFigure, DrawnHazard | None] = field(default_factory=dict)

    @property
    def has_up_time(self) -> bool:
        return self.window.machine.lambda_per_h is not None

    @cached_property
    def equipment(self) -> Equipment | None:
        return find_voted_equipment(self.case, self.window)

    @cached_property
    def draws(self) -> Draws:
        case = self.case
        inputs = mmi_inputs(self.window, case.assumptions, case.confidence)
        voted = self.equipment.inputs() if self.equipment else {}
        return case.draw(inputs | voted | case.assume(*COUPLING))

    @cached_property
    def counted(self) -> Draws:
        """Draw the inputs with no safe share, so that the dangerous rates are as logged."""
        window, confidence = self.window, self.case.confidence
        inputs = MACHINE.logs_alone(window.machine, self.draws.inputs, confidence)
        inputs = OPERATOR.logs_alone(window.operator, inputs, confidence)
        summed = [name for name in (MACHINE.dangerous, OPERATOR.dangerous) if name in inputs]
        if self.equipment:
            inputs = self.equipment.party.logs_alone(self.equipment.process, inputs, confidence)
        return self.case.draw(inputs, summed)

    @cached_property
    def independent(self) -> mmi.IndependentSafety:
        return mmi.solve_independent(*parties(self.draws))

    @cached_property
    def parts(self) -> HazardParts:
        """Split the hazard rate by its source, with every input at its own value."""
        solved, voted, value = self.independent, self.hazard("voted"), self.draws.value
        failing = solved.k_am * MACHINE.dangerous_rate(self.draws)
        erring = solved.p_working * OPERATOR.dangerous_rate(self.draws)
        return HazardParts(
            equipment=value(failing * (solved.p_working + solved.p_protective)),
            operator=value(erring * (solved.k_am + solved.k_zm)),
            voted=value(voted.rate_per_h) if voted else 0.0,
        )

    @cached_property
    def rest(self) -> tuple[Draws, Array]:
        """Draw the risk of a shift after the usual rest."""
        case = self.case
        inputs = OPERATOR.inputs(self.window.operator, case.assumptions, case.confidence)
        del inputs[OPERATOR.repair]
        draws = case.draw(inputs | case.assume(NU, "usual_rest_h", "shift_h"))
        logged, usual_h = OPERATOR.dangerous_rate(draws), draws["usual_rest_h"]
        return draws, fatigue.shift_risk(logged, draws[NU], draws["shift_h"], usual_h, usual_h)

    def hazard(self, figure: HazardFigure) -> DrawnHazard | None:
        """Solve one hazard figure. Voted equipment that the station lacks gives None."""
        if figure not in self._hazards:
            self._hazards[figure] = self._solve_hazard(figure)
        return self._hazards[figure]

    def draws_for(self, figure: Figure) -> tuple[Draws, Array] | None:
        """Return the draws of what is compared with the figure's target."""
        if figure == "rest":
            return self.rest
        if figure == "availability":
            return self.draws, self.independent.k_am
        hazard = self.hazard(figure)
        return (hazard.draws, hazard.rate_per_h) if hazard else None

    def target(self, figure: Figure) -> float | None:
        targets = self.case.targets
        if figure in ("voted", "voted_alone"):
            return self.equipment.thr_per_h if self.equipment else None
        own = {"availability": targets.availability, "rest": targets.shift_risk}
        return own.get(figure, targets.thr_per_h)

    def limits(self, figure: Figure) -> tuple[float, float] | None:
        """Return the figure's two one-sided bounds, at the targets' confidence."""
        if not self.has_up_time or not (drawn := self.draws_for(figure)):
            return None
        draws, output = drawn
        if self.equipment and figure in ("voted", "voted_alone"):
            return self.equipment.limits(draws, output)
        lower, upper = draws.bounds(output, self.case.targets.confidence)
        if figure == "availability":  # a steady state can claim more up time than was logged
            lower = min(lower, self.window.machine.least_availability)
        return lower, upper

    def _solve_hazard(self, figure: HazardFigure) -> DrawnHazard | None:
        alone = figure in ("logs_alone", "voted_alone")
        draws = self.counted if alone else self.draws
        if figure in ("voted", "voted_alone"):
            return DrawnHazard(draws, *self.equipment.hazard(draws)) if self.equipment else None
        solved: mmi.Safety
        if figure == "coupled":
            solved = mmi.solve_coupled(*parties(draws), *(draws[name] for name in COUPLING))
        else:
            solved = mmi.solve_independent(*parties(draws)) if alone else self.independent
        k_h, rate = solved.k_h, solved.hazard_rate_per_h
        part = self.hazard("voted_alone" if alone else "voted")
        if part:
            k_h, rate = with_part(k_h, part.k_h), rate + part.rate_per_h
        return DrawnHazard(draws, k_h, rate)
