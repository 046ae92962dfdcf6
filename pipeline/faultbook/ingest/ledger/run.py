"""Puts a log's ledger together: its files, its ignored files, its aliases and its registers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from msgspec import structs

from faultbook.compute.store import open_store
from faultbook.conventions.names import name_key
from faultbook.ingest.files.folders import matches, named_table, raw_files, source_of
from faultbook.ingest.ledger.entries import Entry, Ledger, ReceivedRow, setting_adjustment
from faultbook.ingest.ledger.rereading import account_for_file, list_places
from faultbook.ingest.ledger.steps import list_steps
from faultbook.ingest.ledger.unread import (
    account_for_sheets,
    ask_about_file,
    list_misfiled_records,
)
from faultbook.ingest.logs.reading import log_reader
from faultbook.ingest.records.book import Book, LogReader
from faultbook.ingest.records.labels import apply_device_aliases
from faultbook.ingest.side_tables.finding import side_files
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.received import LISTS_SHEET, chosen_sheets
from faultbook.ingest.tables.table import Fate
from faultbook.messages.problems import FaultbookError
from faultbook.results.accounting import Accounting, LogRole
from faultbook.results.adjustments import Adjustment
from faultbook.settings.base import find_signature
from faultbook.settings.params import Settings
from faultbook.settings.reading import Reading, Source

# A line that these lose can hide a missing book, a station that sent none, or a dangerous class.
_CAN_DECIDE = ("returns", "stations", "corrections")


def keep_ledger(
    workspace: Path, role: LogRole, settings: Settings, books: Sequence[Book]
) -> Ledger:
    """Account for every row of the log whose files were read as these books."""
    reading = settings.reading
    log = log_reader(workspace, role, settings.zone, reading, getattr(settings, role))
    entries = [
        *_account_for_ignored(workspace, settings, log),
        *_account_for_books(workspace, settings, log, books),
        *_account_for_bad_rows(books, reading),
    ]
    for entry in _account_for_tables(workspace, settings, log, books) if role == "failures" else ():
        places = {row.place for row in entry.rows}  # a choice of sheets has them too
        entries = [
            structs.replace(one, rows=[row for row in one.rows if row.place not in places])
            for one in entries
            if not one.rows or any(row.place not in places for row in one.rows)
        ] + [entry]
    entries = [_with_present_names(entry, reading) for entry in entries]
    entries += _account_for_aliases(books, reading)

    taken_out = {row.place for entry in entries for row in entry.rows if row.taken_out}
    received, repeated, other_entries = len(taken_out), 0, 0
    for table in (book.table for book in books):
        apart = list_places(table, ~table.used & (table.fate != Fate.DUPLICATE))
        own_entries = sum(place not in taken_out for place in apart)
        received += len(table) - len(apart) + own_entries
        repeated += int((table.fate == Fate.DUPLICATE).sum())
        other_entries += own_entries
    return Ledger(
        entries=[_assign_to_log(entry, role) for entry in entries],
        received=received,
        repeated=repeated,
        other_entries=other_entries,
        unclassed=[(book.table.file, sheet) for book in books for sheet in book.unclassed],
    )


def account_for_registers(accounting: Accounting, reading: Reading) -> Iterator[Entry]:
    """Yield the filters, codes and corrections that took lines out of a register or changed them.

    Their lines are not put back. Where one could decide a verdict, a doubt stands in for them.
    """
    for account in accounting.files:
        role, file = account.role, account.file
        if role in ("failures", "errors"):
            continue
        doubts = [ask_about_file(file)] if role in _CAN_DECIDE else []
        source = next((own for name, own in reading.tables.items() if name == role), Source())
        names = [name for name in ("keep", "drop") if getattr(source, name) and account.filtered]
        names += ["codes"] * (role == "returns" and "book" in source.codes)
        for name in names:
            signed = find_signature(source.signed, name)
            adjustment = setting_adjustment("register", f"reading.tables.{role}.{name}", signed)
            yield Entry(adjustment=adjustment, questions=doubts)
        lines = {line.line: line for line in accounting.corrections if line.file == file}
        for line in (line for line in lines.values() if line.action != "confirm"):
            adjustment = Adjustment(
                kind="register",
                file=line.written_in,
                row=line.line,
                author=line.author,
                reason=line.reason,
            )
            can_hide = line.action == "exclude" or role == "returns"
            yield Entry(adjustment=adjustment, questions=doubts if can_hide else [])


def _account_for_books(
    workspace: Path, settings: Settings, log: LogReader, books: Sequence[Book]
) -> Iterator[Entry]:
    with open_store(f"ledger-{log.role}", list[Entry]) as kept:
        for book in books:
            file = book.table.file
            source, key = _find_source(file, log.role, settings)
            lines = [line for line in log.reader.corrections if line.correction.file == file]
            own = replace(log, reader=replace(log.reader, corrections=lines))
            if source.sheets or len(list_steps(source, key, own.reader)) > 1:
                work = partial(_reread, workspace / file, book, source, key, own)
                stations = sorted(set(book.records["station"]))  # they may come from a register
                basis = log.zone, settings.reading, file, source, key, lines, stations
                yield from kept(work, basis, [workspace / file])


def _reread(path: Path, book: Book, source: Source, key: str, log: LogReader) -> list[Entry]:
    file, steps = book.table.file, list_steps(source, key, log.reader)
    opened = log.reader.open(path, file, LOG, source)
    taken = {LISTS_SHEET, *(sheet.name for sheet in chosen_sheets(opened, source))}
    left_out = [sheet for sheet in opened.sheets if sheet.name not in taken]
    choice = setting_adjustment("sheets", f"{key}.sheets", find_signature(source.signed, "sheets"))
    return [
        *account_for_sheets(choice, opened, file, left_out, steps, log),
        *account_for_file(opened, book, steps, log),
    ]


def _account_for_ignored(workspace: Path, settings: Settings, log: LogReader) -> Iterator[Entry]:
    """Yield each ignored file that may be a log. One of no known log goes with the failures."""
    reading = settings.reading
    for file in raw_files(workspace, Reading()) if reading.ignore else ():
        pattern = next((one for one in reading.ignore if matches(file, one)), None)
        role = "errors" if source_of(file, "errors", settings.errors) else "failures"
        if pattern is None or role != log.role:
            continue
        signed = find_signature(reading.signed, "ignore", pattern)
        adjustment = structs.replace(
            setting_adjustment("ignored_file", "reading.ignore", signed), file=file
        )
        table = named_table(file)
        if table:
            doubts = [ask_about_file(file)] if table in _CAN_DECIDE else []
            yield Entry(adjustment=structs.replace(adjustment, kind="register"), questions=doubts)
            continue
        source, key = _find_source(file, log.role, settings)
        try:
            opened = log.reader.open(workspace / file, file, LOG, source)
        except FaultbookError as error:
            if error.problems[0].kind != "empty_file":
                yield Entry(adjustment=adjustment, questions=[ask_about_file(file)])
            continue
        steps = list_steps(source, key, replace(log.reader, corrections=()))
        yield from account_for_sheets(adjustment, opened, file, opened.sheets, steps, log)


def _account_for_tables(
    workspace: Path, settings: Settings, log: LogReader, books: Sequence[Book]
) -> Iterator[Entry]:
    """Yield the records of a book that is filed as a register, and is in no log."""
    reading = settings.reading
    tables = side_files(workspace, reading, (settings.failures, settings.errors))
    read = {(book.table.file, part.sheet) for book in books for part in book.table.parts}
    for file in raw_files(workspace, Reading()):
        pattern = next((one for one in reading.ignore if matches(file, one)), None)
        name = named_table(file) if pattern else tables.get(file)
        if name in (None, "corrections") or source_of(file, "errors", settings.errors):
            continue
        try:
            opened = log.reader.open(workspace / file, file, LOG, Source())
        except FaultbookError:
            continue  # the table's own reader tells of it
        sheets = [sheet for sheet in opened.sheets if (file, sheet.name) not in read]
        steps = list_steps(Source(), "", replace(log.reader, corrections=()))
        rows = list_misfiled_records(opened, file, sheets, steps, log, ignored=bool(pattern))
        rows = _drop_copies(rows, books)
        if rows:
            source = next((own for key, own in reading.tables.items() if key == name), Source())
            setting, signed = f"reading.tables.{name}.files", find_signature(source.signed, "files")
            if pattern:
                setting, signed = (
                    "reading.ignore",
                    find_signature(reading.signed, "ignore", pattern),
                )
            adjustment = structs.replace(setting_adjustment("layout", setting, signed), file=file)
            yield Entry(adjustment=adjustment, rows=rows)


def _drop_copies(rows: Sequence[ReceivedRow], books: Sequence[Book]) -> list[ReceivedRow]:
    """Leave out the rows that repeat a record, as an action does that answers it."""
    present = {
        (name_key(row.station or ""), row.start, dangerous)
        for book in (books if rows else ())
        if len(book.records)
        for row in ReceivedRow.list_from(book.records)
        for dangerous in (False, row.dangerous)
    }
    return [
        row
        for row in rows
        if (name_key(row.station or ""), row.start, row.dangerous) not in present
    ]


def _account_for_bad_rows(books: Sequence[Book], reading: Reading) -> Iterator[Entry]:
    rows = [
        row
        for book in books
        if len(book.bad_rows)
        for row in ReceivedRow.list_from(book.bad_rows.assign(taken_out=True, readable=False))
    ]
    if rows:
        signed = find_signature(reading.signed, "bad_rows")
        yield Entry(
            adjustment=setting_adjustment("set_aside", "reading.bad_rows", signed), rows=rows
        )


def _account_for_aliases(books: Sequence[Book], reading: Reading) -> Iterator[Entry]:
    filled = [book.records for book in books if len(book.records)]
    if not filled or not (reading.aliases or reading.device_aliases):
        return
    records = pd.concat(filled, ignore_index=True)
    keys = records["station"].map({name: name_key(name) for name in set(records["station"])})
    rows_of = keys.groupby(keys).indices
    for spelling, name in reading.aliases.items():
        if name_key(spelling) != name_key(name) and name_key(spelling) in rows_of:
            signed = find_signature(reading.signed, "aliases", spelling)
            adjustment = setting_adjustment("alias", f"reading.aliases.{spelling}", signed)
            rows = ReceivedRow.list_from(records.iloc[rows_of[name_key(spelling)]])
            yield Entry(adjustment=structs.replace(adjustment, station=name), rows=rows)

    present = {name_key(spelling): name for spelling, name in reading.aliases.items()}
    records["station"] = keys.map(present).fillna(records["station"])
    stations, devices = records["station"].to_numpy(), records["device"].to_numpy()
    renamed = pd.notna(devices) & (
        apply_device_aliases(stations, devices, reading.device_aliases) != devices
    )
    if renamed.any():
        signed = find_signature(reading.signed, "device_aliases")
        adjustment = setting_adjustment("device_alias", "reading.device_aliases", signed)
        yield Entry(adjustment=adjustment, rows=ReceivedRow.list_from(records[renamed]))


def _find_source(file: str, role: LogRole, settings: Settings) -> tuple[Source, str]:
    """Return a file's source, and its key in params.yaml. Sources are numbered from 1."""
    log = getattr(settings, role)
    source = source_of(file, role, log) or Source()
    numbers = [number for number, own in enumerate(log.sources, 1) if own is source]
    return source, f"{role}.sources.{numbers[0]}" if numbers else f"{role}.sources"


def _with_present_names(entry: Entry, reading: Reading) -> Entry:
    if not reading.aliases:
        return entry
    present = {name_key(spelling): name for spelling, name in reading.aliases.items()}
    written = {row.station for row in entry.rows}
    written.update(name for question in entry.questions for name in question.stations or ())
    names = {name: present.get(name_key(name), name) for name in written if name}
    return structs.replace(
        entry,
        rows=[structs.replace(row, station=names.get(row.station or "")) for row in entry.rows],
        questions=[
            structs.replace(one, stations=one.stations and [names[n] for n in one.stations])
            for one in entry.questions
        ],
    )


def _assign_to_log(entry: Entry, role: LogRole) -> Entry:
    if entry.adjustment.kind == "register":
        return entry
    return structs.replace(
        entry,
        adjustment=structs.replace(entry.adjustment, log=role),
        questions=[structs.replace(question, log=role) for question in entry.questions],
    )
