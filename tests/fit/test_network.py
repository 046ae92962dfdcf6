"""Pooling, the funnel, the regressions, ν and the breakdowns."""

from datetime import date

import numpy as np
import pytest
from scipy import stats
from statsmodels.discrete.discrete_model import NegativeBinomial

from faultbook.fit.network.funnel import funnel, q_values, tails
from faultbook.fit.network.pooling import estimate_pooled_rates, pool
from faultbook.fit.network.regression import Cells, rate_ratios
from faultbook.fit.network.rest_recovery import fit_recovery
from tests.fit.books import at_hours, fitted, flags, shift_table


def unlike_stations(count, seed=1):
    rng = np.random.default_rng(seed)
    hours, rates = rng.uniform(500, 5000, count), rng.gamma(3, 0.001, count)
    return rng.poisson(rates * hours).astype(float), hours, rates


def test_pooling_matches_statsmodels():
    events, hours, _ = unlike_stations(60)
    other = NegativeBinomial(events, np.ones(60), exposure=hours).fit(disp=0, method="newton")
    found = pool(events, hours)
    assert (np.log(found.mean_per_h), 1 / found.shape) == pytest.approx(other.params, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("stations", "networks"), [(6, 120), (1000, 4)])
def test_shrunk_intervals_cover(stations, networks):
    covered = []
    for seed in range(networks):
        events, hours, rates = unlike_stations(stations, seed)
        found = estimate_pooled_rates(pool(events, hours), events, hours, 0.9)
        covered += [e.lower < rate < e.upper for e, rate in zip(found, rates, strict=True)]
    assert 0.86 < np.mean(covered) < 0.93


def test_stations_alike_share_one_rate():
    events, hours = np.array([10.0, 21, 29]), np.array([1e3, 2e3, 3e3])
    pooling = pool(events, hours)
    assert pooling.shape is None
    assert [e.value for e in estimate_pooled_rates(pooling, events, hours, 0.9)] == pytest.approx(
        [0.01] * 3
    )


def test_the_funnel_has_poisson_limits_and_tests_each_station_against_the_others():
    events, hours = np.array([10.0, 21, 29, 0]), np.array([1e3, 2e3, 3e3, 10])
    limits = funnel(events, hours, events >= 0)
    high, low = tails(events, hours)
    assert high == pytest.approx(stats.binom.sf(events - 1, 60, hours / hours.sum()))
    assert low == pytest.approx(stats.binom.cdf(events, 60, hours / hours.sum()))
    x = np.array(limits.outer.x)
    law = stats.poisson(limits.centre_per_h * x)
    assert (np.floor(limits.outer.upper * x) == law.isf(0.001)).all()
    assert (np.ceil(limits.outer.lower * x) == law.ppf(0.001)).all()


def test_q_values_skip_untested_stations():
    assert q_values([0.01, None, 0.04, 0.03]) == pytest.approx([0.03, None, 0.04, 0.04])


@pytest.mark.slow
def test_only_the_odd_station_is_flagged():
    rng = np.random.default_rng(3)
    counts = {f"S{n:02}": rng.poisson(4) + 1 for n in range(15)} | {"odd": 25}
    rows = [r for name, n in counts.items() for r in at_hours(rng.uniform(0, 2150, n), 1, name)]
    result = fitted(rows, samples=19)
    flagged = {s.station: s.analysis.standing for s in result.stations if flags(s)}
    assert (list(flagged), flagged["odd"].funnel) == (["odd"], "high")
    assert result.network.course[0].stations == 16
    assert result.network.mean_cumulative.y[-1] == pytest.approx(
        result.network.course[0].outages / 16
    )


def ratios(level, events, hours):
    cells = Cells(np.array(level), np.array(events, float), *[np.array(hours, float)] * 2)
    return rate_ratios("failures", "interlocking", "abc", cells, 0.9)


def test_poisson_ratios_have_their_closed_form():
    found = ratios([0, 0, 1, 1, 2], [20, 20, 5, 5, 0], [1, 1, 2, 2, 1])
    reach = stats.norm.ppf(0.95) * np.sqrt(1 / 40 + 1 / 10)
    ratio = found.levels[1].ratio
    assert (found.family, found.reference, found.levels[2].ratio) == ("poisson", "a", None)
    assert (ratio.value, ratio.upper) == pytest.approx((1 / 8, np.exp(reach) / 8), rel=1e-5)
    g_test = stats.power_divergence([40, 10, 0], np.array([2, 4, 1]) * 50 / 7, lambda_=0)
    assert found.p_value == pytest.approx(g_test.pvalue, rel=1e-5, abs=0)


