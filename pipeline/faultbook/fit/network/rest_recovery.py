"""The fatigue model's ν, from a table of shifts: errors an hour fall as exp(−ν × rest).

Some errors have nothing to do with rest. Fitted to a rate with such a floor, the paper's curve
gives a ν that is far too low. So it is tested against rate = floor + λ exp(−ν × rest), by the
likelihood ratio. No floor lies on the boundary, which halves the χ² tail (S. G. Self and K.-Y.
Liang, Journal of the American Statistical Association 82, 1987, 605-610). A small table may hide a
floor, so the limits of ν are always those of the profile likelihood with one.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from msgspec.structs import replace
from scipy.optimize import brentq
from scipy.stats import chi2, norm

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.evidence.timelines.clock import Floats
from faultbook.fit.network.regression import count_model
from faultbook.results.common import Parameter
from faultbook.results.network import RecoveryFit

FEWEST_ERRORS = 5
_NU_GRID_PER_H = np.geomspace(1e-4, 10, 81)
_LEAST_WEIGHT = 1e-12


@dataclass(frozen=True)
class _FlooredCurve:
    """The likelihood of the errors' spread over the rests, given their total.

    A share `weight` of them falls in proportion to the hours worked, and the others fade with ν.
    """

    extra_rest_h: Floats  # beyond the shortest
    worked_h: Floats
    errors: Floats

    def fading_shares(self, nu: float) -> Floats:
        fading = self.worked_h * np.exp(-nu * self.extra_rest_h)
        return np.asarray(fading / fading.sum())

    def shares(self, nu: float, weight: float) -> Floats:
        flat = self.worked_h / self.worked_h.sum()
        return np.asarray(weight * flat + (1 - weight) * self.fading_shares(nu))

    def log_likelihood(self, nu: float, weight: float) -> float:
        return float(self.errors @ np.log(self.shares(nu, max(weight, _LEAST_WEIGHT))))

    def best_weight(self, nu: float) -> float:
        flat, fading = self.shares(nu, 1), self.fading_shares(nu)

        def slope(weight: float) -> float:
            return float(self.errors @ ((flat - fading) / (fading + weight * (flat - fading))))

        if slope(_LEAST_WEIGHT) <= 0:
            return _LEAST_WEIGHT
        return 1.0 if slope(1) >= 0 else float(brentq(slope, _LEAST_WEIGHT, 1, xtol=1e-14))

    def profile(self, nu: float) -> float:
        return self.log_likelihood(nu, self.best_weight(nu))

    def profile_slope(self, nu: float) -> float:
        """Give the profile's slope, up to a positive factor."""
        fading = self.fading_shares(nu)
        change = fading * (fading @ self.extra_rest_h - self.extra_rest_h)
        return float(self.errors @ (change / self.shares(nu, self.best_weight(nu))))

    def most_floor_share(self, nu: float, level: float) -> float:
        """Give the highest floor that reaches this likelihood, over the rate at no extra rest."""
        if self.log_likelihood(nu, 1) >= level:
            return 1.0
        weight = brentq(lambda w: self.log_likelihood(nu, w) - level, self.best_weight(nu), 1)
        floor = weight / self.worked_h.sum()
        fading = (1 - weight) / (self.worked_h @ np.exp(-nu * self.extra_rest_h))
        return float(floor / (floor + fading))


