"""Figures over time: quarter by quarter, and failures adding up."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from faultbook.conventions.periods import YEAR_H, Period
from faultbook.report.figures.axes import linear_axis, log_axis, span_of_estimates
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_curve, draw_estimates, draw_level
from faultbook.report.figures.style import ALERT, CURVE, DASHED, INK, POINT, REFERENCE, TARGET
from faultbook.report.figures.text_metrics import words
from faultbook.report.figures.values import format_estimate, format_stated
from faultbook.report.locale import Locale
from faultbook.results.common import Curve, Estimate
from faultbook.results.network import NetworkQuarter
from faultbook.results.safety import Snapshot, Station

Quantity = Literal["k_h", "k_am", "hazard_rate_per_h"]
Quarters = Sequence[Snapshot | NetworkQuarter]

MOST_QUARTERS = 40
_MOST_LARGE_DOTS = 28
_MOST_QUARTER_LABELS = 5
_NEAREST_ONE = 1e-12  # nearer to 1 than this, floats are too coarse to draw


def course(station: Station, quantity: Quantity, locale: Locale, ax: Axes) -> Description | None:
    """Draw one figure of the MMI model for each quarter, beside the history's and the target."""
    quarters = station.course[-MOST_QUARTERS:]
    estimates: list[Estimate] = [getattr(quarter, quantity) for quarter in quarters]
    if len(estimates) < 2 or not any(estimate.upper for estimate in estimates):
        return None
    mmi = station.history.mmi
    history: Estimate = getattr(mmi, quantity)
    verdict = {"k_am": mmi.availability_verdict, "hazard_rate_per_h": mmi.verdict}.get(quantity)
    levels = [history.value, *([verdict.target] if verdict else [])]
    label = words(locale, f"course.{quantity}.axis")
    if quantity == "k_am":
        lowest = min(estimate.lower for estimate in estimates)
        if not station.history.machine.has_lengths or 1 - lowest < _NEAREST_ONE:
            return None
        linear_axis(ax, "y", [1, lowest, *levels], label, locale)
    else:
        span = span_of_estimates(estimates, levels)
        log_axis(ax, "y", span, label, locale, most=1 if quantity == "k_h" else inf)
    if 0 < history.value != 1:
        label = words(locale, "course.history", value=format_estimate(history, locale))
        draw_level(ax, "y", history.value, REFERENCE, label, locale)
    if verdict:
        target = format_stated(verdict.target, locale)
        label = words(locale, f"course.{quantity}.target", value=target)
        draw_level(ax, "y", verdict.target, TARGET, label, locale)
    _draw_quarters(ax, quarters, estimates, locale)
    key = f"course.{quantity}"
    return _describe_course(key, station.station, station.course, estimates, locale)


def network_course(
    every_quarter: Sequence[NetworkQuarter], locale: Locale, ax: Axes
) -> Description | None:
    """Draw the outages a year in the whole network, by quarter."""
    quarters = every_quarter[-MOST_QUARTERS:]
    if len(quarters) < 2 or not any(quarter.lambda_per_h.upper for quarter in quarters):
        return None
    estimates = [_outages_a_year(quarter) for quarter in quarters]
    highest = max(estimate.upper for estimate in estimates)
    linear_axis(ax, "y", [0, highest], words(locale, "network_course.axis"), locale)
    _draw_quarters(ax, quarters, estimates, locale)
    subject = locale.text("figure.all_stations")
    return _describe_course("network_course", subject, every_quarter, estimates, locale)


