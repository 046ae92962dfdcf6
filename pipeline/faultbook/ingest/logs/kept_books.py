"""Reads a log's files, and keeps each as read, so that a correction rereads only its own file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultbook.compute.store import open_store
from faultbook.ingest.files.folders import raw_files
from faultbook.ingest.records.book import Book, LogReader, read_book
from faultbook.ingest.side_tables.finding import table_files
from faultbook.ingest.side_tables.kinds import SIDE_TABLES
from faultbook.ingest.tables.corrections import Line
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.loading import load_table
from faultbook.settings.reading import Log, Source

# A file, its source, and whether to apply its corrections.
BookReader = Callable[[str, Source, bool], Book]


def read_file(path: Path, file: str, source: Source, log: LogReader) -> Book:
    """Read one book, and drop its table's cells: a large log could not keep them all."""
    book = read_book(load_table(path, file, LOG, source, log.reader), source, log)
    for cells in (book.table.cells, book.table.others, book.table.signatures):
        cells.clear()
    return book


@contextmanager
def book_reader(workspace: Path, log: LogReader, settings: Log) -> Iterator[BookReader]:
    reading = log.reader.reading
    # A log with no column of stations takes them from the device register.
    files = raw_files(workspace, reading)
    register, _ = table_files(workspace, files, SIDE_TABLES["devices"], reading, [settings])

    def lines_of(names: Sequence[str]) -> list[Line]:
        return [line for line in log.reader.corrections if line.correction.file in names]

    shared = log.zone, reading, register, lines_of(register)
    with open_store(f"book-{log.role}", Book, _pack, _unpack) as kept:

        def read(file: str, source: Source, corrected: bool) -> Book:
            lines = lines_of([file] if corrected else [])
            own = replace(log, reader=replace(log.reader, corrections=lines))
            work = partial(read_file, workspace / file, file, source, own)
            paths = [workspace / name for name in (file, *register)]
            return kept(work, (shared, file, source, lines), paths)

        yield read


def _pack(value: Any) -> object:
    """Store an array of texts as its distinct texts, and which of them each row has."""
    if isinstance(value, pd.DataFrame):
        return {name: column.to_numpy() for name, column in value.items()}
    if isinstance(value, np.generic):
        return value.item()
    if value.dtype != object:
        return value.dtype.str, value.tobytes(), None
    texts = value.tolist()
    places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    codes = np.fromiter(map(places.__getitem__, texts), np.min_scalar_type(len(places)))
    return codes.dtype.str, codes.tobytes(), list(places)


def _unpack(kind: type, stored: Any) -> object:
    if kind is pd.DataFrame:
        return pd.DataFrame({n: _unpack(np.ndarray, x) for n, x in stored.items()}, copy=False)
    dtype, data, texts = stored
    values = np.frombuffer(data, dtype)
    return values.copy() if texts is None else np.array(texts, dtype=object)[values]
