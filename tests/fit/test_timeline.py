"""Each kind of record, in a quarter of 2,160 hours."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook.evidence.timelines.clock import Spans
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from tests.fit.books import at_hours, codes, dangerous, fitted, machine, record


def summary(process):
    return process.outages, process.ended, process.censored, process.unknown_length, process.down_h


CASES = {
    "touching records merge": (
        [record("2025-01-05 08:00", "2025-01-05 09:00"), *at_hours([4 * 24 + 9])],
        (1, 1, 0, 0, 2),
    ),
    "ends at the period's last moment": (
        [record("2025-03-31 22:00", "2025-04-01 00:00")],
        (1, 1, 0, 0, 2),
    ),
    "zero length at the first moment": (
        [record("2025-01-01 00:00", "2025-01-01 00:00")],
        (1, 1, 0, 0, 0),
    ),
    "crosses the start": ([record("2024-12-31 22:00", "2025-01-01 03:00")], (0, 1, 0, 0, 3)),
    "ends at the start": ([record("2024-12-31 22:00", "2025-01-01 00:00")], (0, 0, 0, 0, 0)),
    "marked open": ([record("2025-03-01 00:00", open=True)], (1, 0, 1, 0, 31 * 24)),
    "recent blank end": ([record("2025-03-25 00:00")], (1, 0, 1, 0, 168)),
    "older blank end": ([record("2025-03-24 23:59")], (1, 0, 0, 1, 0)),
    "blank end inside an outage": (
        [record("2025-01-05 08:00", "2025-01-05 11:00"), record("2025-01-05 09:00")],
        (1, 1, 0, 0, 3),
    ),
    "two days alike never merge": ([record("2025-01-05", "2025-01-05")] * 2, (2, 0, 0, 2, 0)),
    "a day does not merge by guess": (
        [record("2025-01-05 00:00", "2025-01-05 23:00"), record("2025-01-05")],
        (2, 1, 0, 1, 23),
    ),
    "a day wholly inside an outage": (
        [record("2025-01-04 23:00", "2025-01-06 01:00"), record("2025-01-05", "2025-01-05")],
        (1, 1, 0, 0, 26),
    ),
    "only whole days between are certain": ([record("2025-01-05", "2025-01-08")], (1, 0, 0, 1, 48)),
    "an end with no hour": ([record("2025-01-05 20:00", "2025-01-06")], (1, 0, 0, 1, 4)),
    "an end on the same day": ([record("2025-01-05 20:00", "2025-01-05")], (1, 0, 0, 1, 0)),
    "an end on the next period's first day": (
        [record("2025-03-31 20:00", "2025-04-01")],
        (1, 0, 1, 0, 4),
    ),
    "days with durations add up": (
        [record("2025-01-05", f"2025-01-05 0{h}:00", from_duration=True) for h in (2, 3)],
        (2, 2, 0, 0, 5),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_record(case):
    rows, expected = CASES[case]
    found = machine(rows)
    assert summary(found) == expected
    assert found.up_h == 2160 - found.down_h


def test_an_outage_over_a_quarters_end_is_shared_out():
    station = fitted([record("2025-03-31 22:00", "2025-04-01 06:00")], period="2025Q2").stations[0]
    assert summary(station.course[0].machine) == (1, 0, 1, 0, 2)
    assert summary(station.previous.machine) == (1, 0, 1, 0, 2)
    assert summary(station.quarter.machine) == (0, 1, 0, 0, 6)
    assert summary(station.history.machine) == (1, 1, 0, 0, 8)
    assert station.quarter.machine.rows[0].rows == "2"
    assert station.course[0].machine.rows == station.previous.machine.rows == []


def test_a_log_that_keeps_no_ends_has_no_open_records():
    result = fitted([], [record("2025-03-29 08:00"), record("2025-03-30 08:00")])
    operator = result.stations[0].history.operator
    assert summary(operator) == (2, 0, 0, 2, 0)
    assert operator.mu_per_h is None
    assert "no_ends" in codes(result)
    assert summary(machine([record(f"2025-03-2{day} 08:00") for day in range(5, 10)]))[:3] == (
        5,
        0,
        0,
    )


def test_dangerous_records_always_count():
    rows = [
        record("2025-03-31 20:00", "2025-04-01 10:00"),
        dangerous("2025-04-01 02:00", "2025-04-01 03:00"),
        dangerous("2025-04-01 04:00", "2025-04-01 05:00"),
        dangerous("2025-05-05 04:00", "2025-05-05 05:00"),
    ]
    closed = {"A": {"out_of_service": [{"start": "2025-05-01", "end": "2025-05-31"}]}}
    result = fitted(rows, period="2025Q2", stations=closed)
    first, second = (window.machine for window in result.stations[0].course)
    assert (first.outages, first.protective, first.dangerous) == (1, 1, 0)
    assert (second.outages, second.protective, second.dangerous) == (0, 0, 3)
    assert result.stations[0].history.machine.protective == 0
    assert [(event.row, event.in_period) for event in result.dangerous_events] == [
        (3, True),
        (4, True),
        (5, True),
    ]


def test_a_dangerous_record_before_the_first_day_is_pointed_out():
    result = fitted([dangerous("2024-12-01 04:00", "2024-12-01 05:00")])
    assert result.stations[0].history.machine.dangerous == 0
    assert "dangerous_before_since" in codes(result)


def test_repair_splits_into_waiting_and_work():
    rows = [
        record("2025-01-05 08:00", "2025-01-05 11:00", arrived="2025-01-05 09:00"),
        record("2025-01-06 08:00", "2025-01-06 13:00", arrived="2025-01-06 10:00"),
        record("2025-01-07 08:00", "2025-01-07 18:00"),
    ]
    found = machine(rows)
    assert (found.mean_wait_h, found.mean_work_h) == (1.5, 2.5)


def test_errors_count_over_staffed_hours():
    result = fitted([], at_hours([100, 200], 0), staffed_h_per_day=8, errors_since="2025-01-02")
    assert result.stations[0].history.operator.lambda_per_h.value == pytest.approx(2 / (89 * 8))


spans = st.lists(st.tuples(st.integers(-5, 45), st.integers(0, 9)), max_size=8)


@pytest.mark.slow
@settings(max_examples=300)
@given(spans, spans, st.integers(0, 39))
def test_totals_equal_a_count_hour_by_hour(rows, pauses, start):
    def serving(hour):
        return 0 <= hour < 40 and not any(s <= hour < s + n for s, n in pauses)

    def down(hour):
        return any(s <= hour < s + n for s, n in rows)

    hours = [hour for hour in range(start, 40) if serving(hour)]
    begun = [h for h in hours if any(s == h for s, _ in rows) and not down(h - 1)]
    repaired = [h for h in hours if down(h) and not down(h + 1) and h < 39]
    repaired += (
        [39] if 39 in hours and down(39) and not any(s < 40 < s + n for s, n in rows) else []
    )
    instant = [h for h in begun if not down(h)]

    first, length = 3600.0 * np.array(rows).reshape(-1, 2).T
    cutoff = 40 * 3600.0
    service = Spans.between(0, cutoff, [(3600 * s, 3600 * (s + n)) for s, n in pauses])
    timeline = Timeline.from_records(
        Records.from_times(first, first + length).seen_at(cutoff), 0, cutoff, service
    )
    (found,) = timeline.tallies([start * 3600], [cutoff])
    assert found.down_h == sum(map(down, hours))
    assert found.up_h == len(hours) - found.down_h
    assert found.outages == len(begun)
    assert found.ended == len(repaired) + len(instant)
    assert timeline.gaps_h.sum() == sum(not down(hour) for hour in range(40) if serving(hour))
