"""Finds the verdicts that hang on an adjustment, by judging again without each kind."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from faultbook.evidence.adjustments.obstacles import list_unsigned
from faultbook.findings.leniency import Leniency
from faultbook.findings.rejudging import Rejudge, Statuses
from faultbook.results.adjustments import Adjustment
from faultbook.results.fitted import Fitted
from faultbook.results.verdicts import QUESTIONS, Answer, Obstacle, Question
from faultbook.results.wording import WORST_FIRST

_Subject = tuple[str, Question]

# A missing book and a bad row are obstacles already. The others cannot improve a station's verdict.
_NOT_PUT_BACK = ("book_missing", "set_aside", "staffed_hours", "outside_cause")
_STATION_DATES = ("since", "station_since", "until")
# Targets are undone together, and each can decide only these. Voted equipment bears on safety.
_JUDGED_BY: dict[str | None, tuple[Question, ...]] = {
    "targets.thr_per_h": ("safety", "voted"),
    "targets.tmr_thr_per_h": ("safety", "voted"),
    "targets.availability": ("availability",),
    "targets.shift_risk": ("rest",),
}


@dataclass
class Decided:
    """`kinds` has, for a station and a question, the kinds that decide its verdict. The station or
    the question may be one that the report would only have without them.
    """

    adjustments: list[Adjustment]
    kinds: dict[_Subject, list[str]] = field(default_factory=dict)


def find_what_decides(
    adjustments: Sequence[Adjustment],
    leniencies: Sequence[Leniency],
    answers: Sequence[Answer],
    rejudge: Rejudge,
) -> Decided:
    """Fill in each adjustment's `decides`.

    Kinds that only decide together are all named, or a miss could be hidden a little by each.
    """
    every = [*adjustments, *(one.adjustment for one in leniencies)]
    kinds = list(dict.fromkeys(one.kind for one in every if _can_be_put_back(one)))
    if not answers and "target" not in kinds:
        return Decided(_drop_idle(every))

    def list_worse(chosen: Sequence[str]) -> list[_Subject]:
        undone = [one for one in leniencies if one.adjustment.kind in chosen]
        statuses = rejudge.judge_without([a for a in adjustments if a.kind in chosen], undone)
        return list(_list_worse(statuses, answers, only_misses_of_new=chosen == ["alias"]))

    found: dict[_Subject, list[str]] = {}
    for kind in kinds:
        for subject in list_worse([kind]):
            found.setdefault(subject, []).append(kind)
    together = [kind for kind in kinds if kind != "alias"]
    for station, question in list_worse(together) if len(together) > 1 else ():
        own = [kind for kind in together if _list_causes(every, kind, station, or_others=False)]
        found.setdefault((station, question), list(own or together))

    decides: dict[int, set[Question]] = {}
    for (station, question), deciding in found.items():
        for index in (i for kind in deciding for i in _list_causes(every, kind, station)):
            one = every[index]
            if one.kind != "target" or question in _JUDGED_BY.get(one.setting, ()):
                decides.setdefault(index, set()).add(question)
    for index, questions in decides.items():
        every[index] = replace(every[index], decides=[q for q in QUESTIONS if q in questions])
    return Decided(_drop_idle(every), found)


def _drop_idle(adjustments: Sequence[Adjustment]) -> list[Adjustment]:
    """Stations differ, so a station's own assumption is an adjustment only where it decides."""
    return [one for one in adjustments if one.decides or one.kind != "station_assumption"]


def list_unsigned_deciding(decided: Decided, fitted: Fitted) -> Iterator[Obstacle]:
    """Yield an obstacle for each older dangerous record on whose unsigned removal a verdict hangs.

    The evidence has those of the last twelve months, which need a signature in any case.
    """
    deciding = {
        (one.station, one.kind, one.setting)
        for one in decided.adjustments
        if set(one.decides) - {"availability"}
    }
    events = [
        event
        for event in fitted.adjusted_events
        if not event.recent and event.kind != "withdrawn"
        if (event.station, event.kind, event.setting) in deciding
    ]
    yield from list_unsigned(events, [fit.station for fit in fitted.stations])


def mark_answers(answers: Sequence[Answer], decided: Decided) -> list[Answer]:
    """Say of each answer whether it holds only after adjustments."""
    questions = {question for _, question in decided.kinds}
    return [
        replace(
            answer,
            after_adjustments=answer.question in questions,
            stations=[
                replace(s, after_adjustments=decided.kinds.get((s.station, answer.question), []))
                for s in answer.stations
            ],
        )
        for answer in answers
    ]


def _can_be_put_back(adjustment: Adjustment) -> bool:
    if adjustment.kind in _STATION_DATES:
        return adjustment.records > 0
    if adjustment.kind == "register":
        return adjustment.doubts > 0
    return adjustment.kind not in _NOT_PUT_BACK


def _list_worse(
    statuses: Statuses, answers: Sequence[Answer], only_misses_of_new: bool
) -> Iterator[_Subject]:
    """Yield the verdicts that are worse than today's, or than the network's if today has none.

    Without its alias a spelling is a station with a few records, and only a miss there tells.
    """
    today = {(s.station, answer.question): s.status for answer in answers for s in answer.stations}
    of_network = {answer.question: answer.status for answer in answers}
    for subject, status in statuses.items():
        if only_misses_of_new and (subject in today or status != "missed"):
            continue
        held_to = today.get(subject) or of_network.get(subject[1], "met")
        is_hidden_miss = subject not in today and status == "missed"
        if is_hidden_miss or WORST_FIRST.index(status) < WORST_FIRST.index(held_to):
            yield subject


def _list_causes(
    every: Sequence[Adjustment], kind: str, station: str, or_others: bool = True
) -> list[int]:
    """List the adjustments of a kind that bear on a station, by their places.

    If none is its own, those of other stations have reached it, as through a refuted share.
    """
    alike = [i for i, one in enumerate(every) if one.kind == kind and _can_be_put_back(one)]
    own = [i for i in alike if every[i].station in (station, None)]
    if own or not or_others:
        return own
    return [i for i in alike if every[i].dangerous or every[i].doubts] or alike
