"""The findings step: figures and bounds in, conclusions out."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from faultbook.findings.answers import (
    answer_at_station,
    answer_for_network,
    answer_without_figures,
    list_own_days,
)
from faultbook.findings.attention import judge_standing, list_attention
from faultbook.findings.deciding import (
    Decided,
    find_what_decides,
    list_unsigned_deciding,
    mark_answers,
)
from faultbook.findings.devices import judge_devices
from faultbook.findings.family import adjust_as_one_family
from faultbook.findings.gate import Gate
from faultbook.findings.leniency import list_leniencies
from faultbook.findings.obstacles import explain_own_doubts, explain_warnings, most_serious_first
from faultbook.findings.operators import advise_on_rest, flag_rising_errors
from faultbook.findings.rejudging import Rejudge, Sources
from faultbook.findings.shares import list_refuted_shares
from faultbook.findings.station_verdicts import StationJudge
from faultbook.findings.targets import list_targets
from faultbook.findings.tasks.choosing import choose_tasks
from faultbook.results.assessed import Assessed
from faultbook.results.common import Notice
from faultbook.results.coverage import Coverage
from faultbook.results.devices import DeviceResults
from faultbook.results.findings import Findings
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.network import Network
from faultbook.results.notice_groups import condense_notices
from faultbook.results.notice_order import by_weight
from faultbook.results.safety import Station
from faultbook.results.verdicts import QUESTIONS, Answer
from faultbook.settings.params import Settings


def draw_findings(
    fitted: Fitted,
    assessed: Assessed,
    devices: DeviceResults,
    settings: Settings,
    of_reader: Sequence[Notice] = (),
    sources: Sources | None = None,
) -> Findings:
    """Gather every obstacle, and then put each conclusion to the gate that holds them.

    `of_reader` are the reader's warnings, which the accounting lists and the gate must know too.
    Without `sources` nothing can be put back, and the findings say that no balance was drawn.
    """
    significance = settings.statistics.significance
    fitted, devices = adjust_as_one_family(fitted, devices, significance)
    fits = [fit for fit in fitted.stations if fit.station in assessed.stations]
    coverage = {one.station: one for one in fitted.coverage}
    warnings = [*of_reader, *fitted.notices, *assessed.notices, *devices.notices]
    of_warnings = list(explain_warnings(warnings))
    shared = [*fitted.obstacles, *list_refuted_shares(fitted.stations, settings), *of_warnings]
    unhindered = [StationJudge(fit, assessed.stations[fit.station], Gate()) for fit in fits]
    own = list(explain_own_doubts(unhindered, coverage, settings))

    # A station's own doubts are of one verdict each, and its judge raises them there again.
    answers = list(_answer_questions(fitted, assessed, Gate(shared), settings))
    decided = Decided([])
    if sources:
        missed = _list_all_missed(answers)
        rejudge = Rejudge(sources, fitted, assessed, settings, of_warnings, missed)
        leniencies = list(list_leniencies(settings, sources.last_bundle))
        decided = find_what_decides(fitted.adjustments, leniencies, answers, rejudge)
    unsigned = list(list_unsigned_deciding(decided, fitted))
    if unsigned:
        shared += unsigned
        answers = list(_answer_questions(fitted, assessed, Gate(shared), settings))
    gate, answers = Gate(shared), mark_answers(answers, decided)
    devices = judge_devices(devices, Gate([*shared, *own]), settings.statistics)
    network = flag_rising_errors(fitted.network, gate, significance)
    findings = Findings(
        period=fitted.period,
        since=fitted.since,
        stations=[
            _judge_station(fit, assessed, coverage[fit.station], gate, decided, network, settings)
            for fit in fits
        ],
        network=network,
        dangerous_events=fitted.dangerous_events,
        placements=fitted.placements,
        assumptions=assessed.assumptions,
        station_assumptions=assessed.station_assumptions,
        notices=by_weight([*condense_notices(fitted.notices), *assessed.notices, *devices.notices]),
        answers=answers,
        obstacles=most_serious_first([*shared, *own], answers),
        coverage=fitted.coverage,
        adjustments=decided.adjustments if sources else None,
        adjusted_events=fitted.adjusted_events,
        passed_signals=fitted.passed_signals,
        balances=fitted.balances,
        quiet_books=fitted.quiet_books,
        devices=devices.devices,
        device_types=devices.device_types,
        actions=devices.actions,
        maintenance=devices.maintenance,
    )
    return replace(findings, tasks=choose_tasks(findings, significance))


def _answer_questions(
    fitted: Fitted, assessed: Assessed, gate: Gate, settings: Settings
) -> Iterator[Answer]:
    due = {one.station for one in fitted.coverage if one.observed_h or one.missing}
    own_days = list_own_days(fitted.adjustments, fitted.since)
    for question, target in list_targets(settings.targets).items():
        found = [
            answer_at_station(StationJudge(fit, assessed.stations[fit.station], gate), question)
            if fit.station in assessed.stations
            else answer_without_figures(fit, gate, question)
            for fit in fitted.stations
            if fit.station in due
        ]
        stations = [replace(one, **own_days.get(one.station, {})) for one in found if one]
        if stations:
            yield answer_for_network(question, target, stations)


def _list_all_missed(answers: Sequence[Answer]) -> frozenset[str]:
    """Name the stations that miss every target that they have."""
    stations = [station for answer in answers for station in answer.stations]
    others = {one.station for one in stations if one.status != "missed"}
    return frozenset(one.station for one in stations) - others


def _judge_station(
    fit: StationFit,
    assessed: Assessed,
    coverage: Coverage,
    gate: Gate,
    decided: Decided,
    network: Network,
    settings: Settings,
) -> Station:
    judge = StationJudge(fit, assessed.stations[fit.station], gate)
    adjusted = [question for question in QUESTIONS if (fit.station, question) in decided.kinds]
    quarter, history = judge.judge_period(), judge.judge_history(adjusted)
    advice = advise_on_rest(history.fatigue, network.recovery)
    history = replace(history, fatigue=replace(history.fatigue, advice=advice))
    errors = network.errors.stations if network.errors else []
    rising = any(one.flagged and one.station == fit.station for one in errors)
    standing = judge_standing(fit, gate, settings.statistics.significance)
    return Station(
        station=fit.station,
        interlocking=fit.interlocking,
        attention=list_attention(quarter, history, standing, rising),
        quarter=quarter,
        history=history,
        previous=judge.judge_previous(coverage),
        course=judge.judge_course(coverage),
        analysis=replace(fit.analysis, standing=standing),
    )
