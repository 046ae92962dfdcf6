"""Joins a preview's rows to their columns, and to what was found in them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from faultbook.ingest.checking.views import CheckedColumn, CheckedLog, RowView, RowWarning
from faultbook.messages.problems import Problem
from faultbook.page.reading import BookSummary, LogFile, findings, preview

Finding = Problem | RowWarning
MOST_COLUMNS = 16_384  # of a worksheet
# A correction is printed in the report, and these columns can name people.
_PERSONAL = ("operator", "shift")


@dataclass(frozen=True)
class CellForm:
    """A cell to edit. `value` is as corrected, and a `marked` cell is asked about."""

    column: CheckedColumn
    value: str
    marked: bool

    @property
    def editable(self) -> bool:
        return self.column.field not in _PERSONAL


@dataclass(frozen=True)
class RowForm:
    book: LogFile
    sheet: str | None
    view: RowView
    cells: list[CellForm]


def columns_at(log: CheckedLog, sheet: str | None, row: int, width: int) -> list[CheckedColumn]:
    """List the columns of the header that holds at this row, and bare ones up to `width`."""
    parts = [part for part in log.sheets if part.sheet == sheet]
    above = [part for part in parts if (part.header_row or 0) <= row]
    known = {c.position: c for part in above[-1:] or parts[:1] for c in part.all_columns}
    return [
        known.get(n)
        or CheckedColumn(position=n, header="", field=None, why="unread", content="blank")
        for n in range(1, max(width, *known, 0) + 1)
    ]


def flagged_rows(found: BookSummary) -> dict[tuple[str | None, int], list[Finding]]:
    flagged: dict[tuple[str | None, int], list[Finding]] = defaultdict(list)
    own = [p for p in (*found.log.problems, *found.log.open_questions) if p.file == found.log.file]
    every: list[Finding] = [*own, *found.row_warnings]
    for finding in every:
        if finding.row is not None and getattr(finding, "kind", "") != "unread_column":
            flagged[finding.sheet, finding.row].append(finding)
    return dict(flagged)


def is_about(findings: Sequence[Finding], column: CheckedColumn) -> bool:
    """Say whether a finding names the column. It joins several headers with commas."""
    name = column.header or str(column.position)
    return any(f", {name}, " in f", {finding.column}, " for finding in findings)


def row_form(
    book: LogFile, sheet: str | None, row: int, about: Sequence[Finding]
) -> RowForm | None:
    """Return a row's cells to edit, or None if no correction can reach the row."""
    shown = preview(book)
    views = shown.rows(sheet, row, 1) if row > 0 and sheet in dict(shown.sheet_sizes) else []
    if not views or views[0].fate in (None, "layout"):
        return None
    view = views[0]
    written = dict(enumerate(view.cells, 1)) | view.corrected
    cells = [
        CellForm(column, written.get(column.position, ""), is_about(about, column))
        for column in columns_at(findings(book).log, sheet, row, len(view.cells))
        if column.header or column.field or written.get(column.position)
    ]
    return RowForm(book, sheet, view, cells)


def note_text(book: LogFile, sheet: str | None, row: int) -> str | None:
    """Return the text of a row that holds nothing else."""
    filled = {cell for view in preview(book).rows(sheet, row, 1) for cell in view.cells if cell}
    return filled.pop() if len(filled) == 1 else None
