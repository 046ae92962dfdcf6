"""The methods against published values, and against other implementations."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from faultbook.devices.claims import Pool, claim
from faultbook.devices.comparison import adjusted_chances, compare, rate_ratio
from faultbook.devices.effect import Counted, predict
from faultbook.devices.restoration import Step, phase
from faultbook.fit.rates.poisson import estimate


def step_of(hours, still_open=False, target_h=4):
    hours = np.asarray(hours, dtype=float)
    step = Step("restoration", hours, np.zeros(len(hours), bool) | still_open, target_h)
    return phase(step, np.ones(len(hours), bool), 0.9)


def pooled(failures, hours, most_per_h, confidence):
    pool = Pool("interlocking", "A", [], 1, np.array([failures]), np.array([float(hours)]))
    return claim(pool, most_per_h, confidence)


def test_the_pumps_shrink_as_published(outside):
    pumps = pd.read_csv(outside / "classic" / "pumps.csv")
    failures, hours = pumps["failures"].to_numpy(float), pumps["time"].to_numpy(float)
    standings, (shape,) = compare(failures, hours, np.ones(10, int), np.zeros(10, int), 0.9)
    rates = [standing.shrunk_per_year.value / 8760 for standing in standings]
    mean = rates[0] - standings[0].excess_per_year / 8760
    assert (shape, shape / mean) == pytest.approx((0.822965, 1.261653), abs=1e-6)
    assert (rates[0], rates[9]) == pytest.approx((0.0609, 1.9405), abs=5e-5)


def test_the_examples_of_rs_poisson_test():
    ratio = estimate(137, 24.19893, 0.95)
    assert (ratio.value, ratio.lower, ratio.upper) == pytest.approx((5.661407, 4.753125, 6.692709))
    ratio = rate_ratio(11, 800, 21, 3011, 0.95)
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
    assert (found.median_h, found.breaches, share.value) == (1.75, 12, 34 / 46)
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
    found = adjusted_chances(failures, hours, np.array([0, 0, 0, 0, 1, -1]))
    assert found[:4] == pytest.approx(stats.false_discovery_control(chances))
    assert np.isnan(found[4:]).all()  # one has no peer, and one no type


def test_the_prediction_by_hand():
    # Mean 4 and sample variance 16, so v = 12 and w = 1/4: 10 shrinks to 8.5, and each 2 to 2.5.
    # The peers then have 11 where 7.5 were due: a trend of (11 + 4) / (7.5 + 4).
    hours = np.ones(4)
    before, after = (
        Counted(np.array([10.0, 2, 2, 2]), hours),
        Counted(np.arange(4.0) + 5 / 3, hours),
    )
    found = predict(before, after, 0, np.arange(4) > 0)
    # A defective unit has an exponential rate of mean 20, and then 10 shrinks to 11 / 1.05.
    means, shapes = (
        np.array([8.5, 11 / 1.05]) * 15 / 11.5,
        1 / (1 / np.array([34 / 3, 11]) + 1 / 15),
    )
    weights = np.array([0.95, 0.05]) * stats.nbinom.pmf(10, [4 / 3, 1], [1 / 4, 1 / 21])
    counts = stats.nbinom.cdf(np.arange(60)[:, None], shapes, shapes / (shapes + means))
    at_most = counts @ weights / weights.sum()
    assert found.mean == pytest.approx(np.average(means, weights=weights))
    assert (found.at_most(3), found.at_least(20)) == pytest.approx((at_most[3], 1 - at_most[19]))
    assert [found.quantile(0.05), found.quantile(0.95)] == list(at_most.searchsorted([0.05, 0.95]))
