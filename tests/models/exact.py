"""The models again, by textbook linear algebra at 120 digits, where cancellation does no harm."""

from itertools import product

import mpmath
import pytest
from hypothesis import strategies as st

mp = mpmath.mp.clone()
mp.dps = 120

rates = st.floats(-12, 3).map(lambda power: 10.0**power)
times = st.floats(-3, 6).map(lambda power: 10.0**power)
shares = st.sampled_from([0.0, 1.0]) | st.floats(1e-6, 1) | rates.map(lambda r: 1 - r / 1000)


def close(expected, rel=1e-9):
    """pytest's own default would pass anything below 1e-12."""
    return pytest.approx(float(expected), rel=rel, abs=1e-100)


def generator(arcs):
    size = 1 + max(max(arc) for arc in arcs)
    matrix = mp.zeros(size)
    for (source, target), rate in arcs.items():
        matrix[source, target] += rate
        matrix[source, source] -= rate
    return matrix


def steady(arcs):
    balance = generator(arcs).T
    balance[0, :] = mp.ones(1, balance.cols)
    return list(mp.lu_solve(balance, mp.eye(balance.cols)[:, 0]))


def at_time(arcs, hours):
    return list(mp.expm(generator(arcs) * hours)[0, :])


def man_machine(inputs):
    """The nine states' arcs, and which states are hazardous. Uncoupled unless it has a stress."""
    v = {name: mp.mpf(value) for name, value in inputs.items()}
    failure, p = v["failure_rate"], v["failure_safe_share"]
    states = list(product("wph", repeat=2))
    arcs = {}
    for machine, operator in states:
        error, p_q = v["error_rate"], v["error_safe_share"]
        if machine == "w":
            p_q = v.get("interlocked_safe_share", p_q)
        if machine == "p":
            error *= v.get("stress_factor", 1)
        by_machine = {
            "w": {"p": failure * p, "h": failure * (1 - p)},
            "p": {"w": v["repair_rate"]},
            "h": {"p": v["detection_rate"]},
        }[machine]
        by_operator = {
            "w": {"p": error * p_q, "h": error * (1 - p_q)},
            "p": {"w": v["safe_recovery_rate"]},
            "h": {"w": v["hazard_recovery_rate"]},
        }[operator]
        here = states.index((machine, operator))
        arcs |= {(here, states.index((m, operator))): rate for m, rate in by_machine.items()}
        arcs |= {(here, states.index((machine, o))): rate for o, rate in by_operator.items()}
    return arcs, ["h" in state for state in states]


def safety(probabilities, arcs, hazardous):
    k_h = mp.fsum(p for p, bad in zip(probabilities, hazardous, strict=True) if bad)
    entering = [(i, r) for (i, j), r in arcs.items() if hazardous[j] and not hazardous[i]]
    flow = mp.fsum(probabilities[i] * rate for i, rate in entering)
    return {"k_a": 1 - k_h, "k_h": k_h, "hazard_rate_per_h": flow}


def voting(rate, restoration_h, beta, channels=3):
    """The chain with state 2 absorbing."""
    own, common = mp.mpf(rate) * (1 - mp.mpf(beta)), mp.mpf(rate) * beta
    return {
        (0, 1): channels * own,
        (1, 0): 1 / mp.mpf(restoration_h),
        (1, 2): (channels - 1) * own + common,
        (0, 2): common,
    }


def time_to_state_2(arcs):
    return mp.lu_solve(-generator(arcs)[:2, :2], mp.ones(2, 1))[0]
