"""What would change a station's risk: its inputs, diagnosis, rest, staff and safety measures."""

import numpy as np
from matplotlib.axes import Axes

from faultbook.report.figures.axes import (
    curve_axis,
    linear_axis,
    log_axis,
    name_rows,
    span_of_curve,
    span_of_estimates,
)
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_curve, draw_estimates, draw_level, tag_points
from faultbook.report.figures.style import (
    BLUE,
    GREY,
    INK,
    LIMIT,
    MID_BLUE,
    POINT,
    REFERENCE,
    TARGET,
)
from faultbook.report.figures.text_metrics import plain, symbols, words
from faultbook.report.figures.values import equation, format_estimate, format_stated
from faultbook.report.locale import Locale
from faultbook.results.safety import Flow, Station, Swing

MOST_MEASURES = 10
_FAINTEST_SWING = 0.01  # of the widest
_FAINTEST_RISK = 1e-4  # of the lowest curve


def tornado(station: Station, locale: Locale, ax: Axes) -> Description | None:
    """Draw K_h with each input at the two ends of its interval, widest swing first."""
    every, base = station.history.sensitivity.swings, station.history.mmi.k_h
    faintest = _FAINTEST_SWING * max(map(_swing_width, every), default=0)
    swings = [swing for swing in every if _swing_width(swing) > faintest]
    if not swings:
        return None
    k_h = base.value
    at_lower = np.array([swing.k_h_at_lower for swing in swings])
    at_upper = np.array([swing.k_h_at_upper for swing in swings])
    # On a linear axis the longest bar is the widest swing, which is how they are ranked.
    ends = [0, k_h, *at_lower, *at_upper]
    linear_axis(ax, "x", ends, words(locale, "tornado.axis"), locale, steps=4)
    names = [locale.text(f"input.{swing.input}") for swing in swings]
    starred = [symbols(n) + "\u00a0*" * s.nominal for n, s in zip(names, swings, strict=True)]
    levels = np.array(name_rows(ax, starred))
    # Both ends can lie on one side, and then one bar would hide the other.
    apart = 2.0 * ((at_lower - k_h) * (at_upper - k_h) > 0)
    heights = 8 - 2 * apart
    lower, upper = words(locale, "tornado.lower") if k_h else "", words(locale, "tornado.upper")
    ax.barh(levels - apart, at_lower - k_h, heights, k_h, color=MID_BLUE, label=lower)
    ax.barh(levels + apart, at_upper - k_h, heights, k_h, color=BLUE, label=upper)
    notes = []
    if k_h:
        label = symbols(equation("K_h", format_estimate(base, locale)))
        ax.axvline(k_h, color=INK, linewidth=0.6, label=label)
    else:
        notes.append(words(locale, "tornado.no_events"))
    if any(swing.nominal for swing in swings):
        notes.append(words(locale, "tornado.nominal"))
    if k_h and len(every) > len(swings):
        notes.append(words(locale, "tornado.faint"))
    low, high = (locale.number(end, 2) for end in sorted((at_lower[0], at_upper[0])))
    alt = locale.text("figure.tornado.alt", input=names[0], low=low, high=high)
    title, caption = locale.text("figure.tornado.title"), locale.text("figure.tornado.caption")
    return Description(title, station.station, caption, alt, notes)


def _swing_width(swing: Swing) -> float:
    return abs(swing.k_h_at_upper - swing.k_h_at_lower)


def tmr_limits(station: Station, locale: Locale, ax: Axes) -> Description | None:
    """Draw the hazard rate of 2-out-of-3 voting against the diagnosis period."""
    tmr = station.history.tmr
    curve, verdict, longest = tmr.by_diagnosis_h, tmr.safety.verdict, tmr.safety.max_diagnosis_h
    span = span_of_curve(curve)
    if not span:
        return None
    curve_axis(ax, curve.x, words(locale, "tmr.x"), locale)
    span.append(verdict.target if verdict else 0)
    log_axis(ax, "y", span, words(locale, "hazards_per_h"), locale)
    draw_curve(ax, curve, words(locale, "tmr.curve"), locale)
    if verdict:
        thr = words(locale, "thr", value=format_stated(verdict.target, locale))
        draw_level(ax, "y", verdict.target, TARGET, thr, locale)
    period_h = tmr.inputs["diagnosis_h"].value
    period = format_stated(period_h, locale)
    label = words(locale, "tmr.period", value=period)
    notes = draw_level(ax, "x", period_h, REFERENCE, label, locale)
    caption = [locale.text("figure.tmr.caption")]
    if longest:
        # With no failure seen the estimate is unbounded, and its lower limit is all there is.
        longest_h = longest.lower if longest.value is None else longest.value
        if longest_h is not None and longest_h >= 0:
            label = words(locale, "tmr.longest", value=format_estimate(longest, locale))
            notes += draw_level(ax, "x", longest_h, LIMIT, label, locale)
        elif longest.value is not None:
            notes.append(words(locale, "tmr.none_enough"))
        if not tmr.inputs["beta"].value:
            caption.append(locale.text("figure.tmr.approximate"))
    if tmr.what_if:
        caption.append(locale.text("figure.tmr.what_if_caption"))
    title = locale.text("figure.tmr.what_if" if tmr.what_if else "figure.tmr.title")
    rate = format_estimate(tmr.safety.hazard_rate_per_h, locale)
    alt = locale.text("figure.tmr.alt", period=period, value=rate)
    return Description(title, station.station, " ".join(caption), alt, notes)


