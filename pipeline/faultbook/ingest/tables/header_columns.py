"""The columns under one header, while their fields are being settled."""

from collections.abc import Sequence

import numpy as np

from faultbook.ingest.tables.content import content_of
from faultbook.ingest.tables.grid import CLOCK_TIME, DAY_AND_MONTH, Grid, join_parts
from faultbook.ingest.tables.headers import columns_at, events_in, without_asking
from faultbook.ingest.tables.table import Texts
from faultbook.ingest.vocabulary.lexicon import Lexicon, fold
from faultbook.settings.reading import Source


class HeaderColumns:
    """The columns under one header, while their fields are being settled.

    `fields` has each column's field. `second` gives, for a column of days or hours, the column of
    its months or minutes. `guessed` are the columns whose field came from their content.
    """

    def __init__(self, grids: Sequence[Grid], source: Source, lexicon: Lexicon) -> None:
        first = grids[0]
        self._grids, self.source, self.lexicon = grids, source, lexicon
        self.names, self._stacks = first.names, first.block.header.stacks
        self.given = {name: own for name, own in first.columns.items() if name in source.columns}
        self.fields: list[str | None] = [None] * len(self.names)
        for name, indexes in first.columns.items():
            for index in indexes:
                self.fields[index] = name
        stated = [name for name in (*source.columns.values(), *source.ignore_columns) if name]
        self.stated = {index for name in stated for index in columns_at(name, self._stacks)}
        self.second: dict[int, int] = {}
        self.guessed: set[int] = set()
        self._contents: dict[tuple[int, int | None, str | None], str] = {}

    def by_field(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for index, name in enumerate(self.fields):
            if name:
                columns.setdefault(name, []).append(index)
            if name and index in self.second:
                part = "month" if name.endswith("_date") else "minute"
                columns.setdefault(f"{name.partition('_')[0]}_{part}", []).append(
                    self.second[index]
                )
        # A column called "Asset" also names the device, where no other does.
        named = [i for i in columns.get("asset", ()) if fold(self.names[i]) == "asset"]
        if named and not self.has("device"):
            columns["device"] = named
        return columns | self.given

    def has(self, name: str) -> bool:
        """Tell whether a field or an event has a column, or the settings speak of it."""
        return any(
            own.partition("_")[0] == name for own in (*self.fields, *self.source.columns) if own
        )

    def is_free(self, index: int) -> bool:
        taken = index in self.stated or index in self.second.values()
        return 0 <= index < len(self.names) and not taken

    def names_event(self, index: int) -> bool:
        """Tell whether the header says in so many words which event it is of."""
        event = (self.fields[index] or "").partition("_")[0]
        return events_in(without_asking(self.names[index])) == {event}

    def last_header_line(self, index: int) -> str:
        """Return the last line of a column's header."""
        return "".join(self._stacks[index][-1:])

    def holds(self, index: int) -> str:
        """Return what a column holds, together with its months or minutes."""
        second = self.second.get(index)
        key = index, second, None if second is None else self.fields[index]
        if key not in self._contents:
            self._contents[key] = content_of(self.cells_with_parts(index), self.lexicon)
        return self._contents[key]

    def cells(self, index: int) -> Texts:
        return np.concatenate([grid.cells[index] for grid in self._grids])

    def cells_with_parts(self, index: int) -> Texts:
        """Return a column's cells, joined with its months or minutes."""
        if index not in self.second:
            return self.cells(index)
        form = DAY_AND_MONTH if str(self.fields[index]).endswith("_date") else CLOCK_TIME
        return join_parts(self.cells(index), self.cells(self.second[index]), form)
