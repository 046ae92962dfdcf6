"""Figures against the user's targets."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from faultbook.assess.uncertainty import Draws
from faultbook.results.verdicts import REASONS, Reason, Status, Verdict

# IEC 61508, continuous mode: the hazard rate per hour that each band stays under.
_SIL_BANDS = {4: 1e-8, 3: 1e-7, 2: 1e-6, 1: 1e-5}


def at_most(lower: float, upper: float, target: float) -> Status:
    if _settled(upper) <= target:
        return "met"
    return "missed" if _settled(lower) > target else "not_shown"


def _settled(bound: float) -> float:
    """Round inputs can put a bound on its target, and the last bit must not then decide."""
    return float(f"{bound:.12g}")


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
    )


def with_sil(verdict: Verdict) -> Verdict:
    """For a safety function. Only a bound that meets its target has had its evidence checked."""
    bands = (band for band, limit in _SIL_BANDS.items() if _settled(verdict.upper) < limit)
    return replace(verdict, sil=next(bands, None) if verdict.status == "met" else None)


def floor_by_observed(verdict: Verdict, hazards: int, observed_h: float) -> Verdict:
    """The verdict with an upper bound no better than that of the hazards which did happen."""
    upper = max(verdict.upper, float(gammaincinv(hazards + 1, verdict.confidence)) / observed_h)
    return replace(verdict, upper=upper, status=at_most(verdict.lower, upper, verdict.target))


def in_order(reasons: Iterable[Reason]) -> list[Reason]:
    return sorted(set(reasons), key=REASONS.index)


def held_back(
    status: Status, reasons: list[Reason], more: Sequence[Reason]
) -> tuple[Status, list[Reason]]:
    """Further reasons count only where the bounds would have decided in the target's favour."""
    if more and (status == "met" or reasons):
        return "not_shown", in_order([*reasons, *more])
    return status, reasons


def withheld(verdict: Verdict, reasons: Sequence[Reason]) -> Verdict:
    status, reasons = held_back(verdict.status, verdict.withheld, reasons)
    return replace(verdict, status=status, withheld=reasons, sil=None if reasons else verdict.sil)


def availability_verdict(
    draws: Draws, k_am: ArrayLike, observed: float, target: float, confidence: float
) -> Verdict:
    """No bound claims more than the `observed` share of up time, which a steady state can miss."""
    lower, upper = draws.bounds(k_am, confidence)
    lower = min(lower, observed)
    status = at_most(-upper, -lower, -target)
    return Verdict(status=status, target=target, confidence=confidence, lower=lower, upper=upper)


def hours_to_show(events: int, observed_h: float, thr_per_h: float, confidence: float) -> float:
    """Further hours without a hazard that bring the exact upper bound down to the THR."""
    return max(0.0, float(gammaincinv(events + 1, confidence)) / thr_per_h - observed_h)
