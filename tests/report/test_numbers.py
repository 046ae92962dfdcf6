"""Printed numbers keep their meaning."""

from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultbook.conventions.periods import Period
from faultbook.report.cells import mean_time, safe_share
from faultbook.report.document import Range
from faultbook.report.locale import Locale
from faultbook.report.showing import show, word_estimate, word_p_value
from faultbook.report.words import Words
from faultbook.results.common import Estimate
from tests.report.forms import number

ENGLISH = Words(Locale("en"), Period(2025, 4), 0.9, 0.05, False)


def printed(cell):
    shown = show(ENGLISH, cell)
    return f"{shown.text} | {shown.detail}".replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("x", "english", "bulgarian"),
    [
        (0.99999997, "0.99999997", "0,99999997"),
        (3e-9, "3×10⁻⁹", "3×10⁻⁹"),
        (1.2345e-5, "1.23×10⁻⁵", "1,23×10⁻⁵"),
        (0.0, "0", "0"),
        (1.0, "1", "1"),
        (43824.4, "43,824", "43\u00a0824"),
        (2146.0, "2,146", "2146"),
        (-2.5, "−2.5", "−2,5"),
        (inf, "∞", "∞"),
    ],
)
def test_a_number_in_each_language(x, english, bulgarian):
    assert (Locale("en").number(x), Locale("bg").number(x)) == (english, bulgarian)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (Range(0.00326188, 0.00153, 0.006127), "0.0033 | 0.0015 to 0.0062"),
        (Range(0.123456, 0.12321, 0.12371), "0.1235 | 0.1232 to 0.1238"),
        (Range(0.99999997, 0.999999912, 0.999999989), "0.999999970 | 0.999999912 to 0.999999989"),
        (Range(0, 0, 6.831e-5), "≤ 6.9×10⁻⁵ | "),
        (Range(1, 0.999748, 1), "≥ 0.99974 | "),
        (Range(inf, 14_650, inf), "≥ 14,000 | "),
        (Range(0.9995, 0.99925, 0.9999, stated=True), "0.9995 | 0.99925 to 0.9999"),
    ],
)
def test_digits_fit_the_interval(cell, expected):
    assert printed(cell) == expected


def test_a_safe_share_that_a_float_cannot_tell_from_1():
    k_a = Estimate(value=1.0, lower=1.0, upper=1.0)
    k_h = Estimate(value=2e-18, lower=1e-18, upper=4e-18)
    assert printed(safe_share(k_a, k_h)) == "1 − 2.0×10⁻¹⁸ | 1 − 4.0×10⁻¹⁸ to 1 − 1.0×10⁻¹⁸"


@pytest.mark.parametrize(
    ("hours", "english", "bulgarian"),
    [
        (0, "0 min", "0 мин"),
        (0.01, "36 s", "36 с"),
        (0.04, "2.4 min", "2,4 мин"),
        (0.999, "1 h", "1 ч"),
        (2.5, "2 h 30 min", "2 ч 30 мин"),
        (1250.4, "1,250 h", "1250 ч"),
    ],
)
def test_a_time_in_hours_and_minutes(hours, english, bulgarian):
    found = [Locale(name).duration(hours).replace("\u00a0", " ") for name in ("en", "bg")]
    assert found == [english, bulgarian]


def test_a_mean_time_is_one_over_its_rate_with_limits_rounded_outwards():
    # 1/0.45 h is 133.3 minutes and 1/0.35 h is 171.4.
    rate = Estimate(value=0.4, lower=0.35, upper=0.45)
    assert printed(mean_time(rate)) == "2 h 30 min | 2 h 13 min to 2 h 52 min"
    assert printed(mean_time(Estimate(value=0, lower=0, upper=1 / 14_650))) == "≥ 14,000 h | "


def test_percentages_and_p_values():
    share = Estimate(value=0.99999997, lower=0.9999999, upper=0.99999999)
    assert word_estimate(ENGLISH, share, "share") == "99.9999970% (99.9999900% to 99.9999990%)"
    assert word_p_value(ENGLISH, 1e-12).split() == ["p", "<", "0.001"]


@given(st.floats(-12, -0.01), st.floats(1e-6, 0.99), st.floats(1e-6, 30), st.booleans())
def test_limits_are_rounded_outwards_and_never_to_0_or_1(power, below, above, near_one):
    x = 10**power
    three = [x * (1 - below), x, min(x * (1 + above), 0.999)]
    lower, value, upper = [1 - x for x in reversed(three)] if near_one else three
    shown = show(ENGLISH, Range(value, lower, upper))
    if lower == upper:
        return
    middle, step = number(shown.text)
    low, high = (number(text)[0] for text in shown.detail.split(" to "))
    assert 0 < low <= lower * (1 + 1e-8) and upper * (1 - 1e-8) <= high < 1
    assert low <= middle <= high
    assert abs(middle - value) <= 0.501 * step + 1e-8 * value
