import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultbook.messages.problems import FaultbookError
from faultbook.models import flow
from faultbook.models.flow import Graph, Operation, Term
from faultbook.solving.api import solve_flow
from faultbook.solving.flow_file import read_graph
from tests.models.exact import close, mp

SMALL = """\
name: Small
horizon_h: 100
mean_damage: 1000
nodes: [a, b, crash]
accident: crash
arcs:
  a: {b: 0.5}
  b: {a: 0.2, crash: 0.1}
operations:
  - {name: Run, start: a, rate_per_h: 0.01}
"""


@pytest.fixture
def solve(tmp_path):
    def solve_changed(old="", new="", more="", **quantities):
        assert old in SMALL
        path = tmp_path / "graph.yaml"
        path.write_text(SMALL.replace(old, new) + more, encoding="utf-8")
        return solve_flow(path, **quantities)

    return solve_changed


def test_a_cycle_on_paper(solve):
    found, q = solve(), 0.05 / (1 - 0.1)
    assert found.q_per_demand == {"Run": close(q)}
    assert (found.q, found.expected_damage) == (close(1 - math.exp(-q)), close(1000 * q))


chances = st.just(0.0) | st.floats(-12, -0.8).map(lambda power: 10.0**power)


@pytest.mark.slow
@given(st.lists(st.lists(chances, min_size=6, max_size=6), min_size=5, max_size=5))
def test_any_graph_keeps_nine_digits(rows):
    arcs = {(str(i), str(j)): Term(p) for i, row in enumerate(rows) for j, p in enumerate(row)}
    operations = [Operation(str(i), str(i), Term(1.0)) for i in range(5)]
    found = flow.solve(Graph("Any", "any.yaml", 1, 1, "5", arcs, operations), {})
    matrix = mp.matrix(rows)
    expected = mp.lu_solve(mp.eye(5) - matrix[:, :5], matrix[:, 5])
    assert list(found.q_per_demand.values()) == [close(q) for q in expected]


def test_a_loop_with_a_tiny_way_out(solve):
    arcs = "a: {b: 1}\n  b: {a: 0.999999999999, crash: 2.5e-13}"
    found = solve("a: {b: 0.5}\n  b: {a: 0.2, crash: 0.1}", arcs)
    assert found.q_per_demand["Run"] == close(0.25)


def test_a_loop_with_no_way_out_is_no_accident(solve):
    found = solve("a: {b: 0.5}\n  b: {a: 0.2, crash: 0.1}", "a: {b: 0.5, crash: 0.25}\n  b: {b: 1}")
    assert found.q_per_demand["Run"] == 0.25
    assert (
        solve("a: {b: 0.5}\n  b: {a: 0.2, crash: 0.1}", "a: {b: 1}\n  b: {a: 1, crash: 0}").q == 0
    )


@pytest.mark.parametrize(
    "changed",
    [
        {"12": 0, "13": 0},
        {"21": 1, "22": 0, "23": 0, "31": 1, "32": 0, "33": 0},
    ],
    ids=["no error and no failure", "every one put right"],
)
def test_the_general_graph_has_no_accident_with(graphs, changed):
    graph = read_graph(graphs / "general.yaml", "general.yaml")
    assert " ".join(sorted(a + b for a, b in graph.arcs)) == "12 13 21 22 23 24 31 32 33 34 45 50"
    measure = flow.SafetyMeasure("Perfect", 1, {tuple(arc): Term(p) for arc, p in changed.items()})
    found = flow.solve(Graph(**vars(graph) | {"measures": [measure]}), {})
    assert found.q > 0 == found.measures[0].q


def test_operations_add_and_may_change_arcs(solve):
    more = "  - {name: Shunt, start: b, rate_per_year: 87.6, arcs: {b: {a: 0}}}\n"
    assert solve(more=more).accident_rate_per_h == close(0.01 * 0.05 / 0.9 + 0.01 * 0.1)


def test_fitted_quantities_and_the_rest(solve):
    k_zm = np.array([0, 0.1, 0.5])
    found = solve("{b: 0.5}", "{crash: {quantity: k_zm, times: 2}, b: rest}", k_zm=k_zm)
    left = 1 - 2 * k_zm
    expected = (2 * k_zm + left * 0.1) / (1 - left * 0.2)
    np.testing.assert_allclose(found.q_per_demand["Run"], expected, rtol=1e-12)


