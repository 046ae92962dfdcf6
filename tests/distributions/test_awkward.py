"""Samples on which optimisers go astray, and changes of unit."""

import json
from math import log

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from faultbook import FaultbookError, fit_durations
from faultbook.fit.distributions import gamma_tails
from faultbook.fit.distributions.sample import Sample
from tests.distributions.studies import NAMES, SHAPED, invented, sample_of, studied

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("sample", "rate", "status"),
    [
        (sample_of([]), None, "no_data"),
        (sample_of([], [3, 5, 8]), None, "all_censored"),
        (sample_of([], [0, 0]), None, "all_censored"),
        (sample_of([4]), 1 / 4, "too_few_events"),
        (sample_of([5] * 6), 1 / 5, "all_equal"),
        (sample_of([5] * 3, [5, 2]), 3 / 22, "all_equal"),
        (sample_of([0.1 + 0.2, 0.3, 0.3]), 1 / 0.3, "all_equal"),
        (sample_of([9], [1, 2, 3]), 1 / 15, "no_finite_estimate"),
        (sample_of([0, 1, 2, 5]), 4 / 8, "no_finite_estimate"),
        # With q = exp(−rate × step / 2), a 0 has the chance 1 − q and a 5 the chance q − q³.
        (sample_of([5] * 6, resolution=5), log(3) / 5, "all_equal"),
        (sample_of([0, 5], resolution=5), -0.4 * log((17**0.5 - 1) / 8), "no_finite_estimate"),
        (sample_of([0, 0], [10], resolution=5), -0.4 * log(2 / 3), "all_equal"),
    ],
)
def test_no_estimate_has_a_name_and_no_parameters(sample, rate, status):
    study = studied(sample)
    for name in SHAPED:
        assert study.families[name] == type(study.families[name])(status=status)
    if rate:
        assert study.families["exponential"].parameters["rate"] == pytest.approx(rate)
        assert (study.ranking, study.chosen) == (["exponential"], "exponential")
    else:
        exponential = study.families["exponential"]
        assert (exponential.status, exponential.parameters) == (status, None)
        assert (study.conclusion, study.chosen, study.plot) == ("no_estimate", None, None)


@pytest.mark.parametrize("resolution", [0, 5])
def test_only_zeros_give_no_rate(resolution):
    study = studied(sample_of([0, 0, 0], resolution=resolution, rounding="clock"))
    assert study.families["exponential"].status == "no_finite_estimate"


def weibull_by_its_profile(sample):
    """The shape solves one equation, and the scale follows from it."""
    top = sample.time.max()
    time, mean_log = sample.time / top, np.log(sample.time[sample.observed] / top).mean()

    def slope(log_k):
        k = np.exp(log_k)
        return 1 / k + mean_log - np.average(np.log(time), weights=time**k)

    k = np.exp(optimize.brentq(slope, -8, 25, xtol=1e-13))
    return {"shape": k, "scale": top * ((time**k).sum() / sample.events) ** (1 / k)}


@pytest.mark.parametrize(
    "sample",
    [
        sample_of([3], [1, 7, 9]),
        sample_of([3, 8]),
        sample_of([10] * 4, [20] * 30),
        sample_of([1, 2, 3, 4, 5], [6] * 100),
        sample_of([1, 2, 3, 4, 5], [5.0001] * 100),
        sample_of([100, 100.001, 100.002, 100.004]),
        sample_of([1e-9, 1e-3, 1, 1e4, 1e9]),
    ],
)
def test_hard_samples_that_have_an_estimate(sample):
    fits = studied(sample).families
    assert [fits[name].status for name in NAMES] == ["ok"] * 5
    assert fits["exponential"].mean == pytest.approx(sample.time.sum() / sample.events)
    assert fits["weibull"].parameters == pytest.approx(weibull_by_its_profile(sample), rel=1e-6)


def test_one_familys_failure_leaves_the_others_as_they_were(monkeypatch):
    before = studied(invented(1)).families
    monkeypatch.setattr(gamma_tails, "log_upper_by_shape", lambda y, _, density: density * np.nan)
    after = studied(invented(1)).families
    assert (after["gamma"].status, after["gamma"].parameters) == ("failed", None)
    assert all(after[name] == before[name] for name in NAMES if name != "gamma")


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize(("step", "rounding"), [(0, "once"), (5, "once"), (5, "clock")])
def test_the_unit_changes_no_shape_and_no_p_value(factor, step, rounding):
    sample = invented(2, resolution=step, rounding=rounding)
    one, other = (studied(s, samples=199) for s in (sample, sample.in_units_of(1 / factor)))
    assert (one.ranking, one.chosen, one.power) == (other.ranking, other.chosen, other.power)
    for name in NAMES:
        a, b = one.families[name], other.families[name]
        for test in ("anderson_darling", "kolmogorov_smirnov", "cramer_von_mises"):
            assert getattr(a, test).p_value == getattr(b, test).p_value
        assert b.pearson.p_value == pytest.approx(a.pearson.p_value, rel=1e-6)
        assert b.mean == pytest.approx(a.mean * factor, rel=1e-7, abs=0)
        for key in {"shape", "sigma"} & set(a.parameters):
            assert b.parameters[key] == pytest.approx(a.parameters[key], rel=1e-7)


