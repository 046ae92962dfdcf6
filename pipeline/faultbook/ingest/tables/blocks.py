"""Cuts a sheet into blocks of data, each under its header and titles."""

from dataclasses import dataclass, field

from faultbook.ingest.cells.stamps import is_moment
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.header_rows import Header, first_header, later_header
from faultbook.ingest.tables.headers import Headers
from faultbook.ingest.tables.row_kinds import RowKinds, text_of
from faultbook.ingest.tables.titles import Titles


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    header: Header
    titles: Titles
    rows: list[int] = field(default_factory=list)  # indexes


@dataclass(frozen=True)
class Layout:
    """`notes` are rows of text that were passed over; `strays` look like records with no header."""

    blocks: list[Block]
    notes: list[int]
    strays: list[int]


def lay_out(sheet: Sheet, headers: Headers, lexicon: Lexicon, header_row: int | None) -> Layout:
    header = first_header(sheet.rows, headers, header_row)
    if header is None:
        return Layout([], [], [i for i, row in enumerate(sheet.rows) if _is_stray(row, 2)])
    above = sheet.rows[: header.row]
    cells = min(3, max(2, len(header.stacks)))
    strays = [i for i, row in enumerate(above) if header_row is None and _is_stray(row, cells)]
    texts = [text_of(row) for row in above if any(row)]
    titles = Titles.of([text for text in texts if not lexicon.closing.leading(text)])
    blocks, notes = [Block(sheet, header, titles)], []
    kinds, resume = RowKinds(header, headers.form, lexicon), header.end
    for index, row in enumerate(sheet.rows):
        if index < resume or not any(row):
            continue
        if not kinds.is_plain(row) and index not in sheet.broken:
            if again := later_header(sheet.rows, index, headers, header):
                resume = again.end
                if not again.repeats(header):
                    header, kinds = again, RowKinds(again, headers.form, lexicon)
                continue
            kind = kinds.kind(row)
            if kind == "heading":
                titles = titles.under_heading(text_of(row))
            elif kind == "note":
                titles = titles.under_note(text_of(row), index)
            if kind in ("note", "overflow"):
                notes.append(index)
            if kind != "data":
                continue
        if header is not blocks[-1].header or titles is not blocks[-1].titles:
            blocks.append(Block(sheet, header, titles))
        blocks[-1].rows.append(index)
    return Layout([block for block in blocks if block.rows] or blocks[:1], notes, strays)


def _is_stray(row: list[str], cells: int) -> bool:
    filled = [cell for cell in row if cell]
    labelled = any(cell.endswith(":") for cell in filled)
    return len(filled) >= cells and not labelled and any(map(is_moment, filled))
