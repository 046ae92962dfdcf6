"""What became of every row of every file."""

from typing import Literal

from faultbook.messages.problems import Problem
from faultbook.results.common import Notice, Result

Role = Literal["failures", "errors", "stations", "shifts"]


class FileAccount(Result, frozen=True, kw_only=True):
    """read = used + filtered + duplicate + excluded + set_aside + layout."""

    file: str  # relative to the workspace, with forward slashes
    role: Role
    read: int
    used: int
    filtered: int
    duplicate: int
    excluded: int
    set_aside: int
    layout: int


class Correction(Result, frozen=True, kw_only=True):
    """One applied line of raw/corrections.csv."""

    file: str
    sheet: str | None
    row: int
    action: Literal["amend", "exclude"]
    column: str | None
    old: str | None
    new: str | None
    reason: str
    author: str
    date: str


class Accounting(Result, frozen=True, kw_only=True):
    """The row accounting, with the rows set aside and the reader's warnings."""

    files: list[FileAccount]
    corrections: list[Correction]
    set_aside: list[Problem]
    notices: list[Notice]
