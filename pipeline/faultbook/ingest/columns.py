"""Columns of numbers from any table file, for `faultbook fit`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells.faults import FAULTS, Unreadable
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.files.delimited import NO_SEPARATOR, find_separator
from faultbook.ingest.files.opening import open_file
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.lexicon import Lexicon, fixed
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.tables.table import some
from faultbook.problems import FaultbookError, Problem, refusal
from faultbook.settings.reading import Vocabulary

_ROW_NAMES = ("", "rownames", "row.names", "unnamed: 0", "№", "#", "no", "no.", "id", "index")


@dataclass(frozen=True)
class Column:
    """`rows` are as a spreadsheet numbers them. True and false are read as 1 and 0."""

    name: str
    values: NDArray[np.float64]
    rows: NDArray[np.int64]
    sheets: list[str | None]


@dataclass(frozen=True)
class _Body:
    """The rows of one sheet under their header."""

    sheet: str | None
    header: list[str]
    rows: list[tuple[int, list[str]]]

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for _, row in self.rows]


def read_columns(path: Path, names: Sequence[str | None]) -> list[Column]:
    """One column for each name. None stands for the only numeric column that is not named."""
    file, lexicon = str(path), Lexicon(Vocabulary())
    sheets = open_file(path, file, None, lambda text: _separator(text, names)).sheets
    bodies = [body for sheet in sheets if (body := _body(sheet, lexicon))]
    if not bodies:
        raise refusal(
            "no_numbers", "The file has no column of numbers.", "Check the file.", file=file
        )
    places = [_places(body, names, file) for body in bodies]
    if (
        len(
            {
                tuple(b.header[i].casefold() for i in own)
                for b, own in zip(bodies, places, strict=True)
            }
        )
        > 1
    ):
        message = "The sheets have different columns of numbers."
        raise refusal("which_column", message, "Name one with --column.", file=file)
    problems = [
        Problem(
            kind="extra_cells",
            message=FAULTS["extra_cells"][0],
            remedy="Mend the row.",
            file=file,
            sheet=body.sheet,
            row=number,
        )
        for body in bodies
        for number, row in body.rows
        if any(row[len(body.header) :])
    ]
    rows = np.array([number for body in bodies for number, _ in body.rows], dtype=np.int64)
    in_sheet = [body.sheet for body in bodies for _ in body.rows]
    columns = []
    for rank in range(len(names)):
        name = bodies[0].header[places[0][rank]] or f"column {places[0][rank] + 1}"
        cells = [c for body, own in zip(bodies, places, strict=True) for c in body.cells(own[rank])]
        values, faults = _numbers(cells, lexicon)
        for index, kind in faults:
            message, remedy = FAULTS[kind]
            problems.append(
                Problem(
                    kind=kind,
                    message=message,
                    remedy=remedy
                    if kind == "ambiguous_number"
                    else "Mend the cell or remove the row.",
                    file=file,
                    sheet=in_sheet[index],
                    row=int(rows[index]),
                    column=name,
                    value=cells[index] or None,
                )
            )
        columns.append(Column(name, values, rows, in_sheet))
    if problems:
        raise FaultbookError(problems)
    return columns


def _separator(text: str, names: Sequence[str | None]) -> str:
    """A comma may be the decimal mark of a single column, and R separates with spaces."""
    found = find_separator(text, lambda cell: any(same_header(cell, n) for n in names if n))
    lines = [line.strip() for line in re.split("[\r\n]+", text[:100_000])[:1000] if line.strip()]
    first = next(
        (i for i, line in enumerate(lines) if re.match(r'[-+"]?[.,]?\d', line)), len(lines)
    )
    header, data = lines[first - 1] if first else "", lines[first:][: 999 - first]
    data = [line for line in data if re.match(r'[-+"]?[.,]?\d', line)]
    if found == "," and all(map(is_number, data)):
        headed = "," in header and not fixed("values", "units").whole(header.rpartition(",")[2])
        if headed and all("," in line for line in data):
            return found
        if not header and all(re.fullmatch(r"\d+,[01]", line) for line in data):
            message = "The commas could be decimal marks, or could separate two columns."
            raise refusal("ambiguous_number", message, "Add a header row.")
        return NO_SEPARATOR
    spaced = found in (NO_SEPARATOR, "  ") and any(
        " " in line and not is_number(line) for line in data
    )
    return (
        " "
        if spaced
        or (
            len(header.split()) > 1
            and found == NO_SEPARATOR
            and data
            and all(" " in line for line in data)
        )
        else found
    )


def _body(sheet: Sheet, lexicon: Lexicon) -> _Body | None:
    filled = [(i, row) for i, row in enumerate(sheet.rows, 1) if any(row) and row[0][:2] != "# "]
    first = next((n for n, (_, row) in enumerate(filled) if any(map(is_number, row))), None)
    if first is None:
        return None
    width = max(len(row) for _, row in filled[first : first + 20])
    # The header is the last row of words; "NA" or "?" above the first number is a value.
    while first and all(
        lexicon.state(cell) in ("blank", "unknown") for cell in filled[first - 1][1]
    ):
        first -= 1
    header = filled[first - 1][1] if first else [""] * width
    rows = []
    for row_number, row in filled[first:]:
        lead = next(cell for cell in row if cell)
        ruled = lead.startswith("---")
        if (
            row != header
            and not ruled
            and (is_number(lead) or not lexicon.closing.whole(re.sub(r"[\d.,]", "", lead)))
        ):
            rows.append((row_number, row))
    firsts = [row[0] for _, row in rows]
    if (
        all(len(row) == len(header) + 1 and row[-1] for _, row in rows)
        and firsts[:3] == ["1", "2", "3"][: len(rows)]
    ):
        header = ["", *header]  # R leaves the row names without a header
    if sheet.broken:
        row = next(iter(sheet.broken)) + 1
        rows = [(n, cells if n != row else []) for n, cells in rows]
    return _Body(sheet.name, header, rows)


def _places(body: _Body, names: Sequence[str | None], file: str) -> list[int]:
    def fail(kind: str, message: str) -> FaultbookError:
        remedy = "Name one with --column." if any(body.header) else "Add a header row."
        return FaultbookError(
            [Problem(kind=kind, message=message, remedy=remedy, file=file, sheet=body.sheet)]
        )

    def listed(columns: Sequence[int]) -> str:
        return some([body.header[i] or f"column {i + 1}" for i in columns], most=20)

    every = range(len(body.header))
    named = {}
    for name in filter(None, names):
        found = [i for i in every if body.header[i] == name]
        found = found or [i for i in every if same_header(body.header[i], name)]
        if len(found) != 1:
            count = "several columns" if found else "no column"
            raise fail("no_column", f'The file has {count} "{name}". It has: {listed(every)}.')
        named[name] = found[0]
    if None not in names:
        return [named[str(name)] for name in names]
    numeric = [i for i in every if i not in named.values() and any(map(is_number, body.cells(i)))]
    if len(numeric) > 1:
        counted = body.cells(numeric[0])[:3] == ["1", "2", "3"]
        heading = body.header[numeric[0]].lower()
        if heading in _ROW_NAMES and (counted or any(body.header)):
            del numeric[0]
    if len(numeric) != 1:
        raise fail(
            "which_column", f"The file has {len(numeric)} columns of numbers: {listed(numeric)}."
        )
    return [named[name] if name else numeric[0] for name in names]


def _numbers(
    cells: list[str], lexicon: Lexicon
) -> tuple[NDArray[np.float64], list[tuple[int, str]]]:
    texts = set(cells)
    marks = decimal_marks(texts)
    values, kinds = {}, {}
    for text in texts:
        try:
            values[text] = number(text, marks)
        except Unreadable as fault:
            state = lexicon.state(text) if text.isalpha() or not text else None
            values[text] = float(state == "yes")
            if state not in ("yes", "no"):
                kinds[text] = "no_value" if state == "blank" else fault.kind
    faults = [(index, kinds[text]) for index, text in enumerate(cells) if text in kinds]
    return np.array([values[text] for text in cells], dtype=np.float64), faults
