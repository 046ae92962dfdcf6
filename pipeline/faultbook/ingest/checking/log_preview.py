"""Reads one file as a log, and works out the settings that would read it better."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from msgspec import structs

from faultbook.conventions.names import NO_STATION
from faultbook.ingest.checking.checked_file import CheckedFile
from faultbook.ingest.checking.column_views import describe_sheets
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.checking.views import Category, CheckedLog, CheckedSheet
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.logs.reading import log_reader, merge_books
from faultbook.ingest.proposals.known_names import KnownNames
from faultbook.ingest.proposals.log_columns import propose_for_log
from faultbook.ingest.proposals.source_block import (
    ProposedBlock,
    choices_left,
    guess_lines,
    log_section,
    with_proposals,
)
from faultbook.ingest.records.book import Book, LogReader, read_book
from faultbook.ingest.records.stations import DeviceStations
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.loading import Reader, table_of
from faultbook.ingest.tables.table import where
from faultbook.ingest.tables.titles import bare_name, station_in
from faultbook.ingest.tables.trial import trial_grids
from faultbook.ingest.vocabulary.header_words import UNKNOWN_WORD, header_meanings
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import words
from faultbook.results.accounting import LogRole
from faultbook.settings.reading import Source

_WORDS_OF_A_NAME = {UNKNOWN_WORD, "station", "place", "region"}


def read_as_log(file: CheckedFile, role: LogRole, candidate: Source | None) -> Preview:
    """Read a file as far as it can be read, with `candidate` in place of its source."""
    reading = file.settings.reading
    source = candidate or file.source(role) or Source()
    log = LogReader(role, file.zone, Reader(reading, Lexicon(reading.vocabulary)), DeviceStations())
    checked = CheckedLog(file=file.name, timezone=file.zone.key)
    preview, opened = Preview(checked, source, source, file.zone), None
    try:
        opened = log.reader.open(file.path, file.name, LOG, source)
        preview = replace(preview, sheets=opened.sheets)
        if file.workspace:
            log = log_reader(file.workspace, role, file.zone, reading, file.log(role))
        received = log.reader.lay_out(opened, file.name, LOG, source)
        preview = replace(preview, grids=received.grids)
        book = read_book(table_of(received, LOG, source, log.reader), source, log)
        preview = _add_records(preview, book, log)
    except FaultbookError as error:
        preview = replace(preview, log=structs.replace(checked, problems=list(error.problems)))
    if opened is None:
        return preview
    return _add_proposals(preview, opened, file, role, log.reader.lexicon)


def _add_records(preview: Preview, book: Book, log: LogReader) -> Preview:
    read, devices = merge_books([book], log.role, log.reader.reading), book.records["device"]
    from_text = devices[devices.notna() & (devices != book.records["logged_device"])]
    checked = structs.replace(
        preview.log,
        rows=read.accounting.files[0],
        problems=read.accounting.set_aside,
        warnings=read.accounting.notices,
        other_entries=read.accounting.other_entries,
        open_questions=read.accounting.open_questions or [],
        devices_from_text=[
            Category(value=name, count=count, kept=True)
            for name, count in Counter(from_text).most_common()
        ],
    )
    return replace(preview, log=checked, table=book.table, records=read.table)


def _add_proposals(
    preview: Preview, opened: Opened, file: CheckedFile, role: LogRole, lexicon: Lexicon
) -> Preview:
    """Add what each column holds, and what could be set to read the file better."""
    source, known = preview.source, file.known_names()
    grids = preview.grids or trial_grids(opened, LOG, source, lexicon)
    stated = bool(source.station or source.station_from)
    lacks_station = not stated and not _names_a_station(file, grids)
    # A name that was given to all rows does not rule out a column of stations.
    seeks_station = lacks_station or source.station == NO_STATION
    suggest = partial(
        propose_for_log, source=source, lexicon=lexicon, known=known, lacks_station=seeks_station
    )
    sheets = describe_sheets(grids, source, lexicon, suggest)
    proposed = with_proposals(source, sheets)
    comments = list(choices_left(sheets, preview.table))
    unplaced = lacks_station and preview.table is None and "station" not in proposed.columns
    if unplaced and not _has_register(file):
        setting = _station_outside_the_rows(file, grids, known)
        proposed = proposed.model_copy(update=setting)
        comments += [words("check.comment.station")] if "station" in setting else []
    elif not stated and _has_dashes(grids, sheets, lexicon):
        proposed = proposed.model_copy(update={"station": NO_STATION})
        comments.append(words("check.comment.dashes"))
    guesses, text = guess_lines(sheets), None
    if proposed != source or guesses or comments:
        placed, sources = _place_among_sources(file, role, proposed)
        text = log_section(role, sources, ProposedBlock(placed, guesses, comments))
        proposed = source if proposed == source else placed
    checked = structs.replace(preview.log, form=opened.form, sheets=sheets, proposed_source=text)
    return replace(preview, log=checked, proposed=proposed)


def _names_a_station(file: CheckedFile, grids: Sequence[Grid]) -> bool:
    """Tell whether a column, a title, a sheet's name or the file's name gives the station."""
    return bool(station_in(PurePosixPath(file.name).stem)) or any(
        "station" in grid.columns
        or grid.block.titles.station
        or station_in(grid.block.sheet.name or "")
        for grid in grids
    )


def _station_outside_the_rows(
    file: CheckedFile, grids: Sequence[Grid], known: KnownNames
) -> dict[str, str]:
    """Return the setting that gives a station to a log with no column of them."""
    sheets = {bare_name(grid.block.sheet.name or "") for grid in grids}
    if None not in sheets and any(known.has_station(name or "") for name in sheets):
        return {"station_from": "sheet"}
    name = bare_name(PurePosixPath(file.name).stem) or ""
    # "Annual Summary" and "Work Orders" are made of words that name no place.
    plausible = name[:1].isupper() and header_meanings(name) <= _WORDS_OF_A_NAME
    return {"station": name if plausible or known.has_station(name) else NO_STATION}


def _has_register(file: CheckedFile) -> bool:
    try:
        return "devices" in file.side_files().values()
    except FaultbookError:
        return False


def _has_dashes(grids: Sequence[Grid], sheets: Sequence[CheckedSheet], lexicon: Lexicon) -> bool:
    """Tell whether the column of stations has a dash or "unknown" in some row."""
    indexes = {
        sheet.sheet: column.position - 1
        for sheet in sheets
        for column in sheet.all_columns
        if (column.proposal or column.field) == "station"
    }
    columns = [
        grid.cells[indexes[grid.block.sheet.name]]
        for grid in grids
        if indexes.get(grid.block.sheet.name, len(grid.cells)) < len(grid.cells)
    ]
    return any(
        where(cells, lambda text: lexicon.state(text) in ("blank", "unknown")).any()
        for cells in columns
    )


def _place_among_sources(
    file: CheckedFile, role: LogRole, proposed: Source
) -> tuple[Source, Sequence[Source]]:
    """Give the file a source of its own, before any that it shares with other files."""
    log, current = file.log(role), file.source(role)
    shared = file.workspace and any(
        other != file.name and source_of(other, role, log) is current
        for other in raw_files(file.workspace, file.settings.reading)
    )
    if not shared and any(source is current for source in log.sources):
        return proposed, [proposed if source is current else source for source in log.sources]
    own = proposed.model_copy(update={"files": file.pattern(f"{role}/")})
    return own, [own, *log.sources]
