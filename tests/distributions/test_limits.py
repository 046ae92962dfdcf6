"""Quantiles and the chance of lasting, with their limits."""

import json
from math import log

import lifelines
import numpy as np
import pytest
from scipy import stats

from faultbook import fit_durations
from tests.distributions.studies import NAMES, in_scipy, invented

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


@pytest.mark.parametrize("family", NAMES[1:])
def test_other_limits_match_the_delta_method_on_scipys_likelihood(fits, family):
    fit, step = fits[family], 1e-3
    point = np.array(list(fit.parameters.values()))

    def gradient(of, at):
        moves = step * np.diag(np.abs(point))
        return np.array([(of(at + move) - of(at - move)) / (2 * move.sum()) for move in moves])

    def member(values):
        return in_scipy(family, dict(zip(fit.parameters, values, strict=True)))

    def log_likelihood(values):
        true, time = member(values), SAMPLE.time
        return np.where(SAMPLE.observed, true.logpdf(time), true.logsf(time)).sum()

    def reach(of):
        slope = gradient(lambda values: of(member(values)), point)
        return REACH * (slope @ np.linalg.solve(information, slope)) ** 0.5

    information = -gradient(lambda at: gradient(log_likelihood, at), point)
    b10, lasting = fit.quantiles["0.1"], fit.survival["20"]
    wide = reach(lambda true: log(true.ppf(0.1)))
    assert np.log([b10.lower, b10.upper]) - log(b10.value) == pytest.approx([-wide, wide], rel=1e-3)
    wide = reach(lambda true: log(-true.logsf(20)))
    found = np.log(np.log([lasting.lower, lasting.upper]) / log(lasting.value))
    assert found == pytest.approx([wide, -wide], rel=1e-3)


def test_the_standard_error_of_lasting_matches_lifelines(fits):
    theirs = lifelines.WeibullFitter(alpha=0.1).fit(SAMPLE.time, SAMPLE.observed, timeline=[20])
    low, high = theirs.confidence_interval_cumulative_hazard_.iloc[0]
    error = (high - low) / (high + low) / stats.norm.ppf(0.95)
    ours = fits["weibull"].survival["20"]
    assert log(log(ours.lower) / log(ours.value)) == pytest.approx(REACH * error, rel=1e-3)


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
