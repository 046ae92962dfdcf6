"""What should be done, with the arithmetic behind each piece of advice."""

from typing import Literal

from faultbook.results.common import Result
from faultbook.results.verdicts import Question

TaskKind = Literal[
    "answer_failure",  # a dangerous failure has no action
    "answer_error",  # nor has a dangerous operator error
    "finish_action",
    "restore_device",
    "mend_device",
    "mend_channel",
    "make_repairs_hold",
    "cut_losses",  # a device's failures cost far more, one by one, than those of its like
    "reduce_errors",
    "log_errors",  # the operators' part is the largest, and is only assumed
    "lengthen_rest",
    "reduce_failures",
    "speed_repairs",
    "cut_down_time",  # neither the failures nor the repairs stand out
    "stop_outside_cause",
    "improve_voting",
    "ask_supplier",
    "explain_rise",
]
Ground = Literal[
    "dangerous_event", "missed_target", "overdue_action", "open_failure", "tested_finding"
]
TaskFigure = Literal[
    "unanswered_events",
    "days_overdue",
    "open_h",
    "hazard_rate_per_h",
    "shift_risk",
    "k_am",
    "delay_min_per_year",
    "down_h_per_year",
    "failures_per_year",
    "errors_per_year",
    "mtbf_h",
]
TaskWindow = Literal["period", "trailing_year", "history"]
Goal = Literal["like", "earlier", "target", "without"]


class Task(Result, frozen=True, kw_only=True):
    """One thing to do. It would move `figure` from `now` to `after`, if that can be told.

    `after` is reached at the `goal`: the level of like devices or stations, the station's own
    earlier level, the target, or without those events. An excess over a level is shrunk, since a
    bad year is partly chance. `count` is the number of events in `window`, and `expected` their
    number, or their cost, at that level. `share` is the part that they make of the station's
    hazard rate or down time.
    """

    kind: TaskKind
    ground: Ground
    station: str | None  # null for the network, or for the type or make that `name` gives
    device: str | None = None
    figure: TaskFigure
    now: float
    after: float | None
    goal: Goal | None = None
    window: TaskWindow = "history"
    targets: list[Question] = []  # those that the station falls short of for this cause
    count: int | None = None
    expected: float | None = None
    share: float | None = None
    cost: float | None = None  # of the `count` failures, in the unit of the figure
    hours_now: float | None = None  # these two are the mean repair time, or the rest
    hours_after: float | None = None
    name: str | None = None
    event: str | None = None  # when the latest dangerous event, or the open failure, began
    action: str | None = None  # the id of the unfinished action that would carry it out
    offered_action: str | None = None  # one that followed the event, and may be its answer
    saved_down_h: float | None = None  # these two are a year's gain, and decide the order
    saved_delay_min: float | None = None
