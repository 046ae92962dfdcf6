"""The state graphs of a model that is solved for one set of numbers."""

from collections.abc import Mapping, Sequence
from itertools import product

from matplotlib.axes import Axes

from faultbook.report.figures.description import Description
from faultbook.report.figures.graphs import Tone, draw_arrow, draw_box, label_arrow, start_graph
from faultbook.report.figures.layout import ROOM
from faultbook.report.figures.states import Party, draw_chain
from faultbook.report.figures.text_metrics import symbols, words
from faultbook.report.figures.values import equation, format_shares
from faultbook.report.locale import Locale

_TONES: tuple[Tone, ...] = ("working", "protective", "hazardous")
_LETTERS = "pzo"  # the paper's subscripts for these three states
_WORKING, _PROTECTIVE, _HAZARDOUS = range(3)
_PLACES = {_PROTECTIVE: 0, _WORKING: 1, _HAZARDOUS: 2}  # working borders on both others


def party_states(
    party: Party,
    shares: Sequence[float],
    rates: Mapping[str, float],
    subject: str,
    locale: Locale,
    ax: Axes,
) -> Description:
    """Draw the three states of the equipment or the operator. `rates` go by the inputs' names."""
    written = {name: locale.number(rate) for name, rate in rates.items()}
    told = draw_chain(ax, party, format_shares(shares, locale), written, {}, locale)
    title = locale.text(f"figure.states.{party}.title")
    notes = [words(locale, "graph.unit")]
    return Description(title, subject, f"{title}.", f"{title}. {told}.", notes)


def joint_states(shares: Sequence[float], subject: str, locale: Locale, ax: Axes) -> Description:
    """Draw the nine states of the two together. Share 3m + o has them in the states m and o."""
    box_width, box_height, across, down = 58.0, 26.0, 82.0, 46.0
    start_graph(ax, 2 * down + box_height + 2)
    told = []
    states = product(range(3), repeat=2)
    for (machine, operator), share in zip(states, format_shares(shares, locale), strict=True):
        left, top = across * _PLACES[operator], down * _PLACES[machine]
        right, bottom = left + box_width, top + box_height
        name = f"M_{_LETTERS[machine]} O_{_LETTERS[operator]}"
        tone = _TONES[max(machine, operator)]
        draw_box(ax, (left, top), (box_width, box_height), tone, [symbols(name)], [share])
        told.append(f"{name}: {share}")
        x, y, gap_x, gap_y = (left + right) / 2, top + 11, across - box_width, down - box_height
        if operator == _WORKING:
            for edge, other in ((left, left - gap_x), (right, right + gap_x)):
                draw_arrow(ax, [(edge, y - 2), (other, y - 2)])
                draw_arrow(ax, [(other, y + 6), (edge, y + 6)])
        if machine == _WORKING:
            draw_arrow(ax, [(x - 5, top), (x - 5, top - gap_y)])
            draw_arrow(ax, [(x + 5, top - gap_y), (x + 5, top)])
            draw_arrow(ax, [(x, bottom), (x, bottom + gap_y)])
            # A dangerous failure, once detected, is repaired as a protective one.
            start, tip, lane = bottom + gap_y, top - gap_y, right + 9
            corners = [(right - 8, start - 7), (lane, start - 7), (lane, tip + 11)]
            draw_arrow(ax, [(right - 8, start), *corners, (right - 8, tip + 11), (right - 8, tip)])
    title, caption = locale.text("figure.joint.title"), locale.text("figure.joint.caption")
    notes = [words(locale, "joint.key")]
    return Description(title, subject, caption, f"{title}. {'; '.join(told)}.", notes)


def voting_states(
    shares: Sequence[float],
    failure_rates: Sequence[float],
    restoration_rate: float,
    subject: str,
    locale: Locale,
    ax: Axes,
) -> Description:
    """Draw 2-out-of-3 voting with 0, 1 and 2 channels failed.

    `failure_rates` are those from 0 to 1, from 1 to 2, and of a common cause from 0 to 2.
    """
    box_width, box_height, down = 150.0, 28.0, 64.0
    first, second, common = failure_rates
    left = 0 if common else (ROOM - box_width) / 2
    middle = left + box_width / 2
    start_graph(ax, 2 * down + box_height + 2)
    told = []
    for failed, share in enumerate(format_shares(shares, locale)):
        name = locale.text(f"figure.voting.failed_{failed}")
        corner, size = (left, failed * down), (box_width, box_height)
        draw_box(ax, corner, size, _TONES[failed], [name], [share])
        told.append(f"{name}: {share}")
    names = ("3λ(1 − β)", "λ(2 − β)") if common else ("3λ", "2λ")
    restoration = locale.number(restoration_rate)
    for step, (symbol, rate) in enumerate(zip(names, (first, second), strict=True)):
        top, bottom = step * down + box_height, (step + 1) * down
        draw_arrow(ax, [(middle - 6, top), (middle - 6, bottom)])
        label_arrow(ax, (middle - 11, top + 15), "right", symbol, locale.number(rate))
        draw_arrow(ax, [(middle + 6, bottom), (middle + 6, top)])
        label_arrow(ax, (middle + 11, top + 15), "left", "μ", restoration)
        told.append(equation(symbol, locale.number(rate)))
    if common:
        top, bottom, lane = box_height / 2, 2 * down + box_height / 2, box_width + 18
        draw_arrow(ax, [(box_width, top), (lane, top), (lane, bottom), (box_width, bottom)])
        label_arrow(ax, (lane + 5, down + 12), "left", "βλ", locale.number(common))
        told.append(equation("βλ", locale.number(common)))
    told.append(equation("μ", restoration))
    title, caption = locale.text("figure.voting.title"), locale.text("figure.voting.caption")
    notes = [words(locale, "graph.unit")]
    return Description(title, subject, caption, f"{title}. {'; '.join(told)}.", notes)
