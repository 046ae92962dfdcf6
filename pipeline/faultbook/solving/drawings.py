"""Which figures show a solved model: its graphs, its sweep, and the curves of its paper.

`faultbook model --figures`, the page's workbench and `plot` all draw these.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from faultbook.models import flow, mmi, tmr
from faultbook.models.arrays import Array, at_least_one
from faultbook.report.figures.description import Description, Drawing
from faultbook.report.figures.flow_graphs import averted_damage, flow_graph
from faultbook.report.figures.model_graphs import joint_states, party_states, voting_states
from faultbook.report.figures.states import Party
from faultbook.report.figures.sweeps import Variable, sweep_curves
from faultbook.report.figures.text_metrics import symbols
from faultbook.report.locale import Locale
from faultbook.solving.api import SolvedFlow, SolvedModel, solve_graph, solve_inputs
from faultbook.solving.labels import input_label, model_label, output_label
from faultbook.solving.model_table import LARGEST
from faultbook.solving.solvers import mmi_parties

MOST_OPERATIONS = 6
_POINTS = 41
# The outputs that a sweep draws, unless others are asked for.
_MAIN_OUTPUTS = (
    *("k_a", "k_h", "hazard_rate_per_h", "q_mission"),
    *("rest_h", "shift_risk", "q_shift", "q_per_outage", "q_by_time"),
)

_MMI_RECOVERIES = ("repair_rate", "detection_rate", "safe_recovery_rate", "hazard_recovery_rate")

_Grid = Mapping[str, Array]  # the inputs that vary, as arrays that broadcast


def model_drawings(solved: SolvedModel, outputs: Sequence[str] = ()) -> dict[str, Drawing]:
    """Return the model's graphs and curves, by names that suit files.

    The curves are those of the sweep if an input takes several values, and else the paper's.
    """
    curves = sweep_drawings(solved, outputs) if solved.swept else paper_drawings(solved)
    return graph_drawings(solved) | curves


def sweep_drawings(solved: SolvedModel, outputs: Sequence[str] = ()) -> dict[str, Drawing]:
    """Return a drawing of each of these outputs, or of the main ones, by the output's name."""
    names = outputs or [name for name in _MAIN_OUTPUTS if name in solved.outputs]
    return {name: partial(_draw_sweep, solved, name) for name in names}


def paper_drawings(solved: SolvedModel) -> dict[str, Drawing]:
    """Return the curves of the model's paper, with the other inputs as in the first case."""
    drawings: dict[str, Drawing] = {}
    for name, (output, grid) in _paper_curves(solved).items():
        drawings[name] = partial(_solve_and_draw, solved, grid, output)
    return drawings


def graph_drawings(solved: SolvedModel) -> dict[str, Drawing]:
    """Return the model's state graphs. For a sweep they show its first case."""
    case = solved.first_case
    graphs: dict[str, partial[Description]] = {}
    if solved.model == "mmi":
        graphs = _independent_graphs(solved)
    elif solved.model == "mmi-coupled":
        coupling = case["stress_factor"], case["interlocked_safe_share"]
        shares = mmi.coupled_states(*mmi_parties(case), *coupling, case.get("time_h"))
        graphs = {"states": partial(joint_states, list(map(float, shares)))}
    elif solved.model == "tmr":
        graphs = {"states": _voting_graph(case)}
    return {name: partial(_draw_graph, solved, graph) for name, graph in graphs.items()}


def flow_drawings(
    graph: flow.Graph, quantities: Mapping[str, float], solution: flow.FlowSolution
) -> dict[str, Drawing]:
    """Return each operation's graph, the chance of an accident over time, and the measures."""
    drawings: dict[str, Drawing] = {}
    for number, operation in enumerate(graph.operations[:MOST_OPERATIONS], 1):
        branches = flow.probabilities(graph, operation, None, quantities)
        chances = {(a, b): float(chance) for (a, b), chance in branches.items() if b is not None}
        ends, subject = (operation.start, graph.accident), f"{graph.name}: {operation.name}"
        drawings[f"graph-{number}"] = partial(flow_graph, chances, *ends, graph.nodes, subject)
    hours = np.linspace(0, graph.horizon_h, _POINTS)
    risks = at_least_one(solution.accident_rate_per_h * hours)
    drawings["q-by-time"] = partial(draw_flow_sweep, graph, "horizon_h", hours, risks)
    averted = [(measure.name, float(measure.damage_averted)) for measure in solution.measures]
    if averted:
        drawings["measures"] = partial(averted_damage, averted, graph.horizon_h, graph.name)
    return drawings


def solved_flow_drawings(solved: SolvedFlow) -> dict[str, Drawing]:
    """Return the drawings of one case. Of a sweep, return Q against the quantities that vary."""
    graph, quantities = solved.graph, solved.quantities
    swept = {name: values for name, values in quantities.items() if np.ptp(values)}
    if swept:
        return {"q": partial(_draw_flow_risks, graph, swept, solved.q)}
    case = {name: float(values.flat[0]) for name, values in quantities.items()}
    return flow_drawings(graph, case, solve_graph(graph, case))


