"""The columns that nothing reads, and which of them could hold a class or a time."""

from collections.abc import Sequence

import numpy as np

from faultbook.ingest.tables.content import MOMENTS, content_of, sample
from faultbook.ingest.tables.grid import Grid, by_header
from faultbook.ingest.tables.headers import IGNORED, mentions
from faultbook.ingest.tables.table import Texts, UnreadColumn
from faultbook.ingest.tables.unread_times import unread_time_fields
from faultbook.ingest.vocabulary.header_words import UNKNOWN_WORD, header_meanings, header_says
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.settings.reading import Source

OTHER_TIME = "time"  # in place of a field: dates or times that fit no vacant event

MOST_GRADES = 6
_FEWEST_ROWS = 4
_LONGEST_GRADE = 25  # characters
# A header made only of such words does not rule out that its column holds grades.
_VAGUE = {UNKNOWN_WORD, "id", "kind", "order", "status"}


def unread_columns(
    grids: Sequence[Grid], source: Source, lexicon: Lexicon, of_a_log: bool
) -> list[list[UnreadColumn]]:
    """Return the filled columns of each grid that no field and no filter reads.

    A second column of free text counts only if it holds something else.
    """
    found: dict[int, list[UnreadColumn]] = {id(grid): [] for grid in grids}
    for group in by_header(grids):
        first = group[0]
        read = {*first.columns.get(IGNORED, ()), *(own[0] for own in first.columns.values())}
        read |= filter_columns(first, source)
        spare = {index for indexes in first.columns.values() for index in indexes}
        unread = sorted(set(range(len(first.block.header.stacks))) - read)
        times = unread_time_fields(group, lexicon) if of_a_log and unread else {}
        classed = all(_has_classes(grid) for grid in group)
        for index in unread:
            like = times[index].field if index in times else None
            if of_a_log and not like:
                cells = np.concatenate([grid.cells[index] for grid in group])
                like = looks_like(cells, first.names[index], lexicon, classed or index in spare)
            for grid in group if like or index not in spare else ():
                filled = grid.cells[index] != ""
                if filled.any():
                    header = first.names[index] or str(index + 1)
                    found[id(grid)].append(UnreadColumn(index + 1, header, like, filled))
    return list(found.values())


def filter_columns(grid: Grid, source: Source) -> set[int]:
    """Return the indexes of the columns that `keep` or `drop` reads."""
    return {index for name in (*source.keep, *source.drop) for index in grid.columns_called(name)}


def looks_like(cells: Texts, header: str, lexicon: Lexicon, sure: bool = False) -> str | None:
    """Tell what a column could hold that bears on a verdict: a time, a class, or a yes or no.

    With `sure`, a few values alone do not make it grades. That is for a header that the reader
    knows, and for a log that classes its records in another column.
    """
    content = content_of(cells, lexicon)
    if content in MOMENTS:
        return OTHER_TIME
    if content == "yes_no":
        return "planned" if header_says(header, "planned", "order", "repair") else "dangerous"
    if content == "classes":
        return "class"
    texts = sample(cells)
    values = set(texts)
    if "safety" in mentions(header) or "grade" in header_meanings(header):
        return "class" if 0 < len(values) <= 2 * MOST_GRADES else None
    few = 1 < len(values) <= min(MOST_GRADES, len(texts) / 2) and len(texts) >= _FEWEST_ROWS
    graded = few and max(map(len, values)) <= _LONGEST_GRADE and content != "categories"
    if sure or not graded or all(map(_is_circumstance, values)):
        return None
    return "class" if header_meanings(header) <= _VAGUE else None


def _has_classes(grid: Grid) -> bool:
    """Tell whether a column of classes, or of "dangerous", is filled in most rows."""
    indexes = (*grid.columns.get("class", ()), *grid.columns.get("dangerous", ()))
    return any(2 * (grid.cells[i] != "").sum() > len(grid.cells[i]) for i in indexes)


def _is_circumstance(text: str) -> bool:
    """Tell whether a value is the weather, a shift, a weekday or the like, which is no grade."""
    if built_in_phrases("values", "names").whole(text) == "weekday" or built_in_phrases(
        "values", "months"
    ).whole(text):
        return True
    return bool(built_in_phrases("column_values", "circumstances").whole(text))
