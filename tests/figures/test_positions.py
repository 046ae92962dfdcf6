"""What a reader takes off each figure, by its tick labels, is what the results hold."""

from itertools import accumulate

import pytest
from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.figures import style
from faultbook.report.locale import Locale
from faultbook.results.network import Breakdown, Share
from tests.figures.reading import SLACK_PT, Drawing, near, number

EN = Locale("en")


def read(figure):
    return Drawing(figure.svg)


def close(values):
    return pytest.approx(values, abs=SLACK_PT)


@pytest.mark.parametrize("quantity", ["k_a", "k_h", "k_am", "hazard_rate_per_h"])
def test_each_quarter_stands_at_its_value_with_its_interval(station, quantity):
    busy = station("Примерово")
    drawing = read(figures.course(busy, quantity, EN))
    x, y = drawing.x_axis(), drawing.y_axis()
    quarters = [(x.place(number(q.period)), getattr(q, quantity)) for q in busy.course]
    assert near(drawing.dots(style.BLUE), [(at, y.place(e.value)) for at, e in quarters])
    ends = [(at, y.place(end)) for at, e in quarters for end in (e.lower, e.upper)]
    assert near([end for whisker in drawing.strokes(style.BLUE) for end in whisker], ends)
    ((history, _),) = drawing.strokes(style.INK)
    assert history[1] == close(y.place(getattr(busy.history.mmi, quantity).value))


def test_a_quarter_with_no_data_leaves_a_gap(station):
    busy = station("Примерово")
    kept = [busy.course[0], busy.course[1], busy.course[5]]
    first, second, last = read(figures.course(replace(busy, course=kept), "k_h", EN)).dots(
        style.BLUE
    )
    assert (last[0] - second[0]) / (second[0] - first[0]) == pytest.approx(4, abs=0.05)


def test_a_long_history_shows_its_latest_quarters_and_says_so(station):
    busy = station("Примерово")
    periods = [f"{year}Q{quarter}" for year in range(2001, 2026) for quarter in (1, 2, 3, 4)]
    course = [replace(busy.course[0], period=period) for period in periods]
    drawing = read(figures.course(replace(busy, course=course), "k_h", EN))
    x = drawing.x_axis()
    assert [at for at, _ in drawing.dots(style.BLUE)] == close(
        [x.place(number(p)) for p in periods[60:]]
    )
    assert "The latest 40 of 100 quarters are shown." in drawing.words


def test_without_events_there_are_bounds_and_no_points(station):
    quiet = station("None")
    drawing = read(figures.course(quiet, "hazard_rate_per_h", EN))
    y = drawing.y_axis()
    bars = [a[1] for a, b in drawing.strokes(style.BLUE) if a[1] == b[1]]
    assert bars == close([y.place(quarter.hazard_rate_per_h.upper) for quarter in quiet.course])
    assert not drawing.dots(style.BLUE)
    assert "Upper bound only" in drawing.words
    ((thr, _),) = drawing.strokes(style.ORANGE)
    assert thr[1] == close(y.place(1e-7))


def test_only_a_quarter_with_a_dangerous_event_is_marked(extremes):
    course = extremes.network.course
    drawing = read(figures.network_course(course, EN))
    x, y = drawing.x_axis(), drawing.y_axis()
    (marked,) = [quarter for quarter in course if quarter.dangerous]
    ((left, top, _, _),) = drawing.fills(style.ORANGE)
    place = (
        x.place(number(marked.period)),
        y.place(24 * 365 * marked.stations * marked.lambda_per_h.value),
    )
    assert near([(top[0], left[1])], [place])
    assert len(drawing.dots(style.BLUE)) == len(course) - 1


def test_stations_are_ranked_with_each_point_in_its_own_row(example_results):
    stations = [s for s in example_results.stations if s.history.mmi.k_am.value < 1]
    stations.sort(key=lambda s: s.history.mmi.k_am.value)
    stations = [s for s in stations if s.history.mmi.availability_verdict.status != "missed"]
    drawing = read(figures.unavailability_ranking(stations[::-1], EN))
    x, dots = drawing.x_axis(), drawing.dots(style.BLUE)
    assert [at for at, _ in dots] == close(
        [x.place(1 - s.history.mmi.k_am.value) for s in stations]
    )
    rows = [drawing.level_of(s.station) for s in stations]
    assert [level for _, level in dots] == pytest.approx(rows, abs=4)
    ((allowed, _),) = drawing.strokes(style.ORANGE, dashes=True)
    assert allowed[0] == close(x.place(0.02))


