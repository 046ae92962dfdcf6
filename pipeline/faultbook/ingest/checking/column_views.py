"""Each column of a file: what it was taken for and why, what it holds, and what it may be."""

from collections import Counter
from collections.abc import Callable, Sequence

from faultbook.conventions.names import name_key
from faultbook.ingest.checking.views import Category, CheckedColumn, CheckedSheet
from faultbook.ingest.proposals.candidates import Candidate, Suggestions, candidates_of
from faultbook.ingest.tables.content import MOMENTS
from faultbook.ingest.tables.grid import Grid, by_header
from faultbook.ingest.tables.headers import IGNORED
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source

# Gives the suggestions for the columns of the grids that have one header.
Suggest = Callable[[Sequence[Grid], Sequence[Candidate]], Suggestions]

_MOST_CATEGORIES = 300
_ALWAYS_CATEGORIES = ("class", "status", "kind", "entry", "dangerous", "planned", "cause")
_SAMPLES = 3
_LONGEST_SAMPLE = 40


def describe_sheets(
    grids: Sequence[Grid], source: Source, lexicon: Lexicon, suggest: Suggest
) -> list[CheckedSheet]:
    """Return a view of each header of a file, with all of its columns."""
    sheets: dict[tuple[str | None, int | None], CheckedSheet] = {}
    for group in by_header(grids):
        candidates = candidates_of(group, source, lexicon)
        suggestions = suggest(group, candidates)
        columns = [_describe_column(group[0], own, source, suggestions) for own in candidates]
        unread = [c for c in columns if c.why == "unread" and c.content != "blank"]
        for grid in group:
            sheet, header = grid.block.sheet.name, grid.block.header
            row = header.row + 1 if header.depth else None
            sheets[sheet, row] = CheckedSheet(
                sheet=sheet,
                header_row=row,
                columns={
                    field: grid.names[indexes[0]] or str(indexes[0] + 1)
                    for field, indexes in grid.columns.items()
                    if field != IGNORED
                },
                unread=[column.header or str(column.position) for column in unread],
                all_columns=columns,
            )
    return list(sheets.values())


def _describe_column(
    grid: Grid, column: Candidate, source: Source, suggestions: Suggestions
) -> CheckedColumn:
    proposal = suggestions.proposals.get(column.index)
    guess = suggestions.guesses.get(column.index)
    people = column.has_header_of_people
    categories = [] if people else _count_categories(grid, column, source)
    commonest = Counter(column.texts).most_common(_SAMPLES) if proposal or guess else []
    return CheckedColumn(
        position=column.index + 1,
        header=column.header,
        field=column.field,
        why=column.why,
        content="categories" if categories and column.content == "text" else column.content,
        proposal=proposal,
        categories=categories,
        guess=guess,
        samples=[] if people else [text[:_LONGEST_SAMPLE] for text, _ in commonest],
    )


def _count_categories(grid: Grid, column: Candidate, source: Source) -> list[Category]:
    """Return a column's values with their counts, if a filter could be made of them."""
    always = column.field in _ALWAYS_CATEGORIES or column.why == "filter"
    if column.content in (*MOMENTS, "blank") or (column.content == "numbers" and not always):
        return []
    counts, rows = Counter(column.cells), len(column.cells)
    few = 2 * len(counts) <= rows or (len(counts) < rows and len(counts) <= 10)
    if len(counts) > _MOST_CATEGORIES or not (few or always or column.content != "text"):
        return []
    keep, drop = (
        [
            set(map(name_key, values))
            for name, values in filters.items()
            if column.index in grid.columns_called(name)
        ]
        for filters in (source.keep, source.drop)
    )
    return [
        Category(
            value=value,
            count=count,
            kept=all(name_key(value) in values for values in keep)
            and not any(name_key(value) in values for values in drop),
        )
        for value, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    ]
