"""A plot of y against x."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Point, rectangle
from faultbook.report.figures.scales import Scale
from faultbook.report.figures.sheet import Sheet, overhang
from faultbook.report.figures.style import (
    AXIS,
    BAND,
    BLUE,
    CURVE,
    GREY,
    GRID_LINE,
    MARGIN,
    SHORT_DASHED,
    WHITE,
    WIDTH,
    Fill,
    Mark,
    Pen,
)
from faultbook.report.figures.text_metrics import width
from faultbook.report.locale import Locale
from faultbook.results.common import Curve, Estimate

HEIGHT = 108.0
_TAG_GAP = 9.5
# A falling curve is followed this far under its highest point.
_DEEPEST = 1e-9


class Plot:
    """Draws the axes on `sheet` at once. Whatever is drawn later is cut at the frame.

    `gutter` is the room for `tags` on the right.
    """

    def __init__(
        self, sheet: Sheet, x: Scale, y: Scale, x_title: str, y_title: str, gutter: float = 0
    ) -> None:
        self.sheet, self._canvas, self._x, self._y = sheet, sheet.canvas, x, y
        sheet.write(sheet.axis_title(y_title, y))
        self.top = sheet.y + 7
        self.bottom = sheet.y = self.top + HEIGHT
        labels = max((width(label) for _, label in y.ticks), default=0)
        self.left = MARGIN + max(labels + 4, overhang(x.ticks[:1]), 22)
        self.right = WIDTH - MARGIN - max(overhang(x.ticks[-1:]) - 2, 3, gutter)
        free, grid = math.inf, []
        for value, label in y.ticks:
            if (at := self.y_at(value)) <= free:
                self._canvas.text((self.left - 4, at + 2.6), label, "right", colour=GREY)
                grid.append([(self.left, at), (self.right, at)])
                free = at - 9
        self._canvas.lines(grid, GRID_LINE)
        self._canvas.line((self.left, self.bottom), (self.right, self.bottom), AXIS)
        minor = [[(self.left - 1.5, at), (self.left, at)] for at in map(self.y_at, y.minor)]
        self._canvas.lines(minor, AXIS)
        sheet.label_x(x, self.x_at, x_title)

    def x_at(self, value: float) -> float:
        return self.left + self._x.share(value) * (self.right - self.left)

    def y_at(self, value: float) -> float:
        return self.bottom - self._y.share(value) * HEIGHT

    def line(self, x: Sequence[float], y: Sequence[float], pen: Pen, label: str) -> None:
        runs: list[list[Point]] = []
        for start, end in pairwise(self._points(x, y)):
            if piece := self._cut(start, end):
                if not runs or runs[-1][-1] != piece[0]:
                    runs.append([piece[0]])
                runs[-1].append(piece[1])
        if runs:
            self._canvas.lines(runs, pen)
            self.sheet.key(label, pen)

    def band(
        self,
        x: Sequence[float],
        lower: Sequence[float] | None,
        upper: Sequence[float] | None,
        label: str,
        fill: Fill = BAND,
    ) -> None:
        if lower is None or upper is None or lower == upper:
            return
        outline = [*self._points(x, upper), *self._points(x, lower)[::-1]]
        self._canvas.shapes([[self._clamped(point) for point in outline]], fill.colour)
        self.sheet.key(label, fill)

    def curve(self, curve: Curve, label: str) -> None:
        """A curve in its band. Where it is 0 throughout, its upper bound is all there is."""
        if curve.upper and not any(curve.y):
            self.band(curve.x, curve.lower, curve.upper, self.sheet.words("interval"))
            bound = Pen(BLUE, 1.2, SHORT_DASHED)
            self.line(curve.x, curve.upper, bound, self.sheet.words("upper_bound"))
        else:
            self.sheet.key(label, CURVE)
            self.band(curve.x, curve.lower, curve.upper, self.sheet.words("interval"))
            self.line(curve.x, curve.y, CURVE, label)

    def bars(self, edges: Sequence[float], heights: Sequence[float], fill: Fill) -> None:
        outlines = [
            rectangle((self.x_at(start), self.y_at(0)), (self.x_at(end), self.y_at(height)))
            for (start, end), height in zip(pairwise(edges), heights, strict=True)
            if height > 0
        ]
        self._canvas.shapes(outlines, fill.colour, Pen(WHITE, 0.5))

    def marks(self, points: Iterable[Point], mark: Mark, label: str) -> None:
        placed = [(self.x_at(x), self.y_at(y)) for x, y in points]
        if inside := [p for p in placed if math.dist(p, self._clamped(p)) < 0.01]:
            self._canvas.marks(inside, mark)
            self.sheet.key(label, mark)

    def interval(self, x: float, estimate: Estimate, mark: Mark, label: str) -> None:
        def at(share: float) -> Point:
            return self.x_at(x), self.bottom - share * HEIGHT

        self.sheet.interval(estimate, self._y, at, mark, label)

    def tags(self, points: Sequence[Point], labels: Sequence[str]) -> None:
        """Labels in the gutter for points given from the top down, each tied back by a line."""
        free = self.top
        for index, ((x, y), label) in enumerate(zip(points, labels, strict=True)):
            start = self._clamped((self.x_at(x), self.y_at(y)))
            level = min(max(start[1], free), self.bottom - 2 - _TAG_GAP * (len(points) - 1 - index))
            self._canvas.line(start, (self.right + 5, level), Pen(GREY, 0.4))
            self._canvas.text((self.right + 7, level + 2.7), label, bold=True)
            free = level + _TAG_GAP

    def level(self, y: float, pen: Pen, label: str) -> None:
        if -1e-6 <= self._y.share(y) <= 1 + 1e-6:
            self._canvas.line((self.left, self.y_at(y)), (self.right, self.y_at(y)), pen)
            self.sheet.key(label, pen)

    def upright(self, x: float, pen: Pen, label: str) -> None:
        """A vertical line; off the axis, its label becomes a note."""
        if -1e-6 <= self._x.share(x) <= 1 + 1e-6:
            self._canvas.line((self.x_at(x), self.top), (self.x_at(x), self.bottom), pen)
            self.sheet.key(label, pen)
        else:
            self.sheet.note(self.sheet.words("off_axis", label=label))

    def _points(self, x: Sequence[float], y: Sequence[float]) -> list[Point]:
        """A 0 on a log axis is put far outside the frame."""
        placed = zip(map(self.x_at, x), map(self.y_at, y), strict=True)
        return [(a, min(max(b, -1e6), 1e6)) for a, b in placed if math.isfinite(a)]

    def _clamped(self, point: Point) -> Point:
        x, y = point
        return min(max(x, self.left), self.right), min(max(y, self.top), self.bottom)

    def _cut(self, start: Point, end: Point) -> tuple[Point, Point] | None:
        """The part of a segment inside the frame, by Liang and Barsky's method."""
        enters, leaves = 0.0, 1.0
        frame = ((self.left - 0.01, self.right + 0.01), (self.top - 0.01, self.bottom + 0.01))
        for a, b, (low, high) in zip(start, end, frame, strict=True):
            if a != b:
                first, second = sorted(((low - a) / (b - a), (high - a) / (b - a)))
                enters, leaves = max(enters, first), min(leaves, second)
            elif not low <= a <= high:
                return None

        def along(t: float) -> Point:
            return start[0] * (1 - t) + end[0] * t, start[1] * (1 - t) + end[1] * t

        return (along(enters), along(leaves)) if enters < leaves else None


def steps(x: Sequence[float], y: Sequence[float]) -> tuple[list[float], list[float]]:
    """The corners of a curve whose y holds from its x to the next."""
    return [a for a in x for _ in (0, 1)][1:], [b for b in y for _ in (0, 1)][:-1]


def log_axis(
    curves: Iterable[Curve], also: Iterable[float], locale: Locale, most: float = math.inf
) -> Scale | None:
    """A log axis for curves and their bands, or None if they are 0 throughout."""
    values: list[float] = []
    lower: list[float] = []
    for curve in curves:
        values += [y for y in (*curve.y, *(curve.upper or ())) if y > 0]
        lower += curve.lower or ()
    if not values:
        return None
    least = max(min(values), max(values) * _DEEPEST)
    lower = [y for y in lower if y > least / 100]
    return scales.logarithmic([least, max(values), *lower, *also], locale, most=most)
