"""Entries that are no failures, improbable times, and the questions that a book leaves open."""

import pytest

from faultbook.ingest.logs.unread_files import unread_questions
from faultbook.settings.params import Settings
from tests.ingest.reading import codes, corrections, minutes, questions, read, warned, write


def book(header, *cells):
    rows = (f"A;{day}.01.2025 10:00;{cell}\n" for day, cell in enumerate(cells, 10))
    return f"station;start;{header}\n" + "".join(rows)


def dated(*days):
    return "station;start\n" + "".join(f"A;{day}\n" for day in days)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "end", "kind"),
    [
        ("Извършен месечен преглед на стрелките. Без забележки", "11:00", "inspection"),
        ("Извършена проверка на стрелка 3", "", "inspection"),
        ("Проведено огляд стрілок, зауважень немає", "", "inspection"),
        ("Комиссионный осмотр горловины. Неисправностей не обнаружено", "12:00", "inspection"),
        ("Weekly test of the level crossing, no defects found", "10:30", "inspection"),
        ("Скъсана пломба на бутона за принудително освобождаване", "10:20", "seal"),
        ("Зірвано пломбу з кнопки штучного розмикання", "10:20", "seal"),
        ("Seal broken on the emergency release", "10:20", "seal"),
    ],
)
def test_clear_entries_are_counted_apart(tmp_path, text, end, kind):
    result = read(tmp_path, book("description;end", "стрелка 3;11:00", f"{text};{end}"))
    assert [(e.kind, e.count, e.rows) for e in result.accounting.other_entries] == [(kind, 1, "3")]
    assert (len(result.table), warned(result, "other_entries")) == (1, [3])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "asked"),
    [
        ("Проверка на стрелка 3;;11:00", True),
        ("Проверка: стрелка 3, изкривена тяга;;", True),
        ("Cleaning of points 5;;11:00", True),
        ("Seal broken on the gearbox;;11:00", True),
        ("Сорвана пломба из-за ложной занятости;;11:00", True),
        ("Сорвана пломба с кнопки;ложная занятость;11:00", True),
        (";проверена, без забележки;11:00", True),
        ("Check rail broken at points 3, passed to track staff;;11:00", True),
        ("Checked points 3, fuse replaced, now OK;;", True),
        ("Проверка на стрелка 5, сменен предпазител, изправна;;11:00", True),
        ("Measured 0 V on track 2, then in order;;11:00", True),
        ("Стрелка 5 спряла, скъсана пломба на манивелата;;11:00", True),
        ("При преглед стрелка 3 не се обръща;;11:00", False),
        ("Inspection found a cracked rod, otherwise in order;;", False),
        ("Стрелка 5;проверена, замечаний нет;11:00", False),
        ("Test failed on signal 2;;", False),
        ("Ложная занятость после измерений;;11:00", False),
    ],
)
def test_what_may_be_a_failure_stays_one(tmp_path, cells, asked):
    result = read(tmp_path, book("description;cause;end", cells))
    assert (len(result.table), "maybe_other_entry" in codes(result)) == (1, asked)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "planned", "failure"),
    [
        ("Type of maintenance", "Preventive", "Corrective"),
        ("Maintenance type", "Planned works", "Non-planned"),
        ("Work type", "Routine inspection", "Unscheduled maintenance"),
        ("Вид обслужване", "периодично", "аварийно"),
        ("Вид работ", "ТО", "внеплановый ремонт"),
        ("Вид робіт", "огляд", "аварійні"),
    ],
)
def test_a_column_of_types_settles_it(tmp_path, header, planned, failure):
    text = book(
        f"{header};description",
        f"{planned};стрелка 3",
        f"{failure};Inspection",
        "Intrusive maintenance;стрелка 5",
    )
    result = read(tmp_path, text)
    assert (result.table["row"].tolist(), warned(result, "maybe_other_entry")) == ([3, 4], [4])
    assert len(read(tmp_path, text, keep_planned=True).table) == 3


def test_values_that_the_user_keeps_are_not_asked_about(tmp_path):
    assert codes(read(tmp_path, book("Reason", "Inspection"), keep={"Reason": "inspection"})) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("days", "rows"),
    [
        (["03.01.2024", "04.01.2024", "20.01.2025", "02.02.2025", "09.03.2025"], [2, 3]),
        (
            ["10.11.2024", "20.12.2024", "03.01.2024", "04.01.2024", "20.01.2025", "02.02.2025"],
            [4, 5],
        ),
        (["10.02.2024", "15.06.2024", "10.11.2024", "20.12.2024", "03.01.2024"], [6]),
        (["09.03.2025", "02.02.2025", "20.01.2025", "03.01.2024"], [5]),
        (["05.01.2025", "02.02.2025", "20.02.2025", "09.03.2052"], [5]),
        (["05.01.2025", "02.02.2026", "20.02.2025", "09.03.2025"], [3]),
        (["05.01.2021", "20.02.2022", "09.01.2023", "09.03.2024", "01.02.2025"], []),
        (["30.12.2024", "02.01.2025", "20.01.2025", "02.02.2025"], []),
    ],
)
def test_a_mistyped_year(tmp_path, days, rows):
    assert warned(read(tmp_path, dated(*days)), "stray_date") == rows


