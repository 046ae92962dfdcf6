"""Encodings, separators, files that are no tables, and which files are read."""

import io
import zipfile

import openpyxl
import pytest

from faultbook.ingest.files import limits
from faultbook.ingest.files.folders import unread_notices
from faultbook.settings.reading import Reading
from tests.ingest.reading import BOOK, faults, minutes, problems, read, write

TEXT = "station;start\nПримерово;05.01.2025 10:00\n"
SHEETS = {"S": [["station", "start"], ["A", "05.01.2025"]]}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"]


def zipped(**parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("name", ["Примерово", "ПРИМЕРОВО", "Южная"])
def test_encodings_are_found_from_one_word(tmp_path, encoding, name):
    content = TEXT.replace("Примерово", name).encode(encoding)
    assert read(tmp_path, content).table["station"].tolist() == [name]


def test_a_western_code_page_needs_the_setting(tmp_path):
    content = TEXT.replace("Примерово", "Zürich").encode("cp1252")
    assert faults(tmp_path, content) == [("encoding", None)]
    assert read(tmp_path, content, encoding="cp1252").table["station"].tolist() == ["Zürich"]


def test_mixed_encodings_are_refused_with_the_row(tmp_path):
    content = TEXT.encode() + "Образцово;06.01.2025\n".encode("cp1251")
    assert faults(tmp_path, content) == [("encoding", 3)]


@pytest.mark.slow
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", ", "    "])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_separators(tmp_path, separator, newline):
    rows = [["station", "start", "end"], ["A", "2025-01-05 10:00", "11:00"]]
    assert minutes(read(tmp_path, newline.join(map(separator.join, rows)))) == [60]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    text = 'station,start,description\nA,2025-01-05,"two\nlines"\nA,2025-01-06,\n'
    assert read(tmp_path, text).table["row"].tolist() == [2, 3]


@pytest.mark.parametrize("second", ["x", 'x"'])
def test_an_open_quote_cannot_swallow_rows(tmp_path, second):
    text = f'station,start,description\nA,2025-01-05,"x\nA,2025-01-06,{second}\n'
    assert faults(tmp_path, text) == [("open_quote", 2)]


@pytest.mark.parametrize("last", ["A,2025-01-07 10", "A,2025-01-07 10:00,2025-01-1"])
def test_a_file_cut_in_its_last_row(tmp_path, last):
    text = "station,start,end\n" + "A,2025-01-05 10:00,2025-01-05 11:00\n" * 2 + last
    assert ("cut_short", 4) in faults(tmp_path, text)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"", "empty_file"),
        (b"%PDF-1.7", "wrong_kind"),
        (b"\x89PNG\r\n", "wrong_kind"),
        (b"<html><p>Sign in</p></html>", "wrong_kind"),
        (b"ab\x00\x01\x02cdefgh", "wrong_kind"),
        (zipped(document="x"), "wrong_kind"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"Dear colleagues\n", "no_header"),
    ],
)
def test_what_is_no_table(tmp_path, content, kind):
    (problem,) = problems(tmp_path, {"failures/b.xlsx": content})
    assert (problem.kind, problem.file) == (kind, "raw/failures/b.xlsx")


def test_a_truncated_workbook(tmp_path, data):
    whole = (data / "typed/same/two-row-header-sheet-per-month.xlsx").read_bytes()
    assert faults(tmp_path, {"failures/b.xlsx": whole[:5000]}) == [("damaged", None)]


@pytest.mark.parametrize(
    "limit", ["FILE_BYTES", "UNPACKED_BYTES", "ROWS", "CELLS", "CELL_CHARACTERS"]
)
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert faults(tmp_path, {"failures/b.xlsx": SHEETS}) == [("too_large", None)]


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(tmp_path):
    path = write(tmp_path, {"failures/b.xlsx": SHEETS}) / "raw/failures/b.xlsx"
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = "x"
    book.save(path)
    assert faults(tmp_path, {}) == [("too_large", None)]


@pytest.mark.parametrize("cell", ["#REF!", "=B2+1"])
def test_an_error_or_an_uncalculated_formula_is_not_a_blank(tmp_path, cell):
    rows = [["station", "start", "end"], ["A", "05.01.2025", cell]]
    assert faults(tmp_path, {"failures/b.xlsx": {"S": rows}}) == [("bad_date", 2)]


def test_lock_files_hidden_files_and_ignored_ones_are_not_read(tmp_path):
    litter = ["~$book.xlsx", ".~lock.book.csv#", ".git/x", "Thumbs.db", "scans/1.pdf"]
    files = {BOOK: TEXT} | {f"failures/{name}": b"\x00" for name in litter}
    result = read(tmp_path, files, {"ignore": ["**/*.pdf"]})
    assert [file.file for file in result.accounting.files] == [f"raw/{BOOK}"]


def test_a_source_that_matches_nothing_is_an_error(tmp_path):
    (problem,) = problems(tmp_path, TEXT, files="failures/*.xlsx")
    assert (problem.kind, problem.value) == ("unused_source", "failures/*.xlsx")


def test_a_file_that_no_log_reads_gives_a_warning(tmp_path):
    accounting = read(tmp_path, TEXT).accounting
    present = [f"raw/{BOOK}", "raw/corrections.csv", "raw/lost.csv", "raw/a.pdf", "graphs/a.yaml"]
    (warning,) = unread_notices(present, accounting, Reading(ignore=["*.pdf"]))
    assert warning.args == {"count": 1, "files": "raw/lost.csv"}
    assert unread_notices(present[:2], accounting) == []


def test_cyrillic_names_match_patterns_and_corrections(tmp_path):
    corrections = "file,row,start,action,reason,author,date\n"
    corrections += "Книга.csv,2,05.01.2025 10:00,exclude,r,a,2025-04-01\n"
    files = {"failures/Гара/книга.csv": TEXT, "corrections.csv": corrections}
    (file,) = read(tmp_path, files, files="failures/гара/*.CSV").accounting.files
    assert file.excluded == 1