def draw_flow_sweep(
    graph: flow.Graph, quantity: str, values: Array, risks: Array, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the chance of an accident against the values of one quantity."""
    return _draw_flow_risks(graph, {quantity: values}, risks, locale, ax)


def _draw_flow_risks(
    graph: flow.Graph, swept: _Grid, risks: Array, locale: Locale, ax: Axes
) -> Description | None:
    risks, *columns = (array.ravel() for array in np.broadcast_arrays(risks, *swept.values()))
    along = [
        Variable(input_label("flow", name, locale), values)
        for name, values in zip(swept, columns, strict=True)
    ]
    return sweep_curves(Variable(output_label("q", locale), risks), along, graph.name, locale, ax)


def _paper_curves(solved: SolvedModel) -> dict[str, tuple[str, _Grid]]:
    """Return the output and the grid of each curve, over the ranges that the paper takes."""
    case = solved.first_case
    if solved.model.startswith("mmi"):
        slowest = min(case[key] for key in _MMI_RECOVERIES)
        hours = {"time_h": np.linspace(0, min(6 / slowest, LARGEST), _POINTS)}
        return {"k_a-by-time": ("k_a", hours), "k_h-by-time": ("k_h", hours)}
    if solved.model == "tmr":
        mission_h = np.linspace(0, case.get("mission_h") or 87_600, _POINTS)
        diagnosis = {"diagnosis_h": np.geomspace(0.1, 10_000, _POINTS)}
        return {
            "q-by-time": ("q_mission", {"mission_h": mission_h}),
            "hazard-by-diagnosis": ("hazard_rate_per_h", diagnosis),
            "k_h-by-diagnosis": ("k_h", diagnosis),
        }
    if solved.model == "fatigue":
        recovery = {"recovery_rate": np.array([[0.31], [0.42], [0.88]])}
        rates, rests = np.geomspace(1e-6, 0.1, _POINTS), np.linspace(0, 48, _POINTS)
        return {
            "rest-by-error-rate": ("rest_h", recovery | {"error_rate": rates}),
            "risk-by-rest": ("shift_risk", {"rest_given_h": rests}),
        }
    shift = {"shift_h": np.linspace(1, 12, 23)}
    if solved.given.structure:
        return {"q-by-time": ("q_shift", shift)}
    by_rate = {"error_rate": np.array([[1e-6], [1e-5], [1e-4], [1e-3], [1e-2]])}
    return {
        "q-by-time-and-staff": ("q_shift", {"staff": np.array([[3.0], [10], [20]])} | shift),
        "q-by-time-and-error-rate": ("q_shift", by_rate | shift),
        "q-by-staff-and-error-rate": ("q_shift", by_rate | {"staff": np.arange(3.0, 21)}),
    }


def _solve_and_draw(
    solved: SolvedModel, grid: _Grid, output: str, locale: Locale, ax: Axes
) -> Description | None:
    stated = {key: value for key, value in solved.first_case.items() if key in solved.given.stated}
    swept = solve_inputs(solved.model, {**solved.choices, **stated, **grid})
    return _draw_sweep(swept, output, locale, ax)


def _draw_sweep(solved: SolvedModel, name: str, locale: Locale, ax: Axes) -> Description | None:
    inputs = [
        Variable(input_label(solved.model, key, locale), solved.given.numbers[key].ravel())
        for key in solved.swept
    ]
    output = Variable(output_label(name, locale), solved.outputs[name].ravel())
    return sweep_curves(output, inputs, model_label(solved.model, locale), locale, ax)


def _draw_graph(
    solved: SolvedModel, graph: partial[Description], locale: Locale, ax: Axes
) -> Description:
    """Draw a graph with notes that say for which case, and for which time, it holds."""
    case = solved.first_case
    named = dict.fromkeys([*solved.swept, *(["time_h"] if "time_h" in case else [])])
    values = [f"{input_label(solved.model, k, locale)}: {locale.number(case[k], 6)}" for k in named]
    description = graph(model_label(solved.model, locale), locale, ax)
    return replace(description, notes=[*map(symbols, values), *description.notes])


def _independent_graphs(solved: SolvedModel) -> dict[str, partial[Description]]:
    machine, operator = mmi_parties(solved.first_case)
    rates = {
        "protective_failure_rate_per_h": machine.protective_rate_per_h,
        "dangerous_failure_rate_per_h": machine.dangerous_rate_per_h,
        "repair_rate_per_h": machine.repair_rate_per_h,
        "detection_rate_per_h": machine.detection_rate_per_h,
        "protective_error_rate_per_h": operator.protective_rate_per_h,
        "dangerous_error_rate_per_h": operator.dangerous_rate_per_h,
        "safe_recovery_rate_per_h": operator.safe_recovery_rate_per_h,
        "hazard_recovery_rate_per_h": operator.hazard_recovery_rate_per_h,
    }
    numbers = {name: float(np.asarray(rate)) for name, rate in rates.items()}
    first = {name: float(values.flat[0]) for name, values in solved.outputs.items()}
    shares: dict[Party, list[float]] = {
        "machine": [first["k_am"], first["k_zm"], first["k_hm"]],
        "operator": [first["p_working"], first["p_protective"], first["p_hazardous"]],
    }
    graphs = {f"{p}-states": partial(party_states, p, own, numbers) for p, own in shares.items()}
    joint = np.outer(shares["machine"], shares["operator"]).ravel().tolist()
    return graphs | {"states": partial(joint_states, joint)}


def _voting_graph(case: Mapping[str, float]) -> partial[Description]:
    channels = tmr.Channels(
        case["channel_rate"], case["diagnosis_h"], case["repair_h"], case["beta"]
    )
    voting, rates = tmr.two_of_three(channels), list(map(float, channels.rates()))
    first, _, common = rates
    restoration_h = float(channels.restoration_h)
    # As many leave the state with no failed channel as return to it. No share is a difference.
    odds = (first + common) * restoration_h
    none_failed = float(voting.k_a) / (1 + odds)
    shares = [none_failed, none_failed * odds, float(voting.k_h)]
    return partial(voting_states, shares, rates, 1 / restoration_h)
