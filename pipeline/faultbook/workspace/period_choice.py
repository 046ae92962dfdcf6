"""Which days a run reports on. Only here does today's date matter, and the choice is recorded."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from pydantic import TypeAdapter, ValidationError

from faultbook.conventions.periods import Period
from faultbook.messages.problems import refused
from faultbook.settings.base import Day
from faultbook.settings.params import Settings


def chosen_period(
    settings: Settings, named: str | None, draft: bool, until: date | str | None
) -> Period | None:
    """None if neither the caller nor params.yaml names one.

    Naming a period without `draft` or `until` asks for the whole of it, and so ends a draft.
    """
    period = _parsed(named or settings.period)
    if draft or until:
        last = as_day(until, "until") if until else today(settings) - timedelta(1)
        period = period or Period.quarter_of(last)
        if not until:
            last = min(last, period.end - timedelta(1))
            if last < period.start:
                raise refused("period.not_begun", period=str(period))
        if not period.start <= last < period.end:
            raise refused("period.until_outside", day=str(last), period=str(period))
        period = replace(period, draft_until=last)
    elif period and not named:
        period = settings.reporting_period
    if period:
        require_over(period, settings)
    return period


def require_over(period: Period, settings: Settings) -> None:
    """Hours that are still to come would count as hours without a failure."""
    if period.end <= today(settings):
        return
    if period.draft_until:
        raise refused("period.day_not_over", day=str(period.draft_until))
    last = last_finished(period, settings)
    raise refused("period.not_over", period=str(period), last=str(last))


def last_finished(like: Period, settings: Settings) -> Period:
    """The latest period of that length which is over."""
    day = today(settings)
    current = {1: Period.month_of(day), 3: Period.quarter_of(day), 12: Period(day.year)}
    return current[like.months].shifted(-1)


def today(settings: Settings) -> date:
    return datetime.now(settings.zone).date()


def as_day(given: date | str, name: str) -> date:
    """A date, or text as params.yaml takes it."""
    try:
        return TypeAdapter(Day).validate_python(
            given.date() if isinstance(given, datetime) else given
        )
    except ValidationError:
        raise refused("date.argument", value=str(given), name=name) from None


def _parsed(text: str | None) -> Period | None:
    try:
        return Period.parse(str(text)) if text else None
    except ValueError:
        raise refused("period.unreadable", value=str(text)) from None
