"""A block's cells as an array, with merged cells, ditto marks and the source's filters applied."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.files.serials import usual_day_number
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.blocks import Block
from faultbook.ingest.tables.headers import columns_named
from faultbook.ingest.tables.table import Flags, Ints, Texts, distinct, join_columns, where
from faultbook.ingest.vocabulary.lexicon import Lexicon, fold
from faultbook_schemas.declarations import RECORD, SIDE_TABLES

DAY_AND_MONTH, CLOCK_TIME = "{}.{:0>2}", "{}:{:0>2}"
_DATED = {name for table in (RECORD, *SIDE_TABLES) for name in table.names("day", "moment")}
_DITTO = re.compile(
    r"""[-–—_ ]*(?:["“”„«»″〃]{1,2}|'{2}|,,|/ ?/|\\\\|\|\|)[-–—_ ]*|[-–—]+ ?(?:/|II|ІІ) ?[-–—]+"""
)


@dataclass
class Grid:
    """The cells of one block, by column.

    Corrections change `cells`, mark `excluded`, and may add a column that the file lacks.
    """

    block: Block
    rows: Ints  # as a spreadsheet numbers them
    cells: list[Texts]  # by column
    names: list[str]
    columns: dict[str, list[int]]
    too_wide: Flags
    cut_short: Flags
    excluded: Flags
    by_content: frozenset[str] = field(default_factory=frozenset)  # fields that no header gave

    @classmethod
    def from_block(cls, block: Block) -> "Grid":
        sheet, names = block.sheet, block.header.names
        rows = [sheet.rows[index] for index in block.rows]
        width = len(names)
        too_wide = np.array([any(row[width:]) for row in rows], dtype=bool)
        whole = np.empty((len(rows), width), dtype=object)
        if rows:
            whole[:] = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
        numbers = np.array(block.rows, dtype=np.int64) + 1
        cells = list(whole.T)
        _fill_merged(sheet, numbers, cells)
        excluded = np.zeros(len(rows), dtype=bool)
        cut_short = np.isin(numbers - 1, list(sheet.broken))
        columns = dict(block.header.columns)
        return cls(block, numbers, cells, names, columns, too_wide, cut_short, excluded)

    def column(self, name: str) -> int | None:
        """Find a column by its header, or else by its field, or else by its position from 1."""
        return next(iter(self.columns_called(name)), None)

    def rows_matching(self, name: str, values: Sequence[str]) -> Flags:
        """Return the rows that have one of `values`, in any column with this header."""
        wanted = set(map(name_key, values))
        found = np.zeros(len(self.rows), dtype=bool)
        for column in self.columns_called(name):
            codes, texts = distinct(self.cells[column])
            found |= np.array([name_key(text) in wanted for text in texts], dtype=bool)[codes]
        return found

    def field_cells(self, name: str) -> Texts:
        """Return a field's cells, joined with any month or minutes in a column of their own."""
        if name not in self.columns:
            return np.full(len(self.rows), "", dtype=object)
        cells = self.cells[self.columns[name][0]]
        event, _, part = name.partition("_")
        if self.block.sheet.from_1904 and event in _DATED:
            cells = np.array(list(map(usual_day_number, cells)), dtype=object)
        if part != "time" and (month := self.columns.get(f"{event}_month")):
            cells = join_parts(cells, self.cells[month[0]], DAY_AND_MONTH)
        elif part != "date" and (minute := self.columns.get(f"{event}_minute")):
            form = "{:0>1} h {} min" if name == "duration" else CLOCK_TIME
            cells = join_parts(cells, self.cells[minute[0]], form)
        return cells

    def columns_called(self, name: str) -> list[int]:
        stacks = self.block.header.stacks
        found = columns_named(name, stacks) or self.columns.get(name.lower(), [])[:1]
        is_position = name.isdecimal() and 0 < int(name) <= len(stacks)
        return found or ([int(name) - 1] if is_position else [])


def by_header(grids: Sequence[Grid]) -> list[list[Grid]]:
    """Group the grids that have one header. A sheet may have too few rows to be judged alone."""
    alike: dict[tuple[str, ...], list[Grid]] = {}
    for grid in grids:
        alike.setdefault(tuple(map(fold, grid.block.header.names)), []).append(grid)
    return list(alike.values())


def resolve_dittos(
    grid: Grid,
    above: Grid | None,
    lexicon: Lexicon,
    fill_down: Sequence[str],
    optional: Collection[str] = (),
) -> Flags:
    """Replace each ditto mark by the cell above, and return the rows that have none above.

    In an `optional` field such a mark stays.
    """
    filled = {index for name in fill_down for index in grid.columns.get(name, [])}
    read = {index for indexes in grid.columns.values() for index in indexes}
    spared = {index for name in optional for index in grid.columns.get(name, [])}
    orphans = np.zeros(len(grid.rows), dtype=bool)
    follows = above is not None and _continues(grid.block, above.block)

    def is_mark(text: str) -> object:
        if len(text) > 15 or text[0].isdigit():
            return False
        return _DITTO.fullmatch(text) or lexicon.ditto.whole(text)

    for index, cells in enumerate(grid.cells[: len(grid.block.header.stacks)]):
        marks = where(cells, is_mark)
        copies = marks | (cells == "") if index in filled else marks
        if copies.any():
            first = above.cells[index][-1] if above and follows else ""
            source = np.maximum.accumulate(np.where(copies, 0, np.arange(1, len(cells) + 1)))
            above_all = marks & (source == 0) & (first == "")
            resolved = np.concatenate([np.array([first], dtype=object), cells])[source]
            cells[:] = np.where(above_all & (index in spared), cells, resolved)
            orphans |= above_all & (index in read - spared)
    return orphans


def apply_codes(cells: Texts, codes: Mapping[str, str]) -> Texts:
    by_key = {name_key(code): meaning for code, meaning in codes.items()}
    which, texts = distinct(cells)
    return np.array([by_key.get(name_key(text), text) for text in texts], dtype=object)[which]


def join_parts(first: Texts, second: Texts, form: str) -> Texts:
    """Join days with months, or hours with minutes. A word such as "open" stays as it is."""

    def append_part(whole: str, part: str) -> str:
        bare = whole.rstrip(".").isdecimal() or not whole
        return form.format(whole.rstrip("."), part) if bare and fold(part) else whole

    return join_columns(first, second, append_part)


def _continues(block: Block, above: Block) -> bool:
    """Tell whether a block goes on from the one above.

    A heading or a note may name another station, so nothing is carried down past one.
    """
    same = (
        block.titles.station == above.titles.station
        and block.titles.note_row == above.titles.note_row
    )
    return same and block.header is above.header and bool(above.rows)


def _fill_merged(sheet: Sheet, numbers: Ints, cells: list[Texts]) -> None:
    for (top, left), (bottom, _) in sheet.merges:
        if bottom > top and left < len(cells) and top < len(sheet.rows):
            first, last = numbers.searchsorted([top + 1, bottom + 2])
            if first < len(numbers) and numbers[first] == top + 1:
                cells[left][first:last] = cells[left][first]
