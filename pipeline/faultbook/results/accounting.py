"""What became of every row of every file."""

from collections.abc import Iterable
from itertools import groupby
from typing import Literal, Self

from msgspec.structs import asdict

from faultbook.messages.problems import Problem
from faultbook.results.common import Notice, Result

LogRole = Literal["failures", "errors"]
Role = Literal[
    "failures", "errors", "stations", "shifts", "returns", "devices", "actions", "traffic"
]
EntryKind = Literal["planned", "inspection", "seal", "uneventful"]


class FileAccount(Result, frozen=True, kw_only=True):
    """read = used + filtered + duplicate + excluded + set_aside + layout.

    `other_entries` is the part of `filtered` that tells of no failure, such as inspections.
    """

    file: str  # relative to the workspace, with forward slashes
    role: Role
    read: int
    used: int
    filtered: int
    duplicate: int
    excluded: int
    set_aside: int
    layout: int
    other_entries: int | None = None  # null: not counted, by an earlier release


class Correction(Result, frozen=True, kw_only=True):
    """One applied line of raw/corrections.csv."""

    file: str
    sheet: str | None
    row: int
    action: Literal["amend", "exclude", "confirm"]
    column: str | None
    old: str | None
    new: str | None
    reason: str
    author: str
    date: str
    written_in: str | None = None  # the file of its line
    line: int | None = None  # its row in the corrections; the cells of one rule share it


class OtherEntries(Result, frozen=True, kw_only=True):
    """The entries of one kind, in one sheet, that are no failures. `rows` is like "2-4,9"."""

    file: str
    sheet: str | None
    kind: EntryKind
    count: int
    rows: str


def row_ranges(rows: Iterable[int]) -> str:
    """Write rising numbers as "2-4,9"."""
    runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda p: p[1] - p[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


class OpenQuestion(Problem, frozen=True, kw_only=True):
    """Something that could be a dangerous event, and that nobody has settled.

    Its kind is wrong_side_wording, unclear_class, unread_column, unread_file, row_set_aside or
    correction_in_doubt.
    """

    log: LogRole | None  # null: it may belong to either
    stations: list[str] | None  # null: it can concern any
    start: str | None = None  # of its record, as local time in ISO 8601; null if not known

    @classmethod
    def from_problem(
        cls, found: Problem, stations: list[str] | None = None, start: str | None = None
    ) -> Self:
        return cls(**asdict(found), log=None, stations=stations, start=start)


class Accounting(Result, frozen=True, kw_only=True):
    """The row accounting, with the rows set aside and the reader's warnings."""

    files: list[FileAccount]
    corrections: list[Correction]
    set_aside: list[Problem]
    notices: list[Notice]
    other_entries: list[OtherEntries] = []
    open_questions: list[OpenQuestion] | None = None  # null: not looked for, by an earlier release
