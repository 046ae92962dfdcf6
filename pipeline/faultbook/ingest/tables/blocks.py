"""Cuts a sheet into blocks of data, each under its header and titles."""

from collections.abc import Container
from dataclasses import dataclass, field

from faultbook.ingest.cells.stamps import is_moment
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.header_rows import Header, first_header, is_comment, later_header
from faultbook.ingest.tables.headers import START, Headers
from faultbook.ingest.tables.row_kinds import Kind, RowKinds, text_of
from faultbook.ingest.tables.titles import Titles
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    header: Header
    titles: Titles
    rows: list[int] = field(default_factory=list)  # indexes
    wraps: dict[int, int] = field(default_factory=dict)  # a row of text, and the row it continues


@dataclass(frozen=True)
class SheetLayout:
    """The blocks of one sheet, and the rows that are in none.

    `notes` are rows of text that were passed over; `strays` look like records with no header.
    """

    blocks: list[Block]
    notes: list[int] = field(default_factory=list)
    strays: list[int] = field(default_factory=list)
    unsure_headings: list[int] = field(default_factory=list)


def lay_out(
    sheet: Sheet, headers: Headers, lexicon: Lexicon, source: Source, records: Container[int] = ()
) -> SheetLayout:
    """Cut a sheet into blocks of records, each under its header and titles.

    `records` are the indexes of rows that are known to be records, whatever they look like.
    """
    header = first_header(sheet.rows, headers, source.header_row)
    if header is None:
        return SheetLayout([], strays=[i for i, row in enumerate(sheet.rows) if _is_stray(row, 2)])
    above = sheet.rows[: header.row]
    cells = min(3, max(2, len(header.stacks)))
    strays = [i for i, r in enumerate(above) if source.header_row is None and _is_stray(r, cells)]
    texts = [text_of(row) for row in above if any(row)]
    titles = Titles.from_texts([text for text in texts if not lexicon.closing.leading(text)])
    blocks, layout = [Block(sheet, header, titles)], SheetLayout([], strays=strays)
    dates_repeat = any(name in START for name in source.fill_down)
    kinds, resume = RowKinds(header, headers.form, lexicon, above, dates_repeat), header.end
    record, last = None, 0  # the record that text could continue, and its last line
    for index, row in enumerate(sheet.rows):
        if index < resume or not any(row):
            continue
        if not kinds.is_plain(row) and index not in sheet.broken and index not in records:
            again = later_header(sheet.rows, index, headers, header)
            if again:
                resume, last = again.end, again.end - 1
                if not again.repeats(header):
                    header, record = again, None
                    kinds = RowKinds(again, headers.form, lexicon, above, dates_repeat)
                continue
            kind = kinds.kind(
                row, None if record is None else sheet.rows[record], index == last + 1
            )
            if kind == "wrap" and record is not None:
                blocks[-1].wraps[index], last = record, index
            elif kind != "data":
                earlier, titles = titles, _titles_after(titles, kind, text_of(row), index)
                if kind != "title" or titles.station != earlier.station:
                    record = None
                if kind in ("note", "remark"):
                    layout.notes.append(index)
                elif kind == "unsure_heading":
                    layout.unsure_headings.append(index)
            if kind != "data":
                continue
        if header is not blocks[-1].header or titles is not blocks[-1].titles:
            blocks.append(Block(sheet, header, titles))
        blocks[-1].rows.append(index)
        record = last = index
    layout.blocks.extend([block for block in blocks if block.rows] or blocks[:1])
    return layout


def _titles_after(titles: Titles, kind: Kind, text: str, row: int) -> Titles:
    if kind in ("title", "heading", "unsure_heading"):
        return titles.under_heading(text)
    return titles.under_note(text, row) if kind == "note" else titles


def _is_stray(row: list[str], cells: int) -> bool:
    """Tell whether a row looks like a record, though no header stands above it."""
    filled = [cell for cell in row if cell]
    labelled = any(cell.endswith(":") for cell in filled)
    return (
        len(filled) >= cells
        and not labelled
        and not is_comment(row)
        and any(map(is_moment, filled))
    )
