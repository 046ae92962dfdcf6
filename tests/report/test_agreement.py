"""The three forms hold the numbers of results.json, and the same bytes every time."""

import re
import sys

import pytest

from faultbook.results.storage import save
from tests.driving import call
from tests.report.forms import FILES, HEAD_ROW, number, presented, rendered, squeezed

NUMBER = r"−?(?:∞|\d[\d,]*(?:\.\d+)?(?:×10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
SHEETS = {
    "Records classed as dangerous": "Dangerous events",
    "All stations, most serious first": "Stations",
    "The station's devices and causes": "Devices and causes by station",
    "The bounds behind the verdicts": "Verdicts",
    "The channels' counts and hours": "Channels",
}


def tables(section):
    """Each with its title and its rows of cells."""
    for frame in section.all("div"):
        if frame.attributes.get("role") == "group":
            rows = [list(row.all("td")) for row in frame.all("tr")][1:]
            yield frame.attributes["aria-label"], rows


def printed(cell):
    """The numbers of a cell and of its interval, leaving out the notes."""
    parts = (c if isinstance(c, str) else c.text for c in cell.children if not is_remark(c))
    small = next((part.text for part in cell.all("small")), "")
    text = "".join(parts).removesuffix(small)
    if text.startswith("<"):  # a small p-value
        text = ""
    return [
        number(found) for found in re.findall(NUMBER, f"{text} {small}".replace("1\u00a0−", ""))
    ]


def is_remark(child):
    return not isinstance(child, str) and child.tag in ("em", "i")


def test_the_workbook_holds_the_results_in_full(example, example_results):
    rows = {row["Station"]: row for row in example.sheet("Stations")}
    assert len(rows) == len(example_results.stations) == 6
    for station in example_results.stations:
        row, mmi = rows[station.station], station.history.mmi
        assert row["Outages in 2025Q4"] == station.quarter.machine.outages
        for title, estimate in {
            "Hazards per hour, with the assumptions": mmi.hazard_rate_per_h,
            "Hazards per hour, from the logs alone": mmi.logs_alone.hazard_rate_per_h,
            "Share of time hazardous, K_h": mmi.k_h,
            "Share of time safe, K_a": mmi.k_a,
            "Equipment availability, K_AM": mmi.k_am,
        }.items():
            found = [row[title + end] for end in ("", ": lower limit", ": upper limit")]
            expected = [estimate.value, estimate.lower, estimate.upper]
            assert found == pytest.approx(expected, rel=1e-14, abs=0)
        verdict = row["Hazards per hour, with the assumptions: verdict"]
        assert verdict == mmi.verdict.status.replace("_", " ")


def test_every_number_in_the_html_tables_is_in_the_same_row_of_the_workbook(example):
    sheets = {s.title: iter(list(s.values)[HEAD_ROW + 1 :]) for s in example.book.worksheets}
    compared = 0
    for section in list(example.sections.values())[1:]:
        for label, rows in tables(section):
            title = label.partition(":")[0]
            sheet = sheets[SHEETS.get(title, title)]
            for cells in rows:
                stored = [
                    float(value.replace("∞", "inf")) if value == "∞" else value
                    for value in next(sheet)
                    if isinstance(value, int | float) or value == "∞"
                ]
                numeric = [c for c in cells if "n" in c.attributes.get("class", "").split()]
                for shown, step in (found for cell in numeric for found in printed(cell)):
                    assert any(x == shown or abs(x - shown) <= 1.001 * step for x in stored), label
                    compared += 1
    assert compared > 2000


def test_the_pdf_has_every_row_of_the_unfolded_html_tables(example):
    paper, at, compared = "".join(example.pages), 0, 0
    for section in example.sections.values():
        folded = {label for fold in section.all("details") for label, _ in tables(fold)}
        for label, rows in tables(section):
            for cells in [] if label in folded else rows:
                at = paper.index(squeezed("".join(cell.text for cell in cells)), at)
                compared += 1
    assert compared > 300


def test_no_workbook_format_shows_a_probability_as_0_or_1(example):
    checked = 0
    for row in example.book["Main figures"].iter_rows(min_row=HEAD_ROW + 2):
        for cell in row:
            if isinstance(cell.value, float) and 0 < cell.value < 1:
                places = len(cell.number_format.partition(".")[2])
                assert "E" in cell.number_format or 0 < round(cell.value, places) < 1
                checked += 1
    assert checked > 100


def test_same_bytes_in_another_folder_time_zone_and_locale(example_results, tmp_path):
    results = presented(example_results, language="bg", max_station_pages=1)
    rendered(results, tmp_path / "here")
    there = tmp_path / "другаде"
    save(results, there / "results.json")
    script = (
        "import pathlib, faultbook.report.render as r, faultbook.results.storage as s;"
        "r.render(s.read_results('results.json'), pathlib.Path())"
    )
    changed = {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "PYTHONHASHSEED": "7"}
    if __file__.isascii():  # without UTF-8, Python finds no package in a Cyrillic folder
        changed["PYTHONUTF8"] = "0"
    call(sys.executable, "-c", script, cwd=there, env=changed | {"SOURCE_DATE_EPOCH": "1"})
    for name in FILES:
        assert (there / name).read_bytes() == (tmp_path / "here" / name).read_bytes(), name
