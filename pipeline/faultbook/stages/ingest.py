"""Stages: raw/ to validated tables."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from faultbook.conventions import layout
from faultbook.ingest.ledger.entries import Ledger
from faultbook.ingest.ledger.run import account_for_registers, keep_ledger
from faultbook.ingest.logs.reading import read_log
from faultbook.ingest.logs.unread_files import unread_questions
from faultbook.ingest.records.people import People
from faultbook.ingest.records.read_result import ReadTable
from faultbook.ingest.side_tables import read_side_table
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.accounting import LogRole, Role
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.accounts import join_accountings
from faultbook.stages.tables import write_table

_WITH_FAILURES: Mapping[Role, Path] = {
    "failures": layout.FAILURES,
    "stations": layout.STATIONS,
    "returns": layout.RETURNS,
    "devices": layout.DEVICES,
    "actions": layout.ACTIONS,
    "traffic": layout.TRAFFIC,
}
_WITH_ERRORS: Mapping[Role, Path] = {"errors": layout.ERRORS, "shifts": layout.SHIFTS}
_PEOPLE = {"failures": layout.FAILURES_PEOPLE, "errors": layout.ERRORS_PEOPLE}


def run_failures(root: Path) -> None:
    _ingest(root, "failures", _WITH_FAILURES, layout.FAILURES_ACCOUNTING)


def run_errors(root: Path) -> None:
    _ingest(root, "errors", _WITH_ERRORS, layout.ERRORS_ACCOUNTING)


def _ingest(root: Path, log: LogRole, paths: Mapping[Role, Path], accounting_path: Path) -> None:
    """Write the tables of a log and of its registers, and account for their rows."""
    settings, ledger, accounts = load_settings(root), Ledger(), []
    problems: list[Problem] = []
    people: list[People] = []
    for role, path in paths.items():
        try:
            read = read_input(root, settings, role)
            write_table(root, path, read.table)
            accounts.append(read.accounting)
            people.append(read.people)
            if role == log:
                ledger = keep_ledger(root, log, settings, read.books)
        except FaultbookError as error:
            problems += error.problems
    if problems:
        # A fault of the corrections stops every reader.
        raise FaultbookError(dict.fromkeys(problems))
    accounting = join_accountings(accounts)
    ledger.entries.extend(account_for_registers(accounting, settings.reading))
    save(People.all_of(people), root / _PEOPLE[log])
    save(accounting, root / accounting_path)
    save(ledger, root / layout.LEDGERS[log])


def read_input(root: Path, settings: Settings, role: Role) -> ReadTable:
    """Read one log or register from raw/."""
    zone, reading = settings.zone, settings.reading
    if role == "errors":
        return read_log(root, role, zone, reading, settings.errors)
    if role != "failures":
        return read_side_table(root, role, zone, reading, (settings.failures, settings.errors))
    read = read_log(root, role, zone, reading, settings.failures)
    if not read.accounting.files:
        raise refusal("no_logs", file="raw/failures")
    questions = [*(read.accounting.open_questions or ()), *unread_questions(root, settings)]
    return replace(read, accounting=structs.replace(read.accounting, open_questions=questions))
