"""The ledger of one log: each adjustment, with its rows as they were before it."""

from typing import Self

import msgspec
import pandas as pd

from faultbook.results.accounting import OpenQuestion
from faultbook.results.adjustments import Adjustment, AdjustmentKind
from faultbook.results.common import Result
from faultbook.settings.base import Signed

# What a verdict or page 1 can depend on. A row has changed if any of these has.
CONTENT = (
    *("station", "start", "end", "open", "start_day_only", "end_day_only"),
    *("class", "device", "spad"),
)

Place = tuple[str, str | None, int]  # file, sheet and row


class ReceivedRow(msgspec.Struct, frozen=True, array_like=True):
    """A row before an adjustment, with times in seconds. Only a `readable` one can be put back."""

    file: str
    sheet: str | None
    row: int
    dangerous: bool = False
    taken_out: bool = True
    readable: bool = False
    station: str | None = None
    start: float | None = None
    end: float | None = None
    open: bool = False
    start_day_only: bool = False
    end_day_only: bool = False
    from_duration: bool = False
    device: str | None = None
    passed_signal: bool = False

    @property
    def place(self) -> Place:
        return self.file, self.sheet, self.row

    @classmethod
    def list_from(cls, records: pd.DataFrame) -> list[Self]:
        """Convert rows of a Book's records, which may have `taken_out` and `readable` too."""
        columns = records.assign(
            dangerous=records["class"] == "dangerous",
            passed_signal=records["spad"].notna(),
            taken_out=records.get("taken_out", False),
            readable=records.get("readable", True),
        )[list(cls.__struct_fields__)].astype(object)
        cells = columns.to_numpy()
        cells[pd.isna(cells)] = None
        return [cls(*row) for row in cells.tolist()]


class Entry(Result, frozen=True, kw_only=True):
    """One adjustment, with the rows that it touched and the `questions` that it closed.

    `unknown_classes` are the rows with a class that the reader takes as harmless only on its word.
    """

    adjustment: Adjustment
    rows: list[ReceivedRow] = []
    questions: list[OpenQuestion] = []
    unknown_classes: list[Place] = []


class Ledger(Result, frozen=True, kw_only=True):
    """The account of every row that was received for one log.

    received = the log's records + repeated + other_entries + the entries' rows taken out.

    `unclassed` are the sheets whose rows have no class, each with its file.
    """

    entries: list[Entry] = []
    received: int = 0
    repeated: int = 0
    other_entries: int = 0
    unclassed: list[tuple[str, str | None]] = []


def setting_adjustment(kind: AdjustmentKind, setting: str, signed: Signed | None) -> Adjustment:
    """Begin the adjustment that a setting makes."""
    author, reason = (signed.author, signed.reason) if signed else (None, None)
    return Adjustment(kind=kind, setting=setting, author=author, reason=reason)
