import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ingest.reading import BOOK, codes, faults, minutes, problems, read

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
        ("book.csv,Other,3,06.01.2025 10:00,exclude,,,", "correction_mismatch"),
        ("book.csv,,3,07.01.2025 10:00,exclude,,,", "correction_mismatch"),
        ("book.csv,,3,06.01.2025 10:00,amend,end,06.01.2023 12:00,x", "correction_mismatch"),
        ("book.csv,,all,,class,,,protective", "bad_correction"),
        ("book.csv,,3,06.01.2025 10:00,class,,,", "bad_correction"),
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
    unsigned = {BOOK: TEXT, "corrections.csv": f"{HEADER}{MEND},{signature}\n"}
    assert faults(tmp_path, unsigned) == [("bad_correction", 2)]


ROWS = [
    "А;05.01.2025 10:00;05.01.2025 11:00;стрелка 3",
    "А;05.01.2025 10:00;05.01.2025 12:00;стрелка 31",
    "Б;06.01.2025 10:00;06.01.2052 13:00;стрелка 1",
    "Б;07.01.2025 10:00;07.01.2052 14:00;светофор Н",
]


def book(rows, *lines, date="01.04.2025"):
    header = "file,row,start,has,action,column,old,new,reason,author,date\n"
    signed = "".join(f"{line},why,Invented Author,{date}\n" for line in lines)
    return {
        BOOK: "\n".join(["Гара;Начало;Край;Съоръжение", *rows, ""]),
        "corrections.csv": header + signed,
    }


def dangerous(result):
    return result.table["device"][result.table["class"] == "dangerous"].tolist()


@pytest.mark.slow
@settings(max_examples=12)
@given(st.permutations(ROWS))
def test_corrections_follow_their_records_through_any_order(tmp_path_factory, rows):
    lines = (
        "book.csv,2,05.01.2025 10:00,стрелка 3,class,,,dangerous",
        "book.csv,4,2025-01-06 10:00:00,,amend,end,06.01.2052 13:00,06.01.2025 13:00",
        "book.csv,5,07.01.2025 10:00,,exclude,,,",
    )
    result = read(tmp_path_factory.mktemp("moved"), book(rows, *lines))
    assert (dangerous(result), sorted(minutes(result))) == (["стрелка 3"], [60, 120, 180])
    assert [c.row for c in result.accounting.corrections] == [
        rows.index(ROWS[n]) + 2 for n in (0, 2, 3)
    ]
    assert not [code for code in codes(result) if code.startswith("correction")]


def test_a_line_that_fits_two_records_and_neither_row_stops(tmp_path):
    (problem,) = problems(tmp_path, book(ROWS[:2], "book.csv,7,05.01.2025 10:00,,exclude,,,"))
    assert f"raw/{BOOK}:2; raw/{BOOK}:3" in problem.message


def test_a_line_that_may_have_hit_its_neighbour_is_asked_about(tmp_path, data):
    shutil.copytree(data / "cases/files/correction-hits-neighbour/raw", tmp_path / "raw")
    (asked,) = [n for n in read(tmp_path, {}).accounting.notices if n.code == "correction_in_doubt"]
    assert asked.args["places"] == "raw/failures/kapa.csv:3; raw/failures/kapa.csv:4"
    header, line = (tmp_path / "raw/corrections.csv").read_text(encoding="utf-8").splitlines()
    mended = read(tmp_path, {"corrections.csv": f"{header};has\n{line};стрелка 3\n"})
    assert mended.table["row"][mended.table["class"] == "dangerous"].tolist() == [4]
    assert "correction_in_doubt" not in codes(mended)


def test_a_line_that_says_little_is_followed_with_a_warning(tmp_path):
    result = read(tmp_path, files(MEND.replace(",3,", ",2,")))
    assert (minutes(result), codes(result)) == ([60, 120], ["correction_moved"])


def test_copies_of_a_row_each_take_one_line(tmp_path):
    lines = [f"book.csv,{row},05.01.2025,,exclude,,," for row in (2, 3)]
    result = read(tmp_path, book(["Б;04.01.2025;;", *["А;05.01.2025;;"] * 3], *lines))
    assert result.table["row"].tolist() == [2, 5]


