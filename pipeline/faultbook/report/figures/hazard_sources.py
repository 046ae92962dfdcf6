"""Each station's hazard rate as one bar, split by its source."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from faultbook.report.figures.axes import linear_axis, name_rows
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_level
from faultbook.report.figures.rankings import MOST_STATIONS
from faultbook.report.figures.style import BLUE, GREEN, MID_BLUE, TARGET, Look
from faultbook.report.figures.text_metrics import plain, words
from faultbook.report.figures.values import format_estimate, format_stated
from faultbook.report.locale import Locale
from faultbook.results.safety import Station

_MILLION = 1e6
# Dark, light and outlined, so that they differ in grey too.
_PARTS: dict[str, Look] = {
    "equipment": {"color": BLUE},
    "operator": {"color": MID_BLUE},
    "voted": {"facecolor": "white", "edgecolor": GREEN, "linewidth": 0.9},
}


def hazard_parts(stations: Sequence[Station], locale: Locale, ax: Axes) -> Description | None:
    """Draw the highest hazard rates over the history as stacked bars, against the target."""
    ranked = sorted(stations, key=lambda s: (-s.history.mmi.hazard_rate_per_h.value, s.station))
    top = [station for station in ranked[:MOST_STATIONS] if station.history.mmi.hazard_parts]
    models = [station.history.mmi for station in top]
    if not top or not models[0].hazard_rate_per_h.value:
        return None
    target = next((mmi.verdict.target for mmi in models if mmi.verdict), 0.0)
    span = [0, _MILLION * models[0].hazard_rate_per_h.value, _MILLION * target]
    linear_axis(ax, "x", span, words(locale, "hazard_parts.axis"), locale)
    levels = name_rows(ax, [plain(station.station) for station in top])
    starts = [0.0] * len(top)
    for part, look in _PARTS.items():
        widths = [_MILLION * getattr(mmi.hazard_parts, part) for mmi in models]
        bars = [bar for bar in zip(levels, widths, starts, strict=True) if bar[1]]
        if bars:
            y, width, left = zip(*bars, strict=True)
            label = words(locale, f"hazard_parts.{part}")
            ax.barh(y, width, height=10, left=left, label=label, **look)
        starts = [sum(pair) for pair in zip(starts, widths, strict=True)]
    if target:
        stated = format_stated(float(f"{_MILLION * target:.12g}"), locale)
        label = words(locale, "hazard_parts.target", value=stated)
        draw_level(ax, "x", _MILLION * target, TARGET, label, locale)
    scope = locale.text("figure.history")
    if len(top) < len(ranked):
        scope = locale.text("figure.top_stations", shown=len(top), total=locale.count(len(ranked)))
    value = format_estimate(models[0].hazard_rate_per_h, locale)
    return Description(
        locale.text("figure.hazard_parts.title"),
        scope,
        locale.text("figure.hazard_parts.caption"),
        locale.text("figure.hazard_parts.alt", station=top[0].station, value=value),
    )