@pytest.mark.slow
@settings(max_examples=80)
@given(
    st.lists(
        st.tuples(st.integers(0, 6) | st.floats(1e-6, 1e6), st.booleans(), st.booleans()),
        max_size=25,
    ),
    st.sampled_from([0, 1e-3, 1, 50]),
    st.sampled_from(["once", "clock"]),
)
def test_any_sample_gives_finite_figures_within_their_ranges(rows, step, rounding):
    time, observed, rough = np.array(rows, dtype=float).reshape(-1, 3).T
    study = studied(Sample(time, observed, np.where(rough, 24, 1) * step, rounding))
    json.dumps(msgspec.to_builtins(study), allow_nan=False)
    for fit in study.families.values():
        assert (fit.status == "ok") == (fit.parameters is not None)
        assert fit.p_value is None or 0 < fit.p_value <= 1
        for name, found in (fit.intervals or {}).items() if fit.parameters else ():
            assert found.lower <= fit.parameters[name] <= found.upper
            assert name == "mu" or found.lower > 0


@pytest.mark.parametrize(
    ("arguments", "kind", "row"),
    [
        ({"durations": [1, -2, 3]}, "negative_duration", 2),
        ({"durations": [1, 2, np.nan]}, "not_a_duration", 3),
        ({"durations": [None, 2]}, "not_a_duration", 1),
        ({"durations": [1, 1e200]}, "not_a_duration", 2),
        ({"durations": ["1", "x"]}, "not_numbers", None),
        ({"durations": [[1, 2], [3, 4]]}, "not_numbers", None),
        ({"durations": np.array([1, 2], dtype="datetime64[h]")}, "not_numbers", None),
        ({"durations": [1, 2], "event": [1]}, "unequal_lengths", None),
        ({"durations": [1, 2], "event": [1, 2]}, "bad_event_mark", 2),
        ({"durations": [1, 2], "resolution": -1}, "bad_resolution", None),
        ({"durations": [1, 2], "censored": [0, 2]}, "bad_event_mark", 2),
        ({"durations": [1, 2], "event": [1, 1], "censored": [0, 0]}, "two_kinds_of_mark", None),
        ({"durations": [1, 2], "count": [1, 1.5]}, "bad_count", 2),
        ({"durations": [1, 2], "count": [-1, 1]}, "bad_count", 1),
        ({"durations": [1, 2], "count": [1, 1e12]}, "too_many_units", None),
        ({"durations": [1, 2], "upper": [None, 1]}, "upper_below_lower", 2),
        ({"durations": [1, 2], "upper": [-np.inf, 3]}, "negative_duration", 1),
        ({"durations": [1, 2], "entry": [0, 3]}, "entry_after_end", 2),
        ({"durations": [1, 2], "entry": [0]}, "unequal_lengths", None),
        ({"durations": [1, 2], "quantiles": [10]}, "bad_quantile", None),
        ({"durations": [1, 2], "count": np.ones(2, "timedelta64[h]")}, "not_numbers", None),
        ({"durations": [1, 2], "confidence": 95}, "bad_confidence", None),
        ({"durations": [1, 2], "rounded": "half"}, "bad_rounding", None),
        ({"durations": [1, 2], "rounded": "up", "resolution": 0}, "bad_rounding", None),
        ({"durations": [1, 2], "rounded": "up", "upper": [2, 3]}, "bad_rounding", None),
        ({"durations": [1, 0, 2], "rounded": "up"}, "bad_rounding", 2),
        ({"durations": [1, 2], "at": 0}, "bad_stated_time", None),
    ],
)
def test_bad_values_are_refused(arguments, kind, row):
    with pytest.raises(FaultbookError) as caught:
        fit_durations(**arguments)
    assert [(problem.kind, problem.row) for problem in caught.value.problems] == [(kind, row)]


def test_the_order_of_the_rows_changes_nothing():
    sample = invented(3, n=30)
    forward = fit_durations(sample.time, sample.observed)
    assert fit_durations(sample.time[::-1], sample.observed[::-1]) == forward
