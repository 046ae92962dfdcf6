"""The papers' own figures: those that hold, and how the others came about."""

import numpy as np
import pytest

from faultbook.solving.api import solve_flow, solve_model
from tests.models.exact import close

STATION = {
    "failure_rate": 0.0075 / 0.999,
    "failure_safe_share": 0.999,
    "repair_rate": 0.4,
    "detection_rate": 0.1,
    "error_rate": 0.00036 / 0.99,
    "error_safe_share": 0.99,
    "safe_recovery_rate": 12,
    "hazard_recovery_rate": 0.1,
}


@pytest.fixture
def table(data):
    return lambda name: np.genfromtxt(data / "reference" / f"{name}.csv", delimiter=",", names=True)


def lost_bracket(rate, p, mu, mu_d):
    denominator = mu * mu_d + rate * (1 - p) * mu + mu_d
    tops = {"k_am": mu * mu_d, "k_hm": mu * rate * (1 - p), "k_zm": mu_d * rate}
    return {name: top / denominator for name, top in tops.items()}


def test_the_operators_table_2_is_right(table):
    rows = table("mmi_table2")
    operator = {
        "error_rate": rows["protective_error_rate"] / rows["safe_share"],
        "error_safe_share": rows["safe_share"],
        "safe_recovery_rate": rows["safe_recovery_rate"],
        "hazard_recovery_rate": rows["hazard_recovery_rate"],
    }
    found = solve_model("mmi", **STATION | operator)
    assert len(rows) == 27
    for name in ("p_working", "p_protective", "p_hazardous"):
        np.testing.assert_allclose(found[name], rows[name], rtol=3e-6)


def test_the_machines_table_1_is_the_lost_bracket_and_not_the_model(table):
    rows = table("mmi_table1_as_printed")
    machine = {
        "failure_rate": rows["protective_failure_rate"] / rows["safe_share"],
        "failure_safe_share": rows["safe_share"],
        "repair_rate": rows["repair_rate"],
        "detection_rate": rows["detection_rate"],
    }
    found = solve_model("mmi", **STATION | machine)
    assert len(rows) == 36
    for name, misprinted in lost_bracket(*machine.values()).items():
        np.testing.assert_allclose(misprinted, rows[name], rtol=3e-6)
        assert (found[name] > 1.09 * rows[name]).all()
    printed_sums = rows["k_am"] + rows["k_hm"] + rows["k_zm"]
    assert (round(printed_sums.min(), 2), round(printed_sums.max(), 2)) == (0.02, 0.91)


def test_the_printed_result_follows_from_table_1():
    found, k = solve_model("mmi", **STATION), lost_bracket(*list(STATION.values())[:4])
    assert round((found.p_working + found.p_protective) * (k["k_am"] + k["k_zm"]), 3) == 0.291
    printed_k_d = k["k_hm"] + found.p_hazardous * k["k_zm"]
    assert round(printed_k_d, 6) == 0.000022
    assert round(found.k_h_interlocked / printed_k_d, 1) == 3.4


def test_the_fatigue_table_follows_the_printed_formula(table):
    rows = table("fatigue_table1_as_printed")
    rates = {name: rows[name] for name in ("error_rate", "recovery_rate")}
    found = solve_model("fatigue", **rates, shift_h=12, allowed_risk=1e-6)
    assert len(rows) == 18
    np.testing.assert_allclose(found.rest_h_published, rows["rest_h"], atol=0.06)


def test_voting_against_2_out_of_2_and_against_common_cause():
    found = solve_model("tmr", channel_rate=1e-5, diagnosis_h=0.5, repair_h=0.5, beta=[0, 0.02])
    alone, with_common_cause = found.hazard_rate_per_h
    assert alone / found.two_of_two_hazard_rate_per_h[0] == close(3, 1e-4)
    assert found.two_of_two_unavailability[0] > 1e4 * found.k_h[0]
    assert round(with_common_cause / alone, -1) == 330


def test_the_crash_graph(graphs):
    found = solve_flow(graphs / "damaged-track.yaml")
    shown = 0.9 + 0.1 * 0.9
    q = 0.1 * 0.1 + shown * (0.0001 + 0.9999 * 1e-8)
    assert round(q, 10) == 0.0100990099
    assert list(found.q_per_demand.values()) == [close(q, 1e-14)]
    assert found.q == close(1 - np.exp(-q))
    assert found.expected_damage == close(180_000 * q)
