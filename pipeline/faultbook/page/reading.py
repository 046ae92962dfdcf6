"""What the readers make of the workspace now. It is read again once a file or a setting changes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import get_args

import pandas as pd
from flask import abort, g

from faultbook.audit.records import present_name
from faultbook.conventions import layout
from faultbook.conventions.names import name_key
from faultbook.deliveries.books import stations_of_empty_book
from faultbook.ingest.checking.check import preview_log
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.checking.views import CheckedLog, RowWarning
from faultbook.ingest.corrections.reading import workspace_reader
from faultbook.ingest.files.folders import is_added, matches, named_table, raw_files, source_of
from faultbook.ingest.records.read_result import ReadTable
from faultbook.ingest.side_tables import side_files
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.page.editing import current_settings
from faultbook.page.saving import version_of
from faultbook.page.site import workspace
from faultbook.results.accounting import LogRole, Role
from faultbook.settings.params import Settings
from faultbook.settings.reading import Source
from faultbook.stages.ingest import read_input

LOGS: tuple[LogRole, ...] = get_args(LogRole)


@dataclass(frozen=True)
class LogFile:
    """A file as one of the logs reads it. A file can feed both."""

    file: str
    log: LogRole

    @property
    def name(self) -> str:
        return self.file.removeprefix(f"{layout.RAW}/").removeprefix(f"{self.log}/")

    @property
    def source(self) -> Source | None:
        return source_of(self.file, self.log, getattr(current_settings(), self.log))

    @property
    def version(self) -> str:
        return raw_versions()[self.file]


@dataclass(frozen=True)
class BookSummary:
    """A preview without its cells: small enough to keep for every book."""

    log: CheckedLog
    row_warnings: list[RowWarning]
    stations: list[str]
    span: tuple[datetime, datetime] | None  # the starts of its first and last record


@dataclass(frozen=True)
class Inputs:
    """All tables as read. `problems` stop a run, and `tables` leave their rows out."""

    tables: Mapping[Role, ReadTable]
    problems: list[Problem]

    def frame(self, role: Role) -> pd.DataFrame | None:
        return self.tables[role].table if role in self.tables else None


def raw_versions() -> dict[str, str]:
    if "raw_versions" not in g:
        files = raw_files(workspace(), current_settings().reading)
        g.raw_versions = {file: version_of(workspace() / file) for file in files}
    versions: dict[str, str] = g.raw_versions
    return versions


def log_files() -> list[LogFile]:
    if "log_files" not in g:
        books = (LogFile(file, log) for log in LOGS for file in raw_versions())
        g.log_files = [book for book in books if book.source is not None]
    return list(g.log_files)


def asked_book(values: Mapping[str, str]) -> LogFile:
    """Find the book that a request names. It can name no path that a log does not read."""
    asked = values.get("file"), values.get("log")
    return next((b for b in log_files() if (b.file, b.log) == asked), None) or abort(404)


def unread_files() -> list[str]:
    """List the files in raw/ that are read neither as a log nor as a side table."""
    settings = current_settings()
    read = {book.file for book in log_files()}
    try:
        read |= set(side_files(workspace(), settings.reading, (settings.failures, settings.errors)))
    except FaultbookError:  # told among the problems of current_inputs()
        read |= set(filter(named_table, raw_versions()))
    return [file for file in raw_versions() if file not in read]


def preview(book: LogFile) -> Preview:
    return _cached_preview(
        workspace() / book.file, book.log, _reading_state([book.file], book.source)
    )


def findings(book: LogFile) -> BookSummary:
    return _cached_findings(
        workspace() / book.file, book.log, _reading_state([book.file], book.source)
    )


def current_inputs() -> Inputs:
    if "inputs" not in g:
        g.inputs = _read_inputs()
    found: Inputs = g.inputs
    return found


def _read_inputs() -> Inputs:
    settings, books = current_settings(), log_files()
    used = settings.model_dump_json(include={"timezone", "reading", *LOGS}, exclude_unset=True)
    others = sorted(set(raw_versions()) - {book.file for book in books})
    tables: dict[Role, ReadTable] = {}
    problems: list[Problem] = []
    for role in get_args(Role):
        files = [book.file for book in books if book.log == role]
        if role not in LOGS:
            files = [file for file in others if named_table(file) in (role, None)]
        elif role == "failures":  # its reader also asks about the files that nothing reads
            files += [file for file in others if named_table(file) is None]
        table, faults = _cached_table(workspace(), role, used, _reading_state(files, None))
        tables |= {role: table} if table else {}
        problems += faults
    return Inputs(tables, list(dict.fromkeys(problems)))


def received_register(name: str) -> str | None:
    """Return the register's file that was handed in or first written, if there is one."""
    return next((f for f in raw_versions() if named_table(f) == name and not is_added(f)), None)


