"""Which stations fail more or less often than the network's own scatter explains."""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammainc, gammaincc, gdtrib

from faultbook.fit.stability.trend import CURVE_POINTS
from faultbook.fit.timelines.clock import Floats
from faultbook.results.common import Curve
from faultbook.results.network import Funnel

INNER_TAIL, OUTER_TAIL = 0.025, 0.001
# The variance of a normal law whose outer tenths are moved in to their edge.
_WINSORISED_VARIANCE = 0.6787


def funnel(events: Floats, exposure_h: Floats) -> Funnel | None:
    """Poisson limits around the network's rate, widened where the stations plainly differ."""
    if len(events) < 2 or not events.any():
        return None
    centre = float(events.sum() / exposure_h.sum())
    dispersion = _dispersion(events, centre * exposure_h)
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


def tails(limits: Funnel, events: Floats, exposure_h: Floats) -> tuple[Floats, Floats]:
    """Each station's chance of at least, and of at most, its count."""
    count = events / limits.dispersion
    expected = limits.centre_per_h * exposure_h / limits.dispersion
    return np.where(count > 0, gammainc(count, expected), 1), gammaincc(count + 1, expected)


def q_values(p_values: Sequence[float | None]) -> list[float | None]:
    """Benjamini-Hochberg's adjustment, over the stations that could be tested."""
    from statsmodels.stats.multitest import fdrcorrection

    tested = [p for p in p_values if p is not None]
    adjusted = iter(fdrcorrection(tested)[1].tolist() if tested else [])
    return [None if p is None else next(adjusted) for p in p_values]


def _dispersion(events: Floats, expected: Floats) -> float:
    """The scores' variance, winsorised so that an outlier cannot hide itself by raising it."""
    scores = (events - expected) / np.sqrt(expected)
    clipped = np.clip(scores, *np.quantile(scores, [0.1, 0.9]))
    dispersion = float((clipped**2).mean()) / _WINSORISED_VARIANCE
    return dispersion if dispersion > 1 + 2 * np.sqrt(2 / len(events)) else 1.0
