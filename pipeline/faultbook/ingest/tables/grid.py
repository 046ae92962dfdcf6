"""A block's cells as an array, with merged cells, ditto marks and the source's filters applied."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.blocks import Block
from faultbook.ingest.tables.headers import columns_named
from faultbook.ingest.tables.table import Flags, Ints, Texts, distinct, where

_DITTO = re.compile(
    r"""[-–—_ ]*(?:["“”„«»″〃]{1,2}|'{2}|,,|/ ?/|\\\\|\|\|)[-–—_ ]*|[-–—]+ ?(?:/|II|ІІ) ?[-–—]+"""
)


@dataclass
class Grid:
    """Corrections change `cells`, mark `excluded`, and may add a column that the file lacks."""

    block: Block
    rows: Ints  # as a spreadsheet numbers them
    cells: list[Texts]  # by column
    names: list[str]
    columns: dict[str, list[int]]
    too_wide: Flags
    cut_short: Flags
    excluded: Flags

    @classmethod
    def of(cls, block: Block) -> "Grid":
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
        """By its header, or else by its field."""
        found = columns_named(name, self.block.header.stacks) or self.columns.get(name.lower())
        return found[0] if found else None

    def matching(self, name: str, values: Sequence[str]) -> Flags | None:
        """The rows whose cell is one of `values`, or None if there is no such column."""
        if (column := self.column(name)) is None:
            return None
        wanted = set(map(name_key, values))
        codes, texts = distinct(self.cells[column])
        return np.array([name_key(text) in wanted for text in texts], dtype=bool)[codes]


def resolve_dittos(
    grid: Grid, above: Grid | None, lexicon: Lexicon, fill_down: Sequence[str]
) -> Flags:
    """Replaces each mark by the cell above it, and gives the rows where a field's has none."""
    filled = {index for name in fill_down for index in grid.columns.get(name, [])}
    read = {index for indexes in grid.columns.values() for index in indexes}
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
            cells[:] = np.concatenate([np.array([first], dtype=object), cells])[source]
            orphans |= marks & (source == 0) & (first == "") & (index in read)
    return orphans


def recoded(cells: Texts, codes: Mapping[str, str]) -> Texts:
    by_key = {name_key(code): meaning for code, meaning in codes.items()}
    which, texts = distinct(cells)
    return np.array([by_key.get(name_key(text), text) for text in texts], dtype=object)[which]


def _continues(block: Block, above: Block) -> bool:
    """A heading or a note may name another station, so nothing is carried down past one."""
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
