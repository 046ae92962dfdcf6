"""Estimates against R, lifelines, SciPy and sums done by hand."""

from math import exp, log

import lifelines
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from faultbook import fit_durations
from faultbook.fit.distributions.gamma import Gamma
from tests.distributions.studies import NAMES, in_scipy, invented, sample_of, studied

LIFELINES = {
    "exponential": (lifelines.ExponentialFitter, lambda f: {"rate": 1 / f.lambda_}),
    "weibull": (lifelines.WeibullFitter, lambda f: {"shape": f.rho_, "scale": f.lambda_}),
    "lognormal": (lifelines.LogNormalFitter, lambda f: {"mu": f.mu_, "sigma": f.sigma_}),
    "loglogistic": (lifelines.LogLogisticFitter, lambda f: {"shape": f.beta_, "scale": f.alpha_}),
}


def limits(sample):
    half = sample.steps / 2 * sample.observed
    return np.maximum(sample.time - half, 0), np.where(sample.observed, sample.time + half, np.inf)


def log_likelihood(law, sample):
    """Straight from the definitions, with SciPy's laws and its adaptive quadrature."""
    total = law.logsf(sample.time[~sample.observed]).sum()
    time, step = sample.time[sample.observed], sample.steps[sample.observed]
    total += law.logpdf(time[step == 0]).sum()
    time, step = time[step > 0], step[step > 0]
    if sample.rounding == "once" or not len(time):
        return total + np.log(law.sf(time - step / 2) - law.sf(time + step / 2)).sum()

    def at_phase(u):
        return law.sf(time - u * step) - law.sf(time + (1 - u) * step)

    return (
        total + np.log(integrate.fixed_quad(lambda u: at_phase(u[:, None]).T, 0, 1, n=400)[0]).sum()
    )


def assert_is_the_maximum(family, fit, sample):
    best = log_likelihood(in_scipy(family, fit.parameters), sample)
    assert fit.log_likelihood == pytest.approx(best, abs=1e-5)
    for name, value in fit.parameters.items():
        for factor in (0.999, 1.001):
            moved = in_scipy(family, {**fit.parameters, name: value * factor})
            assert log_likelihood(moved, sample) < best


@pytest.mark.parametrize("name", ["aircondit", "transceiver_repair", "genfan"])
def test_classic_data_match_r(name, data, outside):
    table = pd.read_csv(outside / "classic" / f"{name}.csv")
    fits = fit_durations(table["hours"], table.get("status"), resolution=0).families
    reference = pd.read_csv(data / "reference" / "classic_fits.csv").query("data == @name")
    assert len(reference) == 4
    for _, family, scale, shape, value in reference.itertuples(index=False):
        expected = {
            "exponential": {"rate": 1 / scale},
            "lognormal": {"mu": log(scale), "sigma": 1 / shape},
        }.get(family, {"shape": shape, "scale": scale})
        assert fits[family].parameters == pytest.approx(expected, rel=1e-7)
        assert fits[family].log_likelihood == pytest.approx(value, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "resolution"), [(1, 0), (2, 0), (3, 5), (4, 10)])
def test_censored_and_rounded_samples_match_lifelines(seed, resolution):
    sample = invented(seed, resolution=resolution)
    sample = sample.where(sample.observed | (sample.time > 0))
    fits = studied(sample).families
    for family, (fitter, parameters) in LIFELINES.items():
        if resolution:
            low, high = limits(sample)
            theirs = fitter().fit_interval_censoring(np.maximum(low, 1e-20), high)
        else:
            theirs = fitter().fit(sample.time, sample.observed)
        assert fits[family].parameters == pytest.approx(parameters(theirs), rel=1e-3)
        assert fits[family].log_likelihood == pytest.approx(theirs.log_likelihood_, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "resolution"), [(5, 0), (6, 5)])
def test_censored_and_rounded_samples_match_scipy(seed, resolution):
    sample = invented(seed, resolution=resolution)
    given = stats.CensoredData.interval_censored(*limits(sample))
    for family, fit in studied(sample).families.items():
        ours = in_scipy(family, fit.parameters)
        theirs = ours.dist(*ours.dist.fit(given, floc=0))
        assert ours.ppf([0.1, 0.9]) == pytest.approx(theirs.ppf([0.1, 0.9]), rel=1e-3)
        assert fit.mean == pytest.approx(ours.mean())


