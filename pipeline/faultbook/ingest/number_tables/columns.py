"""Columns of numbers from any table file, for `faultbook fit`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.files.opening import open_file
from faultbook.ingest.number_tables.layout import Body, body_of, numeric_separator
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.catalogue import phrase
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem, problem, refused
from faultbook.settings.reading import Vocabulary

_ROW_NAMES = ("", "rownames", "row.names", "unnamed: 0", "№", "#", "no", "no.", "id", "index")
_NO_LIMIT = re.compile(r"\+?(inf|infinity|∞)|na|nan|null|\*", re.I)


@dataclass(frozen=True)
class Column:
    """True and false are read as 1 and 0, and a blank cell as NaN."""

    name: str
    values: NDArray[np.float64]


@dataclass(frozen=True)
class Columns:
    """The columns that were asked for, where each of their values stands, and what was left."""

    read: list[Column]
    places: list[tuple[str | None, int]]  # the sheet, and the row as a spreadsheet numbers it
    unread: list[str]
    units_rows: list[tuple[str | None, int]]
    total_rows: list[tuple[str | None, int]]


def read_columns(path: Path, names: Sequence[str | None], endless: str | None = None) -> Columns:
    """One column for each name. None stands for the only numeric column that is not named.

    In the column named `endless`, the ways in which programs write "no limit" count as blank.
    """
    file, lexicon = str(path), Lexicon(Vocabulary())
    opened = open_file(path, file, None, lambda text: numeric_separator(text, names))
    bodies = [body for sheet in opened.sheets if (body := body_of(sheet, names, lexicon))]
    if not bodies:
        raise refused("no_numbers", file=file)
    found = [(body, _positions(body, names, file)) for body in bodies]
    if len({tuple(body.header[i].casefold() for i in own) for body, own in found}) > 1:
        raise refused("which_column.sheets", file=file)

    places = [(body.sheet, row) for body in bodies for row in body.numbers]
    problems = [_problem(kind, file, b.sheet, row) for b in bodies for row, kind in b.faults]
    columns = []
    for rank, first in enumerate(found[0][1]):
        name = bodies[0].name(first)
        cells = [cell for body, own in found for cell in body.cells(own[rank])]
        if endless and names[rank] == endless:
            cells = ["" if _NO_LIMIT.fullmatch(cell) else cell for cell in cells]
        values, faults = _numbers(cells, lexicon)
        columns.append(Column(name, values))
        problems += [_problem(kind, file, *places[i], name, cells[i]) for i, kind in faults]
    if problems:
        raise FaultbookError(problems)
    unread = [
        body.name(i)
        for body, own in found
        for i in range(len(body.header))
        if i not in own and any(body.cells(i)) and not (i == 0 and _is_row_names(body, i))
    ]
    units_rows = [(body.sheet, body.units_row) for body in bodies if body.units_row]
    total_rows = [(body.sheet, row) for body in bodies for row in body.total_rows]
    return Columns(columns, places, list(dict.fromkeys(unread)), units_rows, total_rows)


def _positions(body: Body, names: Sequence[str | None], file: str) -> list[int]:
    def fail(code: str, columns: Sequence[int], name: str = "") -> FaultbookError:
        found = some([body.name(i) for i in columns], most=20)
        remedy = phrase("fit_command.name_one" if any(body.header) else "fit_command.add_header")
        return refused(code, file=file, sheet=body.sheet, remedy=remedy, found=found, name=name)

    every = range(len(body.header))
    named: dict[str | None, int] = {}
    for name in filter(None, names):
        found = [i for i in every if body.header[i] == name]
        found = found or [i for i in every if same_header(body.header[i], name)]
        if len(found) != 1:
            raise fail("no_column.twice" if found else "no_column.absent", every, name)
        named[name] = found[0]
    if not all(names):
        numeric = [
            i for i in every if i not in named.values() and any(map(is_number, body.cells(i)))
        ]
        if len(numeric) > 1 and _is_row_names(body, numeric[0]):
            del numeric[0]
        if not numeric:
            raise fail("which_column.none", every)
        if len(numeric) > 1:
            raise fail("which_column.several", numeric)
        named[None] = numeric[0]
    positions = [named[name or None] for name in names]
    if twice := [i for i in positions if positions.count(i) > 1]:
        raise refused("which_column.shared", file=file, name=body.name(twice[0]))
    return positions


def _is_row_names(body: Body, column: int) -> bool:
    if any(body.header):
        return body.header[column].lower() in _ROW_NAMES
    return body.cells(column) == [str(n + 1) for n in range(len(body.rows))]


def _numbers(
    cells: list[str], lexicon: Lexicon
) -> tuple[NDArray[np.float64], list[tuple[int, str]]]:
    """The values, and the index and kind of each fault."""
    texts = set(cells)
    marks = decimal_marks(texts)
    values, kinds = {}, {}
    for text in texts:
        try:
            values[text] = number(text, marks)
        except Unreadable as fault:
            if lexicon.state(text) != "blank":
                kinds[text] = fault.kind
    if set(values.values()) <= {0, 1}:
        for text in [t for t in kinds if t.isalpha() and lexicon.state(t) in ("yes", "no")]:
            values[text] = float(lexicon.state(text) == "yes")
            del kinds[text]
    faults = [(index, kinds[text]) for index, text in enumerate(cells) if text in kinds]
    return np.array([values.get(text, np.nan) for text in cells], dtype=np.float64), faults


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
