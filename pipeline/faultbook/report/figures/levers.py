"""What would change a station's risk: its inputs, diagnosis, rest, staff and safety measures."""

from dataclasses import replace

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.lettering import plain, symbols
from faultbook.report.figures.plot import Plot, log_axis
from faultbook.report.figures.rows import Label, Rows
from faultbook.report.figures.sheet import Sheet, shown
from faultbook.report.figures.style import (
    AXIS,
    BLUE,
    CURVE,
    DASH_DOT,
    DASHED,
    DOTTED,
    GREY,
    INK,
    LIMIT,
    MID_BLUE,
    POINT,
    REFERENCE,
    SHORT_DASHED,
    TARGET,
    Fill,
    Pen,
)
from faultbook.report.locale import Locale
from faultbook.results.safety import Flow, Station

MOST_SWINGS = 8
MOST_MEASURES = 10
_STAFF_DASHES = (DOTTED, SHORT_DASHED, DASHED, DASH_DOT, ())


def tornado(station: Station, locale: Locale) -> Figure | None:
    """K_h with each input at the two ends of its interval, widest swing first."""
    moving = [s for s in station.history.sensitivity.swings if s.k_h_at_lower != s.k_h_at_upper]
    swings, k_h = moving[:MOST_SWINGS], station.history.mmi.k_h.value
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
    rows = Rows(sheet, labels, scales.linear([0, *ends], locale, steps=4), symbols("K_h"))
    for swing, y in zip(swings, rows.middles, strict=True):
        # Both ends can lie on one side, and then one bar would hide the other.
        apart = 2.0 * ((swing.k_h_at_lower - k_h) * (swing.k_h_at_upper - k_h) > 0)
        rows.bar(y - apart, k_h, swing.k_h_at_lower, MID_BLUE, 8 - 2 * apart)
        rows.bar(y + apart, k_h, swing.k_h_at_upper, BLUE, 8 - 2 * apart)
    sheet.key(sheet.words("tornado.lower"), Fill(MID_BLUE))
    sheet.key(sheet.words("tornado.upper"), Fill(BLUE))
    rows.upright(k_h, Pen(INK, 0.6), sheet.words("tornado.base", value=locale.number(k_h, 2)))
    if any(swing.nominal for swing in swings):
        sheet.note(sheet.words("tornado.nominal"))
    if len(moving) > len(swings):
        sheet.note(sheet.words("top_of", shown=len(swings), total=len(moving)))
    low, high = (locale.number(end, 2) for end in sorted(ends[1:3]))
    alt = locale.text("figure.tornado.alt", input=names[0], low=low, high=high)
    return sheet.finish(locale.text("figure.tornado.caption"), alt)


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
        thr = sheet.words("thr", value=locale.number(verdict.target, 3))
        plot.level(verdict.target, TARGET, thr)
    period_h = tmr.inputs["diagnosis_h"].value
    period = locale.number(period_h, 3)
    plot.upright(period_h, REFERENCE, sheet.words("tmr.period", value=period))
    if longest and longest.value is not None:
        if longest.value < 0:
            sheet.note(sheet.words("tmr.none_enough"))
        else:
            label = sheet.words("tmr.longest", value=locale.number(longest.value, 2))
            plot.upright(longest.value, LIMIT, label)
    caption = [locale.text("figure.tmr.caption")]
    if tmr.what_if:
        caption.append(locale.text("figure.tmr.what_if_caption"))
    rate = shown(tmr.safety.hazard_rate_per_h, locale)
    return sheet.finish(" ".join(caption), locale.text("figure.tmr.alt", period=period, value=rate))


def rest_curve(station: Station, locale: Locale) -> Figure | None:
    """A shift's risk against the rest before it."""
    fatigue = station.history.fatigue
    y = log_axis([fatigue.by_rest_h], [fatigue.allowed_risk], locale)
    if y is None:
        return None
    sheet = Sheet(locale.text("figure.rest.title"), station.station, locale)
    x = scales.linear(fatigue.by_rest_h.x, locale, tight=True, steps=7)
    plot = Plot(sheet, x, y, sheet.words("rest.x"), sheet.words("rest.y"))
    plot.curve(fatigue.by_rest_h, sheet.words("rest.curve"))
    allowed, given = locale.number(fatigue.allowed_risk, 3), locale.number(fatigue.rest_given_h, 3)
    needed = shown(fatigue.rest_h, locale)
    plot.level(fatigue.allowed_risk, TARGET, sheet.words("rest.allowed", value=allowed))
    plot.upright(fatigue.rest_given_h, REFERENCE, sheet.words("rest.given", value=given))
    needed_h = fatigue.rest_h.value or fatigue.rest_h.upper
    plot.upright(needed_h, LIMIT, sheet.words("rest.needed", value=needed))
    alt = locale.text("figure.rest.alt", allowed=allowed, needed=needed, given=given)
    return sheet.finish(locale.text("figure.rest.caption"), alt)