def fit_recovery(
    shifts: pd.DataFrame, before: date, *, significance: float, confidence: float
) -> RecoveryFit:
    """Fit ν to the shifts before a day, or say why it cannot be. Undated shifts all count."""
    if not shifts.empty:
        shifts = shifts[~(shifts["date"] >= pd.Timestamp(before))]
    if shifts.empty:
        return RecoveryFit(status="no_table")
    rest_h, worked_h, errors = shifts[["rest_h", "worked_h", "errors"]].to_numpy(dtype=float).T
    found = RecoveryFit(
        status="too_few_events",
        shifts=len(errors),
        errors=int(errors.sum()),
        rests_h=(float(rest_h.min()), float(rest_h.max())),
    )
    if found.errors < FEWEST_ERRORS or found.shifts < 3:
        return found
    erring = rest_h[errors > 0]
    if erring.min() == rest_h.max():
        return replace(found, status="no_negative_slope")
    if erring.max() == rest_h.min():  # the slope would be infinite
        return replace(found, status="failed")
    try:
        paper = count_model(errors, np.column_stack([np.ones(len(errors)), rest_h]), worked_h)
    except (ArithmeticError, ValueError):
        return replace(found, status="failed")
    # People differ, so counts often vary more than Poisson's.
    error = paper.bse[1] * np.sqrt(max(1.0, paper.pearson_chi2 / paper.df_resid))
    paper_nu = float(-paper.params[1])
    p_value = float(2 * norm.sf(abs(paper_nu) / error))
    found = replace(found, p_value=p_value)
    if paper_nu <= 0 or p_value >= min(significance, 1 - confidence):
        return replace(found, status="no_negative_slope")
    if len(np.unique(rest_h)) < 3:  # any floor would fit two rests
        return replace(found, status="unbounded")
    curve = _FlooredCurve(rest_h - rest_h.min(), worked_h, errors)
    return _allow_for_floor(found, curve, paper_nu, significance, confidence)


def _allow_for_floor(
    found: RecoveryFit,
    curve: _FlooredCurve,
    paper_nu: float,
    significance: float,
    confidence: float,
) -> RecoveryFit:
    """Test the paper's curve against one with a floor, and bound ν under the latter."""
    grid = np.union1d(_NU_GRID_PER_H, _find_peak(curve))
    profile = np.array([curve.profile(nu) for nu in grid])
    floor_nu, best = float(grid[profile.argmax()]), float(profile.max())
    weight = curve.best_weight(floor_nu)
    expected = found.errors * curve.shares(floor_nu, weight)
    pearson = ((curve.errors - expected) ** 2 / expected).sum()
    dispersion = max(1.0, float(pearson) / max(found.shifts - 3, 1))

    gain = gain_beyond_rounding(-2 * curve.log_likelihood(paper_nu, 0), -2 * best) / dispersion
    floor_p_value = float(chi2.sf(gain, 1) / 2) if gain else 1.0
    has_floor = floor_p_value < significance
    floor_per_h = float(weight * found.errors / curve.worked_h.sum()) if has_floor else None
    found = replace(found, floor_p_value=floor_p_value, floor_per_h=floor_per_h)

    level = best - dispersion * float(chi2.ppf(confidence, 1)) / 2
    within = np.flatnonzero(profile >= level)
    if within[0] == 0:
        return replace(found, status="no_negative_slope")
    if within[-1] == len(grid) - 1:
        return replace(found, status="unbounded")
    lower, upper = (
        float(brentq(lambda nu: curve.profile(nu) - level, grid[i], grid[i + 1], xtol=1e-13))
        for i in (within[0] - 1, within[-1])
    )
    nu = floor_nu if has_floor else paper_nu
    parameter = Parameter(
        value=nu,
        lower=min(lower, nu),
        upper=max(upper, nu),
        basis="fitted",
        method="rest_regression",
    )
    most_floor = max(curve.most_floor_share(one, level) for one in grid[within])
    return replace(found, status="fitted", nu_per_h=parameter, most_floor_share=most_floor)


def _find_peak(curve: _FlooredCurve) -> float:
    """Find the best ν. The peak is too flat to be found as exactly as the root of its slope."""
    grid = _NU_GRID_PER_H
    best = int(np.argmax([curve.profile(nu) for nu in grid]))
    left, right = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    if not curve.profile_slope(left) > 0 > curve.profile_slope(right):
        return float(grid[best])
    return float(brentq(curve.profile_slope, left, right, xtol=1e-13))
