"""The workbook's index, its limits, and text that must stay text."""

import openpyxl
import pytest

from faultbook.conventions.periods import Period
from faultbook.report.document import Column, Document, Part, Section, Table
from faultbook.report.locale import Locale
from faultbook.report.words import Words
from faultbook.report.writers import worksheets
from faultbook.report.writers.workbook import write_workbook

pytestmark = pytest.mark.slow

W = Words(Locale("en"), Period(2025, 1), 0.9, 0.05, invented=False)


def write(path, *tables):
    """Write tables of one column, each given as its key and its cells."""
    blocks = [
        Table(key, key.title(), [Column("Name", "text")], [[cell] for cell in cells])
        for key, cells in tables
    ]
    report = Document("T", "S", "", "A & B", "C", [Part([Section("a", "A", blocks)], 9)])
    write_workbook(W, report, Document("", "", "", "", "", []), [], path)
    return openpyxl.load_workbook(path)


def cells_of(sheet):
    return [row[0] for row in sheet.iter_rows(min_row=5, values_only=True)]


def test_it_opens_on_an_index_that_leads_to_every_sheet_with_the_main_ones_first(tmp_path):
    book = write(tmp_path / "a.xlsx", ("fits", ["x"]), ("devices", ["y"]), ("stations", ["z"]))
    assert book.sheetnames == ["Index", "Summary", "Stations", "Devices", "Fits and tests"]
    assert book.active.title == "Index"
    links = [cell.hyperlink.location for (cell,) in book.active.rows if cell.hyperlink]
    assert links == ["Summary!A1", "Stations!A1", "Devices!A1", "'Fits and tests'!A1"]


def test_a_table_too_long_for_one_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(worksheets, "MOST_ROWS", 7)  # three under the four rows at the top
    book = write(tmp_path / "a.xlsx", ("devices", range(1, 5)), ("devices", range(5, 8)))
    assert book.sheetnames[2:] == ["Devices", "Devices (2)", "Devices (3)"]
    assert [cells_of(sheet) for sheet in book.worksheets[2:]] == [[1, 2, 3], [4, 5, 6], [7]]
    assert book["Devices (3)"]["A4"].value == "Name"
    assert sum("continued" in (row[0] or "") for row in book["Index"].values) == 2


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "007", "mailto:a", "<r><t>a</t></r>", "<r>&</r>"]
)
def test_text_stays_text(tmp_path, text):
    cell = write(tmp_path / "a.xlsx", ("devices", [text]))["Devices"]["A5"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
