"""A chart with one named row for each thing, against one horizontal axis."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultbook.report.figures.scales import Scale
from faultbook.report.figures.sheet import Sheet, overhang
from faultbook.report.figures.style import AXIS, GREY, GRID_LINE, INK, MARGIN, WIDTH, Mark, Pen
from faultbook.report.figures.text_metrics import LEADING, width, wrap
from faultbook.results.common import Estimate

_WIDEST_LABEL = 108.0


@dataclass(frozen=True)
class Label:
    """Both are ready to draw. The detail stands in grey, after the name or under it."""

    name: str
    detail: str = ""


class Rows:
    """Draws the labels and the axis on `sheet` at once. `middles` holds each row's y."""

    def __init__(self, sheet: Sheet, labels: Sequence[Label], scale: Scale, title: str) -> None:
        self.sheet, self._canvas, self._scale = sheet, sheet.canvas, scale
        blocks = [
            [(line, INK) for line in wrap(label.name, _WIDEST_LABEL)]
            + [(line, GREY) for line in wrap(label.detail, _WIDEST_LABEL)]
            for label in labels
        ]
        widest = max((width(line) for block in blocks for line, _ in block), default=0)
        self.left = MARGIN + max(widest + 8, overhang(scale.ticks[:1]))
        self.right = WIDTH - MARGIN - max(overhang(scale.ticks[-1:]) - 2, 3)
        self.top = sheet.y
        self.middles: list[float] = []
        rules = []
        for block in blocks:
            height = max(len(block), 1) * LEADING + 4
            middle = sheet.y + height / 2
            for number, (line, colour) in enumerate(block):
                baseline = middle + (number - (len(block) - 1) / 2) * LEADING + 2.6
                self._canvas.text((MARGIN, baseline), line, colour=colour)
            rules.append([(MARGIN, sheet.y), (self.right, sheet.y)])
            self.middles.append(middle)
            sheet.y += height
        self.bottom = sheet.y
        uprights = [[(self.x_at(t), self.top), (self.x_at(t), self.bottom)] for t, _ in scale.ticks]
        self._canvas.lines([*rules, *uprights], GRID_LINE)
        self._canvas.line((self.left, self.bottom), (self.right, self.bottom), AXIS)
        sheet.label_x(scale, self.x_at, title)

    def x_at(self, value: float) -> float:
        return self._across(self._scale.share(value))

    def bar(self, y: float, start: float, end: float, colour: str, thickness: float = 8) -> None:
        half = thickness / 2
        self._canvas.box((self.x_at(start), y - half), (self.x_at(end), y + half), colour)

    def interval(self, y: float, estimate: Estimate, mark: Mark, label: str) -> None:
        self.sheet.interval(estimate, self._scale, lambda at: (self._across(at), y), mark, label)

    def upright(self, x: float, pen: Pen, label: str) -> None:
        if -1e-6 <= self._scale.share(x) <= 1 + 1e-6:
            self._canvas.line((self.x_at(x), self.top), (self.x_at(x), self.bottom), pen)
            self.sheet.key(label, pen)

    def _across(self, share: float) -> float:
        return self.left + share * (self.right - self.left)
