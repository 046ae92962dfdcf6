"""One-sided bounds on each figure that has a target. `findings` turns them into verdicts."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import get_args

from msgspec.structs import replace

from faultbook.assess.cautious import confirmed_part, overlaps_apart
from faultbook.assess.equipment import hours_to_show
from faultbook.assess.parameters import CHANNEL, MACHINE, OPERATOR, from_logs
from faultbook.assess.solution import COUPLING, Solution
from faultbook.results.assessed import Bounds, CautiousReading, WindowBounds
from faultbook.results.common import Parameter
from faultbook.results.reasons import Figure, HazardFigure

FIGURES: tuple[Figure, ...] = (*get_args(HazardFigure), "availability", "rest")

# Where one of these decides a figure, faultbook's default cannot show a target met.
MUST_BE_STATED = (
    MACHINE.safe_share,
    OPERATOR.safe_share,
    CHANNEL.safe_share,
    OPERATOR.protective,
    MACHINE.assumed_repair,
)

_HARMLESS = {
    MACHINE.safe_share: 1.0,
    OPERATOR.safe_share: 1.0,
    CHANNEL.safe_share: 1.0,
    OPERATOR.protective: 0.0,
}

_OF_OPERATOR = (OPERATOR.safe_share, OPERATOR.protective)
_OF_VOTING = (CHANNEL.safe_share, CHANNEL.repair, "diagnosis_h", "beta")
_OF_STATION = (MACHINE.safe_share, *_OF_OPERATOR, *_OF_VOTING)
_DECIDED_BY: dict[Figure, tuple[str, ...]] = {
    "safety": _OF_STATION,
    "coupled": (*_OF_STATION, MACHINE.repair, *COUPLING),
    "logs_alone": _OF_VOTING,
    "voted": _OF_VOTING,
    "voted_alone": _OF_VOTING,
    "availability": (MACHINE.repair,),
    "rest": (*_OF_OPERATOR, "shift_h"),
}
_ROUNDING = 1e-9


def bound_window(
    solution: Solution, figures: Iterable[Figure] = FIGURES, *, cautiously: bool = True
) -> WindowBounds:
    """Bound each figure that has a target, and again under the cautious readings of the records."""
    windows, mild = {}, None
    if cautiously and solution.has_up_time:
        windows, mild = _read_cautiously(solution), _without_defaults(solution)
    found: WindowBounds = {}
    for figure in figures:
        bounds = _bound_figure(solution, figure)
        if bounds:
            # Bounds that fall short already need no second look, which would double the work.
            if _may_be_within_target(figure, bounds):
                cautious = {name: other.limits(figure) for name, other in windows.items()}
                bounds = replace(bounds, cautious=cautious)
            elif mild and bounds.defaults and _may_miss_hazard_target(figure, bounds):
                bounds = replace(bounds, cautious={"without_defaults": mild.limits(figure)})
            found[figure] = bounds
    return found


def _read_cautiously(solution: Solution) -> dict[CautiousReading, Solution]:
    window = solution.window
    readings: dict[CautiousReading, Solution] = {
        "confirmed_part": Solution(solution.case, confirmed_part(window)),
        "overlaps_apart": Solution(solution.case, overlaps_apart(window)),
    }
    return {name: other for name, other in readings.items() if other.window != window}


def _without_defaults(solution: Solution) -> Solution:
    """Return the solution in which no default adds to a hazard. What is logged or stated stays."""
    assumptions = dict(solution.case.assumptions)
    for name, value in _HARMLESS.items():
        if assumptions[name].method == "assumed_default":
            assumptions[name] = replace(assumptions[name], value=value, lower=value, upper=value)
    return Solution(dataclasses.replace(solution.case, assumptions=assumptions), solution.window)


def _may_miss_hazard_target(figure: Figure, bounds: Bounds) -> bool:
    return figure != "availability" and bounds.lower > bounds.target * (1 - _ROUNDING)


def _may_be_within_target(figure: Figure, bounds: Bounds) -> bool:
    if figure == "availability":
        return bounds.lower >= bounds.target * (1 - _ROUNDING)
    return bounds.upper <= bounds.target * (1 + _ROUNDING)


def _bound_figure(solution: Solution, figure: Figure) -> Bounds | None:
    target = solution.target(figure)
    if target is None or not (limits := solution.limits(figure)):
        return None
    drawn, given = solution.draws_for(figure), solution.case.assumptions
    assert drawn
    draws, output = drawn
    rests_on = _list_assumed_inputs(draws.inputs, figure)
    bounds = Bounds(
        value=draws.value(output),
        lower=limits[0],
        upper=limits[1],
        target=target,
        confidence=solution.case.targets.confidence,
        rests_on=rests_on,
        defaults=[
            name
            for name in rests_on
            if name in (*MUST_BE_STATED, *COUPLING) and given[name].method == "assumed_default"
        ],
    )
    if figure == "logs_alone":
        return replace(bounds, hours_needed=_count_hours_needed(solution, bounds))
    if figure == "voted_alone" and (equipment := solution.equipment):
        counted = solution.case.draw(equipment.inputs(logs_alone=True))
        return replace(bounds, hours_needed=equipment.hours_needed(counted, bounds))
    return bounds


def _list_assumed_inputs(inputs: Mapping[str, Parameter], figure: Figure) -> list[str]:
    names = [n for n in _DECIDED_BY[figure] if n in inputs and inputs[n].basis == "assumed"]
    if OPERATOR.safe_share in names and not inputs[OPERATOR.protective].upper:
        names.remove(OPERATOR.safe_share)  # a share of no errors
    return list(dict.fromkeys(n.replace(CHANNEL.repair, CHANNEL.assumed_repair) for n in names))


def _count_hours_needed(solution: Solution, bounds: Bounds) -> float | None:
    """Count the further hours with no dangerous event that would show the THR from the logs."""
    machine, operator = solution.window.machine, solution.window.operator
    # With no error log the operator's part is unbounded, so no count of hours shows the target.
    if not from_logs(operator.lambda_per_h):
        return None
    if bounds.upper <= bounds.target:
        return 0.0
    events = machine.dangerous + operator.dangerous
    # In the station's hours: staff who work part of the day gather their evidence more slowly.
    return max(
        hours_to_show(events, log.exposure_h, bounds.target, bounds.confidence)
        * (log.up_h / log.exposure_h)
        for log in (machine, operator)
    )
