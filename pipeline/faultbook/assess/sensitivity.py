"""Which input moves K_h most, and what halving a time would gain."""

from collections.abc import Mapping

import numpy as np

from faultbook.assess.case import Case
from faultbook.assess.mmi import mmi_inputs, parties
from faultbook.assess.parameters import MACHINE
from faultbook.models import mmi
from faultbook.results.common import Parameter
from faultbook.results.fitted import WindowFit
from faultbook.results.safety import Halving, Sensitivity, Swing


def assess_sensitivity(case: Case, window: WindowFit, of_voting: list[Halving]) -> Sensitivity:
    inputs = mmi_inputs(window, case.assumptions, case.confidence)
    return Sensitivity(swings=_swings(inputs), halvings=_halvings(case, inputs) + of_voting)


def _swings(inputs: Mapping[str, Parameter]) -> list[Swing]:
    values = {name: np.full((len(inputs), 2), p.value, dtype=float) for name, p in inputs.items()}
    for row, (name, parameter) in enumerate(inputs.items()):
        values[name][row] = _ends(name, parameter)
    k_h = mmi.independent(*parties(values)).k_h.tolist()
    swings = [
        Swing(input=name, nominal=p.lower == p.upper, k_h_at_lower=lower, k_h_at_upper=upper)
        for (name, p), (lower, upper) in zip(inputs.items(), k_h, strict=True)
    ]
    return sorted(swings, key=lambda swing: -abs(swing.k_h_at_upper - swing.k_h_at_lower))


def _ends(name: str, parameter: Parameter) -> tuple[float, float]:
    # With no range an assumption would look harmless, when it is only unexamined.
    if parameter.lower < parameter.upper:
        return parameter.lower, parameter.upper
    value = parameter.value
    if name.endswith("safe_share"):
        return max(2 * value - 1, value / 2), (1 + value) / 2
    return value / 2, value * 2


def _halvings(case: Case, inputs: Mapping[str, Parameter]) -> list[Halving]:
    # Columns: as it is, with the repair time halved, with the detection time halved.
    values = {name: np.full(3, p.value, dtype=float) for name, p in inputs.items()}
    values[MACHINE.repair][1] *= 2
    values["detection_rate_per_h"][2] *= 2
    solved = mmi.independent(*parties(values))
    coupling = case.assume("stress_factor", "interlocked_safe_share").values()
    coupled = mmi.coupled(*parties(values), *(p.value for p in coupling)).k_h.tolist()
    k_h, k_zm = solved.k_h.tolist(), solved.k_zm.tolist()
    return [
        Halving(time="detection", figure="k_h", before=k_h[0], after=k_h[2]),
        Halving(time="repair", figure="k_h", before=k_h[0], after=k_h[1]),
        Halving(time="repair", figure="k_h_coupled", before=coupled[0], after=coupled[1]),
        Halving(time="repair", figure="k_zm", before=k_zm[0], after=k_zm[1]),
    ]
