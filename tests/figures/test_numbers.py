"""Tick labels and figures in legends keep their meaning."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.figures.axes import linear_axis, log_axis
from faultbook.report.figures.values import format_estimate
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate, OpenEstimate
from tests.figures.reading import EN, Chart, new_axes, number, visible_ticks

SIZES = st.floats(-30, 12).map(lambda exponent: 10**exponent)
FEW = settings(max_examples=25, deadline=None, derandomize=True)


def check(set_up, values, **options):
    ax = new_axes()
    set_up(ax, "y", values, "", EN, **options)
    ticks, labels = zip(*visible_ticks(ax.yaxis), strict=True)
    assert len(set(labels)) == len(labels) >= 2
    assert list(map(number, labels)) == pytest.approx(ticks, rel=1e-14, abs=0)
    low, high = ax.get_ylim()
    slack = (high - low) * 1e-3
    assert all(low - slack <= value <= high + slack for value in values)
    return low, high


@pytest.mark.slow
@FEW
@given(st.lists(SIZES, min_size=1, max_size=3), st.booleans())
def test_an_axis_holds_its_values_and_its_labels_are_exact(values, tight):
    check(log_axis, values, tight=tight)
    check(linear_axis, [0, *values], tight=tight)
    check(linear_axis, [0, *(-value for value in values)])


@FEW
@given(st.floats(-12, 0))
def test_labels_near_one_stay_apart(exponent):
    check(linear_axis, [1 - 10**exponent, 1])


@FEW
@given(st.lists(st.floats(1e-20, 1), min_size=1, max_size=3))
def test_a_probabilitys_axis_stops_at_one(values):
    assert check(log_axis, values, most=1)[1] <= 1


def test_seven_nines_are_spelt_out_in_the_languages_own_way():
    ax = new_axes()
    linear_axis(ax, "y", [0.99999997, 1], "", Locale("bg"))
    labels = [label for _, label in visible_ticks(ax.yaxis)]
    assert labels == ["0,99999997", "0,99999998", "0,99999999", "1"]


def test_a_target_keeps_all_its_digits(station, extremes):
    assert "Target: 0.99999997" in Chart(figures.course, station("One"), "k_am").legend
    assert "Allowed: 3×10⁻⁸" in Chart(figures.unavailability_ranking, extremes.stations).legend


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
    assert format_estimate(estimate, EN) == text.replace(" ", "\u00a0")


def test_an_availability_that_floats_cannot_tell_from_one_is_not_drawn(station):
    one = Estimate(value=1, lower=1 - 1e-15, upper=1)
    course = [replace(quarter, k_am=one) for quarter in station("One").course]
    assert Chart(figures.course, replace(station("One"), course=course), "k_am").description is None
