"""The funnel plot: each station's failure rate against the hours that it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure, Point
from faultbook.report.figures.lettering import plain
from faultbook.report.figures.plot import Plot
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    ALERT,
    GREY,
    MID_BLUE,
    POINT,
    REFERENCE,
    Fill,
    Pen,
)
from faultbook.report.locale import Locale
from faultbook.results.network import Funnel
from faultbook.results.safety import Station

MOST_NAMED = 6
_NUMBER_GAP = 9.0


def funnel(limits: Funnel | None, stations: Sequence[Station], locale: Locale) -> Figure | None:
    """A small network has every station named; a large one, its highest flagged stations."""
    points = {
        station.station: (machine.exposure_h, machine.outages / machine.exposure_h)
        for station in stations
        if (machine := station.history.machine).logged and machine.exposure_h > 0
    }
    if limits is None or not points:
        return None
    flagged = {s.station for s in stations if "high_rate" in s.analysis.standing.flags}
    ranked = sorted(points, key=lambda name: (-points[name][1], name))
    hours = [x for x, _ in points.values()]
    # The limits flare without end towards few hours: make room for a usual station's only.
    usual = float(
        np.interp(median_low(hours), limits.outer.x, limits.outer.upper or limits.outer.y)
    )
    y = scales.linear([0, 1.1 * usual, 1.03 * points[ranked[0]][1]], locale)
    x = scales.fitting([*limits.outer.x, *hours], locale)

    sheet = Sheet(locale.text("figure.funnel.title"), locale.text("figure.history"), locale)
    plot = Plot(sheet, x, y, sheet.words("up_hours"), sheet.words("failures_per_h"))
    outer, inner = limits.outer, limits.inner
    plot.band(outer.x, outer.lower, outer.upper, sheet.words("funnel.outer"))
    plot.band(inner.x, inner.lower, inner.upper, sheet.words("funnel.inner"), Fill(MID_BLUE))
    centre = locale.number(limits.centre_per_h, 3)
    plot.level(limits.centre_per_h, REFERENCE, sheet.words("funnel.centre", value=centre))
    dot = POINT if len(points) <= 40 else replace(POINT, radius=1.3)
    plot.marks((points[n] for n in ranked if n not in flagged), dot, sheet.words("funnel.station"))
    plot.marks((points[n] for n in ranked if n in flagged), ALERT, sheet.words("funnel.flagged"))
    named = [n for n in ranked if n in flagged or len(ranked) <= MOST_NAMED][:MOST_NAMED]
    _number(plot, [(plot.x_at(points[n][0]), plot.y_at(points[n][1])) for n in named])
    sheet.list_names([plain(name) for name in named])

    caption = [locale.text("figure.funnel.caption")]
    if limits.dispersion > 1:
        caption.append(locale.text("figure.funnel.widened"))
    if len(flagged) > MOST_NAMED:
        caption.append(locale.text("figure.funnel.named", shown=MOST_NAMED, total=len(flagged)))
    alt = locale.text("figure.funnel.alt", total=len(points), flagged=len(flagged), value=centre)
    return sheet.finish(" ".join(caption), alt)


def _number(plot: Plot, points: Sequence[Point]) -> None:
    """Numbers beside points given from the top down, moved apart and tied back by a line."""
    free = plot.top + 3
    for index, (x, y) in enumerate(points):
        lowest = plot.bottom - 5 - _NUMBER_GAP * (len(points) - 1 - index)
        level = min(max(y, free), lowest)
        side = -1 if x > plot.left + 30 else 1
        plot.sheet.canvas.line((x + 3.5 * side, y), (x + 12 * side, level), Pen(GREY, 0.4))
        plot.sheet.canvas.text((x + 16 * side, level + 2.7), str(index + 1), "center", bold=True)
        free = level + _NUMBER_GAP
