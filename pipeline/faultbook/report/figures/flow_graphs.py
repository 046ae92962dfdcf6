"""A flow graph as a column of nodes, and its measures as bars.

An arc to the next node runs straight down. The others run in lanes beside the column, forwards on
the right and backwards on the left, so that no arc crosses a node.
"""

from collections.abc import Mapping, Sequence
from itertools import count

from matplotlib.axes import Axes

from faultbook.report.figures.axes import linear_axis, name_rows
from faultbook.report.figures.description import Description
from faultbook.report.figures.graphs import Tone, draw_arrow, draw_box, start_graph
from faultbook.report.figures.layout import ROOM
from faultbook.report.figures.style import MID_BLUE
from faultbook.report.figures.text_metrics import LEADING, SIZE, plain, width, words, wrap
from faultbook.report.figures.values import format_stated
from faultbook.report.locale import Locale

Arc = tuple[int, int]  # from one place in the column to another

MOST_NODES = 30
MOST_MEASURES = 20
_GAP = 16.0  # between two nodes
_PORT = 10.5  # the height that the end of an arc and its label take
_LANE, _ALL_LANES = 6.0, 30.0


def flow_graph(
    chances: Mapping[tuple[str, str], float],
    start: str,
    accident: str,
    descriptions: Mapping[str, str],
    subject: str,
    locale: Locale,
    ax: Axes,
) -> Description | None:
    """Draw the nodes that a demand can reach from `start`, with the chance of each arc."""
    nodes = _order_nodes(list(chances), start)
    if not 1 < len(nodes) <= MOST_NODES:
        return None
    labels = {
        (nodes.index(source), nodes.index(target)): locale.number(chance, 4)
        for (source, target), chance in chances.items()
        if source in nodes
    }
    left = _Side({(a, b): text for (a, b), text in labels.items() if b <= a}, -1)
    right = _Side({(a, b): text for (a, b), text in labels.items() if b > a + 1}, +1)
    box_left, box_right = left.width, ROOM - right.width
    room = box_right - box_left - 8

    tops: list[float] = []
    bottoms: list[float] = []
    for place, node in enumerate(nodes):
        name = wrap(plain(node), room, bold=True, most=2)
        details = wrap(plain(descriptions.get(node, "")), room)
        ports = max(len(side.ports_at(place)) for side in (left, right))
        height = max(len(name + details) * (LEADING + 1), ports * _PORT) + 6
        tops.append(bottoms[-1] + _GAP if bottoms else 0.0)
        bottoms.append(tops[-1] + height)
        tone: Tone = "hazardous" if node == accident else "protective" if place else "working"
        draw_box(ax, (box_left, tops[-1]), (box_right - box_left, height), tone, name, details)
    start_graph(ax, bottoms[-1] + 2)
    middle = (box_left + box_right) / 2
    for (source, target), text in labels.items():
        if target == source + 1:
            draw_arrow(ax, [(middle, bottoms[source]), (middle, tops[target])])
            ax.text(middle + 6, bottoms[source] + 10.5, text, size=SIZE)
    left.draw(ax, box_left, tops)
    right.draw(ax, box_right, tops)

    title = locale.text("figure.flow_graph.title")
    told = "; ".join(f"{nodes[a]} → {nodes[b]}: {text}" for (a, b), text in labels.items())
    caption, notes = locale.text("figure.flow_graph.caption"), [words(locale, "flow_graph.key")]
    return Description(title, subject, caption, f"{title}. {told}.", notes)


def averted_damage(
    averted: Sequence[tuple[str, float]], horizon_h: float, subject: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the damage that each named measure averts, in the order given."""
    if not any(damage for _, damage in averted):
        return None
    names, damages = zip(*averted[:MOST_MEASURES], strict=True)
    label = words(locale, "flow.axis", hours=format_stated(horizon_h, locale))
    linear_axis(ax, "x", [0, *damages], label, locale, steps=4)
    values = [locale.number(damage) for damage in damages]
    ax.barh(name_rows(ax, list(map(plain, names)), values), damages, height=11, color=MID_BLUE)
    notes = []
    if len(averted) > len(names):
        notes.append(words(locale, "top_of", shown=len(names), total=len(averted)))
    title = locale.text("figure.flow.title")
    alt = locale.text("figure.flow.alt", name=names[0], value=values[0])
    return Description(title, subject, f"{title}.", alt, notes)


def _order_nodes(arcs: Sequence[tuple[str, str]], start: str) -> list[str]:
    """Return the nodes that can be reached, so that only the arcs that close a cycle point back."""
    finished: list[str] = []
    seen = {start}
    path = [start]
    while path:
        unseen = [target for source, target in arcs if source == path[-1] and target not in seen]
        if unseen:
            seen.add(unseen[-1])
            path.append(unseen[-1])
        else:
            finished.append(path.pop())
    return finished[::-1]


class _Side:
    """The arcs on one side of the column. `outwards` is -1 for the left, and +1 for the right."""

    def __init__(self, labels: Mapping[Arc, str], outwards: int) -> None:
        self._labels, self._outwards = labels, outwards
        self._lanes: dict[Arc, int] = {}
        for arc in sorted(labels, key=lambda arc: abs(arc[0] - arc[1])):
            beside = (a for a in self._lanes if min(a) <= max(arc) and min(arc) <= max(a))
            taken = {self._lanes[other] for other in beside}
            self._lanes[arc] = next(lane for lane in count() if lane not in taken)
        lanes = max(self._lanes.values(), default=0)
        self._first_lane = max(map(width, labels.values()), default=0) + 8
        self._lane_width = min(_LANE, _ALL_LANES / (lanes or 1))
        self.width = self._first_lane + lanes * self._lane_width + 1 if labels else 0

    def ports_at(self, place: int) -> list[tuple[Arc, int]]:
        """Return the ends of arcs at a node from the top down, each with 0 for a start or 1."""

        def order(port: tuple[Arc, int]) -> tuple[bool, int]:
            arc, end = port
            comes_from_above = arc[1 - end] < place or (arc[0] == arc[1] and end == 1)
            return not comes_from_above, self._lanes[arc] * (1 if comes_from_above else -1)

        ports = ((arc, end) for arc in self._lanes for end in (0, 1) if arc[end] == place)
        return sorted(ports, key=order)

    def draw(self, ax: Axes, edge: float, tops: Sequence[float]) -> None:
        for arc, lane in self._lanes.items():
            start, tip = (
                tops[place] + _PORT * (self.ports_at(place).index((arc, end)) + 1)
                for end, place in enumerate(arc)
            )
            x = edge + self._outwards * (self._first_lane + lane * self._lane_width)
            draw_arrow(ax, [(edge, start), (x, start), (x, tip), (edge, tip)])
            align = "left" if self._outwards > 0 else "right"
            ax.text(edge + 4 * self._outwards, start - 2, self._labels[arc], ha=align, size=SIZE)
