"""Which days a run reports on. Only here does today's date matter, and the choice is recorded."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from pydantic import TypeAdapter, ValidationError

from faultbook.conventions.periods import Period
from faultbook.messages.problems import refusal
from faultbook.settings.base import Day
from faultbook.settings.params import Settings

if TYPE_CHECKING:
    import pandas as pd

_FALSE_ALARM = 0.01  # the chance that a whole quarter is passed over
_DAYS_FOR_THE_RATE = 100
_QUIET_DAYS = 3  # a long weekend


def chosen_period(
    settings: Settings, named: str | None, draft: bool, until: date | str | None
) -> Period | None:
    """Return the period that the caller or else params.yaml names, or None.

    Naming a period without `draft` or `until` asks for the whole of it, and so ends a draft.
    """
    period = _parse_period(named or settings.period)
    if draft or until:
        last = as_day(until, "until") if until else today(settings) - timedelta(1)
        period = period or Period.quarter_of(last)
        if not until:
            last = min(last, period.end - timedelta(1))
            if last < period.start:
                raise refusal("period.not_begun", period=str(period))
        if not period.start <= last < period.end:
            raise refusal("period.until_outside", day=str(last), period=str(period))
        period = replace(period, draft_until=last)
    elif period and not named:
        period = settings.reporting_period
    if period:
        require_over(period, settings)
    return period


def require_over(period: Period, settings: Settings) -> None:
    """Refuse a period that is not over. Its hours to come would count as free of failures."""
    if period.end <= today(settings):
        return
    if period.draft_until:
        raise refusal("period.day_not_over", day=str(period.draft_until))
    last = last_finished(period, settings)
    raise refusal("period.not_over", period=str(period), last=str(last))


def last_finished(like: Period, settings: Settings) -> Period:
    """Return the latest period of that length which is over."""
    day = today(settings)
    current = {1: Period.month_of(day), 3: Period.quarter_of(day), 12: Period(day.year)}
    return current[like.months].shift(-1)


def last_covered_quarter(
    failures: "pd.DataFrame", returns: "pd.DataFrame | None", settings: Settings
) -> Period:
    """Return the last finished quarter that the books cover. They must hold some record.

    In a quarter in which the books stop, the missing weeks would count as free of failures.
    """
    days = sorted(set(failures["start"].dt.tz_convert(settings.zone).dt.date))
    finished = last_finished(Period.quarter_of(today(settings)), settings)
    logged = sorted({Period.quarter_of(day) for day in days}, reverse=True)
    confirmed: list[date] = []
    if returns is not None and len(returns):
        own = returns[(returns["book"] == "complete") & ~returns["log"].isin(["errors"])]
        confirmed = list(own["to"].dt.date)
    for quarter in logged:
        if quarter <= finished:
            last_day = quarter.end - timedelta(1)
            goes_on = quarter.shift(1) in logged or any(day >= last_day for day in confirmed)
            if goes_on or not _stops_early([day for day in days if day <= last_day], last_day):
                return quarter
        elif quarter == finished.shift(1) and days[0] < finished.end:
            return finished  # the books reach past it, even if it has no record
    return min(logged[0], finished)


def _stops_early(days: Sequence[date], last_day: date) -> bool:
    """Tell whether the silence up to `last_day` is too long for the recent rate of records.

    Records come in bursts, so days with a record are counted. With n gaps that add up to T, an
    exponential gap of the same unknown mean exceeds t with the probability (1 + t/T)^-n.
    """
    recent, silent = days[-_DAYS_FOR_THE_RATE:], (last_day - days[-1]).days
    if len(recent) < 2 or silent <= _QUIET_DAYS:
        return False
    span = (recent[-1] - recent[0]).days
    return bool((1 + silent / span) ** (1 - len(recent)) < _FALSE_ALARM)


def today(settings: Settings) -> date:
    return datetime.now(settings.zone).date()


def as_day(given: date | str, name: str) -> date:
    """Read a day from a date, or from text as params.yaml takes it."""
    try:
        return TypeAdapter(Day).validate_python(
            given.date() if isinstance(given, datetime) else given
        )
    except ValidationError:
        raise refusal("date.argument", value=str(given), name=name) from None


def _parse_period(text: str | None) -> Period | None:
    try:
        return Period.parse(str(text)) if text else None
    except ValueError:
        raise refusal("period.unreadable", value=str(text)) from None
