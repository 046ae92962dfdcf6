"""Cells and columns that allow a plausible wrong reading."""

import pytest

from tests.ingest.reading import codes, faults, local, minutes, read
from tests.ingest.test_times import book


@pytest.mark.slow
def test_an_hour_after_a_date_with_no_year_is_not_the_year(tmp_path):
    result = read(tmp_path, book("start", "22.11 23,00 ч.", "23 Nov 19,18"), year=2025)
    assert local(result, "start") == ["2025-11-22 23:00", "2025-11-23 19:18"]


def test_an_end_column_may_hold_times_or_dates(tmp_path):
    rows = ["05.01.2025 10:00;12.10", "07.01.2025 10:00;08.01.25", "09.01.2025 10:00;10.30"]
    result = read(tmp_path, book("start;end", *rows))
    assert local(result, "end") == ["2025-01-05 12:10", "2025-01-08 00:00", "2025-01-09 10:30"]


@pytest.mark.parametrize(
    ("header", "cells", "kind"),
    [
        ("Отстранена", ["06.01", "07.01"], "end_date_or_time"),
        ("Отстранена", ["2", "3"], "ambiguous_time"),
        ("Време за отстраняване", ["11:00", "14:30"], "duration_or_end"),
    ],
)
def test_a_column_that_reads_in_two_ways_is_refused(tmp_path, header, cells, kind):
    rows = [f"0{day}.01.2025;10:00;{cell}" for day, cell in enumerate(cells, 5)]
    assert (kind, 2) in faults(tmp_path, book(f"Дата;Час;{header}", *rows))


def test_dotted_dates_that_may_be_month_first_are_not_set_aside(tmp_path):
    text = book("start", "01.05.2025", "01.25.2025")
    assert faults(tmp_path, text, {"bad_rows": "set_aside"}) == [("day_or_month_first", 3)]


def test_a_whole_serial_among_fractions_is_midnight(tmp_path):
    result = read(tmp_path, book("start;end", "45662.75;45663", "45664.5;45664.75"))
    assert (minutes(result), codes(result)) == ([360, 360], ["taken_as_midnight"])


@pytest.mark.parametrize("span", ["15-16 януари", "5-6.01"])
def test_a_span_of_days_is_no_date_with_a_year(tmp_path, span):
    assert faults(tmp_path, book("start", span), year=2025) == [("bad_date", 2)]


@pytest.mark.parametrize("end", ["1970-01-01 00:00:00", "1900-01-01 00:00:00"])
def test_a_databases_empty_date_is_not_midnight(tmp_path, end):
    assert faults(tmp_path, book("start;end", f"05.01.2025 22:00;{end}"))[0][1] == 2


def test_a_formulas_empty_date_and_time_are_no_end(tmp_path):
    text = book("start;end date;end time", "05.01.2025 22:00;00.01.1900;00:00")
    assert minutes(read(tmp_path, text)) == [None]
