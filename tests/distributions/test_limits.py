"""Quantiles and the chance of lasting, with their limits."""

import json
from math import log

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from faultbook import fit_durations
from tests.distributions.studies import NAMES, in_scipy, invented, sample_of, studied

SAMPLE = invented(1)
EVENTS = SAMPLE.events
REACH = stats.t.ppf(0.95, EVENTS - 1) * (EVENTS / (EVENTS - 1)) ** 0.5


@pytest.fixture(scope="module")
def fits():
    return fit_durations(SAMPLE.time, SAMPLE.observed, at=[20, 0.5]).families


@pytest.mark.parametrize("family", NAMES)
def test_the_figures_are_scipys(fits, family):
    fit = fits[family]
    true = in_scipy(family, fit.parameters)
    assert {key: found.value for key, found in fit.quantiles.items()} == pytest.approx(
        {"0.1": true.ppf(0.1), "0.5": true.median(), "0.9": true.ppf(0.9)}
    )
    assert {key: found.value for key, found in fit.survival.items()} == pytest.approx(
        {"0.5": true.sf(0.5), "20": true.sf(20)}
    )


def test_the_exponentials_limits_follow_from_its_rates(fits):
    fit = fits["exponential"]
    rates = stats.chi2.ppf([0.95, 0.05], [2 * EVENTS + 2, 2 * EVENTS]) / (2 * SAMPLE.time.sum())
    median, lasting = fit.quantiles["0.5"], fit.survival["20"]
    assert [median.lower, median.upper] == pytest.approx(log(2) / rates)
    assert [lasting.lower, lasting.upper] == pytest.approx(np.exp(-20 * rates))


def loss_of_profile(family, fit, log_likelihood, place):
    """Twice the loss in log-likelihood, at the best shape for SciPy's law as `place` scales it."""
    shape = "sigma" if family == "lognormal" else "shape"

    def loss(log_shape):
        parameters = {"mu": 0, "scale": 1, shape: np.exp(log_shape)}
        unscaled = in_scipy(family, parameters)
        return np.nan_to_num(-log_likelihood(unscaled, place(unscaled)), nan=1e9 - log_shape)

    near = log(fit.parameters[shape])
    best = optimize.minimize_scalar(loss, bounds=(near - 3, near + 2), options={"xatol": 1e-3})
    return 2 * (best.fun + log_likelihood(in_scipy(family, fit.parameters), 1))


def of_times(time, ended, entry=0):
    def log_likelihood(law, scale):
        each = np.where(ended, law.logpdf(time / scale) - log(scale), law.logsf(time / scale))
        return (each - law.logsf(entry / scale)).sum()

    return log_likelihood


@pytest.mark.slow
@pytest.mark.parametrize("family", NAMES[1:])
def test_other_limits_are_where_scipys_profile_likelihood_falls_to_the_reach(fits, family):
    fit, log_likelihood = fits[family], of_times(SAMPLE.time, SAMPLE.observed)
    b10, mean, lasting = fit.quantiles["0.1"], fit.mean_interval, fit.survival["20"]
    places = [lambda law, t=t: t / law.ppf(0.1) for t in (b10.lower, b10.upper)]
    places += [lambda law, t=t: t / law.mean() for t in (mean.lower, mean.upper)]
    places += [lambda law, s=s: 20 / law.isf(s) for s in (lasting.lower, lasting.upper)]
    with np.errstate(invalid="ignore"):  # a log-logistic of small shape has no mean
        losses = [loss_of_profile(family, fit, log_likelihood, place) for place in places]
    assert losses == pytest.approx([REACH**2] * 6, rel=0.01)
    assert (fit.limit_method, fit.rough_limits, fit.extrapolated) == ("profile", False, None)


@pytest.mark.slow
def test_with_late_entry_b10_is_extrapolated_and_its_limits_hold_the_truth(data):
    table = pd.read_csv(data / "durations/late-entry.csv")
    fits = fit_durations(table.age, table.failed, entry=table.entry, resolution=0).families
    log_likelihood, events = of_times(table.age, table.failed, table.entry), table.failed.sum()
    for family in NAMES[1:]:
        fit, b10 = fits[family], fits[family].quantiles["0.1"]
        assert b10.lower < 16.3 < b10.upper
        assert "quantiles.0.1" in fit.extrapolated
        assert fit.rough_limits
        loss = loss_of_profile(
            family, fit, log_likelihood, lambda law, t=b10.lower: t / law.ppf(0.1)
        )
        reach = stats.t.ppf(0.95, events - 1) * (events / (events - 1)) ** 0.5
        assert loss == pytest.approx(reach**2, rel=0.02)


def test_what_lies_beyond_the_last_unit_is_extrapolated():
    time, ended, count = [10, 25, 31, 47, 60, 70], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 20]
    fit = fit_durations(time, ended, count=count, at=[70, 71]).families["exponential"]
    assert fit.extrapolated == ["mean", "quantiles.0.5", "quantiles.0.9", "survival.71"]


def test_a_run_profiles_the_chosen_family_and_calls_the_other_limits_rough():
    study = studied(sample_of(stats.weibull_min(3).ppf((np.arange(73) + 0.5) / 73)), samples=99)
    found = {name: (fit.limit_method, fit.rough_limits) for name, fit in study.families.items()}
    assert found == dict.fromkeys(NAMES, ("normal", True)) | {
        "exponential": ("chi_square", False),
        "weibull": ("profile", False),
    }


def test_the_limits_of_the_mean_at_another_confidence(fit):
    out = fit("h\n3\n50\n9\n14\n", "--confidence", "0.95", "--resolution", "0", "--json")[1]
    mean = json.loads(out)["families"]["exponential"]["mean_interval"]
    assert [mean["lower"], mean["upper"]] == pytest.approx(152 / stats.chi2.ppf([0.975, 0.025], 8))
    assert "95% interval" in fit("h\n3\n50\n9\n14\n", "--confidence", "0.95")[1]


def test_the_command_takes_shares_and_times(fit):
    words = ("--quantile", "0.01", "--quantile", ".25", "--at", "1e3", "--at", "0.00001")
    found = json.loads(fit("h\n3\n50\n9\n14\n", *words, "--json")[1])["families"]["gamma"]
    assert (list(found["quantiles"]), list(found["survival"])) == (
        ["0.01", "0.25"],
        ["1e-05", "1000"],
    )
    assert "0.999999" in fit("h\n3\n50\n9\n14\n", *words)[1]  # never rounded to certainty


@pytest.mark.parametrize(
    "words",
    [
        "--quantile 10",
        "--quantile 0",
        "--at 0",
        "--confidence 95",
        "--times up",
        "--timezone UTC",
        "--at nan",
        "--event a --censored b",
        "--event a --upper b",
    ],
)
def test_wrong_usage(fit, words):
    assert fit("h,a,b\n3,1,0\n", "--column", "h", *words.split())[0] == 2


def test_the_command_speaks_bulgarian(fit, monkeypatch):
    monkeypatch.setenv("FAULTBOOK_LANGUAGE", "bg")
    rows = "".join(f"x;{t}\n" for t in invented(2, resolution=5).time)
    status, out, err = fit("a;t\n" + rows, "--at", "10")
    assert (status, "Квантили" in out, "Хи-квадрат" in out) == (0, True, True)
    assert "Тази колона не е прочетена" in err
