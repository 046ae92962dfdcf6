"""to_frame(), and how results show in a notebook."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lxml import html
from msgspec.structs import replace

from faultbook import fit_durations, read_results, solve_flow, solve_model, to_frame
from faultbook.results import frames
from faultbook.results.accounting import Correction
from faultbook.results.document import Results
from faultbook.solving.flow_file import read_graph
from tests.driving import refusal_of

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def study():
    return fit_durations(pd.Series(pd.to_timedelta([3, 5, 7, 18, 43, 85], "h")), resolution=0)


def with_station(results, station):
    return replace(results, stations=[station])


def test_stations_have_the_figures_of_the_window(example_results):
    for name in ("history", "quarter"):
        frame = to_frame(example_results, "stations", window=name)
        for row, station in zip(frame.itertuples(), example_results.stations, strict=True):
            window = getattr(station, name)
            assert (row.station, row.outages) == (station.station, window.machine.outages)
            assert (row.k_a, row.k_h_upper) == (window.mmi.k_a.value, window.mmi.k_h.upper)
            assert row.mu_basis == window.machine.mu_per_h.basis
        assert frame["invented"].all()


def test_what_was_not_logged_is_missing_and_not_zero(example_results):
    station = next(s for s in example_results.stations if s.history.machine.outages)
    history = station.history
    machine = replace(history.machine, down_h=0, unknown_length=history.machine.outages, day_only=0)
    history = replace(history, machine=machine, operator=replace(history.operator, logged=False))
    frame = to_frame(with_station(example_results, replace(station, history=history)))
    assert frame[["down_h", "k_am", "errors", "error_rate_per_h"]].isna().all(axis=None)


def test_devices_are_of_the_last_year_and_an_unbounded_time_is_infinite(example_results):
    frame = to_frame(example_results, "devices")
    assert list(frame["failures"]) == [d.trailing_year.failures for d in example_results.devices]
    sound = frame[(frame["failures"] == 0) & (frame["exposure_h"] > 0)]
    assert len(sound) and (sound["mtbf_h"] == math.inf).all()


def test_inner_tables_carry_their_keys_and_times_are_times(example_results):
    course = to_frame(example_results, "stations.course").set_index(["station", "period"])
    station = example_results.stations[1]
    assert course.index.is_unique
    assert course.loc[station.station, "outages"].sum() == station.history.machine.outages
    fits = to_frame(example_results, "fits").set_index(["station", "sample", "distribution"])
    fit = station.analysis.laws["repair_times"].families["weibull"]
    assert (
        fits.loc[(station.station, "repair_times", "weibull"), "shape"] == fit.parameters["shape"]
    )
    start = to_frame(example_results, "dangerous_events")["start"][0]
    assert start.isoformat() == example_results.dangerous_events[0].start


def test_every_table_of_an_earlier_release_opens_with_todays_columns(example_results, data):
    old = read_results(data / "released/0.1.0/workspace/issued/2025Q1-r1/data/report/results.json")
    for path in frames.table_paths(Results):
        assert to_frame(old, path).columns.is_unique
    for table in ("tasks", "adjustments", "devices"):
        assert to_frame(old, table).empty
        assert {*to_frame(old, table), "invented"} == set(to_frame(example_results, table))


def test_a_study_has_a_row_for_each_distribution_best_first(study):
    frame = to_frame(study).set_index("distribution")
    assert frame["aicc"].is_monotonic_increasing and len(frame) == len(study.families)
    assert frame.loc["exponential", "rate"] == pytest.approx(6 / 161)
    assert list(frame.index[frame["chosen"]]) == [study.chosen]
    assert len(html.fromstring(study._repr_html_()).findall(".//tbody/tr")) == len(frame)


def test_a_sweep_has_a_row_for_each_case():
    rates = np.array([[0.001], [0.002]])
    outputs = solve_model("tmr", channel_rate=rates, diagnosis_h=[8, 18], repair_h=2)
    frame = to_frame(outputs)
    rate, exposed_h = frame["channel_rate"], frame["diagnosis_h"] + 2
    assert list(frame["mttf_h"]) == pytest.approx([*5 / (6 * rate) + 1 / (6 * rate**2 * exposed_h)])
    assert len(frame) == 4 and len(repr(outputs)) < 200


def test_a_flow_graph_gives_its_cases_and_its_measures():
    path = CHECKOUT / "graphs" / "station.yaml"
    names = read_graph(path, "station.yaml").quantities
    solution = solve_flow(path, **dict.fromkeys(names, (1e-5, 1e-4)))
    assert list(to_frame(solution)["q"]) == list(solution.q)
    measures = to_frame(solution, "measures").query("case == 1")
    assert list(measures["q"]) == [measure.q[1] for measure in solution.measures]


def test_an_unknown_table_window_or_source_is_refused(example_results, study):
    assert "devices" in refusal_of(to_frame, example_results, "devises").remedy
    assert "window" in refusal_of(to_frame, example_results, "tasks", window="quarter").message
    assert "stations" in refusal_of(to_frame, study, "stations").message
    assert "list" in refusal_of(to_frame, [1]).message


def test_results_show_briefly_and_names_stay_text(example_results, study):
    station = replace(example_results.stations[0], station="<img src=x> $x$ & co")
    for result in (example_results, example_results.network, station, station.history, study):
        assert len(repr(result)) < 600
    page = html.fromstring(with_station(example_results, station)._repr_html_())
    cells = [cell.text for cell in page.findall(".//td")]
    assert cells[0] == station.station and page.find(".//img") is None
    assert "Invented" in page.text_content() and "invented" in repr(example_results)
    shown = dict(zip((cell.text for cell in page.findall(".//th")), cells, strict=True))
    assert 1 - float(shown["k_a"]) == pytest.approx(station.history.mmi.k_h.value, rel=0.01)


def test_the_repr_of_a_correction_is_whole_since_it_serves_as_a_key():
    texts = {name: f"{name} " * 99 for name in Correction.__struct_fields__}
    assert all(text in repr(Correction(**texts)) for text in texts.values())
