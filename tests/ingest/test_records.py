"""Classes, groups, filters, duplicates and what may be set aside."""

import msgspec
import pytest

from tests.ingest.reading import codes, faults, local, minutes, problems, read

SET_ASIDE = {"bad_rows": "set_aside"}


def book(header, *cells):
    rows = (f"A;{day}.01.2025 10:00;{cell}\n" for day, cell in enumerate(cells, 10))
    return f"station;start;{header}\n" + "".join(rows)


def spans(*rows):
    return "station;device;start;end\n" + "".join(f"A;{row}\n" for row in rows)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("class", ["Wrong-side failure", "right side"]),
        ("Клас", ["ОПАСЕН ОТКАЗ", "безопасен"]),
        ("Класс", ["oпacный", "не опасный"]),
        ("Клас відмови", ["небезпечна", "захисна"]),
        ("Опасен отказ", ["да", "не"]),
        ("Вид на отказа", ["опасен", "механичен"]),
    ],
)
def test_classes(tmp_path, header, cells):
    result = read(tmp_path, book(header, *cells))
    assert (result.table["class"].tolist(), codes(result)) == (["dangerous", "protective"], [])


def test_codes_say_what_a_class_means(tmp_path):
    text = book("class", "1", "2")
    assert faults(tmp_path, text) == [("unknown_class", 2), ("unknown_class", 3)]
    result = read(tmp_path, text, codes={"class": {1: "protective", 2: "dangerous"}})
    assert result.table["class"].tolist() == ["protective", "dangerous"]


def test_a_blank_class_is_reported(tmp_path):
    assert codes(read(tmp_path, book("class", "protective", ""))) == ["blank_class"]


@pytest.mark.parametrize("text", ["лъжлива свободност", "Ложная свободность 3П", "false clear"])
def test_text_that_suggests_a_wrong_side_failure(tmp_path, text):
    result = read(tmp_path, book("class;description", f"protective;{text}", f"dangerous;{text}"))
    (warning,) = result.accounting.notices
    assert (warning.code, warning.args["place"]) == ("maybe_wrong_side", "raw/failures/book.csv:2")


def test_danger_in_an_unknown_column_is_noticed(tmp_path):
    assert "maybe_wrong_side" in codes(read(tmp_path, book("Оценка", "опасен")))


@pytest.mark.slow
def test_groups_come_from_the_vocabulary_and_its_additions(tmp_path):
    text = book("device;cause", "Стрелка №3;ложная занятость", "ЕССО;гръм", "дросел;")
    table = read(tmp_path, text, {"vocabulary": {"devices": {"axle_counter": "ессо"}}}).table
    assert table["device_type"].tolist() == ["points", "axle_counter", "дросел"]
    assert table["cause"].fillna("").tolist() == ["false_occupancy", "гръм", ""]


def test_planned_work_is_filtered_only_where_the_row_says_just_that(tmp_path):
    cells = ["планов;", "защитен;Планов ремонт", "защитен;отказ след планов ремонт", "опасен;ППР"]
    text = book("class;description", *cells)
    result = read(tmp_path, text)
    assert (result.table["row"].tolist(), codes(result)) == ([4, 5], ["planned_filtered"])
    assert len(read(tmp_path, text, keep_planned=True).table) == 4


def test_filtered_rows_are_not_read(tmp_path):
    text = "station;start;code;class\nA;05.01.2025;x;\nA;bad;y;\nB;06.01.2025;x;dangerous\n"
    result = read(tmp_path, text, keep={"Code": ["X", "z"]}, drop={"station": "B"})
    assert (len(result.table), result.accounting.files[0].filtered) == (1, 2)
    assert {"filter_unused", "dangerous_filtered"} <= set(codes(result))


