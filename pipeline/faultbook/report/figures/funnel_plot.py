"""The funnel plot: each station's failure rate against the hours that it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.plot import Plot
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import ALERT, INNER_BAND, POINT, REFERENCE
from faultbook.report.figures.text_metrics import plain
from faultbook.report.locale import Locale
from faultbook.results.network import Funnel
from faultbook.results.safety import Station

MOST_NAMED = 6


def funnel(limits: Funnel | None, stations: Sequence[Station], locale: Locale) -> Figure | None:
    """A small network has every station named; a large one, its highest flagged stations."""
    points = {}
    for station in stations:
        machine = station.history.machine
        by_equipment = limits is not None and limits.by_equipment
        exposure_h = (
            station.analysis.standing.funnel_exposure_h if by_equipment else machine.exposure_h
        )
        if machine.logged and exposure_h:
            points[station.station] = exposure_h, machine.outages / exposure_h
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
    named = [n for n in ranked if n in flagged or len(ranked) <= MOST_NAMED][:MOST_NAMED]
    titles = (
        sheet.words("funnel.sized_hours" if limits.by_equipment else "up_hours"),
        sheet.words("failures_per_h"),
    )
    plot = Plot(sheet, x, y, *titles, gutter=13 if named else 0)
    outer, inner = limits.outer, limits.inner
    plot.band(outer.x, outer.lower, outer.upper, sheet.words("funnel.outer"))
    plot.band(inner.x, inner.lower, inner.upper, sheet.words("funnel.inner"), INNER_BAND)
    centre = locale.number(limits.centre_per_h, 3)
    plot.level(limits.centre_per_h, REFERENCE, sheet.words("funnel.centre", value=centre))
    plot.tags([points[name] for name in named], [str(n + 1) for n in range(len(named))])
    dot = POINT if len(points) <= 40 else replace(POINT, radius=1.3)
    plot.marks((points[n] for n in ranked if n not in flagged), dot, sheet.words("funnel.station"))
    plot.marks((points[n] for n in ranked if n in flagged), ALERT, sheet.words("funnel.flagged"))
    sheet.list_names([plain(name) for name in named])
    places = {(round(plot.x_at(a)), round(plot.y_at(b))) for a, b in points.values()}
    if len(places) < len(points) > MOST_NAMED:
        sheet.note(sheet.words("funnel.shared", total=locale.count(len(points))))

    caption = [locale.text("figure.funnel.caption")]
    if limits.by_equipment:
        caption.append(locale.text("figure.funnel.by_equipment"))
    if limits.dispersion > 1:
        caption.append(locale.text("figure.funnel.widened"))
    if len(flagged) > MOST_NAMED:
        caption.append(locale.text("figure.funnel.named", shown=MOST_NAMED, total=len(flagged)))
    alt = locale.text("figure.funnel.alt", total=len(points), flagged=len(flagged), value=centre)
    return sheet.finish(" ".join(caption), alt)
