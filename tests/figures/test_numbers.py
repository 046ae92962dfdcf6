"""Tick labels and figures in legends keep their meaning."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.figures import scales
from faultbook.report.figures.values import shown
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate, OpenEstimate
from tests.figures.reading import Drawing, number

EN, BG = Locale("en"), Locale("bg")
SIZES = st.floats(-30, 12).map(lambda exponent: 10**exponent)


def check(scale, values):
    assert len(scale.ticks) >= 2
    assert [number(label) for _, label in scale.ticks] == [tick for tick, _ in scale.ticks]
    for value in (*values, *(tick for tick, _ in scale.ticks)):
        assert -1e-3 <= scale.share(value) <= 1 + 1e-3


@given(st.lists(SIZES, min_size=1, max_size=3), st.booleans())
def test_an_axis_holds_its_values_and_its_labels_are_exact(values, tight):
    check(scales.logarithmic(values, EN, tight=tight), values)
    check(scales.linear([0, *values], EN, tight=tight), values)
    check(scales.linear([0, *(-value for value in values)], EN), [-values[0]])


@given(st.floats(-12, 0))
def test_labels_near_one_stay_apart(exponent):
    values = [1 - 10**exponent, 1]
    check(scales.linear(values, EN), values)


@given(st.lists(st.floats(1e-20, 1), min_size=1, max_size=3))
def test_a_probabilitys_axis_stops_at_one(values):
    scale = scales.logarithmic(values, EN, most=1)
    check(scale, values)
    assert scale.share(1) >= 1


def test_seven_nines_are_spelt_out_in_the_languages_own_way():
    labels = [label for _, label in scales.linear([0.99999997, 1], BG).ticks]
    assert labels == ["0,99999997", "0,99999998", "0,99999999", "1"]


def test_a_target_keeps_all_its_digits(station, extremes):
    assert "Target: 0.99999997" in Drawing(figures.course(station("One"), "k_am", EN).svg).words
    ranking = figures.unavailability_ranking(extremes.stations, EN)
    assert "Allowed: 3×10⁻⁸" in Drawing(ranking.svg).words


@pytest.mark.parametrize(
    ("value", "lower", "upper", "text"),
    [
        (0.99999997, 0.99999995, 0.99999999, "0.999999970"),
        (3e-9, 1e-9, 9e-9, "3.0×10⁻⁹"),
        (0, 0, 2.61e-4, "< 2.7×10⁻⁴"),
        (1, 0.999179, 1, "> 0.99917"),
        (24187, 9000, 60000, "24,000"),
        (None, 3.59e6, None, "> 3,500,000"),
    ],
)
def test_digits_fit_the_interval_and_bounds_are_rounded_outwards(value, lower, upper, text):
    estimate = OpenEstimate(value=value, lower=lower, upper=upper)
    assert shown(estimate, EN) == text.replace(" ", "\u00a0")


def test_k_a_that_floats_cannot_tell_from_one_is_left_to_k_h(station):
    one = Estimate(value=1, lower=1 - 1e-15, upper=1)
    course = [replace(quarter, k_a=one) for quarter in station("One").course]
    assert figures.course(replace(station("One"), course=course), "k_a", EN) is None
