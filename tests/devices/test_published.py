"""The methods against published values, and against other implementations."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from faultbook.devices.claims import Pool, bound_pool
from faultbook.devices.comparison import compare_with_peers, q_values_of_excess, rate_ratios
from faultbook.devices.effect import forecast_without_action, measure_own_season
from faultbook.devices.episodes import EpisodeCounts
from faultbook.devices.restoration import RestorationStep, estimate_phase
from faultbook.fit.network.pooling import pool
from faultbook.fit.rates.poisson import estimate


def step_of(hours, still_open=False, target_h=4):
    hours = np.asarray(hours, dtype=float)
    step = RestorationStep("restoration", hours, np.zeros(len(hours), bool) | still_open, target_h)
    return estimate_phase(step, np.ones(len(hours), bool), 0.9)


def pooled(failures, hours, most_per_h, confidence):
    pool = Pool("interlocking", "A", [], 1, np.array([failures]), np.array([float(hours)]))
    return bound_pool(pool, most_per_h, confidence)


def test_the_pumps_shrink_as_published(outside):
    pumps = pd.read_csv(outside / "classic" / "pumps.csv")
    failures, hours = pumps["failures"].to_numpy(float), pumps["time"].to_numpy(float)
    counted, one_type = EpisodeCounts(failures, hours), np.zeros(10, int)
    standings, shapes = compare_with_peers(failures, hours, counted, one_type + 1, one_type, 0.9)
    rates = [standing.shrunk_per_year.value / 8760 for standing in standings]
    shape, mean = shapes[0], pool(failures, hours).mean_per_h
    assert (shape, shape / mean) == pytest.approx((0.822965, 1.261653), abs=1e-6)
    assert (rates[0], rates[9]) == pytest.approx((0.0609, 1.9405), abs=5e-5)


def test_the_examples_of_rs_poisson_test():
    ratio = estimate(137, 24.19893, 0.95)
    assert (ratio.value, ratio.lower, ratio.upper) == pytest.approx((5.661407, 4.753125, 6.692709))
    (ratio,) = rate_ratios(*np.array([[11.0], [800], [21], [3011]]), 0.95)
    assert (ratio.value, ratio.lower, ratio.upper) == pytest.approx((1.971488, 0.8584264, 4.277266))


def test_lower_mtbfs_of_the_reliability_package():
    assert pooled(7, 19_520, None, 0.9).mtbf_h.lower == pytest.approx(1658.32485)  # two-sided 80%
    assert pooled(6, 10_000, None, 0.8).mtbf_h.lower == pytest.approx(1101.88159)


@pytest.mark.parametrize(("thr", "years"), [(1e-5, 26.285), (1e-9, 262_852)])
def test_unit_years_that_show_a_rate(thr, years):
    needed_h = pooled(0, 1, thr, 0.9).unit_hours_needed  # −ln 0.1 / rate
    assert (needed_h + 1) / 8760 == pytest.approx(years, rel=1e-4)


def test_the_transceivers_repairs(outside):
    found = step_of(pd.read_csv(outside / "classic" / "transceiver_repair.csv")["hours"])
    share = found.within_target
    assert (found.median_h, found.breaches, share.value) == (1.75, 12, pytest.approx(34 / 46))
    assert (share.lower, share.upper) == pytest.approx((0.6119, 0.8420), abs=5e-5)


def test_kaplan_meier_by_hand():
    # S = 5/6 at 1 h, 5/6 · 3/4 at 3 h, and 5/8 · 1/2 at 6 h. It never falls to 0.1.
    found = step_of([1, 2, 3, 5, 6, 7], np.array([0, 1, 0, 1, 0, 1], bool))
    assert found.curve.x == [1, 3, 6]
    assert found.curve.y == pytest.approx([1 / 6, 3 / 8, 11 / 16])
    assert (found.median_h, found.p90_h, found.open, found.breaches) == (6, None, 3, 3)
    assert found.within_target.value == pytest.approx(3 / 8)


def test_failures_that_are_all_open_or_absent_give_no_quantile():
    assert (step_of([2], True).median_h, step_of([2], True).within_target) == (None, None)
    assert step_of([9], True).within_target.value == 0
    assert (step_of([]).median_h, step_of([]).curve.x) == (None, [])


def test_the_exact_test_and_its_adjustment_agree_with_scipy():
    failures, hours = np.array([9.0, 1, 0, 4, 7, 2]), np.array([1.0, 2, 1, 3, 1, 5])
    chances = [
        stats.binomtest(int(failures[i]), 14, hours[i] / 7, "greater").pvalue for i in range(4)
    ]
    found = q_values_of_excess(
        EpisodeCounts(failures, hours), np.ones(6, int), np.array([0, 0, 0, 0, 1, -1])
    )
    assert found[:4] == pytest.approx(stats.false_discovery_control(chances))
    assert np.isnan(found[4:]).all()  # one has no peer, and one no type


def test_the_forecast_by_hand():
    # Three peers with 2 each show no scatter, so their rate is gamma with shape 6 and rate 3.
    # A defective unit's has shape 2 and mean 12. So 10 shrinks to 16 / 4, or to 12 / (7 / 6).
    hours = np.ones(4)
    before = EpisodeCounts(np.array([10.0, 2, 2, 2]), hours)
    after = EpisodeCounts(np.array([0.0, 3, 4, 4]), hours)
    found = forecast_without_action(before, after, 0, np.arange(4) > 0)
    weights = np.array([0.95, 0.05]) * stats.nbinom.pmf(10, [6, 2], [3 / 4, 1 / 7])

    # A peer's others have mean 14/3 and variance 64/3, so a squared variation of 75/98 + 1/14.
    a, b = np.array([49 / 41, 2]), np.array([49 / 41 / (14 / 3), 2 / 28])
    of_peer = np.array([0.95, 0.05]) * stats.nbinom.pmf(2, a, b / (b + 1))
    trend = (11 + 4) / (3 * np.average((a + 2) / (b + 1), weights=of_peer) + 4)
    means, shapes = np.array([4, 72 / 7]) * trend, 1 / (1 / np.array([16, 12]) + 1 / 15)
    counts = stats.nbinom.cdf(np.arange(60)[:, None], shapes, shapes / (shapes + means))
    at_most = counts @ weights / weights.sum()
    assert found.mean == pytest.approx(np.average(means, weights=weights))
    assert found.chance_of_at_most(3) == pytest.approx(at_most[3])
    assert found.chance_of_at_least(20) == pytest.approx(1 - at_most[19])
    assert [found.quantile(0.05), found.quantile(0.95)] == list(at_most.searchsorted([0.05, 0.95]))


def test_a_units_own_season_by_hand():
    # 1 of its 10 episodes fell on those days, and 8 of its peers' 16, which is also their share.
    year, same_days = np.array([10.0, 8, 8]), np.array([1.0, 4, 4])
    found = [measure_own_season(year, same_days, 0, years) for years in (0.5, 1, 1.5)]
    assert found == pytest.approx([0.1 / 0.5, 1, 1.1 / 1.5])
    # One episode in the other half of the year is no season, and must not forecast none.
    assert measure_own_season(np.array([1.0, 8, 8]), np.array([0.0, 4, 4]), 0, 0.5) == 1
