"""Figures over time: quarter by quarter, and failures adding up."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Literal

from faultbook.conventions.periods import YEAR_H, Period
from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.plot import Plot, steps
from faultbook.report.figures.scales import Scale
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    ALERT,
    CURVE,
    DASHED,
    INK,
    POINT,
    REFERENCE,
    TARGET,
    Pen,
)
from faultbook.report.figures.values import shown, stated
from faultbook.report.locale import Locale
from faultbook.results.common import Curve, Estimate
from faultbook.results.network import NetworkQuarter
from faultbook.results.safety import Snapshot, Station

Quantity = Literal["k_a", "k_h", "k_am", "hazard_rate_per_h"]
Quarters = Sequence[Snapshot | NetworkQuarter]
MOST_QUARTERS = 40
# Nearer to 1 than this, floats are too coarse to draw. K_h's figure tells the same.
_NEAREST_ONE = 1e-12


def course(station: Station, quantity: Quantity, locale: Locale) -> Figure | None:
    """One figure of the MMI model for each quarter alone, beside the history's and the target."""
    quarters = station.course[-MOST_QUARTERS:]
    estimates: list[Estimate] = [getattr(quarter, quantity) for quarter in quarters]
    if len(estimates) < 2 or not any(estimate.upper for estimate in estimates):
        return None
    mmi = station.history.mmi
    if quantity == "k_am" and not station.history.machine.has_lengths:
        return None
    history: Estimate = getattr(mmi, quantity)
    verdict = {"k_am": mmi.availability_verdict, "hazard_rate_per_h": mmi.verdict}.get(quantity)
    levels = [history.value, *([verdict.target] if verdict else [])]
    if quantity in ("k_a", "k_am"):
        if all(1 - estimate.lower < _NEAREST_ONE for estimate in estimates):
            return None
        y = scales.linear([1, *levels, *(estimate.lower for estimate in estimates)], locale)
    else:
        y = scales.around(estimates, levels, locale, most=1 if quantity == "k_h" else inf)
    title = locale.text(f"figure.course.{quantity}.title")
    sheet = Sheet(title, station.station, locale)
    plot = Plot(sheet, _quarter_axis(quarters), y, "", sheet.words(f"course.{quantity}.axis"))
    if 0 < history.value != 1:
        label = sheet.words("course.history", value=shown(history, locale))
        plot.level(history.value, REFERENCE, label)
    if verdict:
        target = stated(verdict.target, locale)
        plot.level(verdict.target, TARGET, sheet.words(f"course.{quantity}.target", value=target))
    _draw_quarters(plot, quarters, estimates, len(station.course))
    caption = locale.text(f"figure.course.{quantity}.caption")
    return sheet.finish(caption, _course_alt(title, quarters, estimates, locale))


def network_course(quarters: Sequence[NetworkQuarter], locale: Locale) -> Figure | None:
    """Outages a year in the whole network, by quarter."""
    total, quarters = len(quarters), quarters[-MOST_QUARTERS:]
    if len(quarters) < 2 or not any(quarter.lambda_per_h.upper for quarter in quarters):
        return None
    estimates = [_a_year(quarter) for quarter in quarters]
    title = locale.text("figure.network_course.title")
    sheet = Sheet(title, locale.text("figure.all_stations"), locale)
    y = scales.linear([0, *(estimate.upper for estimate in estimates)], locale)
    plot = Plot(sheet, _quarter_axis(quarters), y, "", sheet.words("network_course.axis"))
    _draw_quarters(plot, quarters, estimates, total)
    caption = locale.text("figure.network_course.caption")
    return sheet.finish(caption, _course_alt(title, quarters, estimates, locale))


