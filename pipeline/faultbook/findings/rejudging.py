"""Judges the stations again, as they would be without some adjustments.

Only a station whose evidence changes is fitted again, and it keeps the distributions that it has.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from faultbook.assess.station import bound_station, task_of
from faultbook.evidence.adjustments.putting_back import put_rows_back, put_time_back
from faultbook.evidence.missing_books import check_missing_time
from faultbook.evidence.open_questions import open_questions
from faultbook.evidence.run import Evidence
from faultbook.evidence.survey import survey_books
from faultbook.evidence.timelines.clock import Spans, moment, moment_after
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.findings.answers import answer_without_figures
from faultbook.findings.gate import Gate
from faultbook.findings.leniency import Leniency, undo_leniencies
from faultbook.findings.shares import list_refuted_shares
from faultbook.findings.station_verdicts import bound_history, judge_figure
from faultbook.findings.targets import list_targets
from faultbook.fit.network.comparison import with_borrowed_repairs
from faultbook.fit.station import Plan, fit_station
from faultbook.results.accounting import OpenQuestion
from faultbook.results.adjustments import WITHOUT_A_BOOK, Adjustment
from faultbook.results.assessed import Assessed, StationBounds
from faultbook.results.common import LogName
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.laws import LawStudy
from faultbook.results.provenance import LastBundle
from faultbook.results.verdicts import Obstacle, Question, Status
from faultbook.settings.params import Settings

Statuses = dict[tuple[str, Question], Status]

_FIGURES = ("start", "start_by", "end", "open", "dangerous", "device")


@dataclass(frozen=True)
class Sources:
    """What the evidence was made from. `load` is called only if something is to be put back."""

    load: Callable[[], tuple[Tables, Evidence]]
    questions: Sequence[OpenQuestion] = ()
    last_bundle: LastBundle | None = None

    @cached_property
    def loaded(self) -> tuple[Tables, Evidence]:
        return self.load()


@dataclass(frozen=True)
class Rejudge:
    """`warnings` are the obstacles that no adjustment bears on. `missed` stations miss every
    target, so that nothing can be worse there.
    """

    sources: Sources
    fitted: Fitted
    assessed: Assessed
    settings: Settings
    warnings: Sequence[Obstacle]
    missed: frozenset[str]

    def judge_without(
        self, adjustments: Sequence[Adjustment], leniencies: list[Leniency]
    ) -> Statuses:
        """Return every verdict as it would be without these adjustments, which are whole kinds."""
        tables, evidence = self.sources.loaded
        kinds = {adjustment.kind for adjustment in adjustments}
        entries = [entry for entry in evidence.entries if entry.adjustment.kind in kinds]
        settings = put_time_back(self.settings, adjustments, evidence.stations)
        settings = undo_leniencies(settings, leniencies)
        tables = put_rows_back(tables, evidence.entries, kinds)
        survey = survey_books(tables, settings, self.sources.last_bundle, self.fitted.known)
        network, zone = survey.network, settings.zone
        fits, refitted = self._refit(network.stations, evidence.stations, settings)

        questions = [*self.sources.questions, *(q for entry in entries for q in entry.questions)]
        cutoff = moment(settings.reporting_period.end, zone)
        gate = Gate(
            [
                *open_questions(questions, network, cutoff, zone),
                *survey.obstacles,
                *_judge_as_missing(adjustments, evidence.stations, settings),
                *list_refuted_shares(fits, settings),
                *self.warnings,
            ]
        )
        due = {one.station for one in survey.coverage if one.observed_h or one.missing}
        statuses: Statuses = {}
        for fit in fits:
            is_settled = fit.station in self.missed and settings.targets == self.settings.targets
            if fit.station in due and not is_settled:
                bounds = self._bound_station(fit, settings, fit.station in refitted)
                statuses |= _judge_station(fit, bounds, gate, settings)
        return statuses

    def _refit(
        self, stations: list[ObservedStation], before: list[ObservedStation], settings: Settings
    ) -> tuple[list[StationFit], set[str]]:
        """Return every station's fit, and the names of those that were fitted again."""
        observed = {station.name: station for station in before}
        known = {fit.station: fit for fit in self.fitted.stations}
        plan, as_before = _plan(settings), _plan(settings) == _plan(self.settings)
        fits, refitted = [], set()
        for station in stations:
            fit = known.get(station.name)
            if not (fit and as_before and _is_same(station, observed[station.name])):
                fit = fit_station(replace(plan, known_laws=_list_laws(fit)), station)
                refitted.add(station.name)
            fits.append(fit)
        if refitted:
            fits = with_borrowed_repairs(fits, settings.statistics.confidence)
        return fits, refitted

    def _bound_station(
        self, fit: StationFit, settings: Settings, refitted: bool
    ) -> StationBounds | None:
        if not fit.history.machine.lambda_per_h:
            return None
        solved, name = self.assessed.stations.get(fit.station), fit.station
        same_targets = settings.targets == self.settings.targets
        same_inputs = settings.assumptions_at(name) == self.settings.assumptions_at(name)
        if solved and same_targets and same_inputs and not refitted:
            return solved.bounds
        return bound_station(task_of(fit, settings, [], self.fitted.network.recovery.nu_per_h))