def cumulative(
    station: Station, log: Literal["failures", "errors"], locale: Locale, ax: Axes
) -> Description | None:
    """Draw the events adding up over the history, with the fitted power law and a steady rate."""
    stability = station.analysis.failures if log == "failures" else station.analysis.errors
    counted = stability.trend.cumulative if stability else None
    if stability is None or counted is None or not any(counted.y):
        return None
    trend, hours, total = stability.trend, counted.x[-1], counted.y[-1]
    x_label = words(locale, "up_hours" if log == "failures" else "staffed_hours")
    linear_axis(ax, "x", [0, hours], x_label, locale, tight=True)
    linear_axis(ax, "y", [0, total], words(locale, f"cumulative.{log}.axis"), locale, whole=True)
    # Steps through a thinned curve would lag behind the true count.
    thinned = any(after - before > 1 for before, after in pairwise(counted.y))
    look = CURVE | {"drawstyle": "default" if thinned else "steps-post", "clip_on": False}
    ax.plot(counted.x, counted.y, label=words(locale, "observed"), **look)
    ax.plot([0, hours], [0, total], label=words(locale, "cumulative.steady"), **REFERENCE)
    if trend.fitted and trend.power_law:
        exponent = locale.number(trend.power_law.exponent.value, 3)
        label = words(locale, "cumulative.power_law", value=exponent)
        ax.plot(trend.fitted.x, trend.fitted.y, color=INK, lw=0.9, linestyle=DASHED, label=label)
    title = locale.text(f"figure.cumulative.{log}.title")
    finding = locale.text(f"figure.cumulative.direction.{trend.direction}")
    count, written = locale.count(round(total)), locale.number(hours, 3)
    alt = locale.text("figure.cumulative.alt", title=title, count=count, hours=written)
    caption = locale.text("figure.cumulative.caption", title=title)
    return Description(title, station.station, f"{caption} {finding}", f"{alt} {finding}")


def mean_cumulative(curve: Curve | None, locale: Locale, ax: Axes) -> Description | None:
    """Draw the failures per station against the hours observed."""
    if curve is None or not any(curve.y):
        return None
    linear_axis(ax, "x", [0, *curve.x], words(locale, "mean_cumulative.x"), locale, tight=True)
    counts = [0, *curve.y, *(curve.upper or ())]
    linear_axis(ax, "y", counts, words(locale, "mean_cumulative.y"), locale)
    draw_curve(ax, curve, words(locale, "mean_cumulative.mean"), locale)
    title = locale.text("figure.mean_cumulative.title")
    count, hours = locale.number(curve.y[-1], 3), locale.number(curve.x[-1], 3)
    alt = locale.text("figure.cumulative.alt", title=title, count=count, hours=hours)
    caption = locale.text("figure.mean_cumulative.caption")
    return Description(title, locale.text("figure.all_stations"), caption, alt)


def _outages_a_year(quarter: NetworkQuarter) -> Estimate:
    rate, hours = quarter.lambda_per_h, YEAR_H * quarter.stations
    return Estimate(value=hours * rate.value, lower=hours * rate.lower, upper=hours * rate.upper)


def _quarter_number(period: str) -> int:
    """Count the quarters since year 0, so that one with no data leaves a gap."""
    parsed = Period.parse(period)
    return 4 * parsed.year + (parsed.quarter or 4) - 1


def _quarter_name(number: float, _position: int | None) -> str:
    year, quarter = divmod(round(number), 4)
    return f"{year}Q{quarter + 1}"


def _draw_quarters(
    ax: Axes, quarters: Quarters, estimates: Sequence[Estimate], locale: Locale
) -> None:
    numbers = [_quarter_number(quarter.period) for quarter in quarters]
    first, last = numbers[0], numbers[-1]
    ax.set_xlim(first - 0.5, last + 0.5)
    stride = (last - first) // _MOST_QUARTER_LABELS + 1
    ax.xaxis.set_major_locator(MultipleLocator(stride, offset=last % stride))
    ax.xaxis.set_major_formatter(FuncFormatter(_quarter_name))
    dot = POINT if len(quarters) <= _MOST_LARGE_DOTS else POINT | {"markersize": 3.2}
    for dangerous, look, key in ((False, dot, "quarter"), (True, ALERT, "dangerous")):
        chosen = [
            (number, estimate)
            for number, estimate, quarter in zip(numbers, estimates, quarters, strict=True)
            if bool(quarter.dangerous) == dangerous
        ]
        draw_estimates(ax, "y", chosen, look, words(locale, f"course.{key}"), locale)


def _describe_course(
    key: str, subject: str, quarters: Quarters, latest: Sequence[Estimate], locale: Locale
) -> Description:
    """Describe a course in which only the `latest` of all the quarters are drawn."""
    title = locale.text(f"figure.{key}.title")
    ends = {quarters[-len(latest)].period: latest[0], quarters[-1].period: latest[-1]}
    told = "; ".join(f"{period}: {format_estimate(end, locale)}" for period, end in ends.items())
    notes = []
    if len(quarters) > len(latest):
        notes.append(words(locale, "course.latest", shown=len(latest), total=len(quarters)))
    caption = locale.text(f"figure.{key}.caption")
    return Description(title, subject, caption, f"{title}. {told}.", notes)
