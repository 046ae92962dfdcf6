"""The model step: every station's parameters and the assumptions in, safety figures out."""

from collections.abc import Mapping
from pathlib import Path

from faultbook.assess.notices import doubts
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.station import Task, assess_station
from faultbook.compute.fanout import fan_out
from faultbook.messages.problems import refusal
from faultbook.models.flow import Graph
from faultbook.results.fitted import Fitted
from faultbook.results.safety import Assessed
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolved
from faultbook.solving.flow_file import read_graph


def read_graphs(root: Path, settings: Settings) -> dict[str, Graph]:
    return {use.file: read_graph(root / use.file, use.file) for use in settings.flow_graphs}


def assess_network(fitted: Fitted, settings: Settings, graphs: Mapping[str, Graph]) -> Assessed:
    named = resolved(settings.station_assumptions, fitted.known, "station_assumptions")
    uses = [
        (graphs[use.file], resolved(use.stations, fitted.known, "flow_graphs"))
        for use in settings.flow_graphs
    ]
    tasks = [
        Task(
            fit,
            settings.assumptions_at(fit.station),
            [graph for graph, only in uses if not only or fit.station in only],
            fitted.network.recovery.nu_per_h,
            settings.targets,
            settings.statistics,
        )
        for fit in fitted.stations
        if fit.history.machine.lambda_per_h
    ]
    if not tasks:
        remedy = "Look for a record left open or with a wrong end, and check since and the period."
        raise refusal("no_up_time", "No station has any up time to estimate a rate from.", remedy)
    try:
        stations = fan_out(assess_station, tasks, "Solving stations")
    except ArithmeticError as error:
        remedy = "Look for an assumption or a range that is wrong by many powers of ten."
        raise refusal("unsolvable", f"The models cannot be solved: {error}.", remedy) from None
    assumptions = assumed_parameters(settings.assumptions)
    return Assessed(
        period=fitted.period,
        since=fitted.since,
        stations=stations,
        network=fitted.network,
        dangerous_events=fitted.dangerous_events,
        placements=fitted.placements,
        assumptions=assumptions,
        station_assumptions={
            name: {k: p for k, p in assumed_parameters(own).items() if k in own.model_fields_set}
            for name, own in zip(named, settings.station_assumptions.values(), strict=True)
        },
        notices=[*fitted.notices, *doubts(fitted, stations, assumptions)],
    )
