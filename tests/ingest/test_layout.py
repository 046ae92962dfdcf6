"""Headers, titles and the other rows that are no records."""

import openpyxl
import pytest

from tests.ingest.reading import codes, faults, local, minutes, problems, read, write

HEADER = "Гара;Дата;Час;Час на отстраняване\n"
ROW = "А;05.01.2025;10:00;11:00\n"
LATER = "А;06.01.2025;10:00;11:00\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "header",
    [
        "Станція;Дата виникнення;Час виникнення;Дата усунення;Час усунення",
        "СТАНЦИЯ;Дата  отказа;Время отказа;Дата восстановления;Время восстановления",
        "Гapa;Дaтa;Чac;Дата на отстраняване;Час",
        "station_name;StartDate;StartTime;EndDate;EndTime",
        "Station *;Date (dd.mm.yyyy);From;End date;To",
        "Гара;Начална дата;Начален час;Крайна дата;Краен час",
        "Гара;Поява;;Отстраняване;\n;дата;час;дата;час",
        ";Поява;;Отстраняване;\nГара;дата;час;дата;час",
        "Гара;Повреда;;;\n;Поява;;Отстраняване;\n;дата;час;дата;час",
        "Гара;Дата;;Дата и час на отстраняване;\n;дата;час;дата;час\n1;2;3;4;5",
        "Гара: А;;;;\nДата:;01.04.2025;;;\nГара;Дата;Час;Крайна дата;Краен час",
        "Повреди;;;;\nГара;Дата;Час;Крайна дата;Краен час",
    ],
)
def test_headers(tmp_path, header):
    result = read(tmp_path, f"{header}\nА;05.01.2025;10:00;06.01.2025;11:00\n")
    assert (local(result, "start"), minutes(result)) == (["2025-01-05 10:00"], [1500])
    assert codes(result) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "between",
    [
        HEADER,
        HEADER.upper(),
        ";;;\n",
        "Общо за януари: 1;;;\n",
        "Итого;;;1:00\n",
        "Всичко;1;;\n",
        "Февруари 2025;;;\n",
        "Съставил: Измислен, 01.04.2025 г.;;;\n",
        "---;---;---;---\n",
        "Б;няма повреди;;\n",
    ],
)
def test_layout_between_records(tmp_path, between):
    result = read(tmp_path, HEADER + ROW + between + LATER)
    assert (result.table["row"].tolist(), codes(result)) == ([2, 4], [])


def test_a_station_may_be_named_like_a_total(tmp_path):
    assert len(read(tmp_path, HEADER + ROW.replace("А", "Средно село")).table) == 1
    assert faults(tmp_path, HEADER + ROW + "Средно село;;10:00;11:00\n") == [("no_start", 3)]


def test_a_note_is_reported_and_a_record_in_one_cell_is_refused(tmp_path):
    assert codes(read(tmp_path, HEADER + ROW + "виж папката\n")) == ["notes_passed_over"]
    assert faults(tmp_path, HEADER + ROW + LATER.replace(";", ",")) == [("no_start", 3)]


def test_a_second_header_may_move_the_columns(tmp_path):
    moved = "Час на отстраняване;Час;Дата;Гара\n12:00;10:00;06.01.2025;А\n"
    assert minutes(read(tmp_path, HEADER + ROW + moved)) == [60, 120]


def test_records_with_no_header_above_them_are_refused(tmp_path):
    assert faults(tmp_path, ROW + HEADER + LATER) == [("no_header", 1)]
    sheets = {"1": [["station", "start"], ["A", "05.01.2025"]], "2": [["A", "06.01.2025"]]}
    (problem,) = problems(tmp_path / "2", {"failures/b.xlsx": sheets})
    assert (problem.kind, problem.sheet) == ("no_header", "2")


def test_two_columns_for_one_field_need_a_setting(tmp_path):
    text = "Гара;Дата;Час;Дата на поява;Час на поява\nА;05.01.2025;10:00;05.01.2025;11:00\n"
    assert faults(tmp_path, text) == [("two_columns", 1)]
    assert minutes(read(tmp_path, text, columns={"end_date": 4, "end_time": 5})) == [60]


def test_a_file_with_no_header_is_read_by_position(tmp_path):
    columns = {"station": 1, "start_date": 2, "start_time": 3, "end_time": 4}
    assert minutes(read(tmp_path, ROW + LATER, header_row=0, columns=columns)) == [60, 60]


def test_a_column_that_the_settings_name_must_exist(tmp_path):
    assert faults(tmp_path, HEADER + ROW, columns={"device": "Обект"}) == [("no_column", 1)]
    assert faults(tmp_path, HEADER + ROW, keep={"Код": "1"}) == [("no_column", 1)]


