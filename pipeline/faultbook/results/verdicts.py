"""Figures against targets, what keeps a target from being shown, and the report's answers."""

from typing import Literal, get_args

from faultbook.messages.problems import Problem
from faultbook.results.common import Estimate, LogName, Result
from faultbook.results.reasons import Reason

Status = Literal["met", "missed", "not_shown"]

# safety: the hazard rate. voted: that of declared voted equipment alone. rest: a shift's risk.
Question = Literal["safety", "availability", "voted", "rest"]
Reading = Literal["period", "trailing_year", "coupled", "logs_alone", "voted"]

QUESTIONS: tuple[Question, ...] = get_args(Question)
# The questions whose figures each log enters.
BORNE_ON: dict[LogName, list[Question]] = {
    "failures": ["safety", "availability", "voted"],
    "errors": ["safety", "rest"],
}


class Verdict(Result, frozen=True, kw_only=True):
    """A figure against its target; lower and upper are one-sided bounds at `confidence`.

    `withheld` says why the status is "not_shown" although the bounds would decide it.
    `rests_on` names the assumed inputs that decide the figure: empty if the logs alone do, and
    null for a what-if, or in the results of a release that did not say.
    `sil` is the best band that the upper bound is in (random failures only). Only declared voted
    equipment has one. From the logs alone, `hours_needed` more hazard-free hours show the target.
    """

    status: Status
    target: float
    confidence: float
    lower: float
    upper: float
    sil: int | None = None
    hours_needed: float | None = None
    withheld: list[Reason] = []
    rests_on: list[str] | None = None
    after_adjustments: bool = False  # it would be worse without them; only of the history


class Refutation(Result, frozen=True, kw_only=True):
    """More dangerous events than an assumed safe share allows, by the exact binomial test."""

    interlocking: str | None  # null: the stations were not chosen by their type
    dangerous: int
    events: int
    assumed_safe_share: float
    dangerous_share: Estimate  # as logged
    p_value: float


class Obstacle(Result, frozen=True, kw_only=True):
    """The evidence for one reason to withhold a verdict. It is listed even where none is withheld.

    `problem` words it, with its file and row if it has them, and gives the remedy.
    """

    reason: Reason
    problem: Problem
    stations: list[str] | None  # null: all of them
    bears_on: list[Question]
    withholds: list[Question] = []  # those of `bears_on` that it keeps from an answer now
    log: LogName | None = None
    first_day: str | None = None  # of the span that a return must cover, or of the open record
    last_day: str | None = None
    assumption: str | None = None  # its name under `assumptions`
    refutation: Refutation | None = None
    starts: list[str] = []  # of the records that are lost, or that an unsigned adjustment removed


class Dissent(Result, frozen=True, kw_only=True):
    """Another window or model that says otherwise than the history's verdict.

    For the trailing year, "missed" means that its estimate is outside the target.
    """

    reading: Reading
    status: Status
    value: float  # its figure: a hazard rate per hour, or K_AM


class StationAnswer(Result, frozen=True, kw_only=True):
    """The one answer at one station. Its status and reasons are those of the history's verdict.

    `after_adjustments` has the kinds of adjustment without which the verdict would be worse.
    `since` and `until` are its first and last day, where its history is shorter than the network's.
    """

    station: str
    status: Status
    value: float | None  # null: the station has no up time, or no logged down time
    withheld: list[Reason]
    rests_on: list[str]
    dissent: list[Dissent]
    after_adjustments: list[str] = []
    since: str | None = None
    until: str | None = None


class Answer(Result, frozen=True, kw_only=True):
    """The one answer to a question: missed if any station misses, and met only if all meet it."""

    question: Question
    target: float
    status: Status
    rests_on: list[str]
    stations: list[StationAnswer]
    after_adjustments: bool = False  # it, or a station's verdict, would be worse without them
