import pytest

from tests.ingest.reading import BOOK, codes, faults, minutes, read

TEXT = """Гара;Начало;Край;Дежурен
А;05.01.2025 10:00;05.01.2025 11:00;Измислен
А;06.01.2025 10:00;06.01.2024 12:00;Измислен
"""
HEADER = "file,sheet,row,start,action,column,old,new,reason,author,date\n"
MEND = "book.csv,,3,,amend,Край,06.01.2024 12:00,06.01.2025 12:00"


def files(*lines, text=TEXT):
    signed = "".join(f"{line},a slip,Invented Author,01.04.2025\n" for line in lines)
    return {BOOK: text, "corrections.csv": HEADER + signed}


def test_an_amendment_mends_a_bad_row_and_leaves_the_file(tmp_path):
    result = read(tmp_path, files(MEND))
    (applied,) = result.accounting.corrections
    assert minutes(result) == [60, 120]
    assert (applied.file, applied.row, applied.date) == (f"raw/{BOOK}", 3, "2025-04-01")
    assert (tmp_path / "raw" / BOOK).read_text(encoding="utf-8") == TEXT


def test_an_exclusion_matches_a_start_that_a_spreadsheet_rewrote(tmp_path):
    result = read(tmp_path, files(f"raw/{BOOK},,3,2025-01-06 10:00:00,exclude,,,"))
    assert (minutes(result), result.accounting.files[0].excluded) == ([60], 1)


def test_a_class_can_be_given_where_the_file_has_no_such_column(tmp_path):
    result = read(tmp_path, files(MEND, "book.csv,,2,05.01.2025 10:00,amend,class,,dangerous"))
    assert (result.table["class"].tolist(), codes(result)) == (["dangerous", "protective"], [])


def test_excluding_a_dangerous_record_is_reported(tmp_path):
    text = "station,start,class\nA,2025-01-05,dangerous\n"
    result = read(tmp_path, files("book.csv,,2,2025-01-05,exclude,,,", text=text))
    assert codes(result) == ["dangerous_excluded"]


def test_a_row_too_wide_can_be_excluded(tmp_path):
    text = "station,start\nA,2025-01-05,x\n"
    assert read(tmp_path, files("book.csv,,2,2025-01-05,exclude,,,", text=text)).table.empty


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("book.csv,,2,06.01.2025 10:00,exclude,,,", "correction_mismatch"),
        ("book.csv,,9,06.01.2025 10:00,exclude,,,", "correction_mismatch"),
        ("book.csv,,1,06.01.2025 10:00,exclude,,,", "correction_mismatch"),
        ("book.csv,Other,3,06.01.2025 10:00,exclude,,,", "correction_mismatch"),
        (MEND.replace(",3,", ",2,"), "correction_mismatch"),
        ("book.csv,,3,,amend,station,А,Б", "correction_mismatch"),
        ("book.csv,,3,06.01.2025 10:00,amend,Обект,,x", "correction_mismatch"),
        ("book.csv,,3,06.01.2025 10:00,amend,Дежурен,Измислен,Друг", "correction_mismatch"),
        ("gone.csv,,3,06.01.2025 10:00,exclude,,,", "bad_correction"),
        ("book.csv,,3,,exclude,,,", "bad_correction"),
        ("book.csv,,x,06.01.2025 10:00,exclude,,,", "bad_correction"),
        ("book.csv,,3,06.01.2025 10:00,erase,,,", "bad_correction"),
    ],
)
def test_a_correction_that_does_not_fit_stops_even_a_lenient_run(tmp_path, line, kind):
    assert faults(tmp_path, files(line), {"bad_rows": "set_aside"}) == [(kind, 2)]


def test_one_cell_is_corrected_once(tmp_path):
    assert faults(tmp_path, files(MEND, MEND + ":30")) == [("bad_correction", 3)]


@pytest.mark.parametrize("signature", [",A,01.04.2025", "why,,01.04.2025", "why,A,"])
def test_reason_author_and_date_are_required(tmp_path, signature):
    given = {BOOK: TEXT, "corrections.csv": f"{HEADER}{MEND},{signature}\n"}
    assert faults(tmp_path, given) == [("bad_correction", 2)]
