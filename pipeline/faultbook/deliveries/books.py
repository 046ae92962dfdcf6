"""A file's rows as the station wrote them, and as they count after corrections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key
from faultbook.deliveries.trial import Trial
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.logs.reading import log_reader
from faultbook.ingest.records.book import Book, LogReader, read_book
from faultbook.ingest.records.stations import one_spelling
from faultbook.ingest.side_tables import side_files
from faultbook.ingest.tables.headers import EVENTS, LOG
from faultbook.ingest.tables.loading import load_table, table_of
from faultbook.ingest.tables.table import Fate, FileTable
from faultbook.ingest.tables.titles import station_in
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.results.accounting import Correction, LogRole
from faultbook.settings.params import Settings
from faultbook.settings.reading import Source

LOGS: tuple[LogRole, ...] = get_args(LogRole)
# How each log reads a file. One file can feed both.
Sources = Mapping[LogRole, Source]

_TIME_FIELDS = (*EVENTS, "duration", "year", "status")
# A station's name may change and people's names stay private, so neither tells rows apart.
_NOT_COMPARED = ("station", "operator", "shift")


class Event(NamedTuple):
    """What a row says happened. Times are local, and the names are keys."""

    station: str
    start: datetime
    end: datetime | None
    timed: bool
    dangerous: bool
    device: str | None


@dataclass(frozen=True, eq=False)
class BookRow:
    """`received` and `counted` are None where the row is no record, or cannot be read.

    `cells` are as received, by field. A `suspect` row may tell of a dangerous event.
    """

    log: LogRole
    file: str
    sheet: str | None
    row: int
    cells: Mapping[str, str]
    received: Event | None
    counted: Event | None
    fate: Fate
    suspect: bool
    corrections: Sequence[Correction]

    @property
    def event(self) -> Event | None:
        return self.counted or self.received

    @property
    def words(self) -> dict[str, str]:
        """The cells that describe the event, without its times."""
        return {name: text for name, text in self.cells.items() if not is_time_field(name)}

    @property
    def is_unreadable(self) -> bool:
        return self.fate == Fate.BAD

    @property
    def is_needed(self) -> bool:
        """Whether anything would be lost with it."""
        return self.fate not in (Fate.EXCLUDED, Fate.DUPLICATE)


@dataclass(frozen=True)
class ReceivedBook:
    """`stations` gives each key's name. `problems` are why the file cannot be read at all.

    `headers` has each different header row, as keys.
    """

    file: str
    sha256: str
    sources: Sources
    rows: list[BookRow] = field(default_factory=list)
    stations: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    headers: set[tuple[str, ...]] = field(default_factory=set)
    sheets: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return PurePosixPath(self.file).name

    @cached_property
    def span(self) -> tuple[datetime, datetime] | None:
        """The starts of its first and last record."""
        starts = [row.counted.start for row in self.rows if row.counted]
        return (min(starts), max(starts)) if starts else None


class Library:
    """Reads the books of a trial, each once for as long as it is read in the same way.

    Pass an earlier library as `like` to try other answers without reading everything again.
    """

    def __init__(self, trial: Trial, like: "Library | None" = None) -> None:
        self.trial = trial
        self._read: dict[str, ReceivedBook] = like._read if like else {}
        self._revision = -1
        self._reader: LogReader

    @property
    def reader(self) -> LogReader:
        """The reader with the trial's present settings and corrections."""
        if self._revision != self.trial.revision:
            settings, root = self.trial.settings, self.trial.root
            zone, reading = settings.zone, settings.reading
            self._reader = log_reader(root, "failures", zone, reading, settings.failures)
            self._revision = self.trial.revision
        return self._reader

    def books(self) -> list[ReceivedBook]:
        root, settings = self.trial.root, self.trial.settings
        beside = side_files(root, settings.reading, (settings.failures, settings.errors))
        files = (file for file in raw_files(root, settings.reading) if file not in beside)
        return [self.book(file) for file in files if sources_of(file, settings)]

    def book(self, file: str) -> ReceivedBook:
        return self._book(self.trial.root / file, file, sources_of(file, self.trial.settings))

    def incoming(self, path: Path, sources: Sources) -> ReceivedBook:
        """Read a file that is not in the workspace yet, and so has no corrections."""
        return self._book(path, path.name, sources)

    def _book(self, path: Path, file: str, sources: Sources) -> ReceivedBook:
        log, sha256 = self.reader, self.trial.sha256(path)
        lines = [line for line in log.reader.corrections if line.correction.file == file]
        choices = {role: stated_choices(source) for role, source in sources.items()}
        key = repr((file, sha256, choices, lines, log.reader.reading, log.zone))
        if key not in self._read:
            self._read[key] = _read(path, ReceivedBook(file, sha256, sources), log)
        return self._read[key]


