"""Stations with awkward names, with no failure or thousands, and in crowds."""

import re

import numpy as np
import pytest
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from faultbook import init_workspace
from faultbook.conventions.periods import Period
from faultbook.report.annex.parameters import rows_table
from faultbook.report.locale import Locale
from faultbook.report.showing import show
from faultbook.report.words import Words
from faultbook.results.common import Rows
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage
from tests.assess.cases import process
from tests.report.books import HOSTILE, failures, results_of
from tests.report.forms import FILES, Report, rendered, squeezed

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_appears_as_typed_in_every_form(hostile, name):
    network = hostile.sections["network"]
    assert name in [cell.text for cell in network.all("td")]
    assert squeezed(name) in squeezed("".join(svg.text for svg in network.all("svg")))
    assert squeezed(name) in "".join(hostile.pages)
    assert name in [row["Station"] for row in hostile.sheet("Stations")]


def test_a_second_reader_opens_the_workbook_and_takes_no_name_for_an_escape(hostile):
    book = CalamineWorkbook.from_path(hostile.folder / "report.xlsx")
    names = {row[0] for row in book.get_sheet_by_name("Stations").to_python()}
    assert names >= {*HOSTILE, "_x0041_"}


def test_no_name_becomes_code(hostile):
    assert len(list(hostile.html.all("script"))) == 2
    assert {cell.data_type for s in hostile.book for row in s for cell in row} <= {"s", "n", "d"}
    assert squeezed(f"{HOSTILE[0]}: {HOSTILE[3]}") in hostile.page(0)
    assert {path.name for path in hostile.folder.iterdir()} == set(FILES)


def test_a_letter_that_the_font_lacks_is_spelt_out_on_paper_only(hostile):
    assert "[U+6771][U+4EAC]" in "".join(hostile.pages)
    assert "東京" in hostile.sections["network"].text
    assert "東京" in [row["Station"] for row in hostile.sheet("Stations")]


def test_a_name_with_no_space_is_broken_to_fit_its_column(hostile):
    index = next(i for i, page in enumerate(hostile.annex_pages) if "Щ" * 100 in page)
    lines = hostile.annex.pages[index].extract_text().splitlines()
    assert 0 < max(line.count("Щ") for line in lines) < 100


def test_a_name_from_an_operator_or_signature_column_reaches_no_file(tmp_path):
    root = init_workspace(tmp_path / "books", timezone="UTC")
    (root / "raw/failures/book.csv").write_text(
        "Гара,Начало,Край,Съоръжение,Причина,Клас,Подпис\n"
        "Алфа,2025-10-03 10:00,2025-10-03 11:00,стрелка 1,съобщил Тестов,опасен,Тестов\n"
        "Алфа,2025-11-03 10:00,2025-11-03 12:00,стрелка 1,видял Пробиев,опасен,Тестов\n"
        "Алфа,2025-12-03 10:00,2025-12-03 12:00,стрелка 2,лъжлива свободност при Тестов,,Тестов\n",
        encoding="utf-8",
    )
    (root / "raw/errors/errors.csv").write_text(
        "Гара,Начало,Край,Причина,Клас,Оператор\n"
        "Алфа,2025-10-09 10:00,2025-10-09 10:10,Тестов разсеял Пробиев,опасен,Пробиев\n",
        encoding="utf-8",
    )
    record_settings(root, {"since": "2025-10-01", "period": "2025Q4"})
    for stage in STAGES:
        run_stage(stage, root)
    report = Report(root / "processed/report")
    cells = [str(cell) for sheet in report.book for row in sheet.values for cell in row]
    files = [(report.folder / name).read_text("utf-8") for name in ("report.html", "results.json")]
    for text in ("".join(report.pages), "".join(report.annex_pages), " ".join(cells), *files):
        assert "съобщил" in text
        assert not re.findall("Тестов|Пробиев", text)


def test_every_source_row_is_listed_however_many():
    rows = Rows(file="book.csv", sheet=None, rows=",".join(map(str, range(2, 20_000, 2))))
    log = replace(process(1, 100.0), rows=[rows])
    words = Words(Locale("en"), Period(2025, 4), 0.9, 0.05, False)
    cells = [row[-1] for row in rows_table(words, {"failures": log}, "").rows]
    assert ", ".join(show(words, cell).text for cell in cells) == rows.rows.replace(",", ", ")


def test_no_failure_and_five_thousand(tmp_path):
    hours = np.sort(np.random.default_rng(1).choice(17_500, 5000, replace=False))
    rows = failures("Busy", hours.tolist(), 10)
    register = [["Busy", "relay"], ["Quiet", "relay"]]
    results = results_of(tmp_path / "books", rows, register, targets__thr_per_h=1e-5)
    report = rendered(results, tmp_path / "report")
    busy, quiet = report.sections["station-1"], report.sections["station-2"]
    assert "5,000" in busy.text
    # With no event in the 17,544 hours of 2024 and 2025, the 95% limit is ln(20) / 17,544.
    assert "≤\u00a01.8×10⁻⁴" in quiet.text
    gains = {
        row["Station"]: row["Half the repair time: K_ZM"] for row in report.sheet("Design studies")
    }
    assert "→" in gains["Busy"] and gains["Quiet"] is None
    assert "The earlier history had none either." in quiet.text
    assert "had none either" not in busy.text
    for text in (busy.text, quiet.text, report.sections["summary"].text):
        assert not re.search(r"\b(nan|inf)\b|None(?! ?(was|of))|[{}]", text)
    assert sum(len(list(svg.all("path"))) for svg in busy.all("svg")) < 2000


def test_a_crowd_has_pages_for_the_worst_and_for_those_asked_for(crowd):
    titles = [next(s.all("h2")).text for key, s in crowd.sections.items() if "station" in key]
    assert titles == ["Line 70", "Line 3"]
    assert "faultbook run --station NAME" in crowd.sections["network"].text


def test_every_station_of_a_crowd_stays_in_the_tables(crowd):
    names = {f"Line {k}" for k in range(1, 71)}
    assert names <= {cell.text for cell in crowd.sections["network"].all("td")}
    paper = " ".join(page.extract_text() for page in crowd.pdf.pages[1:3])
    assert set(re.findall(r"Line \d+", paper)) == names
    for sheet in ("Stations", "Main figures", "Parameters", "Source rows"):
        assert {row["Station"] for row in crowd.sheet(sheet)} == names


def test_a_target_that_allows_any_diagnosis_period(tmp_path):
    # Even one channel alone, at 7 / 17,544 / 999 dangerous failures an hour, is within the target.
    rows = failures("Calm", range(1, 17_500, 2500), device="channel 1")
    voted = {"Calm": {"voted": {"name": "computer", "devices": ["channel"]}}}
    settings = {"targets__thr_per_h": 1e-5, "observation__stations": voted}
    settings |= {"assumptions__beta": 0.02, "assumptions__channel_safe_share": 0.999}
    settings["station_assumptions"] = {"Calm": {"diagnosis_h": 1}}
    report = rendered(results_of(tmp_path / "books", rows, **settings), tmp_path / "report")
    assert (
        "The target sets no limit on the time between diagnoses." in report.sections["figures"].text
    )
