"""The few dozen points from which a sample's figures are drawn."""

from collections.abc import Sequence
from math import ceil, floor, log10, sqrt

import numpy as np
from scipy import special

from faultbook.fit.distributions.censoring import RiskTable
from faultbook.fit.distributions.family import Member
from faultbook.fit.distributions.sample import OFF_THE_EDGE, SAME, Floats, Sample, log_time
from faultbook.fit.distributions.turnbull import turnbull
from faultbook.results.common import Curve
from faultbook.results.laws import LawPlot

_MOST_STEPS = 40
_MOST_BARS = 20
_EVEN_POINTS, _EARLY_POINTS = 24, 8


def plot_points(
    sample: Sample, members: Sequence[Member], unit: float, confidence: float
) -> LawPlot | None:
    """`sample` is in the user's unit, and the distributions in `unit` of those.

    With late entry, nothing is known of the time before the earliest. Every curve is then for a
    unit that has lasted that long.
    """
    if sample.upper is not None and sample.entry is not None:
        return None  # lifelines' Turnbull estimate takes no entry
    if sample.upper is None:
        table, edges = RiskTable.of(sample), _bar_edges(sample, sample.time)
        left = np.cumprod(1 - table.ended / table.at_risk, dtype=np.float64)
        reached = np.append(1, left)[table.time.searchsorted(edges * (1 + SAME), side="right")]
        curve = _kaplan_meier(table, left, confidence)
    else:
        edges = _bar_edges(sample, sample.upper)
        curve, reached = _turnbull(sample, edges)
    density = -np.diff(np.append(1, reached[1:])) / np.diff(edges)
    earliest = 0.0 if sample.entry is None else float(sample.entry.min())
    grid = _grid(sample, earliest, edges[-1])
    y = log_time(np.append(earliest, np.maximum(grid, earliest)) / unit)
    densities, survivals = [], []
    for member in members:
        log_survival = member.family.log_survival(y, member.theta)
        log_density = member.family.log_density(y[1:], member.theta)[0]
        densities.append(np.exp(log_density - log_survival[0]) / grid)
        survivals.append(np.exp(log_survival[1:] - log_survival[0]))
    if not np.isfinite(np.concatenate([edges, density, *densities, *survivals])).all():
        return None
    names = [member.family.name for member in members]
    return LawPlot(
        edges=_short(edges, 6),
        density=_short(density),
        fitted_density=dict(zip(names, map(_short, densities), strict=True)),
        survival=curve,
        fitted_survival=dict(zip(names, map(_shares, survivals), strict=True)),
        grid=grid.tolist(),
        estimator="kaplan_meier" if sample.upper is None else "turnbull",
    )


def _bar_edges(sample: Sample, ended_by: Floats) -> Floats:
    """Equal bars, each holding the same number of the values that can be written."""
    step = sample.usual_step
    longest = float(ended_by[sample.observed].max()) or float(sample.time.max())
    width = longest / min(_MOST_BARS, max(4, ceil(sqrt(2 * sample.events))))
    decade = 10.0 ** floor(log10(width))
    width = next(decade * m for m in (1, 2, 2.5, 5, 10, 20) if decade * m * (1 + SAME) >= width)
    if step > SAME * width:
        width = step * max(1, ceil(width / step - 1e-6))
    below_zero = step / 2 - sample.origin
    # An interval's upper end belongs to the bar below it, and a written value to the bar above.
    reach = 1 + 2 * SAME if sample.upper is None else 1 - 2 * SAME
    bars = floor((longest + below_zero) / width * reach) + 1
    return np.append(0, np.arange(1, bars + 1.0) * width - below_zero)


def _grid(sample: Sample, earliest: float, last_edge: float) -> Floats:
    """Even steps for the plain axes, and shorter ones at the start for probability paper."""
    top, since = max(last_edge, sample.time.max()) - earliest, sample.time - earliest
    even = top / _EVEN_POINTS * np.arange(1, _EVEN_POINTS + 1)
    low = min(0.8 * since[since > 0].min(initial=top), even[0] / 2)
    early = low * (even[1] / low) ** (np.arange(_EARLY_POINTS) / _EARLY_POINTS)
    return np.unique(_short(earliest + np.append(early, even)))


def _turnbull(sample: Sample, edges: Floats) -> tuple[Curve, Floats]:
    """The curve, stepping where each span ends, and the share that reaches each edge.

    The bars spread each span's share evenly over it.
    """
    masses = turnbull(sample)
    low, high, share = (part[np.isfinite(masses.high)] for part in masses)
    within = np.where(high > low, (edges[:, None] - low) / (high - low), edges[:, None] >= high)
    left = np.maximum(1 - share.cumsum(), 0)
    if (last := sample.time.max()) > high[-1]:
        high, left = np.append(high, last), np.append(left, left[-1])
    return Curve(x=_short(high, 5), y=_shares(left)), 1 - np.clip(within, 0, 1) @ share


def _kaplan_meier(table: RiskTable, left: Floats, confidence: float) -> Curve:
    """With Greenwood's pointwise band on the log-log scale."""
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
    written = (f"%.{digits}g " * len(values)) % tuple((values * OFF_THE_EDGE + 0.0).tolist())
    return list(map(float, written.split()))


def _shares(values: Floats) -> list[float]:
    """Probability paper magnifies both ends, so both keep their digits."""
    near = np.array(_short((np.minimum(values, 1 - values) * OFF_THE_EDGE).round(9), 3))
    shares: list[float] = np.where(values < 0.5, near, (1 - near).round(9)).tolist()
    return shares
