"""The small invented books of tests/data/cases/books/, with results worked out by hand."""

import shutil

import pytest

from faultbook import check_log
from faultbook.conventions import layout
from faultbook.stages.tables import write_table
from tests.ingest.reading import (
    codes,
    corrections,
    local,
    minutes,
    problems,
    questions,
    read,
    warned,
)


@pytest.fixture
def case(data, tmp_path):
    """Puts a case in a workspace. A lone file becomes raw/failures/book.csv."""

    def put(name):
        path = data / "cases" / "books" / name
        if path.is_dir():
            shutil.copytree(path, tmp_path, dirs_exist_ok=True)
        else:
            (tmp_path / "raw" / "failures").mkdir(parents=True)
            shutil.copyfile(path, tmp_path / "raw" / "failures" / "book.csv")
        return tmp_path

    return put


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lengths", "warnings"),
    [
        ("hour-minute-subcolumns.csv", [150, 10], []),
        ("question-headers.csv", [150], []),
        ("text-beside-a-time.csv", [150, 150, 150], ["cell_not_read"]),
        ("units-row.csv", [120, 180, 60, 120, 60], []),
        ("noon.csv", [180, 180, 120, 120, 120], []),
        ("wrapped-line.csv", [150, 90, 90], ["lines_joined"]),
        ("du-46.csv", [90, 70], ["other_entries"]),
        ("joined-without-device.csv", [79, 30, 60, 120, 60], ["unread_columns"]),
        ("continued-rows.csv", [120, 360, 360, 60, 60, 60], []),
        ("sorted-by-station.csv", [120, 120, 180, 60, 60, 60, 60, 60, 60], []),
    ],
)
def test_read_with_no_settings(case, tmp_path, name, lengths, warnings):
    result = read(case(name), {})
    assert (minutes(result), codes(result)) == (lengths, warnings)
    write_table(tmp_path, layout.FAILURES, result.table)  # checks it against its contract


@pytest.mark.parametrize(
    ("name", "station"),
    [
        ("wrapped-line.csv", "Гама"),
        ("station-september.csv", "Септември"),
        ("du-46.csv", "Тестовая"),
    ],
)
def test_the_station(case, name, station):
    assert set(read(case(name), {}).table["station"]) == {station}


def test_questions_as_headers_give_every_time(case):
    result = read(case("question-headers.csv"), {})
    assert local(result, "notified") + local(result, "arrived") == [
        "2025-01-05 08:15",
        "2025-01-05 09:00",
    ]


def test_a_bad_optional_cell_costs_only_itself(case):
    result = read(case("text-beside-a-time.csv"), {})
    assert local(result, "notified") == ["2025-01-05 08:15", None, "2025-01-07 08:15"]
    assert warned(result, "cell_not_read") == [4]


def test_du_46_has_two_failures_and_two_other_entries(case):
    result = read(case("du-46.csv"), {})
    assert result.table["device"].tolist() == ["стрелка 5", "путь 2"]
    assert local(result, "arrived") == ["2025-02-13 10:40", "2025-03-14 08:30"]
    others = [(entries.kind, entries.rows) for entries in result.accounting.other_entries]
    assert (others, result.accounting.files[0].other_entries) == (
        [("inspection", "7"), ("seal", "8")],
        2,
    )


def test_mapping_one_column_hides_no_other(case):
    checked = check_log(case("columns-hide-unread") / "raw/failures/a-book.csv")
    assert [record.side for record in checked.records] == ["dangerous"]
    assert ["Опасен ли е" in warning.text for warning in checked.warnings] == [True]


def test_comment_lines_are_no_header(case):
    checked = check_log(case("comment-lines.csv") / "raw/failures/book.csv")
    (sheet,) = checked.sheets
    assert (sheet.header_row, sheet.unread) == (3, ["Back in use", "Severity", "Alarm text"])
    assert "Back in use; Severity; Alarm text" in checked.warnings[-1].text
    asked = [q.column for q in checked.open_questions if q.kind == "unread_column"]
    assert asked == [
        "Back in use",
        "Severity",
    ]


def test_wrong_side_words(case):
    result = read(case("wrong-side-words.csv"), {})
    assert warned(result, "maybe_wrong_side") == [3, 4, 5, 6]
    assert questions(result) == [("wrong_side_wording", row, ["Ета"]) for row in (3, 4, 5, 6)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "code", "line", "hours"),
    [
        (
            "far-future-end.csv",
            "improbable_end",
            (6, "", "amend", "End", "2052-03-09 12:00", "2025-03-09 12:00"),
            9,
        ),
        (
            "old-year-in-january",
            "stray_date",
            (3, "", "amend", "Дата", "03.01.2024", "03.01.2025"),
            9.5,
        ),
        (
            "time-became-date.xlsx",
            "time_as_date",
            (4, "", "amend", "end", "2025-05-10", "10:05"),
            4,
        ),
    ],
)
def test_an_improbable_time_is_asked_about_until_it_is_mended(case, name, code, line, hours):
    root = case(name)
    result = read(root, {})
    assert (codes(result), warned(result, code)) == ([code], [line[0]])
    (file,) = (root / "raw" / "failures").iterdir()
    mended = read(root, corrections(line, file=file.name))
    assert (sum(minutes(mended)) / 60, codes(mended)) == (hours, [])
    assert {start[:4] for start in local(mended, "start")} == {"2025"}


def test_planned_work_is_asked_about_and_can_be_dropped(case):
    root = case("planned-work.csv")
    assert warned(read(root, {}), "maybe_other_entry") == [3, 4, 5, 6]
    result = read(root, {}, drop={"Reason": ["Maintenance", "Inspection", "Cleaning"]})
    assert (minutes(result), codes(result)) == ([120, 60], [])


def test_asset_and_device_are_both_read(case):
    table = read(case("asset-and-device.csv"), {}).table
    assert table["asset"].tolist() == ["SN-1001", "SN-1002", "SN-1003"]
    assert table["device"].tolist() == ["points 3", "signal 2", "signal 2"]


def test_a_renamed_station(case):
    root = case("renamed-station")
    (warning,) = read(root, {}).accounting.notices
    assert (warning.code, warning.args["count"]) == ("same_records_two_stations", 2)
    result = read(root, {}, {"aliases": {"Тета": "Йота-юг"}})
    assert (minutes(result), codes(result)) == ([150, 30, 90], [])


def test_the_name_under_the_signature_is_hidden(case):
    assert read(case("name-in-signature.csv"), {}).table["cause"].tolist() == [
        "Грешка на механик […]"
    ]


@pytest.mark.parametrize(
    ("name", "printed", "source"),
    [
        ("dash-for-station.csv", "station: NAME", {"station": "Network"}),
        ("same-header-twice.csv", "columns: {station: 2}", {"columns": {"station": 2}}),
        ("status-is-severity.csv", "columns: {status: null}", {"columns": {"status": None}}),
    ],
)
def test_the_printed_remedy_works(case, name, printed, source):
    root = case(name)
    assert all(printed in found.remedy for found in problems(root, {}))
    assert len(read(root, {}, **source).table) == 5
