"""Turns a choice about one book into changes of its source in params.yaml."""

from collections.abc import Collection, Mapping, Sequence

from faultbook.conventions.names import name_key
from faultbook.deliveries.books import stated_choices
from faultbook.deliveries.filing import pattern_of
from faultbook.ingest.checking.views import CheckedColumn
from faultbook.ingest.tables.headers import IGNORED, same_header
from faultbook.page.editing import Key, current_settings
from faultbook.page.reading import LogFile, log_files
from faultbook.settings.editing import REMOVE, Inserted
from faultbook.settings.reading import Source


def own_source(book: LogFile) -> Key | None:
    """Return where the book's source stands, if it has one that no other file shares."""
    source = book.source
    if any(other != book and other.source is source for other in log_files()):
        return None
    sources = getattr(current_settings(), book.log).sources
    return next(((book.log, "sources", n) for n, own in enumerate(sources) if own is source), None)


def changes_in_source(book: LogFile, changes: Mapping[Key, object]) -> dict[Key, object]:
    """Place changes in the book's own source. A book that shares one first gets a copy."""
    if not changes:
        return {}
    copy: dict[Key, object] = {}
    place = own_source(book)
    if place is None:
        place = (book.log, "sources", 0)
        copy[place] = Inserted({"files": pattern_of(book.file), **stated_choices(book.source)})
    return copy | {(*place, *key): value for key, value in changes.items()}


def column_changes(
    source: Source, column: CheckedColumn, columns: Sequence[CheckedColumn], field: str
) -> dict[Key, object]:
    """Read the column as this field, or ignore it. A blank field leaves it to the reader."""
    changes: dict[Key, object] = {
        ("columns", old): REMOVE
        for old, name in source.columns.items()
        if _is_name_of(name, column)
    }
    ignored = [name for name in source.ignore_columns if not _is_name_of(name, column)]
    if field == IGNORED:
        ignored.append(_name_of(column, columns))
    elif field:
        changes["columns", field] = _name_of(column, columns)
    if ignored != source.ignore_columns:
        changes["ignore_columns",] = ignored or REMOVE
    return changes


def filter_changes(
    source: Source, column: CheckedColumn, columns: Sequence[CheckedColumn], kept: Collection[str]
) -> dict[Key, object] | None:
    """Put unticked values under `drop`, so that a value which is new next quarter still counts.

    A `keep` that the user wrote is kept up instead. None if it would then keep nothing.
    """

    def entry(filters: Mapping[str, list[str]]) -> str | None:
        fits = (
            n
            for n in filters
            if n in (column.field, str(column.position)) or _is_name_of(n, column)
        )
        return next(fits, None)

    def values_in_other_sheets(values: Sequence[str]) -> list[str]:
        shown = {name_key(category.value) for category in column.categories}
        return [value for value in values if name_key(value) not in shown]

    changes: dict[Key, object] = {}
    dropped = [category.value for category in column.categories if category.value not in kept]
    keep = entry(source.keep)
    if keep:
        values = [*values_in_other_sheets(source.keep[keep]), *kept]
        if not values:
            return None
        changes["keep", keep], dropped = values, []
    drop = entry(source.drop) or str(_name_of(column, columns))
    return changes | {
        ("drop", drop): [*values_in_other_sheets(source.drop.get(drop, [])), *dropped] or REMOVE
    }


def _is_name_of(name: int | str | None, column: CheckedColumn) -> bool:
    return same_header(name, column.header) if isinstance(name, str) else name == column.position


def _name_of(column: CheckedColumn, columns: Sequence[CheckedColumn]) -> int | str:
    """Name a column by its header, which outlasts a move, unless that is blank or doubled."""
    alike = [other for other in columns if same_header(other.header, column.header)]
    return (
        column.header
        if len(alike) == 1 and any(map(str.isalpha, column.header))
        else column.position
    )
