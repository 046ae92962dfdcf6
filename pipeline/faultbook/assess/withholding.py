"""Whether a station's own evidence supports what the bounds say. docs/verdicts.md has the rules.

Less evidence, or worse evidence, must never earn "met". What depends on other stations, or on the
returns and open questions, is applied afterwards, in obstacles.py.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.assess.parameters import CHANNEL, MACHINE, OPERATOR, from_logs, uncounted_danger
from faultbook.assess.solution import COUPLING, Figure, Solution
from faultbook.assess.verdicts import withheld
from faultbook.results.fitted import Process
from faultbook.results.verdicts import Dissent, Reading, Reason, Verdict

# Where one of these decides a figure, faultbook's default cannot show a target met.
MUST_BE_STATED = (
    MACHINE.safe_share,
    OPERATOR.safe_share,
    CHANNEL.safe_share,
    OPERATOR.protective,
    MACHINE.assumed_repair,
)

_OF_OPERATOR = (OPERATOR.safe_share, OPERATOR.protective)
_OF_VOTING = (CHANNEL.safe_share, CHANNEL.repair, "diagnosis_h", "beta")
_OF_STATION = (MACHINE.safe_share, *_OF_OPERATOR, *_OF_VOTING)
_DECIDED_BY: dict[Figure, tuple[str, ...]] = {
    "safety": _OF_STATION,
    "coupled": (*_OF_STATION, MACHINE.repair, *COUPLING),
    "logs_alone": _OF_VOTING,
    "voted": _OF_VOTING,
    "voted_alone": _OF_VOTING,
    "availability": (MACHINE.repair,),
    "rest": (*_OF_OPERATOR, "shift_h"),
}
OTHER_MODELS: tuple[Figure, ...] = ("coupled", "logs_alone", "voted")

# An outage with no end is tried at a day, or at this many mean repairs if that is longer.
_ENDLESS_H, _ENDLESS_REPAIRS = 24.0, 5


def judged(solution: Solution, figure: Figure) -> Verdict | None:
    """The verdict of the bounds, withheld where the window's evidence does not support it."""
    if not (verdict := solution.bounded(figure)):
        return None
    rests_on = _rests_on(solution, figure)
    verdict = replace(verdict, rests_on=rests_on)
    defaults: list[Reason] = ["default_assumption"] if unstated(solution, rests_on) else []
    if verdict.status == "met":
        return withheld(verdict, [*defaults, *_doubts(solution, figure, verdict.target)])
    if verdict.status == "missed" and figure == "availability" and rests_on:
        return replace(verdict, status="not_shown", withheld=["unknown_down_time", *defaults])
    return verdict


def unstated(solution: Solution, rests_on: list[str]) -> list[str]:
    given = solution.case.assumptions
    return [n for n in rests_on if n in MUST_BE_STATED and given[n].method == "assumed_default"]


def recent_dissent(history: Solution, figure: Figure) -> Iterator[Dissent]:
    """The period alone misses the target, or the estimate of the trailing year is outside it."""
    if (target := history.target(figure)) is None:
        return
    windows: dict[Reading, Solution | None] = {
        "period": history.period,
        "trailing_year": history.year,
    }
    for reading, recent in windows.items():
        if recent is None or (value := _estimate(recent, figure)) is None:
            continue
        outside = value < target if figure == "availability" else value > target
        if outside and reading == "period" and recent.has_up_time:
            outside = (verdict := judged(recent, figure)) is not None and verdict.status == "missed"
        if outside:
            yield Dissent(reading=reading, status="missed", value=value)


def _estimate(solution: Solution, figure: Figure) -> float | None:
    machine = solution.window.machine
    if not solution.has_up_time:
        return 0.0 if figure == "availability" and machine.down_h else None
    if not (drawn := solution.drawn(figure)):
        return None
    value = drawn[0].value(drawn[1])
    if figure != "availability":
        return value
    logged = machine.up_h / (machine.up_h + machine.down_h)
    return min(value, logged) if _measured(machine) else logged


def _rests_on(solution: Solution, figure: Figure) -> list[str]:
    drawn = solution.drawn(figure)
    inputs = drawn[0].inputs if drawn else {}
    names = [n for n in _DECIDED_BY[figure] if n in inputs and inputs[n].basis == "assumed"]
    if OPERATOR.safe_share in names and not inputs[OPERATOR.protective].upper:
        names.remove(OPERATOR.safe_share)  # a share of no errors
    return list(dict.fromkeys(n.replace(CHANNEL.repair, CHANNEL.assumed_repair) for n in names))


def _doubts(solution: Solution, figure: Figure, target: float) -> Iterator[Reason]:
    window = solution.window

    def fails_with(cautious: Solution | None) -> bool:
        if cautious is None:
            return False
        verdict = cautious.bounded(figure)
        return verdict is None or verdict.status != "met"

    if figure != "rest" and fails_with(solution.if_unconfirmed):
        yield "unconfirmed_time"
    if figure not in ("availability", "logs_alone", "voted_alone") and fails_with(
        solution.if_overlaps_are_new
    ):
        yield "open_question"
    if figure == "availability" and _down_time_unknown(solution, target):
        yield "unknown_down_time"
    if figure in ("safety", "coupled", "logs_alone", "rest") and uncounted_danger(window.operator):
        yield "no_error_log"
    if figure == "logs_alone" and not from_logs(window.operator.lambda_per_h):
        yield "no_error_log"
    if any(recent_dissent(solution, figure)):
        yield "recent"
    others = (solution.bounded(other) for other in OTHER_MODELS)
    if (
        figure == "safety"
        and solution.every_model
        and any(verdict and verdict.status == "missed" for verdict in others)
    ):
        yield "other_model"


def _measured(machine: Process) -> bool:
    """The station's repair rate is its own."""
    return (mu := from_logs(machine.mu_per_h)) is not None and mu.method != "network"


def _down_time_unknown(solution: Solution, target: float) -> bool:
    machine = solution.window.machine
    if not (endless := machine.endless):
        return False
    if not machine.mu_per_h or not _measured(machine):
        return True
    more_h = endless * max(_ENDLESS_H, _ENDLESS_REPAIRS / machine.mu_per_h.value)
    return solution.logged_availability - more_h / (machine.up_h + machine.down_h) < target
