"""Small invented files that `faultbook fit` once got wrong, and others of their kinds."""

import json
from math import exp, log

import numpy as np
import pytest
from scipy import stats

from faultbook import fit_durations
from faultbook.fit.distributions.resolution import detect_mixed_steps, detect_resolution
from tests.distributions.studies import sample_of, studied


@pytest.fixture
def case(fit, data):
    """The study of a case as JSON, and what the command said besides."""

    def run(name, *words):
        text = (data / "durations" / f"{name}.csv").read_text(encoding="utf-8")
        status, out, err = fit(text, *words, "--json")
        assert status == 0
        return json.loads(out), err

    return run


def rate(study):
    return study["families"]["exponential"]["intervals"]["rate"]


@pytest.mark.parametrize("words", [(), ("--resolution", "10")])
def test_the_middles_of_classes(case, data, words):
    study, _ = case("class-midpoints", *words)
    assert (study["resolution"], study["conclusion"]) == (10, "exponential_kept")
    # The number of whole classes survived is geometric.
    classes = (np.loadtxt(data / "durations/class-midpoints.csv", skiprows=1) - 5) / 10
    assert rate(study)["value"] == pytest.approx(log(1 + 1 / classes.mean()) / 10)
    assert study["plot"]["edges"][:2] == [0, 10]
    assert all(edge % 10 == 0 for edge in study["families"]["exponential"]["pearson"]["edges"])


@pytest.mark.slow
@pytest.mark.parametrize(("step", "origin"), [(10, 5), (5, 3), (10, 5.5), (0.5, 0.25), (10, 1)])
def test_steps_that_do_not_count_from_zero(step, origin):
    rejected = 0
    for seed in range(10):
        true = np.random.default_rng(seed).exponential(3 * step, 300)
        written = origin + step * np.maximum(np.round((true - origin) / step), 0)
        assert detect_resolution(written) == pytest.approx(step)
        fit = studied(sample_of(written, resolution=step), plot=False).families["exponential"]
        assert fit.mean == pytest.approx(true.mean(), rel=0.03)
        rejected += fit.p_value <= 0.05
    assert rejected <= 2


def test_a_few_odd_numbers_are_no_classes():
    assert detect_resolution([3, 5, 7, 9]) == detect_resolution([100, 113, 126, 139]) == 1


def test_precise_values_keep_their_precision(case, data):
    study, _ = case("short-values-coarse-step")
    time = np.loadtxt(data / "durations/short-values-coarse-step.csv", skiprows=1)
    half = np.where(time < 2, 0.05, 0.5)
    written = stats.CensoredData.interval_censored(time - half, time + half)
    shape = study["families"]["weibull"]["parameters"]["shape"]
    assert shape == pytest.approx(stats.weibull_min.fit(written, floc=0)[0], rel=1e-3)
    assert study["mixed_precision"]


def mixed_steps_of(time):
    return detect_mixed_steps(time, np.ones(len(time)), detect_resolution(time))


def test_long_values_written_roughly_have_their_own_step():
    found = mixed_steps_of(np.array([3, 7, 11, 12, 26, 31, 44, 58, 90, 120, 120, 150, 210, 240.0]))
    assert (found.steps.tolist(), found.starts.tolist()) == ([1, 30], [0, 90])


def test_a_slight_heap_is_found():
    time = np.repeat([0.0, 10, 20, 30, 40, 50, 15, 25, 35], [3, 6, 6, 5, 5, 5, 4, 4, 3])
    assert 0.001 < stats.binom.sf(26, 38, 0.5) < 0.01  # 27 of the 38 values above 0 are tens
    assert mixed_steps_of(time).steps.tolist()[:2] == [5, 10]


def test_exact_or_evenly_rounded_values_seldom_seem_mixed():
    true = np.random.default_rng(1).exponential(60, (50, 200))
    assert not any(map(mixed_steps_of, true))
    rounded = [*true.round(), *(true / 5).round() * 5]
    assert sum(mixed_steps_of(time) is not None for time in rounded) <= 6


def test_a_test_stopped_at_a_time(case):
    found = rate(case("time-censored-rate", "--event", "ended")[0])
    limits = stats.chi2.ppf([0.05, 0.95], [2, 4]) / (2 * 19_400)
    assert [found["lower"], found["upper"]] == pytest.approx(limits)


