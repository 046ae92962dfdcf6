import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook.models import tmr
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.models.tmr import Channels
from tests.models import exact
from tests.models.exact import close, mp, rates, shares, times

betas = st.floats(1e-6, 1)
laws = st.sampled_from(
    [EXPONENTIAL, RepairLaw("lognormal", 1.5), RepairLaw("weibull", 3), RepairLaw("gamma", 0.5)]
)


@given(rates, rates, shares, st.sampled_from([2, 3]))
def test_steady_figures_keep_nine_digits(rate, repair_rate, beta, count):
    channels = Channels(rate, 0, 1 / repair_rate, beta)
    found = (tmr.two_of_three if count == 3 else tmr.two_of_two)(channels)
    arcs = exact.voting(rate, 1 / repair_rate, beta, count)
    states = exact.steady(arcs | {(2, 1): arcs[1, 0]})
    assert found.k_h == close(states[2])
    assert found.k_a == close(1 - states[2])
    assert found.k_degraded == close(1 - states[0])
    assert found.mttf_h == close(exact.time_to_state_2(arcs))


@pytest.mark.slow
@settings(max_examples=300)
@given(rates, rates, shares, times)
def test_the_mission_risk_keeps_nine_digits(rate, repair_rate, beta, hours):
    expected = exact.at_time(exact.voting(rate, 1 / repair_rate, beta), hours)[2]
    assert tmr.q_mission(Channels(rate, 0, 1 / repair_rate, beta), hours) == close(expected)


@given(rates, times, times, shares, st.floats(0.2, 50))
def test_a_fixed_diagnosis_and_a_gamma_repair(rate, diagnosis_h, repair_h, beta, shape):
    arcs = exact.voting(rate, 1, beta)
    first, second, common = arcs[0, 1], arcs[1, 2], arcs[0, 2]
    g = mp.exp(-second * diagnosis_h) * (1 + second * repair_h / shape) ** -shape
    # Renewal: the mean length of a cycle over the chance that it ends in state 2.
    to_one = first / (first + common)
    mttf = (1 / (first + common) + to_one * (1 - g) / second) / (1 - to_one * g)
    channels = Channels(rate, diagnosis_h, repair_h, beta, RepairLaw("gamma", shape))
    assert tmr.two_of_three(channels).mttf_h == close(mttf)


@given(rates, times, times, betas, laws)
def test_with_common_cause_both_limits_are_roots(rate, diagnosis_h, repair_h, beta, law):
    channels = Channels(rate, diagnosis_h, repair_h, beta, law)
    allowed = tmr.hazard_rate(channels)
    assert tmr.max_channel_rate_per_h(channels, allowed) == close(rate)
    period = tmr.max_diagnosis_h(channels, allowed * (1 + 1e-7))
    assert period >= diagnosis_h
    if math.isfinite(period):
        reached = tmr.hazard_rate(replace(channels, diagnosis_h=period))
        assert reached == close(allowed * (1 + 1e-7))
    else:
        assert tmr.hazard_rate(replace(channels, diagnosis_h=1e30)) <= allowed * (1 + 2e-7)


@given(rates, times, shares, laws)
def test_no_period_is_enough_when_the_repair_alone_is_too_long(rate, repair_h, beta, law):
    channels = Channels(rate, 0, repair_h, beta, law)
    assert tmr.max_diagnosis_h(channels, 0.99 * tmr.hazard_rate(channels)) < 0


@given(rates, times, rates, laws)
def test_the_published_limits_err_on_the_safe_side(rate, repair_h, allowed, law):
    channels = Channels(rate, 0, repair_h, 0, law)
    at_limit = [replace(channels, rate_per_h=tmr.max_channel_rate_per_h(channels, allowed))]
    if (period := tmr.max_diagnosis_h(channels, allowed)) >= 0:
        at_limit.append(replace(channels, diagnosis_h=period))
    assert all(tmr.hazard_rate(one) <= allowed * (1 + 1e-9) for one in at_limit)


@given(rates, times, shares, times)
def test_risk_grows_with_rate_restoration_and_time(rate, repair_h, beta, hours):
    channels = Channels(rate, 0, repair_h, beta)
    slack = 1 - 1e-12
    assert tmr.q_mission(channels, 2 * hours) >= tmr.q_mission(channels, hours) * slack
    for worse in (replace(channels, rate_per_h=2 * rate), replace(channels, diagnosis_h=repair_h)):
        assert tmr.q_mission(worse, hours) >= tmr.q_mission(channels, hours) * slack
        assert tmr.two_of_three(worse).k_h >= tmr.two_of_three(channels).k_h * slack
        assert tmr.hazard_rate(worse) >= tmr.hazard_rate(channels) * slack


@pytest.mark.parametrize("law", [EXPONENTIAL, RepairLaw("lognormal", 1)])
def test_channels_that_never_fail(law):
    channels = Channels(0.0, 1, 2, np.array([0, 0.02, 1]), law)
    found = tmr.two_of_three(channels)
    assert (found.k_h == 0).all() and (found.mttf_h == math.inf).all()
    assert (tmr.q_mission(channels, 8760) == 0).all()
    assert (tmr.max_diagnosis_h(channels, 1e-9) == math.inf).all()
    assert tmr.max_channel_rate_per_h(channels, 1e-9)[2] == close(1e-9)
