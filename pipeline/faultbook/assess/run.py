"""The model step: every station's parameters and the assumptions in, safety figures out."""

from collections.abc import Mapping
from pathlib import Path

from faultbook.assess.notices import assumption_notices
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.station import assess_station, task_of
from faultbook.compute.fanout import fan_out
from faultbook.messages.problems import refusal
from faultbook.messages.terminal import words
from faultbook.models.flow import Graph
from faultbook.results.assessed import Assessed, Solved
from faultbook.results.fitted import Fitted
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolve_station_names
from faultbook.solving.flow_file import read_graph


def read_graphs(root: Path, settings: Settings) -> dict[str, Graph]:
    return {use.file: read_graph(root / use.file, use.file) for use in settings.flow_graphs}


def assess_network(fitted: Fitted, settings: Settings, graphs: Mapping[str, Graph]) -> Assessed:
    named = resolve_station_names(settings.station_assumptions, fitted.known, "station_assumptions")
    solved = _solve(fitted, settings, graphs)
    assumptions = assumed_parameters(settings.assumptions)
    return Assessed(
        stations=solved,
        notices=list(assumption_notices(fitted, solved, assumptions)),
        assumptions=assumptions,
        station_assumptions={
            name: {k: p for k, p in assumed_parameters(own).items() if k in own.model_fields_set}
            for name, own in zip(named, settings.station_assumptions.values(), strict=True)
        },
    )


def _solve(fitted: Fitted, settings: Settings, graphs: Mapping[str, Graph]) -> dict[str, Solved]:
    uses = [
        (graphs[use.file], resolve_station_names(use.stations, fitted.known, "flow_graphs"))
        for use in settings.flow_graphs
    ]
    tasks = [
        task_of(
            fit,
            settings,
            [graph for graph, only in uses if not only or fit.station in only],
            fitted.network.recovery.nu_per_h,
        )
        for fit in fitted.stations
        if fit.history.machine.lambda_per_h
    ]
    if not tasks:
        raise refusal("no_up_time")
    try:
        solved = fan_out(assess_station, tasks, words("progress.model"), keep=Solved)
    except ArithmeticError:
        raise refusal("unsolvable") from None
    return {task.station: one for task, one in zip(tasks, solved, strict=True)}
