"""Reads values off an SVG as a person would: by its tick labels, knowing nothing of its code."""

import math
import re
from dataclasses import dataclass
from xml.etree import ElementTree

from faultbook.report.figures import style

_SVG = "{http://www.w3.org/2000/svg}"
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
# Coordinates are written to a tenth of a point, those of the ticks too.
SLACK_PT = 0.35


def number(label):
    """An English label's value."""
    if label.endswith("%"):
        return number(label[:-1]) / 100
    if quarter := re.fullmatch(r"(\d{4})Q(\d)", label):
        return int(quarter[1]) + (int(quarter[2]) - 1) / 4
    text = label.replace(",", "").replace("−", "-")
    if power := re.fullmatch("(?:(.+)×)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text):
        return float(f"{power[1] or 1}e{power[2].translate(_RAISED)}")
    return float(text)


@dataclass
class Element:
    style: dict
    text: str
    runs: list


class Axis:
    """Its labels must stand evenly in `warp` of their values."""

    def __init__(self, ticks, warp):
        self.ticks, self.warp = sorted(ticks), warp
        assert len(ticks) >= 2, "an axis needs two labels to be read"
        assert all(abs(self.place(value) - at) < SLACK_PT for value, at in ticks), self.ticks

    def place(self, value):
        (low, start), (high, end) = self.ticks[0], self.ticks[-1]
        share = (self.warp(value) - self.warp(low)) / (self.warp(high) - self.warp(low))
        return start + share * (end - start)


class Drawing:
    def __init__(self, svg):
        self.texts, self.paths = [], []
        for node in ElementTree.fromstring(svg):
            look = dict(pair.split(":") for pair in node.get("style", "").split(";") if pair)
            if node.tag == f"{_SVG}text":
                at = float(node.get("x")), float(node.get("y"))
                self.texts.append(Element(look, "".join(node.itertext()), [[at]]))
            elif node.tag == f"{_SVG}path":
                runs = [
                    [tuple(map(float, point.split())) for point in run.rstrip("z ").split("L")]
                    for run in node.get("d").split("M")[1:]
                ]
                self.paths.append(Element(look, "", runs))
        self.words = [text.text for text in self.texts]
        axis = next((p for p in self.paths if p.style.get("stroke") == style.RULE), None)
        self.bottom = axis.runs[0][0][1] if axis else None
        self.left, self.right = (x for x, _ in axis.runs[0]) if axis else (None, None)

    def x_axis(self):
        labels = [t for t in self._grey("middle") if t.runs[0][0][1] > self.bottom]
        return Axis([(number(t.text), t.runs[0][0][0]) for t in labels], self._warp("end"))

    def y_axis(self, warp=None):
        """Each label belongs to the grid line nearest to it."""
        levels = [run[0][1] for run in self.strokes(style.GRID)]
        labels = [t for t in self._grey("end") if t.runs[0][0][0] < self.left]
        ticks = [
            (number(t.text), min(levels, key=lambda y: abs(y - t.runs[0][0][1] + 2.6)))
            for t in labels
        ]
        return Axis(ticks, warp or self._warp(None))

    def strokes(self, colour, dashes=None):
        """The lines of this colour, leaving out the legend's."""
        return self._runs(
            lambda look: (
                look.get("stroke") == colour
                and look["fill"] == "none"
                and "stroke-linecap" not in look
                and dashes in (None, "stroke-dasharray" in look)
            )
        )

    def dots(self, colour):
        stubs = self._runs(lambda look: look.get("stroke") == colour and "stroke-linecap" in look)
        return [stub[0] for stub in stubs]

    def fills(self, colour):
        return self._runs(lambda look: look.get("fill") == colour)

    def level_of(self, words):
        return next(t.runs[0][0][1] for t in self.texts if t.text == words)

    def _warp(self, anchor):
        """An axis is logarithmic if its title says so. The x title is set to the right."""
        titles = [t for t in self.texts if t.style.get("text-anchor") == anchor]
        return math.log if any(t.text.endswith("scale)") for t in titles) else float

    def _grey(self, anchor):
        wanted = {"fill": style.GREY, "text-anchor": anchor}.items()
        return [text for text in self.texts if wanted <= text.style.items()]

    def _runs(self, wanted):
        runs = [run for path in self.paths if wanted(path.style) for run in path.runs]
        return [run for run in runs if min(y for _, y in run) <= self.bottom + SLACK_PT]


def near(found, expected, slack=SLACK_PT):
    """Whether two lists of points are the same, in order."""
    pairs = zip(found, expected, strict=True)
    return len(found) == len(expected) and all(math.dist(a, b) < 1.5 * slack for a, b in pairs)
