"""Stations ranked by their figures, and devices and causes by their share of the failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from math import inf
from typing import Literal

from matplotlib.axes import Axes

from faultbook.report.figures.axes import log_axis, name_rows, share_axis, span_of_estimates
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_estimates, draw_level
from faultbook.report.figures.style import ALERT, INK, MID_BLUE, POINT, TARGET
from faultbook.report.figures.text_metrics import plain, words
from faultbook.report.figures.values import format_estimate, format_stated
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate
from faultbook.results.network import Breakdown
from faultbook.results.safety import Station, Verdict

MOST_STATIONS = 12
MOST_SHARES = 8


@dataclass(frozen=True)
class _RankedStation:
    name: str
    estimate: Estimate
    verdict: Verdict | None

    @property
    def missed(self) -> bool:
        return self.verdict is not None and self.verdict.status == "missed"


def hazard_ranking(stations: Sequence[Station], locale: Locale, ax: Axes) -> Description | None:
    """Draw the highest hazard rates over the history, against the THR."""
    models = [(station.station, station.history.mmi) for station in stations]
    rows = [_RankedStation(name, mmi.hazard_rate_per_h, mmi.verdict) for name, mmi in models]
    thr = next((row.verdict.target for row in rows if row.verdict), None)
    return _draw_ranking(ax, "hazard_ranking", rows, thr, inf, locale)


def unavailability_ranking(
    stations: Sequence[Station], locale: Locale, ax: Axes
) -> Description | None:
    """Draw the highest 1 − K_AM over the history, against what the availability target allows."""
    rows = []
    for station in stations:
        if not station.history.machine.has_lengths:
            continue
        mmi, k_am = station.history.mmi, station.history.mmi.k_am
        down = Estimate(value=1 - k_am.value, lower=1 - k_am.upper, upper=1 - k_am.lower)
        rows.append(_RankedStation(station.station, down, mmi.availability_verdict))
    target = next((row.verdict.target for row in rows if row.verdict), None)
    allowed = None if target is None else float(1 - Decimal(repr(target)))
    return _draw_ranking(ax, "unavailability_ranking", rows, allowed, 1, locale)


def _draw_ranking(
    ax: Axes,
    kind: str,
    rows: Sequence[_RankedStation],
    target: float | None,
    most: float,
    locale: Locale,
) -> Description | None:
    if not any(row.estimate.upper > 0 for row in rows):
        return None
    ranked = sorted(rows, key=lambda row: (-row.estimate.value, -row.estimate.upper, row.name))
    top = ranked[:MOST_STATIONS]
    span = span_of_estimates([row.estimate for row in top], [target or 0])
    log_axis(ax, "x", span, words(locale, f"{kind}.axis"), locale, most=most)
    values = [format_estimate(row.estimate, locale) for row in top]
    levels = name_rows(ax, [plain(row.name) for row in top], values)
    caption = [locale.text(f"figure.{kind}.caption")]
    if target:
        label = words(locale, f"{kind}.target", value=format_stated(target, locale))
        draw_level(ax, "x", target, TARGET, label, locale)
        caption.append(locale.text("figure.one_sided"))
    for missed, look, key in ((False, POINT, "point"), (True, ALERT, "missed")):
        chosen = [(y, r.estimate) for y, r in zip(levels, top, strict=True) if r.missed == missed]
        draw_estimates(ax, "x", chosen, look, words(locale, f"{kind}.{key}"), locale)
    scope = locale.text("figure.history")
    if len(top) < len(ranked):
        scope = locale.text("figure.top_stations", shown=len(top), total=locale.count(len(ranked)))
        caption.append(locale.text("figure.rest_in_table", shown=len(top)))
    alt = locale.text(f"figure.{kind}.alt", station=top[0].name, value=values[0])
    return Description(locale.text(f"figure.{kind}.title"), scope, " ".join(caption), alt)


def pareto(
    breakdown: Breakdown,
    of: Literal["devices", "causes"],
    by: Literal["records", "down_h"],
    subject: str,
    locale: Locale,
    ax: Axes,
) -> Description | None:
    """Draw the shares of the total, largest first, with their running sum.

    One share alone is not drawn.
    """
    shares = breakdown.devices if of == "devices" else breakdown.causes
    sizes = [(share.name, share.records if by == "records" else share.down_h) for share in shares]
    unnamed = locale.text("figure.pareto.unnamed")
    bars = [
        (locale.group(name) if name else unnamed, size)
        for name, size in sorted(sizes, key=lambda pair: (-pair[1], pair[0] or ""))
        if size > 0
    ]
    if len(bars) < 2:
        return None
    if len(bars) > MOST_SHARES + 1:
        rest = bars[MOST_SHARES:]
        others = locale.text("figure.pareto.others", count=locale.count(len(rest)))
        bars = [*bars[:MOST_SHARES], (others, sum(size for _, size in rest))]
    total = sum(size for _, size in bars)

    def amount(size: float) -> str:
        value = locale.count(round(size)) if by == "records" or size >= 100 else locale.number(size)
        return locale.text(f"figure.pareto.{by}.amount", value=value)

    share_axis(ax, "x", words(locale, f"pareto.{by}.axis", total=amount(total)), locale)
    levels = name_rows(ax, [plain(name) for name, _ in bars], [amount(size) for _, size in bars])
    parts = [size / total for _, size in bars]
    ax.barh(levels, parts, height=11, color=MID_BLUE, label=words(locale, "pareto.share"))
    line = POINT | {"color": INK, "markersize": 3.4, "linestyle": "-", "linewidth": 0.7}
    ax.plot(list(accumulate(parts)), levels, label=words(locale, "pareto.running"), **line)
    title = locale.text(f"figure.pareto.{by}.{of}")
    name, size = bars[0]
    alt = locale.text(
        "figure.pareto.alt", title=title, name=name, amount=amount(size), total=amount(total)
    )
    caption = locale.text(f"figure.pareto.{by}.caption", title=title, subject=subject)
    return Description(title, subject, caption, alt)
