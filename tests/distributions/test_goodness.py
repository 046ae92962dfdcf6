"""The statistics, their p-values and the conclusion drawn from them."""

import numpy as np
import pytest
from lifelines import KaplanMeierFitter
from scipy import integrate, stats

from benchmarks import calibration
from faultbook.fit.distributions import goodness_exact, lattice, newton
from tests.distributions.studies import NAMES, in_scipy, invented, sample_of, studied


def statistics(fit):
    tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises)
    return [test.statistic for test in tests]


def test_complete_samples_give_the_textbook_statistics():
    sample = invented(1, censored=False)
    for family, fit in studied(sample).families.items():
        u = in_scipy(family, fit.parameters).cdf(sample.time)
        known = {"known_params": {"loc": 0, "scale": 1}, "n_mc_samples": 1}
        expected = [
            stats.goodness_of_fit(stats.uniform, u, statistic=name, **known).statistic
            for name in ("ad", "ks", "cvm")
        ]
        assert statistics(fit) == pytest.approx(expected)


@pytest.mark.parametrize("censored", [[2, 4], [4, 12, 12]])
def test_censored_samples_give_the_integrals_over_kaplan_meier(censored):
    sample = sample_of([1, 3, 4, 4, 9], censored)
    fit = studied(sample).families["weibull"]
    law, curve = in_scipy("weibull", fit.parameters), KaplanMeierFitter()
    curve.fit(sample.time, sample.observed)
    times = np.unique([0, *sample.time])
    ends = [*law.cdf(times), *([1] if max(censored) < 9 else [])]
    # Events come first at a tie, so censoring times are moved on a little.
    watched = KaplanMeierFitter().fit(sample.time + 1e-6 * ~sample.observed, ~sample.observed)
    levels = (1 - curve.predict(times), watched.predict(times + 1e-5))
    pieces = list(zip(ends, ends[1:], *levels, strict=False))

    def total(weight):
        return len(sample.time) * sum(
            g * integrate.quad(lambda u, k=k: (k - u) ** 2 * weight(u), a, b)[0]
            for a, b, k, g in pieces
        )

    largest = max(max(abs(k - a), abs(k - b)) for a, b, k, _ in pieces)
    expected = [total(lambda u: 1 / (u * (1 - u))), largest, total(lambda u: 1)]
    assert statistics(fit) == pytest.approx(expected)


def test_p_values_match_scipys_bootstrap():
    sample = sample_of(np.random.default_rng(2).gamma(1.4, size=30))
    fits = studied(sample, samples=3999, thorough=True).families
    for family, law in (("exponential", stats.expon), ("lognormal", stats.lognorm)):
        theirs = stats.goodness_of_fit(
            law, sample.time, known_params={"loc": 0}, n_mc_samples=3999, rng=1
        ).pvalue
        assert 0.01 < theirs < 0.9
        assert fits[family].p_value == pytest.approx(theirs, abs=4 * (theirs / 2000) ** 0.5)


def test_fine_rounding_tests_as_exact_times_do():
    time = np.random.default_rng(3).gamma(1.3, 1000, size=200)
    exact, rounded = (
        studied(sample_of(time.round(), resolution=step), samples=999, thorough=True).families
        for step in (0, 1)
    )
    for name in NAMES:
        assert statistics(rounded[name])[0] == pytest.approx(statistics(exact[name])[0], rel=0.3)
        assert (rounded[name].p_value <= 0.05) == (exact[name].p_value <= 0.05)


@pytest.mark.parametrize("resolution", [0, 5])
def test_stopping_early_keeps_each_verdict(resolution):
    sample = invented(4, resolution=resolution)
    early, whole = (studied(sample, samples=999, thorough=t).families for t in (False, True))
    assert {fit.anderson_darling.samples for fit in whole.values()} == {999}
    assert min(fit.anderson_darling.samples for fit in early.values()) < 999
    for name in NAMES:
        test = early[name].anderson_darling
        error = (whole[name].p_value / test.samples) ** 0.5
        assert test.p_value == pytest.approx(whole[name].p_value, abs=3 * error + 1 / test.samples)
        assert (test.p_value <= 0.05) == (whole[name].p_value <= 0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "resolution"), [(8, 0), (60, 0), (12, 5), (60, 5)])
