"""Event simulations of the systems as they are described in words, with no chain behind them.

Rates are high, so that hazards are common. A figure must lie within four standard errors, and
the error must be small enough for the comparison to mean something.
"""

import math
import random

import numpy as np
import pytest

from faultbook.models import ergatic
from faultbook.models.ergatic import Participant
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.solving.api import solve_model

STATION = {
    "failure_rate": 0.3,
    "failure_safe_share": 0.8,
    "repair_rate": 0.6,
    "detection_rate": 0.9,
    "error_rate": 0.4,
    "error_safe_share": 0.6,
    "safe_recovery_rate": 3,
    "hazard_recovery_rate": 1.2,
}
COUPLING = {"stress_factor": 5, "interlocked_safe_share": 0.95}


def assert_agrees(figure, samples):
    error = np.std(samples) / math.sqrt(len(samples))
    assert abs(np.mean(samples) - figure) < 4 * error < 0.06 * figure


def run_station(rng, v, hours):
    """The share of time in hazard, the hazards begun per hour, and whether it ends in one."""
    machine = operator = "working"
    now = in_hazard_h = begun = 0
    machine_at = rng.expovariate(v["failure_rate"])
    operator_at = rng.expovariate(v["error_rate"])
    while True:
        was_hazard = "hazardous" in (machine, operator)
        then, now = now, min(machine_at, operator_at, hours)
        in_hazard_h += was_hazard * (now - then)
        if now == hours:
            return in_hazard_h / hours, begun / hours, was_hazard
        if now == machine_at:
            if machine == "protective":
                machine, rate = "working", v["failure_rate"]
            elif machine == "hazardous" or rng.random() < v["failure_safe_share"]:
                machine, rate = "protective", v["repair_rate"]
            else:
                machine, rate = "hazardous", v["detection_rate"]
            machine_at = now + rng.expovariate(rate)
        elif operator == "working":
            share = v["error_safe_share"]
            share = v.get("interlocked_safe_share", share) if machine == "working" else share
            safe = rng.random() < share
            operator = "protective" if safe else "hazardous"
            rate = v["safe_recovery_rate" if safe else "hazard_recovery_rate"]
            operator_at = now + rng.expovariate(rate)
        else:
            operator = "working"
        if operator == "working":
            stress = v.get("stress_factor", 1) if machine == "protective" else 1
            operator_at = now + rng.expovariate(v["error_rate"] * stress)
        begun += not was_hazard and "hazardous" in (machine, operator)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "inputs"), [("mmi", STATION), ("mmi-coupled", STATION | COUPLING)]
)
def test_the_man_machine_models(name, inputs):
    rng = random.Random(1)
    shares, begun, _ = zip(*(run_station(rng, inputs, 2000) for _ in range(100)), strict=True)
    steady = solve_model(name, **inputs)
    assert_agrees(steady.k_h, shares)
    assert_agrees(steady.hazard_rate_per_h, begun)
    early = [run_station(rng, inputs, 1)[2] for _ in range(80_000)]
    assert_agrees(solve_model(name, **inputs, time_h=1).k_h, early)


def time_to_two_failed(rng, rate, beta, restoration):
    own = rate * (1 - beta)
    common_at = rng.expovariate(rate * beta) if beta else math.inf
    fails_at = [rng.expovariate(own) for _ in range(3)]
    while True:
        fails_at.sort()
        mended_at = fails_at[0] + restoration()
        if min(fails_at[1], common_at) < mended_at:
            return min(fails_at[1], common_at)
        fails_at[0] = mended_at + rng.expovariate(own)


@pytest.mark.parametrize("beta", [0, 0.1])
def test_voting_with_exponential_restoration(beta):
    rng = random.Random(2)
    lives = [
        time_to_two_failed(rng, 0.05, beta, lambda: rng.expovariate(1 / 3)) for _ in range(30_000)
    ]
    found = solve_model(
        "tmr", channel_rate=0.05, diagnosis_h=1, repair_h=2, beta=beta, mission_h=20
    )
    assert_agrees(found.mttf_h, lives)
    assert_agrees(found.q_mission, np.array(lives) < 20)


@pytest.mark.slow
@pytest.mark.parametrize("beta", [0, 0.1])
def test_voting_with_lognormal_repair(beta):
    rng = random.Random(3)

    def restoration():
        return 0.5 + rng.lognormvariate(math.log(4) - 2**2 / 2, 2)

    lives = [time_to_two_failed(rng, 0.05, beta, restoration) for _ in range(30_000)]
    inputs = {"channel_rate": 0.05, "diagnosis_h": 0.5, "repair_h": 4, "beta": beta}
    assert_agrees(
        solve_model("tmr", **inputs, repair_law="lognormal", repair_shape=2).mttf_h, lives
    )
    assert solve_model("tmr", **inputs).mttf_h < 0.85 * np.mean(lives)


@pytest.mark.parametrize("law", [EXPONENTIAL, RepairLaw("lognormal", 1.2)], ids=str)
def test_staff_in_fallback(law):
    rng, n = np.random.default_rng(4), 200_000
    if law == EXPONENTIAL:
        repair_h = rng.exponential(2.5, n)
    else:
        repair_h = rng.lognormal(math.log(2.5) - 1.2**2 / 2, 1.2, n)
    first_of_three = rng.exponential(1 / 0.02, (3, n)).min(axis=0)
    last_of_pair = rng.exponential(1 / 0.3, (2, n)).max(axis=0)
    three, pair = Participant(0.02, count=3), Participant(parallel=[Participant(0.3, count=2)])
    for staff, errs_at in [
        (three, first_of_three),
        (Participant(series=[three, pair]), np.minimum(first_of_three, last_of_pair)),
    ]:
        assert_agrees(ergatic.risk(staff, 4), errs_at < 4)
        assert_agrees(ergatic.risk_per_outage(staff, 2.5, 0.5, law), 0.5 + errs_at < repair_h)
