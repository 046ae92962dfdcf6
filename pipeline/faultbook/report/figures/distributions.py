"""A sample of durations beside the distributions fitted to it. An empty `unit` is unknown."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy import special

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.report.figures.axes import linear_axis, log_axis, share_axis
from faultbook.report.figures.description import Description
from faultbook.report.figures.style import BLUE, MID_BLUE, PALE_BLUE, RING, SERIES
from faultbook.report.figures.text_metrics import plain, words
from faultbook.report.locale import Locale
from faultbook.results.common import Curve
from faultbook.results.laws import FamilyName, GroupStudies, LawPlot, LawStudy

MOST_FAMILIES = 3
# Fewer have no shape: they get no histogram, and no distribution but the chosen one.
FEWEST_EVENTS = 3
_LOOKS = dict(zip(DISTRIBUTIONS, cycle(SERIES)))
# The ticks of probability paper. Where two would crowd, the earlier is kept.
_PAPER_SHARES = (
    *(0.5, 0.1, 0.9, 0.01, 0.99, 0.999),
    *(multiple * 10.0**-power for multiple in (1, 5, 2) for power in range(1, 9)),
    *(0.75, 0.3, 0.95, 0.9999),
)
_LEAST_TICK_GAP = 0.09  # of the axis
_Transform = Callable[[Any], Any]
_Scale = tuple[_Transform, _Transform]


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
    linear_axis(ax, "x", [data.earliest_entry, longest], duration, locale, tight=True, steps=6)
    _survival_axis(ax, (curve.lower or curve.y)[-1], locale)
    times, observed = [data.earliest_entry, *curve.x], words(locale, "survival.observed")
    ax.step(times, [1, *curve.y], where="post", color=BLUE, lw=1.1, zorder=3, label=observed)
    if curve.lower and curve.upper:
        lower, upper, label = [1, *curve.lower], [1, *curve.upper], _band_label(study, locale)
        ax.fill_between(times, lower, upper, step="post", color=PALE_BLUE, lw=0, label=label)
    from_zero = {family: [1, *left] for family, left in data.fitted_survival.items()}
    _draw_fits(ax, study, [data.earliest_entry, *data.grid], from_zero, locale)
    return _describe("survival", study, subject, locale)


def survival_by_group(
    result: GroupStudies, subject: str, unit: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the observed survival curves of the groups with the most events."""
    by_size = sorted(result.groups.items(), key=lambda pair: -pair[1].events)
    plots = [(name, study.plot) for name, study in by_size if study.plot][: len(SERIES)]
    if len(plots) < 2:
        return None
    longest = 1.02 * max(plot.survival.x[-1] for _, plot in plots)
    duration = _label_with_unit("law.duration", unit, locale)
    linear_axis(ax, "x", [0, longest], duration, locale, tight=True, steps=6)
    _survival_axis(ax, min(plot.survival.y[-1] for _, plot in plots), locale)
    for (name, plot), look in zip(plots, SERIES, strict=False):
        times, left = [plot.earliest_entry, *plot.survival.x], [1, *plot.survival.y]
        ax.step(times, left, where="post", label=plain(name), **look)
    title = locale.text("figure.groups.title")
    shown = words(locale, "groups.shown", shown=len(plots), count=len(result.groups))
    caption = locale.text("figure.groups.caption", title=subject)
    return Description(title, subject, caption, f"{title}: {subject}. {shown}.", [shown])