def test_the_refits_are_close_enough(n, resolution, monkeypatch):
    sample = invented(5, n=n, resolution=resolution, rounding="clock")
    quick = studied(sample, samples=499, thorough=True).families
    for module in (goodness_exact, lattice):
        monkeypatch.setattr(module, "tolerance_to_resample", lambda sample: newton.TO_REPORT)
    for name, fit in studied(sample, samples=499, thorough=True).families.items():
        assert quick[name].p_value == pytest.approx(fit.p_value, abs=0.011)


@pytest.mark.parametrize("resolution", [0, 5])
def test_pearsons_table(resolution):
    sample = invented(6, n=120, resolution=resolution, censored=False)
    for family, fit in studied(sample).families.items():
        table, edges = fit.pearson, [*fit.pearson.edges, np.inf]
        observed = np.histogram(sample.time, edges)[0]
        expected = 120 * np.diff(in_scipy(family, fit.parameters).cdf(edges))
        theirs = stats.chisquare(observed, expected, ddof=len(fit.parameters))
        assert table.observed == observed.tolist()
        assert table.expected == pytest.approx(expected, abs=1e-4)
        assert (table.statistic, table.p_value) == pytest.approx(tuple(theirs))
        assert min(table.expected) >= 5


def test_those_that_outlast_a_stopped_test_are_pearsons_last_cell():
    time = np.random.default_rng(7).exponential(10, 100)
    fit = studied(sample_of(time[time < 9], [9] * (time >= 9).sum())).families["exponential"]
    table = fit.pearson
    assert (table.edges[-1], table.observed[-1], sum(table.observed)) == (9, (time >= 9).sum(), 100)
    assert table.expected[-1] == pytest.approx(100 * np.exp(-9 / fit.mean), abs=1e-3)


def test_likelihood_ratio():
    sample = invented(8, censored=False)
    fits = studied(sample).families
    base = stats.expon.logpdf(sample.time, scale=sample.time.mean()).sum()
    wider = stats.gamma.logpdf(sample.time, *stats.gamma.fit(sample.time, floc=0)).sum()
    assert fits["gamma"].likelihood_ratio_p == pytest.approx(stats.chi2.sf(2 * (wider - base), 1))
    assert fits["lognormal"].likelihood_ratio_p is None


def quantiles(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize(
    ("time", "conclusion", "chosen"),
    [
        (quantiles(stats.expon, 8), "too_few_to_tell", "exponential"),
        (quantiles(stats.expon, 73), "exponential_kept", "exponential"),
        (quantiles(stats.weibull_min(3), 73), "exponential_rejected", "weibull"),
        (quantiles(stats.lognorm(2), 200), "exponential_rejected", "lognormal"),
        ([*np.linspace(1, 2, 40), *np.linspace(90, 99, 40)], "no_family_fits", None),
    ],
)
def test_conclusions(time, conclusion, chosen):
    study = studied(sample_of(time), samples=99)
    assert (study.conclusion, study.chosen) == (conclusion, chosen or study.ranking[0])
    scores = [study.families[name].aicc for name in study.ranking]
    assert scores == sorted(scores)


@pytest.mark.slow
@pytest.mark.parametrize(("scheme", "n"), [("Exact", 25), ("Mixed clock times", 40)])
def test_the_stated_power_is_how_often_such_wear_is_found(scheme, n):
    draw, rng = calibration.EVERY_SCHEME[scheme], np.random.default_rng(9)
    found = calibration.rejections("exponential", calibration.WEAR, n, draw, 150, samples=99)[0]
    stated = [studied(draw(rng, stats.expon(), n), samples=99).power for _ in range(5)]
    assert {(power.family, power.shape) for power in stated if power} == {("weibull", 1.5)}
    assert np.mean([power.power for power in stated if power]) == pytest.approx(found, abs=0.12)


def test_p_values_do_not_rest_on_draws_of_counts_that_numpy_may_change(monkeypatch):
    class Later(np.random.Generator):
        def multinomial(self, *args):
            self.random(10_000)
            return super().multinomial(*args)

    sample = invented(1, n=3000, resolution=1.0)
    before = studied(sample, samples=99)
    monkeypatch.setattr(np.random, "default_rng", lambda seed: Later(np.random.PCG64(seed)))
    assert studied(sample, samples=99) == before
