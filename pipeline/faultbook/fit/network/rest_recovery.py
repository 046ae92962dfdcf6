"""The fatigue model's ν: errors per hour worked fall as exp(−ν × rest)."""

from datetime import date

import numpy as np
import pandas as pd
from msgspec.structs import replace
from scipy.special import ndtr, ndtri

from faultbook.fit.network.regression import count_model
from faultbook.results.common import Parameter
from faultbook.results.network import RecoveryFit

FEWEST_ERRORS = 5


def fit_recovery(
    shifts: pd.DataFrame, before: date, *, significance: float, confidence: float
) -> RecoveryFit:
    """A Poisson regression of errors on rest, whose slope is −ν. Undated shifts all count."""
    if not shifts.empty:
        shifts = shifts[~(shifts["date"] >= pd.Timestamp(before))]
    if shifts.empty:
        return RecoveryFit(status="no_table")
    rest_h, worked_h, errors = shifts[["rest_h", "worked_h", "errors"]].to_numpy(dtype=float).T
    found = RecoveryFit(status="too_few_events", shifts=len(errors), errors=int(errors.sum()))
    if found.errors < FEWEST_ERRORS or found.shifts < 3:
        return found
    erring = rest_h[errors > 0]
    if erring.min() == rest_h.max():
        return replace(found, status="no_negative_slope")
    if erring.max() == rest_h.min():  # the slope would be infinite
        return replace(found, status="failed")
    try:
        model = count_model(errors, np.column_stack([np.ones(len(errors)), rest_h]), worked_h)
    except (ArithmeticError, ValueError):
        return replace(found, status="failed")
    # People differ, so counts often vary more than Poisson's.
    dispersion = max(1.0, float(model.pearson_chi2 / model.df_resid))
    nu, error = float(-model.params[1]), float(model.bse[1] * np.sqrt(dispersion))
    p_value, reach = float(2 * ndtr(-abs(nu) / error)), float(ndtri((1 + confidence) / 2)) * error
    if nu - reach <= 0 or p_value >= significance:
        return replace(found, status="no_negative_slope", p_value=p_value)
    parameter = Parameter(
        value=nu, lower=nu - reach, upper=nu + reach, basis="fitted", method="rest_regression"
    )
    return replace(found, status="fitted", nu_per_h=parameter, p_value=p_value)
