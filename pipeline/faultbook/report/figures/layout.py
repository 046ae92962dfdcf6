"""Places a drawn Axes and its words on a figure of the report's width.

From the top: title, subject, y label, Axes, x label, legend and notes. matplotlib's layout engines
shrink the Axes to fit a figure of a given size. Here the Axes keeps its height, and the figure
grows with its wrapped titles, legend and notes.
"""

from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FixedLocator
from matplotlib.transforms import Affine2D, Transform

from faultbook.report.figures.axes import ROW_NAME, ROW_NAME_GAP
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import TAG
from faultbook.report.figures.style import GREY, INK, ORANGE, Look
from faultbook.report.figures.text_metrics import LEADING, SIZE, plain, symbols, width, wrap

WIDTH = 240.0  # 85 mm: two fit across A4, and one across a phone
MARGIN = 4.0
ROOM = WIDTH - 2 * MARGIN
_AXES_HEIGHT = 108.0
_TITLE_SIZE = 8.5
_TICK_LABELS_HEIGHT = 14.0
# These three follow from the legend's settings in the style sheet.
_LEGEND_HANDLE, _LEGEND_GAP, _LEGEND_ROW_GAP = 2.6 * SIZE, 1.2 * SIZE, 0.4 * SIZE

_Ticks = list[tuple[float, str]]  # each value with its label


