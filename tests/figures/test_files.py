"""What holds for every figure, as a file and as a part of a page."""

import re
import subprocess
import sys
from pathlib import Path
from string import Formatter
from xml.etree import ElementTree

from msgspec.structs import replace

from faultbook.messages.catalogue import catalogue
from faultbook.report import figures
from faultbook.report.figures import style
from faultbook.report.locale import Locale
from faultbook.results.storage import save
from tests.figures.gallery import every_figure, station_figures
from tests.figures.reading import Drawing

_IN_ANOTHER_PROCESS = """
import sys, pathlib, matplotlib
from faultbook.report.locale import Locale
from faultbook.results.safety import Assessed
from faultbook.results.storage import load
from tests.figures.gallery import every_figure
matplotlib.rcParams.update({"svg.fonttype": "path", "font.size": 30, "font.family": "serif",
    "path.simplify_threshold": 1, "lines.scale_dashes": False, "path.sketch": (1, 100, 2)})
drawn = every_figure(load(Assessed, pathlib.Path(sys.argv[1])), Locale("bg"))
sys.stdout.buffer.write("".join(figure.svg for figure in drawn.values()).encode())
"""


def test_a_figure_has_no_id_style_sheet_script_or_link(gallery):
    for name, figure in gallery.items():
        nodes = list(ElementTree.fromstring(figure.svg).iter())
        assert {n.tag.partition("}")[2] for n in nodes} <= {"svg", "rect", "path", "text", "tspan"}
        for node in nodes[1:]:
            allowed = {"style", "d", "x", "y", "dy", "font-size", "width", "height", "fill"}
            assert set(node.attrib) <= allowed, name
            assert not re.search("url|nan|inf", " ".join(node.attrib.values())), name
        assert nodes[0].get("aria-label") == figure.alt != ""
        assert nodes[0].get("viewBox") == f"0 0 {figure.width_pt:g} {figure.height_pt:g}"


def test_a_figure_is_small_even_with_thousands_of_failures(gallery):
    assert max(len(figure.svg.encode()) for figure in gallery.values()) < 16_000


def test_every_line_stays_on_the_figure(gallery):
    for name, figure in gallery.items():
        points = [p for path in Drawing(figure.svg).paths for run in path.runs for p in run]
        assert all(0 < x < figure.width_pt and 0 < y < figure.height_pt for x, y in points), name


def test_every_chart_has_a_readable_axis_and_some_data(gallery):
    inks = (style.BLUE, style.MID_BLUE, style.ORANGE)
    for name, figure in gallery.items():
        if name.startswith("en") and "states" not in name:
            drawing = Drawing(figure.svg)
            drawing.x_axis()
            assert any(drawing.strokes(c) or drawing.fills(c) or drawing.dots(c) for c in inks), (
                name
            )


def test_every_axis_says_what_it_counts(gallery):
    unit = re.compile(
        r", (1/)?h\b|per hour|a year|[Ss]hare|Chance|units|^(Failures|Errors)( per station)?$"
    )
    for name, figure in gallery.items():
        if name.startswith("en") and "states" not in name:
            drawing = Drawing(figure.svg)
            grey = [text for text in drawing.texts if text.style["fill"] == style.GREY]
            if not any(re.fullmatch(r"\d{4}Q\d", text.text) for text in grey):
                (x_title,) = [text.text for text in grey if text.runs[0][0][0] == 236]
                assert unit.search(x_title), name
            if any(t.style.get("text-anchor") == "end" and t.runs[0][0][0] < 236 for t in grey):
                assert unit.search(grey[0].text), name


def test_nothing_is_drawn_from_nothing(station):
    drawn = set(station_figures(station("None"), Locale("en")))
    courses = {"k_a", "k_h", "k_am", "hazard_rate_per_h"}
    models = {"machine_states", "operator_states", "tornado", "tmr_limits", "rest_curve"}
    assert drawn == courses | models


def test_one_quarter_makes_no_course(station, extremes):
    first = replace(station("Many"), course=station("Many").course[:1])
    assert figures.course(first, "k_h", Locale("en")) is None
    assert figures.network_course(extremes.network.course[:1], Locale("en")) is None


def test_the_bytes_depend_on_neither_the_process_nor_matplotlibs_settings(awkward, tmp_path):
    save(awkward, tmp_path / "assessed.json")
    command = [sys.executable, "-c", _IN_ANOTHER_PROCESS, tmp_path / "assessed.json"]
    there = subprocess.run(command, capture_output=True, check=True, cwd=Path(__file__).parents[2])
    here = "".join(figure.svg for figure in every_figure(awkward, Locale("bg")).values())
    assert there.stdout == here.encode()


def test_both_languages_have_the_same_messages_with_the_same_blanks():
    def blanks(language):
        return {
            key: {field for _, field, _, _ in Formatter().parse(text) if field}
            for key, text in catalogue(language).items()
            if key.startswith("figure.")
        }

    assert blanks("bg") == blanks("en") != {}
