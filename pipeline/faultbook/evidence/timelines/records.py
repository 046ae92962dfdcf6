"""A log's records as arrays, and as they could be known at a given moment."""

from dataclasses import dataclass, fields, replace
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from faultbook.evidence.timelines.clock import Counts, Flags, Floats, local, moment_after
from faultbook.messages.places import place
from faultbook.results.accounting import row_ranges
from faultbook.results.common import Rows

Texts = NDArray[np.object_]


class Columns:
    """Base of a dataclass whose fields are all arrays of one length."""

    def __getitem__(self, which: Flags | Counts | slice) -> Self:
        """Return a table of the chosen rows."""
        return type(self)(*[column[which] for column in vars(self).values()])


@dataclass(frozen=True)
class Records(Columns):
    """The columns of faultbook_schemas.RECORDS, with times in seconds (see clock.py).

    A record began between `start` and `start_by`, which differ where only its day is known.
    """

    start: Floats
    start_by: Floats
    end: Floats
    open: Flags
    end_day_only: Flags
    from_duration: Flags
    end_unknown: Flags  # it has no end, and that is no sign of a repair under way
    dangerous: Flags
    arrived: Floats
    device: Texts
    device_type: Texts
    cause: Texts
    file: Texts
    sheet: Texts
    row: Counts
    number: Counts  # tells records apart, since a correction can put two on one row

    @classmethod
    def from_times(cls, start: ArrayLike, end: ArrayLike, dangerous: ArrayLike = False) -> Self:
        """Make records with nothing but times, for simulations. An end of NaN is a blank cell."""
        start = np.round(np.asarray(start, dtype=float))
        no, blank = np.zeros(len(start), dtype=bool), np.full(len(start), None, dtype=object)
        return cls(
            start=start,
            start_by=start,
            end=np.round(np.asarray(end, dtype=float)),
            open=no,
            end_day_only=no,
            from_duration=no,
            end_unknown=no,
            dangerous=no | np.asarray(dangerous, dtype=bool),
            arrived=np.full(len(start), np.nan),
            device=blank,
            device_type=blank,
            cause=blank,
            file=np.full(len(start), "", dtype=object),
            sheet=blank,
            row=np.arange(1, len(start) + 1),
            number=np.arange(len(start)),
        )

    @classmethod
    def from_table(cls, table: pd.DataFrame, zone: ZoneInfo) -> Self:
        start = _seconds(table["start"])
        day_only = table["start_day_only"].to_numpy(dtype=bool)
        days, which = np.unique(start[day_only], return_inverse=True)
        start_by = start.copy()
        start_by[day_only] = np.array([moment_after(local(d, zone).date(), zone) for d in days])[
            which
        ]
        from_duration = table["from_duration"].to_numpy(dtype=bool)
        return cls(
            start=start,
            start_by=start_by,
            end=_seconds(table["end"]),
            open=table["open"].to_numpy(dtype=bool),
            end_day_only=table["end_day_only"].to_numpy(dtype=bool) & ~from_duration,
            from_duration=from_duration,
            end_unknown=table.reindex(columns=["missing_end"]).notna().to_numpy()[:, 0],
            dangerous=(table["class"] == "dangerous").to_numpy(dtype=bool),
            arrived=_seconds(table["arrived"]),
            device=_texts(table["device"]),
            device_type=_texts(table["device_type"]),
            cause=_texts(table["cause"]),
            file=_texts(table["file"]),
            sheet=_texts(table["sheet"]),
            row=table["row"].to_numpy(dtype=np.int64),
            number=np.arange(len(table)),
        )

    def __len__(self) -> int:
        return len(self.start)

    def __add__(self, other: Self) -> Self:
        names = [f.name for f in fields(self)]
        return type(self)(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    @property
    def start_day_only(self) -> Flags:
        return self.start_by > self.start

    def seen_at(self, cutoff: float) -> Self:
        """Drop the later records, and leave open those that ended later."""
        past = self[self.start < cutoff]
        later = (past.end > cutoff) | (past.end_day_only & (past.end == cutoff))
        end = np.where(later, np.nan, past.end)
        return replace(
            past,
            end=end,
            open=past.open | later,
            end_day_only=past.end_day_only & ~np.isnan(end),
            from_duration=past.from_duration & ~np.isnan(end),
            arrived=np.where(past.arrived > cutoff, np.nan, past.arrived),
        )

    def rows(self) -> list[Rows]:
        """Say where these records stand in the files."""
        sheets: dict[tuple[str, str], set[int]] = {}
        for file, sheet, row in zip(self.file, self.sheet, self.row.tolist(), strict=True):
            sheets.setdefault((file, sheet or ""), set()).add(row)
        return [
            Rows(file=file, sheet=sheet or None, rows=row_ranges(sorted(rows)))
            for (file, sheet), rows in sorted(sheets.items())
        ]

    def place(self, index: int) -> str:
        return place(self.file[index], self.sheet[index], self.row[index])


def _seconds(column: "pd.Series[pd.Timestamp]") -> Floats:
    times = column.to_numpy(dtype="datetime64[ms]")
    return np.where(np.isnat(times), np.nan, np.round(times.astype(np.int64) / 1000))


def _texts(column: "pd.Series[str]") -> Texts:
    # Equal texts share one object, which keeps a million rows small.
    codes, texts = pd.factorize(column)
    return np.array([*texts, None], dtype=object)[codes]
