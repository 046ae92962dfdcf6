"""Finds the rows that a sheet calls dangerous, whichever of its columns a reader would take."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace
from functools import cache, lru_cache

from faultbook.ingest.cells.stamps import looks_dated
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Vocabulary

_LONGEST_CLASS = 40  # characters
_SAMPLED_ROWS = 50


def list_dated_rows(sheet: Sheet) -> list[int]:
    """List the rows that have a date, as a spreadsheet numbers them."""
    return [number for number, cells in enumerate(sheet.rows, 1) if any(map(looks_dated, cells))]


def find_dangerous_rows(
    sheet: Sheet,
    records: Container[int] = (),
    classes: Container[int] = (),
    ticks: Container[int] = (),
) -> set[int]:
    """Find the rows with a built-in word for dangerous, in a column that mostly holds classes.

    A row counts if it has a date or is among the `records`, which leaves out headers and legends.
    The columns `classes` are known to hold classes, and in `ticks` a yes means dangerous. Both are
    numbered from 1.
    """
    dangerous: dict[int, set[int]] = defaultdict(set)
    for number, cells in enumerate(sheet.rows, 1):
        for column, text in enumerate(cells, 1):
            is_ticked = column in ticks and text and built_in_lexicon().state(text) == "yes"
            is_marked = is_ticked or (text and _class_in(text) == "dangerous")
            if is_marked and (number in records or any(map(looks_dated, cells))):
                dangerous[column].add(number)
    return {
        row
        for column, rows in dangerous.items()
        if column in classes or column in ticks or _holds_classes(sheet, column - 1)
        for row in rows
    }


def has_class_column(sheet: Sheet) -> bool:
    """Say whether a column mostly holds classes of failure, as one of a register never does."""
    top = replace(sheet, rows=sheet.rows[:_SAMPLED_ROWS])
    return any(_holds_classes(top, column) for column in range(max(map(len, top.rows), default=0)))


def _holds_classes(sheet: Sheet, column: int) -> bool:
    """Say whether half the column's filled cells are classes. Its header is allowed for."""
    texts = Counter(cells[column] for cells in sheet.rows if any(cells[column : column + 1]))
    classes = sum(count for text, count in texts.items() if built_in_lexicon().side(text))
    return classes > 0 and 2 * classes >= texts.total() - 1


@lru_cache(maxsize=10_000)
def _class_in(text: str) -> str | None:
    if text[0].isdigit() or len(text) > _LONGEST_CLASS:
        return None
    return built_in_lexicon().side(text) or built_in_lexicon().classes.within(text)


@cache
def built_in_lexicon() -> Lexicon:
    return Lexicon(Vocabulary())