def test_a_ditto_mark_stands_for_its_cell(tmp_path):
    rows = [ROWS[0], '-"-;-"-;05.01.2025 12:00;стрелка 5']
    result = read(tmp_path, book(rows, "book.csv,9,05.01.2025 10:00,А | стрелка 5,class,,,опасен"))
    assert dangerous(result) == ["стрелка 5"]


@pytest.mark.parametrize(
    "line",
    [
        "book.csv,2,05.01.2025 10:00,,amend,end,05.01.2052 11:00,05.01.2025 11:00",
        "book.csv,2,05.01.2024 10:00,,amend,start,05.01.2024 10:00,05.01.2025 10:00",
    ],
)
def test_a_book_that_was_mended_at_its_source_needs_no_correction(tmp_path, line):
    result = read(tmp_path, book(ROWS[:1], line))
    assert (minutes(result), codes(result)) == ([60], ["correction_not_needed"])


def test_one_rule_settles_many_cells_and_a_line_for_one_record_comes_first(tmp_path):
    lines = (
        "*.csv,all,,,replace,end,2052,2025",
        "book.csv,всички,,,amend,station,Б,Бета",
        "book.csv,,07.01.2025 10:00,,amend,station,Б,Вита",
    )
    result = read(tmp_path, book(ROWS, *lines))
    assert minutes(result) == [60, 120, 180, 240]
    assert result.table["station"].tolist() == ["А", "А", "Бета", "Вита"]
    assert [(c.line, c.row, c.new) for c in result.accounting.corrections] == [
        (2, 4, "06.01.2025 13:00"),
        (2, 5, "07.01.2025 14:00"),
        (3, 4, "Бета"),
        (4, 5, "Вита"),
    ]


def test_two_rules_may_not_disagree(tmp_path):
    lines = (f"book.csv,all,,,amend,station,А,{name}" for name in ("Алфа", "Бета"))
    assert faults(tmp_path, book(ROWS[:2], *lines)) == [("bad_correction", 3)]


def test_a_rule_that_fits_nothing_is_named(tmp_path):
    assert "rule_unused" in codes(read(tmp_path, book(ROWS[:1], "book.csv,all,,x,exclude,,,")))


def test_a_rule_does_not_judge_records_after_its_date(tmp_path):
    rows = [row.replace("2052", "2025") for row in ROWS]
    result = read(tmp_path, book(rows, "book.csv,all,,Б,exclude,,,", date="06.01.2025"))
    assert result.table["row"].tolist() == [2, 3, 5]


def test_a_dangerous_record_is_not_classed_down_unseen(tmp_path):
    text = "station,start,class\nA,2025-01-05 10:00,dangerous\n"
    line = "book.csv,,2,2025-01-05 10:00,class,,{},protective"
    assert faults(tmp_path, files(line.format(""), text=text)) == [("correction_mismatch", 2)]
    result = read(tmp_path, files(line.format("dangerous"), text=text))
    assert result.table["class"].tolist() == ["protective"]


def test_confirming_changes_nothing_and_is_on_the_record(tmp_path):
    result = read(tmp_path, book(ROWS[:1], "book.csv,2,05.01.2025 10:00,,confirm,,,"))
    assert (minutes(result), [c.action for c in result.accounting.corrections]) == (
        [60],
        ["confirm"],
    )


def test_the_example_of_the_manual(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/registers.md").read_text(encoding="utf-8")
    text, lines = re.findall("```csv\n(.*?)```", manual.partition("## Corrections")[2], re.S)
    result = read(tmp_path, {BOOK: text, "corrections.csv": lines})
    assert (minutes(result), dangerous(result)) == ([120, 45, 30], ["points 3"])
    assert set(result.table["station"]) == {"Alfa"}


def test_a_start_that_is_spread_over_columns_and_filled_down(tmp_path):
    text = "Гара;Дата;Начало;;Край;\n;;час;мин;час;мин\nА;05.01.2025;8;10;9;10\nА;;8;40;9;00\n"
    line = "book.csv,,9,05.01.2025 08:40,exclude,,,"
    assert minutes(read(tmp_path, files(line, text=text), fill_down=["start_date"])) == [60]


def test_a_rule_does_not_vouch_for_a_row_whose_cells_are_out_of_place(tmp_path):
    line = "book.csv,all,,,amend,station,А,Алфа"
    assert faults(tmp_path, book([ROWS[0], f"{ROWS[1]};x"], line)) == [("extra_cells", 3)]
