"""Reads one log, and tells how it was understood. `faultbook check` and the local page use it."""

import glob
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PurePosixPath
from zoneinfo import ZoneInfo

from msgspec import structs

from faultbook.conventions import layout
from faultbook.ingest.checking.column_views import has_dashes, judged_sheets, trial_grids
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.checking.views import Category, CheckedLog, CheckedSheet
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.logs.reading import gathered, log_reader
from faultbook.ingest.proposals.source_block import choices_left, section_text, with_proposals
from faultbook.ingest.records.book import Book, LogReader, read_book
from faultbook.ingest.records.stations import DeviceStations
from faultbook.ingest.side_tables import read_side_table, side_files, side_tables
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.loading import Reader, table_of
from faultbook.ingest.tables.titles import bare_name, station_in
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.problems import FaultbookError, refused
from faultbook.messages.terminal import words
from faultbook.results.accounting import LogRole
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.settings.params import Settings
from faultbook.settings.reading import Log, Reading, Source
from faultbook.settings.zone import checked_zone, zone_named

DEFAULT_ZONE = "Europe/Sofia"
_NO_STATION = "(no station)"


def check_log(file: str | PathLike[str], timezone: str | None = None) -> CheckedLog:
    """Read one failure book or error log. Faults of the file are returned under `problems`.

    A file in a workspace's raw/ is read with that workspace's settings and corrections; one that
    feeds both logs is read as failures. Elsewhere `timezone` defaults to Europe/Sofia.
    """
    home = _Home.of(file, timezone)
    try:
        if home.workspace and (name := home.side_table(home.workspace)):
            return _checked_side_table(home, home.workspace, name)
    except FaultbookError as error:
        return CheckedLog(file=home.name, timezone=home.zone.key, problems=list(error.problems))
    preview = _preview(home, None, None)
    return structs.replace(preview.log, records=preview.all_records())


def preview_log(
    file: str | PathLike[str],
    role: LogRole | None = None,
    source: Source | None = None,
    reading: Reading | None = None,
    timezone: str | None = None,
) -> Preview:
    """As `check_log`, a page of rows at a time. `source` and `reading` are tried in place of the
    workspace's, and nothing is written.
    """
    home = _Home.of(file, timezone)
    if reading is not None:
        home = replace(home, settings=home.settings.model_copy(update={"reading": reading}))
    return _preview(home, role, source)


@dataclass(frozen=True)
class _Home:
    """The workspace whose raw/ holds a file, if any, and the name under which the file is shown."""

    path: Path
    name: str
    workspace: Path | None
    settings: Settings
    zone: ZoneInfo

    @classmethod
    def of(cls, file: str | PathLike[str], timezone: str | None) -> "_Home":
        path = Path(file)
        found = (
            (folder.parent, whole.relative_to(folder.parent).as_posix())
            for whole in (path.absolute(), path.resolve())
            for folder in (whole.parents if ".." not in whole.parts else ())
            if folder.name == layout.RAW.name and (folder.parent / PARAMS).is_file()
        )
        workspace, name = next(found, (None, path.as_posix()))
        settings = load_settings(workspace) if workspace else Settings(timezone=DEFAULT_ZONE)
        try:
            zone = zone_named(checked_zone(timezone or settings.timezone))
        except ValueError:
            raise refused("timezone.of_check", zone=str(timezone)) from None
        return cls(path, name, workspace, settings, zone)

    def log(self, role: LogRole) -> Log:
        return self.settings.failures if role == "failures" else self.settings.errors

    def role(self) -> LogRole:
        roles: tuple[LogRole, ...] = ("failures", "errors")
        return next((r for r in roles if source_of(self.name, r, self.log(r))), "failures")

    def side_table(self, workspace: Path) -> str | None:
        logs = [self.settings.failures, self.settings.errors]
        return side_files(workspace, self.settings.reading, logs).get(self.name)


def _preview(home: _Home, role: LogRole | None, candidate: Source | None) -> Preview:
    role, reading = role or home.role(), home.settings.reading
    source = candidate or source_of(home.name, role, home.log(role)) or Source()
    log = LogReader(role, home.zone, Reader(reading, Lexicon(reading.vocabulary)), DeviceStations())
    checked = CheckedLog(file=home.name, timezone=home.zone.key)
    preview, opened = Preview(checked, source, source, home.zone), None
    try:
        opened = log.reader.open(home.path, home.name, LOG, source)
        preview = replace(preview, sheets=opened.sheets)
        if home.workspace:
            log = log_reader(home.workspace, role, home.zone, reading, home.log(role))
        received = log.reader.lay_out(opened, home.name, LOG, source)
        preview = replace(preview, grids=received.grids)
        preview = _read(
            preview, read_book(table_of(received, LOG, source, log.reader), source, log), log
        )
    except FaultbookError as error:
        preview = replace(preview, log=structs.replace(checked, problems=list(error.problems)))
    return preview if opened is None else _judged(preview, opened, home, role, log)


