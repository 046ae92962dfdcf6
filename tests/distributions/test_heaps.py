"""Books and columns that mix steps of rounding."""

import json
import shutil

import msgspec
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks import books
from faultbook import fit_durations
from faultbook.conventions import layout
from faultbook.fit.distributions.sample import MixedSteps, Sample
from faultbook.results.fitted import Fitted
from faultbook.results.storage import load
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage
from tests.distributions.studies import in_scipy, studied


@pytest.mark.slow
def test_a_run_keeps_the_exponential_at_stations_that_mix_their_clocks(data, tmp_path):
    root = shutil.copytree(data / "durations/mixed-clock-steps", tmp_path / "workspace")
    record_settings(root, {"statistics.bootstrap_samples": 99})
    for stage in list(STAGES)[: list(STAGES).index("fit") + 1]:
        run_stage(stage, root)
    stations = load(Fitted, root / layout.FITTED).stations
    mixed = [s.analysis for s in stations if s.station.startswith("Mixed")]
    studies = [analysis.laws["repair_times"] for analysis in mixed]
    assert sum(study.conclusion == "exponential_kept" for study in studies) >= 7
    assert all(len(study.steps) > 2 for study in studies)
    assert not any(analysis.repair_heap for analysis in mixed)


def test_the_fit_maximises_the_likelihood_of_the_mixture():
    rng, steps = np.random.default_rng(1), np.array([5.0, 30])
    step = rng.choice(steps, 300)
    time = np.round(40 * rng.weibull(1.3, 300) / step) * step

    def loss(logs):
        shape, scale, odds = np.exp(logs)
        left, at = stats.weibull_min(shape, scale=scale).sf, time[:, None]
        chances = (left(at - steps / 2) - left(at + steps / 2)) * (at % steps == 0)
        return -np.log(chances @ [odds, 1] / (1 + odds)).sum()

    best = optimize.minimize(loss, [0, 4, 0], bounds=[(-1, 1), (3, 5), (-2, 2)])
    study = studied(Sample(time, time >= 0, 5.0, mixed=MixedSteps(steps)))
    fit = study.families["weibull"]
    assert list(fit.parameters.values()) == pytest.approx(np.exp(best.x[:2]), rel=2e-3)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-3)
    assert [found.share for found in study.steps] == pytest.approx([0.5, 0.5], abs=0.07)


@pytest.mark.parametrize("habit", books.HABITS.values(), ids=books.HABITS)
def test_a_lognormal_is_recovered_from_its_heaps(habit):
    rng = np.random.default_rng(2)
    study = studied(books.mixed_book(habit, "Even", 45)(rng, stats.lognorm(1.2), 2000), samples=39)
    fit = study.families["lognormal"]
    assert study.ranking[0] == "lognormal"
    assert fit.parameters["sigma"] == pytest.approx(1.2, abs=0.07)
    assert in_scipy("lognormal", fit.parameters).mean() == pytest.approx(0.75, rel=0.08)


def to_seconds_or_half_hours(rng, start, length, _):
    step = rng.choice([1 / 60, 30], len(start))
    return books.to_step(start, step), books.to_step(start + length, step), False


def to_tenths_or_halves_of_an_hour(rng, start, length, _):
    step = rng.choice([6, 30], len(start))
    return start.round(), start.round() + books.to_step(length, step), True


@pytest.mark.parametrize(
    ("habit", "finest_min"),
    [(to_seconds_or_half_hours, 1 / 60), (to_tenths_or_halves_of_an_hour, 6)],
)
def test_books_that_are_not_kept_in_minutes(habit, finest_min):
    sample = books.mixed_book(habit, "Even", 45)(np.random.default_rng(4), stats.expon(), 300)
    study = studied(sample, samples=99)
    shares = {round(60 * found.step, 6): found.share for found in study.steps}
    assert [shares[round(finest_min, 6)], shares[30]] == pytest.approx([0.5, 0.5], abs=0.12)
    assert study.conclusion == "exponential_kept"


def test_hours_are_too_coarse_for_short_repairs(fit):
    hours = np.round(stats.expon(scale=0.35).ppf((np.arange(80) + 0.5) / 80))
    out = fit("h\n" + "\n".join(f"{h:g}" for h in hours))[1]
    assert "too coarse to tell" in out
    assert "too coarse" not in fit("h\n1\n2\n4\n7\n")[1]


def test_the_command_names_the_steps(fit):
    rng = np.random.default_rng(3)
    step = rng.choice([5, 30], 200)
    out = fit("min\n" + "\n".join(map(str, np.round(rng.exponential(60, 200) / step) * step)))[1]
    assert "rounded to several steps: 5 (about" in out


@pytest.mark.parametrize(("rounded", "shift"), [("down", 0), ("up", 1)])
def test_completed_or_begun_days(data, rounded, shift):
    days = pd.read_csv(data / "durations/completed-days.csv")["days"]
    study = fit_durations(days + shift, rounded=rounded)
    assert study.conclusion == "exponential_kept"
    # The number of whole days survived is geometric.
    rate = study.families["exponential"].parameters["rate"]
    assert rate == pytest.approx(np.log(1 + 1 / days.mean()))


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 1, 5, 7, 10, 30, 60, 120, 6000]), st.booleans(), st.booleans()
        ),
        max_size=12,
    ),
    st.sampled_from(["once", "clock"]),
)
def test_any_heaped_sample_gives_finite_figures(rows, rounding):
    time, observed, day_only = np.array(rows, dtype=float).reshape(-1, 3).T
    mixed = MixedSteps(books.STEPS_MIN * 1.0)
    study = studied(Sample(time, observed, np.where(day_only, 1440, 1), rounding, mixed))
    json.dumps(msgspec.to_builtins(study), allow_nan=False)
    assert all(fit.deciding_p is None or 0 < fit.deciding_p <= 1 for fit in study.families.values())


def even_exponential(mean, steps, to_whole):
    """The quantiles of an exponential, 60 at each step: a sample with no chance in it."""
    true = stats.expon(scale=mean).ppf((np.arange(60) + 0.5) / 60)
    return np.concatenate([to_whole(true / step) * step for step in steps])


@pytest.mark.parametrize(("rounded", "to_whole"), [("down", np.floor), ("up", np.ceil)])
@pytest.mark.parametrize("steps", [(1, 5, 15, 30, 60), (1, 5, 5, 5, 5, 5)])
def test_mixed_steps_that_are_rounded_one_way(rounded, to_whole, steps):
    study = fit_durations(even_exponential(45, steps, to_whole), rounded=rounded)
    assert study.conclusion == "exponential_kept"
    assert study.families["exponential"].mean == pytest.approx(45, rel=0.02)


def test_the_hour_is_found_among_many_whole_minutes():
    study = fit_durations(even_exponential(45, (1, 5, 15, 30, 60), np.round))
    shares = {found.step: found.share for found in study.steps}
    assert shares[60] == pytest.approx(0.2, abs=0.05)


def test_heaps_do_not_bend_the_observed_curve():
    curve = fit_durations(even_exponential(45, (1, 5, 15, 30, 60), np.round)).plot.survival
    # As written, 18% are 0. In truth 10% end within 5 minutes.
    assert np.interp(5, curve.x, curve.y) == pytest.approx(np.exp(-5 / 45), abs=0.03)
