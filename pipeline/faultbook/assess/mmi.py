"""The man-machine model on one window of one station."""

from collections.abc import Mapping

import numpy as np
from msgspec.structs import asdict, replace

from faultbook.assess.case import Case
from faultbook.assess.parameters import MACHINE, OPERATOR, Values, from_logs, uncounted_danger
from faultbook.assess.uncertainty import Draws
from faultbook.assess.verdicts import availability_verdict, hazard_verdict, hours_to_show, unproven
from faultbook.models import mmi
from faultbook.results.common import Estimate, Parameter
from faultbook.results.fitted import WindowFit
from faultbook.results.safety import Hazard, Mmi, Snapshot, Window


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


def k_h_at(window: Window, assumptions: Mapping[str, Parameter]) -> float:
    """K_h of a window's logged data under other assumptions."""
    inputs = mmi_inputs(window, assumptions, confidence=0.9)  # no limit is used
    values = {name: np.array(parameter.value) for name, parameter in inputs.items()}
    return float(mmi.independent(*parties(values)).k_h)


def assess_window(case: Case, window: WindowFit) -> Window:
    """The window with its MMI figures, and with the assumed rates where its logs have none."""
    machine, operator, figures = window.machine, window.operator, None
    if machine.lambda_per_h:
        figures = _figures(case, window)
        used = figures.inputs
        machine = replace(machine, mu_per_h=used[MACHINE.repair])
        error_rate = operator.lambda_per_h or used[OPERATOR.total]
        operator = replace(operator, lambda_per_h=error_rate, mu_per_h=used[OPERATOR.repair])
    return Window(
        start=window.start, end=window.end, machine=machine, operator=operator, mmi=figures
    )


def snapshot(case: Case, window: WindowFit) -> Snapshot | None:
    """None for a window with no up time."""
    machine, operator = window.machine, window.operator
    if not (rate := machine.lambda_per_h):
        return None
    draws = case.draw(mmi_inputs(window, case.assumptions, case.confidence))
    solved = mmi.independent(*parties(draws))
    hazard = _hazard(case, window, draws, solved)
    return Snapshot(
        period=window.period,
        outages=machine.outages,
        dangerous=machine.dangerous + operator.dangerous,
        errors=operator.outages if operator.logged else None,
        down_h=machine.down_h,
        lambda_per_h=Estimate(value=rate.value, lower=rate.lower, upper=rate.upper),
        k_am=draws.estimate(solved.k_am),
        k_a=hazard.k_a,
        k_h=hazard.k_h,
        hazard_rate_per_h=hazard.hazard_rate_per_h,
        status=hazard.verdict.status if hazard.verdict else None,
    )


def _figures(case: Case, window: WindowFit) -> Mmi:
    inputs = mmi_inputs(window, case.assumptions, case.confidence)
    coupling = case.assume("stress_factor", "interlocked_safe_share")
    draws = case.draw(inputs | coupling)
    solved = mmi.independent(*parties(draws))
    coupled = mmi.coupled(*parties(draws), *(draws[name] for name in coupling))
    targets, machine = case.targets, window.machine
    observed = machine.up_h / (machine.up_h + machine.down_h)
    return Mmi(
        **asdict(_hazard(case, window, draws, solved)),
        mean_safe_time_h=draws.open_estimate(solved.mean_safe_time_h),
        k_am=draws.estimate(solved.k_am),
        k_zm=draws.estimate(solved.k_zm),
        k_hm=draws.estimate(solved.k_hm),
        p_working=draws.estimate(solved.p_working),
        p_protective=draws.estimate(solved.p_protective),
        p_hazardous=draws.estimate(solved.p_hazardous),
        k_h_interlocked=draws.estimate(solved.k_h_interlocked),
        availability_verdict=availability_verdict(
            draws, solved.k_am, observed, targets.availability, targets.confidence
        ),
        coupled=_hazard(case, window, draws, coupled),
        logs_alone=_logs_alone(case, window, inputs),
        inputs=inputs | MACHINE.shown(inputs, draws) | OPERATOR.shown(inputs, draws) | coupling,
    )


def _hazard(case: Case, window: WindowFit, draws: Draws, solved: mmi.Safety) -> Hazard:
    rate, targets = solved.hazard_rate_per_h, case.targets
    k_h = draws.estimate(solved.k_h)
    verdict = hazard_verdict(draws, rate, targets.thr_per_h, targets.confidence)
    if verdict and uncounted_danger(window.operator):
        verdict = unproven(verdict)
    return Hazard(
        k_a=Estimate(
            value=1 - k_h.value, lower=1 - k_h.upper, upper=1 - k_h.lower, driver=k_h.driver
        ),
        k_h=k_h,
        hazard_rate_per_h=draws.estimate(rate),
        verdict=verdict,
    )


def _logs_alone(case: Case, window: WindowFit, inputs: Mapping[str, Parameter]) -> Hazard:
    machine, operator = window.machine, window.operator
    inputs = MACHINE.logs_alone(machine, inputs, case.confidence)
    inputs = OPERATOR.logs_alone(operator, inputs, case.confidence)
    counted = [name for name in (MACHINE.dangerous, OPERATOR.dangerous) if name in inputs]
    draws = case.draw(inputs, summed=counted)
    hazard = _hazard(case, window, draws, mmi.independent(*parties(draws)))
    if not (verdict := hazard.verdict):
        return hazard
    if not from_logs(operator.lambda_per_h):
        # The operator's share is unbounded, so no count of hours shows the target or a band.
        return replace(hazard, verdict=unproven(verdict))
    events = machine.dangerous + operator.dangerous
    # In the station's hours: staff who work part of the day gather their evidence more slowly.
    hours = max(
        hours_to_show(events, log.exposure_h, verdict.target, verdict.confidence)
        * (log.up_h / log.exposure_h)
        for log in (machine, operator)
    )
    return replace(
        hazard, verdict=replace(verdict, hours_needed=0.0 if verdict.status == "met" else hours)
    )
