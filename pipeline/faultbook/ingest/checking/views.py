"""How a log was understood, as `faultbook check` and the local page show it."""

from datetime import datetime
from typing import Literal

import msgspec

from faultbook.messages.problems import Problem
from faultbook.results.accounting import FileAccount, OpenQuestion, OtherEntries
from faultbook.results.common import Notice, Result

# What a column was taken by. A `spare` one repeats a field, and is only searched for warnings.
# A `filter` one has no field, and is read by `keep` or `drop`.
Why = Literal["setting", "header", "position", "spare", "filter", "ignored", "unread"]
Content = Literal[
    "blank", "dates", "times", "date_times", "yes_no", "classes", "numbers", "categories", "text"
]
RowFate = Literal["used", "other_entry", "filtered", "duplicate", "excluded", "bad", "layout"]


class CheckedRecord(Result, frozen=True, kw_only=True):
    """One record, as it was read.

    Times are local, with their offset. One that is known only to the day is at midnight.
    """

    station: str
    start: datetime
    end: datetime | None
    side: str = msgspec.field(name="class")
    open: bool
    start_day_only: bool
    end_day_only: bool
    device: str | None
    device_type: str | None
    cause: str | None
    notified: datetime | None
    arrived: datetime | None
    asset: str | None
    delay_min: float | None
    trains: float | None
    cancelled: float | None
    cost: float | None
    symptom: str | None
    remedy: str | None
    responsibility: str | None
    sheet: str | None
    row: int


class Category(Result, frozen=True, kw_only=True):
    """A value of a column, as received. `kept` is false if `keep` or `drop` leaves it out."""

    value: str
    count: int
    kept: bool


class CheckedColumn(Result, frozen=True, kw_only=True):
    """One column of a file. A `proposal` or a `guess` is a field, or "ignored".

    A proposal rests on the header, or on names that the workspace knows. A guess does not, and is
    only a comment in the proposed source. Neither is applied.
    """

    position: int  # from 1
    header: str
    field: str | None
    why: Why
    content: Content
    proposal: str | None = None
    categories: list[Category] = []  # the commonest first
    guess: str | None = None
    samples: list[str] = []  # a few values of a proposed or guessed column


class CheckedSheet(Result, frozen=True, kw_only=True):
    """The rows under one header. `columns` gives the header that each field was read from."""

    sheet: str | None
    header_row: int | None
    columns: dict[str, str]
    unread: list[str]
    all_columns: list[CheckedColumn] = []


class CheckedLog(Result, frozen=True, kw_only=True):
    """One file, as it was read.

    `rows` counts the bad rows as set aside, and is None if no row could be read.

    `proposed_source` is YAML for params.yaml, or None if there is nothing to propose.
    """

    file: str
    timezone: str
    form: str | None = None
    sheets: list[CheckedSheet] = []
    rows: FileAccount | None = None
    records: list[CheckedRecord] = []
    problems: list[Problem] = []
    warnings: list[Notice] = []
    other_entries: list[OtherEntries] = []
    open_questions: list[OpenQuestion] = []
    devices_from_text: list[Category] = []
    proposed_source: str | None = None


class RowView(Result, frozen=True, kw_only=True):
    """A row as received. `fate` is None if the file was refused before its rows were read."""

    row: int
    cells: list[str]
    fate: RowFate | None
    record: CheckedRecord | None
    warnings: list[str]  # their codes
    corrected: dict[int, str]  # the new text of each amended cell, by its position from 1


class RowWarning(Result, frozen=True, kw_only=True):
    """One row of a warning, with the cell that it is about. `start` is as written."""

    sheet: str | None
    row: int
    column: str | None
    value: str | None
    start: str
    station: str | None
    warning: Notice