def test_operators_names_reach_nothing(tmp_path):
    cells = ["Иван Измислен;грешка на Измислен;", "Иван Измислен;;пита Измислен"]
    result = read(tmp_path, book("Дежурен;Причина;Край", *cells), SET_ASIDE)
    assert (len(result.table), len(result.accounting.set_aside)) == (1, 1)
    assert "Измислен" not in result.table.to_csv() + str(msgspec.to_builtins(result.accounting))


def test_all_problems_of_all_files_are_listed_at_once(tmp_path):
    files = {"failures/a.csv": book("end", "x", "z"), "failures/b.csv": b"%PDF-1.7"}
    assert faults(tmp_path, files) == [("bad_time", 2), ("bad_time", 3), ("wrong_kind", None)]


def test_bad_rows_can_be_set_aside(tmp_path):
    result = read(tmp_path, book("end;status", ";", "x;z"), SET_ASIDE)
    assert (result.accounting.files[0].set_aside, len(result.table)) == (1, 1)
    assert [(p.row, p.value) for p in result.accounting.set_aside] == [(3, "x"), (3, "z")]


@pytest.mark.parametrize(
    "cells",
    ["x;dangerous;", "x;;false clear", ";serious;", "dangerous;;", ";;;dangerous", "x;опасен?;"],
)
def test_what_may_be_dangerous_is_never_set_aside(tmp_path, cells):
    found = problems(tmp_path, book("end;class;description", cells), SET_ASIDE)
    assert "cannot be set aside" in found[0].message


def test_overlapping_exports(tmp_path):
    first, second, third = (f"p;{day}.01.2025 10:00;{day}.01.2025 11:00" for day in (10, 11, 12))
    files = {"failures/a.csv": spans(first, second), "failures/b.csv": spans(second.upper(), third)}
    result = read(tmp_path, files)
    assert [(f.used, f.duplicate) for f in result.accounting.files] == [(2, 0), (1, 1)]


def test_within_a_sheet_only_an_exact_timed_copy_is_a_duplicate(tmp_path):
    rows = ["1;A;05.01.2025 10:00", "1;A;05.01.2025 10:00", "2;A;05.01.2025 10:00"]
    text = "\n".join(["no;station;start", *rows, ";A;06.01.2025", ";A;06.01.2025"])
    assert read(tmp_path, text).table["row"].tolist() == [2, 4, 5, 6]
    assert len(read(tmp_path, {"failures/copy.csv": text}).table) == 4


def test_a_later_export_ends_an_open_record(tmp_path):
    files = {
        "failures/a.csv": spans("p;10.01.2025 10:00;open"),
        "failures/b.csv": spans("p;10.01.2025 10:00;10.01.2025 12:00"),
    }
    result = read(tmp_path, files)
    assert (minutes(result), codes(result)) == ([120], ["ended_in_later_export"])


def test_exports_that_disagree_are_both_kept_and_reported(tmp_path):
    files = {f"failures/{h}.csv": spans(f"p;10.01.2025 10:00;{h}:00") for h in (11, 12)}
    result = read(tmp_path, files)
    assert (minutes(result), codes(result)) == ([60, 120], ["exports_differ"])


@pytest.mark.parametrize("end", ["19:00", "18:59", "продължава"])
def test_rows_split_at_a_shift_change_touch(tmp_path, end):
    result = read(tmp_path, spans(f"p;10.01.2025 17:00;{end}", "p;10.01.2025 19:00;20:00"))
    assert local(result, "end")[0] == local(result, "start")[1]
    assert not result.table["open"].any()


def test_rows_of_other_devices_are_not_joined(tmp_path):
    result = read(tmp_path, spans("p;10.01.2025 17:00;18:59", "q;10.01.2025 19:00;20:00"))
    assert minutes(result) == [119, 60]


def test_an_open_record_of_a_device_that_fails_again_is_pointed_out(tmp_path):
    result = read(tmp_path, spans("p;10.01.2025 17:00;open", "p;20.01.2025 19:00;20:00"))
    assert codes(result) == ["open_but_recorded_again"]
