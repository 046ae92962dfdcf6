"""One file as a table: opened, laid out, corrected and filtered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.tables.corrections import Line, apply_corrections
from faultbook.ingest.tables.grid import Grid, apply_codes, resolve_dittos
from faultbook.ingest.tables.headers import IGNORED, LOG, MAY_REPEAT, Form, mentions
from faultbook.ingest.tables.received import LISTS_SHEET, Received, lay_out_file, open_table
from faultbook.ingest.tables.table import (
    Fate,
    FileTable,
    Flags,
    Ints,
    TablePart,
    Texts,
    UnreadColumn,
)
from faultbook.ingest.tables.unread import unread_columns
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.settings.reading import Reading, Source

__all__ = ["LISTS_SHEET", "Reader", "load_table", "received_grids", "table_of"]


@dataclass(frozen=True)
class Reader:
    """What reading any file of a workspace needs."""

    reading: Reading
    lexicon: Lexicon
    corrections: Sequence[Line] = ()

    def open(self, path: Path, file: str, form: Form, source: Source) -> Opened:
        return open_table(path, file, form, source, self.lexicon, self.reading.encoding)

    def lay_out(self, opened: Opened, file: str, form: Form, source: Source) -> Received:
        return lay_out_file(opened, file, form, source, self.lexicon, self.corrections)


def load_table(path: Path, file: str, form: Form, source: Source, reader: Reader) -> FileTable:
    """Open a file, lay it out, and return its corrected and filtered rows."""
    received = reader.lay_out(reader.open(path, file, form, source), file, form, source)
    return table_of(received, form, source, reader)


def received_grids(path: Path, file: str, form: Form, source: Source, reader: Reader) -> list[Grid]:
    """Return a file's grids as they were laid out, before any correction."""
    return reader.lay_out(reader.open(path, file, form, source), file, form, source).grids


def table_of(received: Received, form: Form, source: Source, reader: Reader) -> FileTable:
    """Make one table of a file's grids. They are corrected in place."""
    file, opened, grids = received.file, received.opened, received.grids
    # The sheets left out here may be the other log's.
    left_out = {s.name for s in opened.sheets} - {s.name for s in received.sheets}
    lines = [
        c
        for c in reader.corrections
        if c.correction.file == file and c.correction.sheet not in left_out
    ]
    corrections, problems, of_corrections = apply_corrections(
        lines, grids, form.fields, reader.lexicon, source.fill_down
    )
    orphans = [
        resolve_dittos(grid, above, reader.lexicon, source.fill_down, form.optional)
        for above, grid in zip([None, *grids], grids, strict=False)
    ]
    problems += [found for grid in grids for found in _column_problems(file, grid, source)]
    if problems:
        raise FaultbookError(dict.fromkeys(problems))

    fate = np.concatenate([_filter_rows(grid, source) for grid in grids])
    notices = [*received.notices, *of_corrections]
    unseen = list(_unseen_values(grids, source))
    if unseen:
        notices.append(notice("filter_unused", file=file, values=some(unseen, most=10)))
    grids = [_join_wrapped_lines(grid) for grid in grids]
    names = dict.fromkeys(name for grid in grids for name in grid.columns if name != IGNORED)
    cells = {name: np.concatenate([grid.field_cells(name) for grid in grids]) for name in names}
    _apply_codes(cells, source)
    read = sum(len(sheet.rows) for sheet in opened.sheets)
    unread = unread_columns(grids, source, reader.lexicon, of_a_log=form is LOG)
    table = FileTable(
        file=file,
        form=opened.form,
        read=read,
        skipped=read - sum(len(sheet.rows) for sheet in received.sheets),
        parts=list(map(_describe_part, grids, unread)),
        part=np.repeat(np.arange(len(grids)), [len(grid.rows) for grid in grids]),
        row=np.concatenate([grid.rows for grid in grids]),
        fate=fate,
        cells=cells,
        others=_cells_of_no_field(grids),
        optional=form.optional,
        signatures={text for grid in grids for text in _signatures(grid, form)},
        corrections=corrections,
        notices=notices,
        questions=list(received.questions),
    )
    # A row whose cells are out of place cannot be trusted to a filter.
    for kind, rows in (
        ("extra_cells", [g.too_wide for g in grids]),
        ("cut_short", [g.cut_short for g in grids]),
    ):
        which = np.concatenate(rows) & (table.fate != Fate.EXCLUDED)
        table.fate[which] = Fate.USED
        table.refuse(which, kind)
    table.refuse(np.concatenate(orphans), "ditto_without_value")
    table.doubt("struck_through", np.concatenate(list(map(_struck_rows, grids))) & table.live)
    wrapped = [np.isin(grid.rows - 1, list(grid.block.wraps.values())) for grid in grids]
    table.doubt("lines_joined", np.concatenate(wrapped) & table.live)
    return table


