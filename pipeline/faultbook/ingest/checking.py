"""Reads one log, and tells how it was understood."""

from datetime import datetime, timezone
from os import PathLike
from pathlib import Path
from zoneinfo import ZoneInfo

import msgspec
import pandas as pd
from msgspec.structs import replace

from faultbook.conventions import layout
from faultbook.ingest.corrections_file import workspace_reader
from faultbook.ingest.folders import raw_files, single_table, source_of
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.logs import LogRole, gathered
from faultbook.ingest.records.book import read_book
from faultbook.ingest.register import read_stations
from faultbook.ingest.shifts import read_shifts
from faultbook.ingest.tables.headers import LOG, REGISTER, SHIFTS
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.table import Table
from faultbook.ingest.views import CheckedLog, CheckedRecord, CheckedSheet
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.settings.params import Settings
from faultbook.settings.reading import Reading, Source
from faultbook.settings.zone import checked_zone

DEFAULT_ZONE = "Europe/Sofia"


def check_log(file: str | PathLike[str], timezone: str | None = None) -> CheckedLog:
    """Read one failure book or error log. Faults of the file are returned under `problems`.

    A file in a workspace's raw/ is read with that workspace's settings and corrections; one that
    feeds both logs is read as failures. Elsewhere `timezone` defaults to Europe/Sofia.
    """
    path = Path(file)
    workspace, name = _home(path)
    settings = load_settings(workspace) if workspace else Settings(timezone=DEFAULT_ZONE)
    try:
        zone = ZoneInfo(checked_zone(timezone or settings.timezone))
    except ValueError as error:
        raise refusal("timezone", f'"{timezone}": {error}.') from None
    role, source = _source(name, settings)
    try:
        if workspace and (kind := single_table(name)):
            return _check_table(workspace, name, kind, settings.reading, zone)
        reader = Reader(settings.reading, Lexicon(settings.reading.vocabulary))
        if workspace:
            reader = workspace_reader(
                workspace, raw_files(workspace, reader.reading), reader.reading
            )
        book = read_book(load_table(path, name, LOG, source, reader), source, zone, reader)
    except FaultbookError as error:
        return CheckedLog(file=name, timezone=zone.key, problems=list(error.problems))
    read = gathered([book], role, settings.reading)
    return CheckedLog(
        file=name,
        timezone=zone.key,
        form=book.table.form,
        sheets=_sheets(book.table),
        rows=read.accounting.files[0],
        records=_records(read.table, zone),
        problems=read.accounting.set_aside,
        warnings=read.accounting.notices,
    )


def _check_table(
    workspace: Path, name: str, kind: str, reading: Reading, zone: ZoneInfo
) -> CheckedLog:
    """The register or the shift table: its columns and rows, but no records."""
    reader = workspace_reader(workspace, raw_files(workspace, reading), reading)
    if kind == "corrections":
        message = "Its lines can be read, but each is only checked with the file that it corrects."
        raise refusal("not_a_log", message, "Give faultbook check that file.")
    form, read = (REGISTER, read_stations) if kind == "stations" else (SHIFTS, read_shifts)
    table = load_table(workspace / name, name, form, Source(), reader)
    checked = CheckedLog(file=name, timezone=zone.key, form=table.form, sheets=_sheets(table))
    found = read(workspace, reading).accounting
    return replace(checked, rows=found.files[0], problems=found.set_aside, warnings=found.notices)


def _sheets(table: Table) -> list[CheckedSheet]:
    parts = {(part.sheet, part.header_row): part for part in table.parts}
    return [
        CheckedSheet(sheet=p.sheet, header_row=p.header_row, columns=p.headers, unread=p.unread)
        for p in parts.values()
    ]


def _home(path: Path) -> tuple[Path | None, str]:
    """The workspace whose raw/ holds the file, and the name under which it is shown."""
    for whole in (path.absolute(), path.resolve()):
        for folder in whole.parents if ".." not in whole.parts else ():
            if folder.name == layout.RAW.name and (folder.parent / PARAMS).is_file():
                return folder.parent, whole.relative_to(folder.parent).as_posix()
    return None, path.as_posix()


def _source(name: str, settings: Settings) -> tuple[LogRole, Source]:
    if source := source_of(name, "failures", settings.failures):
        return "failures", source
    if source := source_of(name, "errors", settings.errors):
        return "errors", source
    return "failures", Source()


def _records(table: pd.DataFrame, zone: ZoneInfo) -> list[CheckedRecord]:
    def local(seconds: float) -> datetime:
        # A fixed offset, since times of one zone subtract as if the clocks had not changed.
        moment = datetime.fromtimestamp(seconds, zone)
        return moment.astimezone(timezone(moment.utcoffset() or pd.Timedelta(0)))

    columns = {}
    for field in msgspec.structs.fields(CheckedRecord):
        column = table[field.encode_name]
        known = column.notna().tolist()
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            seconds = column.to_numpy(dtype="datetime64[s]").astype("int64").tolist()
            values = [local(s) if k else None for s, k in zip(seconds, known, strict=True)]
        else:
            values = [v if k else None for v, k in zip(column.tolist(), known, strict=True)]
        columns[field.name] = values
    rows = zip(*columns.values(), strict=True)
    return [CheckedRecord(**dict(zip(columns, row, strict=True))) for row in rows]
