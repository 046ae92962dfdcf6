"""The rest that a station's operators need, beside the rest that they get."""

import numpy as np

from faultbook.assess.case import curve_with_band
from faultbook.assess.parameters import OPERATOR
from faultbook.assess.solution import NU, Solution
from faultbook.models import fatigue
from faultbook.results.safety import Fatigue


def assess_fatigue(history: Solution) -> Fatigue:
    (draws, risk), targets = history.rest, history.case.targets
    logged = (OPERATOR.dangerous_rate(draws), draws[NU], draws["shift_h"])
    usual_h, allowed = draws["usual_rest_h"], targets.shift_risk
    needed = draws.estimate(fatigue.rest_h(*logged, allowed, usual_h))
    rests = np.linspace(0, 1.25 * max(needed.upper, draws.value(usual_h), 8), 21)
    return Fatigue(
        rest_h=needed,
        rest_given_h=draws.value(usual_h),
        shift_risk=draws.estimate(risk),
        allowed_risk=allowed,
        allowed_risk_stated="shift_risk" in targets.model_fields_set,
        status="not_shown",
        by_rest_h=curve_with_band(
            draws, rests, fatigue.shift_risk(*logged, rests[:, None], usual_h)
        ),
        inputs={
            **draws.inputs,
            OPERATOR.dangerous: OPERATOR.describe_rates(draws)[OPERATOR.dangerous],
        },
    )
