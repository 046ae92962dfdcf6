"""The few dozen points from which a sample's figures are drawn."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import ceil, floor, log10, sqrt

import numpy as np
from scipy import special
from statsmodels.duration.survfunc import SurvfuncRight

from faultbook.conventions.distributions import FamilyName
from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import VALUE
from faultbook.fit.distributions.limits import Limits
from faultbook.fit.distributions.sample import OFF_THE_EDGE, SAME, Floats, Sample, log_time
from faultbook.fit.distributions.turnbull import turnbull_masses
from faultbook.results.common import Curve
from faultbook.results.laws import LawPlot, StepShare

_MOST_STEPS = 40
_MOST_BARS = 20
_EVEN_POINTS, _EARLY_POINTS, _BAND_POINTS = 24, 8, 16
_SHARE_THAT_SHOWS = 0.1  # of a coarse step, whose heaps would then show in narrower bars
_PARTS_OF_A_UNIT = 1024  # shares of a unit in such parts add up exactly


def plot_points(
    sample: Sample,
    limits: Mapping[FamilyName, Limits],
    banded: Collection[FamilyName],
    chosen: FittedLaw | None,
    steps: Sequence[StepShare],
    confidence: float,
) -> LawPlot | None:
    """Work out the observed and the fitted curves of a sample in the user's unit.

    With late entry, nothing is known of the time before the earliest. Every curve but the bands
    is then for a unit that has lasted that long.
    """
    if sample.upper is not None and sample.entry is not None:
        return None  # lifelines' Turnbull estimate takes no entry
    shown = (found.step for found in steps if found.share >= _SHARE_THAT_SHOWS)
    bar_step = max(shown, default=sample.usual_step)
    if chosen and len(steps) > 1:
        sample = _spread_heaps(sample, chosen)
    if sample.entry is not None:
        sample = _after_the_last_break(sample)
    edges = _bar_edges(sample, bar_step)
    if sample.upper is None:
        curve, reached = _kaplan_meier_curve(sample, edges, confidence)
    else:
        curve, reached = _turnbull_curve(sample, edges)
    density = -np.diff(np.append(1, reached[1:])) / np.diff(edges)
    earliest = float(sample.entries.min())
    grid = _grid(sample, earliest, edges[-1])
    densities, survivals, before_entry = {}, {}, {}
    for name, found in limits.items():
        law = found.fitted
        y = log_time(np.append(earliest, np.maximum(grid, earliest)) / law.data.unit)
        at_entry, log_survival = np.split(law.log_survival(y), [1])
        log_density = law.family.log_density(y[1:], law.theta)[VALUE]
        densities[name] = np.exp(log_density - at_entry) / grid
        survivals[name] = np.exp(log_survival - at_entry)
        before_entry[name] = -np.expm1(at_entry)
    drawn = np.concatenate([edges, density, *densities.values(), *survivals.values()])
    if not np.isfinite(drawn).all():
        return None
    return LawPlot(
        edges=_to_digits(edges, 6),
        density=_to_digits(density),
        fitted_density={name: _to_digits(values) for name, values in densities.items()},
        survival=curve,
        fitted_survival={name: _to_shares(values) for name, values in survivals.items()},
        grid=grid.tolist(),
        estimator="kaplan_meier" if sample.upper is None else "turnbull",
        bands={name: _band(limits[name], curve) for name in banded if curve.x[-1] > 0} or None,
        earliest_entry=earliest,
        ended_before_entry={n: _to_shares(x)[0] for n, x in before_entry.items()}
        if earliest
        else None,
    )


def _spread_heaps(sample: Sample, fitted: FittedLaw) -> Sample:
    """Give each heaped value the weight of the true durations nearest to it, as the tests see them.

    As written, the zeros of a coarse step would lift the first points far off any true line.
    """
    assert fitted.spread_times
    values, place = np.unique(sample.time[sample.heaped], return_inverse=True)
    written = np.bincount(place, sample.counts[sample.heaped])
    below = fitted.spread_times.ended_by((values[:-1] + values[1:]) / 2 / fitted.data.unit)
    nearest = np.diff(below, prepend=0, append=written.sum())
    counts = sample.counts.astype(np.float64)
    counts[sample.heaped] *= (nearest / written)[place]
    parts = np.maximum(np.round(counts * _PARTS_OF_A_UNIT * OFF_THE_EDGE), 1)
    return replace(sample, count=np.where(sample.heaped, parts / _PARTS_OF_A_UNIT, counts))


def _after_the_last_break(sample: Sample) -> Sample:
    """Drop the first units to enter if all of them failed before the others came.

    Kaplan-Meier's curve would otherwise fall to 0 there, and show nothing of the rest.
    """
    estimate = _kaplan_meier(sample)
    emptied = estimate.surv_times[estimate.n_risk == estimate.n_events]
    breaks = emptied[emptied < sample.time[sample.observed].max()]
    return sample.where(sample.time > breaks.max()) if len(breaks) else sample


def _bar_edges(sample: Sample, step: float) -> Floats:
    """Return equal bars, each holding the same number of the values that can be written."""
    ended_by = sample.time if sample.upper is None else sample.upper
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
    """Return even steps for the plain axes, and shorter ones where the curves start."""
    top, since = max(last_edge, sample.time.max()) - earliest, sample.time - earliest
    even = top / _EVEN_POINTS * np.arange(1, _EVEN_POINTS + 1)
    low = min(0.8 * since[since > 0].min(initial=top), even[0] / 2)
    early = low * (even[1] / low) ** (np.arange(_EARLY_POINTS) / _EARLY_POINTS)
    return np.unique(_to_digits(earliest + np.append(early, even)))


def _band(limits: Limits, observed: Curve) -> Curve:
    """Return the fitted share that has ended, with its limits, around the observed times."""
    first, last = next(time for time in observed.x if time > 0), observed.x[-1]
    margin = min(1.25, max(1.02, (last / first) ** 0.1))
    spacing = (margin**2 * last / first) ** (np.arange(_BAND_POINTS) / (_BAND_POINTS - 1))
    times = _to_digits(first / margin * spacing)
    ended, lower, upper = -np.expm1(-np.exp(limits.log_hazards(np.array(times)))).T
    return Curve(x=times, y=_to_shares(ended), lower=_to_shares(lower), upper=_to_shares(upper))


def _turnbull_curve(sample: Sample, edges: Floats) -> tuple[Curve, Floats]:
    """Return the curve, stepping where each span ends, and the share that reaches each edge.

    The bars spread each span's share evenly over it.
    """
    masses = turnbull_masses(sample)
    low, high, share = (part[np.isfinite(masses.high)] for part in masses)
    within = np.where(high > low, (edges[:, None] - low) / (high - low), edges[:, None] >= high)
    left, last = np.maximum(1 - share.cumsum(), 0), sample.time.max()
    if last > high[-1]:
        high, left = np.append(high, last), np.append(left, left[-1])
    return Curve(x=_to_digits(high, 5), y=_to_shares(left)), 1 - np.clip(within, 0, 1) @ share


def _kaplan_meier(sample: Sample) -> SurvfuncRight:
    entry = None
    if sample.entry is not None:  # a unit is always at risk at its own time
        entry = np.minimum(sample.entry, np.nextafter(sample.time, -np.inf))
    return SurvfuncRight(sample.time, sample.observed, entry=entry, freq_weights=sample.counts)


def _kaplan_meier_curve(sample: Sample, edges: Floats, confidence: float) -> tuple[Curve, Floats]:
    """Return the curve with Greenwood's band on the log-log scale, and the share at each edge."""
    estimate = _kaplan_meier(sample)
    time, left = estimate.surv_times, estimate.surv_prob
    reached = np.append(1, left)[time.searchsorted(edges * (1 + SAME), side="right")]
    # With weights, statsmodels' own standard error is not Greenwood's.
    at_risk, ended = estimate.n_risk, estimate.n_events
    variance = np.cumsum(ended / (at_risk * (at_risk - ended)))
    reach = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variance) / -np.log(left))
    inside = (left > 0) & (left < 1)
    lower, upper = (np.where(inside, left**exponent, left) for exponent in (reach, 1 / reach))
    shown = np.arange(len(time))
    if len(time) > _MOST_STEPS:
        # Steps are joined, least in the tails. A joined step stands at its middle time.
        marks = np.sin(np.linspace(0, np.pi / 2, _MOST_STEPS)) ** 2
        shown = np.unique(np.round(marks * (len(time) - 1)).astype(np.intp))
        time = time[(np.append(0, shown[:-1] + 1) + shown) // 2]
    if sample.last_seen > estimate.surv_times[-1]:
        time, shown = np.append(time, sample.last_seen), np.append(shown, -1)
    left, lower, upper = (_to_shares(values[shown]) for values in (left, lower, upper))
    return Curve(x=_to_digits(time, 5), y=left, lower=lower, upper=upper), reached


def _to_digits(values: Floats, digits: int = 4) -> list[float]:
    written = (f"%.{digits}g " * len(values)) % tuple((values * OFF_THE_EDGE + 0.0).tolist())
    return list(map(float, written.split()))


def _to_shares(values: Floats) -> list[float]:
    """Round shares so that both ends keep their digits, since probability paper magnifies them."""
    near = np.array(_to_digits((np.minimum(values, 1 - values) * OFF_THE_EDGE).round(9), 3))
    shares: list[float] = np.where(values < 0.5, near, (1 - near).round(9)).tolist()
    return shares
