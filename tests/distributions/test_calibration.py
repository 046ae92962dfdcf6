"""A quick version of benchmarks/calibration.py. The limits are about three standard errors."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import books, calibration
from faultbook.fit.distributions.sample import Sample

pytestmark = pytest.mark.slow
TRIALS = 40


def rejected(cells):
    shares = [calibration.false_rejections(*cell, TRIALS, samples=19)[:3] for cell in cells]
    return np.mean(shares, axis=0), 3 * (0.05 * 0.95 / TRIALS / len(cells)) ** 0.5


@pytest.mark.parametrize("n", [16, 73])
def test_a_true_exponential_is_rejected_one_time_in_twenty(n):
    shares, error = rejected([("exponential", n, scheme) for scheme in calibration.SCHEMES])
    assert shares == pytest.approx([0.05] * 3, abs=error)


def test_so_is_each_other_law():
    schemes = ("30% censored", "Durations, mean 15 min", "Clock times, mean 15 min")
    shares, error = rejected([(*law, s) for law in calibration.COLUMNS[3:] for s in schemes])
    assert shares == pytest.approx([0.05] * 3, abs=error)


def test_rounded_times_taken_as_exact_would_be_rejected():
    rng, law = np.random.default_rng(1), calibration.LAWS["exponential"]
    books = (calibration.SCHEMES["Durations, mean 30 min"](rng, law, 73) for _ in range(TRIALS))
    naive = (Sample(book.time, book.observed) for book in books)
    assert np.mean([calibration.p_values("exponential", s, rng)[0] <= 0.05 for s in naive]) > 0.6


def test_power_is_scipys():
    theirs, exact, rounded = calibration.powers("Weibull, shape 1.3", 73, 150, samples=199)
    assert 0.4 < theirs < 0.9
    assert min(exact, rounded) > theirs - 0.08


def test_so_is_one_whose_rounding_must_be_found():
    shares, error = rejected([("exponential", 500, scheme) for scheme in calibration.DETECTED])
    assert shares == pytest.approx([0.05] * 3, abs=error)


@pytest.mark.parametrize("family", calibration.LAWS)
def test_each_side_of_a_limit_seldom_misses(family):
    missed, _ = calibration.misses(family, 25, "30% censored", 150)
    assert missed.max() < 0.12


@pytest.mark.parametrize("scheme", ["Inspected four times", "Late entry, none seen young"])
def test_so_with_intervals_and_late_entry(scheme):
    missed, _ = calibration.misses("weibull", 120, scheme, 60)
    assert missed.max() < 0.15


@pytest.mark.parametrize("habit", books.HABITS.values(), ids=books.HABITS)
def test_mixed_rounding_keeps_a_true_exponential_and_not_a_long_tail(habit):
    def rejected(law, n, trials):
        scheme = books.mixed_book(habit, "Mostly coarse", 45)
        return calibration.rejections("exponential", law, n, scheme, trials, samples=39)[0]

    assert max(rejected(calibration.LAWS["exponential"], n, 60) for n in (15, 200)) < 0.13
    assert rejected(calibration.LONG_TAIL, 200, 20) >= 0.7


def test_the_tests_hold_for_fleets_inspections_and_late_entry():
    schemes = ("One in 30 failed, all of one age", "Inspected together", "Late entry")
    shares, error = rejected([(f, 300, s) for f in ("exponential", "gamma") for s in schemes])
    assert shares == pytest.approx([0.05] * 3, abs=error)


def test_wear_in_a_fleet_is_found_about_as_often_as_by_the_likelihood_ratio():
    scheme = calibration.FLEETS["One in 30 failed, all of one age"]
    found = calibration.rejections("exponential", stats.weibull_min(2.5), 600, scheme, 50, 99)
    assert found[0] > 0.85
