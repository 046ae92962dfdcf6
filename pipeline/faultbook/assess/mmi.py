"""The man-machine model's results on one window of one station."""

from collections.abc import Mapping

import numpy as np
from msgspec.structs import asdict, replace

from faultbook.assess.case import Case, repair_law
from faultbook.assess.equipment import Equipment
from faultbook.assess.parameters import CHANNEL, MACHINE, OPERATOR
from faultbook.assess.solution import Solution, mmi_inputs, parties, with_part
from faultbook.assess.uncertainty import Array, Shuffles
from faultbook.conventions.periods import YEAR_H
from faultbook.models import mmi
from faultbook.models.arrays import ratio
from faultbook.results.common import Estimate, Parameter
from faultbook.results.reasons import HazardFigure
from faultbook.results.safety import Hazard, History, Mmi, Snapshot, Window
from faultbook.settings.assumptions import Targets


def k_h_at(window: Window, assumptions: Mapping[str, Parameter]) -> float:
    """Return K_h of a window's logged data under other assumptions."""
    case = Case(assumptions, Targets(), 0.9, Shuffles(0, ""))  # no limit is used
    inputs = mmi_inputs(window, assumptions, case.confidence)
    values = {name: np.array(parameter.value) for name, parameter in inputs.items()}
    k_h = mmi.solve_independent(*parties(values)).k_h
    if isinstance(window, History) and window.mmi.voted and (voted := window.tmr.equipment):
        equipment = Equipment(case, CHANNEL, voted.channel, repair_law(None), voted.units)
        k_h = with_part(k_h, equipment.hazard(case.draw(equipment.inputs()))[0].flat[0])
    return float(k_h)


def assess_window(solution: Solution) -> Window:
    """Give a window its MMI figures, and the assumed rates where its logs have none."""
    window = solution.window
    machine, operator, figures = window.machine, window.operator, None
    if solution.has_up_time:
        figures = _figures(solution)
        used = figures.inputs
        machine = replace(machine, mu_per_h=used[MACHINE.repair])
        error_rate = operator.lambda_per_h or used[OPERATOR.total]
        operator = replace(operator, lambda_per_h=error_rate, mu_per_h=used[OPERATOR.repair])
    return Window(
        start=window.start, end=window.end, machine=machine, operator=operator, mmi=figures
    )


def snapshot(solution: Solution) -> Snapshot | None:
    """Return a window's main figures, or None if it has no up time."""
    machine, operator = solution.window.machine, solution.window.operator
    rate = machine.lambda_per_h
    if not rate:
        return None
    hazard = hazard_of(solution, "safety")
    return Snapshot(
        period=solution.window.period,
        outages=machine.outages,
        dangerous=machine.dangerous + operator.dangerous,
        errors=operator.outages if operator.logged else None,
        down_h=machine.down_h,
        lambda_per_h=Estimate(value=rate.value, lower=rate.lower, upper=rate.upper),
        k_am=solution.draws.estimate(solution.independent.k_am),
        k_a=hazard.k_a,
        k_h=hazard.k_h,
        hazard_rate_per_h=hazard.hazard_rate_per_h,
        status=None,
        down_time=machine.down_time,
    )


def hazard_of(solution: Solution, figure: HazardFigure) -> Hazard:
    drawn = solution.hazard(figure)
    assert drawn
    k_h = drawn.draws.estimate(drawn.k_h)
    return Hazard(
        k_a=Estimate(
            value=1 - k_h.value, lower=1 - k_h.upper, upper=1 - k_h.lower, driver=k_h.driver
        ),
        k_h=k_h,
        hazard_rate_per_h=drawn.draws.estimate(drawn.rate_per_h),
        verdict=None,
    )


def _figures(solution: Solution) -> Mmi:
    draws, solved, equipment = solution.draws, solution.independent, solution.equipment
    shown = MACHINE.describe_rates(draws) | OPERATOR.describe_rates(draws)
    part, operator = solution.hazard("voted"), solution.window.operator
    staffed = operator.exposure_h / operator.up_h if operator.up_h else 1.0
    k_h_all_day = solved.k_hm + staffed * solved.p_hazardous * (solved.k_am + solved.k_zm)
    return Mmi(
        **asdict(hazard_of(solution, "safety")),
        mean_safe_time_h=draws.open_estimate(_mean_safe_time_h(solution)),
        k_am=draws.estimate(solved.k_am),
        k_zm=draws.estimate(solved.k_zm),
        k_hm=draws.estimate(solved.k_hm),
        p_working=draws.estimate(solved.p_working),
        p_protective=draws.estimate(solved.p_protective),
        p_hazardous=draws.estimate(solved.p_hazardous),
        k_h_interlocked=draws.estimate(with_part(solved.k_h_interlocked, part.k_h if part else 0)),
        availability_verdict=None,
        coupled=hazard_of(solution, "coupled"),
        logs_alone=hazard_of(solution, "logs_alone"),
        inputs={**draws.inputs, **shown, **(CHANNEL.describe_rates(draws) if equipment else {})},
        voted=hazard_of(solution, "voted") if equipment else None,
        hazard_parts=solution.parts,
        hazardous_h_per_year=draws.estimate(
            YEAR_H * with_part(k_h_all_day, part.k_h if part else 0)
        ),
        staffed_h_per_day=round(24 * staffed, 6),
    )


def _mean_safe_time_h(solution: Solution) -> Array:
    whole, part = solution.hazard("safety"), solution.hazard("voted")
    assert whole
    return ratio(solution.independent.k_a * (1 - part.k_h if part else 1), whole.rate_per_h)
