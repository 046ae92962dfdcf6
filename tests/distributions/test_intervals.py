"""Durations known within intervals, and units first observed at some age."""

import json

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lifelines import KaplanMeierFitter
from scipy import optimize, stats

from faultbook import fit_durations
from tests.distributions.studies import NAMES, in_scipy
from tests.distributions.test_fits import LIFELINES


def inspected(seed, n=80, visits=4):
    """Each unit has its own times of inspection."""
    rng = np.random.default_rng(seed)
    time, seen = 10 * rng.weibull(1.5, (n, 1)), rng.uniform(1, 24 / visits, (n, visits)).cumsum(1)
    seen = seen.round()
    return np.where(seen < time, seen, 0).max(1), np.where(seen >= time, seen, np.inf).min(1)


def entered_late(seed, n=150):
    rng = np.random.default_rng(seed)
    time, entry = 10 * rng.weibull(2, n), np.maximum(rng.uniform(-2, 8, n), 0)
    time, entry = time[time > entry], entry[time > entry]
    return np.minimum(time, entry + 9), time <= entry + 9, entry


@pytest.mark.slow
@pytest.mark.parametrize("visits", [1, 4])
def test_intervals_match_scipy(visits):
    low, high = inspected(1, visits=visits)
    low[: visits - 1] = high[: visits - 1] = 7.5  # some are known exactly
    data = stats.CensoredData.interval_censored(low, high)
    for family, fit in fit_durations(low, upper=high).families.items():
        ours = in_scipy(family, fit.parameters)
        theirs = ours.dist(*ours.dist.fit(data, floc=0))
        assert ours.ppf([0.1, 0.9]) == pytest.approx(theirs.ppf([0.1, 0.9]), rel=1e-3)
        chances = np.where(low == high, ours.pdf(7.5), ours.sf(low) - ours.sf(high))
        assert fit.log_likelihood == pytest.approx(np.log(chances).sum())


@pytest.mark.slow
def test_late_entry_matches_lifelines():
    time, ended, entry = entered_late(2)
    study = fit_durations(time, ended, entry=entry)
    for family, (fitter, parameters) in LIFELINES.items():
        theirs, ours = fitter().fit(time, ended, entry=entry), study.families[family]
        assert ours.parameters == pytest.approx(parameters(theirs), rel=1e-3)
        assert ours.log_likelihood == pytest.approx(theirs.log_likelihood_, abs=1e-4)
    assert study.families["exponential"].mean == pytest.approx((time - entry).sum() / ended.sum())


def test_intervals_with_late_entry_maximise_the_likelihood_as_defined():
    low, high = inspected(3)
    entry = low * (np.arange(len(low)) % 3) / 4

    def loss(logs):
        left = stats.gamma(np.exp(logs[0]), scale=np.exp(logs[1])).sf
        return -np.log((left(low) - left(high)) / left(entry)).sum()

    best, study = optimize.minimize(loss, [0, 2]), fit_durations(low, upper=high, entry=entry)
    fit = study.families["gamma"]
    assert list(fit.parameters.values()) == pytest.approx(np.exp(best.x), rel=1e-4)
    assert (fit.log_likelihood, study.plot) == (pytest.approx(-best.fun), None)


def test_the_curve_with_late_entry_is_lifelines_kaplan_meier():
    time, ended, entry = entered_late(4, n=40)
    time, entry = np.ceil(time) + 1, entry.round() + 1  # with ties, and none seen from new
    study = fit_durations(time, ended, entry=entry)
    theirs, plot = KaplanMeierFitter().fit(time, ended, entry=entry), study.plot
    assert plot.survival.y == pytest.approx(theirs.predict(plot.survival.x).tolist(), abs=6e-4)
    left = in_scipy("weibull", study.families["weibull"].parameters).sf
    expected = np.minimum(left(plot.grid) / left(1), 1)
    assert plot.fitted_survival["weibull"] == pytest.approx(expected, abs=6e-4)


def test_turnbull_by_hand():
    # With p and q in (0, 1] and (1, 2], the likelihood p q² (p + q) (1 − p − q)² is greatest at
    # p + q = 2/3 and q = 2p. Closed intervals would put the mass on the shared end, 1.
    plot = fit_durations([0, 1, 1, 0, 2, 3], upper=[1, 2, 2, 2, None, None]).plot
    assert (plot.estimator, plot.survival.x, plot.survival.lower) == ("turnbull", [1, 2, 3], None)
    assert plot.survival.y == pytest.approx([7 / 9, 1 / 3, 1 / 3], abs=1e-3)
    assert np.dot(plot.density, np.diff(plot.edges)) == pytest.approx(2 / 3, abs=1e-3)


