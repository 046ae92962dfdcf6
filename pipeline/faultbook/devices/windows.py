"""The windows of a report."""

from dataclasses import dataclass
from datetime import date
from typing import Self
from zoneinfo import ZoneInfo

from faultbook.conventions.periods import Period
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.timelines.clock import local, moment


@dataclass(frozen=True)
class Windows:
    """No window reaches past the period's end, and `history` begins when observation does."""

    period: Window
    year_before: Window
    trailing_year: Window
    previous_year: Window
    history: Window
    months: dict[str, Window]
    quarters: dict[str, Window]

    @classmethod
    def from_period(cls, period: Period, since: float, zone: ZoneInfo) -> Self:
        def window(first: date, after: date) -> Window:
            return moment(first, zone), moment(min(after, period.end), zone)

        def series(first: Period) -> dict[str, Window]:
            found = {}
            while first.start < period.end:
                found[str(first)], first = window(first.start, first.end), first.shift(1)
            return found

        first_day, year_ago = local(since, zone).date(), _a_year_before(period.end)
        return cls(
            period=window(period.start, period.end),
            year_before=window(_a_year_before(period.start), year_ago),
            trailing_year=window(year_ago, period.end),
            previous_year=window(_a_year_before(year_ago), year_ago),
            history=(since, moment(period.end, zone)),
            months=dict(list(series(Period.month_of(max(first_day, year_ago))).items())[-12:]),
            quarters=series(Period.quarter_of(first_day)),
        )

    def observed_part(self, window: Window) -> Window:
        return min(max(window[0], self.history[0]), window[1]), window[1]


def _a_year_before(day: date) -> date:
    leap_day = (day.month, day.day) == (2, 29)
    return date(day.year - 1, 3, 1) if leap_day else day.replace(year=day.year - 1)
