"""Reads one file, and tells how it was understood. `faultbook check` and the local page use it."""

from dataclasses import replace
from os import PathLike

from msgspec import structs

from faultbook.ingest.checking.checked_file import DEFAULT_ZONE, CheckedFile
from faultbook.ingest.checking.log_preview import read_as_log
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.checking.side_table_preview import holds_device_list, read_as_side_table
from faultbook.ingest.checking.views import CheckedLog
from faultbook.ingest.files.folders import named_table
from faultbook.ingest.logs.reading import log_reader
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.results.accounting import LogRole
from faultbook.settings.reading import Log, Reading, SideSource, Source

__all__ = ["DEFAULT_ZONE", "check_log", "preview_log", "preview_side_table"]


def check_log(file: str | PathLike[str], timezone: str | None = None) -> CheckedLog:
    """Read one failure book, error log or register. Its faults are returned under `problems`.

    A file in a workspace's raw/ is read with that workspace's settings and corrections; one that
    feeds both logs is read as failures. Elsewhere `timezone` defaults to Europe/Sofia.
    """
    checked = CheckedFile.locate(file, timezone)
    try:
        table = checked.side_files().get(checked.name)
        if table == "corrections" and checked.workspace:
            log_reader(checked.workspace, "failures", checked.zone, checked.settings.reading, Log())
            raise refusal("not_a_log")
    except FaultbookError as error:
        problems = list(error.problems)
        return CheckedLog(file=checked.name, timezone=checked.zone.key, problems=problems)
    if table:
        return read_as_side_table(checked, table, None).log
    preview = read_as_log(checked, checked.role() or "failures", None)
    if checked.role() is None and any(p.kind == "no_header" for p in preview.log.problems):
        # No log reads it, and none could: it may be a register under unknown headers.
        named = named_table(checked.name)
        register = read_as_side_table(checked, named or "devices", None)
        if named or holds_device_list(register, preview):
            return register.log
    return structs.replace(preview.log, records=preview.all_records())


def preview_log(
    file: str | PathLike[str],
    role: LogRole | None = None,
    source: Source | None = None,
    reading: Reading | None = None,
    timezone: str | None = None,
) -> Preview:
    """Read a log as `check_log` does, to be shown a page of rows at a time.

    `source` and `reading` are tried in place of the workspace's, and nothing is written.
    """
    checked = CheckedFile.locate(file, timezone)
    if reading is not None:
        settings = checked.settings.model_copy(update={"reading": reading})
        checked = replace(checked, settings=settings)
    return read_as_log(checked, role or checked.role() or "failures", source)


def preview_side_table(
    file: str | PathLike[str], name: str, source: SideSource | None = None
) -> Preview:
    """Read a file as the side table `name`, with its columns and proposals even if it is refused.

    `source` is tried in place of the workspace's. The preview has no records.
    """
    return read_as_side_table(CheckedFile.locate(file, None), name, source)
