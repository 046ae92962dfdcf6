"""What would change a station's risk: its inputs, diagnosis, rest, staff and safety measures."""

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.plot import Plot, log_axis
from faultbook.report.figures.rows import Label, Rows
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    AXIS,
    BLUE,
    GREY,
    INK,
    LIMIT,
    MID_BLUE,
    POINT,
    REFERENCE,
    TARGET,
    Fill,
    Pen,
)
from faultbook.report.figures.text_metrics import plain, symbols, width
from faultbook.report.figures.values import equation, shown, stated
from faultbook.report.locale import Locale
from faultbook.results.safety import Flow, Station, Swing

MOST_MEASURES = 10
_FAINTEST_SWING = 0.01  # of the widest
_FAINTEST_RISK = 1e-4  # of the lowest curve


def tornado(station: Station, locale: Locale) -> Figure | None:
    """K_h with each input at the two ends of its interval, widest swing first."""
    every, base = station.history.sensitivity.swings, station.history.mmi.k_h
    faintest, k_h = _FAINTEST_SWING * max(map(_span, every), default=0), base.value
    swings = [swing for swing in every if _span(swing) > faintest]
    if not swings:
        return None
    sheet = Sheet(locale.text("figure.tornado.title"), station.station, locale)
    # On a linear axis the longest bar is the widest swing, which is how they are ranked.
    ends = [k_h, *(end for s in swings for end in (s.k_h_at_lower, s.k_h_at_upper))]
    names = [locale.text(f"input.{swing.input}") for swing in swings]
    labels = [
        Label(symbols(name) + "\u00a0*" * swing.nominal)
        for name, swing in zip(names, swings, strict=True)
    ]
    rows = Rows(
        sheet, labels, scales.linear([0, *ends], locale, steps=4), sheet.words("tornado.axis")
    )
    for swing, y in zip(swings, rows.middles, strict=True):
        # Both ends can lie on one side, and then one bar would hide the other.
        apart = 2.0 * ((swing.k_h_at_lower - k_h) * (swing.k_h_at_upper - k_h) > 0)
        rows.bar(y - apart, k_h, swing.k_h_at_lower, MID_BLUE, 8 - 2 * apart)
        rows.bar(y + apart, k_h, swing.k_h_at_upper, BLUE, 8 - 2 * apart)
    if k_h:
        sheet.key(sheet.words("tornado.lower"), Fill(MID_BLUE))
    sheet.key(sheet.words("tornado.upper"), Fill(BLUE))
    if k_h:
        rows.upright(k_h, Pen(INK, 0.6), symbols(equation("K_h", shown(base, locale))))
    else:
        sheet.note(sheet.words("tornado.no_events"))
    if any(swing.nominal for swing in swings):
        sheet.note(sheet.words("tornado.nominal"))
    if k_h and len(every) > len(swings):
        sheet.note(sheet.words("tornado.faint"))
    low, high = (locale.number(end, 2) for end in sorted(ends[1:3]))
    alt = locale.text("figure.tornado.alt", input=names[0], low=low, high=high)
    return sheet.finish(locale.text("figure.tornado.caption"), alt)


def _span(swing: Swing) -> float:
    return abs(swing.k_h_at_upper - swing.k_h_at_lower)


def tmr_limits(station: Station, locale: Locale) -> Figure | None:
    """The hazard rate of 2-out-of-3 voting against the diagnosis period."""
    tmr = station.history.tmr
    curve, verdict, longest = tmr.by_diagnosis_h, tmr.safety.verdict, tmr.safety.max_diagnosis_h
    y = log_axis([curve], [verdict.target] if verdict else [], locale)
    if y is None:
        return None
    title = locale.text("figure.tmr.what_if" if tmr.what_if else "figure.tmr.title")
    sheet = Sheet(title, station.station, locale)
    x = scales.fitting(curve.x, locale)
    plot = Plot(sheet, x, y, sheet.words("tmr.x"), sheet.words("hazards_per_h"))
    plot.curve(curve, sheet.words("tmr.curve"))
    if verdict:
        thr = sheet.words("thr", value=stated(verdict.target, locale))
        plot.level(verdict.target, TARGET, thr)
    period_h = tmr.inputs["diagnosis_h"].value
    period = stated(period_h, locale)
    plot.upright(period_h, REFERENCE, sheet.words("tmr.period", value=period))
    if longest:
        # With no failure seen the estimate is unbounded, and its lower limit is all there is.
        longest_h = longest.lower if longest.value is None else longest.value
        if longest_h is not None and longest_h >= 0:
            plot.upright(longest_h, LIMIT, sheet.words("tmr.longest", value=shown(longest, locale)))
        elif longest.value is not None:
            sheet.note(sheet.words("tmr.none_enough"))
    caption = [locale.text("figure.tmr.caption")]
    if longest and not tmr.inputs["beta"].value:
        caption.append(locale.text("figure.tmr.approximate"))
    if tmr.what_if:
        caption.append(locale.text("figure.tmr.what_if_caption"))
    rate = shown(tmr.safety.hazard_rate_per_h, locale)
    return sheet.finish(" ".join(caption), locale.text("figure.tmr.alt", period=period, value=rate))


