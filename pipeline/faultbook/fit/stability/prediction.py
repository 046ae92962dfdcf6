"""The period against the history before it, and the count to expect in the next one.

Both rest on one fact: of two Poisson counts with the same rate, either is binomial given their sum.
Counts that vary more than Poisson's are first divided by their dispersion.
Przyborowski and Wilenski, "Homogeneity of results in testing samples from Poisson series",
Biometrika 31 (1940), 313-323.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import Literal

from scipy.special import betainc

from faultbook.conventions.periods import Period
from faultbook.results.stability import Comparison, Prediction


def compare(
    events: int,
    exposure_h: float,
    earlier_events: int,
    earlier_h: float,
    *,
    significance: float,
    dispersion: float = 1.0,
) -> Comparison | None:
    if exposure_h <= 0 or earlier_h <= 0:
        return None
    share = exposure_h / (exposure_h + earlier_h)
    now, before = events / dispersion, earlier_events / dispersion
    high, low = _at_least(now, before, share), _at_least(before, now, 1 - share)
    p_value = min(1.0, 2 * min(high, low))
    direction: Literal["higher", "lower", "same"] = "same"
    if p_value < significance:
        direction = "higher" if high < low else "lower"
    expected = earlier_events * exposure_h / earlier_h
    return Comparison(observed=events, expected=expected, p_value=p_value, direction=direction)


def predict(
    events: float,
    exposure_h: float,
    period: Period,
    next_h: float,
    *,
    confidence: float,
    dispersion: float = 1.0,
) -> Prediction:
    """Predict the counts that `compare` would not reject at this confidence."""
    tail, share = (1 - confidence) / 2, next_h / (next_h + exposure_h)
    before = events / dispersion
    return Prediction(
        period=str(period),
        expected=events * next_h / exposure_h,
        lower=_first(lambda count: _at_least(before, count / dispersion, 1 - share) > tail),
        upper=_first(lambda count: _at_least(count / dispersion, before, share) <= tail) - 1,
    )


def _at_least(count: float, other: float, share: float) -> float:
    """Give P(Binomial(count + other, share) ≥ count). Unlike binom.sf, it takes fractions."""
    return float(betainc(count, other + 1, share)) if count else 1.0


def _first(holds: Callable[[int], bool]) -> int:
    """Find the smallest count from which a condition holds."""
    limit = 1
    while not holds(limit) and limit < 2**60:
        limit *= 2
    return bisect_left(range(limit), True, key=holds)
