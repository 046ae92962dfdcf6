import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook.models import mmi
from faultbook.solving.api import solve_model
from tests.models import exact
from tests.models.exact import close, rates, shares, times

RATES = ["failure", "repair", "detection", "error", "safe_recovery", "hazard_recovery"]
PARTIES = {f"{name}_rate": rates for name in RATES}
PARTIES |= {"failure_safe_share": shares, "error_safe_share": shares}
independent = st.fixed_dictionaries(PARTIES)
coupled = st.fixed_dictionaries(
    PARTIES | {"stress_factor": st.floats(0.1, 1000), "interlocked_safe_share": shares}
)


def solve(inputs, **more):
    return solve_model(
        "mmi-coupled" if "stress_factor" in inputs | more else "mmi", **inputs | more
    )


@pytest.mark.slow
@given(independent | coupled)
def test_the_steady_state_keeps_nine_digits(inputs):
    arcs, hazardous = exact.man_machine(inputs)
    found = solve(inputs)
    for name, expected in exact.safety(exact.steady(arcs), arcs, hazardous).items():
        assert found[name] == close(expected), name
    assert found.k_a + found.k_h == close(1, 1e-14)


@pytest.mark.slow
@settings(max_examples=20)
@given(independent | coupled, times)
def test_the_state_over_time_keeps_nine_digits(inputs, hours):
    arcs, hazardous = exact.man_machine(inputs)
    found = solve(inputs, time_h=hours)
    for name, expected in exact.safety(exact.at_time(arcs, hours), arcs, hazardous).items():
        assert found[name] == close(expected), name


@pytest.mark.slow
@given(independent)
def test_each_party_has_the_states_of_the_joint_chain(inputs):
    joint = exact.steady(exact.man_machine(inputs)[0])
    found = solve(inputs)
    for i, name in enumerate(["k_am", "k_zm", "k_hm"]):
        assert found[name] == close(sum(joint[3 * i : 3 * i + 3]))
    for i, name in enumerate(["p_working", "p_protective", "p_hazardous"]):
        assert found[name] == close(sum(joint[i::3]))
    assert found.k_h_interlocked == close(sum(joint[5:]))


@given(coupled)
def test_time_runs_from_a_safe_start_to_the_steady_state(inputs):
    assert solve(inputs, time_h=0).k_h == 0
    assert solve(inputs, time_h=1e16).k_h == close(solve(inputs).k_h)


@given(independent)
def test_k_h_moves_the_right_way(inputs):
    before = solve(inputs).k_h
    for name in ("failure_rate", "error_rate"):
        assert solve(inputs, **{name: 2 * inputs[name]}).k_h >= before * (1 - 1e-12)
    for name in ("detection_rate", "hazard_recovery_rate"):
        assert solve(inputs, **{name: 2 * inputs[name]}).k_h <= before * (1 + 1e-12)


def test_a_dangerous_rate_too_small_for_any_share_is_kept():
    # 1 - p would be 1e-20, which no float near 1 can hold.
    machine, operator = mmi.Machine(1.0, 1e-20, 1.0, 0.1), mmi.Operator(0, 0, 12, 0.1)
    assert mmi.solve_independent(machine, operator).k_h == close(5e-20)
    assert mmi.solve_coupled(machine, operator, 10).k_h == close(5e-20)


@pytest.mark.parametrize("more", [{}, {"stress_factor": 10}])
def test_with_no_failure_and_no_error_it_is_safe_for_ever(more):
    found = solve(dict.fromkeys(PARTIES, 0.5), failure_rate=0, error_rate=-0.0, **more)
    assert (found.k_a, found.k_h, found.mean_safe_time_h) == (1, 0, math.inf)