MIXED = np.where(np.arange(60) % 5, 5.0, 60.0)


@pytest.mark.slow
@pytest.mark.parametrize("rounding", ["once", "clock"])
@pytest.mark.parametrize("resolution", [0.001, 1, 30, MIXED, MIXED - 5])
def test_each_fit_maximises_the_likelihood_as_defined(resolution, rounding):
    sample = invented(7, resolution=np.maximum(resolution, 1e-3), rounding=rounding)
    sample = type(sample)(sample.time, sample.observed, resolution, rounding)
    for family, fit in studied(sample).families.items():
        assert_is_the_maximum(family, fit, sample)


def test_a_law_narrower_than_the_clock_step():
    sample = sample_of([95] * 3 + [100] * 30 + [105] * 12 + [110], resolution=5, rounding="clock")
    for family, fit in studied(sample).families.items():
        assert_is_the_maximum(family, fit, sample)


def test_exponential_by_hand():
    fit = studied(sample_of([1, 1, 4], [2, 4])).families["exponential"]
    assert fit.parameters["rate"] == pytest.approx(3 / 12)
    assert fit.log_likelihood == pytest.approx(3 * log(3 / 12) - 3)
    assert fit.aicc == pytest.approx(2 + 4 / 3 - 2 * fit.log_likelihood)
    found = fit.intervals["rate"]
    assert [found.lower, found.upper] == pytest.approx(stats.chi2.ppf([0.05, 0.95], [6, 8]) / 24)


def test_zeros_between_clock_times_by_hand():
    # With x = rate × step and q = exp(−x): P(0) = 1 − (1 − q)/x, and P(k) = q^(k−1) (1 − q)²/x.
    fit = studied(sample_of([0, 0, 5, 15], resolution=5, rounding="clock")).families["exponential"]
    x = 5 * fit.parameters["rate"]
    q = exp(-x)
    chance = (1 - (1 - q) / x) ** 2 * q**2 * ((1 - q) ** 2 / x) ** 2
    assert fit.log_likelihood == pytest.approx(log(chance))


def test_the_profile_limits_of_mu_by_hand():
    # Twice the loss in log-likelihood at mu is n ln(1 + (mu − mean)² / variance).
    logs = np.log(invented(8, n=9, censored=False).time)
    found = studied(sample_of(np.exp(logs)), thorough=True).families["lognormal"].intervals["mu"]
    half = logs.std() * np.expm1(stats.t.ppf(0.95, 8) ** 2 * (9 / 8) / 9) ** 0.5
    assert np.array([found.lower, found.upper]) - logs.mean() == pytest.approx([-half, half], 3e-3)


def test_standard_errors_match_lifelines():
    sample = invented(9)
    theirs = lifelines.WeibullFitter().fit(sample.time, sample.observed).summary["se(coef)"]
    ours = studied(sample).families["weibull"].standard_errors
    assert ours == pytest.approx({"shape": theirs["rho_"], "scale": theirs["lambda_"]}, rel=1e-3)


def test_a_value_far_in_the_tail_is_not_lost_to_underflow():
    time = np.append(invented(10, n=3000, resolution=1, censored=False).time, 1e7)
    study = studied(sample_of(time, resolution=1))
    assert [study.families[name].status for name in NAMES] == ["ok"] * 5
    assert study.families["exponential"].mean == pytest.approx(time.mean(), rel=1e-4)
    assert study.families["gamma"].mean == pytest.approx(time.mean(), rel=1e-3)
    assert study.families["exponential"].p_value == 0.05


@pytest.mark.parametrize("shape", [0.02, 0.7, 1, 4, 60])
def test_a_batch_of_gamma_survivals_matches_scipy(shape):
    time = np.geomspace(1e-4, 8, 2000)
    with np.errstate(divide="ignore"):
        ours = Gamma().log_survival(np.log(time), np.log([1, shape]))
    assert ours == pytest.approx(stats.gamma.logsf(time, shape, scale=1 / shape), rel=1e-11, abs=0)
