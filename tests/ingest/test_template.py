"""Blank workbooks, filled in from their own lists and read back."""

import io
from datetime import date, time

import openpyxl
import pytest
from typer.testing import CliRunner

from faultbook import FaultbookError, check_log, init_workspace
from faultbook.cli import app
from faultbook.ingest.side_tables import read_side_table
from faultbook.ingest.templates.workbooks import TEMPLATES, template_bytes, write_templates
from faultbook.ingest.vocabulary.lexicon import built_in
from faultbook.messages.catalogue import catalogue, languages
from faultbook.settings.reading import Reading
from tests.ingest.reading import SOFIA, codes, local, minutes, read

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


@pytest.mark.slow
@pytest.mark.parametrize("language", languages())
def test_filled_in_they_read_back(tmp_path, language):
    blank = {path.stem: path for path in write_templates(tmp_path, language, ["=А"])}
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
    fill(blank["failures"], raw / "failures/a.xlsx", rows)
    fill(
        blank["errors"],
        raw / "failures/b.xlsx",
        [["Аа", DAY, time(8), DAY, time(8, 5), [0], "", "Измислен", "1"]],
    )
    fill(blank["stations"], raw / "stations.xlsx", [["Аа", DAY, None, "x", 16]])
    fill(blank["shifts"], raw / "shifts.xlsx", [[DAY, 12, 8, 1]])
    fill(
        blank["corrections"],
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
    register, trials = (
        read_side_table(tmp_path, n, SOFIA, Reading()) for n in ("stations", "shifts")
    )
    assert register.table["staffed_h_per_day"].tolist() == [16]
    assert trials.table[["rest_h", "worked_h", "errors"]].to_numpy().tolist() == [[12, 8, 1]]
    assert codes(register) == codes(trials) == []


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize(
    ("name", "row", "meant"),
    [
        ("returns", [None, DAY, DAY, [1], [1], "Офис", DAY], {"book": "missing", "log": "errors"}),
        ("devices", ["Аа", "стрелка 3", [0], "СП-6", DAY, None, 2], {"make": "СП-6", "count": 2}),
        (
            "actions",
            [7, "Аа", None, "Смяна", "Офис", DAY, DAY, DAY],
            {"id": "7", "action": "Смяна"},
        ),
        ("traffic", [DAY, DAY, 1234.5], {"train_km": 1234.5}),
    ],
)
def test_the_side_tables_read_back(tmp_path, language, name, row, meant):
    fill(io.BytesIO(template_bytes(name, language)), tmp_path / f"raw/{name}.xlsx", [row])
    result = read_side_table(tmp_path, name, SOFIA, Reading())
    assert (result.table[list(meant)].to_dict("records"), codes(result)) == ([meant], [])
    assert result.table.iloc[0][:-3].notna().tolist() == [cell is not None for cell in row]


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize("name", ["failures", "errors"])
def test_every_column_of_a_blank_log_is_read(tmp_path, language, name):
    (tmp_path / "гара Алфа.xlsx").write_bytes(template_bytes(name, language))
    (sheet,) = check_log(tmp_path / "гара Алфа.xlsx").sheets
    assert set(sheet.columns) == {field.name for field in TEMPLATES[name]}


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
def test_every_group_has_a_name(language):
    keys = {f"group.{key}" for table in built_in("groups").values() for key in table}
    assert keys <= catalogue(language).keys()