def _read(preview: Preview, book: Book, log: LogReader) -> Preview:
    read, records = gathered([book], log.role, log.reader.reading), book.records
    taken = records["device"][
        records["device"].notna() & (records["device"] != records["logged_device"])
    ]
    checked = structs.replace(
        preview.log,
        rows=read.accounting.files[0],
        problems=read.accounting.set_aside,
        warnings=read.accounting.notices,
        other_entries=read.accounting.other_entries,
        open_questions=read.accounting.open_questions or [],
        devices_from_text=[
            Category(value=name, count=count, kept=True)
            for name, count in Counter(taken).most_common()
        ],
    )
    return replace(preview, log=checked, table=book.table, records=read.table)


def _judged(
    preview: Preview, opened: Opened, home: _Home, role: LogRole, log: LogReader
) -> Preview:
    """With each column's content, and with what could be set to read the file better."""
    source, lexicon = preview.source, log.reader.lexicon
    grids = preview.grids or trial_grids(opened, source, lexicon)
    stem = PurePosixPath(home.name).stem
    lacks_station = not (source.station or source.station_from or station_in(stem)) and not any(
        "station" in g.columns or g.block.titles.station or station_in(g.block.sheet.name or "")
        for g in grids
    )
    judged = judged_sheets(grids, source, lexicon, lacks_station)
    proposed = with_proposals(source, judged)
    comments = list(choices_left(judged, preview.table))
    unplaced = lacks_station and preview.table is None and "station" not in proposed.columns
    if unplaced and not _has_register(home, role):
        name = bare_name(stem) or ""
        station = name if name.istitle() else _NO_STATION
        proposed = proposed.model_copy(update={"station": station})
        comments.append(words("check.comment.station"))
    elif not (source.station or source.station_from) and has_dashes(grids, judged, lexicon):
        proposed = proposed.model_copy(update={"station": _NO_STATION})
        comments.append(words("check.comment.dashes"))
    text = None
    if proposed != source or comments:
        proposed, sources = _among_sources(home, role, proposed)
        text = section_text(role, sources, proposed, comments)
    checked = structs.replace(preview.log, form=opened.form, sheets=judged, proposed_source=text)
    return replace(preview, log=checked, proposed=proposed)


def _has_register(home: _Home, role: LogRole) -> bool:
    if home.workspace is None:
        return False
    try:
        return (
            "devices"
            in side_files(home.workspace, home.settings.reading, [home.log(role)]).values()
        )
    except FaultbookError:
        return False


def _among_sources(home: _Home, role: LogRole, proposed: Source) -> tuple[Source, Sequence[Source]]:
    """The file gets a source of its own, before any that it shares with other files."""
    inside = home.name.removeprefix(f"{layout.RAW.name}/")
    pattern = glob.escape(inside if home.workspace else f"{role}/{home.path.name}")
    sources, current = home.log(role).sources, source_of(home.name, role, home.log(role))
    own = proposed.model_copy(update={"files": pattern})
    shared = home.workspace and any(
        file != home.name and source_of(file, role, home.log(role)) is current
        for file in raw_files(home.workspace, home.settings.reading)
    )
    if not shared and any(source is current for source in sources):
        return proposed, [proposed if source is current else source for source in sources]
    return own, [own, *sources]


def _checked_side_table(home: _Home, workspace: Path, name: str) -> CheckedLog:
    """Its columns and rows, but no records."""
    if name == "corrections":
        log_reader(workspace, "failures", home.zone, home.settings.reading, Log())
        raise refused("not_a_log")
    reading, logs = home.settings.reading, [home.settings.failures, home.settings.errors]
    (table,) = (t for t in side_tables(workspace, name, reading, logs) if t.file == home.name)
    found = read_side_table(workspace, name, home.zone, reading, logs).accounting
    parts = {(part.sheet, part.header_row): part for part in table.parts}
    return CheckedLog(
        file=home.name,
        timezone=home.zone.key,
        form=table.form,
        sheets=[
            CheckedSheet(sheet=p.sheet, header_row=p.header_row, columns=p.headers, unread=p.unread)
            for p in parts.values()
        ],
        rows=next(file for file in found.files if file.file == home.name),
        problems=found.set_aside,
        warnings=found.notices,
    )
