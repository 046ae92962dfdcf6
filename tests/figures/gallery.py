"""Every figure that a set of results gives, as a drawing by its name."""

from functools import partial
from importlib.resources import files

from faultbook.report import figures
from faultbook.solving.api import solve_graph, solve_inputs
from faultbook.solving.drawings import flow_drawings, model_drawings
from faultbook.solving.flow_file import read_graph

TMR = {"channel_rate": 1e-3, "diagnosis_h": 8, "repair_h": 2, "beta": 0.02}
MMI = {
    "failure_rate": 0.0075,
    "failure_safe_share": 0.999,
    "repair_rate": 0.4,
    "detection_rate": 0.1,
    "error_rate": 0.000364,
    "error_safe_share": 0.99,
    "safe_recovery_rate": 12,
    "hazard_recovery_rate": 0.1,
}


def network_drawings(results):
    network, stations = results.network, results.stations
    shares = network.history_breakdown
    return {
        "hazard_parts": partial(figures.hazard_parts, stations),
        "hazard_ranking": partial(figures.hazard_ranking, stations),
        "unavailability_ranking": partial(figures.unavailability_ranking, stations),
        "funnel": partial(figures.funnel, network.funnel, stations),
        "network_course": partial(figures.network_course, network.course),
        "mean_cumulative": partial(figures.mean_cumulative, network.mean_cumulative),
        "causes_records": partial(figures.pareto, shares, "causes", "records", "2025"),
        "devices_down_h": partial(figures.pareto, shares, "devices", "down_h", "2025"),
    }


def station_drawings(station):
    quantities = ("k_h", "k_am", "hazard_rate_per_h")
    drawings = {name: partial(figures.course, station, name) for name in quantities}
    drawings |= {log: partial(figures.cumulative, station, log) for log in ("failures", "errors")}
    for draw in (
        figures.machine_states,
        figures.operator_states,
        figures.tornado,
        figures.tmr_limits,
        figures.rest_curve,
        figures.ergatic_risk,
    ):
        drawings[draw.__name__] = partial(draw, station)
    for flow in station.history.flows[:1]:
        drawings["flow"] = partial(figures.flow_ranking, flow, station.station)
    if study := station.analysis.laws.get("repair_times"):
        for draw in (figures.histogram, figures.survival, figures.probability_plot):
            drawings[draw.__name__] = partial(draw, study, station.station, "h")
    return drawings


def drawings_of_models():
    graph = read_graph(files("faultbook.workspace") / "example/graphs/general.yaml", "general")
    drawings = {
        "mmi": model_drawings(solve_inputs("mmi", MMI)),
        "tmr": model_drawings(solve_inputs("tmr", TMR)),
        "flow": flow_drawings(graph, {}, solve_graph(graph, {})),
    }
    return {f"{model}, {name}": d for model, own in drawings.items() for name, d in own.items()}


def render_all(drawings, locale):
    drawn = {name: figures.render_svg(d, locale, invented=True) for name, d in drawings.items()}
    return {name: figure for name, figure in drawn.items() if figure}
