"""Columns of numbers from any table file, for `faultbook fit`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells.faults import FAULTS, Unreadable
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.files.opening import open_file
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.tables.numeric import Body, body_of, numeric_separator
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.settings.reading import Vocabulary

_ROW_NAMES = ("", "rownames", "row.names", "unnamed: 0", "№", "#", "no", "no.", "id", "index")


@dataclass(frozen=True)
class Column:
    """`rows` are as a spreadsheet numbers them. True and false are read as 1 and 0."""

    name: str
    values: NDArray[np.float64]
    rows: NDArray[np.int64]
    sheets: list[str | None]


def read_columns(path: Path, names: Sequence[str | None]) -> list[Column]:
    """One column for each name. None stands for the only numeric column that is not named."""
    file, lexicon = str(path), Lexicon(Vocabulary())
    opened = open_file(path, file, None, lambda text: numeric_separator(text, names))
    bodies = [body for sheet in opened.sheets if (body := body_of(sheet, names, lexicon))]
    if not bodies:
        raise refusal("no_numbers", "The file has no numbers.", "Check the file.", file=file)
    places = [(body, _places(body, names, file)) for body in bodies]
    if len({tuple(body.header[i].casefold() for i in own) for body, own in places}) > 1:
        message = "The sheets have different columns of numbers."
        raise refusal("which_column", message, "Name one with --column.", file=file)

    rows = np.array([row for body in bodies for row in body.numbers], dtype=np.int64)
    sheets = [body.sheet for body in bodies for _ in body.numbers]
    problems = [_problem(kind, file, b.sheet, row) for b in bodies for row, kind in b.faults]
    columns = []
    for rank, first in enumerate(places[0][1]):
        name = bodies[0].name(first)
        cells = [cell for body, own in places for cell in body.cells(own[rank])]
        values, faults = _numbers(cells, lexicon)
        columns.append(Column(name, values, rows, sheets))
        problems += [_problem(k, file, sheets[i], int(rows[i]), name, cells[i]) for i, k in faults]
    if problems:
        raise FaultbookError(problems)
    return columns


def _places(body: Body, names: Sequence[str | None], file: str) -> list[int]:
    def fail(kind: str, found: str, columns: Sequence[int]) -> FaultbookError:
        message = f"{found}: {some([body.name(i) for i in columns], most=20)}."
        remedy = "Name one with --column." if any(body.header) else "Add a header row."
        problem = Problem(kind=kind, message=message, remedy=remedy, file=file, sheet=body.sheet)
        return FaultbookError([problem])

    every = range(len(body.header))
    named: dict[str | None, int] = {}
    for name in filter(None, names):
        found = [i for i in every if body.header[i] == name]
        found = found or [i for i in every if same_header(body.header[i], name)]
        if len(found) != 1:
            count = "Several columns are" if found else "No column is"
            raise fail("no_column", f'{count} called "{name}". The file has', every)
        named[name] = found[0]
    if not all(names):
        numeric = [
            i for i in every if i not in named.values() and any(map(is_number, body.cells(i)))
        ]
        if len(numeric) > 1 and _is_row_names(body, numeric[0]):
            del numeric[0]
        if not numeric:
            raise fail("which_column", "No column of numbers is left. The file has", every)
        if len(numeric) > 1:
            raise fail("which_column", "The file has several columns of numbers", numeric)
        named[None] = numeric[0]
    return [named[name or None] for name in names]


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
            kinds[text] = fault.kind if text else "no_value"
    if set(values.values()) <= {0, 1}:
        for text in [t for t in kinds if t.isalpha() and lexicon.state(t) in ("yes", "no")]:
            values[text] = float(lexicon.state(text) == "yes")
            del kinds[text]
    faults = [(index, kinds[text]) for index, text in enumerate(cells) if text in kinds]
    return np.array([values.get(text, np.nan) for text in cells], dtype=np.float64), faults


def _problem(
    kind: str, file: str, sheet: str | None, row: int, column: str = "", value: str = ""
) -> Problem:
    message, remedy = FAULTS[kind]
    return Problem(
        kind=kind,
        message=message,
        remedy=remedy if kind == "ambiguous_number" else "Mend the row, or remove it.",
        file=file,
        sheet=sheet,
        row=row,
        column=column or None,
        value=value or None,
    )
