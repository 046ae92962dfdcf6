"""Response, restoration, repeats and the indicators."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from tests.devices.workspaces import HEADER, QUARTER_H, table


def test_each_step_against_its_target(study):
    log = """
        station,device,start,notified,arrived,end,status
        A,p 1,2025-10-01 08:00,2025-10-01 08:30,2025-10-01 09:00,2025-10-01 10:00,
        A,p 2,2025-10-02 08:00,,2025-10-02 10:00,2025-10-02 14:00,
        A,p 3,2025-10-03 08:00,,,2025-10-03 09:00,
        A,p 4,2025-12-31 14:00,2025-12-31 15:00,2026-01-01 01:00,2026-01-01 02:00,
        B,p 1,2025-12-31 21:00,,,,open
    """
    results = study(log, params={"targets": {"response_h": 1, "restoration_h": 4}})
    phases = {phase.phase: phase for phase in results.maintenance.scorecard.quarter.phases}
    assert {name: (p.failures, p.open, p.untimed, p.breaches) for name, p in phases.items()} == {
        "notifying": (2, 0, 3, None),
        "response": (3, 1, 2, 2),
        "work": (2, 0, 3, None),
        "restoration": (5, 2, 0, 2),
    }
    assert [p.median_h for p in phases.values()] == [0.75, 2, 2.5, 6]
    assert phases["response"].within_target.value == pytest.approx(1 / 3)
    assert phases["restoration"].within_target.value == pytest.approx(2 / 5)
    assert results.maintenance.restoration_factors.status == "too_few_events"
    assert [(f.station, f.hours, f.breach) for f in results.maintenance.open] == [
        ("A", 10, True),
        ("B", 3, False),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("still_open", [0, 5])
def test_night_doubles_the_time_as_a_direct_likelihood_finds(study, still_open):
    rng = np.random.default_rng(1)
    starts = [datetime(2025, 1, 1) + timedelta(hours=29 * i + 60) for i in range(300)]
    factors = np.array(
        [[not 6 <= s.hour < 22, s.weekday() > 4, i % 3 == 0] for i, s in enumerate(starts)]
    )
    minutes = np.ceil(120 * 2.0 ** factors[:, 0] * rng.lognormal(0, 0.5, 300))
    minutes[300 - still_open :] = 20_000
    rows = [
        f"A,{'signal' if signal else 'points'} {i},{start},{start + timedelta(minutes=length)}"
        for i, (start, length, signal) in enumerate(
            zip(starts, minutes, factors[:, 2], strict=True)
        )
    ]
    left = np.array([(datetime(2026, 1, 1) - s).total_seconds() / 60 for s in starts])

    def cost(b):
        z = (np.log(np.minimum(minutes, left)) - factors @ b[:3] - b[3]) / np.exp(b[4])
        return -np.where(minutes > left, stats.norm.logsf(z), stats.norm.logpdf(z) - b[4]).sum()

    found = study(table(HEADER, rows)).maintenance.restoration_factors
    best = optimize.minimize(cost, [0, 0, 0, 5, 0]).x
    errors = np.sqrt(np.diag(np.linalg.inv(approx_hess(best, cost))))[:3]
    assert [r.ratio.value for r in found.ratios] == pytest.approx(np.exp(best[:3]), rel=1e-5)
    upper = np.exp(best[:3] + stats.norm.ppf(0.95) * errors)
    assert [r.ratio.upper for r in found.ratios] == pytest.approx(upper, rel=1e-4)
    adjusted = stats.false_discovery_control(2 * stats.norm.sf(abs(best[:3]) / errors))
    assert [r.significant for r in found.ratios] == list(adjusted < 0.05)
    assert found.ratios[0].ratio.lower < 2 < found.ratios[0].ratio.upper
    assert (found.reference_type, found.ratios[2].level) == ("points", "signal")


def test_chance_is_the_mean_of_shuffled_dates(study):
    days = ["09-28", "10-03", "10-08", "11-20", "12-20"]
    results = study(table(HEADER, [f"A,p 1,2025-{d} 00:01,2025-{d} 00:02" for d in days]))
    found = results.maintenance.scorecard.quarter.repeats
    shuffled = np.sort(np.random.default_rng(1).uniform(0, QUARTER_H, (200_000, 4)))
    by_chance = (np.diff(shuffled, prepend=-72) <= 168).sum(axis=1).mean()
    assert (found.failures, found.seen, found.above_chance) == (4, 2, False)
    assert found.by_chance == pytest.approx(by_chance, rel=0.01)


def test_repairs_that_do_not_hold_are_above_chance(study):
    rows = [
        f"A,p {n},2025-{n:02}-0{d} 08:00,2025-{n:02}-0{d} 09:00" for n in (2, 4, 6) for d in (1, 3)
    ]
    found = study(table(HEADER, rows)).maintenance.scorecard.trailing_year.repeats
    assert found.above_chance and found.p_value == pytest.approx((1 - (1 - 168 / 8758) ** 2) ** 3)


LOG = f"""
    {HEADER},class
    A,track 2,2025-10-01 08:00,2025-10-01 09:00,dangerous
    A,track 2,2025-10-01 09:00,2025-10-01 10:00,dangerous
    A,track 3,2025-05-01 08:00,2025-05-01 09:00,dangerous
    A,track 3,2025-11-01 08:00,2025-11-01 09:00,protective
"""
ERRORS = """
    station,start,class,description
    A,2025-10-05 08:00,dangerous,"SPAD, past the danger point"
    A,2025-10-06 08:00,dangerous,signal passed at danger
    A,2025-10-07 08:00,dangerous,route set to an occupied track
"""


@pytest.mark.slow
def test_indicators_per_million_train_km(study):
    traffic = "from,to,train_km\n2025-07-01,2025-12-31,1000000"
    card = study(LOG, errors=ERRORS, traffic=traffic).maintenance.scorecard
    found = card.quarter.indicators
    assert (found.wrong_side, found.spad, found.spad_past_danger_point) == (1, 2, 1)
    assert (found.train_km, found.train_km_prorated) == (500_000, True)
    assert (found.wrong_side_per_million_km.value, found.spad_per_million_km.value) == (2, 4)
    year = card.trailing_year.indicators
    assert (year.wrong_side, year.train_km, year.wrong_side_per_million_km) == (2, None, None)
    assert study(LOG).maintenance.scorecard.quarter.indicators.spad is None


def test_a_month_whose_books_are_lost_has_no_indicators(study):
    returns = "station,from,to,book,author,date\n,2025-12-01,2025-12-31,missing,Office,2026-01-08"
    *_, november, december = study(LOG, errors=ERRORS, returns=returns).maintenance.months
    assert (november.indicators.wrong_side, november.indicators.spad) == (0, 0)
    assert (december.indicators.wrong_side, december.indicators.spad) == (None, None)
