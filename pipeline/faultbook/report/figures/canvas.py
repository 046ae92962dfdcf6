"""Lines, shapes and text in points from the top left, written as SVG.

A matplotlib Axes costs 0.5 s a figure, and lays its text out with whatever fonts the machine has.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby
from typing import Literal

from faultbook.report.figures.style import BOUND_LENGTH, GREY, INK, WHITE, WIDTH, Mark, Pen
from faultbook.report.figures.text_metrics import SIZE, SUB_END, SUB_START, has_glyph, plain, width

Point = tuple[float, float]
Align = Literal["left", "center", "right"]

_AFTER_SUBSCRIPT = re.compile(f"{SUB_END}([^{SUB_START}]+)")
_ANCHORS = {"left": "", "center": ";text-anchor:middle", "right": ";text-anchor:end"}
_GROUND = f'<rect width="100%" height="100%" fill="{WHITE}"/>'
_HEADINGS = {"down": (0, 1), "up": (0, -1), "left": (-1, 0)}


@dataclass(frozen=True)
class Figure:
    """An SVG with no ids or style sheet, so that many can share a page.

    A browser finds a font for any letter, but the PDF has DejaVu Sans alone: in `pdf_svg` a
    character that it lacks is a box with the character's code. Caption and alt are plain text.
    """

    svg: str
    pdf_svg: str
    caption: str
    alt: str
    width_pt: float
    height_pt: float


class Canvas:
    """Remembers what is drawn, since a figure's height is known only at the end."""

    def __init__(self) -> None:
        self._elements: list[str] = []
        self._instead_in_pdf: dict[str, str] = {}

    def lines(self, runs: Iterable[Sequence[Point]], pen: Pen) -> None:
        self._path([run for run in runs if len(run) > 1], pen)

    def line(self, start: Point, end: Point, pen: Pen) -> None:
        self.lines([[start, end]], pen)

    def shapes(
        self, outlines: Iterable[Sequence[Point]], fill: str, pen: Pen | None = None
    ) -> None:
        self._path([outline for outline in outlines if len(outline) > 2], pen, fill)

    def box(self, corner: Point, opposite: Point, fill: str, pen: Pen | None = None) -> None:
        self.shapes([rectangle(corner, opposite)], fill, pen)

    def arrow(self, start: Point, tip: Point, pen: Pen, head: float = 4.0) -> None:
        length = math.dist(start, tip) or 1
        dx, dy = (head * (b - a) / length for a, b in zip(start, tip, strict=True))
        x, y = tip[0] - dx, tip[1] - dy
        self.line(start, (x, y), pen)
        corners = [tip, (x - dy / 2, y + dx / 2), (x + dy / 2, y - dx / 2)]
        self.shapes([corners], pen.colour)

    def marks(self, points: Iterable[Point], mark: Mark) -> None:
        # Thousands of stations come to far fewer distinct places.
        places = list(dict.fromkeys((round(x, 1), round(y, 1)) for x, y in points))
        r = mark.radius
        if mark.shape == "diamond":
            corners = [[(x - r, y), (x, y - r), (x + r, y), (x, y + r)] for x, y in places]
            self.shapes(corners, mark.colour, Pen(WHITE, 0.3))
        elif mark.shape in _HEADINGS:
            dx, dy = _HEADINGS[mark.shape]
            pen = Pen(mark.colour)
            for x, y in places:
                self.line((x - r * dy, y - r * dx), (x + r * dy, y + r * dx), pen)
                tip = (x + BOUND_LENGTH * dx, y + BOUND_LENGTH * dy)
                self.arrow((x, y), tip, pen)
        else:
            # A stub with round ends is a dot, in a tenth of a circle's bytes.
            stubs = [[(x, y), (x + 0.1, y)] for x, y in places]
            self._path(stubs, Pen(mark.colour, 2 * r), round_ends=True)
            if mark.hollow:
                self._path(stubs, Pen(WHITE, 2 * r - 1.6), round_ends=True)

    def text(
        self,
        at: Point,
        text: str,
        align: Align = "left",
        *,
        size: float = SIZE,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        """One line, on the baseline `at`. A user's text must have been through `plain`."""
        x, y = round(at[0], 1), round(at[1], 1)
        style = f"{'font-weight:700;' if bold else ''}font-size:{size:g}px{_ANCHORS[align]}"
        element = f'<text style="{style};fill:{colour}" x="{x:g}" y="{y:g}">{_set(text)}</text>'
        self._elements.append(element)
        if not all(map(has_glyph, text)):
            start = x - width(text, size) * {"left": 0, "center": 0.5, "right": 1}[align]
            boxed = _with_code_boxes((start, y), text, size, colour)
            self._instead_in_pdf[element] = "".join(boxed._elements)

    def figure(self, height: float, caption: str, alt: str) -> Figure:
        height, alt = math.ceil(height), plain(alt)
        svg = pdf_svg = _document("".join(self._elements), height, alt)
        if instead := self._instead_in_pdf:
            pdf_svg = _document("".join(instead.get(e, e) for e in self._elements), height, alt)
        return Figure(svg, pdf_svg, plain(caption), alt, WIDTH, height)

    def below(self, figure: Figure, extra: int, words: str) -> Figure:
        """`figure`, made taller, with this canvas drawn over it and `words` added to its alt."""
        height, alt = int(figure.height_pt) + extra, f"{figure.alt} {words}"
        added = "".join(self._elements)
        svg, pdf_svg = (
            _document(old.partition(_GROUND)[2].removesuffix("</svg>") + added, height, alt)
            for old in (figure.svg, figure.pdf_svg)
        )
        return replace(figure, svg=svg, pdf_svg=pdf_svg, alt=alt, height_pt=height)

    def _path(
        self,
        runs: Sequence[Sequence[Point]],
        pen: Pen | None,
        fill: str | None = None,
        *,
        round_ends: bool = False,
    ) -> None:
        if not runs:
            return
        end = "z" if fill else ""
        outline = "".join(
            "M" + "L".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in run) + end for run in runs
        )
        style = f"fill:{fill or 'none'}"
        if pen:
            style += f";stroke:{pen.colour};stroke-width:{pen.width:g}"
            if pen.dashes:
                style += ";stroke-dasharray:" + ",".join(f"{dash:g}" for dash in pen.dashes)
        if round_ends:
            style += ";stroke-linecap:round"
        self._elements.append(f'<path d="{outline}" style="{style}"/>')


