"""The book that docs/methods.md works out on paper: a tie, a gap, a blank end and a censoring."""

from fractions import Fraction
from math import exp, factorial, sqrt

import pytest

from tests.fit.books import fitted, record

BOOK = [
    record("2025-03-27 10:00", "2025-03-27 12:00"),
    record("2025-03-27 10:00", "2025-03-27 13:00"),
    record("2025-03-28 09:00", "2025-03-28 09:00"),
    record("2025-03-29 08:00", "2025-03-29 09:00"),
    record("2025-03-30 05:00"),
    record("2025-03-31 01:00", "2025-03-31 02:00"),
    record("2025-03-31 22:00", "2025-04-01 06:00"),
]
GAP = {"A": {"out_of_service": [{"start": "2025-03-29", "end": "2025-03-29"}]}}


@pytest.fixture(scope="module")
def result():
    return fitted(BOOK, since="2025-03-27", open_within_h=24, stations=GAP)


def test_counts_and_hours(result):
    found = result.stations[0].history.machine
    assert (found.records, found.outages) == (6, 5)
    assert (found.ended, found.censored, found.unknown_length) == (3, 1, 1)
    assert (found.up_h, found.down_h) == (90, 6)
    assert found.lambda_per_h.value == float(Fraction(1, 18))
    assert found.mu_per_h.value == float(Fraction(1, 2))
    assert found.rows[0].rows == "2-4,6-8"
    assert (result.placements[0].in_history, result.placements[0].out_of_service) == (6, 1)


def test_each_limit_leaves_five_percent_of_the_poisson_law(result):
    found = result.stations[0].history.machine.lambda_per_h

    def at_most(count, mean):
        return exp(-mean) * sum(mean**k / factorial(k) for k in range(count + 1))

    assert at_most(5, 90 * found.exact_upper) == pytest.approx(0.05)
    assert 1 - at_most(4, 90 * found.exact_lower) == pytest.approx(0.05)


def test_trend_runs_on_up_hours(result):
    trend = result.stations[0].analysis.failures.trend
    assert trend.cumulative.x == [0, 10, 30, 50, 70, 90, 90]
    assert trend.laplace.statistic == pytest.approx(sqrt(60) / 18)


def test_exponential_fits_see_the_same_samples():
    exact = fitted(BOOK, since="2025-03-27", open_within_h=24, stations=GAP, resolution_min=0)
    laws = exact.stations[0].analysis.laws
    assert (laws["repair_times"].events, laws["repair_times"].censored) == (3, 1)
    assert laws["up_times"].families["exponential"].mean == pytest.approx(18)
    assert laws["repair_times"].families["exponential"].mean == pytest.approx(2)
