"""All the files of a log as one table of records."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from msgspec import structs

from faultbook.ingest.corrections.reading import workspace_reader
from faultbook.ingest.files.folders import log_files, raw_files
from faultbook.ingest.logs.kept_books import BookReader, book_reader
from faultbook.ingest.records import repeats
from faultbook.ingest.records.book import Book, LogReader
from faultbook.ingest.records.disagreements import find_disagreements
from faultbook.ingest.records.labels import apply_device_aliases
from faultbook.ingest.records.missing_ends import mark_ends_not_kept
from faultbook.ingest.records.people import People
from faultbook.ingest.records.read_result import ReadTable, accounting_of, stopping_problems
from faultbook.ingest.records.stations import DeviceStations, one_spelling, similar_notices
from faultbook.ingest.side_tables import read_side_table, side_files
from faultbook.ingest.tables.table import Fate, FileTable, Flags
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.messages.terminal import progress, words
from faultbook.results.accounting import LogRole, OpenQuestion
from faultbook.results.common import Notice
from faultbook.settings.reading import Log, Reading, Source
from faultbook_schemas.declarations import RECORD
from faultbook_schemas.tables import DTYPES

__all__ = ["ReadTable", "log_reader", "merge_books", "read_log"]


def log_reader(
    workspace: Path, role: LogRole, zone: ZoneInfo, reading: Reading, log: Log
) -> LogReader:
    reader = workspace_reader(workspace, raw_files(workspace, reading), reading)
    register = DeviceStations(
        lambda: read_side_table(workspace, "devices", zone, reading, [log]).table
    )
    return LogReader(role, zone, reader, register)


def read_log(
    workspace: Path, role: LogRole, zone: ZoneInfo, reading: Reading, log: Log
) -> ReadTable:
    """Read all the files of one log into a table of records, or raise all their problems."""
    beside = side_files(workspace, reading, [log])
    chosen = log_files([f for f in raw_files(workspace, reading) if f not in beside], role, log)
    books: list[Book] = []
    problems: list[Problem] = []
    received: list[pd.DataFrame] = []
    with book_reader(workspace, log_reader(workspace, role, zone, reading, log), log) as read:
        for file, source in progress(chosen, len(chosen), words("check.files_read")):
            try:
                books.append(read(file, source, True))
            except FaultbookError as error:
                problems += error.problems
            else:
                problems += stopping_problems(books[-1].table, reading, books[-1].guarded)
        if problems:
            raise FaultbookError(dict.fromkeys(problems))
        if len({(book.table.file, part.sheet) for book in books for part in book.table.parts}) > 1:
            for book, (_, source) in zip(books, chosen, strict=True):
                received += _records_as_received(book, source, read)
    return merge_books(books, role, reading, received, zone)


def merge_books(
    books: Sequence[Book],
    role: LogRole,
    reading: Reading,
    received: Sequence[pd.DataFrame] = (),
    zone: ZoneInfo | None = None,
) -> ReadTable:
    """Join books into one log: one spelling of each station, no duplicates, in time order.

    Give the `zone` to have several books compared with each other.
    """
    records, notices = pd.DataFrame(columns=list(RECORD.names())), list[Notice]()
    filled = [book for book in books if len(book.records)]
    if filled:
        records, notices = _merge_records(filled, reading, received, zone)
    people = People.all_of(book.people for book in books)
    records = people.hide_in_records(records)
    moments = RECORD.names("moment")
    dtypes = {
        field.name: DTYPES[field.kind] for field in RECORD.fields if field.name not in moments
    }
    table = records.astype(dtypes, copy=False)
    for name in moments:
        table[name] = _to_timestamps(records[name])
    accounting = accounting_of([book.table for book in books], role, notices)
    questions = [
        _question_of_log(question, role, reading) for question in accounting.open_questions or ()
    ]
    accounting = structs.replace(people.hide_in_accounting(accounting), open_questions=questions)
    return ReadTable(table, accounting, people, books)


def _merge_records(
    books: Sequence[Book], reading: Reading, received: Sequence[pd.DataFrame], zone: ZoneInfo | None
) -> tuple[pd.DataFrame, list[Notice]]:
    tables = {book.table.file: book.table for book in books}

    def doubt(records: pd.DataFrame, doubts: Sequence[tuple[str, Flags]]) -> None:
        for code, which in doubts:
            for file, rows in records.loc[which, ["file", "index"]].groupby("file"):
                table = tables[str(file)]
                table.doubt(code, np.isin(np.arange(len(table)), rows["index"]))

    records = _apply_aliases(_stack_frames([book.records for book in books]), reading)
    duplicate, doubts = repeats.find_duplicates(records)
    if zone and len(books) > 1:
        excluded = _excluded_records(received, tables, reading)
        _ask_of_disagreements(records, duplicate, tables, excluded, zone)
    doubt(records, doubts)
    for file, rows in records[duplicate].groupby("file"):
        tables[str(file)].fate[rows["index"]] = Fate.DUPLICATE
    if duplicate.any():
        records = records[~duplicate].reset_index(drop=True)
    if received:
        doubt(
            records, [("copy_not_corrected", _copies_of(_stack_frames(received), records, reading))]
        )
    notices = [*repeats.renamed_notices(records), *similar_notices(records["station"].unique())]
    doubt(records, repeats.join_at_handovers(records))
    mark_ends_not_kept(records)
    order = np.argsort(records["start"].to_numpy(), kind="stable")
    columns = {name: records.pop(name).to_numpy()[order] for name in RECORD.names()}
    return pd.DataFrame(columns, copy=False), notices


def _ask_of_disagreements(
    records: pd.DataFrame,
    duplicate: Flags,
    tables: Mapping[str, FileTable],
    excluded: pd.DataFrame,
    zone: ZoneInfo,
) -> None:
    """Ask once about each counted row, unless a correction confirms it."""
    confirmed = {
        (one.file, one.sheet, one.row)
        for table in tables.values()
        for one in table.corrections
        if one.action == "confirm"
    }
    named = records[["file", "sheet", "row", "station", "start"]]
    for label, other in dict(find_disagreements(records, excluded, zone)).items():
        file, sheet, row, station, start = named.iloc[label].tolist()
        if not duplicate[label] and (file, sheet, row) not in confirmed:
            found = problem(
                "books_disagree", file=file, sheet=sheet, row=int(row), other=other, station=station
            )
            began = datetime.fromtimestamp(start, zone).isoformat()
            tables[file].questions.append(OpenQuestion.from_problem(found, [station], began))


def _excluded_records(
    received: Sequence[pd.DataFrame], tables: Mapping[str, FileTable], reading: Reading
) -> pd.DataFrame:
    """Return the records that corrections exclude, as they were received."""
    if not received:
        return pd.DataFrame()
    rows = _apply_aliases(_stack_frames(received), reading)
    places = {
        (one.file, one.sheet, one.row)
        for table in tables.values()
        for one in table.corrections
        if one.action == "exclude"
    }
    own = zip(rows["file"], rows["sheet"], rows["row"], strict=True)
    return rows.loc[[place in places for place in own]]


def _copies_of(received: pd.DataFrame, records: pd.DataFrame, reading: Reading) -> Flags:
    found = records["start"].isin(received["start"]).to_numpy(copy=True)
    count = int(found.sum())
    if count:
        both = _apply_aliases(_stack_frames([received, records[found]]), reading)
        found[found] = repeats.uncorrected_copies(both, count)
    return found


def _stack_frames(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Stack frames column by column. pandas.concat would look at every blank cell."""
    columns = {name: np.concatenate([own[name].to_numpy() for own in frames]) for name in frames[0]}
    return pd.DataFrame(columns, copy=False)


