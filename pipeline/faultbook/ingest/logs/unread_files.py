"""The files of raw/ that no log reads, as open questions."""

from pathlib import Path

from faultbook.ingest.cells.stamps import looks_dated
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.logs.kept_books import read_file
from faultbook.ingest.logs.reading import log_reader, merge_books
from faultbook.ingest.records.book import LogReader
from faultbook.ingest.side_tables import side_files
from faultbook.ingest.tables.headers import LOG
from faultbook.messages.kinds import warning_kind
from faultbook.messages.problems import FaultbookError, problem
from faultbook.results.accounting import OpenQuestion
from faultbook.settings.params import Settings
from faultbook.settings.reading import Source


def unread_questions(workspace: Path, settings: Settings) -> list[OpenQuestion]:
    """Return a question for each file that may be a log, and that no log reads.

    Each is read on trial, to learn which stations it can concern.
    """
    reading = settings.reading
    beside = side_files(workspace, reading, [settings.failures, settings.errors])
    unread = [
        file
        for file in raw_files(workspace, reading)
        if file not in beside
        and source_of(file, "failures", settings.failures) is None
        and source_of(file, "errors", settings.errors) is None
    ]
    if not unread:
        return []
    log = log_reader(workspace, "failures", settings.zone, reading, settings.failures)
    return [_ask_about_file(workspace, f, log) for f in unread if _may_be_a_log(workspace, f, log)]


def _may_be_a_log(workspace: Path, file: str, log: LogReader) -> bool:
    """Tell whether a file may be a log. A scan may be one, and a text with no date is none."""
    try:
        sheets = log.reader.open(workspace / file, file, LOG, Source()).sheets
    except FaultbookError as error:
        return error.problems[0].kind != "empty_file"
    return any(looks_dated(cell) for sheet in sheets for row in sheet.rows for cell in row)


def _ask_about_file(workspace: Path, file: str, log: LogReader) -> OpenQuestion:
    found = problem("unread_file", file=file)
    try:
        book = read_file(workspace / file, file, Source(keep_planned=True), log)
    except FaultbookError:
        return OpenQuestion.from_problem(found)
    read = merge_books([book], "failures", log.reader.reading)
    guessed = any(warning_kind(one.code).has("guessed_station") for one in read.accounting.notices)
    if guessed or book.table.problems or book.table.questions or read.table.empty:
        return OpenQuestion.from_problem(found)
    start = read.table["start"].min().tz_convert(log.zone).isoformat()
    return OpenQuestion.from_problem(found, sorted(set(read.table["station"])), start)
