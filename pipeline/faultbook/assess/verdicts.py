"""Figures against the user's targets."""

from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from faultbook.assess.draws import Draws
from faultbook.results.safety import Status, Verdict

# IEC 61508, continuous mode: the hazard rate per hour that each band stays under.
_SIL_BANDS = {4: 1e-8, 3: 1e-7, 2: 1e-6, 1: 1e-5}


def at_most(lower: float, upper: float, target: float) -> Status:
    return "met" if upper <= target else "missed" if lower > target else "not_shown"


def hazard_verdict(
    draws: Draws, rate_per_h: ArrayLike, thr_per_h: float | None, confidence: float
) -> Verdict | None:
    if thr_per_h is None:
        return None
    lower, upper = draws.bounds(rate_per_h, confidence)
    return Verdict(
        status=at_most(lower, upper, thr_per_h),
        target=thr_per_h,
        confidence=confidence,
        lower=lower,
        upper=upper,
        sil=next((band for band, limit in _SIL_BANDS.items() if upper < limit), None),
    )


def availability_verdict(
    draws: Draws, k_am: ArrayLike, target: float | None, confidence: float
) -> Verdict | None:
    if target is None:
        return None
    lower, upper = draws.bounds(k_am, confidence)
    status = at_most(-upper, -lower, -target)
    return Verdict(status=status, target=target, confidence=confidence, lower=lower, upper=upper)


def hours_to_show(events: int, observed_h: float, thr_per_h: float, confidence: float) -> float:
    """Further hours without a hazard that bring the exact upper bound down to the THR."""
    return max(0.0, float(gammaincinv(events + 1, confidence)) / thr_per_h - observed_h)
