"""Finds a header of one, two or three rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.cells.stamps import is_moment
from faultbook.ingest.tables.headers import MAY_REPEAT, START, Headers, events_in, is_form_hint
from faultbook.ingest.vocabulary.lexicon import fold

_WITHIN_ROWS = 100
_DEEPEST = 3
_TITLE_ROWS = 6
_COMMENT = re.compile(r"(?:#+|//+|%+)(?:$| +\D)|#{2}|#[^\W\d]+ [^\W\d]|/\*")

Rows = Sequence[list[str]]


@dataclass(frozen=True)
class Header:
    row: int  # the index of its first line
    depth: int
    stacks: list[list[str]]  # each column's header cells, top to bottom
    columns: dict[str, list[int]]  # by field

    @property
    def names(self) -> list[str]:
        return [" ".join(stack) for stack in self.stacks]

    @property
    def end(self) -> int:
        return self.row + self.depth

    def repeats(self, other: "Header") -> bool:
        return list(map(fold, self.names)) == list(map(fold, other.names))


def first_header(rows: Rows, headers: Headers, stated_row: int | None) -> Header | None:
    """Find the header of a sheet. A `stated_row` of 0 means that it has none."""
    if stated_row == 0:
        stacks: list[list[str]] = [[] for _ in range(max(map(len, rows), default=0))]
        return _if_complete(Header(0, 0, stacks, headers.assign_columns(stacks)), headers)
    if stated_row is not None:
        return _header_at(rows, stated_row - 1, headers)
    best = None
    for index in range(_WITHIN_ROWS):
        if best and (index > best.row + _TITLE_ROWS or _has_values(rows[index : index + 1])):
            break
        # A title can hold a header's word, and can pass for a header's upper line.
        found = _header_at(rows, index, headers)
        if found and (not best or _is_better_header(found, best)):
            best = found
    return best


def is_comment(row: list[str]) -> bool:
    """Tell whether a row is a line such as "# Exported on Monday".

    A lone # beside other cells heads a column.
    """
    return bool(row and _COMMENT.match(row[0]) and (fold(row[0]) or not any(row[1:])))


def gives_forms(row: list[str]) -> bool:
    """Tell whether most cells of a row give units or formats, and none holds a value."""
    worded = [cell for cell in row if fold(cell)]
    return 2 * sum(map(is_form_hint, worded)) > len(worded) and not _has_values([row])


def _is_better_header(found: Header, best: Header) -> bool:
    if found.row < best.end and any(len(found.columns.get(name, ())) > 1 for name in START):
        return False  # only the line above tells its dates and times apart
    if found.row < best.end:
        return len(found.columns) >= len(best.columns)
    return len(found.columns) > len(best.columns)


def later_header(rows: Rows, index: int, headers: Headers, earlier: Header) -> Header | None:
    """Find the same header again, or a row with too many known names to be a record."""
    if not any(map(headers.is_known, rows[index])):
        return None
    found = _header_at(rows, index, headers)
    if found is None or found.repeats(earlier):
        return found
    # A record just above a header must not pass for its upper line.
    below = _header_at(rows, index + 1, headers) if found.depth > 1 else None
    if below and (below.repeats(earlier) or len(below.columns) >= len(found.columns)):
        return None
    by_name = [field for field in found.columns if not isinstance(headers.given.get(field), int)]
    return found if len(by_name) >= max(2, len(earlier.columns) / 2) else None


def _header_at(rows: Rows, index: int, headers: Headers) -> Header | None:
    """Return the header with most fields that begins at this row."""
    best = None
    for depth in range(1, _DEEPEST + 1):
        lines = rows[index : index + depth]
        if len(lines) < depth or not any(lines[-1]) or _has_values(lines[-1:]):
            break
        if depth > 1 and _is_title(lines[-2], lines[-1], headers):
            break
        stacks = _stack_header_cells(lines)
        found = _if_complete(Header(index, depth, stacks, headers.assign_columns(stacks)), headers)
        needed = 0 if best is None else len(best.columns) + (not gives_forms(lines[-1]))
        if found and len(found.columns) >= needed:
            best = found
    return best


def _stack_header_cells(lines: Rows) -> list[list[str]]:
    """Return each column's header cells, from top to bottom.

    An upper cell reaches to the right over the lower cells that have none of their own.
    """
    width = max(map(len, lines))
    grid = [line + [""] * (width - len(line)) for line in lines]
    for level, line in enumerate(grid[:-1]):
        above, below = grid[:level], grid[level + 1 :]
        for column in range(1, width):
            same_group = all(upper[column] == upper[column - 1] for upper in above)
            spans = all(any(lower[c] for lower in below) for c in (column - 1, column))
            if not line[column] and same_group and spans:
                line[column] = line[column - 1]
    return [list(dict.fromkeys(filter(None, column))) for column in zip(*grid, strict=True)]


def _if_complete(header: Header, headers: Headers) -> Header | None:
    met = all(any(name in header.columns for name in group) for group in headers.form.needs)
    return header if met else None


def _is_title(line: list[str], below: list[str], headers: Headers) -> bool:
    """Tell whether a line above a header is a title.

    A lone cell above a header is part of it only if it heads columns, as "Cleared" does.
    """
    filled = [index for index, cell in enumerate(line) if cell]
    if is_comment(line) or len(filled) != 1:
        return is_comment(line)
    index, field = filled[0], headers.field(line[filled[0]])
    heads = field and (field not in MAY_REPEAT or not any(below[index : index + 1]))
    return not (heads or (index and events_in(line[index])))


def _has_values(lines: Rows) -> bool:
    return any(is_number(cell) or is_moment(cell) for line in lines for cell in line if cell)
