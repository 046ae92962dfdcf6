"""Writes the line of raw/corrections.csv for a row, so that it follows the row's record."""

from collections.abc import Sequence
from pathlib import Path

from faultbook.ingest.corrections.reading import workspace_reader
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.side_tables import SIDE_TABLES, side_files
from faultbook.ingest.side_tables.reading import side_source
from faultbook.ingest.side_tables.writing import FileEdit, with_line_changed, with_lines
from faultbook.ingest.tables.corrections import CLASS, Line
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import IGNORED, LOG, Form
from faultbook.ingest.tables.loading import received_grids
from faultbook.ingest.tables.record_search import RecordSearch, Spot, names_people
from faultbook.ingest.vocabulary.lexicon import fold
from faultbook.messages.problems import refusal
from faultbook.settings.params import Settings
from faultbook.settings.reading import Source

_NAMING = ("id", "station", "device")


def with_correction(
    workspace: Path,
    settings: Settings,
    *,
    file: str,
    sheet: str | None,
    row: int,
    action: str,
    column: str | int | None = None,
    new: str = "",
    every: bool = False,
    reason: str,
    author: str,
    date: str,
) -> FileEdit:
    """Return the corrections with one more line, for the record that is now in `row`.

    `column` is a field, a header or a position from 1. With `every`, the line is a rule for all the
    rows of the file that have the same value there. It replaces an earlier line for its cell.
    """
    writer = LineWriter(workspace, settings, file)
    values = writer.cells(sheet, row, action, column, new, every=every)
    values |= {"reason": reason, "author": author, "date": date}
    if not every and (earlier := writer.earlier_line(sheet, row, values)):
        written_in, number = earlier.correction.written_in or "", earlier.correction.line or 0
        return with_line_changed(workspace, written_in, number, values, settings)
    return with_lines(workspace, "corrections", [values], settings)


class LineWriter:
    """Works out lines of the corrections for the rows of one file, which it reads once."""

    def __init__(self, workspace: Path, settings: Settings, file: str) -> None:
        reading, self._file = settings.reading, file
        self._reader = workspace_reader(workspace, raw_files(workspace, reading), reading)
        self._form, source = _form_and_source(workspace, file, settings)
        grids = received_grids(workspace / file, file, self._form, source, self._reader)
        self._search = RecordSearch(grids, self._reader.lexicon, source.fill_down)

    def cells(
        self,
        sheet: str | None,
        row: int,
        action: str,
        column: str | int | None = None,
        new: str = "",
        *,
        every: bool = False,
    ) -> dict[str, str]:
        """Return a line's cells, but for its reason, author and date. See `with_correction`."""
        search, file, spot = self._search, self._file, self._spot(sheet, row)
        grid = search.grids[spot.grid]
        values = {"file": file, "action": action, "new": new}
        if action == CLASS:
            values["old"] = search.cell(spot, grid.columns.get(CLASS, [None])[0])
        elif column is not None and (every or action == "amend"):
            index = column - 1 if isinstance(column, int) else grid.column(column)
            if column not in self._form.fields and index not in range(len(grid.cells)):
                raise refusal("correction_mismatch.no_column", book=file, name=str(column))
            if names_people(grid, index):
                raise refusal("correction_mismatch.people", book=file)
            values["column"] = str(column) if index is None else _column_name(grid, index)
            values["old"] = search.cell(spot, index)
        if every:
            return values | {"row": "all"}
        has, start = " | ".join(_identifying_cells(search, spot)), search.start(spot)
        return values | {"sheet": sheet or "", "row": str(row), "start": start, "has": has}

    def earlier_line(self, sheet: str | None, row: int, values: dict[str, str]) -> Line | None:
        """Find the line that does the same to the same record or cell."""
        spot = self._spot(sheet, row)
        own = (line for line in self._reader.corrections if line.correction.file == self._file)
        return next(
            (line for line in own if _does_the_same(line, values, self._search, spot)), None
        )

    def _spot(self, sheet: str | None, row: int) -> Spot:
        for spot in self._search.find(sheet, "", ()):
            if self._search.row(spot) == row:
                return spot
        raise refusal("no_row", file=self._file, sheet=sheet, row=row)


def _form_and_source(workspace: Path, file: str, settings: Settings) -> tuple[Form, Source]:
    logs = (settings.failures, settings.errors)
    kind = SIDE_TABLES.get(side_files(workspace, settings.reading, logs).get(file, ""))
    if kind:
        return kind.form, side_source(file, kind, settings.reading)
    source = source_of(file, "failures", logs[0]) or source_of(file, "errors", logs[1])
    return LOG, source or Source()


def _column_name(grid: Grid, index: int) -> str:
    """Return the name by which a correction refers to a column.

    The field lasts longest, since a new export may word or order its columns otherwise.
    """
    fields = [name for name, found in grid.columns.items() if found == [index] and name != IGNORED]
    names = (*fields, grid.names[index], str(index + 1))
    return next((name for name in names if name and grid.column(name) == index), names[-1])


def _identifying_cells(search: RecordSearch, spot: Spot) -> Sequence[str]:
    """Return the cells that name the record, and as many more as tell it from others with its
    start.
    """
    columns = search.grids[spot.grid].columns
    has = [search.cell(spot, columns[name][0]) for name in _NAMING if name in columns]
    has = [text for text in has if fold(text)]

    def rivals(texts: Sequence[str]) -> int:
        found = search.find(search.sheet(spot), search.start(spot), _split_at_bars(texts))
        return sum(
            not search.alike(spot, other) for other in search.closest(found, _split_at_bars(texts))
        )

    for text in filter(fold, search.telling_cells(spot)):
        if not (has or search.start(spot)) or 0 < rivals(has) > rivals([*has, text]):
            has.append(text)
    return has


def _split_at_bars(texts: Sequence[str]) -> list[str]:
    return [part for text in texts for part in text.split("|") if fold(part)]


def _does_the_same(line: Line, values: dict[str, str], search: RecordSearch, spot: Spot) -> bool:
    """Tell whether an earlier line does the same to the same record or cell."""
    grid, earlier = search.grids[spot.grid], line.correction
    if line.reach != "record":
        return False
    if earlier.action != "amend" or values["action"] not in ("amend", CLASS):
        same = earlier.action == values["action"]
    else:
        names = (earlier.column or "", values.get("column", CLASS))
        same = len({n.lower() if grid.column(n) is None else grid.column(n) for n in names}) == 1
    found = (
        search.closest(search.find(earlier.sheet, line.start, line.has), line.has) if same else []
    )
    return found == [spot] or (spot in found and earlier.row == search.row(spot))
