"""Columns of numbers from any table file, for `faultbook fit`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.lengths import UNIT_S, LengthColumn, length_s
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.files.opening import open_file
from faultbook.ingest.number_tables.layout import Body, body_of, numeric_separator
from faultbook.ingest.number_tables.marks import are_plainly_marks, marks_in_words
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.settings.reading import Vocabulary

_ROW_NAMES = ("", "rownames", "row.names", "unnamed: 0", "№", "#", "no", "no.", "id", "index")
_MISSING = "*"  # as Minitab writes a missing value or an open bound
_NO_LIMIT = re.compile(r"\+?(inf|infinity|∞)|na|nan|null", re.I)
# Hours and minutes, and a spreadsheet's length of a day or more.
_CLOCK = re.compile(r"(\d+ days?,? )?\d+:\d\d(:\d\d(\.\d+)?)?|(1900-0|1899-12-31 )[-\d :]+")

ColumnKind = Literal["times", "upper_bounds", "numbers", "marks", "labels"]


@dataclass(frozen=True)
class NumberColumn:
    """True and false are read as 1 and 0, and a blank cell as NaN. So is a mark in words."""

    name: str
    values: NDArray[np.float64]
    cells: list[str]
    in_hours: bool = False  # it was written as hours and minutes
    marks: Mapping[str, bool] = field(default_factory=dict)  # whether each word means "ended"


@dataclass(frozen=True)
class NumberTable:
    """The columns that were asked for, where each of their values stands, and what was left."""

    read: list[NumberColumn]
    places: list[tuple[str | None, int]]  # the sheet, and the row as a spreadsheet numbers it
    unread: list[str]
    unread_marks: list[str]  # the unread columns that can only be marks of censoring
    units_rows: list[tuple[str | None, int]]
    total_rows: list[tuple[str | None, int]]


def read_columns(
    path: Path, names: Sequence[str | None], kinds: Sequence[ColumnKind] = ()
) -> NumberTable:
    """Read one column for each name. None stands for the only numeric column that is not named.

    `kinds` says what each holds, if not plain numbers. Labels are left as text, and among upper
    bounds the ways in which programs write "no limit" count as blank.
    """
    file, lexicon = str(path), Lexicon(Vocabulary())
    opened = open_file(path, file, None, lambda text: numeric_separator(text, names))
    bodies = [body for sheet in opened.sheets if (body := body_of(sheet, names, lexicon))]
    if not bodies:
        raise refusal("no_numbers", file=file)
    positions = [_positions(body, names, file) for body in bodies]
    found = list(zip(bodies, positions, strict=True))
    if len({tuple(body.header[i].casefold() for i in own) for body, own in found}) > 1:
        raise refusal("which_column.sheets", file=file)

    places = [(body.sheet, row) for body in bodies for row in body.numbers]
    problems = [_problem(kind, file, b.sheet, row) for b in bodies for row, kind in b.faults]
    columns = []
    for rank, position in enumerate(positions[0]):
        name = bodies[0].name(position)
        cells = [cell for body, own in found for cell in body.cells(own[rank])]
        column, faults = _read_cells(name, cells, kinds[rank] if kinds else "numbers", lexicon)
        columns.append(column)
        label = bodies[0].header[position] or str(position + 1)
        problems += [_problem(kind, file, *places[i], label, cells[i]) for i, kind in faults]
    if problems:
        raise FaultbookError(problems)
    unread = {
        body.name(i): body.cells(i)
        for body, own in found
        for i in range(len(body.header))
        if i not in own and any(body.cells(i)) and not (i == 0 and _is_row_names(body, i))
    }
    return NumberTable(
        read=columns,
        places=places,
        unread=list(unread),
        unread_marks=[name for name, cells in unread.items() if are_plainly_marks(cells)],
        units_rows=[(body.sheet, body.units_row) for body in bodies if body.units_row],
        total_rows=[(body.sheet, row) for body in bodies for row in body.total_rows],
    )


def _list_columns(body: Body, columns: Sequence[int], most: int = 20) -> str | Phrase:
    """List columns by their headers. One without a header is numbered, in the reader's language."""
    names = [body.header[i] or phrase("place.column", part=i + 1) for i in columns[:most]]
    if len(columns) > most:
        names.append("…")
    listed = names[0] if names else ""
    for name in names[1:]:
        listed = phrase("place.list", items=listed, item=name)
    return listed


