import numpy as np
import pytest
from scipy import stats

from faultbook.assess.uncertainty import Draws, Shuffles
from faultbook.fit.rates.poisson import rate
from faultbook.results.common import Parameter


def draws(inputs, **options):
    return Draws(inputs, Shuffles(1, "a"), 0.9, **options)


def ranged(value, lower, upper):
    return Parameter(value=value, lower=lower, upper=upper, basis="assumed", method="")


@pytest.mark.parametrize("name", ["protective_failure_rate_per_h", "repair_rate_per_h"])
@pytest.mark.parametrize(
    ("count", "dispersion"), [(0, 1), (1, 1), (7, 1), (500, 1), (7, 2.5), (1, 2), (2, 5)]
)
def test_one_rate_gets_its_chi_square_limits_back(name, count, dispersion):
    drawn = draws({name: rate(count, 100, 0.9, dispersion)})
    found = drawn.estimate(drawn[name])
    k, hours = count / dispersion, 100 / dispersion
    lower = stats.chi2.ppf(0.05, 2 * k) / (2 * hours) if count else 0
    upper = stats.chi2.ppf(0.95, 2 * k + 2) / (2 * hours)
    assert (found.value, found.lower, found.upper) == pytest.approx(
        (count / 100, lower, upper), rel=1e-3
    )


def test_a_ratio_of_rates_gets_the_f_limits():
    drawn = draws({"a": rate(20, 100, 0.9), "repair_rate_per_h": rate(20, 50, 0.9)})
    found = drawn.estimate(drawn["a"] / drawn["repair_rate_per_h"])
    assert found.upper == pytest.approx(0.5 * 21 / 20 * stats.f.ppf(0.95, 42, 40), rel=0.04)
    assert found.lower == pytest.approx(0.5 * 20 / 21 * stats.f.ppf(0.05, 40, 42), rel=0.04)


def test_two_counts_in_the_same_hours_sum_like_one_count():
    drawn = draws({"a": rate(0, 100, 0.9), "b": rate(0, 100, 0.9)}, summed=["a", "b"])
    assert drawn.bounds(drawn["a"] + drawn["b"], 0.9) == pytest.approx((0, np.log(10) / 100), 1e-3)


def test_a_range_is_log_uniform_on_each_side_of_its_value():
    drawn = draws({"a": ranged(1, 0.01, 10), "a_safe_share": ranged(0.999, 0.99, 0.9999)})
    found = drawn.estimate(drawn["a"])
    assert (found.lower, found.upper) == pytest.approx((0.01**0.9, 10**0.9), rel=1e-3)
    assert drawn.estimate(1 - drawn["a_safe_share"]).upper == pytest.approx(10**-2.1, rel=1e-3)


def test_a_fitted_slope_keeps_its_interval():
    slope = Parameter(value=0.4, lower=0.3, upper=0.5, basis="fitted", method="")
    drawn = draws({"nu": slope})
    found = drawn.estimate(drawn["nu"])
    assert (found.lower, found.upper) == pytest.approx((0.3, 0.5), rel=1e-3)


def test_the_driver_is_the_input_that_moves_the_output_most():
    drawn = draws({"a": ranged(1, 0.9, 1.1), "b": ranged(1, 0.5, 2), "c": ranged(1, 1, 1)})
    assert drawn.estimate(drawn["a"] * drawn["b"]).driver == "b"
    assert drawn.estimate(100 * drawn["a"] + drawn["b"]).driver == "a"
    assert drawn.estimate(drawn["c"]).driver is None


def test_a_mean_time_with_no_event_has_only_a_lower_bound():
    drawn = draws({"a": rate(0, 100, 0.9)})
    with np.errstate(divide="ignore"):
        found = drawn.open_estimate(1 / drawn["a"])
    assert (found.value, found.upper) == (None, None)
    assert found.lower == pytest.approx(100 / np.log(20), rel=1e-3)


def test_a_model_that_gives_nan_stops_the_run():
    drawn = draws({"a": rate(1, 100, 0.9)})
    with pytest.raises(ArithmeticError):
        drawn.estimate(drawn["a"] * np.nan)