def test_a_missed_thr_has_a_shape_of_its_own(extremes):
    drawing = read(figures.hazard_ranking(extremes.stations, EN))
    x = drawing.x_axis()
    models = [s.history.mmi for s in extremes.stations]
    missed = sorted(m.hazard_rate_per_h.value for m in models if m.verdict.status == "missed")
    assert 0 < len(missed) < len(models)
    assert sorted(top[0] for _, top, _, _ in drawing.fills(style.ORANGE)) == close(
        [x.place(rate) for rate in missed]
    )


def test_a_large_network_shows_its_worst_stations_and_says_so(station):
    many = [replace(station("One"), station=f"S{n}") for n in range(300)]
    figure = figures.hazard_ranking([*many, station("Many")], EN)
    assert read(figure).words[1:3] == ["Whole history: the 12 highest of 301 stations", "Many"]


def test_the_funnel_numbers_lead_to_their_stations(example_results):
    limits, stations = example_results.network.funnel, example_results.stations
    drawing = read(figures.funnel(limits, stations, EN))
    x, y = drawing.x_axis(), drawing.y_axis()
    # The example has a register, so each station's hours are scaled by its equipment.
    counts = {
        s.station: (s.history.machine.outages, s.analysis.standing.funnel_exposure_h)
        for s in stations
    }
    names = [word for word in drawing.words if word in counts]
    points = [(x.place(hours), y.place(n / hours)) for n, hours in map(counts.get, names)]
    ties = [run for run in drawing.strokes(style.GREY) if run[1][0] > drawing.right]
    assert near([start for start, _ in ties], points)
    numbers = [drawing.level_of(str(n + 1)) for n in range(len(stations))]
    assert [end[1] for _, end in ties] == pytest.approx(numbers, abs=3)
    (inner,) = drawing.fills(style.INNER_BAND.colour)
    last = x.place(limits.inner.x[-1]), y.place(limits.inner.upper[-1])
    assert near([inner[len(limits.inner.x) - 1]], [last], slack=0.6)


def test_pareto_bars_are_shares_and_the_rest_is_summed():
    hours = [1, 50, 2, 20, 10, 3, 4, 5, 1, 2, 2]  # 100 in all
    shares = [Share(name=f"c{n}", records=1, down_h=h) for n, h in enumerate(hours)]
    drawing = read(figures.pareto(Breakdown(devices=[], causes=shares), "causes", "down_h", "", EN))
    x, expected = drawing.x_axis(), [0.5, 0.2, 0.1, 0.05, 0.04, 0.03, 0.02, 0.02, 0.04]
    assert [bar[1][0] for bar in drawing.fills(style.MID_BLUE)] == close([*map(x.place, expected)])
    running = [x.place(total) for total in accumulate(expected)]
    assert [at for at, _ in drawing.dots(style.INK)] == close(running)
    assert drawing.words[1:3] == ["c1", "50 h"]
    assert "The other 3" in drawing.words


def test_one_failure_is_one_step_at_its_hour(station):
    one = station("One")
    drawing = read(figures.cumulative(one, "failures", EN))
    x, y = drawing.x_axis(), drawing.y_axis()
    hour, total = one.analysis.failures.trend.cumulative.x[1], one.history.machine.up_h
    corners = [(0, 0), (hour, 0), (hour, 1), (total, 1)]
    (line,) = drawing.strokes(style.BLUE)
    assert near(list(dict.fromkeys(line)), [(x.place(a), y.place(b)) for a, b in corners])


def test_thousands_of_failures_end_at_their_count(station):
    many = station("Many")
    drawing = read(figures.cumulative(many, "failures", EN))
    machine = many.history.machine
    end = drawing.x_axis().place(machine.up_h), drawing.y_axis().place(machine.outages)
    assert machine.outages > 4900
    assert near(drawing.strokes(style.BLUE)[0][-1:], [end])