def probability_plot(
    study: LawStudy, subject: str, unit: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw several fits on Weibull paper, where a Weibull or an exponential is a straight line."""
    data = study.plot
    points = _plotting_positions(data) if data else []
    if data is None or len(points) < 2:
        return None
    label = words(locale, "probability_plot.y")
    _rule_paper(ax, points, data.survival.x[-1], _paper_scale("weibull", 1.0), unit, label, locale)
    ended = {name: [1 - share for share in left] for name, left in data.fitted_survival.items()}
    _draw_fits(ax, study, data.grid, ended, locale)
    return _describe("probability_plot", study, subject, locale)


def probability_paper(
    study: LawStudy,
    subject: str,
    unit: str,
    locale: Locale,
    ax: Axes,
    *,
    family: FamilyName | None = None,
) -> Description | None:
    """Draw one fit, by default the chosen one, with its band, on its own probability paper."""
    data, family = study.plot, family or study.chosen
    if data is None or family is None or family not in data.fitted_survival:
        return None
    # The points are for units that reached the earliest entry. The fit tells how many did not.
    unseen = (data.ended_before_entry or {}).get(family, 0.0)
    points = [(time, unseen + (1 - unseen) * share) for time, share in _plotting_positions(data)]
    if len(points) < 2 or unseen == 1:
        return None
    name, shape = (
        _family_name(family, locale),
        (study.families[family].parameters or {}).get("shape"),
    )
    scale = _paper_scale(family, shape or 1.0)
    _rule_paper(ax, points, data.survival.x[-1], scale, unit, words(locale, "paper.y"), locale)
    line = (data.bands or {}).get(family)
    if line and line.lower and line.upper:
        label = _band_label(study, locale)
        ax.fill_between(line.x, line.lower, line.upper, color=PALE_BLUE, lw=0, label=label)
    else:
        line = Curve(x=data.grid, y=[1 - (1 - unseen) * s for s in data.fitted_survival[family]])
    ax.plot(line.x, line.y, label=_fit_label(study, family, locale), **_LOOKS[family])
    title, size = locale.text("figure.paper.title", law=name), _size_note(study, locale)
    caption = locale.text("figure.paper.caption", title=subject, law=name)
    notes = [size, words(locale, "paper.unseen")] if unseen else [size]
    if study.steps:
        notes.append(words(locale, "law.spread"))
    return Description(title, subject, caption, f"{title}: {subject}. {size}.", notes)


def _plotting_positions(data: LawPlot) -> list[tuple[float, float]]:
    """Return each time with the share that has ended by then, where probability paper has a place.

    An inspection finds the whole share that has ended. A time that was written down stands at the
    middle of its step of the curve, which also keeps the longest duration on the paper.
    """
    curve, points = data.survival, []
    for time, before, after in zip(curve.x, [1, *curve.y], curve.y, strict=False):
        left = after if data.estimator == "turnbull" else (before + after) / 2
        if time > 0 and after < before and left > 0:
            points.append((time, 1 - left))
    return points


def _paper_scale(family: FamilyName, shape: float) -> _Scale:
    """Return the scale of shares that makes a family straight in log time, and its inverse."""
    scales: dict[FamilyName, _Scale] = {
        "gamma": (
            lambda share: np.log(np.maximum(special.gammaincinv(shape, share), 1e-300)),
            lambda place: special.gammainc(shape, np.exp(place)),
        ),
        "lognormal": (special.ndtri, special.ndtr),
        "loglogistic": (special.logit, special.expit),
    }
    weibull = (lambda share: np.log(-np.log1p(-share)), lambda place: -np.expm1(-np.exp(place)))
    to_place, to_share = scales.get(family, weibull)
    return lambda shares: to_place(np.clip(shares, 1e-300, 1 - 1e-16)), to_share


def _rule_paper(
    ax: Axes,
    points: Sequence[tuple[float, float]],
    last_seen: float,
    scale: _Scale,
    unit: str,
    label: str,
    locale: Locale,
) -> None:
    """Set up probability paper around the points, however few have ended, and draw them."""
    (times, shares), (to_place, to_share) = zip(*points, strict=True), scale
    duration = _label_with_unit("law.duration", unit, locale)
    log_axis(ax, "x", [0.8 * times[0], 1.25 * last_seen], duration, locale, tight=True)
    if 1.2 < last_seen / times[0] < 4:  # a whole decade would squeeze the points into a corner
        margin = (last_seen / times[0]) ** 0.1
        ax.set_xlim(times[0] / margin, last_seen * margin)
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.set_yscale("function", functions=scale)
    # At least a factor of two in the odds on each side, so that there are ticks to read.
    ends = special.expit(special.logit([shares[0], shares[-1]]) + np.array([-0.7, 0.7]))
    bottom, top = to_place(ends)
    ticks: list[float] = []
    for share in _PAPER_SHARES:
        gaps = np.abs(to_place(np.array(ticks)) - to_place(np.array(share)))
        if ends[0] <= share <= ends[1] and (gaps > _LEAST_TICK_GAP * (top - bottom)).all():
            ticks.append(share)
    low, high = to_share(np.array([bottom, top]))
    share_axis(ax, "y", label, locale, sorted(ticks), (low, high))
    ax.plot(times, shares, label=words(locale, "observed"), **RING)


def _survival_axis(ax: Axes, least: float, locale: Locale) -> None:
    """Make the axis of the share that lasts. In a fleet where few fail, it shows only the top."""
    label = words(locale, "survival.y")
    if least < 0.6 or least == 1:
        share_axis(ax, "y", label, locale)
        return
    ended = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, 1 - least)
    ticks = [round(1 - share, 12) for share in reversed(list(ended))]
    share_axis(ax, "y", label, locale, ticks, (ticks[0], 1))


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
        look = _LOOKS[family] | ({"linewidth": 1.6} if family == study.chosen else {})
        ax.plot(grid, curves[family], label=_fit_label(study, family, locale), **look)


def _fit_label(study: LawStudy, family: FamilyName, locale: Locale) -> str:
    """Name a fit with its verdict. Where all are rejected, so is the chosen one."""
    name = _family_name(family, locale)
    if study.families[family].rejected:
        return words(locale, "law.rejected", law=name)
    return words(locale, "law.chosen", law=name) if family == study.chosen else name


def _band_label(study: LawStudy, locale: Locale) -> str:
    if study.confidence is None:
        return words(locale, "interval")
    return words(locale, "law.band", confidence=locale.percent(study.confidence, 4))


def _family_name(family: FamilyName, locale: Locale) -> str:
    name = locale.text(f"report.family.{family}")
    return name[0].upper() + name[1:]


def _label_with_unit(key: str, unit: str, locale: Locale) -> str:
    if not unit:
        return locale.text(f"figure.{key}")
    return locale.text(f"figure.{key}_in", unit=plain(unit))


def _describe(kind: str, study: LawStudy, subject: str, locale: Locale) -> Description:
    title = locale.text(f"figure.{kind}.title")
    size = _size_note(study, locale)
    alt = f"{title}: {subject}. {size}."
    if study.chosen:
        alt += " " + locale.text("figure.law.alt", law=_family_name(study.chosen, locale))
    estimator = locale.text(f"figure.survival.{study.plot.estimator}") if study.plot else ""
    caption = locale.text(f"figure.{kind}.caption", title=subject, estimator=estimator)
    notes = [size, words(locale, "law.spread")] if study.steps else [size]
    if study.plot and study.plot.earliest_entry:
        age = locale.number(study.plot.earliest_entry, 4)
        notes.append(words(locale, "law.from_entry", age=age))
    return Description(title, subject, caption, alt, notes)


def _size_note(study: LawStudy, locale: Locale) -> str:
    n, censored = locale.count(study.n), locale.count(study.censored)
    return words(locale, "law.censored" if study.censored else "law.size", n=n, censored=censored)
