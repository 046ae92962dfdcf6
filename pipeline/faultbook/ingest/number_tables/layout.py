"""The layout of a table of numbers, whose headers no vocabulary knows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from faultbook.ingest.cells.lengths import unit_in
from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.files.delimited import ALIGNED, NO_SEPARATOR, find_separator
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.messages.problems import refusal

# A number, or an attempt at one such as 5+ or <2.
_VALUE = re.compile(r"[-+<>~]?[.,]?\d[\d.,:e -]*\S{0,3}")
# What stands for a number that went wrong, and so is no header.
_NO_HEADER = re.compile(r"#\S+|[-+]?inf(inity)?|\D*\d+[.,]\d.*|(about|approx|над|около) .*", re.I)
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_SAMPLE_CHARACTERS = 100_000


@dataclass(frozen=True)
class Body:
    """One sheet's rows under their header, with their numbers and the faults of whole rows."""

    sheet: str | None
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    faults: list[tuple[int, str]]
    units_row: int | None  # its number, where a row under the header gives the units
    total_rows: list[int]  # totals and footers that hold a number

    def name(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]


def numeric_separator(text: str, names: Sequence[str | None]) -> str:
    """Find the separator. A comma may be a lone column's decimal mark, and R uses spaces."""
    found = find_separator(text, lambda cell: any(same_header(cell, n) for n in names if n))
    lines = [line.strip() for line in text[:_SAMPLE_CHARACTERS].splitlines() if line.strip()]
    numeric = [bool(re.match(r'[-+"]?[.,]?\d', line)) for line in lines]
    if not any(numeric):
        return found
    first = numeric.index(True)
    header = lines[first - 1] if first else ""
    data = [line for line, is_data in zip(lines, numeric, strict=True) if is_data][:1000]
    if found == "," and all(map(is_number, data)):
        two_headers = "," in header and not built_in_phrases("values", "units").whole(
            header.split(",")[-1]
        )
        if two_headers and any("," in line for line in data):
            return found
        if not header and all(re.fullmatch(r"\d+,[01]", line) for line in data):
            raise refusal("ambiguous_number.commas")
        return NO_SEPARATOR
    spaced = all(" " in line and is_number(line.split()[-1]) for line in data)
    if found in (NO_SEPARATOR, ALIGNED) and spaced and not all(map(is_number, data)):
        return " "
    return found


def body_of(sheet: Sheet, names: Sequence[str | None], lexicon: Lexicon) -> Body | None:
    """Find a sheet's header and the rows under it, or None if it holds no number."""
    filled = [(n, row) for n, row in enumerate(sheet.rows, 1) if any(row) and row[0][:2] != "# "]
    units = _units_row(filled[:20], names)
    filled = [(n, row) for n, row in filled if n != units]
    valued = (i for i, (_, row) in enumerate(filled) if any(map(_is_value, row)))
    first = next(valued, None)
    if first is None:
        return None

    def words(index: int) -> tuple[int, int]:
        cells = [cell for cell in filled[index][1] if not _NO_HEADER.fullmatch(cell)]
        return sum(lexicon.state(cell) not in ("blank", "unknown") for cell in cells), index

    # The header is the fullest row of words above the first number; a row below it lacks a value.
    count, top = max(map(words, range(first)), default=(0, -1))
    # In a single column, a word right below another may be a bad value, unless it was asked for.
    while (
        count == 1
        and top
        and words(top - 1)[0]
        and filled[top][0] == filled[top - 1][0] + 1
        and not _is_header(filled[top][1][0], names)
    ):
        top -= 1
    header = filled[top][1] if count else [""] * max(len(row) for _, row in filled[:20])
    below = [(number, row) for number, row in filled[top + 1 if count else 0 :] if row != header]
    layout = {number: row for number, row in below if _is_layout(row, lexicon)}
    kept = [(number, row) for number, row in below if number not in layout]
    totals = [number for number, row in layout.items() if re.search(r"\d", "".join(row))]
    counted = [row[0] for _, row in kept[:3]] == ["1", "2", "3"]
    if counted and all(len(row) == len(header) + 1 and row[-1] for _, row in kept):
        header = ["", *header]  # R gives its row names no header
    faults = [(number, "extra_cells") for number, row in kept if any(row[len(header) :])]
    faults += [(index + 1, kind) for index, kind in sheet.broken.items()]
    return Body(
        sheet.name, header, [row for _, row in kept], [n for n, _ in kept], faults, units, totals
    )


def _units_row(top: list[tuple[int, list[str]]], names: Sequence[str | None]) -> int | None:
    """Find a row that names a unit, right under a row of words that is at least as full."""

    def is_named(row: list[str]) -> bool:
        return any(same_header(cell, name) for cell in row for name in names if name)

    for (above, header), (number, row) in pairwise(top):
        if any(map(is_number, header + row)):
            return None
        cells = [cell for cell in row if cell]
        under = number == above + 1 and len(cells) <= sum(map(bool, header)) and not is_named(row)
        unit = any(
            built_in_phrases("values", "units").whole(c) or _BRACKETED.fullmatch(c) for c in cells
        )
        # Beside a header that was asked for, units such as "km" and "pcs" need no vocabulary.
        if under and (
            unit or (is_named(header) and len(cells) > 1 and not any(map(_is_value, row)))
        ):
            return number
    return None


def _is_header(text: str, names: Sequence[str | None]) -> bool:
    return text in names or unit_in(text) is not None


def _is_value(text: str) -> bool:
    return is_number(text) or bool(_VALUE.fullmatch(text))


def _is_layout(row: list[str], lexicon: Lexicon) -> bool:
    lead = next(cell for cell in row if cell)
    if lead[0].isdigit():
        return False
    return lead.startswith("---") or bool(lexicon.closing.whole(re.sub(r"[\d.,]", "", lead)))