def _apply_codes(cells: dict[str, Texts], source: Source) -> None:
    """Replace the codes in the cells by their meanings.

    A cause that is coded as a responsibility stays as written, and gives that to rows with none.
    """
    for name, codes in source.codes.items():
        if name == "cause" and name in cells:
            is_responsibility = built_in_phrases("choices", "responsibility").whole
            blame = {code: meaning for code, meaning in codes.items() if is_responsibility(meaning)}
            codes = {code: meaning for code, meaning in codes.items() if code not in blame}
            if blame:
                marked = apply_codes(cells[name], blame)
                implied = np.where(np.isin(marked, list(blame.values())), marked, "")
                stated = cells.get("responsibility", implied)
                cells["responsibility"] = np.where(stated != "", stated, implied)
        if name in cells:
            cells[name] = apply_codes(cells[name], codes)


def _column_problems(file: str, grid: Grid, source: Source) -> Iterator[Problem]:
    """Yield a problem for each field or filter that does not have exactly one column."""
    sheet, row = grid.block.sheet.name, grid.block.header.row + 1
    missing = [n for f, n in source.columns.items() if n is not None and f not in grid.columns]
    missing += [name for name in (*source.keep, *source.drop) if grid.column(name) is None]
    missing += [
        name
        for name in (*source.codes, *source.fill_down)
        if name not in grid.columns and name not in source.columns
    ]
    for name in missing:
        found = some([header for header in grid.names if header], most=30)
        yield problem("no_column", file=file, sheet=sheet, row=row, name=name, found=found)
    for name, indexes in grid.columns.items():
        if len(indexes) > 1 and name not in MAY_REPEAT:
            yield problem(
                "two_columns",
                file=file,
                sheet=sheet,
                row=row,
                field=name,
                columns=", ".join(f'{i + 1} ("{grid.names[i]}")' for i in indexes),
                position=indexes[0] + 1,
            )


def _join_wrapped_lines(grid: Grid) -> Grid:
    """Return a copy in which text that runs on is joined to its record.

    Corrections and filters name a cell as its own line has it, so the grid itself stays.
    """
    if not grid.block.wraps:
        return grid
    columns = [cells.copy() for cells in grid.cells]
    for line, record in grid.block.wraps.items():
        index = grid.rows.searchsorted(record + 1)
        for cells, text in zip(columns, grid.block.sheet.rows[line], strict=False):
            cells[index] = f"{cells[index]} {text}".strip()
    return replace(grid, cells=columns)


def _describe_part(grid: Grid, unread: list[UnreadColumn]) -> TablePart:
    block = grid.block
    positions = {name: found[0] + 1 for name, found in grid.columns.items() if name != IGNORED}
    headers = {name: grid.names[n - 1] or str(n) for name, n in positions.items()}
    header_row = block.header.row + 1 if block.header.depth else None
    return TablePart(block.sheet.name, block.titles, header_row, headers, positions, unread)


def _signatures(grid: Grid, form: Form) -> Iterator[str]:
    """Yield the cells that name people. An unread column does too, if its header says so."""
    for index, name in enumerate(grid.names):
        read = index in grid.columns.get("operator", ())
        # A side table has no field for the operator, and may still have the column.
        beside = form is not LOG and built_in_phrases("headers", "log").whole(name) == "operator"
        if read or beside or "person" in mentions(name):
            yield from set(grid.cells[index])


def _cells_of_no_field(grids: Sequence[Grid]) -> list[Texts]:
    spare = []
    for grid in grids:
        read = {indexes[0] for name, indexes in grid.columns.items() if name != IGNORED}
        spare.append([cells for index, cells in enumerate(grid.cells) if index not in read])
    blanks = [np.full(len(grid.rows), "", dtype=object) for grid in grids]
    return [
        np.concatenate(
            [
                own[rank] if rank < len(own) else blank
                for own, blank in zip(spare, blanks, strict=True)
            ]
        )
        for rank in range(max(map(len, spare)))
    ]


def _filter_rows(grid: Grid, source: Source) -> Ints:
    fate = np.full(len(grid.rows), Fate.USED, dtype=np.int64)
    for filters, leaves in ((source.keep, False), (source.drop, True)):
        for name, values in filters.items():
            fate[grid.rows_matching(name, values) == leaves] = Fate.FILTERED
    fate[grid.excluded] = Fate.EXCLUDED
    return fate


def _struck_rows(grid: Grid) -> Flags:
    """Return the rows in which a filled cell is struck through."""
    sheet = grid.block.sheet
    rows = [r + 1 for r, c in sheet.struck if r < len(sheet.rows) and any(sheet.rows[r][c : c + 1])]
    return np.isin(grid.rows, rows)


def _unseen_values(grids: Sequence[Grid], source: Source) -> Iterator[str]:
    """Yield the values under `keep` that no row has.

    A misspelt value under keep would silently lose its rows.
    """
    for name, values in source.keep.items():
        texts = {t for g in grids for i in g.columns_called(name) for t in set(g.cells[i])}
        seen = set(map(name_key, texts))
        yield from (value for value in values if name_key(value) not in seen)
