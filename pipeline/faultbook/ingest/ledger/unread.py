"""Reads on trial the files and sheets that the settings leave out."""

from collections.abc import Sequence

from msgspec import structs

from faultbook.ingest.files.opening import Opened
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.ledger.class_cells import (
    find_dangerous_rows,
    has_class_column,
    list_dated_rows,
)
from faultbook.ingest.ledger.entries import Entry, ReceivedRow
from faultbook.ingest.ledger.rereading import list_rows, read_step
from faultbook.ingest.ledger.steps import ReadingStep
from faultbook.ingest.records.book import Book, LogReader
from faultbook.messages.problems import problem
from faultbook.results.accounting import OpenQuestion
from faultbook.results.adjustments import Adjustment


def account_for_sheets(
    adjustment: Adjustment,
    opened: Opened,
    file: str,
    sheets: Sequence[Sheet],
    steps: Sequence[ReadingStep],
    log: LogReader,
) -> list[Entry]:
    """Return an entry with every record of these sheets, if they have any."""
    entry = Entry(adjustment=adjustment)
    for sheet in sheets:
        books = _read_on_trial(opened, file, sheet, steps, log)
        rows = {n: ReceivedRow(file, sheet.name, n) for n in list_dated_rows(sheet)}
        if books:
            rows = {row.row: row for row in ReceivedRow.list_from(list_rows(books[-1]))}
            entry.questions.extend(books[-1].table.questions)
        elif rows:
            entry.questions.append(ask_about_file(file))
        dangerous = find_dangerous_rows(sheet, rows)
        dangerous.update(n for book in books for n in book.table.row[book.dangerous].tolist())
        for number in sorted({*rows, *dangerous}):
            row = rows.get(number) or ReceivedRow(file, sheet.name, number)
            entry.rows.append(structs.replace(row, taken_out=True, dangerous=number in dangerous))
    return [entry] if entry.rows else []


def list_misfiled_records(
    opened: Opened,
    file: str,
    sheets: Sequence[Sheet],
    steps: Sequence[ReadingStep],
    log: LogReader,
    *,
    ignored: bool,
) -> list[ReceivedRow]:
    """List the records that a register's sheets would give, were they read as a log.

    A sheet that is read as a register is tried only if it classes its rows. A record has a time of
    day, which a register's line about a dangerous device has not.
    """
    return [
        structs.replace(row, taken_out=True)
        for sheet in sheets
        if ignored or has_class_column(sheet) or find_dangerous_rows(sheet)
        for book in _read_on_trial(opened, file, sheet, steps, log)[-1:]
        for row in ReceivedRow.list_from(list_rows(book))
        if row.readable and not row.start_day_only
    ]


def ask_about_file(file: str) -> OpenQuestion:
    """Return the question that a file raises while nobody can say what it holds."""
    return OpenQuestion.from_problem(problem("unread_file", file=file))


def _read_on_trial(
    opened: Opened, file: str, sheet: Sheet, steps: Sequence[ReadingStep], log: LogReader
) -> list[Book]:
    """Read a sheet with the settings that only say what its cells mean. The best comes last."""
    alone, books = Opened([sheet], opened.form), []
    for step in steps:
        if step.kind not in ("amended", "filter"):
            whole = ReadingStep(None, step.source.model_copy(update={"sheets": None}), step.reader)
            books.append(read_step(alone, file, whole, log))
    return sorted(filter(None, books), key=lambda book: len(book.records))
