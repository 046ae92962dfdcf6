"""Figures against the user's targets."""

from msgspec.structs import replace
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from faultbook.assess.uncertainty import Draws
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
        sil=_band(upper),
    )


def _band(upper: float) -> int | None:
    return next((band for band, limit in _SIL_BANDS.items() if upper < limit), None)


def borne_out(verdict: Verdict, hazards: int, observed_h: float) -> Verdict:
    """The verdict with an upper bound no better than that of the hazards which did happen."""
    upper = max(verdict.upper, float(gammaincinv(hazards + 1, verdict.confidence)) / observed_h)
    status = at_most(verdict.lower, upper, verdict.target)
    return replace(verdict, upper=upper, status=status, sil=_band(upper))


def unproven(verdict: Verdict) -> Verdict:
    """For a figure that leaves out part of the hazard: it can miss a target, but not meet one."""
    return replace(
        verdict, status="missed" if verdict.status == "missed" else "not_shown", sil=None
    )


def availability_verdict(
    draws: Draws, k_am: ArrayLike, observed: float, target: float | None, confidence: float
) -> Verdict | None:
    """No bound claims more than the `observed` share of up time, which a steady state can miss."""
    if target is None:
        return None
    lower, upper = draws.bounds(k_am, confidence)
    lower = min(lower, observed)
    status = at_most(-upper, -lower, -target)
    return Verdict(status=status, target=target, confidence=confidence, lower=lower, upper=upper)


def hours_to_show(events: int, observed_h: float, thr_per_h: float, confidence: float) -> float:
    """Further hours without a hazard that bring the exact upper bound down to the THR."""
    return max(0.0, float(gammaincinv(events + 1, confidence)) / thr_per_h - observed_h)