def _judge_station(
    fit: StationFit, bounds: StationBounds | None, gate: Gate, settings: Settings
) -> Statuses:
    statuses: Statuses = {}
    for question in list_targets(settings.targets):
        verdict = (
            judge_figure(gate, fit.station, bound_history(fit, bounds), question)
            if bounds
            else answer_without_figures(fit, gate, question)
        )
        if verdict:
            statuses[fit.station, question] = verdict.status
    return statuses


def _judge_as_missing(
    adjustments: Sequence[Adjustment], stations: Sequence[ObservedStation], settings: Settings
) -> Iterator[Obstacle]:
    zone, by_name = settings.zone, {station.name: station for station in stations}
    days: dict[tuple[str, LogName], list[tuple[float, float]]] = {}
    for one in adjustments:
        if one.kind in WITHOUT_A_BOOK and one.first_day and one.last_day:
            first, last = date.fromisoformat(one.first_day), date.fromisoformat(one.last_day)
            span = moment(first, zone), moment_after(last, zone)
            name, log = one.station or "", one.log or "failures"
            missing = Spans.between(*span)
            if one.kind != "book_found":
                missing -= getattr(by_name[name], log).service
            days.setdefault((name, log), []).extend(zip(missing.starts, missing.ends, strict=True))
    for (name, log), spans in days.items():
        book = getattr(by_name[name], log)
        # Closures and missing books that each stay under the limit may pass it together.
        missing = Spans.covering(
            np.append([start for start, _ in spans], book.missing.starts),
            np.append([end for _, end in spans], book.missing.ends),
        )
        yield from check_missing_time(
            name, log, missing, book.service - missing, settings.reporting_period, zone
        )


def _plan(settings: Settings) -> Plan:
    observation = settings.observation
    return Plan(
        settings.zone,
        settings.reporting_period,
        settings.statistics,
        observation.open_within_h,
        observation.resolution_min,
    )


def _list_laws(fit: StationFit | None) -> Mapping[tuple[str, ...], LawStudy | None]:
    if fit is None:
        return {}
    laws = fit.analysis.laws
    return {
        ("failures", "up"): laws.get("up_times"),
        ("failures", "repairs"): laws.get("repair_times"),
        ("errors", "up"): laws.get("times_between_errors"),
        ("errors", "repairs"): laws.get("recovery_times"),
        ("channel", "repairs"): fit.voted.repair_law if fit.voted else None,
    }


def _is_same(one: ObservedStation, other: ObservedStation) -> bool:
    """Say whether two accounts of a station give the same fit."""

    def list_figures(station: ObservedStation) -> Iterator[object]:
        yield station.voted
        for log in (station.failures, station.errors):
            yield log.since, log.kept, log.staffed_share
            for spans in (log.service, log.confirmed):
                yield spans.starts.tolist(), spans.ends.tolist()
            for name in _FIGURES:
                column = getattr(log.records, name)
                yield np.nan_to_num(column).tolist() if name == "end" else column.tolist()

    return list(list_figures(one)) == list(list_figures(other))
