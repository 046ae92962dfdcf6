"""The two chains of the MMI model, with their rates and steady-state probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from matplotlib.axes import Axes

from faultbook.report.figures.description import Description
from faultbook.report.figures.graphs import (
    ARROW,
    Point,
    Tone,
    draw_arrow,
    draw_box,
    label_arrow,
    start_graph,
)
from faultbook.report.figures.layout import ROOM
from faultbook.report.figures.style import DOTTED, SHORT_DASHED
from faultbook.report.figures.text_metrics import symbols, words
from faultbook.report.figures.values import equation, format_estimate
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate
from faultbook.results.safety import Station

Party = Literal["machine", "operator"]

_BOX_HEIGHT, _BOX_WIDTH, _GAP = 28.0, 86.0, 62.0
_LOWER = _BOX_HEIGHT + _GAP  # the top of the two lower boxes
_BOXES: dict[Tone, tuple[Point, float]] = {  # each with its corner and its width
    "working": ((0, 0), ROOM),
    "protective": ((0, _LOWER), _BOX_WIDTH),
    "hazardous": ((ROOM - _BOX_WIDTH, _LOWER), _BOX_WIDTH),
}
_DASHES = {"pooled": DOTTED, "assumed": SHORT_DASHED}


@dataclass(frozen=True)
class _Route:
    """Where an arrow runs, and where its label stands."""

    path: list[Point]
    label_at: Point
    align: str


_TO_PROTECTIVE = _Route([(58, _BOX_HEIGHT), (58, _LOWER)], (54, 45), "right")
_FROM_PROTECTIVE = _Route([(70, _LOWER), (70, _BOX_HEIGHT)], (74, 68), "left")
_TO_HAZARDOUS = _Route([(162, _BOX_HEIGHT), (162, _LOWER)], (158, 45), "right")
_FROM_HAZARDOUS = _Route([(174, _LOWER), (174, _BOX_HEIGHT)], (178, 68), "left")
_ACROSS = _Route(
    [(ROOM - _BOX_WIDTH, _LOWER + 24), (_BOX_WIDTH, _LOWER + 24)], (ROOM / 2, _LOWER + 9), "center"
)
_STATE_SYMBOLS = {"machine": ("K_AM", "K_ZM", "K_HM"), "operator": ("P_p", "P_z", "P_o")}
_TRANSITIONS = {
    "machine": {
        "protective_failure_rate_per_h": ("λp", _TO_PROTECTIVE),
        "repair_rate_per_h": ("μ", _FROM_PROTECTIVE),
        "dangerous_failure_rate_per_h": ("λ(1 − p)", _TO_HAZARDOUS),
        "detection_rate_per_h": ("μ_d", _ACROSS),
    },
    "operator": {
        "protective_error_rate_per_h": ("λ_q p_q", _TO_PROTECTIVE),
        "safe_recovery_rate_per_h": ("μ_zq", _FROM_PROTECTIVE),
        "dangerous_error_rate_per_h": ("λ_q (1 − p_q)", _TO_HAZARDOUS),
        "hazard_recovery_rate_per_h": ("μ_oq", _FROM_HAZARDOUS),
    },
}


def machine_states(station: Station, locale: Locale, ax: Axes) -> Description:
    """Draw the interlocking: working, failed safely, or failed dangerously and undetected."""
    mmi = station.history.mmi
    return _draw_station(ax, "machine", station, (mmi.k_am, mmi.k_zm, mmi.k_hm), locale)


def operator_states(station: Station, locale: Locale, ax: Axes) -> Description:
    """Draw the operator: working, or recovering from a protective or a dangerous error."""
    mmi = station.history.mmi
    shares = (mmi.p_working, mmi.p_protective, mmi.p_hazardous)
    return _draw_station(ax, "operator", station, shares, locale)


def draw_chain(
    ax: Axes,
    party: Party,
    shares: Sequence[str],
    rates: Mapping[str, str],
    bases: Mapping[str, str],
    locale: Locale,
) -> str:
    """Draw one party's three states, and return what they show, for a screen reader.

    `shares` are those of working, protective and hazardous. `rates` go by the inputs' names, as do
    `bases`, which say where a rate came from if that is known.
    """
    start_graph(ax, _LOWER + _BOX_HEIGHT + 2)
    told = []
    for state, symbol, share in zip(_BOXES, _STATE_SYMBOLS[party], shares, strict=True):
        corner, across = _BOXES[state]
        name, chance = words(locale, f"states.{state}"), equation(symbol, share)
        draw_box(ax, corner, (across, _BOX_HEIGHT), state, [name], [symbols(chance)])
        told.append(f"{name}: {chance}")
    for name, (symbol, route) in _TRANSITIONS[party].items():
        basis = bases.get(name, "")
        look = ARROW | {"linestyle": _DASHES.get(basis, "-")}
        draw_arrow(ax, route.path, look, words(locale, f"states.{basis}") if basis else "")
        label_arrow(ax, route.label_at, route.align, symbols(symbol), rates[name])
        told.append(equation(symbol, rates[name]))
    return "; ".join(told)


def _draw_station(
    ax: Axes, party: Party, station: Station, shares: Sequence[Estimate], locale: Locale
) -> Description:
    rates, bases = {}, {}
    for name in _TRANSITIONS[party]:
        rate = station.history.mmi.inputs[name]
        given = rate.method in ("assumed_stated", "assumed_default")
        rates[name] = locale.number(rate.value) if given else format_estimate(rate, locale)
        bases[name] = rate.basis
    written = [format_estimate(share, locale) for share in shares]
    told = draw_chain(ax, party, written, rates, bases, locale)
    title = locale.text(f"figure.states.{party}.title")
    caption = locale.text(f"figure.states.{party}.caption")
    notes = [words(locale, "states.unit")]
    return Description(title, station.station, caption, f"{title}. {told}.", notes)
