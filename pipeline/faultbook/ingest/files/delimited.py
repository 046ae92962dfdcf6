"""Splits text into rows and cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from faultbook.ingest.files import limits
from faultbook.ingest.files.sheet import CellTexts, Sheet
from faultbook.messages.problems import FaultbookError, refusal

NO_SEPARATOR = "\x1f"
ALIGNED = "  "
_SEPARATORS = ("\t", ";", "|", ",")
_STATED = re.compile(r'"?sep=(.)"?[\r\n]')
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 100_000


def split_text(text: str, separator: str) -> Sheet:
    """Split a text into the rows and cells of one sheet."""
    limits.require_within(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    limits.require_within(text.count(separator), limits.CELLS, "cells")
    tidy = CellTexts().__getitem__
    rows: list[list[str]] = []
    reader = _split_rows(_protect_ditto_marks(text, separator), separator)
    try:
        for row in reader:
            whole = "".join(row)
            if "\n" in whole or "\r" in whole:
                _require_closed_quotes(row, separator, rows)
            rows.append(list(map(tidy, row)))
    except csv.Error:
        raise _open_quote_error(len(rows) + 1) from None
    if _STATED.match(text):
        rows[0] = []
    cut = not text.endswith(("\n", "\r")) and _is_cut_short(rows[-1], rows[-21:-1])
    return Sheet(None, rows, broken={len(rows) - 1: "cut_short"} if cut else {})


def find_separator(text: str, is_header: Callable[[str], bool]) -> str:
    """Choose the separator that shows most known headers, and then most rows of one width."""
    stated = _STATED.match(text)
    if stated:
        return stated[1]
    sample = text[:_SAMPLE_CHARACTERS]

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(_split_rows(sample, separator), _SAMPLE_ROWS))
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        worded = (row for row in rows[:30] if not any(cell[:1].isdigit() for cell in row))
        known = max((sum(map(is_header, row[:100])) for row in worded), default=0)
        return known, max(Counter(map(len, rows)).values(), default=0)

    merits = {separator: merit(separator) for separator in _SEPARATORS if separator in sample}
    best = max(merits, key=merits.__getitem__, default=NO_SEPARATOR)
    known_headers, _ = merits.get(best, (0, 0))
    if known_headers < 2 and merit(ALIGNED)[0] >= 2:
        return ALIGNED
    return best


def _protect_ditto_marks(text: str, separator: str) -> str:
    """Replace each lone " by a ditto sign, in a file that quotes no cell."""
    if '"' not in text or separator == ALIGNED:
        return text
    gap = re.escape(separator) + r"\r\n"
    if re.search(rf'"(?<![^{gap}]")(?![{gap}]|$)|"(?<=[^{gap}]")(?=[{gap}]|$)', text):
        return text
    return re.sub(rf'(?<![^{gap}])"', "〃", text)


def _is_cut_short(last: list[str], before: list[list[str]]) -> bool:
    """Tell whether the last row has too few cells, or stops inside a date or a time."""
    if len(before) < 2 or not any(last):
        return False
    if len(last) < min(map(len, before)):
        return True
    *shapes, shape = (re.sub(r"\d", "0", row[-1]) for row in (*before[1:], last) if row)
    if not shape or len(shapes) < 2:
        return False

    def goes_on_as_a_moment(other: str) -> bool:
        following = other[len(shape) : len(shape) + 1]
        is_moment = bool(re.search("0[-./]0+[-./]0|0:0", other))
        return is_moment and other.startswith(shape) and following in tuple("0-./")

    return all(map(goes_on_as_a_moment, shapes))


def _split_rows(text: str, separator: str) -> Iterator[list[str]]:
    # Old Windows exports end their lines with CR CR LF.
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline="")
    if separator == ALIGNED:
        return _split_aligned_rows(lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _split_aligned_rows(lines: Iterator[str]) -> Iterator[list[str]]:
    """Split columns that are padded with spaces.

    A row with empty cells is cut where the widest row was.
    """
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
    """Refuse a row that has a quote left open.

    A quote left open takes the following rows into its cell, where they would be lost.
    """
    width = max((len(earlier) for earlier in before[-5:]), default=0)
    for place, cell in enumerate(row):
        _, *lines = re.split(r"\r\n|\r|\n", cell)
        for number, line in enumerate(lines, 1):
            cells = line.count(separator) + 1
            # The last line may end at another stray quote, in the same column.
            enough = place + 1 if number == len(lines) and place > 1 else width
            dated = re.search(r"\d[-./]\d+[-./]\d", line)
            if width > 1 and dated and cells >= min(enough, width):
                raise _open_quote_error(len(before) + 1)


def _open_quote_error(row: int) -> FaultbookError:
    return refusal("open_quote", row=row)
