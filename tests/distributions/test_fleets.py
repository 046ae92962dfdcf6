"""Fleets in which few have failed, shared inspections, and late entry."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from faultbook import fit_durations
from faultbook.fit.distributions.durations import sample_from
from tests.distributions.studies import NAMES, in_scipy, studied


def test_early_failures_and_then_none_fit_no_distribution(data):
    table = pd.read_csv(data / "durations/early-failures-then-none.csv")
    study = fit_durations(table.hours, table.failed, count=table.units)
    assert study.conclusion == "no_family_fits"
    assert max(study.families[name].p_value for name in NAMES) < 0.01


def test_the_figures_of_a_rejected_distribution_are_marked(fit, data):
    text = (data / "durations/early-failures-then-none.csv").read_text(encoding="utf-8")
    out = fit(text, "--column", "hours", "--event", "failed", "--count", "units")[1]
    assert all(" *! " in line for line in out.splitlines() if line.strip().startswith("0.5 "))
    assert "! This distribution is rejected" in out
    assert "* Extrapolated" in out


def test_shared_inspections_get_pearsons_test(data):
    table = pd.read_csv(data / "durations/inspected-bathtub.csv")
    study = fit_durations(table["from"], upper=table["to"], count=table.units)
    fit = study.families["gamma"]
    expected = 200 * np.diff(in_scipy("gamma", fit.parameters).cdf([*table["from"], np.inf]))
    assert fit.pearson.statistic == pytest.approx(stats.chisquare(table.units, expected).statistic)
    assert (round(fit.pearson.statistic), fit.pearson.degrees_of_freedom) == (356, 5)
    assert study.conclusion == "no_family_fits"


def test_millions_of_units_stay_four_rows():
    time, ended = np.array([100.0, 200, 300, 400]), np.array([1.0, 1, 1, 0])
    count = np.array([500, 700, 900, 4_997_900.0])
    sample = sample_from(time, {"event": ended, "count": count}, 0)
    study = studied(sample)
    assert (len(sample.time), study.n, study.events) == (4, 5_000_000, 2100)
    assert [study.families[name].status for name in NAMES] == ["ok"] * 5
    assert study.families["exponential"].mean == pytest.approx(time @ count / 2100)


@pytest.mark.parametrize("units", [300, 3000])
def test_late_entry_shows_a_hazard_that_no_family_has(units):
    rng = np.random.default_rng(1)
    entry = rng.uniform(0, 10, units)
    # Units fail only between the ages of 5 and 7.
    time = np.maximum(entry, 5) + rng.exponential(4, units)
    ended = time < np.minimum(7, entry + 4)
    lists = {"event": ended, "entry": entry}
    study = studied(sample_from(np.where(ended, time, entry + 4), lists, 0), samples=39)
    assert study.conclusion == "no_family_fits"