def lay_out(figure: Figure, ax: Axes, description: Description, stamp: str) -> None:
    """Add the words and the legend, and size the figure to hold all.

    An Axes whose y runs downwards, as for named rows and graphs, gets a point for each unit of y.
    """
    column = _TextColumn(figure)
    column.write(symbols(description.title), _TITLE_SIZE, bold=True)
    column.write(plain(description.subject))
    column.depth += 4
    label = ax.get_ylabel()
    if label:
        # A label that repeats the title keeps only its rest, such as "(log scale)".
        is_repeat = label.partition(" (")[0] == symbols(description.title)
        rest = label.removeprefix(symbols(description.title)).strip()
        column.write(rest if is_repeat else label, colour=GREY)
        column.depth += 7
    x_ticks, y_ticks = _visible_ticks(ax.xaxis), _visible_ticks(ax.yaxis)
    left, right = _find_sides(ax, x_ticks, y_ticks) if ax.axison else (MARGIN, WIDTH - MARGIN)
    height = ax.get_ylim()[0] if ax.yaxis_inverted() else _AXES_HEIGHT
    column.depth += height
    bottom = column.depth
    if ax.axison:
        _thin_ticks(ax.xaxis, x_ticks, right - left, [width(label) + 4 for _, label in x_ticks])
        _thin_ticks(ax.yaxis, y_ticks, height, [SIZE + 1] * len(y_ticks))
        column.depth += _TICK_LABELS_HEIGHT
        column.write(ax.get_xlabel(), colour=GREY, flush_right=True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_label_text("")
        axis.set_label_coords(0, 0)  # spares matplotlib the search for a place
    _add_legend(ax, column)
    for note in description.notes:
        column.write(note, colour=GREY)
    column.write(stamp, colour=ORANGE, flush_right=True)

    total = np.ceil(column.depth + MARGIN)
    figure.set_size_inches(WIDTH / 72, total / 72)
    ax.set_position((left / WIDTH, 1 - bottom / total, (right - left) / WIDTH, height / total))
    column.from_top.scale(1, -1).translate(0, total)


def legend_entries(ax: Axes) -> dict[str, Artist]:
    """Return one artist for each label, with bars first and the rest in the order of drawing."""
    handles, labels = ax.get_legend_handles_labels()
    entries = zip(labels, handles, strict=True)
    return dict(sorted(entries, key=lambda entry: not isinstance(entry[1], BarContainer)))


class _TextColumn:
    """Writes lines down a figure. `depth` is how far it is filled, in points from the top."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self.from_top = Affine2D()  # completed once the figure's height is known
        self.depth = MARGIN

    def write(
        self,
        text: str,
        size: float = SIZE,
        *,
        colour: str = INK,
        bold: bool = False,
        flush_right: bool = False,
    ) -> None:
        look: Look = {"size": size, "color": colour, "weight": "bold" if bold else "normal"}
        x, align = (WIDTH - MARGIN, "right") if flush_right else (MARGIN, "left")
        for line in wrap(text, ROOM, size, bold=bold):
            self.depth += LEADING * size / SIZE
            self._figure.text(x, self.depth - 2.3, line, ha=align, transform=self.from_top, **look)


def _find_sides(ax: Axes, x_ticks: _Ticks, y_ticks: _Ticks) -> tuple[float, float]:
    """Return the left and right edges of the Axes that leave room for the texts beside it."""

    def widest(gid: str, *, bold: bool = False) -> float:
        texts = (text.get_text() for text in ax.texts if text.get_gid() == gid)
        return max((width(text, bold=bold) for text in texts), default=0)

    x_labels = [label for _, label in x_ticks] or [""]
    y_labels = [label for _, label in y_ticks] or [""]
    names = widest(ROW_NAME) + ROW_NAME_GAP
    left = max(max(map(width, y_labels)) + 4, names, width(x_labels[0]) / 2)
    tags = widest(TAG, bold=True)
    right = max(width(x_labels[-1]) / 2 - 2, 3, tags + 8 if tags else 0)
    return MARGIN + left, WIDTH - MARGIN - right


def _visible_ticks(axis: Axis) -> _Ticks:
    ticks = list(axis.get_majorticklocs())
    shares = _shares_along(axis, ticks)
    kept = [index for index, share in enumerate(shares) if -1e-3 <= share <= 1 + 1e-3]
    labels = axis.get_major_formatter().format_ticks(ticks)
    return [(ticks[index], labels[index]) for index in kept]


def _shares_along(axis: Axis, values: list[float]) -> list[float]:
    """Return where each value stands, from 0 at the start of the axis to 1 at its end."""
    scale: Transform = axis.get_transform()
    start, end, *places = scale.transform(np.array([*axis.get_view_interval(), *values], float))
    return [(place - start) / (end - start) for place in places]


def _thin_ticks(axis: Axis, ticks: _Ticks, length: float, sizes: list[float]) -> None:
    """Keep every tick, or every second one from the last, and so on, until labels stand apart."""
    places = [length * share for share in _shares_along(axis, [at for at, _ in ticks])]
    for stride in range(1, len(ticks) + 1):
        kept = range(len(ticks))[::-stride][::-1]
        if all(places[b] - places[a] >= (sizes[a] + sizes[b]) / 2 for a, b in pairwise(kept)):
            axis.set_major_locator(FixedLocator([ticks[index][0] for index in kept]))
            axis.set_major_formatter(FixedFormatter([ticks[index][1] for index in kept]))
            return


def _add_legend(ax: Axes, column: _TextColumn) -> None:
    """Put the legend under the Axes, in as many columns as fit."""
    entries = legend_entries(ax)
    if not entries:
        return
    labels = [wrap(label, ROOM - _LEGEND_HANDLE, most=3) for label in entries]
    for count in range(min(len(labels), 3), 0, -1):
        # matplotlib fills the columns in the same way.
        columns = [[labels[i] for i in part] for part in np.array_split(range(len(labels)), count)]
        widths = [max(width(line) for lines in part for line in lines) for part in columns]
        if sum(widths) + count * _LEGEND_HANDLE + (count - 1) * _LEGEND_GAP <= ROOM:
            break
    column.depth += 5
    ax.legend(
        list(entries.values()),
        ["\n".join(lines) for lines in labels],
        ncols=count,
        loc="upper left",
        bbox_to_anchor=(MARGIN, column.depth),
        bbox_transform=column.from_top,
    )
    column.depth += max(sum(map(_legend_row_height, part)) for part in columns)


def _legend_row_height(lines: list[str]) -> float:
    text = SIZE if len(lines) == 1 else 1.2 * SIZE * len(lines)
    return text + _LEGEND_ROW_GAP
