from datetime import date, datetime, time, timedelta

import pytest

from tests.ingest.reading import codes, faults, local, minutes, read


def book(header, *rows):
    return f"station;{header}\n" + "".join(f"A;{row}\n" for row in rows)


@pytest.mark.slow
@pytest.mark.parametrize(
    "written",
    [
        "2025-02-13T17:12:00",
        "2025-02-13 17:12:00.000",
        "2025/2/13 17:12",
        "2025.02.13 17:12",
        "2025-02-13T15:12:00Z",
        "2025-02-13 16:12:00+01:00",
        "2025-02-13T10:12:00-0500",
        "2025-02-13T10:12-05:00",
        "2025-02-13 17:12 EET",
        "2025-02-13 18:12 UTC+3",
        "20250213T171200",
        "13.02.2025 г. 17,12 ч.",
        "13.02.2025г.17:12",
        "13. 2. 2025, 17.12",
        "13.02.25 17-12",
        "13.II.2025 17ч12мин",
        "13.ІІ.2025 в 17 ч. 12 мин.",
        "13 февраля 2025 года в 17:12",
        "13 лютого 2025 р. о 17:12",
        "13-ти февруари 2025 17:12",
        "17:12 13.02.2025",
        "13-Feb-25 5:12 pm",
        "Thursday, February 13th, 2025 at 5:12 PM",
        "Thu, 13 Feb 2025 17:12:00 +0200",
        "2/13/2025 5:12:00 PM",
        "13/02/2025 17:12",
        "13-02-2025 17:12",
        "45701,716666667",
    ],
)
def test_one_moment_in_many_forms(tmp_path, written):
    assert local(read(tmp_path, book("start", written)), "start") == ["2025-02-13 17:12"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("29.02.2025 10:00", "no_such_date"),
        ("00.02.2025 10:00", "no_such_date"),
        ("05.13.2025 10:00", "no_such_date"),
        ("05.01.20255 10:00", "bad_year"),
        ("05.01.1025 10:00", "bad_year"),
        ("05.01.2025 30:01", "bad_time"),
        ("05.01.2025 10:60", "bad_time"),
        ("05.01.2025 08:10-10:30", "bad_time"),
        ("05.01.2025 13:00 AM", "bad_time"),
        ("25-01-05 10:00", "day_or_month_first"),
        ("05.01 10:00", "no_year"),
        ("Jan-25;x", "bad_date"),
        ("вчера;x", "bad_date"),
        ("10:00", "no_start"),
        (";стрелка", "no_start"),
    ],
)
def test_unreadable_starts(tmp_path, written, kind):
    assert faults(tmp_path, book("start;device", written)) == [(kind, 2)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (["12:05 AM", "12:05 PM"], ["00:05", "12:05"]),
        (["8,1", "17,12"], ["08:10", "17:12"]),
        (["0,3", "17,12"], ["00:30", "17:12"]),
        (["0.340277778", "0.5"], ["08:10", "12:00"]),
        (["810", "1712"], ["08:10", "17:12"]),
        (["8", "17 ч."], ["08:00", "17:00"]),
    ],
)
def test_numbers_as_times_are_settled_by_their_column(tmp_path, times, expected):
    result = read(tmp_path, book("date;time", *(f"05.01.2025;{t}" for t in times)))
    assert [start[11:] for start in local(result, "start")] == expected


@pytest.mark.parametrize("times", [["8,5", "9"], ["0,5", "0,25"], ["8,5", "9,25"]])
def test_numbers_that_may_be_decimal_hours_are_refused(tmp_path, times):
    found = faults(tmp_path, book("date;time", *(f"05.01.2025;{t}" for t in times)))
    assert found[0] == ("ambiguous_time", 2)


def test_one_date_settles_the_order_of_its_column(tmp_path):
    result = read(tmp_path, book("start", "03/02/2025 10:00", "03/14/2025 10:00"))
    assert local(result, "start") == ["2025-03-02 10:00", "2025-03-14 10:00"]


def test_the_setting_settles_slashes_and_leaves_dots(tmp_path):
    text = book("start", "03/02/2025 10:00", "03.04.2025 10:00")
    result = read(tmp_path, text, date_order="month_first")
    assert local(result, "start") == ["2025-03-02 10:00", "2025-04-03 10:00"]
    result = read(tmp_path, book("start", "25-01-05 10:00"), date_order="year_first")
    assert local(result, "start") == ["2025-01-05 10:00"]


def test_doubt_about_the_order_is_never_set_aside(tmp_path):
    text = book("start", "13/02/2025", "02/14/2025", "03/04/2025")
    assert ("day_or_month_first", 4) in faults(tmp_path, text, {"bad_rows": "set_aside"})


def test_dates_that_a_spreadsheet_swapped_are_refused(tmp_path):
    rows = [["station", "date"], ["A", date(2025, 5, 1)], ["A", "13/01/2025"]]
    assert faults(tmp_path, {"failures/b.xlsx": {"S": rows}}) == [("swapped_dates", 2)]


