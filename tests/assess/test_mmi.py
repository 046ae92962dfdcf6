import json
import math

import pytest
from msgspec.structs import replace
from scipy import stats

from faultbook.assess.mmi import k_h_at
from faultbook.assess.sensitivity import assess_sensitivity
from faultbook.assess.solution import Solution
from faultbook.fit.rates.windows import NO_LOG
from tests.assess.cases import assessed, case, process, rest_status, stated, window

# The MMI paper's rates: 0.0075 and 0.00036 protective events an hour.
PAPER = window(process(75, 10_000), process(18, 50_000, mean_h=1 / 12))


def test_the_published_station_from_counts(data):
    reference = json.loads((data / "reference/models.json").read_text("utf-8"))
    found = assessed(case(), PAPER).mmi
    for name, expected in reference[0]["outputs"].items():
        assert getattr(found, name).value == pytest.approx(expected, rel=1e-9), name
    assert found.coupled.k_h.value == pytest.approx(reference[3]["outputs"]["k_h"], rel=1e-9)
    assert found.verdict is None
    assert found.logs_alone.verdict is None


def test_one_dangerous_failure_overrides_the_assumed_share():
    found = assessed(case(), window(process(75, 10_000, dangerous=1), NO_LOG)).mmi
    dangerous = found.inputs["dangerous_failure_rate_per_h"]
    assert (dangerous.value, dangerous.basis) == (pytest.approx(1e-4), "fitted")
    assert found.inputs["failure_rate_per_h"].value == pytest.approx(0.0076)


def test_a_pessimistic_share_overrides_one_dangerous_failure():
    logs = window(process(75, 10_000, dangerous=1), NO_LOG)
    found = assessed(case(failure_safe_share=0.5), logs).mmi
    dangerous = found.inputs["dangerous_failure_rate_per_h"]
    assert (dangerous.value, dangerous.basis) == (pytest.approx(0.0075), "assumed")


@pytest.mark.parametrize(
    ("thr", "status"), [(1e-4, "met"), (1.1e-5, "not_shown"), (1e-6, "missed")]
)
def test_the_verdict_compares_the_rate_with_the_thr(thr, status):
    assert assessed(stated({"thr_per_h": thr}), PAPER).mmi.verdict.status == status


@pytest.mark.parametrize(
    ("target", "status"), [(0.9, "met"), (0.981, "not_shown"), (0.99, "missed")]
)
def test_the_availability_verdict(target, status):
    found = assessed(case({"availability": target}), PAPER).mmi
    assert found.availability_verdict.status == status


def test_the_logs_alone_bound_the_hazard_by_the_rule_for_no_event():
    logs = window(process(0, 10_000), process(0, 10_000))
    verdict = assessed(case({"thr_per_h": 1e-7}), logs).mmi.logs_alone.verdict
    assert verdict.upper == pytest.approx(math.log(10) / 10_000, rel=0.01)
    assert verdict.hours_needed == pytest.approx(math.log(10) / 1e-7 - 10_000)
    assert (verdict.status, verdict.sil) == ("not_shown", None)


def test_the_hours_needed_do_show_the_target():
    needed = stats.chi2.ppf(0.9, 4) / 2 / 1e-6
    for share, status in ((0.98, "not_shown"), (1.02, "met")):
        logs = window(process(0, share * needed, dangerous=1), process(0, share * needed))
        verdict = assessed(case({"thr_per_h": 1e-6}), logs).mmi.logs_alone.verdict
        assert verdict.status == status
    assert (verdict.hours_needed, verdict.sil) == (0, None)


def test_without_an_error_log_the_operator_is_assumed_and_nothing_is_shown():
    found = assessed(stated({"thr_per_h": 1e-2}), window(process(75, 10_000), NO_LOG))
    assert found.operator.lambda_per_h.basis == found.operator.mu_per_h.basis == "assumed"
    assert found.operator.lambda_per_h.value == pytest.approx(0.00036 / 0.99)
    assert found.mmi.verdict.status == "met"
    assert found.mmi.logs_alone.verdict.status == "not_shown"


def test_a_window_with_no_up_time_has_no_figures():
    assert assessed(case(), window(NO_LOG, NO_LOG)).mmi is None


def test_k_h_under_other_assumptions_uses_the_same_logs():
    logs = window(process(75, 10_000), NO_LOG)
    other = case(protective_error_rate_per_h=0, failure_safe_share=0.99)
    lam = 0.0075 / 0.99
    expected = 0.4 * lam * 0.01 / (0.04 + lam * (0.01 * 0.4 + 0.1))
    assert k_h_at(assessed(case(), logs), other.assumptions) == pytest.approx(expected)


def test_sensitivity_names_the_widest_input_and_the_gain_of_halving():
    wide = {"value": 0.1, "low": 0.001, "high": 1}
    found = assess_sensitivity(Solution(case(hazard_recovery_rate_per_h=wide), PAPER), [])
    assert (found.swings[0].input, found.swings[0].nominal) == ("hazard_recovery_rate_per_h", False)
    assert found.swings[0].k_h_at_lower == pytest.approx(3.636e-3 + 7.4e-5, rel=0.01)
    gains = {(h.time, h.figure): h.before - h.after for h in found.halvings}
    assert gains["detection", "k_h"] == pytest.approx(7.36865e-5 / 2, rel=1e-3)
    assert gains["repair", "k_zm"] == pytest.approx(0.01875 / 1.01875 - 0.009375 / 1.009375, 1e-2)


def test_an_overdue_repair_is_not_given_a_borrowed_rate():
    stuck = replace(process(1, 7000), ended=0, censored=1, down_h=3000.0, mu_per_h=None)
    found = assessed(case({"availability": 0.98}), window(stuck, NO_LOG))
    assert found.mmi.k_am.value == pytest.approx(0.7, rel=1e-3)
    assert found.mmi.availability_verdict.status != "met"
    assert k_h_at(found, case().assumptions) == pytest.approx(found.mmi.k_h.value)
    recent = assessed(case(), window(replace(stuck, down_h=5.0), NO_LOG))
    assert recent.machine.mu_per_h.value == 0.4


def test_availability_is_not_met_when_the_station_was_down_for_longer_than_the_target_allows():
    # The outage began before the window, so it adds down time and no failure.
    inherited = replace(process(0, 9000), down_h=1000.0)
    found = assessed(case({"availability": 0.98}), window(inherited, NO_LOG)).mmi
    assert (found.availability_verdict.status, found.availability_verdict.lower) == (
        "not_shown",
        0.9,
    )


def test_a_dangerous_error_outside_any_log_bars_a_met_verdict():
    logs = window(process(75, 10_000), replace(NO_LOG, dangerous=1))
    lenient = stated({"thr_per_h": 5e-5, "shift_risk": 1e-3})
    found = assessed(lenient, logs).mmi
    assert (found.verdict.status, found.coupled.verdict.status) == ("not_shown", "not_shown")
    assert rest_status(lenient, replace(logs, operator=NO_LOG)) == "met"
    assert rest_status(lenient, logs) == "not_shown"


def test_the_hours_needed_are_the_stations_where_staff_work_a_third_of_them():
    logs = window(process(0, 9000), replace(process(0, 3000), up_h=9000.0))
    verdict = assessed(case({"thr_per_h": 1e-5}), logs).mmi.logs_alone.verdict
    assert verdict.hours_needed == pytest.approx(3 * math.log(10) / 1e-5 - 9000)