def test_a_test_stopped_at_a_failure():
    found = studied(sample_of([1, 2, 6], [6, 6])).families["exponential"].intervals["rate"]
    assert [found.lower, found.upper] == pytest.approx(stats.chi2.ppf([0.05, 0.95], 6) / 42)


def test_no_failures(case):
    study, _ = case("no-failures", "--event", "ended", "--at", "1000")
    fit, upper = study["families"]["exponential"], stats.chi2.ppf(0.95, 2) / (2 * 20_000)
    assert (study["conclusion"], fit["parameters"]) == ("no_estimate", None)
    assert (rate(study)["lower"], rate(study)["upper"]) == pytest.approx((0, upper))
    assert fit["quantiles"]["0.5"]["lower"] == pytest.approx(log(2) / upper)
    assert fit["survival"]["1000"]["lower"] == pytest.approx(exp(-1000 * upper))


def test_no_failures_count_only_the_time_observed():
    study = fit_durations([900, 500], [0, 0], entry=[400, 0], count=[3, 1])
    assert study.families["exponential"].intervals["rate"].upper == pytest.approx(log(20) / 2000)


@pytest.mark.slow
def test_a_column_of_counts(case):
    assert 'not read: "count"' in case("count-column", "--column", "hours", "--event", "ended")[1]
    study, said = case("count-column", "--event", "ended", "--count", "count", "--resolution", "0")
    assert (study["n"], rate(study)["value"], said) == (100, pytest.approx(11 / 93_700), "")


def test_a_fleet_in_which_few_have_failed_is_tested_where_they_did():
    def p_values(*failed):
        hours, ended = [0, 100, 200, 300, 400, 450], [1, 1, 1, 1, 1, 0]
        study = fit_durations(hours, ended, count=[*failed, 300_000])
        fit = study.families["exponential"]
        return fit.p_value, fit.kolmogorov_smirnov.p_value, fit.cramer_von_mises.p_value

    assert max(p_values(1, 2, 5, 15, 40)) < 0.01
    assert min(p_values(7, 13, 16, 14, 15)) > 0.5  # a constant rate: 0 is half a step wide


def test_counts_are_repeated_rows():
    counted = fit_durations([5, 20, 7, 10, 40], [1, 1, 1, 0, 1], count=[3, 2, 0, 4, 1])
    assert counted == fit_durations([5] * 3 + [20] * 2 + [10] * 4 + [40], [1] * 5 + [0] * 4 + [1])


def test_a_column_called_censored(case):
    assert "use --censored" in case("censored-header", "--event", "censored")[1]
    study, said = case("censored-header", "--censored", "censored", "--resolution", "0")
    assert (rate(study)["value"], said) == (pytest.approx(7 / 1855), "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "option", "advice"),
    [
        ("Цензурирано", "--event", "use --censored"),
        ("is_suspended", "--event", "use --censored"),
        ("failed", "--censored", "use --event"),
        ("uncensored", "--censored", "use --event"),
        ("not censored", "--event", None),
        ("status", "--event", None),
    ],
)
def test_a_header_that_says_the_opposite(fit, header, option, advice):
    said = fit(f"h;{header}\n3;1\n5;0\n", option, header)[2]
    assert advice in said if advice else not said


def test_blank_cells_and_units_are_passed_over_and_named(fit):
    text = "unit;t;e\n;h;\na;3;1\nb;;\nc;5;0\nd;-;1\nTotal;8;1\n"
    status, out, err = fit(text, "--event", "e", "--json")
    assert (status, rate(json.loads(out))["value"]) == (0, pytest.approx(1 / 8))
    assert "units of measure, and left out: книга.csv:2" in err
    assert "a total, and left out: книга.csv:7" in err
    assert "2 rows have no duration, and were left out: книга.csv:4; книга.csv:6" in err


@pytest.mark.parametrize("option", ["--event", "--censored", "--count"])
def test_a_blank_mark_or_count_is_not_guessed(fit, option):
    status, _, err = fit("t;x\n;\n;1\n3;1\n5;\n", "--column", "t", option, "x")
    assert status == 1
    assert "книга.csv, row 5, column x: The cell is blank." in err
