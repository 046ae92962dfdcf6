"""What each figure draws is what the results hold."""

from itertools import accumulate

import numpy as np
import pytest
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.results.network import Breakdown, Share
from tests.figures.networks import tripled
from tests.figures.reading import Chart, number, render, visible_ticks, words_in

pytestmark = pytest.mark.slow


def within(values, limits):
    return all(min(limits) <= value <= max(limits) for value in values)


@pytest.mark.parametrize("quantity", ["k_h", "k_am", "hazard_rate_per_h"])
def test_each_quarter_stands_at_its_value_with_its_interval(station, quantity):
    busy = station("Примерово")
    chart = Chart(figures.course, busy, quantity)
    quarters = [(number(q.period), getattr(q, quantity)) for q in busy.course]
    assert chart.points("Quarter") == [[at, e.value] for at, e in quarters]
    assert chart.whiskers() == [[[at, e.lower], [at, e.upper]] for at, e in quarters]
    assert within([e.upper for _, e in quarters], chart.ax.get_ylim())
    assert chart.points("History")[0][1] == getattr(busy.history.mmi, quantity).value


def test_a_quarter_with_no_data_leaves_a_gap(station):
    busy = station("Примерово")
    kept = [busy.course[0], busy.course[1], busy.course[5]]
    points = Chart(figures.course, replace(busy, course=kept), "k_h").points("Quarter")
    assert np.diff([at for at, _ in points]).tolist() == [1, 4]


def test_a_long_history_shows_its_latest_quarters_and_says_so(station):
    busy = station("Примерово")
    periods = [f"{year}Q{quarter}" for year in range(2001, 2026) for quarter in (1, 2, 3, 4)]
    course = [replace(busy.course[0], period=period) for period in periods]
    chart = Chart(figures.course, replace(busy, course=course), "k_h")
    assert [at for at, _ in chart.points("Quarter")] == [number(p) for p in periods[60:]]
    assert visible_ticks(chart.ax.xaxis)[-1][1] == "2025Q4"
    assert chart.description.notes == ["The latest 40 of 100 quarters are shown."]


def test_without_events_there_are_bounds_and_no_points(station):
    quiet = station("None")
    chart = Chart(figures.course, quiet, "hazard_rate_per_h")
    bounds = [quarter.hazard_rate_per_h.upper for quarter in quiet.course]
    assert [y for _, y in chart.points("Upper bound only")] == bounds
    assert list(chart.legend) == ["THR 1×10⁻⁷", "Upper bound only"]
    assert chart.points("THR")[0][1] == 1e-7


def test_only_a_quarter_with_a_dangerous_event_is_marked(extremes):
    course = extremes.network.course
    chart = Chart(figures.network_course, course)
    (marked,) = [quarter for quarter in course if quarter.dangerous]
    a_year = 24 * 365 * marked.stations * marked.lambda_per_h.value
    assert chart.points("With a dangerous") == [[number(marked.period), pytest.approx(a_year)]]
    assert len(chart.points("Quarter")) == len(course) - 1


def test_stations_are_ranked_with_each_point_in_its_own_row(example_results):
    stations = [s for s in example_results.stations if s.history.mmi.k_am.value < 1]
    stations.sort(key=lambda s: s.history.mmi.k_am.value)
    stations = [s for s in stations if s.history.mmi.availability_verdict.status != "missed"]
    chart = Chart(figures.unavailability_ranking, stations[::-1])
    expected = [[1 - s.history.mmi.k_am.value, chart.row_of(s.station)] for s in stations]
    assert chart.points("Estimate") == expected
    assert chart.points("Allowed")[0][0] == 0.02


def test_a_missed_thr_has_a_shape_of_its_own(extremes):
    chart = Chart(figures.hazard_ranking, extremes.stations)
    models = [s.history.mmi for s in extremes.stations]
    missed = sorted(m.hazard_rate_per_h.value for m in models if m.verdict.status == "missed")
    assert 0 < len(missed) < len(models)
    assert sorted(x for x, _ in chart.points("THR missed")) == missed
    assert chart.artist("THR missed").get_marker() != chart.artist("With the").get_marker()


def test_a_large_network_shows_its_worst_stations_and_says_so(station):
    many = [replace(station("One"), station=f"S{n}") for n in range(300)]
    chart = Chart(figures.hazard_ranking, [*many, station("Many")])
    assert chart.description.subject == "Whole history: the 12 highest of 301 stations"
    assert chart.ax.texts[0].get_text() == "Many"


def test_the_funnel_numbers_lead_to_their_stations(example_results):
    stations = tripled(example_results)
    chart = Chart(figures.funnel, example_results.network.funnel, stations)
    # The example has a register, so each station's hours are scaled by its equipment.
    places = {}
    for s in stations:
        hours = s.analysis.standing.funnel_exposure_h
        places[s.station] = [hours, s.history.machine.outages / hours]
    named = [places[note.partition(": ")[2]] for note in chart.description.notes[:6]]
    assert chart.points("Flagged") == named
    ties = [line for line in chart.ax.lines if line.get_transform() is chart.ax.transAxes]
    to_data = chart.ax.transAxes + chart.ax.transData.inverted()
    starts = to_data.transform([tie.get_xydata()[0] for tie in ties])
    assert starts == pytest.approx(np.array(named))
    assert [chart.row_of(str(n + 1)) for n in range(6)] == [tie.get_ydata()[1] for tie in ties]