def test_the_station_graph_names_its_quantities(graphs):
    values = {
        "failure_rate_per_h": 0.01,
        "dangerous_failure_rate_per_h": 1e-5,
        "dangerous_error_rate_per_h": 0,
        "q_per_outage": 1e-4,
    }
    assert read_graph(graphs / "station.yaml", "").quantities == list(values)
    found = solve_flow(graphs / "station.yaml", **values)
    assert found.accident_rate_per_h == close((0.3e-5 + 1e-6) * 0.1 * 0.2)


def test_measures_are_ranked_by_damage_and_by_cost(solve):
    found = solve(
        "a: 0.2, ",
        "",
        "measures:\n"
        "  - {name: Cheap, cost: 1, arcs: {a: {b: 0.4}}}\n"
        "  - {name: Harmful, cost: 0, arcs: {a: {b: 0.6}}}\n"
        "  - {name: Thorough, cost: 100, arcs: {b: {crash: 0}}}\n"
        "  - {name: Free, cost: 0, arcs: {a: {b: 0.49}}}\n",
    )
    assert [
        (m.name, m.damage_averted, m.rank_by_damage, m.rank_by_cost) for m in found.measures
    ] == [
        ("Thorough", close(50), 1, 3),
        ("Cheap", close(10), 2, 2),
        ("Free", close(1), 3, 1),
        ("Harmful", close(-10), 4, 4),
    ]
    assert [m.averted_per_cost for m in found.measures] == [close(0.5), close(10), None, None]


@pytest.mark.parametrize(
    ("old", "new", "row", "words"),
    [
        ("a: 0.2", "a: 1", 8, 'from node "b" sum to 1.1,'),
        ("a: 0.2", "z: 0.2", 8, 'unknown node "z"'),
        ("  a: {b", "  z: {b", 7, 'unknown node "z"'),
        ("start: a", "start: z", 10, 'unknown node "z"'),
        ("accident: crash", "accident: crush", 5, "Did you mean crash"),
        ("b: 0.5", "b: -0.5", 7, 'arc from "a" to "b" cannot be negative'),
        ("b: 0.5", "b: 1.5", 7, "between 0 and 1"),
        ("b: 0.5", "b: .nan", 7, "between 0 and 1"),
        ("b: 0.5", "b: 0,5", 7, "decimal point"),
        ("b: 0.5", "b: true", 7, "must be a number"),
        ("b: 0.5", "b: 2 * k_zm", 7, "neither a number nor a fitted quantity"),
        ("b: 0.5", "b: {quantity: [k_zm]}", 7, "neither a number nor a fitted quantity"),
        ("b: 0.5", "b: rest, a: rest", 7, "more than one rest"),
        ("b: 0.5", "a: 0.5", 10, "no path to the accident"),
        ("0.01", "-1", 10, "rate_per_h of operation 1 cannot be negative"),
        (", rate_per_h: 0.01", "", 10, "needs rate_per_h or rate_per_year"),
        ("horizon_h: 100", "horizon: 100", 2, "Did you mean horizon_h"),
        ("horizon_h: 100", "horizon_h: 0", 2, "above 0"),
        ("mean_damage: 1000", "", 1, "lacks mean_damage"),
        ("[a, b,", "[a, b, b,", 4, "used twice"),
        ("  a: {b", "  crash: {a: 1}\n  a: {b", 7, "accident node has arcs out"),
        ("  a: {b", "  b: {a: 1}\n  a: {b", 9, "b is given twice"),
        (SMALL, "", 1, "must be a set of lines"),
    ],
)
def test_a_fault_is_named_with_its_line(solve, old, new, row, words):
    with pytest.raises(FaultbookError, match=words) as caught:
        solve(old, new)
    assert [problem.row for problem in caught.value.problems] == [row]


def test_a_sum_above_1_names_the_measure_behind_it(solve):
    with pytest.raises(FaultbookError, match=r'"b" with the measure "Fence" sum to 1\.1'):
        solve(more="measures: [{name: Fence, cost: 1, arcs: {b: {a: 1}}}]")


def test_a_sum_above_1_in_one_draw_is_refused(solve):
    with pytest.raises(FaultbookError, match=r'"b" sum to as much as 1\.05'):
        solve("a: 0.2", "a: k_am", k_am=[0.5, 0.95])


def test_several_faults_are_listed_at_once(solve):
    with pytest.raises(FaultbookError) as caught:
        solve("{a: 0.2, crash: 0.1}", "{x: 0.2, crash: -1}", "measures: [{name: M}]")
    assert len(caught.value.problems) == 3
