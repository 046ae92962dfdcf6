"""Users' names appear as typed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.figures.text_metrics import has_glyph, plain, width, wrap
from tests.figures.gallery import render_all, station_drawings
from tests.figures.networks import AWKWARD, LONG
from tests.figures.reading import EN, render, words_in

pytestmark = pytest.mark.slow


def test_a_station_is_named_as_typed_in_each_of_its_figures(awkward):
    name = "$x^$ K_h <b>"
    drawn = render_all(station_drawings(replace(awkward.stations[0], station=name)), EN)
    assert len(drawn) >= 12
    for kind, figure in drawn.items():
        assert name in [word.partition(": ")[0] for word in words_in(figure.svg)], kind


def test_stations_and_causes_are_named_as_typed_in_the_networks_figures(gallery):
    for kind in ("hazard_ranking", "unavailability_ranking", "causes_records", "devices_down_h"):
        assert set(AWKWARD) <= set(words_in(gallery[f"awkward, {kind}"].svg)), kind


@pytest.mark.parametrize(
    "name",
    [
        '</text><path d="M0 0"/>',
        "</defs></svg>",
        'font-family: x; text-anchor: start; " transform="rotate(1)"',
        "two  spaces &amp; {braces} \\alpha ]]>",
    ],
)
def test_a_name_that_looks_like_the_figures_own_markup_is_text(station, name):
    figure = render(figures.machine_states, replace(station("One"), station=name), invented=True)
    words = words_in(figure.svg)
    first = words.index("States of the equipment") + 1
    assert " ".join(words[first:-2]) == name
    assert words[-2:] == ["Arrows: rates per hour. Boxes: share of time.", "Invented data"]
    assert name in render(figures.hazard_ranking, [replace(station("One"), station=name)]).alt


def test_control_codes_are_spelt_out():
    assert plain("a\x00b\x1b[0m\u202ec\nd") == r"a\x00b\x1b[0m\u202ec d"


def test_long_names_that_differ_at_the_end_stay_different(extremes):
    words = words_in(render(figures.hazard_ranking, extremes.stations).svg)
    ends = sorted(word[-8:] for word in words if word.startswith("…"))
    assert ends == ["пост № 1", "пост № 2"]
    assert sum(word != "" and LONG.startswith(word) for word in words) == 2


@given(st.text(max_size=600), st.floats(40, 232))
def test_any_text_is_wrapped_within_its_room(text, room):
    text = plain(text)
    lines = wrap(text, room)
    assert len(lines) <= 4
    assert all(width(line.rstrip(" ")) <= room + 1e-6 for line in lines)
    if not any(line.startswith("…") for line in lines):
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_for_the_pdf_only_the_missing_letters_become_their_codes(station):
    figure = render(figures.tornado, replace(station("One"), station="Гара 東🚉 1"))
    assert "Гара 東🚉 1" in words_in(figure.svg)
    words = words_in(figure.pdf_svg)
    assert "Гара 6771 1F689  1" in words
    assert all(map(has_glyph, "".join(words)))
