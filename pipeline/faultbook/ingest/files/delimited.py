"""Splits text into rows and cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from faultbook.ingest.files import limits
from faultbook.ingest.files.sheet import CellTexts, Sheet
from faultbook.problems import FaultbookError, Problem

NO_SEPARATOR = "\x1f"
_ALIGNED = "  "
_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 100_000


def split_text(text: str, separator: str) -> Sheet:
    limits.require_within(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    limits.require_within(text.count(separator), limits.CELLS, "cells")
    tidy = CellTexts().__getitem__
    rows: list[list[str]] = []
    reader = _rows(text, separator)
    try:
        for row in reader:
            whole = "".join(row)
            if "\n" in whole or "\r" in whole:
                _require_closed_quotes(row, separator, rows)
            rows.append(list(map(tidy, row)))
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    cut = len(rows) > 2 and not text.endswith(("\n", "\r"))
    if cut and len(rows[-1]) < min(len(row) for row in rows[-21:-1]):
        return Sheet(None, rows, broken={len(rows) - 1: "cut_short"})
    return Sheet(None, rows)


def find_separator(text: str, is_header: Callable[[str], bool]) -> str:
    """The one that brings out most known headers, and then the most rows of one width."""
    if stated := re.match(r'"?sep=(.)"?[\r\n]', text):
        return stated[1]
    sample = text[:_SAMPLE_CHARACTERS]

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(_rows(sample, separator), _SAMPLE_ROWS))
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        worded = (row for row in rows[:30] if not any(cell[:1].isdigit() for cell in row))
        known = max((sum(map(is_header, row[:100])) for row in worded), default=0)
        return known, max(Counter(map(len, rows)).values(), default=0)

    merits = {separator: merit(separator) for separator in _SEPARATORS if separator in sample}
    best = max(merits, key=merits.__getitem__, default=NO_SEPARATOR)
    if merits.get(best, (0, 0))[0] < 2 <= merit(_ALIGNED)[0]:
        return _ALIGNED
    return best


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    # Old Windows exports end their lines with CR CR LF.
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline="")
    if separator == _ALIGNED:
        return _aligned(lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _aligned(lines: Iterator[str]) -> Iterator[list[str]]:
    """Columns padded with spaces. A row with empty cells is cut where the widest row was."""
    starts: list[int] = []
    for line in lines:
        cells = list(re.finditer(r"\S+(?: \S+)*", line))
        if len(cells) >= len(starts):
            starts = [cell.start() for cell in cells]
            yield [cell[0] for cell in cells]
            continue
        row = [""] * len(starts)
        for cell in cells:
            nearest = min(range(len(starts)), key=lambda i: abs(starts[i] - cell.start()))
            row[nearest] = f"{row[nearest]} {cell[0]}"
        yield row


def _require_closed_quotes(row: list[str], separator: str, before: list[list[str]]) -> None:
    """A quote left open takes the following rows into its cell, where they would be lost."""
    width = max((len(earlier) for earlier in before[-5:]), default=0)
    for place, cell in enumerate(row):
        _, *lines = re.split(r"\r\n|\r|\n", cell)
        for number, line in enumerate(lines, 1):
            cells = line.count(separator) + 1
            # The last line may end at another stray quote, in the same column.
            enough = place + 1 if number == len(lines) and place > 1 else width
            dated = re.search(r"\d[-./]\d+[-./]\d", line)
            if width > 1 and dated and cells >= min(enough, width):
                raise _open_quote(len(before) + 1)


def _open_quote(row: int) -> FaultbookError:
    message = "A quotation mark opens a cell that takes in the following rows, or is far too long."
    remedy = "Ask for the file again as a workbook, or as CSV saved by a spreadsheet."
    return FaultbookError([Problem(kind="open_quote", message=message, remedy=remedy, row=row)])