def _apply_aliases(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    records["station"] = stations = one_spelling(records["station"].to_numpy(), reading.aliases)
    for name in ("device", "logged_device") if reading.device_aliases else ():
        records[name] = apply_device_aliases(
            stations, records[name].to_numpy(), reading.device_aliases
        )
    return records


def _question_of_log(question: OpenQuestion, role: LogRole, reading: Reading) -> OpenQuestion:
    stations = question.stations
    if stations and reading.aliases:
        stations = sorted(set(one_spelling(np.array(stations, dtype=object), reading.aliases)))
    return structs.replace(question, log=role, stations=stations)


def _records_as_received(book: Book, source: Source, read: BookReader) -> Iterator[pd.DataFrame]:
    """Yield the records of a book's corrected rows, read without the corrections."""
    corrected = {(c.sheet or "", c.row) for c in book.table.corrections if c.action != "confirm"}
    if not corrected:
        return
    try:
        records = read(book.table.file, source, False).records
    except FaultbookError:
        return  # only the corrections make it readable, as they would have to for a copy
    places = zip(records["sheet"].fillna(""), records["row"], strict=True)
    if len(rows := records.loc[[place in corrected for place in places]]):
        yield rows


def _to_timestamps(seconds: "pd.Series[float]") -> "pd.Series[pd.Timestamp]":
    known = seconds.notna()
    whole = seconds.astype(float).fillna(0).astype("int64")
    return pd.to_datetime(whole, unit="s", utc=True).where(known)
