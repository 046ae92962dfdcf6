"""What a station's own windows say against its bounds. docs/verdicts.md has the rules.

What depends on other stations, or on the returns and open questions, is an obstacle instead.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from faultbook.assess.parameters import from_logs, uncounted_danger
from faultbook.findings.targets import Placing, place_bounds
from faultbook.results.assessed import CautiousReading, WindowBounds
from faultbook.results.fitted import Process, WindowFit
from faultbook.results.reasons import Figure, Reason
from faultbook.results.verdicts import Dissent

OtherModel = Literal["coupled", "logs_alone", "voted"]
OTHER_MODELS: tuple[OtherModel, ...] = (
    "coupled",
    "logs_alone",
    "voted",
)

# An outage with no end is tried at a day, or at this many mean repairs if that is longer.
_ENDLESS_H, _ENDLESS_REPAIRS = 24.0, 5


@dataclass(frozen=True)
class BoundedWindow:
    """A window's logs and bounds. A history's last `period` and `year` can speak against it."""

    logs: WindowFit
    bounds: WindowBounds
    period: "BoundedWindow | None" = None
    year: "BoundedWindow | None" = None

    def place(self, figure: Figure) -> Placing | None:
        """Say where the figure's bounds lie, if it has a target."""
        bounds = self.bounds.get(figure)
        return place_bounds(figure, bounds.lower, bounds.upper, bounds.target) if bounds else None


def list_doubts(window: BoundedWindow, figure: Figure) -> Iterator[Reason]:
    """Yield the reasons why bounds within their target would still not show it met."""
    bounds, operator = window.bounds[figure], window.logs.operator

    def fails_under(reading: CautiousReading) -> bool:
        if reading not in bounds.cautious:
            return False
        limits = bounds.cautious[reading]
        return limits is None or place_bounds(figure, *limits, bounds.target) != "within"

    if bounds.defaults:
        yield "default_assumption"
    if fails_under("confirmed_part") and figure != "rest":
        yield "unconfirmed_time"
    by_failure_count = figure not in ("availability", "logs_alone", "voted_alone")
    if fails_under("overlaps_apart") and by_failure_count:
        yield "open_question"
    if figure == "availability" and _is_down_time_unknown(window.logs.machine, bounds.target):
        yield "unknown_down_time"
    if figure in ("safety", "coupled", "logs_alone", "rest") and uncounted_danger(operator):
        yield "no_error_log"
    if figure == "logs_alone" and not from_logs(operator.lambda_per_h):
        yield "no_error_log"
    if any(list_recent_dissent(window, figure)):
        yield "recent"
    if figure == "safety" and any(_is_missed(window, other) for other in OTHER_MODELS):
        yield "other_model"


def list_doubts_of_miss(window: BoundedWindow, figure: Figure) -> list[Reason]:
    """List the reasons why bounds outside their target would still not show it missed."""
    bounds = window.bounds[figure]
    if figure != "availability":
        limits = bounds.cautious.get("without_defaults")
        on_defaults = limits and place_bounds(figure, *limits, bounds.target) != "outside"
        return ["default_assumption"] if on_defaults else []
    if not bounds.rests_on:
        return []
    return ["unknown_down_time", *(["default_assumption"] if bounds.defaults else [])]


def list_recent_dissent(history: BoundedWindow, figure: Figure) -> Iterator[Dissent]:
    """Yield the period if it misses the target alone, and the year if its estimate is outside."""
    if figure not in history.bounds:
        return
    target = history.bounds[figure].target

    def estimate_outside(recent: BoundedWindow) -> float | None:
        value = _estimate(recent, figure)
        if value is None or (value >= target if figure == "availability" else value <= target):
            return None
        return value

    period, year = history.period, history.year
    if period and (value := estimate_outside(period)) is not None:
        wholly_down = figure not in period.bounds
        if wholly_down or _is_missed(period, figure):
            yield Dissent(reading="period", status="missed", value=value)
    if year and (value := estimate_outside(year)) is not None:
        yield Dissent(reading="trailing_year", status="missed", value=value)


def _is_missed(window: BoundedWindow, figure: Figure) -> bool:
    return window.place(figure) == "outside" and not list_doubts_of_miss(window, figure)


def _estimate(window: BoundedWindow, figure: Figure) -> float | None:
    """Return the figure's value. No availability is above the share of up time that was logged."""
    machine = window.logs.machine
    if figure not in window.bounds:
        return 0.0 if figure == "availability" and machine.down_h else None
    value = window.bounds[figure].value
    if figure != "availability":
        return value
    logged = machine.up_h / (machine.up_h + machine.down_h)
    return min(value, logged) if _has_own_repair_rate(machine) else logged


def _has_own_repair_rate(machine: Process) -> bool:
    rate = from_logs(machine.mu_per_h)
    return rate is not None and rate.method != "network"


def _is_down_time_unknown(machine: Process, target: float) -> bool:
    """Say whether the outages with no end could take the availability below the target."""
    if not machine.endless:
        return False
    if not machine.mu_per_h or not _has_own_repair_rate(machine):
        return True
    more_h = machine.endless * max(_ENDLESS_H, _ENDLESS_REPAIRS / machine.mu_per_h.value)
    return machine.least_availability - more_h / (machine.up_h + machine.down_h) < target
