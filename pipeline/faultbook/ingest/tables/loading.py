"""One file as a table: opened, laid out, corrected and filtered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.files.delimited import find_separator
from faultbook.ingest.files.opening import Opened, open_file
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.blocks import Block, lay_out
from faultbook.ingest.tables.corrections import Line, apply_corrections
from faultbook.ingest.tables.grid import Grid, recoded, resolve_dittos
from faultbook.ingest.tables.headers import IGNORED, LOG, MAY_REPEAT, Form, Headers
from faultbook.ingest.tables.table import Fate, Flags, Ints, Part, Table, Texts
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.results.common import Notice
from faultbook.settings.reading import Reading, Source

LISTS_SHEET = "faultbook lists"  # where a blank workbook keeps its drop-down lists
_MAP_COLUMNS = "Name the columns under columns for this source; see docs/input-formats.md."


@dataclass(frozen=True)
class Reader:
    """What reading any file of a workspace needs."""

    reading: Reading
    lexicon: Lexicon
    corrections: Sequence[Line] = ()


def received_grids(path: Path, file: str, form: Form, source: Source, reader: Reader) -> list[Grid]:
    """Laid out, and not yet corrected."""
    return _received(path, file, form, source, reader)[2]


def _received(
    path: Path, file: str, form: Form, source: Source, reader: Reader
) -> tuple[Opened, list[Sheet], list[Grid], list[Notice]]:
    headers = Headers(form, reader.lexicon, {str(k): v for k, v in source.columns.items()})
    opened = open_file(
        path,
        file,
        source.encoding or reader.reading.encoding,
        lambda text: source.separator or find_separator(text, headers.is_known),
    )
    wanted = [name_key(name) for name in source.sheets or ()]
    sheets = [s for s in opened.sheets if not wanted or name_key(s.name or "") in wanted]
    blocks, notices = _blocks(file, sheets, headers, source, reader.lexicon)
    grids = [Grid.of(block) for block in blocks]
    return opened, sheets, grids, notices


def load_table(path: Path, file: str, form: Form, source: Source, reader: Reader) -> Table:
    opened, sheets, grids, notices = _received(path, file, form, source, reader)
    # The sheets left out here may be the other log's.
    left_out = {s.name for s in opened.sheets} - {s.name for s in sheets}
    lines = [
        c
        for c in reader.corrections
        if c.correction.file == file and c.correction.sheet not in left_out
    ]
    corrections, problems, *more = apply_corrections(lines, grids, form.fields)
    orphans = [
        resolve_dittos(grid, above, reader.lexicon, source.fill_down)
        for above, grid in zip([None, *grids], grids, strict=False)
    ]
    problems += [problem for grid in grids for problem in _unfit(file, grid, source)]
    if problems:
        raise FaultbookError(dict.fromkeys(problems))

    names = dict.fromkeys(name for grid in grids for name in grid.columns if name != IGNORED)
    cells = {
        name: _joined(grids, [g.columns.get(name, [None])[0] for g in grids]) for name in names
    }
    for name, codes in source.codes.items():
        if name in cells:
            cells[name] = recoded(cells[name], codes)
    read = sum(len(sheet.rows) for sheet in opened.sheets)
    table = Table(
        file=file,
        form=opened.form,
        read=read,
        skipped=read - sum(len(sheet.rows) for sheet in sheets),
        parts=[_part(grid) for grid in grids],
        part=np.repeat(np.arange(len(grids)), [len(grid.rows) for grid in grids]),
        row=np.concatenate([grid.rows for grid in grids]),
        fate=np.concatenate([_fates(grid, source) for grid in grids]),
        cells=cells,
        others=_others(grids),
        corrections=corrections,
        notices=[*notices, *(one for found in more for one in found)],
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
    if (struck := np.concatenate([_struck(grid) for grid in grids]) & table.live).any():
        count = int(struck.sum())
        places = some(table.places(struck), count)
        table.notices.append(notice("struck_through", count=count, places=places))
    if unseen := list(_unseen_values(grids, source)):
        table.notices.append(notice("filter_unused", file=file, values=some(unseen, most=10)))
    return table


def _blocks(
    file: str, sheets: Sequence[Sheet], headers: Headers, source: Source, lexicon: Lexicon
) -> tuple[list[Block], list[Notice]]:
    blocks, notices, problems, notes = [], [], [], []
    for sheet in sheets:
        layout = lay_out(sheet, headers, lexicon, source.header_row)
        blocks += layout.blocks
        notes += [place(file, sheet.name, index + 1) for index in layout.notes]
        notices += [
            notice("maybe_wrong_side", place=place(file, sheet.name, index + 1))
            for index in layout.notes
            if headers.form is LOG and any(map(lexicon.wrong_side.within, sheet.rows[index]))
        ]
        if layout.strays and headers.form is LOG:
            problems.append(_no_header(file, sheet, headers, layout.strays[0]))
        elif not layout.blocks and any(map(any, sheet.rows)) and sheet.name != LISTS_SHEET:
            notices.append(notice("sheet_passed_over", file=file, sheet=sheet.name or ""))
        if layout.blocks and sheet.hidden:
            notices.append(notice("hidden_sheet", file=file, sheet=sheet.name or ""))
        if cells := sheet.guessed_midnight:
            places = some([place(file, sheet.name, row + 1) for row, _ in cells])
            notices.append(notice("taken_as_midnight", count=len(cells), places=places))
    if not sheets:
        message = "The file has none of the sheets that the settings name."
        remedy = "Mend sheets for this source."
        problems.append(Problem(kind="no_sheet", message=message, remedy=remedy, file=file))
    elif not blocks and not problems:
        problems.append(_no_header(file, max(sheets, key=lambda s: len(s.rows)), headers, None))
    if problems:
        raise FaultbookError(problems)
    if notes:
        notices.append(notice("notes_passed_over", count=len(notes), places=some(notes)))
    return blocks, notices


def _no_header(file: str, sheet: Sheet, headers: Headers, stray: int | None) -> Problem:
    top = sheet.rows[: 20 if stray is None else stray][:20]
    widest = max(top, key=lambda row: sum(map(bool, row)), default=[])
    needs = " and ".join(group[0].removesuffix("_date") for group in headers.form.needs)
    message = f"No header with a column for {needs} was found"
    message += "." if stray is None else " above this row, which looks like a record."
    if any(widest):
        message += f" The likeliest header is: {some([c[:40] for c in widest if c], most=20)}."
    remedy = "Add its headers under reading.vocabulary.headers; see docs/input-formats.md."
    if headers.form is LOG:
        remedy = f"{_MAP_COLUMNS} The settings sheets and header_row leave out what is no log."
    row = None if stray is None else stray + 1
    return Problem(
        kind="no_header", message=message, remedy=remedy, file=file, sheet=sheet.name, row=row
    )


def _unfit(file: str, grid: Grid, source: Source) -> Iterator[Problem]:
    """Where the header and the settings leave a field or a filter without its one column."""

    def problem(kind: str, message: str) -> Problem:
        sheet, row = grid.block.sheet.name, grid.block.header.row + 1
        return Problem(
            kind=kind, message=message, remedy=_MAP_COLUMNS, file=file, sheet=sheet, row=row
        )

    missing = [n for f, n in source.columns.items() if n is not None and f not in grid.columns]
    missing += [name for name in (*source.keep, *source.drop) if grid.column(name) is None]
    missing += [
        name
        for name in (*source.codes, *source.fill_down)
        if name not in grid.columns and name not in source.columns
    ]
    for name in missing:
        found = some([header for header in grid.names if header], most=30)
        yield problem("no_column", f'The settings name the column "{name}"; the file has: {found}.')
    for name, indexes in grid.columns.items():
        if len(indexes) > 1 and name not in MAY_REPEAT:
            both = " and ".join(f'{i + 1} ("{grid.names[i]}")' for i in indexes)
            yield problem("two_columns", f"Columns {both} could each be the {name}.")


def _part(grid: Grid) -> Part:
    block = grid.block
    known = {index for indexes in grid.columns.values() for index in indexes}
    names = [name or f"{index + 1}" for index, name in enumerate(grid.names)]
    unread = [n for i, n in enumerate(names) if i not in known and (grid.cells[i] != "").any()]
    headers = {name: names[found[0]] for name, found in grid.columns.items() if name != IGNORED}
    positions = {name: found[0] + 1 for name, found in grid.columns.items()}
    header_row = block.header.row + 1 if block.header.depth else None
    return Part(block.sheet.name, block.titles, header_row, headers, positions, unread)


def _joined(grids: Sequence[Grid], columns: Sequence[int | None]) -> Texts:
    return np.concatenate(
        [
            np.full(len(grid.rows), "", dtype=object) if column is None else grid.cells[column]
            for grid, column in zip(grids, columns, strict=True)
        ]
    )


def _others(grids: Sequence[Grid]) -> list[Texts]:
    spare = []
    for grid in grids:
        read = {indexes[0] for name, indexes in grid.columns.items() if name != IGNORED}
        spare.append([index for index in range(len(grid.cells)) if index not in read])
    return [
        _joined(grids, [own[rank] if rank < len(own) else None for own in spare])
        for rank in range(max(map(len, spare)))
    ]


def _fates(grid: Grid, source: Source) -> Ints:
    fate = np.full(len(grid.rows), Fate.USED, dtype=np.int64)
    for filters, leaves in ((source.keep, False), (source.drop, True)):
        for name, values in filters.items():
            fate[grid.matching(name, values) == leaves] = Fate.FILTERED
    fate[grid.excluded] = Fate.EXCLUDED
    return fate


def _struck(grid: Grid) -> Flags:
    """The rows in which a filled cell is struck through."""
    sheet = grid.block.sheet
    rows = [r + 1 for r, c in sheet.struck if r < len(sheet.rows) and any(sheet.rows[r][c : c + 1])]
    return np.isin(grid.rows, rows)


def _unseen_values(grids: Sequence[Grid], source: Source) -> Iterator[str]:
    """A misspelt value under keep would silently lose its rows."""
    for name, values in source.keep.items():
        seen = {name_key(text) for g in grids for text in set(g.cells[g.column(name) or 0])}
        yield from (value for value in values if name_key(value) not in seen)
