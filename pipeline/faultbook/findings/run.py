"""The findings step: figures and bounds in, conclusions out."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from faultbook.findings.answers import answer_at_station, answer_for_network, answer_without_figures
from faultbook.findings.attention import judge_standing, list_attention
from faultbook.findings.devices import judge_devices
from faultbook.findings.gate import Gate
from faultbook.findings.obstacles import explain_own_doubts, explain_warnings, most_serious_first
from faultbook.findings.shares import refuted_shares
from faultbook.findings.station_verdicts import StationJudge
from faultbook.findings.targets import list_targets
from faultbook.findings.tasks.choosing import choose_tasks
from faultbook.results.assessed import Assessed
from faultbook.results.common import Notice
from faultbook.results.coverage import Coverage
from faultbook.results.devices import DeviceResults
from faultbook.results.findings import Findings
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.notice_groups import condensed
from faultbook.results.notice_order import by_weight
from faultbook.results.safety import Station
from faultbook.results.verdicts import Answer
from faultbook.settings.params import Settings


def draw_findings(
    fitted: Fitted,
    assessed: Assessed,
    devices: DeviceResults,
    settings: Settings,
    of_reader: Sequence[Notice] = (),
) -> Findings:
    """Gather every obstacle, and then put each conclusion to the gate that holds them.

    `of_reader` are the reader's warnings, which the accounting lists and the gate must know too.
    """
    fits = [fit for fit in fitted.stations if fit.station in assessed.stations]
    coverage = {one.station: one for one in fitted.coverage}
    warnings = [*of_reader, *fitted.notices, *assessed.notices, *devices.notices]
    refuted = refuted_shares(fitted.stations, settings)
    shared = [*fitted.obstacles, *refuted, *explain_warnings(warnings)]
    unhindered = [StationJudge(fit, assessed.stations[fit.station], Gate()) for fit in fits]
    own = list(explain_own_doubts(unhindered, coverage, settings))

    # A station's own doubts are of one verdict each, and its judge raises them there again.
    gate = Gate(shared)
    judges = {fit.station: StationJudge(fit, assessed.stations[fit.station], gate) for fit in fits}
    answers = list(_answer_questions(fitted, judges, gate, settings))
    devices = judge_devices(devices, Gate([*shared, *own]), settings.statistics)
    findings = Findings(
        period=fitted.period,
        since=fitted.since,
        stations=[
            _judge_station(fit, judges[fit.station], coverage[fit.station], gate, settings)
            for fit in fits
        ],
        network=fitted.network,
        dangerous_events=fitted.dangerous_events,
        placements=fitted.placements,
        assumptions=assessed.assumptions,
        station_assumptions=assessed.station_assumptions,
        notices=by_weight([*condensed(fitted.notices), *assessed.notices, *devices.notices]),
        answers=answers,
        obstacles=most_serious_first([*shared, *own], answers),
        coverage=fitted.coverage,
        devices=devices.devices,
        device_types=devices.device_types,
        actions=devices.actions,
        maintenance=devices.maintenance,
    )
    return replace(findings, tasks=choose_tasks(findings, settings.statistics.significance))


def _answer_questions(
    fitted: Fitted, judges: Mapping[str, StationJudge], gate: Gate, settings: Settings
) -> Iterator[Answer]:
    due = {one.station for one in fitted.coverage if one.observed_h or one.missing}
    for question, target in list_targets(settings.targets).items():
        found = [
            answer_at_station(judges[fit.station], question)
            if fit.station in judges
            else answer_without_figures(fit, gate, question)
            for fit in fitted.stations
            if fit.station in due
        ]
        if stations := [one for one in found if one]:
            yield answer_for_network(question, target, stations)


def _judge_station(
    fit: StationFit, judge: StationJudge, coverage: Coverage, gate: Gate, settings: Settings
) -> Station:
    quarter, history = judge.judge_period(), judge.judge_history()
    standing = judge_standing(fit, gate, settings.statistics.significance)
    return Station(
        station=fit.station,
        interlocking=fit.interlocking,
        attention=list_attention(quarter, history, standing),
        quarter=quarter,
        history=history,
        previous=judge.judge_previous(coverage),
        course=judge.judge_course(coverage),
        analysis=replace(fit.analysis, standing=standing),
    )
