"""The funnel plot: each station's failure rate against the hours that it rests on."""

from collections.abc import Sequence
from statistics import median_low

import numpy as np
from matplotlib.axes import Axes

from faultbook.report.figures.axes import curve_axis, linear_axis
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_band, draw_level, tag_points
from faultbook.report.figures.style import ALERT, LIGHT_BLUE, POINT, REFERENCE
from faultbook.report.figures.text_metrics import plain, words
from faultbook.report.locale import Locale
from faultbook.results.network import Funnel
from faultbook.results.safety import Station

FEWEST_STATIONS = 10  # the table of rates tells more about fewer
MOST_NAMED = 6
_MOST_LARGE_DOTS = 40
_PLACES_ACROSS = 200  # thousands of stations come to far fewer distinct dots


def funnel(
    limits: Funnel | None, stations: Sequence[Station], locale: Locale, ax: Axes
) -> Description | None:
    """Draw the stations within the limits of chance, and name the highest flagged ones."""
    if limits is None:
        return None
    points = _hours_and_rates(limits, stations)
    if len(points) < FEWEST_STATIONS:
        return None
    high = {s.station for s in stations if "high_rate" in s.analysis.standing.flags}
    ranked = sorted(points, key=lambda name: (-points[name][1], name))
    flagged = [name for name in ranked if name in high]
    hours, rates = zip(*points.values(), strict=True)
    outer = limits.outer
    # The limits flare without end towards few hours: make room for a usual station's only.
    usual = float(np.interp(median_low(hours), outer.x, outer.upper or outer.y))
    x_label = words(locale, "funnel.sized_hours" if limits.by_equipment else "up_hours")
    curve_axis(ax, [*outer.x, *hours], x_label, locale)
    y_label = words(locale, "failures_per_h")
    linear_axis(ax, "y", [0, 1.1 * usual, 1.03 * max(rates)], y_label, locale)

    draw_band(ax, outer, words(locale, "funnel.outer"))
    draw_band(ax, limits.inner, words(locale, "funnel.inner"), LIGHT_BLUE)
    centre = locale.number(limits.centre_per_h, 3)
    label = words(locale, "funnel.centre", value=centre)
    draw_level(ax, "y", limits.centre_per_h, REFERENCE, label, locale)
    dot = POINT if len(points) <= _MOST_LARGE_DOTS else POINT | {"markersize": 2.6}
    others = _distinct_dots(ax, [points[name] for name in ranked if name not in high])
    alerts = [points[name] for name in flagged]
    for dots, look, key in ((others, dot, "funnel.station"), (alerts, ALERT, "funnel.flagged")):
        if dots:
            ax.plot(*zip(*dots, strict=True), label=words(locale, key), **look)
    named = flagged[:MOST_NAMED]
    tag_points(ax, alerts[:MOST_NAMED], [str(n + 1) for n in range(len(named))])
    notes = [f"{number}: {plain(name)}" for number, name in enumerate(named, 1)]
    if len(others) + len(alerts) < len(points):
        notes.append(words(locale, "funnel.shared", total=locale.count(len(points))))

    alt = locale.text("figure.funnel.alt", total=len(points), flagged=len(flagged), value=centre)
    title, subject = locale.text("figure.funnel.title"), locale.text("figure.history")
    return Description(title, subject, _caption(limits, len(flagged), locale), alt, notes)


def _hours_and_rates(limits: Funnel, stations: Sequence[Station]) -> dict[str, tuple[float, float]]:
    points = {}
    for station in stations:
        machine, standing = station.history.machine, station.analysis.standing
        exposure_h = standing.funnel_exposure_h if limits.by_equipment else machine.exposure_h
        if machine.logged and exposure_h:
            points[station.station] = exposure_h, machine.outages / exposure_h
    return points


def _distinct_dots(ax: Axes, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Keep one of the points that would be drawn on top of each other."""
    if not points:
        return []
    shares = (ax.transData + ax.transAxes.inverted()).transform(points)
    places = map(tuple, np.round(shares * _PLACES_ACROSS))
    return list(dict(zip(places, points, strict=True)).values())


def _caption(limits: Funnel, flagged: int, locale: Locale) -> str:
    sentences = [locale.text("figure.funnel.caption")]
    if limits.by_equipment:
        sentences.append(locale.text("figure.funnel.by_equipment"))
    if limits.dispersion > 1:
        sentences.append(locale.text("figure.funnel.widened"))
    if flagged > MOST_NAMED:
        sentences.append(locale.text("figure.funnel.named", shown=MOST_NAMED, total=flagged))
    return " ".join(sentences)
