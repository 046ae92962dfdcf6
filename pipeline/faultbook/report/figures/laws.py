"""A sample of durations beside the laws fitted to it. An empty `unit` is an unknown one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.plot import Plot, steps
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    BAND,
    BLUE,
    DASH_DOT,
    DASHED,
    DOTTED,
    GREEN,
    GREY,
    INK,
    LONG_DASHED,
    MID_BLUE,
    ORANGE,
    PURPLE,
    SHORT_DASHED,
    Fill,
    Mark,
    Pen,
)
from faultbook.report.figures.text_metrics import plain
from faultbook.report.locale import Locale
from faultbook.results.laws import FamilyName, LawStudy

MOST_LAWS = 3
# Fewer have no shape: they get no histogram, and no law but the chosen one.
FEWEST_EVENTS = 3
_STYLES = (
    Pen(INK, 0.9),
    Pen(ORANGE, 1.0, DASHED),
    Pen(GREEN, 1.0, DASH_DOT),
    Pen(PURPLE, 1.0, SHORT_DASHED),
    Pen(GREY, 1.0, DOTTED),
    Pen(BLUE, 1.0, LONG_DASHED),
)
_PENS = dict(zip(DISTRIBUTIONS, cycle(_STYLES)))
_PAPER_SHARES = (0.0001, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.999)


def histogram(study: LawStudy, title: str, unit: str, locale: Locale) -> Figure | None:
    """The sample's density in bars, under the fitted densities."""
    data = study.plot
    if data is None or study.events < FEWEST_EVENTS or not any(data.density):
        return None
    sheet = Sheet(locale.text("figure.histogram.title"), title, locale)
    x = scales.linear([0, *data.edges], locale, tight=True, steps=6)
    # A density can be unbounded at 0, so the curves may only double the bars' height.
    laws, tallest = _laws(study, data.fitted_density), max(data.density)
    peaks = [peak for family in laws if (peak := max(data.fitted_density[family])) < 2 * tallest]
    y = scales.linear([0, 1.15 * tallest, *peaks], locale)
    y_title = _with_unit("histogram.y", unit, locale)
    plot = Plot(sheet, x, y, _with_unit("law.duration", unit, locale), y_title)
    plot.bars(data.edges, data.density, Fill(MID_BLUE))
    sheet.key(sheet.words("observed"), Fill(MID_BLUE))
    _draw_laws(plot, study, data.grid, data.fitted_density)
    return _finish(sheet, "histogram", study, title)


def survival(study: LawStudy, title: str, unit: str, locale: Locale) -> Figure | None:
    """The share of durations longer than each time, observed and fitted."""
    data = study.plot
    if data is None or not any(share < 1 for share in data.survival.y):
        return None
    curve = data.survival
    sheet = Sheet(locale.text("figure.survival.title"), title, locale)
    x = scales.linear([0, 1.02 * curve.x[-1] or data.grid[-1]], locale, tight=True, steps=6)
    y = scales.Scale(0, 1, scales.percentages([0, 0.25, 0.5, 0.75, 1], locale))
    plot = Plot(sheet, x, y, _with_unit("law.duration", unit, locale), sheet.words("survival.y"))
    times, shares = steps([0, *curve.x], [1, *curve.y])
    observed, label = Pen(BLUE, 1.1), sheet.words("survival.observed")
    sheet.key(label, observed)
    if curve.lower and curve.upper:
        lower, upper = (steps([0, *curve.x], [1, *end])[1] for end in (curve.lower, curve.upper))
        plot.band(times, lower, upper, sheet.words("interval"), BAND)
    from_zero = {family: [1, *left] for family, left in data.fitted_survival.items()}
    _draw_laws(plot, study, [0, *data.grid], from_zero)
    plot.line(times, shares, observed, label)
    return _finish(sheet, "survival", study, title)


def probability_plot(study: LawStudy, title: str, unit: str, locale: Locale) -> Figure | None:
    """Weibull paper, on which a Weibull or an exponential law is a straight line."""
    data = study.plot
    if data is None:
        return None
    curve = data.survival
    drops = zip(curve.x, [1, *curve.y], curve.y, strict=False)
    # The middle of each drop, so that the longest duration stays on the paper.
    points = [(t, 1 - (high + low) / 2) for t, high, low in drops if t > 0 and low < high]
    if len(points) < 2:
        return None
    sheet = Sheet(locale.text("figure.probability_plot.title"), title, locale)
    x = scales.logarithmic([0.8 * points[0][0], 1.25 * points[-1][0]], locale, tight=True)
    low, high = _paper(min(points[0][1], 0.1)) - 0.3, _paper(max(points[-1][1], 0.9)) + 0.3
    shares = [share for share in _PAPER_SHARES if low <= _paper(share) <= high]
    y = scales.Scale(low, high, scales.percentages(shares, locale), _paper)
    y_title = sheet.words("probability_plot.y")
    plot = Plot(sheet, x, y, _with_unit("law.duration", unit, locale), y_title)
    ring = Mark(BLUE, radius=1.9, hollow=True)
    sheet.key(sheet.words("observed"), ring)
    ended = {name: [1 - share for share in left] for name, left in data.fitted_survival.items()}
    _draw_laws(plot, study, data.grid, ended)
    plot.marks(points, ring, sheet.words("observed"))
    return _finish(sheet, "probability_plot", study, title)


def _paper(share: float) -> float:
    if not 0 < share < 1:
        return math.inf if share >= 1 else -math.inf
    return math.log(-math.log1p(-share))


def _laws(study: LawStudy, curves: Mapping[FamilyName, list[float]]) -> list[FamilyName]:
    """The chosen law, the exponential, and the best of the others."""
    wanted: list[FamilyName | None] = [study.chosen, "exponential", *study.ranking]
    families = [name for name in dict.fromkeys(wanted) if name is not None and name in curves]
    return families[: MOST_LAWS if study.events >= FEWEST_EVENTS else 1]


def _draw_laws(
    plot: Plot, study: LawStudy, grid: Sequence[float], curves: Mapping[FamilyName, list[float]]
) -> None:
    for family in _laws(study, curves):
        pen, label = _PENS[family], _name(family, plot.sheet.locale)
        if family == study.chosen:
            pen, label = replace(pen, width=1.6), plot.sheet.words("law.chosen", law=label)
        plot.line(grid, curves[family], pen, label)


def _name(family: FamilyName, locale: Locale) -> str:
    name = locale.text(f"report.family.{family}")
    return name[0].upper() + name[1:]


def _with_unit(key: str, unit: str, locale: Locale) -> str:
    if not unit:
        return locale.text(f"figure.{key}")
    return locale.text(f"figure.{key}_in", unit=plain(unit))


def _finish(sheet: Sheet, kind: str, study: LawStudy, title: str) -> Figure:
    locale = sheet.locale
    n, censored = locale.count(study.n), locale.count(study.censored)
    size = sheet.words("law.censored" if study.censored else "law.size", n=n, censored=censored)
    sheet.note(size)
    alt = f"{locale.text(f'figure.{kind}.title')}: {title}. {size}."
    if study.chosen:
        alt += " " + locale.text("figure.law.alt", law=_name(study.chosen, locale))
    estimator = locale.text(f"figure.survival.{study.plot.estimator}") if study.plot else ""
    return sheet.finish(
        locale.text(f"figure.{kind}.caption", title=title, estimator=estimator), alt
    )
