import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultbook.models import fatigue
from tests.models.exact import close, mp, rates

recoveries = st.floats(0.05, 2)
hours = st.floats(0.1, 48)
risks = st.floats(-12, -0.1).map(lambda power: 10.0**power)


@pytest.mark.slow
@given(rates, recoveries, hours, risks)
def test_the_rest_needed_brings_the_risk_to_the_limit(rate, recovery, shift_h, allowed):
    rest_h = float(fatigue.rest_h(rate, recovery, shift_h, allowed))
    risk = 1 - mp.exp(-mp.exp(-mp.mpf(recovery) * rest_h) * rate * shift_h)
    assert fatigue.shift_risk(rate, recovery, shift_h, rest_h) == close(risk)
    assert allowed == close(risk) if rest_h > 0 else risk <= allowed * (1 + 1e-9)


@given(rates, recoveries, hours, hours)
def test_the_exact_rate_is_the_hazard_of_the_thinned_risk(rate, recovery, time_h, rest_h):
    share = mp.exp(-mp.mpf(recovery) * rest_h)
    expected = mp.diff(lambda t: -mp.log(1 - share * (1 - mp.exp(-rate * t))), time_h)
    assert fatigue.exact_rate_per_h(rate, recovery, time_h, rest_h) == close(expected)


@given(rates, recoveries, hours, risks, hours)
def test_a_logged_rate_is_converted_first(logged, recovery, shift_h, allowed, usual_h):
    unrested = logged * math.exp(recovery * usual_h)
    assert fatigue.unrested_rate_per_h(logged, recovery, usual_h) == close(unrested)
    expected = fatigue.rest_h(unrested, recovery, shift_h, allowed)
    assert abs(fatigue.rest_h(logged, recovery, shift_h, allowed, usual_h) - expected) < 1e-9
    as_usual = fatigue.shift_risk(logged, recovery, shift_h, usual_h, usual_h)
    assert as_usual == close(-math.expm1(-logged * shift_h))


@given(rates, recoveries, risks)
def test_more_errors_need_more_rest_but_not_in_print(rate, recovery, allowed):
    low, high = fatigue.rest_h([rate, 2 * rate], recovery, 12, allowed)
    assert high > low or high == low == 0
    low, high = fatigue.rest_h_published([rate, 2 * rate], recovery, allowed)
    assert high < low


def test_no_errors_and_no_rest():
    assert fatigue.rest_h(0, 0.42, 12, 1e-6, 12) == 0
    assert fatigue.shift_risk(0, 100, 12, 0, 12) == 0
    assert fatigue.exact_rate_per_h(1e3, 0.42, 12, 0) == 1e3
