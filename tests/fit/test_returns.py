"""What returns say of the books, and the coverage that follows."""

import numpy as np
import pytest

from faultbook.messages.problems import FaultbookError
from tests.fit.books import at_hours, codes, declared, fitted, machine

Q1 = ("2025-01-01", "2025-03-31")
FEBRUARY = ("2025-02-01", "2025-02-28")


def hours(*returns):
    return machine(at_hours([5], 0), returns=returns, samples=19).up_h


@pytest.mark.parametrize(
    ("returns", "days"),
    [
        ([declared(*FEBRUARY, "missing")], 62),
        ([declared(*FEBRUARY, "missing", log="errors")], 90),
        ([declared(*Q1), declared(*FEBRUARY, "missing", "a", date="2025-03-01")], 62),
        ([declared(*FEBRUARY, "missing"), declared(*Q1, station="A", date="2025-04-01")], 90),
        ([declared(*FEBRUARY, "missing", date="2025-04-01"), declared(*Q1)], 90),
        ([declared(*FEBRUARY, "missing"), declared(*Q1)], 62),
    ],
    ids=["missing", "other log", "named", "named complete", "found later", "same day"],
)
def test_a_missing_span_leaves_the_hours(returns, days):
    assert hours(*returns) == 24 * days


def test_a_return_covers_no_day_after_its_own():
    result = fitted([], returns=[declared(*Q1, station="A", date="2025-03-20")])
    (obstacle,) = result.obstacles
    assert (obstacle.first_day, obstacle.last_day) == ("2025-03-21", "2025-03-31")
    assert result.coverage[0].confirmed_h == 79 * 24
    assert "only_in_returns" in codes(result)


def test_a_book_missing_at_a_misspelt_station_is_refused():
    with pytest.raises(FaultbookError, match=r"row 2.*Sofja.*did you mean Sofia"):
        fitted(at_hours([5], station="Sofia"), returns=[declared(*Q1, "missing", "Sofja")])


def test_the_state_of_each_month():
    closed = {"A": {"out_of_service": [{"start": "2025-04-01", "end": "2025-04-30"}]}}
    returns = [
        declared("2025-01-01", "2025-01-31"),
        declared("2025-02-10", "2025-02-11", "missing"),
    ]
    rows = at_hours([5, 1500, 1600])
    (found,) = fitted(rows, period="2025-05", returns=returns, stations=closed).coverage
    assert found.states == ["confirmed", "missing", "recorded", "out_of_service", "empty"]
    assert (found.records, found.last_record) == ([1, 0, 2, 0, 0], "2025-03-08")
    assert [(span.first_day, span.last_day) for span in found.missing] == [
        ("2025-02-10", "2025-02-11")
    ]


def with_a_hole(returns=()):
    hours = np.random.default_rng(1).uniform(0, 8750, 120)
    rows = at_hours(hours[(hours < 2160) | (hours > 4344)])
    return fitted(rows, period="2025Q4", returns=returns, samples=19)


def test_a_silence_stands_until_returns_cover_it():
    def silences(*returns):
        return [o for o in with_a_hole(returns).obstacles if o.reason == "unconfirmed_time"]

    (silence,) = silences()
    assert silence.first_day < "2025-04-01" < "2025-06-30" < silence.last_day
    assert len(silences(declared("2025-04-01", "2025-04-15"))) == 1
    assert silences(declared("2025-04-01", "2025-06-30")) == []
    assert silences(declared("2025-04-01", "2025-06-30", "missing")) == []
    assert with_a_hole().coverage[0].states[3:6] == ["silent"] * 3


def test_every_other_quarter_lost_is_found():
    hours = np.random.default_rng(1).uniform(0, 43_800, 650)
    rows = at_hours(hours[hours // 2190 % 2 == 1], origin="2021-01-01")
    result = fitted(rows, since="2021-01-01", period="2025Q4", samples=19)
    assert [obstacle.reason for obstacle in result.obstacles] == ["unconfirmed_time"] * 10


@pytest.mark.parametrize(("lost", "found"), [(range(20, 60), 1), (range(20, 22), 0), ((), 0)])
def test_a_hole_in_a_perfectly_regular_book(lost, found):
    rows = at_hours([50 + 100 * n for n in range(87) if n not in lost])
    assert len(fitted(rows, period="2025Q4", samples=19).obstacles) == found
