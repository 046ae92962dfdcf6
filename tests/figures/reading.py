"""Reads a figure as a test needs it: the data off its Axes, and the words off its SVG."""

import re
from functools import partial
from xml.etree import ElementTree

import matplotlib.style
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from faultbook.report import figures
from faultbook.report.figures.layout import legend_entries
from faultbook.report.figures.style import STYLE_SHEET
from faultbook.report.locale import Locale

EN = Locale("en")
SVG = "{http://www.w3.org/2000/svg}"
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def number(label):
    """Return an English label's value. A quarter's is its count since year 0."""
    if label.endswith("%"):
        return number(label[:-1]) / 100
    if quarter := re.fullmatch(r"(\d{4})Q(\d)", label):
        return 4 * int(quarter[1]) + int(quarter[2]) - 1
    text = label.replace(",", "").replace("−", "-")
    if power := re.fullmatch("(?:(.+)×)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text):
        return float(f"{power[1] or 1}e{power[2].translate(_RAISED)}")
    return float(text)


def new_axes():
    with matplotlib.style.context(STYLE_SHEET):
        return Figure().add_subplot()


class Chart:
    """What a drawing function puts on an Axes, in English."""

    def __init__(self, draw, *arguments):
        self.ax = new_axes()
        self.description = draw(*arguments, EN, self.ax)
        self.legend = legend_entries(self.ax)

    def artist(self, start):
        """Return the one thing whose entry in the legend starts so."""
        (found,) = [artist for label, artist in self.legend.items() if label.startswith(start)]
        return found

    def points(self, start):
        return self.artist(start).get_xydata().tolist()

    def whiskers(self):
        lines = [c for c in self.ax.collections if isinstance(c, LineCollection) and c.zorder]
        return [segment.tolist() for c in lines for segment in c.get_segments()]

    def row_of(self, name):
        return next(text.get_position()[1] for text in self.ax.texts if text.get_text() == name)


def render(draw, *arguments, invented=False):
    return figures.render_svg(partial(draw, *arguments), EN, invented=invented)


def words_in(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def visible_ticks(axis):
    """Return the value and the label of each tick within the limits."""
    low, high = sorted(axis.get_view_interval())
    ticks = list(axis.get_majorticklocs())
    labelled = zip(ticks, axis.get_major_formatter().format_ticks(ticks), strict=True)
    return [(at, label) for at, label in labelled if low - 1e-15 * abs(low) <= at <= high]
