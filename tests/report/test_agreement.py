"""All forms hold the numbers of results.json, and the same bytes every time."""

import re
import sys
from itertools import compress

import pytest

from faultbook.messages.catalogue import catalogue
from faultbook.report.compose import report_of, words_for
from faultbook.report.directory import Directory
from faultbook.report.markup import flat, spans
from faultbook.results.storage import save
from tests.driving import call
from tests.report.forms import FILES, HEAD_ROW, number, presented, rendered, squeezed

pytestmark = pytest.mark.slow

NUMBER = r"−?(?:∞|\d[\d,]*(?:\.\d+)?(?:×10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
ENGLISH = catalogue("en")
SHEETS = {
    title.replace("{twelve}", "the last twelve months"): ENGLISH.get(
        key.replace(".table.", ".sheet."), title
    )
    for key, title in ENGLISH.items()
    if key.startswith("report.table.")
}
SHORT = ["summary", "figures", "dangerous", "scorecard", "devices", "operators", "restoration"]
SHORT += ["actions", "completeness"]
RELEASED_SHEETS = (
    "Summary|Stations|Dangerous events|The network by quarter|Devices and causes|Rate ratios|"
    "Failure rates|Main figures|Verdicts|Figures by quarter|Counts and hours|Parameters|"
    "Source rows|Devices and causes by station|Trend and outlook|Trend tests|Samples|"
    "Fits and tests|"
    "Chi-square cells|States of the model|Sensitivity of K_h|What halving a time would gain|"
    "2-out-of-3 voting|Rest and risk|Risk in fallback|Accident risk|Safety measures|Channels|"
    "Assumptions|Stations' own assumptions|Targets|Rows by file|Where the used records fall|"
    "Full list of warnings|Input files|Software|Settings"
)


def tables(section, without=()):
    """Each with its title and its rows of cells, less the (title, head) columns `without`."""
    for frame in section.all("div"):
        if frame.attributes.get("role") == "group":
            title, (heads, *rows) = frame.attributes["aria-label"], frame.all("tr")
            kept = [(title, th.text.strip()) not in without for th in heads.all("th")]
            yield title, [list(compress(row.all("td"), kept)) for row in rows]


def printed(cell):
    """The numbers of a cell and of its interval, with times in hours and percentages as shares."""
    parts = (c if isinstance(c, str) else c.text for c in cell.children if not is_remark(c))
    small = next((part.text for part in cell.all("small")), "")
    text = "".join(parts).removesuffix(small)
    if text.startswith(("<", ">")):  # a p-value at either end
        text = ""
    text = f"{text}; {small}".replace("1\u00a0−", "")
    text = re.sub(r"(\d+)\sh\s(\d+)\smin", lambda t: f"{60 * int(t[1]) + int(t[2])} min", text)
    found = re.findall(rf"({NUMBER})(%|\smin|\ss\b)?", text)
    sizes = {"": 1, "%": 100, "min": 60, "s": 3600}
    return [[x / sizes[unit.strip()] for x in number(digits)] for digits, unit in found]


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
        assert verdict.startswith(mmi.verdict.status.replace("not_shown", "not proven"))


def test_the_workbook_keeps_the_sheets_of_the_release(example):
    assert set(RELEASED_SHEETS.split("|")) - set(example.book.sheetnames) == set()


def test_the_short_report_gives_each_station_in_the_readers_units(example, example_results):
    safety = {row["Station and verdict"]: row for row in example.sheet("Safety")}
    rates = {
        row["Station and verdict"]: row for row in example.sheet("Reliability and availability")
    }
    for station in example_results.stations:
        machine, row = station.history.machine, rates[station.station]
        hazardous_h = station.history.mmi.k_h.value * 365 * 24
        assert safety[station.station]["K_h as time a year"] == pytest.approx(hazardous_h)
        assert row["Outages a year"] == pytest.approx(machine.outages / machine.up_h * 365 * 24)
        if machine.outages:
            assert row["MTBF"] == pytest.approx(machine.up_h / machine.outages)
            assert row["MTTR"] == pytest.approx(machine.down_h / machine.ended)


def test_every_number_in_the_html_tables_is_in_the_same_row_of_the_workbook(example):
    def stored(row):
        return [
            float("inf") if x == "∞" else x for x in row if isinstance(x, int | float) or x == "∞"
        ]

    sheets = {
        s.title: [stored(row) for row in list(s.values)[HEAD_ROW + 1 :]] for s in example.book
    }
    sheets |= {
        "The stations, worst first": sheets["Stations on the first page"],
        "Safety, against": sheets["Safety"],
        "Reliability, and": sheets["Reliability and availability"],
    }
    compared = 0
    for section in example.sections.values():
        for label, rows in tables(section):
            title = max((t for t in (*SHEETS, *sheets) if label.startswith(t)), key=len)
            for cells in rows:
                numeric = [c for c in cells if "n" in c.attributes.get("class", "").split()]
                shown = [found for cell in numeric for found in printed(cell)]
                assert any(
                    all(any(x == y or abs(x - y) <= 1.001 * step for x in row) for y, step in shown)
                    for row in sheets[SHEETS.get(title, title)]
                ), (label, [cell.text for cell in cells])
                compared += len(shown)
    assert compared > 2000


def test_the_signed_pdf_has_every_row_of_the_short_reports_tables(example, example_results):
    def bare(text):
        """A row of one line has its intervals and notes in brackets."""
        return re.sub(r"[()–]|to", "", squeezed(text))

    w = words_for(example_results)
    for_screen = {
        (flat(table.title), "".join(span.text for span in spans(column.title)))
        for section in report_of(w, example_results, Directory(w, example_results)).sections
        for table in section.blocks
        for column in getattr(table, "columns", ())
        if column.reach == "screen"
    }
    paper, at, compared = bare("".join(example.pages)), 0, 0
    for name in SHORT:
        for _, rows in tables(example.sections[name], for_screen):
            for cells in rows:
                at = paper.index(bare("".join(cell.text for cell in cells)), at)
                compared += 1
    assert compared > 80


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
