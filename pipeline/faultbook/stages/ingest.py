"""Stages: raw/ to validated tables."""

from collections.abc import Callable, Mapping
from pathlib import Path

from pandera.pandas import DataFrameSchema

from faultbook.conventions import layout
from faultbook.ingest.logs import ReadTable, read_log
from faultbook.ingest.register import read_stations
from faultbook.ingest.shifts import read_shifts
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.stages.accounts import joined
from faultbook_schemas import RECORDS, SHIFTS, STATIONS


def run_failures(root: Path) -> None:
    settings = load_settings(root)

    def books() -> ReadTable:
        read = read_log(root, "failures", settings.zone, settings.reading, settings.failures)
        if not read.accounting.files:
            remedy = "Copy the failure books there; faultbook template writes a blank one."
            raise refusal("no_logs", "There is no file to read.", remedy, file="raw/failures")
        return read

    readers = {
        layout.FAILURES: (books, RECORDS),
        layout.STATIONS: (lambda: read_stations(root, settings.reading), STATIONS),
    }
    _ingest(root, readers, layout.FAILURES_ACCOUNTING)


def run_errors(root: Path) -> None:
    settings = load_settings(root)

    def logs() -> ReadTable:
        return read_log(root, "errors", settings.zone, settings.reading, settings.errors)

    readers = {
        layout.ERRORS: (logs, RECORDS),
        layout.SHIFTS: (lambda: read_shifts(root, settings.reading), SHIFTS),
    }
    _ingest(root, readers, layout.ERRORS_ACCOUNTING)


def _ingest(
    root: Path,
    readers: Mapping[Path, tuple[Callable[[], ReadTable], DataFrameSchema]],
    accounting: Path,
) -> None:
    (root / accounting).parent.mkdir(parents=True, exist_ok=True)
    accounts = []
    problems: list[Problem] = []
    for path, (reader, schema) in readers.items():
        try:
            read = reader()
        except FaultbookError as error:
            problems += error.problems
        else:
            schema.validate(read.table).to_parquet(root / path, index=False)
            accounts.append(read.accounting)
    if problems:
        # A fault of the corrections stops every reader.
        raise FaultbookError(dict.fromkeys(problems))
    save(joined(accounts), root / accounting)
