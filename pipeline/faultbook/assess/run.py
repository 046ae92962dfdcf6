"""The model step: every station's parameters and the assumptions in, safety figures out."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from faultbook.assess.answers import network_answer, station_answer, targets_of, unsolved_answer
from faultbook.assess.evidence import most_serious_first, own_obstacles
from faultbook.assess.notices import assumption_notices
from faultbook.assess.obstacles import by_station, with_obstacles
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.shares import refuted_shares
from faultbook.assess.station import Solved, assess_station, task_of
from faultbook.compute.fanout import fan_out
from faultbook.messages.problems import refused
from faultbook.messages.terminal import words
from faultbook.models.flow import Graph
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.notice_order import by_weight
from faultbook.results.safety import Assessed, Attention, Station
from faultbook.results.verdicts import Answer, Obstacle
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolved
from faultbook.solving.flow_file import read_graph


def read_graphs(root: Path, settings: Settings) -> dict[str, Graph]:
    return {use.file: read_graph(root / use.file, use.file) for use in settings.flow_graphs}


def assess_network(fitted: Fitted, settings: Settings, graphs: Mapping[str, Graph]) -> Assessed:
    named = resolved(settings.station_assumptions, fitted.known, "station_assumptions")
    solved = _solve(fitted, settings, graphs)
    coverage = {one.station: one for one in fitted.coverage}
    of_stations = list(own_obstacles(solved, coverage, settings))
    shared = [*fitted.obstacles, *refuted_shares(fitted.stations, settings)]
    concerning = by_station(shared, list(coverage))
    solved = {
        name: with_obstacles(one, concerning[name], coverage[name]) for name, one in solved.items()
    }
    stations = [
        _station(fit, solved[fit.station]) for fit in fitted.stations if fit.station in solved
    ]
    answers = list(_answers(fitted, solved, concerning, settings))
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
        notices=by_weight([*fitted.notices, *assumption_notices(fitted, stations, assumptions)]),
        answers=answers,
        obstacles=most_serious_first([*shared, *of_stations], answers),
        coverage=fitted.coverage,
    )


def _solve(fitted: Fitted, settings: Settings, graphs: Mapping[str, Graph]) -> dict[str, Solved]:
    uses = [
        (graphs[use.file], resolved(use.stations, fitted.known, "flow_graphs"))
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
        raise refused("no_up_time")
    try:
        solved = fan_out(assess_station, tasks, words("progress.model"), keep=Solved)
    except ArithmeticError:
        raise refused("unsolvable") from None
    return {task.station: one for task, one in zip(tasks, solved, strict=True)}


def _answers(
    fitted: Fitted,
    solved: Mapping[str, Solved],
    concerning: Mapping[str, Sequence[Obstacle]],
    settings: Settings,
) -> Iterator[Answer]:
    due = {one.station for one in fitted.coverage if one.observed_h or one.missing}
    for question, target in targets_of(settings.targets).items():
        found = [
            station_answer(fit.station, solved[fit.station], question)
            if fit.station in solved
            else unsolved_answer(fit, concerning[fit.station], question)
            for fit in fitted.stations
            if fit.station in due
        ]
        if stations := [one for one in found if one]:
            yield network_answer(question, target, stations)


def _station(fit: StationFit, solved: Solved) -> Station:
    return Station(
        station=fit.station,
        interlocking=fit.interlocking,
        attention=_attention(fit, solved),
        quarter=solved.quarter,
        history=solved.history,
        previous=solved.previous,
        course=solved.course,
        analysis=fit.analysis,
    )


def _attention(fit: StationFit, solved: Solved) -> list[Attention]:
    quarter, history, flags = solved.quarter, solved.history, fit.analysis.standing.flags
    mmi, tmr = history.mmi, history.tmr
    verdicts = [mmi.verdict, mmi.logs_alone.verdict, mmi.coupled.verdict]
    verdicts += [] if tmr.what_if else [tmr.safety.verdict, tmr.logs_alone.verdict]
    available = mmi.availability_verdict
    reasons: dict[Attention, bool] = {
        "dangerous_event": quarter.machine.dangerous + quarter.operator.dangerous > 0,
        "thr_missed": any(verdict and verdict.status == "missed" for verdict in verdicts),
        "availability_missed": available is not None and available.status == "missed",
        "worsening": "worsening" in flags,
        "worse_period": "worse_period" in flags,
        "high_rate": "high_rate" in flags,
        "rest_short": history.fatigue.allowed_risk_stated and history.fatigue.status == "missed",
    }
    return [reason for reason, holds in reasons.items() if holds]
