"""The questions that have a target, and where a figure's bounds lie against it."""

from typing import Literal

from faultbook.results.reasons import Conclusion
from faultbook.results.verdicts import Question
from faultbook.settings.assumptions import Targets

Placing = Literal["within", "across", "outside"]

# IEC 61508, continuous mode: the hazard rate per hour that each band stays under.
_SIL_BANDS = {4: 1e-8, 3: 1e-7, 2: 1e-6, 1: 1e-5}


def list_targets(targets: Targets) -> dict[Question, float]:
    """List the questions that have a target. The default risk of a shift is nobody's target."""
    stated: dict[Question, float | None] = {
        "safety": targets.thr_per_h,
        "availability": targets.availability,
        "voted": targets.tmr_thr_per_h or targets.thr_per_h,
        "rest": targets.shift_risk if "shift_risk" in targets.model_fields_set else None,
    }
    return {question: target for question, target in stated.items() if target}


def place_bounds(kind: Conclusion, lower: float, upper: float, target: float) -> Placing:
    """Say whether both bounds, one or neither is within the target."""
    if kind == "availability":  # the one figure of which more is better
        lower, upper, target = -upper, -lower, -target
    if _round_bound(upper) <= target:
        return "within"
    return "outside" if _round_bound(lower) > target else "across"


def find_sil(upper: float) -> int | None:
    """Find the best safety integrity level whose band holds this bound on a hazard rate."""
    return next((sil for sil, limit in _SIL_BANDS.items() if _round_bound(upper) < limit), None)


def _round_bound(bound: float) -> float:
    """Round off the last bits, which must not decide where round inputs put a bound on a target."""
    return float(f"{bound:.12g}")
