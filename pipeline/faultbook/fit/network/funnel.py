"""Which stations fail more or less often than the network's own scatter explains.

The limits and the winsorised dispersion follow Spiegelhalter, "Funnel plots for comparing
institutional performance", Statistics in Medicine 24 (2005), 1185-1202. In a small network one
extreme station would move both the centre and the spread, so each is tested against the others.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import betainc, gdtrib

from faultbook.evidence.timelines.clock import Flags, Floats
from faultbook.fit.rates.dispersion import student_factor
from faultbook.fit.stability.trend import CURVE_POINTS
from faultbook.results.common import Curve
from faultbook.results.network import Funnel

INNER_TAIL, OUTER_TAIL = 0.025, 0.001
# The variance of a normal distribution whose outer tenths are moved in to their edge.
_WINSORISED_VARIANCE = 0.6787


def funnel(events: Floats, exposure_h: Floats, usual: Flags) -> Funnel | None:
    """Draw Poisson limits around the `usual` stations' rate, widened where they plainly differ."""
    if len(events) < 2 or not events.any():
        return None
    if usual.sum() < 2 or not events[usual].any():
        usual = np.ones(len(events), dtype=bool)
    centre = float(events[usual].sum() / exposure_h[usual].sum())
    dispersion = _dispersion(events[usual], exposure_h[usual])
    longest = exposure_h.max()
    hours = np.geomspace(min(exposure_h.min() * 0.9, longest / 2), longest * 1.1, CURVE_POINTS)
    expected = centre * hours / dispersion

    def band(tail: float) -> Curve:
        # gdtrib inverts the Poisson tails in the count, taken as continuous.
        upper = gdtrib(1, tail, expected) * dispersion / hours
        lower = np.maximum(gdtrib(1, 1 - tail, expected) - 1, 0) * dispersion / hours
        middle = [centre] * len(hours)
        return Curve(x=hours.tolist(), y=middle, lower=lower.tolist(), upper=upper.tolist())

    return Funnel(
        centre_per_h=centre, dispersion=dispersion, inner=band(INNER_TAIL), outer=band(OUTER_TAIL)
    )


def tails(events: Floats, exposure_h: Floats) -> tuple[Floats, Floats]:
    """Give each station's chance of at least, and of at most, its count, if it is like the rest.

    Given the total, its count is binomial with its share of the exposure. Both counts are first
    divided by the dispersion of the other stations, and binom.sf takes no fractions.
    """
    dispersion = np.array(
        [_dispersion(np.delete(events, i), np.delete(exposure_h, i)) for i in range(len(events))]
    )
    own, others = events / dispersion, (events.sum() - events) / dispersion
    share = exposure_h / exposure_h.sum()
    return (
        np.where(own > 0, betainc(own, others + 1, share), 1),
        np.where(others > 0, betainc(others, own + 1, 1 - share), 1),
    )


def q_values(p_values: Sequence[float | None]) -> list[float | None]:
    """Adjust p-values for false discovery, over the tests that could be made.

    Benjamini and Hochberg, "Controlling the false discovery rate", Journal of the Royal
    Statistical Society B 57 (1995), 289-300.
    """
    from statsmodels.stats.multitest import fdrcorrection

    tested = [p for p in p_values if p is not None]
    adjusted = iter(fdrcorrection(tested)[1].tolist() if tested else [])
    return [None if p is None else next(adjusted) for p in p_values]


def _dispersion(events: Floats, exposure_h: Floats) -> float:
    """Give the winsorised variance of the stations' scores, where it is significantly above 1."""
    count = len(events)
    if count < 2 or not events.any():
        return 1.0
    expected = exposure_h * events.sum() / exposure_h.sum()
    scores = (events - expected) / np.sqrt(expected)
    edges = np.quantile(scores, [0.1, 0.9])
    dispersion = float((np.clip(scores, *edges) ** 2).mean()) / _WINSORISED_VARIANCE
    if dispersion <= 1 + 2 * np.sqrt(2 / count):
        return 1.0
    return dispersion * student_factor(count - 1, 1 - 2 * INNER_TAIL)
