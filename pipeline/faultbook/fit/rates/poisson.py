"""A count over hours, with its chi-square limits.

Garwood, "Fiducial limits for the Poisson distribution", Biometrika 28 (1936), 437-442. They are
exact for a steady rate, and cover more than they promise where the events are few.
"""

from functools import lru_cache

from msgspec.structs import replace
from scipy.stats import chi2

from faultbook.results.common import Estimate, Parameter


def limits(events: float, exposure_h: float, confidence: float) -> tuple[float, float]:
    """Give χ²(α/2; 2k) / 2T and χ²(1 − α/2; 2k + 2) / 2T, for k events in a fixed time T."""
    lower, upper = _count_limits(events, confidence)
    return lower / exposure_h, upper / exposure_h


def estimate(events: int, exposure_h: float, confidence: float) -> Estimate:
    lower, upper = limits(events, exposure_h, confidence)
    return Estimate(value=events / exposure_h, lower=lower, upper=upper)


def rate(events: int, exposure_h: float, confidence: float, dispersion: float = 1.0) -> Parameter:
    """Fit a rate. The count's variance is taken as `dispersion` times its mean."""
    exact_lower, exact_upper = limits(events, exposure_h, confidence)
    lower, upper = limits(events / dispersion, exposure_h / dispersion, confidence)
    return Parameter(
        value=events / exposure_h,
        lower=lower,
        upper=upper,
        basis="fitted",
        method="counted" if dispersion == 1 else "counted_widened",
        events=events,
        exposure_h=exposure_h,
        dispersion=dispersion,
        exact_lower=exact_lower,
        exact_upper=exact_upper,
    )


def rate_in_range(
    events: int, range_h: tuple[float, float], confidence: float, dispersion: float
) -> Parameter:
    """Fit a rate to hours that are known only to lie in a range. Each limit takes its worst end."""
    least, middle, most = (
        rate(events, hours, confidence, dispersion)
        for hours in (range_h[0], sum(range_h) / 2, range_h[1])
    )
    return replace(
        middle,
        lower=most.lower,
        upper=least.upper,
        exact_lower=most.exact_lower,
        exact_upper=least.exact_upper,
        exposure_range_h=range_h,
        method="counted_to_the_day",
    )


@lru_cache(maxsize=4096)
def _count_limits(events: float, confidence: float) -> tuple[float, float]:
    tail = (1 - confidence) / 2
    lower = float(chi2.ppf(tail, 2 * events)) / 2 if events else 0.0
    return lower, float(chi2.isf(tail, 2 * events + 2)) / 2
