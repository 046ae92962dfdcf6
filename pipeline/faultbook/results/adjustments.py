"""What was left out or changed, and the two balances that it must close.

rows received  = records counted + what the reader set apart + each adjustment's `left_out`
calendar hours = hours observed + each adjustment's `hours`
"""

from typing import Literal

from faultbook.results.common import LogName, Result
from faultbook.results.verdicts import Question

AdjustmentKind = Literal[
    # Of records
    "ignored_file",
    "sheets",
    "layout",
    "vocabulary",
    "ignored_column",
    "codes",
    "amended",
    "reclassed",
    "excluded",
    "filter",
    "set_aside",
    "alias",
    "device_alias",
    "register",
    "voted",
    "outside_cause",
    "withdrawn",
    "edited",
    # Of time
    "since",
    "station_since",
    "until",
    "errors_since",
    "no_error_log",
    "out_of_service",
    "book_missing",
    "book_found",
    "staffed_hours",
    # Of judgement
    "confidence",
    "significance",
    "open_within",
    "target",
    "assumption",
    "station_assumption",
]
# The time of these has no book to put back, so without them it counts as missing.
WITHOUT_A_BOOK: tuple[AdjustmentKind, ...] = ("out_of_service", "errors_since", "book_found")


class Adjustment(Result, frozen=True, kw_only=True):
    """One thing that was done or set, and that changes what counts or how strictly it is judged.

    Its source is a `setting` of params.yaml, or a `file` and `row`. It touches `records`, of which
    the book classes `dangerous` so, and takes `left_out` of them from the count. `doubts` counts
    the open questions that it closes, and `unknown_classes` the records whose class only it calls
    harmless. `decides` lists the questions whose verdict would be worse without it.
    """

    kind: AdjustmentKind
    station: str | None = None  # null: all of them, or not known
    log: LogName | None = None
    first_day: str | None = None
    last_day: str | None = None
    records: int = 0
    dangerous: int = 0
    left_out: int = 0
    doubts: int = 0
    unknown_classes: int = 0
    hours: float = 0.0
    setting: str | None = None
    file: str | None = None
    row: int | None = None
    old: float | None = None  # the default, the sealed value, or the network's
    new: float | None = None
    author: str | None = None
    reason: str | None = None
    decides: list[Question] = []

    @property
    def is_signed(self) -> bool:
        return bool(self.author and self.reason)


class AdjustedEvent(Result, frozen=True, kw_only=True):
    """A record that its book or a bundle gives as dangerous, and that no longer counts as such.

    It is `recent` if it began in the last twelve months, or if its start cannot be read.
    """

    station: str | None
    log: LogName
    start: str | None
    device: str | None
    passed_signal: bool  # it is here as a signal passed at danger, and is not classed dangerous
    fate: Literal["reclassed", "left_out", "moved"]
    kind: AdjustmentKind
    setting: str | None
    author: str | None
    reason: str | None
    in_period: bool
    recent: bool
    file: str
    sheet: str | None
    row: int


class Balance(Result, frozen=True, kw_only=True):
    """One log's totals. The hours are summed over the stations."""

    log: LogName
    received: int  # rows, and sealed records whose rows are gone
    counted: int
    repeated: int  # copies of a record that is here already
    other_entries: int  # inspections, seals and planned work
    later: int  # records after the period
    later_dangerous: int = 0  # those of them that their book classes as dangerous
    calendar_h: float
    observed_h: float
