"""The page limits, and the PDFs as an archive and a screen reader need them."""

import re

import pypdf
import pytest
from msgspec.structs import replace

from faultbook.report.compose import annex_of, report_of, words_for
from faultbook.report.directory import Directory
from faultbook.report.writers.pdf import write_pdf
from tests.report.forms import presented, squeezed
from tests.report.swollen import LONG, multiplied, troubled

pytestmark = pytest.mark.slow


def pages_of(results, path):
    w = words_for(results)
    write_pdf(w, report_of(w, results, Directory(w, results)), path)
    return pypdf.PdfReader(path).pages


@pytest.mark.parametrize("name", ["example", "bulgarian"])
def test_the_example_has_ten_pages_at_most_and_five_a_station(name, request, example_results):
    report = request.getfixturevalue(name)
    assert len(report.pages) <= 10
    assert all(report.pages_of(station.station) <= 5 for station in example_results.stations)
    assert not re.search("Shown:|Показани:", "".join(report.pages))


def test_three_hundred_stations_all_fit_twelve_pages(example_results, tmp_path):
    results = presented(multiplied(example_results, 300), language="bg")
    pages = pages_of(results, tmp_path / "report.pdf")
    assert len(pages) <= 12
    paper = " ".join(page.extract_text() for page in pages[1:7])
    assert set(re.findall(r"Station (\d+) ", paper)) == {str(n) for n in range(1, 301)}


@pytest.mark.parametrize(("stations", "language", "most"), [(10, "en", 10), (40, "bg", 12)])
def test_hundreds_of_troubles_and_long_names_are_cut_and_said_to_be(
    example_results, tmp_path, stations, language, most
):
    results = troubled(multiplied(example_results, stations, LONG * 3), 200)
    pages = pages_of(presented(results, language=language), tmp_path / "report.pdf")
    first = squeezed(pages[0].extract_text())
    signed, rest = {
        "en": ("Signature and date", "The annex opens with the full list"),
        "bg": ("Подпис и дата", "Приложението започва с пълния списък"),
    }[language]
    assert len(pages) <= most
    assert first.count(squeezed(signed)) == 6 and squeezed(rest) in first


def test_a_troubled_station_keeps_to_five_pages_of_the_annex(example_results, tmp_path):
    results = troubled(multiplied(example_results, 6, LONG * 3), 200)
    voted = next(s for s in results.stations if s.history.tmr.equipment)
    events = [replace(event, station=voted.station) for event in results.dangerous_events]
    history = replace(voted.history, flows=voted.history.flows * 40)
    results = replace(results, dangerous_events=events, stations=[replace(voted, history=history)])

    results = presented(
        replace(results, obstacles=[], actions=example_results.actions), language="bg"
    )
    w = words_for(results)
    annex = annex_of(w, results, Directory(w, results))
    write_pdf(w, replace(annex, parts=annex.parts[1:2]), tmp_path / "annex.pdf")
    assert len(pypdf.PdfReader(tmp_path / "annex.pdf").pages) <= 5  # with the annex's title too


def test_the_annex_names_every_open_question_that_the_first_page_cannot(example_results):
    results = presented(troubled(multiplied(example_results, 150), 150), max_station_pages=0)
    w = words_for(results)
    warnings = annex_of(w, results, Directory(w, results)).sections[0]
    lists = next(block.items for block in warnings.blocks if getattr(block, "items", None))
    wording, _, returns, *_ = (item.text for item in lists)
    rows = re.findall(r"\d+", " ".join(re.findall(r"rows? ([\d, and]+)", wording)))
    assert sorted(map(int, rows)) == list(range(2, 152))
    assert set(re.findall(r"Station (\d+)", returns)) == {str(n) for n in range(1, 151)}


def test_no_fit_is_drawn_for_a_sample_too_small_to_tell(example, example_results):
    small = 0
    for number, station in enumerate(example_results.stations, 1):
        drawn = " ".join(svg.text for svg in example.sections[f"station-{number}"].all("svg"))
        study = station.analysis.laws.get("times_between_errors")
        if study and study.conclusion == "too_few_to_tell":
            assert "operator errors" not in drawn.replace("Cumulative operator errors", "")
            small += 1
    assert small


@pytest.mark.parametrize("name", ["pdf", "annex"])
def test_a_pdf_is_tagged_declares_its_standards_and_embeds_its_fonts(example, name):
    pdf = getattr(example, name)
    root = pdf.root_object
    metadata = root["/Metadata"].get_data().decode()
    assert re.search(r"pdfaid:part>2<.*pdfaid:conformance>A<", metadata, re.DOTALL)
    assert "pdfuaid:part>1<" in metadata and root["/Lang"] == "en"

    def tags(node):
        node = node.get_object()
        if isinstance(node, list):
            yield from (tag for child in node for tag in tags(child))
        elif isinstance(node, dict) and "/S" in node:
            yield node["/S"], node.get("/Alt")
            yield from tags(node["/K"]) if "/K" in node else ()

    found = list(tags(root["/StructTreeRoot"]["/K"]))
    assert {"/H1", "/H2", "/P", "/Table", "/TH", "/TD", "/L", "/Figure"} <= {
        tag for tag, _ in found
    }
    assert all(alt for tag, alt in found if tag == "/Figure")
    fonts = pdf.pages[0]["/Resources"]["/Font"].values()
    described = [font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts]
    assert described and all("/FontFile2" in font for font in described)
