"""The evidence for the reasons that withholding.py found, in words and with a remedy."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from faultbook.assess.answers import station_answer, targets_of
from faultbook.assess.obstacles import days_of
from faultbook.assess.station import Solved
from faultbook.assess.withholding import MUST_BE_STATED, OTHER_MODELS
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import Problem, problem
from faultbook.results.common import Rows
from faultbook.results.coverage import Coverage
from faultbook.results.verdicts import REASONS, Answer, Obstacle, Question, Reason, StationAnswer
from faultbook.settings.params import Settings


def own_obstacles(
    solved: Mapping[str, Solved], coverage: Mapping[str, Coverage], settings: Settings
) -> Iterator[Obstacle]:
    """`solved` must be as the stations' own evidence left it, before any obstacle is applied."""
    defaults: dict[str, dict[str, list[Question]]] = {name: {} for name in MUST_BE_STATED}
    for station, own in solved.items():
        stated = settings.assumptions_at(station).model_fields_set
        found: dict[tuple[Reason, Problem], list[Question]] = {}
        for question in targets_of(settings.targets):
            if not (answer := station_answer(station, own, question)):
                continue
            for name in answer.rests_on:
                if name in defaults and name not in stated:
                    defaults[name].setdefault(station, []).append(question)
            for reason in answer.withheld:
                for text in _worded(reason, answer, question, own, coverage[station]):
                    found.setdefault((reason, text), []).append(question)
        for (reason, text), questions in found.items():
            one = Obstacle(reason=reason, problem=text, stations=[station], bears_on=questions)
            if reason == "unconfirmed_time":
                first, last = days_of(own.history)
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


def most_serious_first(obstacles: Sequence[Obstacle], answers: Sequence[Answer]) -> list[Obstacle]:
    """Each with the questions whose answer it withholds now."""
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
        for one in sorted(obstacles, key=lambda one: REASONS.index(one.reason))
    ]


def _worded(
    reason: Reason, answer: StationAnswer, question: Question, solved: Solved, coverage: Coverage
) -> Iterator[Problem]:
    station, machine, operator = answer.station, solved.history.machine, solved.history.operator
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
        first, last = days_of(solved.history)
        yield problem(
            "unconfirmed_time.ends" if coverage.last_record else "unconfirmed_time.no_record",
            station=station,
            days=round((machine.unconfirmed_h or 0) / 24),
            first=first,
            last=last,
        )
    elif reason == "open_question":
        channel = solved.history.tmr.equipment and solved.history.tmr.equipment.channel
        logs = [log for log in (machine, operator, channel) if log and log.overlapping_rows]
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
