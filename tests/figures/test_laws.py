"""A bare column of durations, from the sample to what a reader takes off its figures."""

import math

import numpy as np
import pytest

from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.report import figures
from faultbook.report.figures import style
from faultbook.report.locale import Locale
from tests.figures.reading import Drawing, near

EN = Locale("en")
DRAWS = (figures.histogram, figures.survival, figures.probability_plot)


def study(times, observed=None, resolution=0.0):
    sample = Sample(times, [True] * len(times) if observed is None else observed, resolution)
    rng = np.random.default_rng(1)
    return study_laws(sample, rng, samples=19, significance=0.05, confidence=0.9)


@pytest.fixture(scope="module")
def small():
    """The 3 is censored, so the survival is 4/5, 3/5, 3/10 and 0 at 1, 2, 5 and 9."""
    return study([1, 2, 3, 5, 9], [True, True, False, True, True])


def test_the_steps_are_kaplan_meiers_and_the_exponential_has_the_mean_five(small):
    drawing = Drawing(figures.survival(small, "t", "", EN).svg)
    x, y = drawing.x_axis(), drawing.y_axis()
    corners = [(0, 1), (1, 1), (1, 0.8), (2, 0.8), (2, 0.6), (5, 0.6), (5, 0.3), (9, 0.3), (9, 0)]
    assert near(drawing.strokes(style.BLUE)[0], [(x.place(a), y.place(b)) for a, b in corners])
    (law,) = drawing.strokes(style.INK)
    times = [(at - x.place(0)) / (x.place(1) - x.place(0)) for at, _ in law]
    assert near(law, [(x.place(t), y.place(math.exp(-t / 5))) for t in times])


def test_points_on_weibull_paper_stand_at_the_middle_of_each_step(small):
    drawing = Drawing(figures.probability_plot(small, "t", "", EN).svg)
    x, y = drawing.x_axis(), drawing.y_axis(lambda share: math.log(-math.log(1 - share)))
    points = [(1, 0.1), (2, 0.3), (5, 0.55), (9, 0.85)]
    assert near(drawing.dots(style.BLUE), [(x.place(a), y.place(b)) for a, b in points])


def test_a_bars_area_is_its_share_of_the_sample():
    times = np.random.default_rng(2).gamma(3, 2, 200)
    drawing = Drawing(figures.histogram(study(times), "t", "h", EN).svg)
    x, y = drawing.x_axis(), drawing.y_axis()
    bars = drawing.fills(style.MID_BLUE)
    assert len(bars) > 5
    for (left, _), _, (right, top), _ in bars:
        start, end = ((at - x.place(0)) / (x.place(1) - x.place(0)) for at in (left, right))
        start, end = round(start, 1), round(end, 1)
        share = ((start < times) & (times <= end)).mean()
        assert top == pytest.approx(y.place(share / (end - start)), abs=0.4)


@pytest.mark.parametrize("draw", DRAWS)
def test_a_unit_is_named_only_when_it_is_known(small, draw):
    unknown = draw(small, "length", "", EN)
    told = " ".join([*Drawing(unknown.svg).words, unknown.caption, unknown.alt])
    assert "Duration, in the data's own unit" in told
    assert not {"h", "1/h", "hour", "hours"} & set(told.split())
    assert "Duration, <K_h>" in " ".join(Drawing(draw(small, "length", "<K_h>", EN).svg).words)


def test_one_duration_gets_no_histogram_and_no_law_with_a_shape():
    one = study([20, 23], [True, False])
    assert figures.histogram(one, "t", "h", EN) is None
    assert figures.probability_plot(one, "t", "h", EN) is None
    assert not {"Weibull", "Gamma"} & set(Drawing(figures.survival(one, "t", "h", EN).svg).words)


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
    drawn = [figure for draw in DRAWS if (figure := draw(found, "t", "", EN))]
    assert bool(drawn) == bool(found.plot)
    for figure in drawn:
        drawing = Drawing(figure.svg)
        drawing.x_axis()
        points = [point for path in drawing.paths for run in path.runs for point in run]
        assert all(0 < x < figure.width_pt and 0 < y < figure.height_pt for x, y in points)