def ergatic_risk(station: Station, locale: Locale) -> Figure | None:
    """The risk against hours in fallback, for several head counts."""
    ergatic = station.history.ergatic
    others = sorted(set(ergatic.by_staff) - {ergatic.staff})
    if len(others) > len(_STAFF_DASHES):
        last = len(_STAFF_DASHES) - 1
        others = [others[round(i * (len(others) - 1) / last)] for i in range(last + 1)]
    pens = {n: Pen(GREY, 0.9, dashes) for n, dashes in zip(others, _STAFF_DASHES, strict=False)}
    if ergatic.staff in ergatic.by_staff:
        pens[ergatic.staff] = replace(CURVE, width=1.8)
    curves = {count: ergatic.by_staff[count] for count in sorted(pens)}
    bounds_only = not any(any(curve.y) for curve in curves.values())
    risks = {n: (c.upper or c.y) if bounds_only else c.y for n, c in curves.items()}
    if not any(any(risk) for risk in risks.values()):
        return None
    sheet = Sheet(locale.text("figure.ergatic.title"), station.station, locale)
    hours = [hour for curve in curves.values() for hour in curve.x]
    x = scales.linear(hours, locale, tight=True, steps=7)
    y = scales.logarithmic([value for risk in risks.values() for value in risk], locale)
    plot = Plot(sheet, x, y, sheet.words("ergatic.x"), sheet.words("ergatic.y"))
    for count, curve in curves.items():
        label = sheet.words("ergatic.one" if count == 1 else "ergatic.many", count=count)
        if count == ergatic.staff:
            label = sheet.words(f"ergatic.{'own' if ergatic.declared else 'assumed'}", staff=label)
        plot.line(curve.x, risks[count], pens[count], label)
    if bounds_only:
        sheet.note(sheet.words("ergatic.bounds"))
    alt = locale.text("figure.ergatic.alt", value=shown(ergatic.q_shift, locale))
    return sheet.finish(locale.text("figure.ergatic.caption"), alt)


def flow_ranking(flow: Flow, station: str, locale: Locale) -> Figure | None:
    """A flow graph's safety measures, by the damage that they avert."""
    measures = sorted(flow.measures, key=lambda measure: measure.rank_by_damage)[:MOST_MEASURES]
    ends = [end for m in measures for end in (m.damage_averted.lower, m.damage_averted.upper)]
    if not any(ends):
        return None
    subject = f"{station}: {flow.name}" if station else flow.name
    sheet = Sheet(locale.text("figure.flow.title"), subject, locale)
    labels = [
        Label(
            plain(measure.name),
            sheet.words(
                "flow.cost", cost=locale.number(measure.cost, 6), rank=measure.rank_by_cost
            ),
        )
        for measure in measures
    ]
    title = sheet.words("flow.axis", hours=locale.number(flow.horizon_h, 6))
    rows = Rows(sheet, labels, scales.linear([0, *ends], locale, steps=4), title)
    sheet.canvas.line((rows.x_at(0), rows.top), (rows.x_at(0), rows.bottom), AXIS)
    for measure, y in zip(measures, rows.middles, strict=True):
        rows.bar(y, 0, measure.damage_averted.value, MID_BLUE, 11)
        rows.interval(y, measure.damage_averted, POINT)
    if len(flow.measures) > len(measures):
        sheet.note(sheet.words("top_of", shown=len(measures), total=len(flow.measures)))
    best = measures[0]
    alt = locale.text("figure.flow.alt", name=best.name, value=shown(best.damage_averted, locale))
    return sheet.finish(locale.text("figure.flow.caption", name=flow.name), alt)
