"""What the readers make of the workspace now. It is read again once a file or a setting changes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import get_args

import pandas as pd
from flask import abort, g

from faultbook.conventions import layout
from faultbook.conventions.names import name_key
from faultbook.ingest.checking import preview_log
from faultbook.ingest.folders import named_table, raw_files, source_of
from faultbook.ingest.preview import Preview
from faultbook.ingest.read_result import ReadTable
from faultbook.ingest.side_tables import side_files
from faultbook.ingest.views import CheckedLog, RowWarning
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
class Findings:
    """A preview without its cells: small enough to keep for every book."""

    log: CheckedLog
    row_warnings: list[RowWarning]


@dataclass(frozen=True)
class Inputs:
    """`problems` stop a run. `tables` has what can be read once bad rows are set aside."""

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
    books = (LogFile(file, log) for log in LOGS for file in raw_versions())
    return [book for book in books if book.source is not None]


def asked_book(values: Mapping[str, str]) -> LogFile:
    """Only a file that a log reads: no request can name another path."""
    asked = values.get("file"), values.get("log")
    return next((b for b in log_files() if (b.file, b.log) == asked), None) or abort(404)


def unread_files() -> list[str]:
    settings = current_settings()
    read = {book.file for book in log_files()}
    try:
        read |= set(side_files(workspace(), settings.reading, (settings.failures, settings.errors)))
    except FaultbookError:  # told among the problems of inputs()
        read |= set(filter(named_table, raw_versions()))
    return [file for file in raw_versions() if file not in read]


def preview(book: LogFile) -> Preview:
    return _preview(workspace() / book.file, book.log, _depends_on(book))


def findings(book: LogFile) -> Findings:
    return _findings(workspace() / book.file, book.log, _depends_on(book))


def inputs() -> Inputs:
    settings = current_settings()
    used = settings.model_dump_json(include={"timezone", "reading", *LOGS}, exclude_unset=True)
    return _inputs(workspace(), used, tuple(raw_versions().items()))


def known_stations() -> list[str]:
    frames = (inputs().frame(role) for role in ("errors", "failures", "stations"))
    names = {name_key(n): n for f in frames if f is not None for n in f["station"].unique()}
    return [names[key] for key in sorted(names)]


def _depends_on(book: LogFile) -> str:
    """Everything that bears on how the book is read, beside its name."""
    settings = current_settings()
    read_with = {file: version for file, version in raw_versions().items() if named_table(file)}
    tables = [v for file, v in read_with.items() if named_table(file) in ("corrections", "devices")]
    return repr((book.version, book.source, settings.reading, settings.timezone, tables))


@lru_cache(maxsize=3)
def _preview(path: Path, log: LogRole, _depends_on: str) -> Preview:
    return preview_log(path, role=log)


@lru_cache(maxsize=2000)
def _findings(path: Path, log: LogRole, depends_on: str) -> Findings:
    found = _preview(path, log, depends_on)
    return Findings(found.log, list(found.row_warnings()))


@lru_cache(maxsize=1)
def _inputs(root: Path, settings_json: str, _versions: object) -> Inputs:
    settings = Settings.model_validate_json(settings_json)
    reading = settings.reading.model_copy(update={"bad_rows": "set_aside"})
    tables: dict[Role, ReadTable] = {}
    problems: list[Problem] = []
    for role in get_args(Role):
        try:
            tables[role] = read_input(root, settings, role)
        except FaultbookError as error:
            problems += error.problems
            with suppress(FaultbookError):  # the same problems, or fewer
                tables[role] = read_input(
                    root, settings.model_copy(update={"reading": reading}), role
                )
    return Inputs(tables, list(dict.fromkeys(problems)))
