"""What holds for every figure, as a file and as a part of a page."""

import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from string import Formatter
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from faultbook.messages.catalogue import catalogue
from faultbook.report import figures
from faultbook.report.locale import Locale
from faultbook.results.storage import save
from tests.figures.gallery import network_drawings, render_all, station_drawings
from tests.figures.reading import EN, Chart, new_axes, number, visible_ticks

pytestmark = pytest.mark.slow

_IN_ANOTHER_PROCESS = """
import sys, pathlib
from faultbook.report.locale import Locale
from faultbook.results.findings import Findings
from faultbook.results.storage import load
from tests.figures.gallery import network_drawings, render_all
import matplotlib
assert matplotlib.rcParams["font.size"] == 30
drawn = render_all(network_drawings(load(Findings, pathlib.Path("assessed.json"))), Locale("bg"))
assert "matplotlib.pyplot" not in sys.modules and matplotlib.rcParams["font.size"] == 30
sys.stdout.buffer.write("".join(figure.svg for figure in drawn.values()).encode())
"""
_MATPLOTLIBRC = """
svg.fonttype: path
svg.id: mine
font.size: 30
font.family: serif
text.usetex: True
path.sketch: 1, 100, 2
figure.autolayout: True
axes.xmargin: 0.4
"""


def test_a_figure_has_no_style_sheet_script_or_outside_link(gallery):
    allowed = {"svg", "g", "defs", "use", "clipPath", "rect", "path", "text", "tspan"}
    for name, figure in gallery.items():
        root, *nodes = ElementTree.fromstring(figure.svg).iter()
        assert {node.tag.partition("}")[2] for node in nodes} <= allowed, name
        values = " ".join(value for node in nodes for value in node.attrib.values())
        assert not re.search(r"\b(nan|inf|http)", values), name
        ids = {node.get("id") for node in nodes} - {None}
        assert all(one.startswith(figure.id_prefix) for one in ids), name
        assert set(re.findall(r"#(f\w+-\d+)", values)) <= ids, name
        assert not any("style" in node.attrib for node in nodes), name
        assert root.get("aria-label") == figure.alt != ""


def test_a_figure_is_small_even_with_thousands_of_failures(gallery):
    assert max(len(figure.svg.encode()) for figure in gallery.values()) < 24_000


def test_every_axis_says_what_it_counts_and_its_labels_are_its_ticks(drawings):
    unit = re.compile(
        r", (1/)?h\b|per (million )?hour|a year|[Ss]hare|Chance|units|^(Failures|Errors)"
    )
    for name, drawing in drawings.items():
        chart = Chart(drawing)
        if chart.description is None or not chart.ax.axison:
            continue
        for axis in (chart.ax.xaxis, chart.ax.yaxis)[: 1 if chart.ax.yaxis_inverted() else 2]:
            ticks, labels = zip(*visible_ticks(axis), strict=True)
            assert len(ticks) >= 2, name
            assert list(map(number, labels)) == pytest.approx(ticks, rel=1e-13, abs=0), name
            assert "Q" in labels[0] or unit.search(axis.get_label_text()), name


def test_nothing_is_drawn_from_nothing(station):
    drawn = set()
    for name, drawing in station_drawings(station("None")).items():
        ax = new_axes()
        if drawing(EN, ax):
            drawn.add(name)
        else:
            assert not ax.has_data() and not ax.get_xlabel(), name
    courses = {"k_h", "k_am", "hazard_rate_per_h"}
    models = {"machine_states", "operator_states", "tornado", "tmr_limits", "rest_curve"}
    assert drawn == courses | models


def test_one_quarter_makes_no_course_and_six_stations_no_funnel(station, example_results):
    first = replace(station("Many"), course=station("Many").course[:1])
    network = example_results.network
    for drawing in (
        partial(figures.course, first, "k_h"),
        partial(figures.network_course, network.course[:1]),
        partial(figures.funnel, network.funnel, example_results.stations),
    ):
        assert figures.render_svg(drawing, EN) is None


def test_the_bytes_depend_on_neither_the_process_nor_a_matplotlibrc(awkward, tmp_path, monkeypatch):
    save(awkward, tmp_path / "assessed.json")
    (tmp_path / "matplotlibrc").write_text(_MATPLOTLIBRC, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    command = [sys.executable, "-c", _IN_ANOTHER_PROCESS]
    there = subprocess.run(command, capture_output=True, check=True, cwd=tmp_path)
    here = render_all(network_drawings(awkward), Locale("bg"))
    assert there.stdout == "".join(figure.svg for figure in here.values()).encode()


def test_both_languages_have_the_same_messages_with_the_same_blanks():
    def blanks(language):
        return {
            key: {field for _, field, _, _ in Formatter().parse(text) if field}
            for key, text in catalogue(language).items()
            if key.startswith("figure.")
        }

    assert blanks("bg") == blanks("en") != {}
