"""How a new file is to be read: like a book with the same headers, or as the reader proposes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from faultbook.conventions.names import name_key
from faultbook.deliveries.books import Library, ReceivedBook, Sources, stated_choices
from faultbook.ingest.checking.check import preview_log
from faultbook.ingest.checking.views import CheckedColumn
from faultbook.results.accounting import LogRole
from faultbook.settings.reading import Source


@dataclass(frozen=True)
class Layout:
    """`like` names the book that the sources come from. `proposed` is what the reader would add.

    `guesses` are columns that nothing reads, and whose `guess` only the user can confirm.
    """

    sources: Sources
    like: str | None = None
    proposed: Source | None = None
    guesses: Sequence[CheckedColumn] = ()


def find_layout(
    library: Library, path: Path, log: LogRole, books: Sequence[ReceivedBook], usual: Source
) -> Layout:
    """Find how to read a file. `usual` is the source that it would get by its name alone."""
    model = _find_model(library, path, log, books)
    sources = _sources_like(library, path, model) if model else {log: usual}
    like = model.name if model and any(map(stated_choices, sources.values())) else None
    is_readable = not library.incoming(path, sources).problems
    if model and is_readable:
        return Layout(sources, like)
    settings, source = library.trial.settings, sources[log]
    preview = preview_log(path, log, source, settings.reading, settings.timezone)
    proposed = preview.proposed
    if is_readable:  # outside the workspace, the reader cannot see that a register gives stations
        proposed = proposed.model_copy(update={"station": source.station})
    differs = stated_choices(proposed) != stated_choices(source)
    columns = (column for sheet in preview.log.sheets for column in sheet.all_columns)
    guesses = {column.header: column for column in columns if column.guess and column.header}
    return Layout(sources, like, proposed if differs else None, list(guesses.values()))


def _find_model(
    library: Library, path: Path, log: LogRole, books: Sequence[ReceivedBook]
) -> ReceivedBook | None:
    """Find a book with the file's headers: the file's own station's, if there is one."""
    by_layout: dict[str, list[ReceivedBook]] = {}
    for book in books:
        if log in book.sources and not book.problems:
            layout = _layout_only(_with_own_sheets(library, path, book, log))
            by_layout.setdefault(repr(stated_choices(layout)), []).append(book)
    likeness: list[tuple[tuple[bool, ...], ReceivedBook]] = []
    for alike in by_layout.values():
        source = _layout_only(_with_own_sheets(library, path, alike[0], log))
        file = library.incoming(path, {log: source})
        for book in alike:
            if book.headers & file.headers:
                signs = (
                    _needs_own_settings(book) and _is_version_of(library, path, book),
                    not file.stations.keys().isdisjoint(book.stations),
                    any(_is_named_in(path, name) for name in book.stations.values()),
                    bool(stated_choices(source)),
                )
                likeness.append((signs, book))
    return max(likeness, key=lambda found: found[0])[1] if likeness else None


def _sources_like(library: Library, path: Path, model: ReceivedBook) -> Sources:
    """Take the model's layout. Its station and its year hold only for a file that is its own."""
    sources = _whole_sources(library, path, model)
    if not _needs_own_settings(model) or _is_version_of(library, path, model):
        return sources
    for log, source in sources.items():
        named = source.station and _is_named_in(path, source.station)
        own = {"station": source.station if named else None, "year": None}
        sources[log] = source.model_copy(update=own)
    return sources


def _whole_sources(library: Library, path: Path, model: ReceivedBook) -> dict[LogRole, Source]:
    sources = {}
    for log, source in model.sources.items():
        changes: dict[str, object] = {"files": None}
        if source.station_from == "folder":  # a file that is sent has none
            changes |= {"station_from": None, "station": next(iter(model.stations.values()), None)}
        sources[log] = _with_own_sheets(library, path, model, log).model_copy(update=changes)
    return sources


def _with_own_sheets(library: Library, path: Path, model: ReceivedBook, log: LogRole) -> Source:
    """Leave out the sheets that the model leaves out, so that a new month's sheet is read."""
    source = model.sources[log]
    if not source.sheets:
        return source
    sheets = library.incoming(path, {log: Source()}).sheets
    left_out = set(map(name_key, model.sheets)) - set(map(name_key, source.sheets))
    read = [sheet for sheet in sheets if name_key(sheet) not in left_out]
    return source.model_copy(update={"sheets": read if read and read != sheets else None})


def _is_version_of(library: Library, path: Path, model: ReceivedBook) -> bool:
    """Tell whether the file has any of the model's records, when it is read in the same way."""
    file = library.incoming(path, _whole_sources(library, path, model))
    events = {row.received for row in model.rows if row.received and row.received.timed}
    return any(row.received in events for row in file.rows)


def _needs_own_settings(book: ReceivedBook) -> bool:
    return any(s.station or s.year or s.station_from == "folder" for s in book.sources.values())


def _layout_only(source: Source) -> Source:
    """Leave out what says whose book it is, and of when."""
    changes = dict.fromkeys(("files", "station", "year"))
    if source.station_from == "folder":
        changes["station_from"] = None
    return source.model_copy(update=changes)


def _is_named_in(path: Path, station: str) -> bool:
    def words(text: str) -> str:
        return " ".join("".join(c if c.isalnum() else " " for c in name_key(text)).split())

    return f" {words(station)} " in f" {words(path.stem)} "
