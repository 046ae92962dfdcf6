"""Results as the cells of tables."""

from collections.abc import Sequence
from math import inf

from msgspec.structs import replace

from faultbook.report.document import Cell, Number, Outcome, Range, Unit
from faultbook.report.words import Words
from faultbook.results.common import DownTime, Estimate, OpenEstimate, Parameter, down_time
from faultbook.results.devices import FailureWindow
from faultbook.results.verdicts import StationAnswer, Status, Verdict

_TOO_MANY_NINES = 1e-9


def outcome(
    status: Status,
    rests_on: list[str] | None,
    withheld: Sequence[str] = (),
    after_adjustments: object = False,
) -> Outcome:
    """Give a verdict its words. One of a release that did not say what it rests on is not green."""
    reasons, adjusted = tuple(withheld), bool(after_adjustments)
    if rests_on and any(name.endswith("_share") for name in rests_on):
        return Outcome(status, "shares", reasons, adjusted)
    return Outcome(status, "logs" if rests_on == [] else "assumptions", reasons, adjusted)


def outcome_of(verdict: Verdict | StationAnswer) -> Outcome:
    return outcome(verdict.status, verdict.rests_on, verdict.withheld, verdict.after_adjustments)


def range_cell(
    estimate: Estimate | OpenEstimate | Parameter, verdict: Verdict | None = None, unit: Unit = ""
) -> Range:
    value, lower, upper = estimate.value, estimate.lower, estimate.upper
    return Range(
        inf if value is None else value,
        inf if lower is None else lower,
        inf if upper is None else upper,
        outcome_of(verdict) if verdict else None,
        unit=unit,
    )


def if_known(estimate: Estimate | OpenEstimate | None, unit: Unit = "") -> Range | None:
    return range_cell(estimate, unit=unit) if estimate else None


def scale_range(cell: Range, factor: float, unit: Unit = "") -> Range:
    """Convert an estimate to another unit."""
    value, lower, upper = (factor * x for x in (cell.value, cell.lower, cell.upper))
    return replace(cell, value=value, lower=lower, upper=upper, unit=unit)


def mean_time(rate: Estimate | Parameter) -> Range:
    """Return the hours that a rate per hour stands for."""
    value, upper, lower = (1 / x if x else inf for x in (rate.value, rate.lower, rate.upper))
    return Range(value, lower, upper, unit="hours")


def safe_share(k_a: Estimate, k_h: Estimate) -> Range:
    """Make the cell of K_a, which only K_h can tell from 1 once it has too many nines."""
    tiny = 0 < (k_h.value or k_h.upper) < _TOO_MANY_NINES
    return replace(range_cell(k_a), short_of_one=range_cell(k_h) if tiny else None)


def part_of_whole(share: float) -> Number:
    """Return a share to be shown in whole per cent, unless that would make it none."""
    return Number(round(share, 2) or share, 2, unit="share")


def hours(value: float | None) -> Number | None:
    return None if value is None else Number(value, unit="hours")


def row_number(row: int | None) -> Number | None:
    return None if row is None else Number(row, unit="row")


def down_hours(w: Words, down_h: float, known: DownTime | None) -> Cell:
    if known == "not_known":
        return w.say("not_known")
    return Number(down_h, unit="hours", at_least=known == "at_least")


def known_down_time(window: FailureWindow) -> tuple[float, DownTime]:
    if window.down_h is None:
        return 0.0, "not_known"
    return window.down_h, down_time(window.down_h, window.unknown_length)
