"""A quick version of benchmarks/calibration.py. The limits are about three standard errors."""

import numpy as np
import pytest

from benchmarks import calibration
from faultbook.fit.distributions.sample import Sample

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
def test_intervals_hold_the_truth(family):
    assert min(calibration.coverage(family, 16, "30% censored", 150)) > 0.82


@pytest.mark.parametrize("scheme", calibration.OTHERS)
def test_they_do_with_intervals_late_entry_and_few_failures(scheme):
    for family in ("exponential", "weibull"):
        assert min(calibration.coverage(family, 73, scheme, 100)) > 0.8
