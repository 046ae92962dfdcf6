"""The limits of λ and μ, and where μ is borrowed from."""

import numpy as np
import pytest

from benchmarks.repair_coverage import coverage
from tests.fit.books import at_hours, codes, fitted, flags, machine, record


def test_no_failure_gives_an_upper_bound():
    found = machine([], register=[{"station": "A"}])
    assert (found.lambda_per_h.value, found.lambda_per_h.lower, found.mu_per_h) == (0, 0, None)
    assert found.lambda_per_h.upper == pytest.approx(-np.log(0.05) / 2160)


@pytest.mark.slow
@pytest.mark.parametrize(("failures", "period_only"), [(3, False), (73, False), (365, True)])
def test_mu_limits_cover_lognormal_repairs(failures, period_only):
    ours, exact, _ = coverage("Lognormal, σ 1.5", failures, period_only, trials=400)
    assert exact < 0.88 <= ours


def test_clustered_failures_widen_lambda():
    bursts = [hour + step for hour in range(50, 2100, 200) for step in (0, 0.7, 1.6, 2.2, 3.4)]
    rate = machine(at_hours(bursts, 0.1), samples=99).lambda_per_h
    # Ten or so bursts are what the count really rests on.
    assert 3 < rate.dispersion < 6
    assert rate.lower < rate.exact_lower < rate.exact_upper < rate.upper


def test_a_trend_widens_lambda_and_raises_the_prediction():
    hours = 8700 * np.linspace(0.01, 1, 120) ** 0.4
    result = fitted(at_hours(hours), period="2025Q4")
    (station,) = result.stations
    assert station.history.machine.lambda_per_h.dispersion > 5
    assert station.analysis.failures.prediction.expected > station.quarter.machine.outages
    assert "worsening" in flags(station)
    assert "failure_trend" in codes(result)


def test_mu_is_borrowed_from_the_history_and_then_the_network():
    rows = at_hours(range(0, 2000, 40), 1) + at_hours(range(0, 2000, 40), 4, station="B")
    rows += [record("2025-02-01 08:00", "2025-02-01 08:00", "C")]
    a, _, c = fitted(rows, period="2025Q2").stations
    own, borrowed = a.quarter.machine.mu_per_h, c.history.machine.mu_per_h
    assert (own.value, own.basis, own.method) == (1, "pooled", "station_history")
    assert (borrowed.value, borrowed.basis, borrowed.method) == (100 / 250, "pooled", "network")
    assert borrowed.lower < 1 / 4 < 1 < borrowed.upper


@pytest.mark.parametrize(
    ("second", "failures", "overlapping"),
    [("pump 1", 1, 1), ("Pump №1", 1, 1), ("pump 11", 2, 0), (None, 2, 0)],
)
def test_only_records_of_one_device_are_one_failure(second, failures, overlapping):
    found = machine(at_hours([10, 12], 2, device="pump 1") + at_hours([13], 2, device=second))
    assert (found.outages, found.failures, found.overlapping) == (1, failures, overlapping)


@pytest.mark.parametrize("step_min", [1, 30, 60])
def test_rounding_alone_makes_no_heap(step_min):
    minutes = step_min * np.ceil(np.random.default_rng(1).lognormal(4.1, 0.8, 150) / step_min)
    rows = [at_hours([14 * n], length / 60)[0] for n, length in enumerate(minutes)]
    assert fitted(rows, samples=19).stations[0].analysis.repair_heap is None


def test_long_outages_are_named_longest_first():
    rows = at_hours([0], 800) + at_hours([1000], 1000) + at_hours([0], 900, "B")
    places = [one.args["place"] for one in fitted(rows).notices if one.code == "long_outage"]
    assert places == ["log.csv:3", "log.csv:4", "log.csv:2"]
