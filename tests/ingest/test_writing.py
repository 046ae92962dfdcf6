"""The lines that faultbook writes into side tables and corrections read back as they were meant."""

import csv
import io
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from faultbook import FaultbookError
from faultbook.ingest.corrections.writing import with_correction
from faultbook.ingest.side_tables import read_side_table
from faultbook.ingest.side_tables.writing import table_lines, with_line_changed, with_lines
from faultbook.settings.params import Settings
from tests.ingest.reading import BOOK, SOFIA, codes, minutes, read, write

SETTINGS = Settings(timezone="Europe/Sofia")
ACTION = {"id": "1", "station": "Алфа", "action": "Смяна"}
SIGNED = {"reason": "why", "author": "Invented Author", "date": "2025-04-01"}
HEADER = "№;Гара;Начало;Край;Описание;Дежурен"
ROWS = [
    "1;А;05.01.2025 10:00;05.01.2025 11:00;стрелка 3;Измислен",
    '2;-"-;05.01.2025 10:00;05.01.2052 12:00;стрелка 5;Измислен',
    "3;Б;05.01.2025 10:00;05.01.2025 13:00;стрелка 3;Измислен",
]


def save(root, edit):
    if edit.replaces:
        (root / edit.replaces).unlink()
    write(root, {edit.file.removeprefix("raw/"): edit.content})
    return edit


def actions(root):
    return read_side_table(root, "actions", SOFIA, SETTINGS.reading).table


def correct(root, row, action, file=f"raw/{BOOK}", **more):
    place = {"file": file, "sheet": None, "row": row}
    return save(root, with_correction(root, SETTINGS, **place, action=action, **more, **SIGNED))


def book(rows):
    return {BOOK: "\n".join([HEADER, *rows, ""])}


@pytest.mark.slow
@settings(max_examples=12)
@given(st.text("=+-@'\";, 1aя", max_size=6))
@example("=HYPERLINK(1)")
@example('="x"')
@example("a;=1+1")
def test_any_text_reads_back_and_no_cell_is_a_formula(tmp_path_factory, text):
    root, text = tmp_path_factory.mktemp("lines"), " ".join(f"{text}яя".split())
    edit = save(root, with_lines(root, "actions", [ACTION | {"action": text}], SETTINGS))
    assert actions(root)["action"].tolist() == [text]
    for separator in ",;":
        rows = csv.reader(io.StringIO(edit.content.decode("utf-8-sig")), delimiter=separator)
        assert not [cell for row in rows for cell in row if re.match(r" *[=+@-]", cell)]


def test_lines_are_added_changed_and_removed(tmp_path):
    write(tmp_path, {"actions.csv": "id;station;action\n1;Алфа;Смяна\n"})
    save(
        tmp_path,
        with_lines(tmp_path, "actions", [ACTION | {"id": "2", "due": "1.3.2025"}], SETTINGS),
    )
    assert actions(tmp_path)["due"].dt.month.fillna(0).tolist() == [0, 3]
    save(
        tmp_path, with_line_changed(tmp_path, "raw/actions.csv", 3, ACTION | {"id": "7"}, SETTINGS)
    )
    save(tmp_path, with_line_changed(tmp_path, "raw/actions.csv", 2, None, SETTINGS))
    assert actions(tmp_path)["id"].tolist() == ["7"]


def test_a_workbook_stays_as_it_is_and_takes_lines_beside_it(tmp_path):
    write(tmp_path, {"actions.xlsx": {"S": [["№", "Гара", "Мярка"], [1, "Алфа", "Смяна"]]}})
    edit = save(tmp_path, with_lines(tmp_path, "actions", [ACTION | {"id": "2"}], SETTINGS))
    correct(tmp_path, 2, "amend", "raw/actions.xlsx", column="done", new="05.03.2025")
    assert edit.file == "raw/actions.added.csv"
    assert actions(tmp_path)["done"].notna().tolist() == [True, False]
    lines = table_lines(tmp_path, "actions", SETTINGS)
    assert [(line.cells["id"], line.own) for line in lines] == [("1", False), ("2", True)]
    with pytest.raises(FaultbookError, match="another program"):
        with_line_changed(tmp_path, "raw/actions.xlsx", 2, None, SETTINGS)


@pytest.mark.parametrize(
    ("line", "kind"),
    [({"id": "2", "due": "soon"}, "bad_date"), ({"action": "Друго"}, "repeated_action")],
)
def test_a_new_fault_is_refused_and_an_old_one_is_no_obstacle(tmp_path, line, kind):
    write(tmp_path, {"actions.csv": "id,station,action\n1,Алфа,Смяна\n5,,Друго\n"})
    with pytest.raises(FaultbookError) as raised:
        with_lines(tmp_path, "actions", [ACTION | line], SETTINGS)
    assert [(problem.kind, problem.row) for problem in raised.value.problems] == [(kind, 4)]
    assert (
        with_lines(tmp_path, "actions", [ACTION | {"id": "2"}], SETTINGS).file == "raw/actions.csv"
    )


def test_written_corrections_follow_records_that_share_their_start(tmp_path):
    write(tmp_path, book(ROWS))
    correct(tmp_path, 3, "amend", column="Край", new="05.01.2025 12:30")
    correct(tmp_path, 3, "amend", column=4, new="05.01.2025 12:00")
    correct(tmp_path, 2, "class", new="dangerous")
    correct(tmp_path, 4, "exclude")
    assert "Измислен" not in (tmp_path / "raw/corrections.csv").read_text(encoding="utf-8")
    moved = [
        ROWS[2],
        ROWS[1].replace('-"-', "А"),
        "9;А;05.01.2025 10:00;05.01.2025 10:10;x;",
        ROWS[0],
    ]
    result = read(tmp_path, book(moved))
    assert list(zip(minutes(result), result.table["class"], strict=True)) == [
        (120, "protective"),
        (10, "protective"),
        (60, "dangerous"),
    ]
    assert not [code for code in codes(result) if code.startswith("correction")]


def test_a_written_rule(tmp_path):
    write(tmp_path, book([row.replace("2052", "2025") for row in ROWS]))
    correct(tmp_path, 2, "amend", column="station", new="Алфа", every=True)
    assert read(tmp_path, {}).table["station"].tolist() == ["Алфа", "Алфа", "Б"]


def test_a_stale_line_can_be_dropped_from_a_workbook_of_corrections(tmp_path):
    lines = [["book.csv", has, "exclude", *SIGNED.values()] for has in ("gone", "стрелка 5")]
    header = ["Файл", "Съдържа", "Действие", "Основание", "Автор", "Дата"]
    write(tmp_path, book(ROWS) | {"corrections.xlsx": {"S": [["Поправки"], header, *lines]}})
    save(tmp_path, with_line_changed(tmp_path, "raw/corrections.xlsx", 3, None, SETTINGS))
    assert minutes(read(tmp_path, {})) == [60, 180]
