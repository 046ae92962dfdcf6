"""Lays out a file for a look at its columns, even if the reader finds no header in it."""

from faultbook.ingest.cells.stamps import is_moment
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.blocks import Block, lay_out
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.header_rows import Header, is_comment
from faultbook.ingest.tables.headers import LOG, Form, Headers
from faultbook.ingest.tables.positions import settle_columns
from faultbook.ingest.tables.received import chosen_sheets, headers_of
from faultbook.ingest.tables.titles import Titles
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source

_HEADER_WITHIN = 100


def trial_grids(opened: Opened, form: Form, source: Source, lexicon: Lexicon) -> list[Grid]:
    """Return the grids of each sheet, under its header or else under the likeliest row."""
    headers = headers_of(form, source, lexicon)
    grids = [
        Grid.from_block(block)
        for sheet in chosen_sheets(opened, source)
        for block in lay_out(sheet, headers, lexicon, source).blocks or _likeliest(sheet, headers)
    ]
    if form is LOG:
        settle_columns(grids, source, lexicon)
    return grids


def _likeliest(sheet: Sheet, headers: Headers) -> list[Block]:
    """Take as the header the wide row above the first date, or in a register the first one."""
    top = [(i, row) for i, row in enumerate(sheet.rows[:_HEADER_WITHIN]) if not is_comment(row)]
    wide = [(index, row) for index, row in top if sum(map(bool, row)) > 1] or top
    if not any(any(row) for _, row in wide):
        return []
    dated = (number for number, (_, row) in enumerate(wide) if any(map(is_moment, row)))
    first_record = next(dated, 1) if headers.form is LOG else 1
    index, row = wide[first_record - 1] if first_record else (wide[0][0], [])
    width = max(len(row) for _, row in wide)
    stacks = [[cell] if cell else [] for cell in row + [""] * (width - len(row))]
    header = Header(index, min(first_record, 1), stacks, headers.assign_columns(stacks))
    rows = [i for i in range(header.end, len(sheet.rows)) if any(sheet.rows[i])]
    return [
        Block(sheet, header, Titles.from_texts([" ".join(row) for row in sheet.rows[:index]]), rows)
    ]
