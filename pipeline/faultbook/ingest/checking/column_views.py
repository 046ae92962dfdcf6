"""Each column of a log: what it was taken for and why, and what it holds."""

from collections.abc import Sequence

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.cells.stamps import is_moment
from faultbook.ingest.checking.views import Category, CheckedColumn, CheckedSheet, Content
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.proposals.columns import Proposer, taken_for
from faultbook.ingest.tables.blocks import Block, lay_out
from faultbook.ingest.tables.content import MOMENTS, content_of
from faultbook.ingest.tables.grid import Grid, by_header
from faultbook.ingest.tables.header_rows import Header, is_comment
from faultbook.ingest.tables.headers import (
    IGNORED,
    LOG,
    Headers,
    mentions,
)
from faultbook.ingest.tables.received import chosen_sheets, headers_of
from faultbook.ingest.tables.table import Texts, distinct, where
from faultbook.ingest.tables.titles import Titles
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source

_MOST_CATEGORIES = 300
_ALWAYS_CATEGORIES = ("class", "status", "kind", "entry", "dangerous", "planned", "cause")
_HEADER_WITHIN = 100


def judged_sheets(
    grids: Sequence[Grid], source: Source, lexicon: Lexicon, lacks_station: bool
) -> list[CheckedSheet]:
    sheets: dict[tuple[str | None, int | None], CheckedSheet] = {}
    for group in by_header(grids):
        columns = _judged_columns(group, source, lexicon, lacks_station)
        for grid in group:
            sheet, header = grid.block.sheet.name, grid.block.header
            row = header.row + 1 if header.depth else None
            sheets[sheet, row] = CheckedSheet(
                sheet=sheet,
                header_row=row,
                columns={
                    n: grid.names[c[0]] or str(c[0] + 1)
                    for n, c in grid.columns.items()
                    if n != IGNORED
                },
                unread=[
                    c.header or str(c.position)
                    for c in columns
                    if c.why == "unread" and c.content != "blank"
                ],
                all_columns=columns,
            )
    return list(sheets.values())


def has_dashes(grids: Sequence[Grid], sheets: Sequence[CheckedSheet], lexicon: Lexicon) -> bool:
    """Whether the column that is, or may be, the station's has a dash or "unknown" in some row."""
    indexes = {
        sheet.sheet: column.position - 1
        for sheet in sheets
        for column in sheet.all_columns
        if (column.proposal or column.field) == "station"
    }
    return any(
        where(cells, lambda text: lexicon.state(text) in ("blank", "unknown")).any()
        for grid in grids
        if (index := indexes.get(grid.block.sheet.name)) is not None
        for cells in grid.cells[index : index + 1]
    )


def trial_grids(opened: Opened, source: Source, lexicon: Lexicon) -> list[Grid]:
    """For a file that was refused for want of a header."""
    headers = headers_of(LOG, source, lexicon)
    return [
        Grid.of(block)
        for sheet in chosen_sheets(opened, source)
        for block in lay_out(sheet, headers, lexicon, source).blocks or _likeliest(sheet, headers)
    ]


def _likeliest(sheet: Sheet, headers: Headers) -> list[Block]:
    """For a sheet whose header names no start: the wide row above the first one with a date."""
    top = [(i, row) for i, row in enumerate(sheet.rows[:_HEADER_WITHIN]) if not is_comment(row)]
    wide = [(index, row) for index, row in top if sum(map(bool, row)) > 1] or top
    dated = next((n for n, (_, row) in enumerate(wide) if any(map(is_moment, row))), 1)
    if not any(any(row) for _, row in wide):
        return []
    index, row = wide[dated - 1] if dated else (wide[0][0], [])
    width = max(len(row) for _, row in wide)
    stacks = [[cell] if cell else [] for cell in row + [""] * (width - len(row))]
    header = Header(index, min(dated, 1), stacks, headers.assigned(stacks))
    rows = [i for i in range(header.end, len(sheet.rows)) if any(sheet.rows[i])]
    return [Block(sheet, header, Titles.of([" ".join(row) for row in sheet.rows[:index]]), rows)]


def _judged_columns(
    group: Sequence[Grid], source: Source, lexicon: Lexicon, lacks_station: bool
) -> list[CheckedColumn]:
    """Of grids that have one header."""
    first = group[0]
    count = len(first.block.header.stacks)
    cells = [np.concatenate([grid.cells[index] for grid in group]) for index in range(count)]
    contents = [content_of(column, lexicon) for column in cells]
    proposed = Proposer(first, cells, contents, source, lexicon).proposals(lacks_station)
    columns = []
    for index, header in enumerate(first.names[:count]):
        field, why = taken_for(first, index, source)
        people = field in ("operator", "shift") or "person" in mentions(header)
        categories = (
            [] if people else _categories(first, index, cells[index], contents[index], source)
        )
        columns.append(
            CheckedColumn(
                position=index + 1,
                header=header,
                field=field,
                why=why,
                content="categories"
                if categories and contents[index] == "text"
                else contents[index],
                proposal=proposed.get(index),
                categories=categories,
            )
        )
    return columns


def _categories(
    grid: Grid, index: int, cells: Texts, content: Content, source: Source
) -> list[Category]:
    field = taken_for(grid, index, source)[0] or ""
    if content in (*MOMENTS, "blank") or (content == "numbers" and field not in _ALWAYS_CATEGORIES):
        return []
    codes, values = distinct(cells)
    few = 2 * len(values) <= len(cells) or (len(values) < len(cells) and len(values) <= 10)
    if len(values) > _MOST_CATEGORIES or not (
        few or content != "text" or field in _ALWAYS_CATEGORIES
    ):
        return []
    keep, drop = (
        [
            set(map(name_key, own))
            for name, own in filters.items()
            if index in grid.columns_called(name)
        ]
        for filters in (source.keep, source.drop)
    )
    counts = np.bincount(codes).tolist()
    return [
        Category(
            value=value,
            count=count,
            kept=all(name_key(value) in own for own in keep)
            and not any(name_key(value) in own for own in drop),
        )
        for value, count in sorted(zip(values, counts, strict=True), key=lambda p: (-p[1], p[0]))
    ]
