"""The data rows of one file, by field, and what became of each."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.tables.titles import Titles
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.messages.problems import Problem, problem
from faultbook.results.accounting import Correction, FileAccount, OpenQuestion, OtherEntries, Role
from faultbook.results.common import Notice

T = TypeVar("T")
Texts = NDArray[np.object_]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Fate(IntEnum):
    USED = 0
    FILTERED = 1
    DUPLICATE = 2
    EXCLUDED = 3
    BAD = 4
    OTHER_ENTRY = 5


@dataclass(frozen=True)
class UnreadColumn:
    """A filled column that nothing reads.

    `looks_like` is the field that it could be, if it could hold a class or a time.
    """

    position: int  # from 1
    header: str
    looks_like: str | None
    filled: Flags  # over the rows of its part


@dataclass(frozen=True)
class TablePart:
    """Rows that share a sheet, a header and titles."""

    sheet: str | None
    titles: Titles
    header_row: int | None
    headers: dict[str, str]  # by field
    positions: dict[str, int]  # by field, from 1
    unread_columns: list[UnreadColumn]

    @property
    def unread(self) -> list[str]:
        return [column.header for column in self.unread_columns]


@dataclass(frozen=True)
class Doubt:
    """The rows of one warning, as indexes of their table, and the fields that it is about."""

    code: str
    indexes: Ints
    fields: tuple[str, ...]


@dataclass
class FileTable:
    """The data rows of one file, and what became of each.

    `cells` has a column for each field, and `others` those of no field, each as long as `row`.

    Reading a table marks its rows in `fate`, and adds to its problems and warnings. A fault in an
    `optional` field is only a doubt.
    """

    file: str
    form: str
    read: int  # every row of the file, with the layout
    skipped: int  # rows of the sheets that the settings leave out
    parts: list[TablePart]
    part: Ints
    row: Ints
    fate: Ints
    cells: dict[str, Texts]
    others: list[Texts]
    optional: Collection[str] = ()
    signatures: set[str] = field(default_factory=set)  # the cells that can name people
    corrections: list[Correction] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    problems: list[tuple[int, Problem]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    questions: list[OpenQuestion] = field(default_factory=list)
    other_entries: list[OtherEntries] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, name: str) -> Texts:
        return self.cells[name] if name in self.cells else np.full(len(self), "", dtype=object)

    @property
    def live(self) -> Flags:
        """Return the rows that have to be read: not filtered and not excluded."""
        return np.asarray((self.fate == Fate.USED) | (self.fate == Fate.BAD))

    @property
    def used(self) -> Flags:
        return np.asarray(self.fate == Fate.USED)

    def has(self, *names: str) -> Flags:
        """Return the rows whose part of the file has a column for any of these fields."""
        found = [any(name in part.headers for name in names) for part in self.parts]
        return np.array(found, dtype=bool)[self.part]

    def columns(self, *names: str) -> list[Texts]:
        """Return those of these fields that the file has."""
        return [self.cells[name] for name in names if name in self.cells]

    def by_header(self, name: str) -> Iterator[tuple[str, Flags]]:
        """Yield each header that a field has in the file, with its rows: sheets may differ in
        units.
        """
        headers = [part.headers.get(name) for part in self.parts]
        for header in dict.fromkeys(filter(None, headers)):
            yield header, np.array([own == header for own in headers])[self.part]

    def unread_notices(self) -> Iterator[Notice]:
        unread = list(dict.fromkeys(name for part in self.parts for name in part.unread))
        if unread:
            yield notice("unread_columns", file=self.file, columns=some(unread, most=20))

    def sheets(self) -> Texts:
        return np.array([part.sheet for part in self.parts], dtype=object)[self.part]

    def refuse(self, which: Flags, kind: str, *names: str) -> None:
        """Mark rows as bad, for what stands in these fields."""
        if names and all(name in self.optional for name in names):
            return self.doubt("cell_not_read", which & self.live, *names)
        for index in np.flatnonzero(which & self.live).tolist():
            part = self.parts[self.part[index]]
            present = [name for name in names if name in part.headers]
            column, value = self.cell(index, names)
            found = problem(
                kind,
                file=self.file,
                sheet=part.sheet,
                row=int(self.row[index]),
                column=column,
                value=value,
                field=present[0] if present else "",
                position=part.positions[present[0]] if present else 0,
            )
            self.problems.append((index, found))
            self.fate[index] = Fate.BAD

    def doubt(self, code: str, which: Flags, *names: str) -> None:
        """Warn of rows, for what stands in these fields."""
        if which.any():
            self.doubts.append(Doubt(code, np.flatnonzero(which), names))

    def rows_with_unread(self, *names: str) -> Flags:
        """Return the rows in which a cell of these optional fields could not be read."""
        rows = np.zeros(len(self), dtype=bool)
        for doubt in self.doubts:
            if doubt.code == "cell_not_read" and not set(names).isdisjoint(doubt.fields):
                rows[doubt.indexes] = True
        return rows

    def cell(self, index: int, names: Collection[str]) -> tuple[str | None, str | None]:
        """Return the headers of these fields in a row's part, and the row's text under them."""
        headers = self.parts[self.part[index]].headers
        present = [name for name in names if name in headers]
        value = " ".join(self.cells[name][index] for name in present).strip()[:200]
        return ", ".join(headers[name] for name in present) or None, value or None

    def rows_of(self, number: int) -> slice:
        """Return the rows of one part."""
        return slice(*self.part.searchsorted([number, number + 1]))

    def corrected_rows(self, test: Callable[[Correction], bool]) -> Flags:
        """Return the rows that have a correction which passes the test."""
        by_sheet: dict[str | None, list[int]] = {}
        for correction in filter(test, self.corrections):
            by_sheet.setdefault(correction.sheet, []).append(correction.row)
        found = np.zeros(len(self), dtype=bool)
        for sheet, rows in by_sheet.items():
            own = np.array([part.sheet == sheet for part in self.parts])[self.part]
            found |= own & np.isin(self.row, rows)
        return found

    def parse_column(
        self, name: str, parse: Callable[[str], T], blank: T, where: Flags | None = None
    ) -> tuple[Ints, list[T]]:
        """Parse each distinct text of a column once, and refuse the rows that cannot be read.

        Return which result each row has, and the results.
        """
        wanted = self.live if where is None else self.live & where
        codes, texts = distinct(np.where(wanted, self[name], ""))
        results = []
        faults: dict[str, list[int]] = {}
        for code, text in enumerate(texts):
            try:
                results.append(parse(text) if text else blank)
            except Unreadable as fault:
                results.append(blank)
                faults.setdefault(fault.kind, []).append(code)
        for kind, bad in faults.items():
            self.refuse(np.isin(codes, bad), kind, name)
        return codes, results

    def parse_texts(self, name: str, parse: Callable[[str], str | None]) -> Texts:
        """Return a column's cells as `parse` reads them, with None for a blank."""
        if name not in self.cells:
            return np.full(len(self), None, dtype=object)
        codes, results = self.parse_column(name, parse, None)
        return np.array(results, dtype=object)[codes]

    def place(self, index: int) -> str:
        return place(self.file, self.parts[self.part[index]].sheet, int(self.row[index]))

    def places(self, which: Flags, most: int = 3) -> list[str]:
        return [self.place(index) for index in np.flatnonzero(which)[:most].tolist()]

    def account(self, role: Role) -> FileAccount:
        counts = np.bincount(self.fate, minlength=len(Fate)).tolist()
        return FileAccount(
            file=self.file,
            role=role,
            read=self.read,
            used=counts[Fate.USED],
            filtered=counts[Fate.FILTERED] + counts[Fate.OTHER_ENTRY] + self.skipped,
            duplicate=counts[Fate.DUPLICATE],
            excluded=counts[Fate.EXCLUDED],
            set_aside=counts[Fate.BAD],
            layout=self.read - self.skipped - len(self),
            other_entries=counts[Fate.OTHER_ENTRY],
        )


def distinct(texts: Texts) -> tuple[Ints, list[str]]:
    """Return the number of each cell's text, and the distinct texts."""
    codes, values = pd.factorize(texts)
    return codes.astype(np.int64), values.tolist()


def anywhere(columns: Iterable[Texts], test: Callable[[str], object], rows: Flags) -> Flags:
    """Return those of the rows in which a cell of any of the columns passes a test."""
    found = np.zeros(len(rows), dtype=bool)
    for cells in columns:
        found[rows] |= where(cells[rows], test)
    return found


def where(texts: Texts, test: Callable[[str], object]) -> Flags:
    """Return the cells that pass a test, made once for each distinct text. Blank cells do not."""
    codes, values = distinct(texts)
    return np.array([bool(value and test(value)) for value in values], dtype=bool)[codes]


def join_columns(first: Texts, second: Texts, join: Callable[[str, str], str]) -> Texts:
    """Join the cells of two columns, once for each distinct pair."""
    (codes, texts), (other_codes, others) = distinct(first), distinct(second)
    which, pairs = pd.factorize(codes * len(others) + other_codes)
    joined = [
        join(texts[pair // len(others)], others[pair % len(others)]) for pair in pairs.tolist()
    ]
    return np.array(joined, dtype=object)[which]
