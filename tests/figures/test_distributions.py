"""A bare column of durations, from the sample to what a reader takes off its figures."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest

from faultbook import fit_durations
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.report import figures
from tests.distributions.studies import NAMES, in_scipy
from tests.figures.reading import Chart, render, visible_ticks, words_in

DRAWS = (figures.histogram, figures.survival, figures.probability_plot, figures.probability_paper)


def study(times, observed=None, resolution=0.0):
    sample = Sample(times, [True] * len(times) if observed is None else observed, resolution)
    rng = np.random.default_rng(1)
    return study_laws(sample, rng, samples=19, significance=0.05, confidence=0.9)


@pytest.fixture(scope="module")
def small():
    """The 3 is censored, so the survival is 4/5, 3/5, 3/10 and 0 at 1, 2, 5 and 9."""
    return study([1, 2, 3, 5, 9], [True, True, False, True, True])


def test_the_steps_are_kaplan_meiers_and_the_exponential_has_the_mean_five(small):
    chart = Chart(figures.survival, small, "t", "")
    corners = [(0, 1), (1, 1), (1, 0.8), (2, 0.8), (2, 0.6), (5, 0.6), (5, 0.3), (9, 0.3), (9, 0)]
    drawn = dict.fromkeys(map(tuple, chart.artist("Observed").get_path().vertices))
    assert np.array(list(drawn)) == pytest.approx(np.array(corners))
    for time, share in chart.points("Exponential"):
        assert share == pytest.approx(math.exp(-time / 5), abs=1e-3)


def test_points_on_weibull_paper_stand_at_the_middle_of_each_step(small):
    chart = Chart(figures.probability_plot, small, "t", "")
    points = np.array([(1, 0.1), (2, 0.3), (5, 0.55), (9, 0.85)])
    assert np.array(chart.points("Observed")) == pytest.approx(points)
    on_paper = chart.ax.transData.transform([(t, 1 - math.exp(-(t**2))) for t in (0.1, 0.3, 2)])
    first, second = np.diff(on_paper, axis=0)
    assert first[1] / first[0] == pytest.approx(second[1] / second[0])


def test_a_bars_area_is_its_share_of_the_sample():
    times = np.random.default_rng(2).gamma(3, 2, 200)
    heights, edges, _ = Chart(figures.histogram, study(times), "t", "h").artist("Obs").get_data()
    assert len(heights) > 5
    counts, _ = np.histogram(times, edges)
    assert heights * np.diff(edges) == pytest.approx(counts / 200, abs=1e-3)


@pytest.mark.parametrize("draw", DRAWS)
def test_a_unit_is_named_only_when_it_is_known(small, draw):
    unknown = render(draw, small, "length", "")
    told = " ".join([*words_in(unknown.svg), unknown.caption, unknown.alt])
    assert "Duration, in the data's own unit" in told
    assert not {"h", "1/h", "hour", "hours"} & set(told.split())
    assert "Duration, <$K_h$>" in " ".join(words_in(render(draw, small, "length", "<$K_h$>").svg))


def test_one_duration_gets_no_histogram_and_no_distribution_with_a_shape():
    one = study([20, 23], [True, False])
    assert render(figures.histogram, one, "t", "h") is None
    assert render(figures.probability_plot, one, "t", "h") is None
    assert not {"Weibull", "Gamma"} & set(Chart(figures.survival, one, "t", "h").legend)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("times", "resolution"),
    [
        ([0, 0, 0, 0], 5),
        ([0, 0, 0, 5, 5, 10], 5),
        ([7, 7, 7, 7], 0),
        ([1000.001, 1000.002, 1000.004, 1000.003], 0),
        ([1e-9, 1e-3, 1, 1e3, 1e9], 0),
        ([1e-20, 2e-20, 5e-20, 9e-20], 0),
        ([1e20, 2e20, 5e20, 9e20], 0),
    ],
)
def test_an_odd_sample_is_drawn_readably_or_not_at_all(times, resolution):
    found = study(times, resolution=resolution)
    drawn = [draw for draw in DRAWS if render(draw, found, "t", "")]
    assert bool(drawn) == bool(found.plot)
    for draw in drawn:
        labels = [label for _, label in visible_ticks(Chart(draw, found, "t", "").ax.xaxis)]
        assert len(set(labels)) == len(labels) >= 2


@pytest.mark.slow
@pytest.mark.parametrize("family", NAMES)
def test_each_family_is_straight_on_its_own_paper_and_within_its_band(family):
    found = fit_durations([3, 5, 9, 14, 20, 22, 31, 47])
    chart = Chart(partial(figures.probability_paper, family=family), found, "t", "")
    (line,) = (line for line in chart.ax.lines if line.get_label() != "Observed")
    drawn = line.get_xydata()
    law = in_scipy(family, found.families[family].parameters)
    assert drawn[:, 1] == pytest.approx(law.cdf(drawn[:, 0]), rel=5e-3)
    x, y = chart.ax.transData.transform(drawn).T
    assert np.corrcoef(x, y)[0, 1] > 0.99999
    band = found.plot.bands[family]
    assert (np.array(band.lower) < band.y).all()
    assert (np.array(band.upper) > band.y).all()
    assert "90% interval" in chart.legend


def test_an_inspection_is_drawn_at_the_whole_share_that_it_found(data):
    table = pd.read_csv(data / "durations/inspected-bathtub.csv")
    found = fit_durations(table["from"], upper=table["to"], count=table.units)
    expected = np.column_stack([table["to"], table.units.cumsum() / 200])[:-1]
    for draw in (figures.probability_plot, figures.probability_paper):
        points = Chart(draw, found, "t", "").points("Observed")
        assert np.array(points) == pytest.approx(expected, abs=1e-3)


@pytest.mark.slow
def test_with_late_entry_the_points_include_the_failures_that_were_never_seen():
    # The rate is 3 / 6, so a share 1 − 1/e has failed by the age of 2.
    found = fit_durations([3, 4, 5], entry=[2, 2, 2], resolution=0)
    chart = Chart(partial(figures.probability_paper, family="exponential"), found, "t", "")
    shares = [share for _, share in chart.points("Observed")]
    assert shares == pytest.approx(1 - np.array([5, 3, 1]) / 6 / math.e, abs=2e-3)


@pytest.mark.parametrize("draw", [figures.survival, figures.probability_paper])
def test_the_axes_of_a_fleet_show_its_few_failures(draw):
    found = fit_durations([10, 35, 50, 80, 100], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 4000])
    ax = Chart(draw, found, "t", "").ax
    low, high = ax.get_ylim()
    assert high - low < 0.005
    assert len({label for _, label in visible_ticks(ax.yaxis)}) >= 3
