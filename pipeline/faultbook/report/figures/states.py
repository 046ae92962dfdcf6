"""The two chains of the MMI model, with one station's rates and steady-state probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from faultbook.report.figures.canvas import Align, Figure, Point
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import (
    BLUE,
    DOTTED,
    GREY,
    GRID,
    INK,
    MARGIN,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    SHORT_DASHED,
    WIDTH,
    Pen,
)
from faultbook.report.figures.text_metrics import LEADING, symbols
from faultbook.report.figures.values import equation, shown
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate
from faultbook.results.safety import Station

_BOX_HEIGHT, _BOX_WIDTH, _GAP = 28.0, 86.0, 62.0
_LOWER = _BOX_HEIGHT + _GAP  # the top of the two lower boxes
_PENS = {
    "fitted": Pen(INK, 0.9),
    "pooled": Pen(INK, 0.9, DOTTED),
    "assumed": Pen(INK, 0.9, SHORT_DASHED),
}


@dataclass(frozen=True)
class _Route:
    """An arrow and its label's first baseline, with y from the diagram's top."""

    start: Point
    tip: Point
    label: Point
    align: Align


_TO_PROTECTIVE = _Route((62, _BOX_HEIGHT), (62, _LOWER), (58, 45), "right")
_FROM_PROTECTIVE = _Route((74, _LOWER), (74, _BOX_HEIGHT), (78, 68), "left")
_TO_HAZARDOUS = _Route((166, _BOX_HEIGHT), (166, _LOWER), (162, 45), "right")
_FROM_HAZARDOUS = _Route((178, _LOWER), (178, _BOX_HEIGHT), (182, 68), "left")
_ACROSS = _Route(
    (WIDTH - MARGIN - _BOX_WIDTH, _LOWER + 24),
    (MARGIN + _BOX_WIDTH, _LOWER + 24),
    (WIDTH / 2, _LOWER + 9),
    "center",
)
_MACHINE = (
    (_TO_PROTECTIVE, "λp", "protective_failure_rate_per_h"),
    (_FROM_PROTECTIVE, "μ", "repair_rate_per_h"),
    (_TO_HAZARDOUS, "λ(1 − p)", "dangerous_failure_rate_per_h"),
    (_ACROSS, "μ_d", "detection_rate_per_h"),
)
_OPERATOR = (
    (_TO_PROTECTIVE, "λ_q p_q", "protective_error_rate_per_h"),
    (_FROM_PROTECTIVE, "μ_zq", "safe_recovery_rate_per_h"),
    (_TO_HAZARDOUS, "λ_q (1 − p_q)", "dangerous_error_rate_per_h"),
    (_FROM_HAZARDOUS, "μ_oq", "hazard_recovery_rate_per_h"),
)


def machine_states(station: Station, locale: Locale) -> Figure | None:
    """The interlocking: working, failed safely, or failed dangerously and not yet detected."""
    mmi = station.history.mmi
    states = {"K_AM": mmi.k_am, "K_ZM": mmi.k_zm, "K_HM": mmi.k_hm}
    return _diagram("machine", station, states, _MACHINE, locale)


def operator_states(station: Station, locale: Locale) -> Figure | None:
    """The operator: working, or recovering from a protective or a dangerous error."""
    mmi = station.history.mmi
    states = {"P_p": mmi.p_working, "P_z": mmi.p_protective, "P_o": mmi.p_hazardous}
    return _diagram("operator", station, states, _OPERATOR, locale)


def _diagram(
    party: str,
    station: Station,
    states: Mapping[str, Estimate],
    arrows: Sequence[tuple[_Route, str, str]],
    locale: Locale,
) -> Figure:
    title = locale.text(f"figure.states.{party}.title")
    sheet = Sheet(title, station.station, locale)
    canvas, top, right = sheet.canvas, sheet.y + 2, WIDTH - MARGIN
    boxes = (
        ("working", MARGIN, right, top, PALE_BLUE, Pen(BLUE, 0.7)),
        ("protective", MARGIN, MARGIN + _BOX_WIDTH, top + _LOWER, GRID, Pen(GREY, 0.7)),
        ("hazardous", right - _BOX_WIDTH, right, top + _LOWER, PALE_ORANGE, Pen(ORANGE, 1.6)),
    )
    told = []
    for (state, start, end, y, fill, pen), symbol in zip(boxes, states, strict=True):
        name = sheet.words(f"states.{state}")
        chance = equation(symbol, shown(states[symbol], locale))
        canvas.box((start, y), (end, y + _BOX_HEIGHT), fill, pen)
        canvas.text(((start + end) / 2, y + 11.5), name, "center", bold=True)
        canvas.text(((start + end) / 2, y + 22), symbols(chance), "center")
        told.append(f"{name}: {chance}")
    for route, symbol, name in arrows:
        rate = station.history.mmi.inputs[name]
        (x1, y1), (x2, y2), (x, y) = route.start, route.tip, route.label
        canvas.arrow((x1, top + y1), (x2, top + y2), _PENS[rate.basis], head=5)
        canvas.text((x, top + y), symbols(symbol), route.align, colour=GREY)
        given = rate.method in ("assumed_stated", "assumed_default")
        value = locale.number(rate.value) if given else shown(rate, locale)
        canvas.text((x, top + y + LEADING + 1), value, route.align)
        sheet.key(sheet.words(f"states.{rate.basis}"), _PENS[rate.basis])
        told.append(equation(symbol, value))
    sheet.y = top + _LOWER + _BOX_HEIGHT + 3
    sheet.note(sheet.words("states.unit"))
    caption = locale.text(f"figure.states.{party}.caption")
    return sheet.finish(caption, f"{title}. {'; '.join(told)}.")