@pytest.mark.slow
def test_unlike_stations_are_not_taken_for_unlike_types():
    found = [ratios(np.arange(12) % 3, *unlike_stations(12, seed)[:2]) for seed in range(200)]
    assert {one.status for one in found} == {"ok"}
    assert np.mean([one.p_value < 0.05 for one in found]) < 0.1


def test_season_and_hour_of_shift():
    winter = at_hours([*range(12, 8700, 240), *range(30, 1400, 24)], 0)
    errors = at_hours([24 * day + (18.5 if day % 2 else day % 24) for day in range(300)], 0.1)
    result = fitted(winter, errors, period="2025Q4", shift_starts=[7, 19], samples=19)
    found = {(one.log, one.factor): one for one in result.network.regressions}
    assert found["failures", "season"].reference == "winter"
    assert found["failures", "season"].levels[0].exposure_h == (31 + 28 + 31) * 24
    assert found["errors", "hour_of_shift"].reference == "12"


def recovery(*shifts):
    rows = [{"rest_h": rest, "worked_h": worked, "errors": n} for rest, worked, n in shifts]
    return fit_recovery(shift_table(rows), date(2026, 1, 1), significance=0.05, confidence=0.9)


def test_nu_from_counts_that_lie_on_the_curve():
    # The errors halve every two hours: first with no floor, and then above 50 in each shift.
    rests = [(rest_h, 4, 512 >> rest_h // 2) for rest_h in range(0, 16, 2)]
    plain = recovery(*rests)
    floored = recovery(*((rest_h, worked_h, errors + 50) for rest_h, worked_h, errors in rests))
    assert [plain.nu_per_h.value, floored.nu_per_h.value] == pytest.approx([np.log(2) / 2] * 2)
    assert (plain.floor_per_h, floored.floor_per_h) == (None, pytest.approx(50 / 4))
    assert floored.most_floor_share > 50 / 562 > plain.most_floor_share


@pytest.mark.parametrize(
    ("shifts", "status"),
    [
        ([], "no_table"),
        ([(0, 4, 1), (4, 4, 0), (8, 4, 0)], "too_few_events"),
        ([(0, 4, 2), (4, 4, 9), (8, 4, 30)], "no_negative_slope"),
        ([(0, 4, 5), (4, 4, 4), (8, 4, 4)], "no_negative_slope"),
        ([(8, 4, 5)] * 3, "no_negative_slope"),
        ([(0, 4, 9), (4, 4, 0), (8, 4, 0)], "failed"),
        ([(0, 4, 20), (0, 4, 20), (5, 8, 5), (5, 8, 5)], "unbounded"),
    ],
)
def test_no_nu_without_evidence(shifts, status):
    found = recovery(*shifts)
    assert (found.status, found.nu_per_h) == (status, None)


def test_breakdown_counts_each_record():
    rows = at_hours([5, 6, 2500], 2, device_type="points") + at_hours([9], 3)
    rows += at_hours([2600], 1, "B", device_type="POINTS")
    network = fitted(rows, period="2025Q2").network
    shares = [(s.name, s.records, s.down_h) for s in network.history_breakdown.devices]
    assert shares == [("points", 4, 7), (None, 1, 3)]
    assert [s.records for s in network.quarter_breakdown.devices] == [2]


def test_a_large_station_is_not_flagged_for_its_size():
    counts = {"A": 10, "B": 12, "C": 9, "Large": 100, "Unregistered": 50}
    rows = [r for name, n in counts.items() for r in at_hours(np.linspace(0, 2150, n), 0, name)]
    result = fitted(rows, sizes={"A": 0.3, "B": 0.3, "C": 0.3, "Large": 3.1}, samples=19)
    standings = [station.analysis.standing for station in result.stations]
    assert result.network.funnel.by_equipment
    assert not any(map(flags, result.stations))
    assert [s.funnel_exposure_h for s in standings[3:]] == [pytest.approx(3.1 * 2160), None]