def test_curves_pass_through_their_points(station, example_results):
    voted, mean = station("Образцово"), example_results.network.mean_cumulative
    for figure, curve in [
        (figures.tmr_limits(voted, EN), voted.history.tmr.by_diagnosis_h),
        (figures.rest_curve(voted, EN), voted.history.fatigue.by_rest_h),
        (figures.mean_cumulative(mean, EN), mean),
    ]:
        drawing = read(figure)
        x, y = drawing.x_axis(), drawing.y_axis()
        points = [(x.place(a), y.place(b)) for a, b in zip(curve.x, curve.y, strict=True)]
        assert near(drawing.strokes(style.BLUE)[0], points), figure.caption
        (band,) = drawing.fills(style.BAND.colour)
        assert [b for _, b in band[: len(points)]] == close([*map(y.place, curve.upper)])


def test_the_rest_needed_is_where_the_risk_meets_the_allowed_one(station):
    drawing = read(figures.rest_curve(station("Примерово"), EN))
    (((needed, _), _),) = drawing.strokes(style.GREEN)
    (((_, allowed), _),) = drawing.strokes(style.ORANGE)
    (curve,) = drawing.strokes(style.BLUE)
    before, after = (
        [p for p in curve if p[0] <= needed][-1],
        next(p for p in curve if p[0] > needed),
    )
    assert before[1] <= allowed <= after[1]
    assert max(value for value, _ in drawing.y_axis().ticks) <= 1


def test_declared_staff_is_drawn_at_its_own_risk_and_not_on_its_head_count(station):
    staffed = station("Примерово")
    ergatic, drawing = staffed.history.ergatic, read(figures.ergatic_risk(staffed, EN))
    x, y = drawing.x_axis(), drawing.y_axis()
    assert ergatic.q_shift.value != pytest.approx(ergatic.by_staff[ergatic.staff].y[-1], rel=0.2)
    assert near(drawing.dots(style.BLUE), [(x.place(12), y.place(ergatic.q_shift.value))])
    tags = {t.text: t.runs[0][0][1] for t in drawing.texts if t.runs[0][0][0] > drawing.right + 4}
    for count, curve in ergatic.by_staff.items():
        assert tags[str(count)] == pytest.approx(y.place(curve.y[-1]), abs=7)


def test_a_shift_longer_than_the_curves_is_told_and_not_drawn(station):
    staffed = station("Примерово")
    inputs = staffed.history.ergatic.inputs
    inputs = inputs | {"shift_h": replace(inputs["shift_h"], value=24)}
    history = replace(staffed.history, ergatic=replace(staffed.history.ergatic, inputs=inputs))
    drawing = read(figures.ergatic_risk(replace(staffed, history=history), EN))
    assert not drawing.dots(style.BLUE)
    assert "24 h shift" in " ".join(drawing.words)


def test_tornado_bars_run_from_k_h_to_its_value_at_each_end(station):
    history = station("Примерово").history
    drawing = read(figures.tornado(station("Примерово"), EN))
    x = drawing.x_axis()
    for colour, end in ((style.MID_BLUE, "k_h_at_lower"), (style.BLUE, "k_h_at_upper")):
        bars = drawing.fills(colour)
        assert len(bars) >= 5
        for bar, swing in zip(bars, history.sensitivity.swings, strict=False):
            expected = [x.place(history.mmi.k_h.value), x.place(getattr(swing, end))]
            assert [bar[0][0], bar[1][0]] == close(expected)


def test_measures_stand_in_the_order_of_the_damage_that_they_avert(station):
    (flow,) = station("Примерово").history.flows
    drawing = read(figures.flow_ranking(replace(flow, measures=flow.measures[::-1]), "", EN))
    averted = sorted((measure.damage_averted.value for measure in flow.measures), reverse=True)
    assert [at for at, _ in drawing.dots(style.BLUE)] == close(
        [*map(drawing.x_axis().place, averted)]
    )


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
    words = read(draw(busy, EN)).words
    for symbol, name in rates.items():
        value = busy.history.mmi.inputs[f"{name}_rate_per_h"].value
        assert number(words[words.index(symbol) + 1]) == pytest.approx(value, rel=0.05)
    working, *failed = (number(word.split(" = ")[1]) for word in words if " = " in word)
    assert 1 - working == pytest.approx(sum(failed), rel=0.05)