def _positions(body: Body, names: Sequence[str | None], file: str) -> list[int]:
    def fail(code: str, columns: Sequence[int], name: str = "") -> FaultbookError:
        found = _list_columns(body, columns)
        remedy = phrase("fit_command.name_one" if any(body.header) else "fit_command.add_header")
        return refusal(code, file=file, sheet=body.sheet, remedy=remedy, found=found, name=name)

    every = range(len(body.header))
    named: dict[str | None, int] = {}
    for name in filter(None, names):
        found = [i for i in every if body.header[i] == name]
        found = found or [i for i in every if same_header(body.header[i], name)]
        if len(found) != 1:
            raise fail("no_column.twice" if found else "no_column.absent", every, name)
        named[name] = found[0]
    if not all(names):
        free = [i for i in every if i not in named.values()]
        numeric = [i for i in free if any(map(is_number, body.cells(i)))]
        # Beside a column of numbers, hours and minutes are more likely a time of day.
        if all(_is_row_names(body, i) for i in numeric):
            numeric += [
                i for i in free if i not in numeric and any(map(_CLOCK.fullmatch, body.cells(i)))
            ]
        if len(numeric) > 1 and _is_row_names(body, numeric[0]):
            del numeric[0]
        if not numeric:
            raise fail("which_column.none", every)
        if len(numeric) > 1:
            raise fail("which_column.several", numeric)
        named[None] = numeric[0]
    positions = [named[name or None] for name in names]
    twice = [i for i in positions if positions.count(i) > 1]
    if twice:
        raise refusal("which_column.shared", file=file, name=body.name(twice[0]))
    return positions


def _is_row_names(body: Body, column: int) -> bool:
    if any(body.header):
        return body.header[column].lower() in _ROW_NAMES
    return body.cells(column) == [str(n + 1) for n in range(len(body.rows))]


def _read_cells(
    name: str, cells: list[str], kind: ColumnKind, lexicon: Lexicon
) -> tuple[NumberColumn, list[tuple[int, str]]]:
    """Return a column, and the index and kind of each fault in it."""
    texts = set() if kind == "labels" else set(cells) - {_MISSING}
    if kind == "upper_bounds":
        texts = {text for text in texts if not _NO_LIMIT.fullmatch(text)}
    marks = marks_in_words(texts) if kind == "marks" else {}
    in_hours = kind in ("times", "upper_bounds") and any(map(_CLOCK.fullmatch, texts))
    lengths, decimal = (
        LengthColumn.from_texts(texts if in_hours else (), name, None),
        decimal_marks(texts),
    )
    values, faults = {}, {}
    for text in texts - marks.keys():
        try:
            values[text] = (
                length_s(text, lengths) / UNIT_S["h"] if in_hours else number(text, decimal)
            )
        except Unreadable as fault:
            if lexicon.state(text) != "blank":
                faults[text] = fault.kind
    if set(values.values()) <= {0, 1}:
        for text in [t for t in faults if t.isalpha() and lexicon.state(t) in ("yes", "no")]:
            values[text] = float(lexicon.state(text) == "yes")
            del faults[text]
    read = np.array([values.get(text, np.nan) for text in cells], dtype=np.float64)
    placed = [(index, faults[text]) for index, text in enumerate(cells) if text in faults]
    return NumberColumn(name, read, cells, in_hours, marks), placed


def _problem(
    kind: str, file: str, sheet: str | None, row: int, column: str = "", value: str = ""
) -> Problem:
    remedy = None if kind == "ambiguous_number" else phrase("fit_command.mend")
    return problem(
        kind,
        file=file,
        sheet=sheet,
        row=row,
        column=column or None,
        value=value or None,
        remedy=remedy,
    )
