"""The boxes and arrows of a graph. Places are in points, from the top left of the Axes."""

from typing import Literal

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrow, Rectangle

from faultbook.report.figures.layout import ROOM
from faultbook.report.figures.style import (
    BLUE,
    GREY,
    GRID,
    INK,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    Look,
)
from faultbook.report.figures.text_metrics import LEADING, SIZE

Point = tuple[float, float]
Tone = Literal["working", "protective", "hazardous"]

ARROW: Look = {"color": INK, "linewidth": 0.9}
_HEAD = 5.0
_BOXES: dict[Tone, Look] = {
    "working": {"facecolor": PALE_BLUE, "edgecolor": BLUE, "linewidth": 0.7},
    "protective": {"facecolor": GRID, "edgecolor": GREY, "linewidth": 0.7},
    "hazardous": {"facecolor": PALE_ORANGE, "edgecolor": ORANGE, "linewidth": 1.6},
}


def start_graph(ax: Axes, height: float) -> None:
    """Hide the axes, and make the Axes as wide as a figure's text and this high."""
    ax.set_axis_off()
    ax.set(xlim=(0, ROOM), ylim=(height, 0), xticks=[], yticks=[])


def draw_box(
    ax: Axes, corner: Point, size: Point, tone: Tone, name: list[str], details: list[str]
) -> None:
    """Draw a state, with the lines of its name in bold and those of its details under them."""
    (left, top), (across, height) = corner, size
    ax.add_artist(Rectangle(corner, across, height, clip_on=False, zorder=2.5, **_BOXES[tone]))
    lines = [(line, "bold") for line in name] + [(line, "normal") for line in details]
    for number, (line, weight) in enumerate(lines):
        baseline = top + height / 2 + (number - (len(lines) - 1) / 2) * (LEADING + 1) + SIZE / 3
        ax.text(left + across / 2, baseline, line, ha="center", weight=weight, size=SIZE)


def draw_arrow(ax: Axes, path: list[Point], look: Look = ARROW, label: str = "") -> None:
    """Draw a line through the points, with a head at the last one."""
    (x, y), (tip_x, tip_y) = path[-2:]
    length = ((tip_x - x) ** 2 + (tip_y - y) ** 2) ** 0.5
    dx, dy = _HEAD * (tip_x - x) / length, _HEAD * (tip_y - y) / length
    neck = (tip_x - dx, tip_y - dy)
    ax.plot(*zip(*path[:-1], neck, strict=True), label=label, clip_on=False, **look)
    head: Look = {"head_width": _HEAD, "head_length": _HEAD, "length_includes_head": True}
    ax.add_artist(FancyArrow(*neck, dx, dy, color=look["color"], lw=0, clip_on=False, **head))


def label_arrow(ax: Axes, at: Point, align: str, symbol: str, value: str) -> None:
    """Write an arrow's symbol in grey on the baseline `at`, and those of its details under it."""
    x, y = at
    ax.text(x, y, symbol, ha=align, color=GREY, size=SIZE)
    ax.text(x, y + LEADING + 1, value, ha=align, size=SIZE)
