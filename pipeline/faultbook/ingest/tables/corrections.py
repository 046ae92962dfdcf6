"""raw/corrections.csv: amendments and exclusions, applied to the cells before they are read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.ingest.cells.dates import Day
from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.cells.stamps import stamp
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import START
from faultbook.messages.problems import Problem
from faultbook.results.accounting import Correction

_STALE = (
    "If the file has changed, find the record with faultbook check and mend or remove this line."
)


@dataclass(frozen=True)
class Line:
    """A correction, the start that its record must have, and where it is written."""

    correction: Correction
    start: str
    file: str
    sheet: str | None
    row: int

    def fault(self, kind: str, message: str, remedy: str) -> Problem:
        return Problem(
            kind=kind,
            message=message,
            remedy=remedy,
            file=self.file,
            sheet=self.sheet,
            row=self.row,
        )


class _Mismatch(Exception):
    """Why a line does not fit its record."""


def apply_corrections(
    lines: Sequence[Line], grids: Sequence[Grid], fields: Sequence[str]
) -> tuple[list[Correction], list[Problem]]:
    """Every line is checked against the cells as received, and only then are any changed."""
    found, problems = [], []
    for line in lines:
        try:
            found.append((line, *_locate(line, grids, fields)))
        except _Mismatch as why:
            message = (
                f"This does not match {line.correction.file}, row {line.correction.row}: {why}."
            )
            problems.append(line.fault("correction_mismatch", message, _STALE))
    applied, touched = [], set()
    for line, grid, index in found:
        correction = replace(line.correction, sheet=grid.block.sheet.name)
        column = _column(grid, str(correction.column)) if correction.action == "amend" else None
        if (cell := (correction.sheet, correction.row, column)) in touched:
            message = "An earlier line corrects the same cell."
            problems.append(line.fault("bad_correction", message, "Keep one of the two."))
        elif column is None:
            grid.excluded[index] = True
        else:
            grid.cells[column][index] = correction.new or ""
            # Whoever amends a row has looked at it.
            grid.too_wide[index] = grid.cut_short[index] = False
        touched.add(cell)
        applied.append(correction)
    return applied, problems


def _locate(line: Line, grids: Sequence[Grid], fields: Sequence[str]) -> tuple[Grid, int]:
    wanted = line.correction
    having = [
        (grid, int(index))
        for grid in grids
        if not wanted.sheet or name_key(grid.block.sheet.name or "") == name_key(wanted.sheet)
        for index in np.flatnonzero(grid.rows == wanted.row)
    ]
    if len(having) != 1:
        raise _Mismatch("several sheets have that row" if having else "no record is in that place")
    grid, index = having[0]
    if line.start and not _same(line.start, written := _start(grid, index)):
        raise _Mismatch(f'that record starts "{written}"')
    if wanted.column is None:
        return grid, index
    column = grid.column(wanted.column)
    if column is None and (wanted.column.lower() not in fields or wanted.old):
        raise _Mismatch(f'it has no column "{wanted.column}"')
    if column in (*grid.columns.get("operator", []), *grid.columns.get("shift", [])):
        raise _Mismatch("that column can name people, and corrections are printed in the report")
    cells = np.full(len(grid.rows), "", dtype=object) if column is None else grid.cells[column]
    if not _same(wanted.old or "", cells[index]):
        raise _Mismatch(f'that cell holds "{cells[index]}"')
    if not line.start and (cells == cells[index]).sum() > 1:
        raise _Mismatch("other rows have the same old value, so give the record's start too")
    return grid, index


def _column(grid: Grid, name: str) -> int:
    """A field that the file lacks, such as the class, is added as a blank column."""
    if (column := grid.column(name)) is None:
        column = len(grid.cells)
        grid.cells.append(np.full(len(grid.rows), "", dtype=object))
        grid.names.append(name.lower())
        grid.columns[name.lower()] = [column]
    return column


def _start(grid: Grid, index: int) -> str:
    """As written, with a ditto mark replaced by what it stands for."""
    texts = []
    for name in (*START, "date"):
        for column in grid.columns.get(name, [])[:1]:
            upwards = grid.cells[column][index::-1]
            worded = (text for text in upwards if not text or any(map(str.isdigit, text)))
            texts.append(next(worded, ""))
    return " ".join(filter(None, texts))


def _same(given: str, written: str) -> bool:
    """A spreadsheet rewrites dates in the corrections when it saves them."""
    if name_key(given) == name_key(written):
        return True
    try:
        readings = [stamp(text, timelike=len(text) <= 8) for text in (given, written)]
    except Unreadable:
        return False
    (day, time), (other_day, other_time) = readings
    return time.seconds == other_time.seconds and _same_day(day, other_day)


def _same_day(one: Day, other: Day) -> bool:
    years = one.year == other.year or not (one.year and other.year)
    swapped = max(one.style, other.style) > 1 and (one.month, one.day) == (other.day, other.month)
    return years and ((one.month, one.day) == (other.month, other.day) or swapped)
