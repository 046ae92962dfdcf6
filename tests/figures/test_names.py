"""Users' names appear as typed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.figures.text_metrics import has_glyph, plain, width, wrap
from faultbook.report.locale import Locale
from tests.figures.gallery import network_figures, station_figures
from tests.figures.networks import AWKWARD, LONG
from tests.figures.reading import Drawing

EN = Locale("en")


@pytest.mark.parametrize("name", AWKWARD)
def test_a_station_is_named_as_typed_in_each_of_its_figures(awkward, name):
    (station,) = [s for s in awkward.stations if s.station == name]
    drawn = station_figures(station, EN)
    assert len(drawn) >= 12
    for kind, figure in drawn.items():
        assert Drawing(figure.svg).words[1].partition(": ")[0] == name, kind


def test_stations_and_causes_are_named_as_typed_in_the_networks_figures(awkward):
    drawn = network_figures(awkward, EN)
    for kind in ("hazard_ranking", "unavailability_ranking", "causes_records", "devices_down_h"):
        assert set(AWKWARD) <= set(Drawing(drawn[kind].svg).words), kind
    few = awkward.stations[:6]
    funnel = figures.funnel(awkward.network.funnel, few, EN)
    assert {station.station for station in few} <= set(Drawing(funnel.svg).words)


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
    figure = figures.stamp(figures.hazard_ranking([replace(station("One"), station=name)], EN), EN)
    assert name in figure.alt
    diagram = figures.stamp(figures.machine_states(replace(station("One"), station=name), EN), EN)
    words = Drawing(diagram.svg).words
    assert " ".join(words[1 : words.index("Working")]) == name
    assert Drawing(figure.svg).words[-1] == "Invented data"


def test_control_codes_are_spelt_out():
    assert plain("a\x00b\x1b[0m\u202ec\nd") == r"a\x00b\x1b[0m\u202ec d"


def test_long_names_that_differ_at_the_end_stay_different(extremes):
    words = Drawing(figures.hazard_ranking(extremes.stations, EN).svg).words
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
    figure = figures.tornado(replace(station("One"), station="Гара 東🚉 1"), EN)
    figure = figures.stamp(figure, EN)
    assert Drawing(figure.svg).words[1] == "Гара 東🚉 1"
    words = Drawing(figure.pdf_svg).words
    assert words[1:7] == ["Гара ", "67", "71", "01F", "689", " 1"]
    assert all(map(has_glyph, "".join(words)))
    assert words[-1] == "Invented data"