def test_a_year_against_the_title(tmp_path):
    text = "Книга за 2025 г.\n" + dated("30.12.2024", "03.01.2024", "20.01.2025")
    assert warned(read(tmp_path, text), "stray_date") == [4]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ends", "code"),
    [
        (["10.01.2026 11:00"], "improbable_end"),
        (["10.01.2077 11:00"], "improbable_end"),
        (["10.05.2025", "11:20", "12:00"], "time_as_date"),
        (["10.май", "11.20", "12.15"], "time_as_date"),
        (["11.01.2025", "11:20"], None),
        (["10.03.2025 11:00"], None),
    ],
)
def test_an_improbable_end_is_asked_about_until_it_is_confirmed(tmp_path, ends, code):
    result = read(tmp_path, book("end", *ends))
    assert (codes(result), warned(result, code)) == (([code], [2]) if code else ([], []))
    confirmed = read(tmp_path, corrections((2, "10.01.2025 10:00", "confirm", "", "", "")))
    assert (minutes(confirmed), codes(confirmed)) == (minutes(result), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cells", "asked"),
    [
        ("Готово", ["11:00", "12.15"], True),
        ("Back", ["10.01.2025", "Unknown"], True),
        ("Доклад", ["не", "не"], True),
        ("SRF", ["x", ""], True),
        ("Flag", ["0", "1"], True),
        ("Оценка", ["защитен", "защитен"], True),
        ("Severity", ["low", "high"], True),
        ("Ticket", ["45701", "45702"], False),
        ("Weather", ["rain", "snow"], False),
        ("Km", ["12,345", "7"], False),
    ],
)
def test_an_unread_column_is_named_whatever_else_is_set(tmp_path, header, cells, asked):
    text = book(header, *cells)
    result = read(tmp_path, text, columns={"station": 1})
    assert (codes(result), questions(result)) == (
        ["unread_columns"],
        [("unread_column", 1, ["A"])] * asked,
    )
    for name in (header, 3):
        result = read(tmp_path, text, ignore_columns=[name])
        assert (codes(result), questions(result)) == ([], [])


def test_a_question_touches_only_the_stations_that_it_can_concern(tmp_path):
    text = (
        "station;start;Flag\nA;05.01.2025 10:00;\nB;07.01.2025 10:00;yes\nC;06.01.2025 10:00;no\n"
    )
    (question,) = read(tmp_path, text, {"aliases": {"B": "Bb"}}).accounting.open_questions
    assert (question.stations, question.log) == (["Bb", "C"], "failures")
    assert question.start == "2025-01-06T10:00:00+02:00"


def test_no_list_of_questions_is_cut_short(tmp_path):
    text = "station;start;description\n" + "".join(
        f"A;05.01.2025 10:{m:02};false clear\n" for m in range(60)
    )
    assert [row for _, row, _ in questions(read(tmp_path, text))] == list(range(2, 62))


def test_wording_on_a_row_that_somebody_classed_is_no_question(tmp_path):
    result = read(tmp_path, book("class;description", "protective;false clear", ";false clear"))
    assert (questions(result), warned(result, "maybe_wrong_side")) == (
        [("wrong_side_wording", 3, ["A"])],
        [2, 3],
    )


def test_a_row_set_aside_is_a_question(tmp_path):
    text = "station;start;end\nA;05.01.2025 10:00;x\n#REF!;06.01.2025 10:00;\nB;soon;\n"
    result = read(tmp_path, text, {"bad_rows": "set_aside"})
    assert questions(result) == [
        ("row_set_aside", 2, ["A"]),
        ("row_set_aside", 3, None),
        ("row_set_aside", 4, ["B"]),
    ]
    assert [bool(question.start) for question in result.accounting.open_questions] == [
        True,
        True,
        False,
    ]


def test_files_that_nothing_reads(tmp_path):
    files = {
        "failures/a.csv": dated("05.01.2025"),
        "other.csv": "station;start\nB;06.01.2025 10:00\n",
        "north.csv": "start\n06.01.2025\n",
        "scan.pdf": b"%PDF-1.7",
        "readme.txt": "Books go in the folders.\n",
        "old/b.csv": dated("05.01.2020"),
    }
    settings = Settings(timezone="Europe/Sofia", reading={"ignore": ["old"]})
    found = unread_questions(write(tmp_path, files), settings)
    assert [(q.file, q.stations) for q in found] == [
        ("raw/north.csv", None),
        ("raw/other.csv", ["B"]),
        ("raw/scan.pdf", None),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "warnings"),
    [
        ("device;Remarks;end", "points 3;Tested, OK;11:00", []),
        ("description;cause;end", "Tested, OK;ice;11:00", ["maybe_other_entry"]),
        ("description;notified;end", "Tested, OK;10:05;11:00", ["maybe_other_entry"]),
    ],
)
def test_the_test_after_a_repair_is_no_entry_of_its_own(tmp_path, header, cells, warnings):
    result = read(tmp_path, book(header, cells))
    assert (len(result.table), codes(result)) == (1, warnings)