def test_unknown_columns_are_named_until_the_vocabulary_has_them(tmp_path):
    text = "Гара;Начало;Готово\nА;05.01.2025 10:00;05.01.2025 11:00\n"
    assert codes(read(tmp_path, text)) == ["unread_columns"]
    assert minutes(read(tmp_path, text, {"vocabulary": {"headers": {"end": "готово"}}})) == [60]


@pytest.mark.slow
@pytest.mark.parametrize("mark", ["-//-", '-"-', '""""', '"', "〃", "—„—", "същата", "то же"])
def test_ditto_marks(tmp_path, mark):
    result = read(tmp_path, f"{HEADER}{ROW}{mark};{mark};12:00;13:00\n")
    assert local(result, "start") == ["2025-01-05 10:00", "2025-01-05 12:00"]
    assert result.table["station"].tolist() == ["А", "А"]


def test_a_ditto_mark_needs_a_value_above(tmp_path):
    assert ("ditto_without_value", 2) in faults(tmp_path, HEADER + "-//-;05.01.2025;10:00;\n")


def test_blanks_are_filled_down_only_by_a_setting(tmp_path):
    text = HEADER + ROW + ";;12:00;13:00\n"
    assert faults(tmp_path, text)[0] == ("no_station", 3)
    result = read(tmp_path, text, fill_down=["station", "start_date"])
    assert local(result, "start") == ["2025-01-05 10:00", "2025-01-05 12:00"]


def test_a_record_merged_over_two_rows_is_one_record(tmp_path):
    rows = [
        ["station", "start", "description"],
        ["A", "05.01.2025", "липса"],
        [None, None, "на контрол"],
    ]
    path = write(tmp_path, {"failures/b.xlsx": {"S": rows}}) / "raw/failures/b.xlsx"
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B2:B3")
    book.save(path)
    assert len(read(tmp_path, {}).table) == 1


def test_sheets_can_be_chosen_and_the_rest_count_as_filtered(tmp_path):
    rows = [["station", "start"], ["A", "05.01.2025"]]
    files = {"failures/b.xlsx": {"Log": rows, "Old": rows, "Help": [["Fill it in"]]}}
    assert codes(read(tmp_path, files)) == ["sheet_passed_over"]
    (file,) = read(tmp_path, files, sheets="log").accounting.files
    assert (file.read, file.used, file.filtered, file.layout) == (5, 1, 3, 1)
    assert faults(tmp_path, files, sheets="Absent") == [("no_sheet", None)]


def test_a_row_wider_than_its_header_is_refused(tmp_path):
    text = "station,device,start\nA,points 1,2025-01-05\nA,points 1,2,2025-01-06\n"
    assert ("extra_cells", 3) in faults(tmp_path, text)


@pytest.mark.parametrize(
    "row", [";А;;стр. 3 без контрол", ";А;;проверил механикът", "2;А;;стрелка"]
)
def test_a_record_with_no_date_is_not_taken_for_layout(tmp_path, row):
    text = f"№;Гара;Дата;Описание\n1;А;05.01.2025;\n{row}\n"
    assert ("no_start", 3) in faults(tmp_path, text)


def test_text_that_runs_on_is_searched_for_danger(tmp_path):
    text = "Гара Аа\nДата;Описание\n05.01.2025;коловоз 3\n;лъжлива свободност\n06.01.2025;\n"
    assert codes(read(tmp_path, text)) == ["maybe_wrong_side", "lines_joined"]


def test_a_book_with_no_station_or_year_column(tmp_path):
    text = (
        "Журнал ст. Примерная за 2025 год\n"
        "Число и месяц;Часы и минуты;Описание;Когда извещён работник дистанции;;Когда прибыл;;"
        "Когда обнаруженные неисправности устранены;\n"
        + ";;"
        + ";Число и месяц;Часы и минуты" * 3
        + "\n1;2;3;4;5;6;7;8;9\n05.01;10-00;ложная занятость;05.01;10-05;05.01;10-30;05.01;11-00\n"
    )
    result = read(tmp_path, text)
    assert (minutes(result), local(result, "arrived")) == ([60], ["2025-01-05 10:30"])
    assert (result.table["station"][0], codes(result)) == ("Примерная", [])


def test_a_row_of_units_belongs_to_the_header(tmp_path):
    assert minutes(read(tmp_path, "station;start;duration\n;;min\nA;05.01.2025 10:00;5\n")) == [5]


def test_a_record_just_above_a_repeated_header_is_not_part_of_it(tmp_path):
    header = "station;start;class\n"
    text = f"{header}A;05.01.2025;protective\nA;yesterday;dangerous\n{header}"
    assert faults(tmp_path, text) == [("bad_date", 3)]
