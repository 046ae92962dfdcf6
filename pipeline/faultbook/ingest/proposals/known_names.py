"""The stations and devices that a workspace's registers and other books name."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key
from faultbook.ingest.files.folders import raw_files, source_of
from faultbook.ingest.proposals.candidates import Candidate, candidates_of
from faultbook.ingest.side_tables import read_side_table, side_files
from faultbook.ingest.tables.grid import by_header
from faultbook.ingest.tables.headers import LOG
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.tables.titles import bare_name, station_in
from faultbook.ingest.tables.trial import trial_grids
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.problems import FaultbookError
from faultbook.settings.params import Settings
from faultbook.settings.reading import Source

# Other books are read only for a proposal, so not too many of them.
_MOST_BOOKS = 15
_LARGEST_BOOK = 2_000_000  # bytes
_FEWEST_NUMBERS = 3
_SHORTEST_NUMBER = 3  # digits: small numbers match by chance


@dataclass(frozen=True)
class KnownNames:
    """What the files other than `file` name. They are read when first asked about."""

    workspace: Path | None
    settings: Settings
    file: str

    def has_station(self, name: str) -> bool:
        return name_key(name) in self._keys["station"]

    def match(self, field: str, column: Candidate) -> bool:
        """Tell whether most rows of a column name a known station, or a known device."""
        if not column.holds_names or column.has_header_of_people:
            return False
        if column.content == "numbers":
            long = column.mostly(lambda text: len(text) >= _SHORTEST_NUMBER)
            if not long or len(column.values) < _FEWEST_NUMBERS:
                return False
        key = name_key if field == "station" else device_key
        return column.mostly(lambda text: key(text) in self._keys[field])

    @cached_property
    def _keys(self) -> dict[str, set[str]]:
        aliases = self.settings.reading.aliases
        stations = [*aliases, *aliases.values(), *self.settings.observation.stations]
        keys = {"station": set(map(name_key, stations)), "device": set[str]()}
        if self.workspace:
            for field, name in (
                *self._names_in_registers(self.workspace),
                *self._names_in_other_books(self.workspace),
            ):
                keys[field].add(name_key(name) if field == "station" else device_key(name))
        return {field: own - {""} for field, own in keys.items()}

    def _names_in_registers(self, workspace: Path) -> Iterator[tuple[str, str]]:
        settings = self.settings
        logs = [settings.failures, settings.errors]
        for name in ("stations", "devices"):
            with suppress(FaultbookError):  # checking that file will tell of it
                rows = read_side_table(workspace, name, settings.zone, settings.reading, logs).table
                for field in {"station", "device"}.intersection(rows.columns):
                    others = rows.loc[rows["file"] != self.file, field]
                    yield from ((field, text) for text in others.dropna().unique())

    def _names_in_other_books(self, workspace: Path) -> Iterator[tuple[str, str]]:
        reading = self.settings.reading
        reader = Reader(reading, Lexicon(reading.vocabulary))
        for file, source in self._other_books(workspace)[-_MOST_BOOKS:]:
            with suppress(FaultbookError):
                yield from _names_in_book(workspace / file, file, source, reader)

    def _other_books(self, workspace: Path) -> list[tuple[str, Source]]:
        settings = self.settings
        beside: dict[str, str] = {}
        with suppress(FaultbookError):
            beside = side_files(workspace, settings.reading, [settings.failures, settings.errors])
        books = []
        for file in raw_files(workspace, settings.reading):
            source = source_of(file, "failures", settings.failures)
            source = source or source_of(file, "errors", settings.errors)
            small = (workspace / file).stat().st_size <= _LARGEST_BOOK
            if source and small and file != self.file and file not in beside:
                books.append((file, source))
        return books


def _names_in_book(
    path: Path, file: str, source: Source, reader: Reader
) -> Iterator[tuple[str, str]]:
    """Yield each station and device of a book, even of one whose rows cannot be read yet."""
    grids = trial_grids(reader.open(path, file, LOG, source), LOG, source, reader.lexicon)
    stem = PurePosixPath(file).stem
    for group in by_header(grids):
        for column in candidates_of(group, source, reader.lexicon):
            unread_device = column.is_unread and column.says("device", "id", "name")
            if column.field == "station":
                yield from (("station", text) for text in column.values)
            elif column.field in ("device", "asset") or unread_device:
                yield from (("device", text) for text in column.values)
    for grid in grids:
        if "station" not in grid.columns:
            titled = source.station or grid.block.titles.station
            yield "station", titled or station_in(stem) or bare_name(stem) or ""