def rectangle(corner: Point, opposite: Point) -> list[Point]:
    return [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])]


def _with_code_boxes(at: Point, text: str, size: float, colour: str) -> Canvas:
    canvas, (x, y) = Canvas(), at
    for present, characters in groupby(text, has_glyph):
        for piece in ["".join(characters)] if present else characters:
            end = x + width(piece, size)
            if present:
                canvas.text((x, y), piece, size=size, colour=colour)
            else:
                code = f"{ord(piece):0{4 if ord(piece) <= 0xFFFF else 6}X}"
                canvas.box((x + 0.4, y - 6.6), (end - 0.4, y + 1.6), WHITE, Pen(GREY, 0.3))
                half = len(code) // 2
                for digits, rise in ((code[:half], 2.9), (code[half:], -0.8)):
                    canvas.text(((x + end) / 2, y - rise), digits, "center", size=4, colour=colour)
            x = end
    return canvas


def _set(text: str) -> str:
    """Escaped, with its subscripts lowered."""
    text = _AFTER_SUBSCRIPT.sub(r'</tspan><tspan dy="-1.6">\1</tspan>', escape(text, quote=False))
    return text.replace(SUB_END, "</tspan>").replace(SUB_START, '<tspan dy="1.6" font-size="80%">')


def _document(body: str, height: int, alt: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH:g}pt" height="{height}pt" '
        f'viewBox="0 0 {WIDTH:g} {height}" role="img" aria-label="{escape(alt)}" '
        'font-family="DejaVu Sans, Arial, sans-serif" text-rendering="geometricPrecision" '
        f'stroke-linejoin="round" xml:space="preserve">{_GROUND}{body}</svg>'
    )
