"""One log as it was received, beside what became of each column and row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import msgspec
import numpy as np
import pandas as pd

from faultbook.ingest.checking.views import CheckedLog, CheckedRecord, RowFate, RowView, RowWarning
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import START
from faultbook.ingest.tables.table import Fate, FileTable, Flags
from faultbook.messages.notices import notice
from faultbook.settings.reading import Source

_FATES: dict[int, RowFate] = {
    Fate.USED: "used",
    Fate.FILTERED: "filtered",
    Fate.DUPLICATE: "duplicate",
    Fate.EXCLUDED: "excluded",
    Fate.BAD: "bad",
    Fate.OTHER_ENTRY: "other_entry",
}


@dataclass(frozen=True)
class Preview:
    """One file as it was received and read.

    `log` has no records: `rows` gives them a page at a time.

    `source` is the one in force, and `proposed` is the same with the proposals. `table` is None if
    the file was refused before its rows were read.
    """

    log: CheckedLog
    source: Source
    proposed: Source
    zone: ZoneInfo
    sheets: Sequence[Sheet] = ()
    grids: Sequence[Grid] = ()
    table: FileTable | None = None
    records: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def sheet_sizes(self) -> list[tuple[str | None, int]]:
        return [(sheet.name, len(sheet.rows)) for sheet in self.sheets]

    def all_records(self) -> list[CheckedRecord]:
        return [] if self.records.empty else _checked_records(self.records, self.zone)

    def rows(self, sheet: str | None, first_row: int = 1, count: int = 100) -> list[RowView]:
        """Return a page of rows, numbered from 1. Those past the end of the sheet are left out."""
        lines = next((own.rows for own in self.sheets if own.name == sheet), [])
        numbers = range(max(first_row, 1), min(first_row + count, len(lines) + 1))
        fates: dict[int, RowFate] = {}
        warnings: dict[int, list[str]] = {}
        other: RowFate | None = None
        table = self.table
        if table is not None:
            shown = _rows_within(table, sheet, numbers)
            other = "layout" if self._is_read(sheet) else "filtered"
            fates = dict(
                zip(
                    table.row[shown].tolist(),
                    map(_FATES.__getitem__, table.fate[shown]),
                    strict=True,
                )
            )
            for doubt in table.doubts:
                for row in table.row[doubt.indexes[shown[doubt.indexes]]].tolist():
                    warnings.setdefault(row, []).append(doubt.code)
        records, corrected = self._records(sheet, numbers), self._amended_cells(sheet, numbers)
        return [
            RowView(
                row=row,
                cells=lines[row - 1],
                fate=fates.get(row, other),
                record=records.get(row),
                warnings=list(dict.fromkeys(warnings.get(row, ()))),
                corrected=corrected.get(row, {}),
            )
            for row in numbers
        ]

    def row_warnings(self) -> Iterator[RowWarning]:
        """Yield every row of every warning that is about rows."""
        table = self.table
        if table is None:
            return
        stations = {}
        if table.doubts and not self.records.empty:
            places = zip(self.records["sheet"].fillna(""), self.records["row"], strict=True)
            stations = dict(zip(places, self.records["station"], strict=True))
        for doubt in table.doubts:
            for index in doubt.indexes.tolist():
                sheet, row = table.parts[table.part[index]].sheet, int(table.row[index])
                column, value = table.cell(index, doubt.fields)
                yield RowWarning(
                    sheet=sheet,
                    row=row,
                    column=column,
                    value=value,
                    start=table.cell(index, START)[1] or "",
                    station=stations.get((sheet or "", row)),
                    warning=notice(doubt.code, count=1, places=table.place(index)),
                )

    def _is_read(self, sheet: str | None) -> bool:
        return not self.source.sheets or any(grid.block.sheet.name == sheet for grid in self.grids)

    def _records(self, sheet: str | None, numbers: range) -> dict[int, CheckedRecord]:
        if self.records.empty:
            return {}
        near = self.records[self.records["row"].between(numbers.start, numbers.stop - 1)]
        return {r.row: r for r in _checked_records(near, self.zone) if r.sheet == sheet}

    def _amended_cells(self, sheet: str | None, numbers: range) -> dict[int, dict[int, str]]:
        cells: dict[int, dict[int, str]] = {}
        for change in self.table.corrections if self.table is not None else ():
            if change.action == "amend" and change.sheet == sheet and change.row in numbers:
                grids = (grid for grid in self.grids if grid.block.sheet.name == sheet)
                grid = next((grid for grid in grids if change.row in grid.rows), None)
                column = grid.column(change.column or "") if grid else None
                if column is not None:
                    cells.setdefault(change.row, {})[column + 1] = change.new or ""
        return cells


def _rows_within(table: FileTable, sheet: str | None, numbers: range) -> Flags:
    own = np.array([part.sheet == sheet for part in table.parts])[table.part]
    return np.asarray(own & (table.row >= numbers.start) & (table.row < numbers.stop))


def _checked_records(records: pd.DataFrame, zone: ZoneInfo) -> list[CheckedRecord]:
    def local(seconds: float) -> datetime:
        # A fixed offset, since times of one zone subtract as if the clocks had not changed.
        moment = datetime.fromtimestamp(seconds, zone)
        return moment.astimezone(timezone(moment.utcoffset() or timedelta(0)))

    columns = {}
    for own in msgspec.structs.fields(CheckedRecord):
        column = records[own.encode_name]
        known = column.notna().tolist()
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            seconds = column.to_numpy(dtype="datetime64[s]").astype("int64").tolist()
            values = [local(s) if k else None for s, k in zip(seconds, known, strict=True)]
        else:
            values = [v if k else None for v, k in zip(column.tolist(), known, strict=True)]
        columns[own.name] = values
    rows = zip(*columns.values(), strict=True)
    return [CheckedRecord(**dict(zip(columns, row, strict=True))) for row in rows]