def test_turnbull_is_self_consistent():
    low, high = inspected(5)
    curve = fit_durations(low, upper=high).plot.survival
    ends = np.array([*curve.x, np.inf])
    holds, mass = (low[:, None] < ends) & (ends <= high[:, None]), -np.diff([1, *curve.y, 0])
    assert mass * (holds / (holds @ mass)[:, None]).mean(axis=0) == pytest.approx(mass, abs=2e-3)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ({"durations": [0, 10], "upper": [10, 20]}, "no_finite_estimate"),
        ({"durations": [0, 0, 10], "upper": [10, 10, None]}, "all_equal"),
        # Inspected once each: the older units were found working, or found failed.
        ({"durations": [0, 0, 7, 30], "upper": [5, 10, None, None]}, "no_finite_estimate"),
        ({"durations": [0, 0, 7, 3], "upper": [5, 10, None, None]}, "ok"),
        # The hazard falls faster than any Weibull's.
        ({"durations": [10.1, 10.2, 10.4, 900], "entry": [10] * 4}, "failed"),
    ],
)
def test_whether_there_is_an_estimate(arguments, status):
    fits = fit_durations(**arguments, resolution=0).families
    assert fits["exponential"].status == "ok"
    assert [fits[name].status for name in ("weibull", "gamma")] == [status] * 2


def test_columns_that_add_nothing_leave_the_tests():
    time, ended, _ = entered_late(6, n=30)
    plain = fit_durations(time, ended)
    assert plain.families["weibull"].p_value is not None
    assert fit_durations(time, upper=np.where(ended, time, np.nan), entry=0 * time) == plain


def test_units_with_their_own_inspections_get_no_p_value_and_the_reason(fit):
    option, text = "--upper", "t;x\n" + "".join(f"{t};{t + 3}\n" for t in (2, 5, 7, 11, 12, 19, 25))
    study = json.loads(fit(text, option, "x", "--json")[1])
    assert (study["conclusion"], study["untested"]) == ("not_tested", "intervals")
    tests = ("p_value", "anderson_darling", "kolmogorov_smirnov", "cramer_von_mises", "pearson")
    assert {study["families"][name][test] for name in NAMES for test in tests} == {None}
    assert "Goodness of fit is not tested" in fit(text, option, "x")[1]


@pytest.mark.slow
def test_blank_bounds_in_a_file(fit, tmp_path):
    text = "from,to,n\n,4,2\n0,6,1\n4,8,5\n6,12,4\n12,,3\n9,Inf,1\n10,NA,1\n,,\n"
    words = ("--column", "from", "--upper", "to", "--count", "n", "--figures", "f", "--json")
    status, out, err = fit(text, *words)
    low, high = [0, 0, 4, 6, 12, 9, 10], [4, 6, 8, 12, None, None, None]
    expected = fit_durations(low, upper=high, count=[2, 1, 5, 4, 3, 1, 1]).families["weibull"]
    assert (status, json.loads(out)["families"]["weibull"]["parameters"]) == (
        0,
        expected.parameters,
    )
    assert "A blank lower bound was taken as 0 in one row: книга.csv:2" in err
    assert len(list((tmp_path / "f").iterdir())) == 3 + len(NAMES)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 5) | st.floats(1e-3, 1e4),
            st.sampled_from([0, 1, 2.5, 1e3, np.inf]),
            st.sampled_from([0, 0, 0.5, 1]),
        ),
        min_size=1,
        max_size=10,
    ),
    st.booleans(),
)
def test_any_intervals_give_finite_figures_within_their_limits(rows, late):
    low, width, share = np.array(rows, dtype=float).T
    study = fit_durations(low, upper=low + width, entry=low * share * late, at=[1, 1e9])
    json.dumps(msgspec.to_builtins(study), allow_nan=False)
    for fit in study.families.values():
        assert all(0 <= s.lower <= s.value <= s.upper <= 1 for s in (fit.survival or {}).values())
        for found in (fit.quantiles or {}).values():
            low, value, high = (
                np.inf if x is None else x for x in (found.lower, found.value, found.upper)
            )
            assert 0 <= low <= value <= high
