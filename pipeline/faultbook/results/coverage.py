"""What each station's failure book covers."""

from typing import Literal

from faultbook.results.common import LogName, Result

MonthState = Literal[
    "confirmed",  # returns speak for all of it; with no record, that is a nil return
    "recorded",  # it has records, and no return for all of it
    "empty",  # it has no record, and no return for all of it
    "silent",  # empty, and part of a silence that chance does not explain
    "missing",  # a return says that the book is missing for some or all of it
    "out_of_service",
]


class MissingSpan(Result, frozen=True, kw_only=True):
    """Days for which a return declares a book missing. They are not among the hours observed."""

    log: LogName
    first_day: str
    last_day: str


class Coverage(Result, frozen=True, kw_only=True):
    """`records` and `states` hold one entry a month, from `first_month` to the period's end."""

    station: str
    first_month: str  # the network's, such as "2021-01"
    records: list[int]
    states: list[MonthState]
    observed_h: float
    confirmed_h: float  # the part of observed_h that a return covers
    last_record: str | None  # its day
    nil_return: bool  # the period has no record, and returns confirm that
    missing: list[MissingSpan]
    closed: bool = False  # its last day in service is past
