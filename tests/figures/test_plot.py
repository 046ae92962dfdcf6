"""The public `plot`."""

import io
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from msgspec.structs import replace

from faultbook import FaultbookError, fit_durations, plot, solve_flow, solve_model
from tests.figures.gallery import TMR

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study():
    return fit_durations([3, 5, 7, 18, 43, 85], resolution=0)


def test_it_draws_on_the_given_axes_and_opens_no_other_figure(study):
    ax, before = Figure().add_subplot(), pyplot.get_fignums()
    assert plot(study, "survival", ax, unit="h") is ax
    hours, shares = next(c for c in ax.lines if "Exponential" in c.get_label()).get_data()
    assert shares == pytest.approx(np.exp(-np.array(hours) * 6 / 161), abs=1e-3)
    assert (ax.get_title(), ax.get_xlabel()) == ("Survival curve", "Duration, h")
    assert pyplot.get_fignums() == before


def test_without_axes_it_makes_a_figure_and_leaves_the_users_style(study):
    before = dict(pyplot.rcParams)
    ax = plot(study, "histogram", language="bg")
    assert ax.figure.number in pyplot.get_fignums() and "Хистограма" in ax.get_title()
    assert {**pyplot.rcParams, "backend": None} == {**before, "backend": None}
    pyplot.close(ax.figure)


def test_a_name_is_never_mathtext_and_invented_data_says_so(example_results):
    name = r"$x^$ \$"
    results = replace(
        example_results, stations=[replace(example_results.stations[0], station=name)]
    )
    left, right = Figure().subplots(1, 2)
    plot(results, "hazard_ranking", left)
    plot(results, "k_h", right, station=name)
    left.figure.savefig(io.BytesIO(), format="svg")  # mathtext would refuse the name
    assert left.texts[0].get_text() == name
    assert right.get_title().endswith("Invented data") and r"K$_\mathrm{h}$" in right.get_title()


def test_a_sweep_is_drawn_against_the_input_that_was_an_array():
    hours = np.array([0, 8, 18])
    outputs = solve_model("tmr", **TMR | {"diagnosis_h": hours, "beta": 0})
    (line,) = plot(outputs, "mttf_h", Figure().add_subplot()).lines
    assert line.get_xdata().tolist() == [0, 8, 18]
    assert line.get_ydata() == pytest.approx((1000 / (hours + 2) + 5) / 6e-3)


def test_a_flow_graph_is_drawn_and_so_is_its_sweep():
    path = Path(__file__).parents[2] / "graphs/station.yaml"
    rest = {"failure_rate_per_h": 0, "dangerous_error_rate_per_h": 0, "q_per_outage": 0}
    rates = np.array([1e-6, 1e-5, 1e-4])
    swept = solve_flow(path, dangerous_failure_rate_per_h=rates, **rest)
    (line,) = plot(swept, "q", Figure().add_subplot()).lines
    # The arcs from a dangerous failure to a collision have the chances 0.3, 0.1 and 0.2.
    assert line.get_ydata() == pytest.approx(1 - np.exp(-rates * 0.006 * 8760))
    one = solve_flow(path, dangerous_failure_rate_per_h=1e-6, **rest)
    assert "0.3" in [text.get_text() for text in plot(one, "graph_1", Figure().add_subplot()).texts]


def test_what_cannot_be_drawn_is_refused_with_a_remedy(study, example_results):
    before = pyplot.get_fignums()
    for arguments, options, told in [
        ((study, "histogramm"), {}, "Did you mean histogram"),
        ((study, "histogram"), {"language": "xx"}, "bg"),
        ((study, "histogram"), {"station": "A"}, "only with the results"),
        (([1, 2], "histogram"), {}, "Give a study"),
        ((example_results, "k_h"), {"station": "Примерова"}, "Did you mean Примерово"),
        ((example_results, "k_h"), {}, "as in station="),
        ((example_results, "funnel"), {}, "too little data"),
        ((solve_model("tmr", **TMR), "k_h"), {}, "an array for one input"),
    ]:
        with pytest.raises(FaultbookError, match=told):
            plot(*arguments, **options)
    assert pyplot.get_fignums() == before