def stations_of_empty_books() -> list[str]:
    """Name the stations that have sent a failure book with no record in it."""
    failures, aliases = current_inputs().tables.get("failures"), current_settings().reading.aliases
    empty = {one.file for one in failures.accounting.files if not one.used} if failures else set()
    books = (book for book in log_files() if book.log == "failures" and book.file in empty)
    return [present_name(name, aliases) for book in books for name in findings(book).stations]


def known_stations() -> list[str]:
    read = current_inputs()
    frames = (read.frame(role) for role in ("errors", "failures", "stations"))
    names = {name_key(name): name for name in stations_of_empty_books()}
    names |= {name_key(n): n for f in frames if f is not None for n in f["station"].unique()}
    return [names[key] for key in sorted(names)]


def _reading_state(files: Sequence[str], source: Source | None) -> str:
    """Sum up all that bears on how these files are read, so that other changes cost nothing."""
    settings, versions = current_settings(), raw_versions()
    if "corrections" not in g:
        try:
            reader = workspace_reader(workspace(), list(versions), settings.reading)
            g.corrections = [(line.correction.file, line) for line in reader.corrections]
        except FaultbookError as error:  # it stops every reader
            g.corrections = [(None, error.problems)]
        # A log with no station takes it from the device register.
        stated = settings.reading.tables.get("devices")
        g.register = [
            file
            for file in versions
            if named_table(file) == "devices" or (stated and matches(file, stated.files or ""))
        ]
    bearing = {file: versions[file] for file in (*files, *g.register)}
    lines = [line for file, line in g.corrections if file is None or file in bearing]
    return repr((bearing, lines, source, settings.reading, settings.timezone))


@lru_cache(maxsize=3)
def _cached_preview(path: Path, log: LogRole, _state: str) -> Preview:
    return preview_log(path, role=log)


@lru_cache(maxsize=2000)
def _cached_findings(path: Path, log: LogRole, state: str) -> BookSummary:
    found = _cached_preview(path, log, state)
    records, stations, span = found.records, [], None
    if len(records):
        starts = records["start"].dt.tz_convert(found.zone)
        stations, span = sorted(records["station"].unique()), (starts.min(), starts.max())
    elif found.table is not None:
        stations = stations_of_empty_book(found.table, found.source)
    return BookSummary(found.log, list(found.row_warnings()), stations, span)


@lru_cache(maxsize=len(get_args(Role)) + 1)
def _cached_table(
    root: Path, role: Role, settings_json: str, _state: str
) -> tuple[ReadTable | None, Sequence[Problem]]:
    settings = Settings.model_validate_json(settings_json)
    try:
        return read_input(root, settings, role), ()
    except FaultbookError as error:
        lenient = settings.reading.model_copy(update={"bad_rows": "set_aside"})
        with suppress(FaultbookError):  # the same problems, or fewer
            table = read_input(root, settings.model_copy(update={"reading": lenient}), role)
            return table, error.problems
        return None, error.problems
