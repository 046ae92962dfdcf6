"""The period that the questions and the next run are about, and the lists that choose it."""

from dataclasses import dataclass, replace
from datetime import timedelta

from faultbook.conventions.periods import Period
from faultbook.page.editing import current_settings
from faultbook.page.fields import Typed
from faultbook.page.reading import current_inputs
from faultbook.page.wording import say
from faultbook.workspace.period_choice import last_covered_quarter, last_finished, today

_YEARS_OFFERED = 15


@dataclass(frozen=True)
class PeriodLists:
    """The choices of a period. A part follows the year in its name: Q4, -11, or nothing."""

    years: range
    year: int
    parts: list[tuple[str, str]]
    part: str


def likely_period() -> Period:
    """Return the period that is set, or else the last finished quarter that the books cover."""
    settings = current_settings()
    if settings.period:
        return Period.parse(settings.period)
    failures = current_inputs().frame("failures")
    if failures is None or failures.empty:
        return last_finished(Period.quarter_of(today(settings)), settings)
    return last_covered_quarter(failures, current_inputs().frame("returns"), settings)


def last_logged_quarter() -> Period | None:
    failures = current_inputs().frame("failures")
    if failures is None or failures.empty:
        return None
    return Period.quarter_of(failures["start"].max().astimezone(current_settings().zone).date())


def days_so_far() -> Period | None:
    """Return the likely period without the days still to come, or None if none is left."""
    settings, period = current_settings(), likely_period()
    last = settings.draft_until or today(settings) - timedelta(1)
    if last < period.start:
        return None
    return replace(period, draft_until=last) if last < period.end else period


def period_lists() -> PeriodLists:
    settings, period = current_settings(), likely_period()
    this_year = today(settings).year
    first = settings.since.year if settings.since else this_year - _YEARS_OFFERED
    years = range(max(this_year, period.year), min(first, period.year) - 1, -1)
    return PeriodLists(
        years, period.year, _list_parts(), str(period).removeprefix(str(period.year))
    )


def typed_period(typed: Typed) -> str:
    return typed.required_text("year") + typed.choice("part", dict(_list_parts()))


def _list_parts() -> list[tuple[str, str]]:
    quarters = [(f"Q{number}", say(f"quarter.{number}")) for number in range(1, 5)]
    months = [(f"-{number:02}", name) for number, name in enumerate(say("months").split(), 1)]
    return [*quarters, ("", say("run.whole_year")), *months]


def is_over(period: Period) -> bool:
    return period.end <= today(current_settings())
