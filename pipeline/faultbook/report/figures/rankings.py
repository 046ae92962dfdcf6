"""Stations ranked by their figures, and devices and causes by their share of the failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from math import inf
from typing import Literal

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.rows import Label, Rows
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    ALERT,
    INK,
    MID_BLUE,
    POINT,
    TARGET,
    Fill,
    Mark,
    Pen,
)
from faultbook.report.figures.text_metrics import plain
from faultbook.report.figures.values import shown, stated
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate
from faultbook.results.network import Breakdown
from faultbook.results.safety import Station, Verdict

MOST_STATIONS = 12
MOST_SHARES = 8


@dataclass(frozen=True)
class _Entry:
    name: str
    estimate: Estimate
    verdict: Verdict | None


def hazard_ranking(stations: Sequence[Station], locale: Locale) -> Figure | None:
    """The highest hazard rates over the history, against the THR."""
    models = [(station.station, station.history.mmi) for station in stations]
    entries = [_Entry(name, mmi.hazard_rate_per_h, mmi.verdict) for name, mmi in models]
    thr = next((entry.verdict.target for entry in entries if entry.verdict), None)
    return _ranking("hazard_ranking", entries, thr, inf, locale)


def unavailability_ranking(stations: Sequence[Station], locale: Locale) -> Figure | None:
    """The highest 1 − K_AM over the history, against what the availability target allows."""
    entries = []
    for station in stations:
        if not station.history.machine.has_lengths:
            continue
        mmi, k_am = station.history.mmi, station.history.mmi.k_am
        down = Estimate(value=1 - k_am.value, lower=1 - k_am.upper, upper=1 - k_am.lower)
        entries.append(_Entry(station.station, down, mmi.availability_verdict))
    target = next((entry.verdict.target for entry in entries if entry.verdict), None)
    allowed = None if target is None else float(1 - Decimal(repr(target)))
    return _ranking("unavailability_ranking", entries, allowed, 1, locale)


def _ranking(
    kind: str, entries: Sequence[_Entry], target: float | None, most: float, locale: Locale
) -> Figure | None:
    if not any(entry.estimate.upper > 0 for entry in entries):
        return None
    ranked = sorted(entries, key=lambda e: (-e.estimate.value, -e.estimate.upper, e.name))
    top = ranked[:MOST_STATIONS]
    scope = locale.text("figure.history")
    if len(top) < len(ranked):
        scope = locale.text("figure.top_stations", shown=len(top), total=locale.count(len(ranked)))
    sheet = Sheet(locale.text(f"figure.{kind}.title"), scope, locale)
    estimates = [entry.estimate for entry in top]
    scale = scales.around(estimates, [target or 0], locale, most)
    labels = [Label(plain(entry.name), shown(entry.estimate, locale)) for entry in top]
    rows = Rows(sheet, labels, scale, sheet.words(f"{kind}.axis"))
    if target:
        rows.upright(target, TARGET, sheet.words(f"{kind}.target", value=stated(target, locale)))
    for entry, y in zip(top, rows.middles, strict=True):
        missed = entry.verdict is not None and entry.verdict.status == "missed"
        mark, key = (ALERT, "missed") if missed else (POINT, "point")
        label = sheet.words(f"{kind}.{key}")
        rows.interval(y, entry.estimate, mark, label)
    caption = [locale.text(f"figure.{kind}.caption")]
    if target:
        caption.append(locale.text("figure.one_sided"))
    if len(top) < len(ranked):
        caption.append(locale.text("figure.rest_in_table", shown=len(top)))
    first = top[0]
    alt = locale.text(f"figure.{kind}.alt", station=first.name, value=shown(first.estimate, locale))
    return sheet.finish(" ".join(caption), alt)


def pareto(
    breakdown: Breakdown,
    of: Literal["devices", "causes"],
    by: Literal["records", "down_h"],
    subject: str,
    locale: Locale,
) -> Figure | None:
    """Shares of the total, largest first, with their running sum. None if the log names none."""
    shares = breakdown.devices if of == "devices" else breakdown.causes
    sizes = [(share.name, share.records if by == "records" else share.down_h) for share in shares]
    ranked = sorted((s for s in sizes if s[1] > 0), key=lambda s: (-s[1], s[0] or ""))
    if all(name is None for name, _ in ranked):
        return None
    unnamed = locale.text("figure.pareto.unnamed")
    bars = [(locale.group(name) if name else unnamed, size) for name, size in ranked]
    if len(bars) > MOST_SHARES + 1:
        rest = bars[MOST_SHARES:]
        others = locale.text("figure.pareto.others", count=locale.count(len(rest)))
        bars = [*bars[:MOST_SHARES], (others, sum(size for _, size in rest))]
    total = sum(size for _, size in bars)

    def amount(size: float) -> str:
        value = locale.count(round(size)) if by == "records" or size >= 100 else locale.number(size)
        return locale.text(f"figure.pareto.{by}.amount", value=value)

    title = locale.text(f"figure.pareto.{by}.{of}")
    sheet = Sheet(title, subject, locale)
    scale = scales.Scale(0, 1, scales.percentages([0, 0.25, 0.5, 0.75, 1], locale))
    labels = [Label(plain(name), amount(size)) for name, size in bars]
    rows = Rows(sheet, labels, scale, sheet.words(f"pareto.{by}.axis", total=amount(total)))
    for (_, size), y in zip(bars, rows.middles, strict=True):
        rows.bar(y, 0, size / total, MID_BLUE, 11)
    sums = accumulate(size / total for _, size in bars)
    running = list(zip(map(rows.x_at, sums), rows.middles, strict=True))
    sheet.canvas.lines([running], Pen(INK, 0.7))
    sheet.canvas.marks(running, Mark(INK, radius=1.7))
    sheet.key(sheet.words("pareto.share"), Fill(MID_BLUE))
    sheet.key(sheet.words("pareto.running"), Mark(INK, radius=1.7))
    name, size = bars[0]
    alt = locale.text(
        "figure.pareto.alt", title=title, name=name, amount=amount(size), total=amount(total)
    )
    caption = locale.text(f"figure.pareto.{by}.caption", title=title, subject=subject)
    return sheet.finish(caption, alt)
