"""Finds the headers in a sheet, and tells the rows of data from the layout around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.cells.stamps import looks_dated
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.lexicon import Lexicon, fold
from faultbook.ingest.tables.headers import IGNORED, LOG, START, Headers
from faultbook.ingest.tables.titles import is_period, station_in, years_in

_HEADER_WITHIN_ROWS = 100
_DEEPEST_HEADER = 3
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Header:
    row: int  # the index of its first line
    depth: int
    stacks: list[list[str]]  # each column's header cells, top to bottom
    columns: dict[str, list[int]]

    @property
    def names(self) -> list[str]:
        return [" ".join(stack) for stack in self.stacks]


@dataclass(frozen=True)
class Block:
    """Rows under one header. `titles` stand above them, the nearest last."""

    sheet: Sheet
    header: Header
    titles: list[str]
    rows: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    """`notes` are rows of text that were passed over; `strays` look like records with no header."""

    blocks: list[Block]
    notes: list[int]
    strays: list[int]


def lay_out(sheet: Sheet, headers: Headers, lexicon: Lexicon, header_row: int | None) -> Layout:
    header = _first_header(sheet.rows, headers, header_row)
    above = range(len(sheet.rows) if header is None else header.row)
    strays = [i for i in above if header_row is None or header is None if _is_stray(sheet.rows[i])]
    if header is None:
        return Layout([], [], strays)
    titles = [_text(sheet.rows[i]) for i in above if any(sheet.rows[i])]
    blocks, notes = [Block(sheet, header, titles)], []
    headings: list[str] = []
    keys, numbered = _key_columns(header, headers), header.columns.get(IGNORED, [])
    resume = header.row + header.depth
    for index, row in enumerate(sheet.rows):
        if index < resume or not any(row):
            continue
        key = row[keys[0]] if keys[0] < len(row) else ""
        plain = key[:1].isdigit() and len(key) > 4 and len(row) - row.count("") > 1 + len(numbered)
        if not (plain and len(key) < 30 and not _is_closing(row, keys, lexicon)):
            if again := _header_at(sheet.rows, index, headers, like=header):
                resume = index + again.depth
                if again.stacks != header.stacks:
                    header, keys = again, _key_columns(again, headers)
                    numbered = header.columns.get(IGNORED, [])
                    blocks.append(Block(sheet, header, blocks[-1].titles))
                continue
            kind = "data" if index in sheet.broken else _kind(row, header, headers, lexicon)
            if kind == "heading":
                headings.append(_text(row))
            elif kind == "note":
                notes.append(index)
            if kind != "data":
                continue
        if headings:
            blocks.append(Block(sheet, header, _latest([*blocks[-1].titles, *headings])))
            headings = []
        blocks[-1].rows.append(index)
    return Layout([block for block in blocks if block.rows] or blocks[:1], notes, strays)


def _first_header(rows: Sequence[list[str]], headers: Headers, stated: int | None) -> Header | None:
    if stated == 0:
        stacks: list[list[str]] = [[] for _ in range(max(map(len, rows), default=0))]
        header = Header(0, 0, stacks, headers.assigned(stacks))
        return header if _is_complete(header, headers) else None
    places = range(_HEADER_WITHIN_ROWS) if stated is None else [stated - 1]
    for index in places:
        if found := _header_at(rows, index, headers):
            # A title can hold a header's word, as "Гара" does; the fuller row below is the header.
            below = range(index + 1, index + (6 if stated is None else 0))
            rivals = (_header_at(rows, i, headers) for i in below)
            return max(
                [found, *filter(None, rivals)],
                key=lambda h: (len(h.columns), h.row * (h.row < index + found.depth)),
            )
    return None


def _header_at(
    rows: Sequence[list[str]], index: int, headers: Headers, like: Header | None = None
) -> Header | None:
    """The fullest header that begins at this row. A later one must be as good as the first."""
    best = None
    for depth in range(1, _DEEPEST_HEADER + 1):
        lines = rows[index : index + depth]
        if len(lines) < depth or not any(lines[-1]) or any(map(_is_value, lines[-1])):
            break
        if not headers.given and not any(map(headers.is_known, lines[-1])):
            if depth > 1 or like or sum(map(bool, lines[0])) < 2:
                break
            continue
        stacks = _stacks(lines)
        found = Header(index, depth, stacks, headers.assigned(stacks))
        if _is_complete(found, headers) and (
            best is None or len(found.columns) > len(best.columns)
        ):
            best = found
    if best and like and best.stacks != like.stacks:
        by_name = [f for f in best.columns if not isinstance(headers.given.get(f), int)]
        if [list(map(fold, s)) for s in best.stacks] == [list(map(fold, s)) for s in like.stacks]:
            return replace(best, stacks=like.stacks)
        return best if len(by_name) >= max(2, len(like.columns) / 2) else None
    return best


def _stacks(lines: Sequence[list[str]]) -> list[list[str]]:
    """An upper cell reaches to the right over the lower cells that have none of their own."""
    width = max(map(len, lines))
    grid = [line + [""] * (width - len(line)) for line in lines]
    for level, line in enumerate(grid[:-1]):
        for column in range(1, width):
            same_group = all(upper[column] == upper[column - 1] for upper in grid[:level])
            below = grid[level + 1 :]
            spans = any(low[column] for low in below) and any(low[column - 1] for low in below)
            if not line[column] and same_group and spans:
                line[column] = line[column - 1]
    return [list(dict.fromkeys(filter(None, column))) for column in zip(*grid, strict=True)]


def _is_complete(header: Header, headers: Headers) -> bool:
    return all(any(name in header.columns for name in group) for group in headers.form.needs)


def _key_columns(header: Header, headers: Headers) -> list[int]:
    """The columns that every row of data fills, the date first."""
    needed = ("start_date", *START) if headers.form is LOG else headers.form.needs[0]
    return [header.columns[name][0] for name in needed if name in header.columns]


def _kind(row: list[str], header: Header, headers: Headers, lexicon: Lexicon) -> str:
    """One of data, heading, note and layout."""
    keys = _key_columns(header, headers)
    filled = [cell for cell in row if cell]
    counting = len(filled) > 2 and filled == [str(n) for n in range(1, len(filled) + 1)]
    if (
        counting
        and len(header.stacks) > 3 - (headers.form is LOG)
        and not any(header.columns.get(f) for f in ("rest_h",))
    ):
        return "layout"
    if all(set(cell) <= set("-–—=_+*|: ") for cell in filled) or _is_closing(row, keys, lexicon):
        return "layout"
    numbered = header.columns.get(IGNORED, [])
    own = [(i, c) for i, c in enumerate(row) if c and not (i in numbered and is_number(c))]
    if not own:
        return "layout"
    text = _text(row)
    if headers.form is not LOG:
        lone = len(own) == 1 and (own[0][0] not in keys or len(headers.form.needs) > 1)
        return "note" if (lone and not _DIGIT.match(text)) or text.startswith("#") else "data"
    if any(i in keys and (looks_dated(c) or _is_ditto(c)) and len(c) < 30 for i, c in own):
        return "data"
    stations = header.columns.get("station", [])
    said = [cell for i, cell in own if i not in stations]
    if said and all(lexicon.closing.leading(cell) == "footer" for cell in said):
        return "layout"
    labelled = len(own) == 2 and own[0][1].endswith(":")
    if (len(own) > 1 and not labelled) or (looks_dated(text) and not station_in(text)):
        return "data"
    if station_in(text) or is_period(text):
        return "heading"
    return "note"


def _is_closing(row: list[str], keys: list[int], lexicon: Lexicon) -> bool:
    """A total or a footer. A station may be called "Средно село", so one word is not enough."""
    place, first = next((i, cell) for i, cell in enumerate(row) if cell)
    if first[0].isdigit() or not lexicon.closing.leading(first):
        return False
    if any(looks_dated(row[i]) for i in keys if place != i < len(row)):
        return False
    alone = len(row) - row.count("") == 1 and (
        len(row) > 1 and (place not in keys or bool(_DIGIT.search(first)))
    )
    return ":" in first or alone or is_period(lexicon.closing.without(first))


def _is_ditto(text: str) -> bool:
    return not fold(text)


def _is_value(text: str) -> bool:
    return bool(_DIGIT.search(text)) and (is_number(text) or (len(text) < 30 and looks_dated(text)))


def _is_stray(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    timed = any(len(cell) < 30 and looks_dated(cell) and cell[0].isdigit() for cell in filled)
    return timed and len(filled) > 2 and not any(cell.endswith(":") for cell in filled)


def _latest(titles: list[str]) -> list[str]:
    """The last title with a station and the last with a year: a heading replaces those above it."""
    named = [title for title in titles if station_in(title)][-1:]
    dated = [title for title in titles if years_in([title])][-1:]
    return [
        *(re.sub(r"\d{4}", "", title) for title in named if title not in dated),
        *dated,
    ] or titles[-1:]


def _text(row: list[str]) -> str:
    return ", ".join(cell for cell in row if cell).replace(":, ", ": ")