def test_pareto_bars_are_shares_and_the_rest_is_summed():
    hours = [1, 50, 2, 20, 10, 3, 4, 5, 1, 2, 2]  # 100 in all
    shares = [Share(name=f"c{n}", records=1, down_h=h) for n, h in enumerate(hours)]
    chart = Chart(figures.pareto, Breakdown(devices=[], causes=shares), "causes", "down_h", "")
    expected = [0.5, 0.2, 0.1, 0.05, 0.04, 0.03, 0.02, 0.02, 0.04]
    assert [bar.get_width() for bar in chart.artist("Share")] == pytest.approx(expected)
    assert [x for x, _ in chart.points("Running")] == pytest.approx(list(accumulate(expected)))
    texts = [text.get_text() for text in chart.ax.texts]
    assert texts[:2] == ["c1", "50 h"] and texts[-2:] == ["The other 3", "4 h"]


def test_one_failure_is_one_step_at_its_hour(station):
    one = station("One")
    line = Chart(figures.cumulative, one, "failures").artist("Observed")
    hour, total = one.analysis.failures.trend.cumulative.x[1], one.history.machine.up_h
    corners = list(dict.fromkeys(map(tuple, line.get_path().vertices)))
    assert np.array(corners) == pytest.approx(
        np.array([(0, 0), (hour, 0), (hour, 1), (total, 1)]), rel=1e-3
    )


def test_thousands_of_failures_end_at_their_count(station):
    machine = station("Many").history.machine
    end = Chart(figures.cumulative, station("Many"), "failures").points("Observed")[-1]
    assert machine.outages > 4900
    assert end == pytest.approx([machine.up_h, machine.outages], rel=1e-3)


def test_curves_pass_through_their_points_within_the_frame(station, example_results):
    voted, mean = station("Образцово"), example_results.network.mean_cumulative
    for chart, label, curve in [
        (Chart(figures.tmr_limits, voted), "Hazard rate", voted.history.tmr.by_diagnosis_h),
        (Chart(figures.rest_curve, voted), "Risk", voted.history.fatigue.by_rest_h),
        (Chart(figures.mean_cumulative, mean), "Mean", mean),
    ]:
        assert chart.points(label) == [list(point) for point in zip(curve.x, curve.y, strict=True)]
        (band,) = chart.artist("Interval").get_paths()
        assert set(curve.upper) <= set(band.vertices[:, 1])
        assert within([*curve.y, *curve.upper], chart.ax.get_ylim())


def test_the_rest_needed_is_where_the_risk_meets_the_allowed_one(station):
    chart = Chart(figures.rest_curve, station("Примерово"))
    needed, allowed = chart.points("Rest needed")[0][0], chart.points("Allowed")[0][1]
    assert all((risk >= allowed) == (rest <= needed) for rest, risk in chart.points("Risk"))
    assert chart.ax.get_ylim()[1] <= 1


def test_declared_staff_is_drawn_at_its_own_risk_and_not_on_its_head_count(station):
    staffed = station("Примерово")
    ergatic, chart = staffed.history.ergatic, Chart(figures.ergatic_risk, staffed)
    assert ergatic.q_shift.value != pytest.approx(ergatic.by_staff[ergatic.staff].y[-1], rel=0.2)
    assert chart.points("This station") == [[12, ergatic.q_shift.value]]
    low, high = np.log(chart.ax.get_ylim())
    for count, curve in ergatic.by_staff.items():
        share = (np.log(curve.y[-1]) - low) / (high - low)
        assert chart.row_of(str(count)) == pytest.approx(share, abs=0.05)


def test_a_shift_longer_than_the_curves_is_told_and_not_drawn(station):
    staffed = station("Примерово")
    inputs = staffed.history.ergatic.inputs
    inputs = inputs | {"shift_h": replace(inputs["shift_h"], value=24)}
    history = replace(staffed.history, ergatic=replace(staffed.history.ergatic, inputs=inputs))
    chart = Chart(figures.ergatic_risk, replace(staffed, history=history))
    assert len(chart.legend) == 1
    assert "24 h shift" in chart.description.notes[0]


def test_tornado_bars_run_from_k_h_to_its_value_at_each_end(station):
    history = station("Примерово").history
    chart = Chart(figures.tornado, station("Примерово"))
    for end in ("lower", "upper"):
        bars = chart.artist(f"Input at its {end}")
        assert len(bars) >= 5
        for bar, swing in zip(bars, history.sensitivity.swings, strict=False):
            expected = [history.mmi.k_h.value, getattr(swing, f"k_h_at_{end}")]
            assert [bar.get_x(), bar.get_x() + bar.get_width()] == pytest.approx(expected)


def test_measures_stand_in_the_order_of_the_damage_that_they_avert(station):
    (flow,) = station("Примерово").history.flows
    chart = Chart(figures.flow_ranking, replace(flow, measures=flow.measures[::-1]), "")
    averted = sorted((measure.damage_averted.value for measure in flow.measures), reverse=True)
    assert [x for x, _ in chart.points("Estimate")] == averted


@pytest.mark.parametrize(
    ("draw", "rates"),
    [
        (
            figures.machine_states,
            {
                "λp": "protective_failure",
                "μ": "repair",
                "λ(1 − p)": "dangerous_failure",
                "μd": "detection",
            },
        ),
        (
            figures.operator_states,
            {
                "λq pq": "protective_error",
                "μzq": "safe_recovery",
                "λq (1 − pq)": "dangerous_error",
                "μoq": "hazard_recovery",
            },
        ),
    ],
)
def test_a_diagram_has_each_rate_under_its_symbol_and_states_that_sum_to_one(station, draw, rates):
    busy = station("Примерово")
    words = words_in(render(draw, busy).svg)
    for symbol, name in rates.items():
        value = busy.history.mmi.inputs[f"{name}_rate_per_h"].value
        assert number(words[words.index(symbol) + 1]) == pytest.approx(value, rel=0.05)
    working, *failed = (number(word.split(" = ")[1]) for word in words if " = " in word)
    assert 1 - working == pytest.approx(sum(failed), rel=0.05)
