"""Withholds a station's verdicts for what the returns, the reader and the other stations show."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import TypeVar

from msgspec.structs import replace

from faultbook.assess.station import Solved
from faultbook.assess.verdicts import held_back, withheld
from faultbook.conventions.periods import Period
from faultbook.results.coverage import Coverage
from faultbook.results.safety import Hazard, Mmi, Snapshot, TmrSafety, Window
from faultbook.results.verdicts import Obstacle, Question, Reason

H = TypeVar("H", bound=Hazard | TmrSafety)


def by_station(obstacles: Iterable[Obstacle], names: Sequence[str]) -> dict[str, list[Obstacle]]:
    """Of the obstacles that would withhold the same verdicts, only the first is kept."""
    found: dict[str, list[Obstacle]] = {name: [] for name in names}
    seen = set()
    for one in obstacles:
        stations = None if one.stations is None else tuple(one.stations)
        effect = (one.reason, stations, tuple(one.bears_on), one.first_day, one.last_day)
        if effect not in seen:
            seen.add(effect)
            for name in names if stations is None else stations:
                found[name].append(one)
    return found


def reasons_for(
    obstacles: Iterable[Obstacle], question: Question, days: tuple[str, str] | None = None
) -> list[Reason]:
    """With `days`, the first and last of a window, only for what concerns that window."""
    return [
        one.reason
        for one in obstacles
        if question in one.bears_on
        and not (days and one.first_day and one.first_day > days[1])
        and not (days and one.last_day and one.last_day < days[0])
    ]


def with_obstacles(solved: Solved, obstacles: Sequence[Obstacle], coverage: Coverage) -> Solved:
    history, tmr, fatigue = solved.history, solved.history.tmr, solved.history.fatigue
    if not tmr.what_if:
        voted = reasons_for(obstacles, "voted")
        tmr = replace(
            tmr, safety=_held(tmr.safety, voted), logs_alone=_held(tmr.logs_alone, _alone(voted))
        )
    status, reasons = held_back(fatigue.status, fatigue.withheld, reasons_for(obstacles, "rest"))
    fatigue = replace(fatigue, status=status, withheld=reasons)

    def held(shot: Snapshot, from_the_start: bool) -> Snapshot:
        if shot.status is None:
            return shot
        period = Period.parse(shot.period)
        first = "" if from_the_start else str(period.start)
        more = reasons_for(obstacles, "safety", (first, str(period.end - timedelta(1))))
        if not _spoken_for(coverage, period) and (from_the_start or not shot.outages):
            more.append("no_return")
        status, reasons = held_back(shot.status, shot.withheld, more)
        return replace(shot, status=status, withheld=reasons)

    quarter = solved.quarter
    of_period = quarter.mmi and _mmi(quarter.mmi, obstacles, days_of(quarter))
    return replace(
        solved,
        quarter=replace(quarter, mmi=of_period),
        history=replace(history, mmi=_mmi(history.mmi, obstacles, None), tmr=tmr, fatigue=fatigue),
        previous=solved.previous and held(solved.previous, from_the_start=True),
        course=[held(shot, from_the_start=False) for shot in solved.course],
    )


def _mmi(mmi: Mmi, obstacles: Sequence[Obstacle], days: tuple[str, str] | None) -> Mmi:
    safety, available = reasons_for(obstacles, "safety", days), mmi.availability_verdict
    if available:
        available = withheld(available, reasons_for(obstacles, "availability", days))
    return replace(
        _held(mmi, safety),
        coupled=_held(mmi.coupled, safety),
        logs_alone=_held(mmi.logs_alone, _alone(safety)),
        voted=mmi.voted and _held(mmi.voted, reasons_for(obstacles, "voted", days)),
        availability_verdict=available,
    )


def _held(figures: H, reasons: Sequence[Reason]) -> H:
    verdict = figures.verdict
    return replace(figures, verdict=withheld(verdict, reasons)) if verdict else figures


def _alone(reasons: Sequence[Reason]) -> list[Reason]:
    """A figure from the logs alone rests on no share."""
    return [reason for reason in reasons if reason != "share_refuted"]


def days_of(window: Window) -> tuple[str, str]:
    """Its first and its last."""
    return window.start[:10], str(date.fromisoformat(window.end[:10]) - timedelta(1))


def _spoken_for(coverage: Coverage, period: Period) -> bool:
    """The period has a record or a nil return, or the station was not in service."""
    first = Period.parse(coverage.first_month).start
    start = 12 * (period.start.year - first.year) + period.start.month - first.month
    months = slice(max(start, 0), max(start + period.months, 0))
    states = set(coverage.states[months]) - {"out_of_service"}
    nil_return = "confirmed" in states and states <= {"confirmed", "missing"}
    return any(coverage.records[months]) or nil_return or not states