@pytest.mark.parametrize(
    ("name", "title", "source"),
    [("b.csv", "Книга за 2024 г.\n", {}), ("b 2024.csv", "", {}), ("b.csv", "", {"year": 2024})],
)
def test_the_year_from_outside_the_rows(tmp_path, name, title, source):
    text = title + book("date;time;end date;end time", "31.12;23:00;01.01;01:00")
    result = read(tmp_path, {f"failures/{name}": text}, **source)
    assert (local(result, "start"), minutes(result)) == (["2024-12-31 23:00"], [120])


def test_dates_without_a_year_may_not_run_into_the_next(tmp_path):
    text = "2024\n" + book("date", "30.12", "02.01")
    assert faults(tmp_path, text) == [("year_changes", 4)]


def test_an_end_with_no_date_passes_midnight(tmp_path):
    rows = ["05.01.2025;23:30;01:00", "07.01.2025;22:00;24:00", "09.01.2025;10:40;10:30"]
    result = read(tmp_path, book("date;start;end", *rows))
    assert minutes(result) == [90, 120, 1430]
    assert codes(result) == ["long_past_midnight"]


def test_ends_that_look_like_durations_are_refused(tmp_path):
    rows = [f"0{day}.01.2025;10:00;1:30" for day in range(1, 5)]
    assert faults(tmp_path, book("Дата;Время;Время устранения", *rows))[0] == ("end_or_duration", 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "end", "length", "flagged"),
    [
        ("2025-03-30 02:00", "2025-03-30 05:00", 120, False),
        ("2025-10-26 02:00", "2025-10-26 05:00", 240, False),
        ("2025-03-30 03:30", "2025-03-30 05:00", 30, True),
        ("2025-10-26 02:30", "2025-10-26 03:30", 60, True),
        ("2025-10-26 03:40", "2025-10-26 03:10", 30, True),
        ("2025-10-26 03:40", "03:10", 30, True),
        ("2025-10-25 23:00", "05:00", 420, False),
        ("2025-10-26 02:30", "2025-10-26 03:30+02:00", 120, False),
    ],
)
def test_clock_changes(tmp_path, start, end, length, flagged):
    result = read(tmp_path, book("start;end", f"{start};{end}"))
    assert (minutes(result), codes(result)) == ([length], ["clock_change"] * flagged)


def test_a_duration_settles_the_repeated_hour(tmp_path):
    text = book("start;end;duration", "2025-10-26 02:30;2025-10-26 03:30;2 h")
    assert minutes(read(tmp_path, text)) == [120]


def test_a_source_in_another_zone_keeps_its_bare_dates(tmp_path):
    result = read(tmp_path, book("start", "2025-01-05 10:00", "2025-01-07"), timezone="UTC")
    assert local(result, "start") == ["2025-01-05 12:00", "2025-01-07 00:00"]


def test_dates_with_no_time(tmp_path):
    rows = ["05.01.2025;;05.01.2025;10:00", "06.01.2025;10:00;06.01.2025;?"]
    table = read(tmp_path, book("date;time;end date;end time", *rows)).table
    assert table["start_day_only"].tolist() == [True, False]
    assert table["end_day_only"].tolist() == [False, True]


def test_a_workbook_tells_midnight_from_a_bare_date(tmp_path):
    start = datetime(2025, 1, 5, 22)
    rows = [
        ["station", "start", "end"],
        ["A", start, datetime(2025, 1, 6)],
        ["B", start, date(2025, 1, 6)],
        ["C", start, datetime(2025, 1, 6, 1)],
    ]
    table = read(tmp_path, {"failures/b.xlsx": {"S": rows}}).table
    assert table["end_day_only"].tolist() == [False, True, False]


def test_a_workbook_with_midnight_as_its_only_end(tmp_path):
    rows = [["station", "start", "end"], ["A", datetime(2025, 1, 5, 22), datetime(2025, 1, 6)]]
    assert not read(tmp_path, {"failures/b.xlsx": {"S": rows}}).table["end_day_only"].any()


def test_a_workbooks_own_times_and_durations(tmp_path):
    rows = [
        ["station", "date", "time", "duration"],
        ["A", date(2025, 1, 5), time(0, 0), time(1, 30)],
        ["A", date(2025, 1, 7), 8.1, timedelta(hours=26)],
        ["A", 45666, 17.12, "45 min"],
    ]
    result = read(tmp_path, {"failures/b.xlsx": {"S": rows}})
    assert local(result, "start") == ["2025-01-05 00:00", "2025-01-07 08:10", "2025-01-09 17:12"]
    assert minutes(result) == [90, 1560, 45]


def test_notifying_and_arrival(tmp_path):
    header = "Дата;Час;Час на уведомяване;Час на пристигане;Час на отстраняване"
    rows = ["05.01.2025;23:30;23:40;00:20;01:00", "07.01.2025;10:00;10:05;12:00;11:00"]
    result = read(tmp_path, book(header, *rows))
    assert local(result, "notified") == ["2025-01-05 23:40", None]
    assert local(result, "arrived") == ["2025-01-06 00:20", None]
    assert codes(result) == ["times_out_of_order"]


def test_a_mistyped_year_is_pointed_out(tmp_path):
    days = ["05.01.2025", "09.01.2025", "15.01.2024", "20.01.2025", "25.01.2025"]
    (warning,) = read(tmp_path, book("date", *days)).accounting.notices
    assert (warning.code, warning.args["places"]) == ("stray_date", "raw/failures/book.csv:4")
