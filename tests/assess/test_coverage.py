"""The quick forms of benchmarks/coverage.py and benchmarks/verdicts.py.

So few stations cannot confirm a promised share. They fail where they speak against it at 5%.
"""

import pytest
from scipy.stats import binom

from benchmarks.coverage import CELLS, model_study, rate_study
from benchmarks.verdicts import SAFE, count_met

pytestmark = pytest.mark.slow

STATIONS = 80


def fewest(promised, stations=STATIONS):
    return binom.ppf(0.05, stations, promised) / stations


@pytest.mark.parametrize("arrivals", ["Episodes", "Varying by quarter"])
def test_lambda_allows_for_an_unsteady_rate(arrivals):
    covered, by_exact_limits, _, false_trends = rate_study(arrivals, 140, STATIONS)
    assert by_exact_limits < fewest(0.87) <= covered
    assert 1 - false_trends >= fewest(0.92)


def test_a_steady_rate_costs_little_width():
    _, _, width, _ = rate_study("Poisson", 140, stations=30)
    assert 1 < width <= 1.15


def test_the_models_intervals_hold_the_truth():
    for name, (covered, width) in model_study(CELLS[3], STATIONS).items():
        assert covered >= fewest(0.9), name
        assert width < 3, name


def test_only_safe_stations_are_called_met():
    counts = count_met(0.99, networks=[0])
    met, seen = counts.pop(SAFE)
    assert met / seen >= fewest(0.85, seen)
    assert all(1 - met / seen >= fewest(0.9, seen) for met, seen in counts.values()), counts
    assert sum(met for met, _ in counts.values()) <= 0.1 * sum(n for _, n in counts.values())
