"""All the files of a log as one table of records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

import pandas as pd

from faultbook.ingest.corrections_file import workspace_reader
from faultbook.ingest.folders import log_files, raw_files
from faultbook.ingest.read_result import ReadTable, accounting_of, stopping_problems
from faultbook.ingest.records.book import Book, read_book
from faultbook.ingest.records.people import name_hider
from faultbook.ingest.records.repeats import (
    joined_at_handovers,
    uncorrected_copies,
    without_repeats,
)
from faultbook.ingest.records.stations import one_spelling, similar_notices
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.table import Fate
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.messages.terminal import progress
from faultbook.results.common import Notice
from faultbook.settings.reading import Log, Reading, Source

__all__ = ["ReadTable", "gathered", "read_log"]

LogRole = Literal["failures", "errors"]

_TIMES = ("start", "end", "notified", "arrived")
_FLAGS = ("open", "start_day_only", "end_day_only", "from_duration")
_TEXTS = ("station", "class", "device", "device_type", "cause", "shift", "file", "sheet")


def read_log(
    workspace: Path, role: LogRole, zone: ZoneInfo, reading: Reading, log: Log
) -> ReadTable:
    files = raw_files(workspace, reading)
    reader = workspace_reader(workspace, files, reading)
    chosen = log_files(files, role, log)
    books: list[Book] = []
    problems: list[Problem] = []
    for file, source in progress(chosen, len(chosen), "files read"):
        try:
            table = load_table(workspace / file, file, LOG, source, reader)
            books.append(read_book(table, source, zone, reader))
        except FaultbookError as error:
            problems += error.problems
        else:
            problems += stopping_problems(table, reading, books[-1].guarded)
    if problems:
        raise FaultbookError(problems)
    received = []
    if len({(book.table.file, part.sheet) for book in books for part in book.table.parts}) > 1:
        received = [
            rows
            for book, (file, source) in zip(books, chosen, strict=True)
            if book.table.corrections
            for rows in _as_received(workspace / file, book, source, zone, reader)
        ]
    return gathered(books, role, reading, received)


def _as_received(
    path: Path, book: Book, source: Source, zone: ZoneInfo, reader: Reader
) -> Iterator[pd.DataFrame]:
    """The records of a book's corrected rows, read without the corrections."""
    plain = replace(reader, corrections=())
    try:
        table = load_table(path, book.table.file, LOG, source, plain)
        records = read_book(table, source, zone, plain).records
    except FaultbookError:
        return  # only the corrections make it readable, as they would have to for a copy
    corrected = {(c.sheet or "", c.row) for c in book.table.corrections}
    places = zip(records["sheet"].fillna(""), records["row"], strict=True)
    if len(rows := records.loc[[place in corrected for place in places]]):
        yield rows


def gathered(
    books: Sequence[Book], role: LogRole, reading: Reading, received: Sequence[pd.DataFrame] = ()
) -> ReadTable:
    """The books' records under one spelling of each station, without duplicates, in time order."""
    filled = [book for book in books if len(book.records)]
    notices = list(_row_notices(books))
    records = pd.DataFrame(columns=[*_TIMES, *_FLAGS, *_TEXTS, "row"])
    if filled:
        records = pd.concat([book.records for book in filled], ignore_index=True)
        records["station"] = one_spelling(records["station"].to_numpy(), reading.aliases)
        duplicate, found = without_repeats(records)
        tables = {book.table.file: book.table for book in filled}
        for file, rows in records[duplicate].groupby("file"):
            tables[str(file)].fate[rows["index"]] = Fate.DUPLICATE
        records = records[~duplicate].reset_index(drop=True)
        if received:
            found += uncorrected_copies(records, pd.concat(received), reading.aliases)
        records, joins = joined_at_handovers(records)
        notices += [*found, *joins, *similar_notices(records["station"].unique())]
        records = records.sort_values("start", kind="stable", ignore_index=True)
        records = _without_names(records, books)
    table = pd.DataFrame(
        {name: records[name].astype("string") for name in _TEXTS}
        | {name: _times(records[name]) for name in _TIMES}
        | {name: records[name].astype(bool) for name in _FLAGS}
        | {"row": records["row"].astype("int64")}
    )
    return ReadTable(table, accounting_of([book.table for book in books], role, notices))


def _without_names(records: pd.DataFrame, books: Sequence[Book]) -> pd.DataFrame:
    """A book's text may name someone who is on duty only in another."""
    people = frozenset[str]().union(*(book.people for book in books))
    if all(book.people == people for book in books):
        return records
    hide = cache(name_hider(people))
    texts = ("device", "device_type", "cause")
    return records.assign(**{name: records[name].map(hide, na_action="ignore") for name in texts})


def _times(seconds: "pd.Series[float]") -> "pd.Series[pd.Timestamp]":
    known = seconds.notna()
    whole = seconds.astype(float).fillna(0).astype("int64")
    return pd.to_datetime(whole, unit="s", utc=True).where(known)


def _row_notices(books: Sequence[Book]) -> Iterator[Notice]:
    """One warning of each kind for the whole log."""
    counts: dict[str, int] = {}
    places: dict[str, list[str]] = {}
    for book in books:
        for code, rows in book.doubts:
            if rows.any():
                counts[code] = counts.get(code, 0) + int(rows.sum())
                places.setdefault(code, []).extend(book.table.places(rows))
    for code, count in counts.items():
        yield notice(code, count=count, places=some(places[code], count))
