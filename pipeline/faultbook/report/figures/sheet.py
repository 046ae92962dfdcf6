"""One figure from top to bottom: title, subject, the drawing, legend and notes.

Every text has a place of its own, measured beforehand, so that none can overlap another.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from faultbook.report.figures.canvas import Align, Canvas, Figure, Point
from faultbook.report.figures.scales import Scale
from faultbook.report.figures.style import (
    AXIS,
    BOUND_LENGTH,
    GREY,
    INK,
    MARGIN,
    ORANGE,
    POINT,
    WIDTH,
    Fill,
    Mark,
    Pen,
    Style,
)
from faultbook.report.figures.text_metrics import LEADING, plain, symbols, width, wrap
from faultbook.report.figures.values import is_lower_bound, is_upper_bound
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate

ROOM = WIDTH - 2 * MARGIN
_TITLE_SIZE = 8.5
_SWATCH = 16.0


class Sheet:
    """`y` is how far down the figure is filled. `subject` may be a user's text."""

    def __init__(self, title: str, subject: str, locale: Locale) -> None:
        self.canvas, self.locale, self.y = Canvas(), locale, MARGIN
        self._legend: list[tuple[str, Style | str]] = []
        self._notes: list[str] = []
        for line in wrap(symbols(title), ROOM, _TITLE_SIZE, bold=True):
            self.y += 11
            self.canvas.text((MARGIN, self.y - 2.5), line, size=_TITLE_SIZE, bold=True)
        self.write(plain(subject), colour=INK)
        self.y += 4

    def words(self, key: str, **args: str | int) -> str:
        """Our own words, ready to draw. No argument may be a user's text."""
        return symbols(self.locale.text(f"figure.{key}", **args))

    def write(self, text: str, align: Align = "left", colour: str = GREY) -> None:
        x = {"left": MARGIN, "center": WIDTH / 2, "right": WIDTH - MARGIN}[align]
        for line in wrap(text, ROOM):
            self.y += LEADING
            self.canvas.text((x, self.y - 2.2), line, align, colour=colour)

    def key(self, label: str, style: Style) -> None:
        """Add a legend entry, once."""
        if all(label != known for known, _ in self._legend):
            self._legend.append((label, style))

    def list_names(self, names: Sequence[str]) -> None:
        """Legend entries for points that are numbered from 1."""
        self._legend += [(name, str(number)) for number, name in enumerate(names, 1)]

    def note(self, text: str) -> None:
        self._notes.append(text)

    def label_x(self, scale: Scale, place: Callable[[float], float], title: str) -> None:
        """Tick labels, thinned from the last one back until they stand apart, and a title."""
        for stride in range(1, len(scale.ticks) + 1):
            kept = [(place(value), label) for value, label in scale.ticks[::-stride]]
            if all(
                right - left > (width(a) + width(b)) / 2 + 4
                for (right, a), (left, b) in pairwise(kept)
            ):
                for x, label in kept:
                    self.canvas.text((x, self.y + 10.8), label, "center", colour=GREY)
                self.canvas.lines(
                    [[(x, self.y), (x, self.y + 2.5)] for x, _ in kept], Pen(GREY, 0.6)
                )
                break
        minor = [[(x, self.y), (x, self.y + 1.5)] for x in map(place, scale.minor)]
        self.canvas.lines(minor, AXIS)
        self.y += 13.8
        self.write(self.axis_title(title, scale), "right")

    def axis_title(self, title: str, scale: Scale) -> str:
        return self.locale.text("figure.log_scale", title=title) if scale.is_logarithmic else title

    def interval(
        self, estimate: Estimate, scale: Scale, at: Callable[[float], Point], mark: Mark, label: str
    ) -> None:
        """A point with its whisker, or the arrow of a lone bound. `at` places a scale's share."""
        value, lower, upper = map(scale.share, (estimate.value, estimate.lower, estimate.upper))
        upright = at(0)[0] == at(1)[0]
        # On a linear axis, an arrow with no room would point past 0 or 1.
        roomy = (upper - lower) * math.dist(at(0), at(1)) >= BOUND_LENGTH
        if upper == -math.inf:
            x, y = at(0)
            self.canvas.text((x, y - 2) if upright else (x + 4, y + 2.7), "0", "center")
        elif roomy and is_upper_bound(estimate):
            self._bound(at(upper), replace(mark, shape="down" if upright else "left"), label)
        elif roomy and upright and is_lower_bound(estimate):
            self._bound(at(lower), replace(mark, shape="up"), label)
        else:
            pen = Pen(mark.colour)
            if lower < -1e-6 < upper:
                self.canvas.arrow(at(upper), at(0), pen, head=3)
            else:
                self.canvas.line(at(lower), at(upper), pen)
            self.canvas.marks([at(value)], mark)
            self.key(label, mark)

    def _bound(self, at: Point, arrow: Mark, label: str) -> None:
        self.canvas.marks([at], arrow)
        key = "lower_bound" if arrow.shape == "up" else "upper_bound"
        main = arrow.colour == POINT.colour
        self.key(self.words(key) if main else self.words(f"{key}_of", series=label), arrow)

    def finish(self, caption: str, alt: str) -> Figure:
        self._draw_legend()
        self.y += 2 * bool(self._notes)
        for note in self._notes:
            self.write(note)
        return self.canvas.figure(self.y + MARGIN, caption, alt)

    def _draw_legend(self) -> None:
        x, tallest = MARGIN, 0.0
        self.y += 4 * bool(self._legend)
        for label, style in self._legend:
            lines = wrap(label, ROOM - _SWATCH - 4, most=3)
            span = _SWATCH + 4 + max(map(width, lines), default=0)
            if tallest and (x + span > WIDTH - MARGIN or style == "1"):
                x, self.y, tallest = MARGIN, self.y + tallest, 0
            self._swatch(x, self.y + LEADING / 2, style)
            for number, line in enumerate(lines, 1):
                self.canvas.text((x + _SWATCH + 4, self.y + number * LEADING - 2.2), line)
            x, tallest = x + span + 9, max(tallest, len(lines) * LEADING + 1)
        self.y += tallest

    def _swatch(self, x: float, y: float, style: Style | str) -> None:
        middle = x + _SWATCH / 2
        if isinstance(style, Pen):
            self.canvas.line((x, y), (x + _SWATCH, y), style)
        elif isinstance(style, Fill):
            self.canvas.box((x, y - 3.2), (x + _SWATCH, y + 3.2), style.colour)
        elif isinstance(style, Mark):
            dx, dy = {"down": (0, -4), "up": (0, 4), "left": (4, 0)}.get(style.shape, (0, 0))
            self.canvas.marks([(middle + dx, y + dy)], style)
        else:
            self.canvas.text((middle, y + 2.55), style, "center", bold=True)


def overhang(ticks: Sequence[tuple[float, str]]) -> float:
    """How far the widest tick label can reach past an end of its axis."""
    return max((width(label) for _, label in ticks), default=0) / 2


def stamp(figure: Figure | None, locale: Locale) -> Figure | None:
    """The figure with a last line that says its data is invented."""
    if figure is None:
        return None
    canvas, top, words = Canvas(), figure.height_pt, locale.text("figure.invented")
    canvas.text((WIDTH - MARGIN, top + 4.5), words, "right", colour=ORANGE)
    return canvas.below(figure, 9, f"{words}.")
