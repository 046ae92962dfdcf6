"""Blank workbooks, filled in from their own lists and read back."""

from datetime import date, time

import openpyxl
import pytest
from typer.testing import CliRunner

from faultbook import FaultbookError, init_workspace
from faultbook.cli import app
from faultbook.ingest.cells.faults import FAULTS, OF_THE_COLUMN
from faultbook.ingest.lexicon import built_in
from faultbook.ingest.register import read_stations
from faultbook.ingest.shifts import read_shifts
from faultbook.ingest.template import write_templates
from faultbook.messages.catalogue import catalogue, languages
from faultbook.settings.reading import Reading
from tests.ingest.reading import codes, local, minutes, read

DAY = date(2025, 1, 5)


def fill(blank, target, rows):
    """A cell given as [n] takes the nth choice of its column's list."""
    book = openpyxl.load_workbook(blank)
    sheet, lists = book.worksheets
    for number, row in enumerate(rows, 4):
        for column, value in enumerate(row, 1):
            chosen = lists.cell(value[0] + 1, column).value if isinstance(value, list) else value
            sheet.cell(number, column, chosen)
    target.parent.mkdir(parents=True, exist_ok=True)
    book.save(target)


@pytest.mark.parametrize("language", languages())
def test_filled_in_they_read_back(tmp_path, language):
    failures, errors, stations, shifts, corrections = write_templates(tmp_path, language, ["=А"])
    raw = tmp_path / "raw"
    groups = built_in("groups")
    rows = [
        [
            "Аа",
            date(2025, 1, 10 + n),
            time(8),
            None,
            time(9),
            [0],
            [n],
            [n % 5],
            [0],
            "",
            time(8, 5),
            time(8, 30),
        ]
        for n in range(len(groups["devices"]))
    ]
    rows += [["Аа", date(2025, 2, 1), time(0), None, None, [1], None, None, [1]]]
    rows += [["Аа", date(2025, 2, 2), time(1), None, time(2), [0], None, None, [2]]]
    fill(failures, raw / "failures/a.xlsx", rows)
    fill(
        errors,
        raw / "failures/b.xlsx",
        [["Аа", DAY, time(8), DAY, time(8, 5), [0], "", "Измислен", "1"]],
    )
    fill(stations, raw / "stations.xlsx", [["Аа", DAY, None, "x", 16]])
    fill(shifts, raw / "shifts.xlsx", [[DAY, 12, 8, 1]])
    fill(
        corrections,
        raw / "corrections.xlsx",
        [["b.xlsx", None, 4, "05.01.2025 08:00", [1], None, None, None, "r", "a", DAY]],
    )

    result = read(tmp_path, {})
    assert codes(result) == ["planned_filtered"]
    assert result.accounting.files[1].excluded == 1
    assert minutes(result) == [60] * 8 + [None]
    assert local(result, "arrived")[0] == "2025-01-10 08:30"
    assert result.table["device_type"][:8].tolist() == list(groups["devices"])
    assert result.table["cause"][:5].tolist() == list(groups["causes"])
    assert result.table.iloc[-1][["open", "class", "start_day_only"]].tolist() == [
        True,
        "dangerous",
        False,
    ]
    register, trials = read_stations(tmp_path, Reading()), read_shifts(tmp_path, Reading())
    assert register.table["staffed_h_per_day"].tolist() == [16]
    assert trials.table[["rest_h", "worked_h", "errors"]].to_numpy().tolist() == [[12, 8, 1]]
    assert codes(register) == codes(trials) == []


def test_they_have_lists_and_date_checks_and_read_back_blank(tmp_path):
    done = CliRunner().invoke(app, ["template", str(tmp_path / "t"), "--station", "=1+1"])
    assert done.exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "t/failures.xlsx")
    rules = {str(r.sqref)[0]: r.type for r in book.active.data_validations.dataValidation}
    assert [rules[letter] for letter in "ABCI"] == ["list", "date", "time", "list"]
    assert book.worksheets[1]["A1"].data_type == "s"
    assert read(
        tmp_path, {"failures/a.xlsx": (tmp_path / "t/failures.xlsx").read_bytes()}
    ).table.empty


def test_they_replace_nothing_and_stay_out_of_raw(tmp_path):
    (tmp_path / "shifts.xlsx").write_bytes(b"filled in")
    with pytest.raises(FaultbookError, match="already exists"):
        write_templates(tmp_path, "en", ())
    assert [path.name for path in tmp_path.iterdir()] == ["shifts.xlsx"]
    with pytest.raises(FaultbookError, match="raw/"):
        write_templates(init_workspace(tmp_path / "w") / "raw/failures", "en", ())


@pytest.mark.parametrize("language", languages())
def test_every_group_and_fault_has_a_name(language):
    keys = {f"group.{key}" for table in built_in("groups").values() for key in table}
    keys |= {f"problem.{kind}" for kind in FAULTS.keys() - OF_THE_COLUMN}
    assert keys <= catalogue(language).keys()
