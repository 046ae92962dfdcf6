"""The rest that a station's operators need, beside the rest that they get."""

import numpy as np

from faultbook.assess.case import Case, banded
from faultbook.assess.parameters import OPERATOR, uncounted_danger
from faultbook.assess.verdicts import at_most
from faultbook.models import fatigue
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process
from faultbook.results.safety import Fatigue

_NU = "rest_recovery_rate_per_h"


def assess_fatigue(case: Case, operator: Process, fitted_nu: Parameter | None) -> Fatigue:
    inputs = OPERATOR.inputs(operator, case.assumptions, case.confidence)
    del inputs[OPERATOR.repair]
    inputs |= {_NU: fitted_nu or case.assumptions[_NU]} | case.assume("usual_rest_h", "shift_h")
    draws = case.draw(inputs)
    logged = (OPERATOR.dangerous_rate(draws), draws[_NU], draws["shift_h"])
    usual_h, allowed = draws["usual_rest_h"], case.targets.shift_risk

    needed = draws.estimate(fatigue.rest_h(*logged, allowed, usual_h))
    risk = fatigue.shift_risk(*logged, usual_h, usual_h)
    rests = np.linspace(0, 1.25 * max(needed.upper, usual_h[0], 8), 21)
    status = at_most(*draws.bounds(risk, case.targets.confidence), allowed)
    return Fatigue(
        rest_h=needed,
        rest_given_h=float(usual_h[0]),
        shift_risk=draws.estimate(risk),
        allowed_risk=allowed,
        allowed_risk_stated="shift_risk" in case.targets.model_fields_set,
        status="not_shown" if status == "met" and uncounted_danger(operator) else status,
        by_rest_h=banded(draws, rests, fatigue.shift_risk(*logged, rests[:, None], usual_h)),
        inputs=inputs | {OPERATOR.dangerous: OPERATOR.shown(inputs, draws)[OPERATOR.dangerous]},
    )
