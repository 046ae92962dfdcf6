"""A sample of durations beside the distributions fitted to it. An empty `unit` is unknown."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.report.figures.axes import linear_axis, log_axis, share_axis
from faultbook.report.figures.description import Description
from faultbook.report.figures.style import BLUE, MID_BLUE, PALE_BLUE, RING, SERIES
from faultbook.report.figures.text_metrics import plain, words
from faultbook.report.locale import Locale
from faultbook.results.laws import FamilyName, LawStudy

MOST_FAMILIES = 3
# Fewer have no shape: they get no histogram, and no distribution but the chosen one.
FEWEST_EVENTS = 3
_LOOKS = dict(zip(DISTRIBUTIONS, cycle(SERIES)))
_PAPER_SHARES = (0.0001, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.999)


def histogram(
    study: LawStudy, subject: str, unit: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the sample's density in bars, under the fitted densities."""
    data = study.plot
    if data is None or study.events < FEWEST_EVENTS or not any(data.density):
        return None
    # A density can be unbounded at 0, so the curves may only double the bars' height.
    tallest = max(data.density)
    peaks = [max(data.fitted_density[name]) for name in _choose_families(study)]
    heights = [0, 1.15 * tallest, *(peak for peak in peaks if peak < 2 * tallest)]
    duration = _label_with_unit("law.duration", unit, locale)
    linear_axis(ax, "x", [0, *data.edges], duration, locale, tight=True, steps=6)
    linear_axis(ax, "y", heights, _label_with_unit("histogram.y", unit, locale), locale)
    observed = words(locale, "observed")
    ax.stairs(data.density, data.edges, fill=True, color=MID_BLUE, linewidth=0, label=observed)
    gaps = np.minimum(data.density[:-1], data.density[1:])
    ax.vlines(data.edges[1:-1], 0, gaps, color="white", linewidth=0.6, zorder=1)
    _draw_fits(ax, study, data.grid, data.fitted_density, locale)
    return _describe("histogram", study, subject, locale)


def survival(
    study: LawStudy, subject: str, unit: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the share of durations longer than each time, observed and fitted."""
    data = study.plot
    if data is None or not any(share < 1 for share in data.survival.y):
        return None
    curve = data.survival
    longest = 1.02 * curve.x[-1] or data.grid[-1]
    duration = _label_with_unit("law.duration", unit, locale)
    linear_axis(ax, "x", [0, longest], duration, locale, tight=True, steps=6)
    share_axis(ax, "y", words(locale, "survival.y"), locale)
    times, observed = [0, *curve.x], words(locale, "survival.observed")
    ax.step(times, [1, *curve.y], where="post", color=BLUE, lw=1.1, zorder=3, label=observed)
    if curve.lower and curve.upper:
        lower, upper, label = [1, *curve.lower], [1, *curve.upper], words(locale, "interval")
        ax.fill_between(times, lower, upper, step="post", color=PALE_BLUE, lw=0, label=label)
    from_zero = {family: [1, *left] for family, left in data.fitted_survival.items()}
    _draw_fits(ax, study, [0, *data.grid], from_zero, locale)
    return _describe("survival", study, subject, locale)


def probability_plot(
    study: LawStudy, subject: str, unit: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw on Weibull paper, where a Weibull or an exponential distribution is a straight line."""
    data = study.plot
    if data is None:
        return None
    curve = data.survival
    drops = zip(curve.x, [1, *curve.y], curve.y, strict=False)
    # The middle of each drop, so that the longest duration stays on the paper.
    points = [(t, 1 - (high + low) / 2) for t, high, low in drops if t > 0 and low < high]
    if len(points) < 2:
        return None
    times, shares = zip(*points, strict=True)
    duration = _label_with_unit("law.duration", unit, locale)
    log_axis(ax, "x", [0.8 * times[0], 1.25 * times[-1]], duration, locale, tight=True)
    ax.set_yscale("function", functions=(_to_weibull_scale, _from_weibull_scale))
    ends = _to_weibull_scale([min(shares[0], 0.1), max(shares[-1], 0.9)])
    low, high = _from_weibull_scale(ends + np.array([-0.3, 0.3]))
    ticks = [share for share in _PAPER_SHARES if low <= share <= high]
    share_axis(ax, "y", words(locale, "probability_plot.y"), locale, ticks, (low, high))
    ax.plot(times, shares, label=words(locale, "observed"), **RING)
    ended = {name: [1 - share for share in left] for name, left in data.fitted_survival.items()}
    _draw_fits(ax, study, data.grid, ended, locale)
    return _describe("probability_plot", study, subject, locale)


def _to_weibull_scale(shares: ArrayLike) -> NDArray[np.float64]:
    inside = np.clip(np.asarray(shares, float), 1e-300, 1 - 1e-16)
    return np.asarray(np.log(-np.log1p(-inside)))


def _from_weibull_scale(places: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(-np.expm1(-np.exp(places)))


def _choose_families(study: LawStudy) -> list[FamilyName]:
    """Return the chosen distribution, the exponential, and the best of the others."""
    fitted = study.plot.fitted_survival if study.plot else {}
    wanted: list[FamilyName | None] = [study.chosen, "exponential", *study.ranking]
    families = [name for name in dict.fromkeys(wanted) if name is not None and name in fitted]
    return families[: MOST_FAMILIES if study.events >= FEWEST_EVENTS else 1]


def _draw_fits(
    ax: Axes,
    study: LawStudy,
    grid: Sequence[float],
    curves: Mapping[FamilyName, list[float]],
    locale: Locale,
) -> None:
    for family in _choose_families(study):
        look, label = _LOOKS[family], _family_name(family, locale)
        if family == study.chosen:
            look, label = look | {"linewidth": 1.6}, words(locale, "law.chosen", law=label)
        ax.plot(grid, curves[family], label=label, **look)


def _family_name(family: FamilyName, locale: Locale) -> str:
    name = locale.text(f"report.family.{family}")
    return name[0].upper() + name[1:]


def _label_with_unit(key: str, unit: str, locale: Locale) -> str:
    if not unit:
        return locale.text(f"figure.{key}")
    return locale.text(f"figure.{key}_in", unit=plain(unit))


def _describe(kind: str, study: LawStudy, subject: str, locale: Locale) -> Description:
    title = locale.text(f"figure.{kind}.title")
    n, censored = locale.count(study.n), locale.count(study.censored)
    size = words(locale, "law.censored" if study.censored else "law.size", n=n, censored=censored)
    alt = f"{title}: {subject}. {size}."
    if study.chosen:
        alt += " " + locale.text("figure.law.alt", law=_family_name(study.chosen, locale))
    estimator = locale.text(f"figure.survival.{study.plot.estimator}") if study.plot else ""
    caption = locale.text(f"figure.{kind}.caption", title=subject, estimator=estimator)
    return Description(title, subject, caption, alt, [size])
