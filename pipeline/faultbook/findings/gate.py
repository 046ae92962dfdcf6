"""The one place that may say "met", "fewer" or "flagged".

Every step before it leaves its conclusions as not shown, so one that misses the gate fails safe.
Less evidence, or worse evidence, must never earn "met".
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faultbook.findings.targets import Placing
from faultbook.results.devices import Effect
from faultbook.results.reasons import REASONS, Conclusion, Reason, sort_reasons
from faultbook.results.verdicts import Obstacle, Question, Status

# The question that a conclusion stands or falls with. A gap that bears on availability may hide
# any failure, and one that bears on safety a dangerous one.
QUESTION_OF: dict[Conclusion, Question] = {
    "safety": "safety",
    "coupled": "safety",
    "logs_alone": "safety",
    "voted": "voted",
    "voted_alone": "voted",
    "availability": "availability",
    "rest": "rest",
    "mtbf": "availability",
    "interlocking": "safety",
    "action": "availability",
    "flag": "availability",
}
_OF_FAILURE_BOOKS = ("mtbf", "interlocking", "action")  # no error log enters them


class Subject(NamedTuple):
    """What a conclusion is about: its kind, its stations, and the ISO days that it rests on."""

    kind: Conclusion
    stations: Sequence[str]
    first_day: str = "0000"
    last_day: str = "9999"


class Gate:
    """Lets a conclusion through only if no obstacle, and no doubt of its own, speaks against it."""

    def __init__(self, obstacles: Iterable[Obstacle] = ()) -> None:
        self._by_station: dict[str | None, list[Obstacle]] = {}
        # Thousands of open rows can have one effect, and the first stands for them all.
        seen = set()
        for one in obstacles:
            effect = one.reason, tuple(one.bears_on), one.log, one.first_day, one.last_day
            for station in [None] if one.stations is None else one.stations:
                if (station, effect) not in seen:
                    seen.add((station, effect))
                    self._by_station.setdefault(station, []).append(one)

    def list_reasons(self, subject: Subject, doubts: Iterable[Reason] = ()) -> list[Reason]:
        """List all that speaks against the conclusion, most serious first."""
        obstacles = (
            one
            for station in (None, *subject.stations)
            for one in self._by_station.get(station, ())
            if _concerns(one, subject)
        )
        return sort_reasons([*doubts, *(one.reason for one in obstacles)])

    def judge_bounds(
        self, subject: Subject, placing: Placing, doubts: Iterable[Reason] = ()
    ) -> tuple[Status, list[Reason]]:
        """Give the verdict on bounds that lie so against their target, and why it is withheld."""
        if placing != "within":
            return "missed" if placing == "outside" else "not_shown", []
        reasons = self.list_reasons(subject, doubts)
        return "not_shown" if reasons else "met", reasons

    def judge_fall(
        self, subject: Subject, doubts: Iterable[Reason] = ()
    ) -> tuple[Effect, list[Reason]]:
        """Give the effect of an action after which the failures fell beyond chance."""
        reasons = self.list_reasons(subject, doubts)
        return "not_shown" if reasons else "fewer", reasons

    def judge_excess(
        self, subject: Subject, q_value: float | None, significance: float
    ) -> tuple[bool, list[Reason]]:
        """Say whether something with this q-value is flagged, and why a flag is withheld."""
        if q_value is None or q_value >= significance:
            return False, []
        reasons = self.list_reasons(subject)
        return not reasons, reasons


def _concerns(obstacle: Obstacle, subject: Subject) -> bool:
    of_another_log = subject.kind in _OF_FAILURE_BOOKS and obstacle.log == "errors"
    return (
        subject.kind not in REASONS[obstacle.reason].spares
        and QUESTION_OF[subject.kind] in obstacle.bears_on
        and not of_another_log
        and (obstacle.first_day or subject.last_day) <= subject.last_day
        and (obstacle.last_day or subject.first_day) >= subject.first_day
    )
