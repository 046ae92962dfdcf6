"""Who answers for a failure: from a column, from codes on the cause, or from a correction."""

from faultbook.conventions import layout
from faultbook.stages import ingest
from faultbook.stages.tables import read_table
from tests.devices.workspaces import written


def read(root, header, cells, column="responsibility", **more):
    rows = [f"A,2025-01-{day:02} 10:00,points 1,{cell}" for day, cell in enumerate(cells, 1)]
    ingest.run_failures(written(root, "\n".join([f"station,start,device,{header}", *rows]), **more))
    values = read_table(root, layout.FAILURES)[column].astype(object)
    return values.where(values.notna(), None).tolist()


def test_a_column_in_either_language(tmp_path):
    cells = ["Собствена", "друга служба", "Outside cause", "no_fault_found", "", "Иванов"]
    found = read(tmp_path, "Отговорност", cells)
    assert found == ["own", "other_service", "outside", "no_fault_found", None, None]
    assert any(b"cell_not_read" in file.read_bytes() for file in tmp_path.rglob("*.json"))


def test_codes_on_the_cause_fill_only_the_blanks_and_keep_the_cause(tmp_path):
    codes = {"cause": {"K7": "outside cause", "K1": "worn"}}
    params = {"failures": {"sources": [{"codes": codes}]}}
    given = "cause,responsibility", ["k7,", "K7,own", "K1,", "external,"]
    assert read(tmp_path, *given, params=params) == ["outside", "own", None, None]
    assert read(tmp_path, *given, "cause", params=params) == ["k7", "K7", "worn", "external"]


def test_a_correction_marks_a_book_with_no_such_column(tmp_path):
    corrections = (
        "file,row,has,action,column,old,new,reason,author,date\n"
        "raw/failures/log.csv,3,theft,amend,responsibility,,outside cause,Stolen,Office,2026-01-05"
    )
    assert read(tmp_path, "cause", ["worn", "theft"], corrections=corrections) == [None, "outside"]


def test_words_of_an_outside_cause_are_noted_and_decide_nothing(tmp_path):
    cells = ["кражба на кабел", "спряно външно захранване", "Lightning strike", "power unit worn"]
    found = read(tmp_path, "description", cells, "outside_words")
    assert found == ["theft", "power_cut", "weather", None]
    assert read(tmp_path, "description", cells) == [None] * 4
