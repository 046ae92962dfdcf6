"""Finds the records of a file by what is written in them, wherever their rows now are."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.dates import DOTTED, Day
from faultbook.ingest.cells.stamps import parse_stamp
from faultbook.ingest.tables.grid import Grid, resolve_dittos
from faultbook.ingest.tables.headers import IGNORED, START
from faultbook.ingest.tables.table import Texts, where
from faultbook.ingest.vocabulary.lexicon import Lexicon, fold

_NAMING_PEOPLE = ("operator", "shift")


class Spot(NamedTuple):
    """Where a record is: which grid, and which of its rows."""

    grid: int
    place: int


class RecordSearch:
    """Searches the cells as received. A ditto mark is taken for what it stands for."""

    def __init__(self, grids: Sequence[Grid], lexicon: Lexicon, fill_down: Sequence[str]) -> None:
        self.grids = grids
        self._meant = [replace(g, cells=[cells.copy() for cells in g.cells]) for g in grids]
        for above, grid in zip([None, *self._meant], self._meant, strict=False):
            resolve_dittos(grid, above, lexicon, fill_down)
        self._words: dict[Spot, str] = {}

    def find(self, sheet: str | None, start: str, has: Sequence[str]) -> list[Spot]:
        """Find the records with this start that hold each text of `has`, as a cell or in one."""
        found = self._all
        if start:
            near = dict.fromkeys(self._by_start.get(_start_key(start), ()))
            found = [s for s in near if any(same_value(start, own) for own in self._starts_of(s))]
        if sheet:
            named = [name_key(g.block.sheet.name or "") == name_key(sheet) for g in self.grids]
            found = [spot for spot in found if named[spot.grid]]
        for wanted in (f" {fold(text)} " for text in has):
            found = [spot for spot in found if wanted in self._words_of(spot)]
        return found

    def closest(self, found: Sequence[Spot], has: Sequence[str]) -> list[Spot]:
        """Keep the records in which every text is a whole cell, if there are any."""
        whole = [s for s in found if all(f"| {fold(t)} |" in self._words_of(s) for t in has)]
        return whole or list(found)

    def row(self, spot: Spot) -> int:
        return int(self.grids[spot.grid].rows[spot.place])

    def sheet(self, spot: Spot) -> str | None:
        return self.grids[spot.grid].block.sheet.name

    def start(self, spot: Spot) -> str:
        return str(self._starts_of(spot)[0])

    def cell(self, spot: Spot, column: int | None) -> str:
        return "" if column is None else str(self._meant[spot.grid].cells[column][spot.place])

    def telling_cells(self, spot: Spot) -> list[str]:
        """Return the cells that tell a record from others.

        The running number moves with the rows, and people's names must not be printed, so both are
        left out.
        """
        grid = self._meant[spot.grid]
        others = {i for name in (IGNORED, *_NAMING_PEOPLE) for i in grid.columns.get(name, [])}
        return [cells[spot.place] for i, cells in enumerate(grid.cells) if i not in others]

    def alike(self, one: Spot, other: Spot) -> bool:
        """Tell whether it makes no difference which of the two is corrected."""
        first, second = (self.grids[spot.grid].block for spot in (one, other))
        together = first.sheet is second.sheet and first.titles == second.titles
        return together and self.telling_cells(one) == self.telling_cells(other)

    def begins_after(self, spot: Spot, last: date) -> bool:
        """Tell whether a record begins after a day, whichever way its date is read."""
        day, _ = _parse_start(self.start(spot)) or (Day(), 0)
        first = sorted((day.month, day.day)) if day.style > DOTTED else (day.month, day.day)
        return (day.year, *first) > (last.year, last.month, last.day)

    @cached_property
    def _all(self) -> list[Spot]:
        return [Spot(n, i) for n, grid in enumerate(self.grids) for i in range(len(grid.rows))]

    @cached_property
    def _starts(self) -> list[list[tuple[str, str]]]:
        """Return each start as it is meant, and as older corrections give it.

        Those have no blank filled and no minutes added.
        """
        every = []
        for meant, received in zip(self._meant, self.grids, strict=True):
            names, count = _start_fields(meant), len(meant.rows)
            whole = _join_cells([meant.field_cells(name) for name in names], count)
            plain = _join_cells(
                [_carry_down(received.cells[meant.columns[n][0]]) for n in names], count
            )
            every.append(list(zip(whole, plain, strict=True)))
        return every

    def _starts_of(self, spot: Spot) -> tuple[str, str]:
        return self._starts[spot.grid][spot.place]

    @cached_property
    def _by_start(self) -> dict[Hashable, list[Spot]]:
        found: dict[Hashable, list[Spot]] = defaultdict(list)
        for spot in self._all:
            for text in set(self._starts_of(spot)):
                found[_start_key(text)].append(spot)
        return found

    def _words_of(self, spot: Spot) -> str:
        if spot not in self._words:
            grid = self._meant[spot.grid]
            texts = [grid.block.titles.station or "", *(cells[spot.place] for cells in grid.cells)]
            self._words[spot] = f"| {' | '.join(map(fold, texts))} |"
        return self._words[spot]


def names_people(grid: Grid, column: int | None) -> bool:
    return any(column in grid.columns.get(name, []) for name in _NAMING_PEOPLE)


def has_time(start: str) -> bool:
    return (_parse_start(start) or (Day(), -1))[1] >= 0


def same_value(given: str, written: str) -> bool:
    """Tell whether two cells mean the same.

    A spreadsheet rewrites dates in the corrections when it saves them.
    """
    if given == written or name_key(given) == name_key(written):
        return True
    first = _parse_start(given)
    if first is None or (second := _parse_start(written)) is None:
        return False
    return first[1] == second[1] and _same_day(first[0], second[0])


def _same_day(one: Day, other: Day) -> bool:
    years = one.year == other.year or not (one.year and other.year)
    turned = (one.month, one.day) == (other.day, other.month)
    swapped = turned and max(one.style, other.style) > DOTTED
    return years and ((one.month, one.day) == (other.month, other.day) or swapped)


def _parse_start(text: str) -> tuple[Day, int] | None:
    if not any(map(str.isdigit, text)):
        return None
    try:
        day, time = parse_stamp(text, timelike=len(text) <= 8)
    except Unreadable:
        return None
    return (day, time.seconds) if day.day or time.seconds >= 0 else None


def _start_key(text: str) -> Hashable:
    """Return a key that is equal at least for the starts that `same_value` takes as the same."""
    found = _parse_start(text)
    if found is None:
        return name_key(text)
    return found[1], *sorted((found[0].month, found[0].day))


def _start_fields(grid: Grid) -> list[str]:
    return [name for name in (*START, "date") if name in grid.columns]


def _join_cells(columns: Sequence[Texts], count: int) -> list[str]:
    return [" ".join(filter(None, row)) for row in zip(*columns, strict=True)] or [""] * count


def _carry_down(cells: Texts) -> Texts:
    """Replace each cell that has no digit by the cell above it."""
    marks = where(cells, lambda text: not any(map(str.isdigit, text)))
    source = np.maximum.accumulate(np.where(marks, 0, np.arange(1, len(marks) + 1)))
    return np.concatenate([np.array([""], dtype=object), cells])[source]