def rest_curve(station: Station, locale: Locale, ax: Axes) -> Description | None:
    """Draw a shift's risk against the rest before it."""
    fatigue = station.history.fatigue
    curve = fatigue.by_rest_h
    span = span_of_curve(curve)
    if not span:
        return None
    linear_axis(ax, "x", curve.x, words(locale, "rest.x"), locale, tight=True, steps=7)
    log_axis(ax, "y", [*span, fatigue.allowed_risk], words(locale, "rest.y"), locale, most=1)
    draw_curve(ax, curve, words(locale, "rest.curve"), locale)
    allowed = format_stated(fatigue.allowed_risk, locale)
    given = format_stated(fatigue.rest_given_h, locale)
    needed = format_estimate(fatigue.rest_h, locale)
    key = "rest.allowed" if fatigue.allowed_risk_stated else "rest.allowed_by_default"
    draw_level(ax, "y", fatigue.allowed_risk, TARGET, words(locale, key, value=allowed), locale)
    label = words(locale, "rest.given", value=given)
    notes = draw_level(ax, "x", fatigue.rest_given_h, REFERENCE, label, locale)
    needed_h = fatigue.rest_h.value or fatigue.rest_h.upper
    label = words(locale, "rest.needed", value=needed)
    notes += draw_level(ax, "x", needed_h, LIMIT, label, locale)
    alt = locale.text("figure.rest.alt", allowed=allowed, needed=needed, given=given)
    title, caption = locale.text("figure.rest.title"), locale.text("figure.rest.caption")
    return Description(title, station.station, caption, alt, notes)


def ergatic_risk(station: Station, locale: Locale, ax: Axes) -> Description | None:
    """Draw the risk against hours in fallback for several head counts, and the station's shift.

    The station's staff is a point, not one of the curves: its members can have rates of their own
    and can check each other.
    """
    ergatic = station.history.ergatic
    curves = {n: c for n, c in sorted(ergatic.by_staff.items(), reverse=True) if any(c.y)}
    if not curves:
        return None
    own, shift_h = ergatic.q_shift, ergatic.inputs["shift_h"].value
    longest_h = max(curve.x[-1] for curve in curves.values())
    risks = [risk for curve in curves.values() for risk in curve.y]
    on_axes = shift_h <= longest_h and own.upper > _FAINTEST_RISK * min(risks)
    x_label = words(locale, "ergatic.x")
    linear_axis(ax, "x", [0, 1.03 * longest_h], x_label, locale, tight=True, steps=7)
    span = span_of_estimates([own] if on_axes else [], risks)
    log_axis(ax, "y", span, words(locale, "ergatic.y"), locale, most=1)
    for curve in curves.values():
        ax.plot(curve.x, curve.y, color=GREY, linewidth=0.9, label=words(locale, "ergatic.curves"))
    ends = [(curve.x[-1], curve.y[-1]) for curve in curves.values()]
    tag_points(ax, ends, [locale.count(count) for count in curves])
    value = format_estimate(own, locale)
    key = "ergatic.own" if ergatic.declared else "ergatic.assumed"
    label = words(locale, key, hours=format_stated(shift_h, locale), value=value)
    if on_axes:
        draw_estimates(ax, "y", [(shift_h, own)], POINT, label, locale)
    notes = [] if on_axes else [words(locale, "off_axis", label=label)]
    alt = locale.text("figure.ergatic.alt", value=value)
    title, caption = locale.text("figure.ergatic.title"), locale.text("figure.ergatic.caption")
    return Description(title, station.station, caption, alt, notes)


def flow_ranking(flow: Flow, station: str, locale: Locale, ax: Axes) -> Description | None:
    """Draw a flow graph's safety measures, by the damage that they avert."""
    measures = sorted(flow.measures, key=lambda measure: measure.rank_by_damage)[:MOST_MEASURES]
    averted = [measure.damage_averted for measure in measures]
    # Upper bounds alone give no order.
    if not any(damage.value for damage in averted):
        return None
    ends = [0, *(end for damage in averted for end in (damage.lower, damage.upper))]
    label = words(locale, "flow.axis", hours=format_stated(flow.horizon_h, locale))
    linear_axis(ax, "x", ends, label, locale, steps=4)
    costs = [
        words(locale, "flow.cost", cost=format_stated(m.cost, locale), rank=m.rank_by_cost)
        for m in measures
    ]
    levels = name_rows(ax, [plain(measure.name) for measure in measures], costs)
    ax.barh(levels, [damage.value for damage in averted], height=11, color=MID_BLUE)
    placed = list(zip(levels, averted, strict=True))
    draw_estimates(ax, "x", placed, POINT, words(locale, "estimate"), locale)
    notes = []
    if len(flow.measures) > len(measures):
        notes.append(words(locale, "top_of", shown=len(measures), total=len(flow.measures)))
    most = format_estimate(averted[0], locale)
    return Description(
        title=locale.text("figure.flow.title"),
        subject=f"{station}: {flow.name}" if station else flow.name,
        caption=locale.text("figure.flow.caption", name=flow.name),
        alt=locale.text("figure.flow.alt", name=measures[0].name, value=most),
        notes=notes,
    )
