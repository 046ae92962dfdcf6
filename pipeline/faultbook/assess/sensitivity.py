"""Which input moves K_h most, and what halving a time would gain."""

from collections.abc import Mapping

import numpy as np

from faultbook.assess.case import Case
from faultbook.assess.parameters import MACHINE, UP_SHARE
from faultbook.assess.solution import COUPLING, Solution, mmi_inputs, parties, with_part
from faultbook.models import mmi
from faultbook.results.common import Parameter
from faultbook.results.safety import Halving, Sensitivity, Swing


def assess_sensitivity(history: Solution, of_voting: list[Halving]) -> Sensitivity:
    """Vary each input. The K_h of voted equipment is held: `of_voting` has what lowers it."""
    case, part = history.case, history.hazard("voted")
    inputs = mmi_inputs(history.window, case.assumptions, case.confidence)
    voted_k_h = part.draws.value(part.k_h) if part else 0.0
    halvings = _halvings(case, inputs, voted_k_h) + of_voting
    return Sensitivity(swings=_swings(inputs, voted_k_h), halvings=halvings)


def _swings(inputs: Mapping[str, Parameter], voted_k_h: float) -> list[Swing]:
    values = {name: np.full((len(inputs), 2), p.value, dtype=float) for name, p in inputs.items()}
    for row, (name, parameter) in enumerate(inputs.items()):
        values[name][row] = _ends(name, parameter)
    k_h = with_part(mmi.solve_independent(*parties(values)).k_h, voted_k_h).tolist()
    swings = [
        Swing(input=name, nominal=p.lower == p.upper, k_h_at_lower=lower, k_h_at_upper=upper)
        for (name, p), (lower, upper) in zip(inputs.items(), k_h, strict=True)
        if name != UP_SHARE
    ]
    # Rounded, so that inputs which hardly matter come in one order on every computer.
    unit = 1e-7 * np.max(k_h) or 1.0
    return sorted(swings, key=lambda s: -round(abs(s.k_h_at_upper - s.k_h_at_lower) / unit))


def _ends(name: str, parameter: Parameter) -> tuple[float, float]:
    # With no range an assumption would look harmless, when it is only unexamined.
    if parameter.lower < parameter.upper:
        return parameter.lower, parameter.upper
    value = parameter.value
    if name.endswith("safe_share"):
        return max(2 * value - 1, value / 2), (1 + value) / 2
    return value / 2, value * 2


def _halvings(case: Case, inputs: Mapping[str, Parameter], voted_k_h: float) -> list[Halving]:
    # Columns: as it is, with the repair time halved, with the detection time halved.
    values = {name: np.full(3, p.value, dtype=float) for name, p in inputs.items()}
    values[MACHINE.repair][1] *= 2
    values["detection_rate_per_h"][2] *= 2
    solved = mmi.solve_independent(*parties(values))
    coupling = (parameter.value for parameter in case.assume(*COUPLING).values())
    coupled = with_part(mmi.solve_coupled(*parties(values), *coupling).k_h, voted_k_h).tolist()
    k_h, k_zm = with_part(solved.k_h, voted_k_h).tolist(), solved.k_zm.tolist()
    return [
        Halving(time="detection", figure="k_h", before=k_h[0], after=k_h[2]),
        Halving(time="repair", figure="k_h", before=k_h[0], after=k_h[1]),
        Halving(time="repair", figure="k_h_coupled", before=coupled[0], after=coupled[1]),
        Halving(time="repair", figure="k_zm", before=k_zm[0], after=k_zm[1]),
    ]
