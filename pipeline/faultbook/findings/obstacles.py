"""The evidence for each reason to withhold a verdict, in words and with a remedy."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta

from msgspec.structs import replace

from faultbook.assess.bounds import MUST_BE_STATED
from faultbook.conventions.periods import Period
from faultbook.findings.answers import answer_at_station
from faultbook.findings.doubts import OTHER_MODELS
from faultbook.findings.station_verdicts import StationJudge, list_days
from faultbook.findings.targets import list_targets
from faultbook.messages.catalogue import phrase
from faultbook.messages.kinds import warning_kind
from faultbook.messages.notices import notice_as_problem
from faultbook.messages.problems import Problem, problem
from faultbook.results.common import Notice, Rows
from faultbook.results.coverage import Coverage
from faultbook.results.fitted import WindowFit
from faultbook.results.reasons import REASONS, Reason
from faultbook.results.verdicts import Answer, Obstacle, Question, StationAnswer
from faultbook.settings.params import Settings


def explain_own_doubts(
    judges: Sequence[StationJudge], coverage: Mapping[str, Coverage], settings: Settings
) -> Iterator[Obstacle]:
    """Yield an obstacle for each doubt that withholds an answer. The gates must be empty."""
    defaults: dict[str, dict[str, list[Question]]] = {name: {} for name in MUST_BE_STATED}
    for judge in judges:
        station, history = judge.name, judge.history.logs
        stated = settings.assumptions_at(station).model_fields_set
        found: dict[tuple[Reason, Problem], list[Question]] = {}
        for question in list_targets(settings.targets):
            answer = answer_at_station(judge, question)
            if not answer:
                continue
            for name in answer.rests_on:
                if name in defaults and name not in stated:
                    defaults[name].setdefault(station, []).append(question)
            for reason in answer.withheld:
                for text in _word_doubt(reason, answer, question, history, coverage[station]):
                    found.setdefault((reason, text), []).append(question)
        for (reason, text), questions in found.items():
            one = Obstacle(reason=reason, problem=text, stations=[station], bears_on=questions)
            if reason == "unconfirmed_time":
                first, last = trim_confirmed_months(*list_days(history), coverage[station])
                one = replace(one, log="failures", first_day=first, last_day=last)
            yield one
    for name, stations in defaults.items():
        if stations:
            yield Obstacle(
                reason="default_assumption",
                problem=problem("default_assumption", name=name, label=phrase(f"input.{name}")),
                stations=list(stations),
                bears_on=list(dict.fromkeys(q for some in stations.values() for q in some)),
                assumption=name,
            )


def explain_warnings(warnings: Iterable[Notice]) -> Iterator[Obstacle]:
    """Yield an obstacle for each warning whose declaration withholds a question."""
    for warning in warnings:
        questions = warning_kind(warning.code).withholds
        if questions:
            yield Obstacle(
                reason="warning",
                problem=notice_as_problem(warning),
                stations=[warning.station] if warning.station else None,
                bears_on=list(questions),
            )


def most_serious_first(obstacles: Sequence[Obstacle], answers: Sequence[Answer]) -> list[Obstacle]:
    """Sort the obstacles, each with the questions whose answer it withholds now."""
    held: dict[tuple[Question, Reason], set[str]] = {}
    for answer in answers:
        for station in answer.stations:
            for reason in station.withheld:
                held.setdefault((answer.question, reason), set()).add(station.station)

    def withholds(one: Obstacle, question: Question) -> bool:
        stations = held.get((question, one.reason), set())
        return bool(stations) and (one.stations is None or not stations.isdisjoint(one.stations))

    return [
        replace(one, withholds=[question for question in one.bears_on if withholds(one, question)])
        for one in sorted(obstacles, key=lambda one: list(REASONS).index(one.reason))
    ]


def trim_confirmed_months(first: str, last: str, coverage: Coverage) -> tuple[str, str]:
    """Leave out the months at both ends of the days for which there is a return already."""
    months = [
        Period.parse(coverage.first_month).shift(number)
        for number, state in enumerate(coverage.states)
        if state not in ("confirmed", "out_of_service")
    ]
    if not months:
        return first, last
    return max(first, str(months[0].start)), min(last, str(months[-1].end - timedelta(1)))


def _word_doubt(
    reason: Reason,
    answer: StationAnswer,
    question: Question,
    history: WindowFit,
    coverage: Coverage,
) -> Iterator[Problem]:
    station, machine, operator = answer.station, history.machine, history.operator
    if reason in ("recent", "other_model"):
        for dissent in answer.dissent:
            if (dissent.reading in OTHER_MODELS) == (reason == "other_model"):
                yield problem(
                    reason,
                    station=station,
                    reading=phrase(f"reading.{dissent.reading}"),
                    figure=phrase(f"answer.figure.{question}", value=dissent.value),
                )
    elif reason == "unconfirmed_time":
        first, last = trim_confirmed_months(*list_days(history), coverage)
        yield problem(
            "unconfirmed_time.ends" if coverage.last_record else "unconfirmed_time.no_record",
            station=station,
            days=round((machine.unconfirmed_h or 0) / 24),
            first=first,
            last=last,
        )
    elif reason == "open_question":
        logs = [log for log in (machine, operator, history.channel) if log and log.overlapping_rows]
        rows = [part for log in logs for part in log.overlapping_rows]
        yield problem(
            "overlapping_records",
            station=station,
            count=sum(log.overlapping or 0 for log in logs),
            places="; ".join(map(_place, rows)),
        )
    elif reason == "unknown_down_time":
        kind = "endless" if machine.endless else "unmeasured"
        yield problem(f"unknown_down_time.{kind}", station=station, count=machine.endless)
    elif reason == "no_error_log":
        yield problem("no_error_log", station=station)


def _place(rows: Rows) -> str:
    return f"{rows.file} [{rows.sheet}]:{rows.rows}" if rows.sheet else f"{rows.file}:{rows.rows}"
