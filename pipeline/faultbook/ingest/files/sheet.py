"""A sheet as rows of text, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from faultbook.ingest.files import limits
from faultbook.ingest.files.serials import clock_text

Cell = tuple[int, int]  # row and column, from 0
Merge = tuple[Cell, Cell]

UNCALCULATED = "#UNCALCULATED"  # in place of a formula that has no result

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
# How exports, and our own CSV files, stop Excel from converting a cell.
_AS_TEXT = re.compile(r"""="(.*)"|'(\d[^']*|[=+@-].*|'.+)""")


@dataclass(frozen=True)
class Sheet:
    """One sheet as rows of text.

    `name` is None in a text file. `broken` gives the fault of a row by its index.
    """

    name: str | None
    rows: list[list[str]]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    broken: dict[int, str] = field(default_factory=dict)
    guessed_midnight: list[Cell] = field(default_factory=list)
    struck: frozenset[Cell] = frozenset()
    from_1904: bool = False  # its bare day numbers count from 1904


@dataclass
class SheetDraft:
    """A sheet that is being gathered from its filled cells, in whatever order they come."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    struck: set[Cell] = field(default_factory=set)
    height: int = 0
    width: int = 0

    def put(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            limits.require_area(self.height, self.width)
        cells = self.rows.get(row)
        if cells is None:
            cells = self.rows[row] = [""] * self.width
        elif column >= len(cells):
            cells += [""] * (self.width - len(cells))
        if row < 0 or column < 0:
            raise IndexError("a cell lies before the first")
        cells[column] = text

    def sheet(self, name: str | None, *, hidden: bool = False, from_1904: bool = False) -> Sheet:
        rows = [self.rows.get(index, []) for index in range(self.height)]
        for row in rows:
            row += [""] * (self.width - len(row))
        struck = frozenset(self.struck)
        return Sheet(name, rows, self.merges, hidden, struck=struck, from_1904=from_1904)


class CellTexts(dict[object, str]):
    """The tidy text of each distinct value, made once. Dates and times become ISO 8601."""

    def __missing__(self, value: object) -> str:
        text = self[value] = _tidy_text(value) if isinstance(value, str) else _value_text(value)
        return text


def _tidy_text(text: str) -> str:
    if len(text) > limits.CELL_CHARACTERS:
        limits.require_within(len(text), limits.CELL_CHARACTERS, "characters")
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    tidy = " ".join(text.split())
    if tidy.startswith(("=", "'")) and (found := _AS_TEXT.fullmatch(tidy)):
        return (found[1] or found[2] or "").strip()
    return text if tidy == text else tidy


def _value_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        if value.year < 9999:
            value += timedelta(microseconds=500_000)
        return value.isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return clock_text(round(value.total_seconds()))
    return str(value)