def stated_choices(source: Source | None) -> dict[str, object]:
    """Return what a source says beyond the defaults, without the files that it is for."""
    if source is None:
        return {}
    return source.model_dump(mode="json", exclude_defaults=True, exclude={"files"})


def sources_of(file: str, settings: Settings) -> dict[LogRole, Source]:
    found = ((log, source_of(file, log, getattr(settings, log))) for log in LOGS)
    return {log: source for log, source in found if source is not None}


def stations_of_empty_book(table: FileTable, source: Source) -> list[str]:
    """Name the stations that a book with no record is of, by its titles or its file's name."""
    titled = [part.titles.station for part in table.parts if part.titles.station]
    named = source.station or station_in(PurePosixPath(table.file).stem)
    return list(dict.fromkeys(titled)) or ([named] if named else [])


def is_time_field(name: str) -> bool:
    return name.startswith(_TIME_FIELDS)


def _read(path: Path, book: ReceivedBook, reader: LogReader) -> ReceivedBook:
    """Fill in a book that has only its name and its sources so far."""
    for role, source in book.sources.items():
        log = replace(reader, role=role)
        try:
            opened = log.reader.open(path, book.file, LOG, source)
            book.sheets[:] = [sheet.name for sheet in opened.sheets if sheet.name]
            laid_out = log.reader.lay_out(opened, book.file, LOG, source)
            book.headers.update(tuple(map(name_key, grid.names)) for grid in laid_out.grids)
            uncorrected = replace(log.reader, corrections=())
            received = read_book(table_of(laid_out, LOG, source, uncorrected), source, log)
        except FaultbookError as error:
            return replace(book, rows=[], problems=list(error.problems))
        corrected = received
        if any(line.correction.file == book.file for line in log.reader.corrections):
            with suppress(FaultbookError):  # a line that does not fit is a question of its own
                table = load_table(path, book.file, LOG, source, log.reader)
                corrected = read_book(table, source, log)
        book.rows.extend(_rows(received, corrected, log))
        names = list(corrected.records["station"].unique())
        names = names or stations_of_empty_book(corrected.table, source)
        book.stations.update((name_key(name), name) for name in _under_aliases(names, log))
    return book


def _rows(received: Book, corrected: Book, log: LogReader) -> Iterator[BookRow]:
    table = received.table
    as_received, as_counted = _events(received, log), _events(corrected, log)
    copies = set(corrected.records["index"][corrected.records["copy"]])
    corrections: dict[tuple[str | None, int], list[Correction]] = defaultdict(list)
    for correction in corrected.table.corrections:
        corrections[correction.sheet, correction.row].append(correction)
    compared = {name: cells for name, cells in table.cells.items() if name not in _NOT_COMPARED}
    for index, (sheet, row) in enumerate(zip(table.sheets(), table.row.tolist(), strict=True)):
        yield BookRow(
            log=log.role,
            file=table.file,
            sheet=sheet,
            row=row,
            cells={name: cells[index] for name, cells in compared.items()},
            received=as_received.get(index),
            counted=None if index in copies else as_counted.get(index),
            fate=Fate.DUPLICATE if index in copies else Fate(corrected.table.fate[index]),
            suspect=bool(received.guarded[index]),
            corrections=corrections.get((sheet, row), ()),
        )


def _events(book: Book, log: LogReader) -> dict[int, Event]:
    def local(seconds: float) -> datetime:
        return datetime.fromtimestamp(seconds, log.zone).replace(tzinfo=None)

    records = book.records
    columns = ("index", "start", "end", "start_day_only", "class", "logged_device")
    return {
        index: Event(
            station=name_key(station),
            start=local(start),
            end=None if pd.isna(end) else local(end),
            timed=not day_only,
            dangerous=side == "dangerous",
            device=None if pd.isna(device) else device_key(device),
        )
        for station, index, start, end, day_only, side, device in zip(
            _under_aliases(list(records["station"]), log),
            *(records[name].tolist() for name in columns),
            strict=True,
        )
    }


def _under_aliases(names: Sequence[str], log: LogReader) -> list[str]:
    return list(one_spelling(np.array(names, dtype=object), log.reader.reading.aliases))
