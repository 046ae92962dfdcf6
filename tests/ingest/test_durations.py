"""Durations, and failures that have no end."""

import pytest

from tests.ingest.reading import codes, faults, minutes, read


def book(header, cells):
    return f"station;start;{header}\nA;05.01.2025 10:00;{cells}\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("duration", "2 ч. и 30 мин.", 150),
        ("duration", "2h30m", 150),
        ("duration", "2h30", 150),
        ("duration", "PT2H30M", 150),
        ("duration", "2 год 30 хв", 150),
        ("duration", "2,5 часа", 150),
        ("duration", "26:30", 1590),
        ("duration", "1 day, 2:30:00", 1590),
        ("duration", "1 сут 2 ч 30 мин", 1590),
        ("duration (h)", "30 min", 30),
        ("Продължителност, мин.", "1 500", 1500),
        ("Престой [ч]", "0,25", 15),
        ("duration_minutes", "90", 90),
        ("Время устранения, мин", "90", 90),
        ("Тривалість, год", "1.5", 90),
    ],
)
def test_durations(tmp_path, header, cell, expected):
    assert minutes(read(tmp_path, book(header, cell))) == [expected]


@pytest.mark.parametrize(
    ("header", "cell", "kind"),
    [
        ("duration", "90", "no_unit"),
        ("duration (h)", "1,30", "ambiguous_duration"),
        ("duration (min)", "1:30", "ambiguous_duration"),
        ("duration (min)", "1,500", "ambiguous_number"),
        ("duration (min)", "-5", "bad_duration"),
        ("duration (min)", "1e30", "bad_duration"),
        ("duration", "2-3 ч", "bad_duration"),
        ("duration", "> 2 h", "bad_duration"),
        ("duration", "2 weeks", "bad_duration"),
    ],
)
def test_doubtful_durations(tmp_path, header, cell, kind):
    assert faults(tmp_path, book(header, cell)) == [(kind, 2)]


@pytest.mark.parametrize(
    ("unit", "cell", "expected"), [("h", "1,30", 78), ("h.mm", "1,30", 90), ("min", "1:30", 1.5)]
)
def test_the_setting_settles_a_duration(tmp_path, unit, cell, expected):
    assert minutes(read(tmp_path, book("duration", cell), duration_unit=unit)) == [expected]


@pytest.mark.slow
@pytest.mark.parametrize("duration", ["0", "0:00", "", "-1096234", "#VALUE!"])
@pytest.mark.parametrize(
    ("end", "is_open"),
    [
        ("", False),
        ("-", False),
        ("Unknown", False),
        ("не е отстранена", True),
        ("9999-12-31", True),
    ],
)
def test_no_end_is_never_a_repair_of_zero_length(tmp_path, end, is_open, duration):
    result = read(tmp_path, book("end;duration (min)", f"{end};{duration}"))
    assert (minutes(result), result.table["open"].tolist()) == ([None], [is_open])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("status;duration (min)", "open;0"),
        ("status;duration (min)", "не устранён;500"),
        ("status;end", "open;05.01.2025 10:00"),
        ("duration", "ongoing"),
        ("Отстранена;Престой, мин", "не;0"),
        ("Забележка;Престой, мин", "неотстранена;0"),
        ("Описание;Престой, мин", "липса на контрол, не е отстранена;0"),
    ],
)
def test_other_ways_to_say_that_it_is_not_repaired(tmp_path, header, cells):
    result = read(tmp_path, book(header, cells))
    assert (minutes(result), result.table["open"].tolist()) == ([None], [True])


def test_open_with_an_end_is_a_contradiction(tmp_path):
    assert faults(tmp_path, book("status;end", "open;05.01.2025 12:00")) == [("open_with_end", 2)]


def test_the_end_wins_over_a_duration_with_a_warning(tmp_path):
    result = read(tmp_path, book("end;duration", "05.01.2025 12:00;30 min"))
    assert (minutes(result), codes(result)) == ([120], ["duration_disagrees"])


def test_a_duration_stands_in_for_a_blank_end_with_a_warning(tmp_path):
    result = read(tmp_path, book("end;duration", ";30 min"))
    assert (minutes(result), codes(result)) == ([30], ["end_from_duration"])


def test_a_bare_end_date_must_agree_with_the_duration(tmp_path):
    result = read(tmp_path, book("end;duration", "09.01.2025;30 min"))
    assert (result.table["end_day_only"].tolist(), codes(result)) == (
        [True],
        ["duration_disagrees"],
    )