def rest_curve(station: Station, locale: Locale) -> Figure | None:
    """A shift's risk against the rest before it."""
    fatigue = station.history.fatigue
    y = log_axis([fatigue.by_rest_h], [fatigue.allowed_risk], locale, most=1)
    if y is None:
        return None
    sheet = Sheet(locale.text("figure.rest.title"), station.station, locale)
    x = scales.linear(fatigue.by_rest_h.x, locale, tight=True, steps=7)
    plot = Plot(sheet, x, y, sheet.words("rest.x"), sheet.words("rest.y"))
    plot.curve(fatigue.by_rest_h, sheet.words("rest.curve"))
    allowed, given = stated(fatigue.allowed_risk, locale), stated(fatigue.rest_given_h, locale)
    needed = shown(fatigue.rest_h, locale)
    key = "rest.allowed" if fatigue.allowed_risk_stated else "rest.allowed_by_default"
    plot.level(fatigue.allowed_risk, TARGET, sheet.words(key, value=allowed))
    plot.upright(fatigue.rest_given_h, REFERENCE, sheet.words("rest.given", value=given))
    needed_h = fatigue.rest_h.value or fatigue.rest_h.upper
    plot.upright(needed_h, LIMIT, sheet.words("rest.needed", value=needed))
    alt = locale.text("figure.rest.alt", allowed=allowed, needed=needed, given=given)
    return sheet.finish(locale.text("figure.rest.caption"), alt)


def ergatic_risk(station: Station, locale: Locale) -> Figure | None:
    """The risk against hours in fallback for several head counts, and the station's own shift.

    The station's staff is a point, not one of the curves: its members can have rates of their own
    and can check each other.
    """
    ergatic = station.history.ergatic
    curves = {n: c for n, c in sorted(ergatic.by_staff.items(), reverse=True) if any(c.y)}
    if not curves:
        return None
    own, shift_h = ergatic.q_shift, ergatic.inputs["shift_h"].value
    sheet = Sheet(locale.text("figure.ergatic.title"), station.station, locale)
    hours = [hour for curve in curves.values() for hour in curve.x]
    risks = [risk for curve in curves.values() for risk in curve.y]
    on_axes = shift_h <= max(hours) and own.upper > _FAINTEST_RISK * min(risks)
    x = scales.linear([0, 1.03 * max(hours)], locale, tight=True, steps=7)
    y = scales.around([own] if on_axes else [], risks, locale, most=1)
    counts = [locale.count(count) for count in curves]
    gutter = 8 + max(width(count, bold=True) for count in counts)
    plot = Plot(sheet, x, y, sheet.words("ergatic.x"), sheet.words("ergatic.y"), gutter)
    for curve in curves.values():
        plot.line(curve.x, curve.y, Pen(GREY, 0.9), sheet.words("ergatic.curves"))
    plot.tags([(curve.x[-1], curve.y[-1]) for curve in curves.values()], counts)
    value = shown(own, locale)
    key = "ergatic.own" if ergatic.declared else "ergatic.assumed"
    label = sheet.words(key, hours=stated(shift_h, locale), value=value)
    if on_axes:
        plot.interval(shift_h, own, POINT, label)
    else:
        sheet.note(sheet.words("off_axis", label=label))
    alt = locale.text("figure.ergatic.alt", value=value)
    return sheet.finish(locale.text("figure.ergatic.caption"), alt)


def flow_ranking(flow: Flow, station: str, locale: Locale) -> Figure | None:
    """A flow graph's safety measures, by the damage that they avert."""
    measures = sorted(flow.measures, key=lambda measure: measure.rank_by_damage)[:MOST_MEASURES]
    ends = [end for m in measures for end in (m.damage_averted.lower, m.damage_averted.upper)]
    # Upper bounds alone give no order.
    if not any(measure.damage_averted.value for measure in measures):
        return None
    subject = f"{station}: {flow.name}" if station else flow.name
    sheet = Sheet(locale.text("figure.flow.title"), subject, locale)
    labels = [
        Label(
            plain(measure.name),
            sheet.words("flow.cost", cost=stated(measure.cost, locale), rank=measure.rank_by_cost),
        )
        for measure in measures
    ]
    title = sheet.words("flow.axis", hours=stated(flow.horizon_h, locale))
    rows = Rows(sheet, labels, scales.linear([0, *ends], locale, steps=4), title)
    sheet.canvas.line((rows.x_at(0), rows.top), (rows.x_at(0), rows.bottom), AXIS)
    for measure, y in zip(measures, rows.middles, strict=True):
        rows.bar(y, 0, measure.damage_averted.value, MID_BLUE, 11)
        rows.interval(y, measure.damage_averted, POINT, sheet.words("estimate"))
    if len(flow.measures) > len(measures):
        sheet.note(sheet.words("top_of", shown=len(measures), total=len(flow.measures)))
    best = measures[0]
    alt = locale.text("figure.flow.alt", name=best.name, value=shown(best.damage_averted, locale))
    return sheet.finish(locale.text("figure.flow.caption", name=flow.name), alt)