def cumulative(
    station: Station, log: Literal["failures", "errors"], locale: Locale
) -> Figure | None:
    """Events adding up over the history, with the fitted power law and a steady rate."""
    stability = station.analysis.failures if log == "failures" else station.analysis.errors
    counted = stability.trend.cumulative if stability else None
    if stability is None or counted is None or not any(counted.y):
        return None
    trend, hours, total = stability.trend, counted.x[-1], counted.y[-1]
    title = locale.text(f"figure.cumulative.{log}.title")
    sheet = Sheet(title, station.station, locale)
    x = scales.linear([0, hours], locale, tight=True)
    y = scales.linear([0, total], locale, whole=True)
    x_title = sheet.words("up_hours" if log == "failures" else "staffed_hours")
    plot = Plot(sheet, x, y, x_title, sheet.words(f"cumulative.{log}.axis"))
    # Steps through a thinned curve would lag behind the true count.
    thinned = any(after - before > 1 for before, after in pairwise(counted.y))
    corners = (counted.x, counted.y) if thinned else steps(counted.x, counted.y)
    plot.line(*corners, CURVE, sheet.words("observed"))
    plot.line([0, hours], [0, total], REFERENCE, sheet.words("cumulative.steady"))
    if trend.fitted and trend.power_law:
        exponent = locale.number(trend.power_law.exponent.value, 3)
        label = sheet.words("cumulative.power_law", value=exponent)
        plot.line(trend.fitted.x, trend.fitted.y, Pen(INK, 0.9, DASHED), label)
    finding = locale.text(f"figure.cumulative.direction.{trend.direction}")
    alt = locale.text(
        "figure.cumulative.alt",
        title=title,
        count=locale.count(round(total)),
        hours=locale.number(hours, 3),
    )
    caption = locale.text("figure.cumulative.caption", title=title)
    return sheet.finish(f"{caption} {finding}", f"{alt} {finding}")


def mean_cumulative(curve: Curve | None, locale: Locale) -> Figure | None:
    """Failures per station against the hours observed."""
    if curve is None or not any(curve.y):
        return None
    title = locale.text("figure.mean_cumulative.title")
    sheet = Sheet(title, locale.text("figure.all_stations"), locale)
    x = scales.linear([0, *curve.x], locale, tight=True)
    y = scales.linear([0, *curve.y, *(curve.upper or ())], locale)
    plot = Plot(sheet, x, y, sheet.words("mean_cumulative.x"), sheet.words("mean_cumulative.y"))
    plot.curve(curve, sheet.words("mean_cumulative.mean"))
    count, hours = locale.number(curve.y[-1], 3), locale.number(curve.x[-1], 3)
    alt = locale.text("figure.cumulative.alt", title=title, count=count, hours=hours)
    return sheet.finish(locale.text("figure.mean_cumulative.caption"), alt)


def _a_year(quarter: NetworkQuarter) -> Estimate:
    rate, hours = quarter.lambda_per_h, YEAR_H * quarter.stations
    return Estimate(value=hours * rate.value, lower=hours * rate.lower, upper=hours * rate.upper)


def _place(period: str) -> int:
    """Quarters since year 0, so that one with no data leaves a gap."""
    parsed = Period.parse(period)
    return 4 * parsed.year + (parsed.quarter or 4) - 1


def _quarter_axis(quarters: Quarters) -> Scale:
    first, last = _place(quarters[0].period), _place(quarters[-1].period)
    ticks = [(at, str(Period(at // 4, at % 4 + 1))) for at in range(first, last + 1)]
    return Scale(first - 0.5, last + 0.5, ticks)


def _draw_quarters(
    plot: Plot, quarters: Quarters, estimates: Sequence[Estimate], total: int
) -> None:
    if total > len(quarters):
        plot.sheet.note(plot.sheet.words("course.latest", shown=len(quarters), total=total))
    point = POINT if len(quarters) <= 28 else replace(POINT, radius=1.6)
    for quarter, estimate in zip(quarters, estimates, strict=True):
        mark, key = (ALERT, "course.dangerous") if quarter.dangerous else (point, "course.quarter")
        plot.interval(_place(quarter.period), estimate, mark, plot.sheet.words(key))


def _course_alt(
    title: str, quarters: Quarters, estimates: Sequence[Estimate], locale: Locale
) -> str:
    ends = {quarters[i].period: shown(estimates[i], locale) for i in (0, -1)}
    return f"{title}. " + "; ".join(f"{period}: {value}" for period, value in ends.items()) + "."
