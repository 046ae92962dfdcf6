"""Trend, comparison, prediction and silence."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.regression.linear_model import WLS
from statsmodels.stats.rates import test_poisson_2indep as two_rates

from benchmarks import false_alarms
from faultbook.conventions.periods import Period
from faultbook.fit.stability.blocks import block_line
from faultbook.fit.stability.prediction import compare, predict
from faultbook.fit.stability.trend import study_trend
from tests.fit.books import at_hours, codes, fitted


def trend(hours, total_h):
    return study_trend(np.asarray(hours, float), total_h, significance=0.05, confidence=0.9)


def test_trend_statistics_match_scipy():
    hours = np.sort(np.random.default_rng(1).integers(1, 900, 200)).astype(float)
    found, gaps = trend(hours, 1000), np.diff(hours, prepend=0, append=1000)
    laplace = (hours.sum() - stats.irwinhall(200, scale=1000).mean()) / (1000 * (200 / 12) ** 0.5)
    assert found.laplace.statistic == pytest.approx(laplace)
    assert found.lewis_robinson.statistic == pytest.approx(laplace / stats.variation(gaps, ddof=1))
    fisher = stats.combine_pvalues(hours / 1000)
    assert found.mil_hdbk_189.statistic == pytest.approx(fisher.statistic)
    assert found.mil_hdbk_189.p_value == pytest.approx(2 * min(fisher.pvalue, 1 - fisher.pvalue))
    serial, rho = found.serial_correlation, stats.spearmanr(gaps[:-2], gaps[1:-1])
    assert (serial.statistic, serial.p_value) == pytest.approx(tuple(rho))
    assert len(found.cumulative.x) <= 60


@pytest.mark.parametrize(
    ("hours", "direction"),
    [
        ([], "too_few_to_tell"),
        ([99] * 4, "too_few_to_tell"),
        ([0] * 9, "none"),
        ([100] * 9, "none"),
        (range(10, 100, 10), "none"),
    ],
)
def test_degenerate_histories(hours, direction):
    assert trend(hours, 100).direction == direction


@pytest.mark.slow
@pytest.mark.parametrize("law", ["Gamma, shape 0.4", "Lognormal, σ 1.2", "Bursts of three"])
def test_clusters_are_not_taken_for_a_trend(law):
    rng = np.random.default_rng(2)
    ours, laplace, _ = false_alarms.alarms(false_alarms.steady(rng, law, 60) for _ in range(600))
    assert ours < 0.07
    assert laplace > 0.15


@pytest.mark.filterwarnings("ignore:divide by zero")  # in statsmodels' own ratio
@pytest.mark.parametrize(("now", "before"), [(12, 20), (0, 40), (3, 0), (5, 21)])
def test_comparison_is_the_exact_conditional_test(now, before):
    found = compare(now, 100, before, 400, significance=0.05)
    sides = [
        two_rates(now, 100, before, 400, method="exact-cond", alternative=side).pvalue
        for side in ("larger", "smaller")
    ]
    assert found.p_value == pytest.approx(min(1, 2 * min(sides)))
    assert found.direction == {12: "higher", 0: "lower", 3: "higher", 5: "same"}[now]


@pytest.mark.parametrize("mean", [0.3, 3, 40])
def test_prediction_covers(mean):
    covered = 0
    for seen in range(250):
        found = predict(seen, 300, Period(2025, 1), 100, confidence=0.9)
        inside = np.diff(stats.poisson.cdf([found.lower - 1, found.upper], mean))[0]
        covered += stats.poisson.pmf(seen, 3 * mean) * inside
    assert 0.9 <= covered < (0.93 if mean == 40 else 1)


def year(station, count, missing=(0, 0)):
    hours = np.random.default_rng(ord(station)).uniform(0, 8750, count)
    return at_hours(hours[(hours < missing[0]) | (hours > missing[1])], station=station)


def silent(*books):
    result = fitted([row for book in books for row in book], period="2025Q4", samples=19)
    return [(n.code, n.station) for n in result.notices if n.code.endswith(("_stop", "_silent"))]


def test_one_book_stops_or_has_a_hole():
    found = silent(year("A", 80, (6552, 8760)), year("B", 120, (2160, 4344)), year("C", 80))
    assert sorted(found) == [("station_failures_silent", "B"), ("station_failures_stop", "A")]


@pytest.mark.slow
def test_a_file_missing_for_all_gives_one_warning():
    books = [year(name, 12 if name != "A" else 150, (2160, 4344)) for name in "ABCDEFGH"]
    assert silent(*books) == [("network_failures_silent", None)]


def test_a_declared_closure_is_no_silence():
    closed = {"A": {"out_of_service": [{"start": "2025-04-01", "end": "2025-06-30"}]}}
    result = fitted(year("A", 120, (2160, 4344)), period="2025Q4", stations=closed)
    assert "station_failures_silent" not in codes(result)


def test_one_dominant_gap_does_not_hide_a_trend():
    found = trend(np.linspace(800, 1000, 140, endpoint=False), 1000)
    assert found.laplace.statistic > 16
    assert found.lewis_robinson.statistic == pytest.approx(3**0.5, rel=0.01)
    assert found.direction == "worsening"


def test_the_block_test_is_a_weighted_regression():
    counts, expected = np.array([3.0, 19, 4, 30, 11, 45]), np.array([1.0, 2, 1, 2, 1, 2])
    due = expected * counts.sum() / expected.sum()
    time = np.arange(6) - np.average(np.arange(6), weights=due)
    line = WLS(counts / due, np.column_stack([np.ones(6), time]), weights=due).fit()
    found = block_line(counts, expected)
    assert found.dispersion == pytest.approx(line.scale)
    assert found.test.p_value == pytest.approx(line.pvalues[1])


def test_the_network_trend_is_not_made_by_a_station_that_opens():
    steady = at_hours(range(50, 17_500, 300), origin="2024-01-01")
    opening, span = year("B", 100), {"since": "2024-01-01", "period": "2025Q4", "samples": 19}
    opened = fitted(steady + opening, stations={"B": {"since": "2025-01-01"}}, **span).network.trend
    assert opened.direction == "none"
    worse = fitted(steady + year("A", 100), **span).network.trend
    assert (worse.direction, worse.first.outages) == ("worsening", 30)
    assert worse.first.per_year == pytest.approx(30 * 365 / 366)
