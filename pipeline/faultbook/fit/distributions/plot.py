"""The few dozen points from which a sample's figures are drawn."""

from collections.abc import Sequence
from math import ceil, floor, log10, sqrt

import numpy as np
from scipy import special

from faultbook.fit.distributions.censoring import RiskTable
from faultbook.fit.distributions.estimate import Law
from faultbook.fit.distributions.sample import SAME, Floats, Sample
from faultbook.results.common import Curve
from faultbook.results.laws import LawPlot

_MOST_STEPS = 40
_MOST_BARS = 20
_EVEN_POINTS, _EARLY_POINTS = 24, 8


def law_plot(sample: Sample, laws: Sequence[Law], unit: float, confidence: float) -> LawPlot | None:
    """`sample` is in the user's unit, and the laws in `unit` of those."""
    table = RiskTable.of(sample)
    left = np.cumprod(1 - table.ended / table.at_risk, dtype=np.float64)
    edges = _bar_edges(sample)
    reached = np.append(1, left)[table.time.searchsorted(edges * (1 + SAME), side="right")]
    density = -np.diff(np.append(1, reached[1:])) / np.diff(edges)
    grid = _grid(sample, edges[-1])
    y = np.log(grid / unit)
    densities = [np.exp(law.family.log_density(y, law.theta).value) / grid for law in laws]
    survivals = [np.exp(law.family.log_survival(y, law.theta)) for law in laws]
    if not all(np.isfinite(part).all() for part in (edges, density, *densities, *survivals)):
        return None
    names = [law.family.name for law in laws]
    return LawPlot(
        edges=_short(edges, 6),
        density=_short(density),
        fitted_density=dict(zip(names, map(_short, densities), strict=True)),
        survival=_survival(table, left, confidence),
        fitted_survival=dict(zip(names, map(_shares, survivals), strict=True)),
        grid=grid.tolist(),
    )


def _bar_edges(sample: Sample) -> Floats:
    """Equal bars, each holding the same number of the values that can be written."""
    step = sample.usual_step
    longest = float(sample.time[sample.observed].max()) or float(sample.time.max())
    width = longest / min(_MOST_BARS, max(4, ceil(sqrt(2 * sample.events))))
    decade = 10.0 ** floor(log10(width))
    width = next(decade * m for m in (1, 2, 2.5, 5, 10, 20) if decade * m >= width)
    if step > SAME * width:
        width = step * max(1, ceil(width / step - 1e-6))
    bars = floor((longest + step / 2) / width * (1 + 2 * SAME)) + 1
    return np.maximum(np.arange(bars + 1.0) * width - step / 2, 0)


def _grid(sample: Sample, last_edge: float) -> Floats:
    """Even steps for the plain axes, and shorter ones near 0 for probability paper."""
    top = max(last_edge, sample.time.max())
    even = np.linspace(0, top, _EVEN_POINTS + 1)[1:]
    low = min(0.8 * sample.time[sample.time > 0].min(), even[0] / 2)
    early = np.geomspace(low, even[1], _EARLY_POINTS + 1)[:-1]
    return np.unique(_short(np.append(early, even)))


def _survival(table: RiskTable, left: Floats, confidence: float) -> Curve:
    """Kaplan-Meier, with Greenwood's pointwise band on the log-log scale."""
    variance = np.cumsum(table.ended / (table.at_risk * (table.at_risk - table.ended)))
    reach = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variance) / -np.log(left))
    inside = (left > 0) & (left < 1)
    lower, upper = (np.where(inside, left**exponent, left) for exponent in (reach, 1 / reach))
    place = value = np.flatnonzero(table.ended)
    if len(place) > _MOST_STEPS:
        # Steps are joined, least in the tails. A joined step stands at its middle time.
        marks = np.sin(np.linspace(0, np.pi / 2, _MOST_STEPS)) ** 2
        last = np.unique(np.round(marks * (len(place) - 1)).astype(np.intp))
        place, value = place[(np.append(0, last[:-1] + 1) + last) // 2], place[last]
    if table.censored[-1] and not table.ended[-1]:
        place, value = np.append(place, -1), np.append(value, -1)
    return Curve(
        x=_short(table.time[place], 5),
        y=_shares(left[value]),
        lower=_shares(lower[value]),
        upper=_shares(upper[value]),
    )


def _short(values: Floats, digits: int = 4) -> list[float]:
    return [float(f"{value:.{digits}g}") + 0.0 for value in values.tolist()]


def _shares(values: Floats) -> list[float]:
    """Probability paper magnifies both ends, so both keep their digits."""
    near = _short(np.minimum(values, 1 - values).round(9), 3)
    return [x if value < 0.5 else round(1 - x, 9) for x, value in zip(near, values, strict=True)]
