"""Which station each row is of, under one spelling."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key, similar_names
from faultbook.ingest.cells import Unreadable
from faultbook.ingest.tables.table import FileTable, Flags, TablePart, Texts, distinct
from faultbook.ingest.tables.titles import bare_name, month_as_name, station_in
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases, fold
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import refusal
from faultbook.results.common import Notice
from faultbook.settings.reading import Source

UNREGISTERED = "(unregistered)"  # the station of a device that neither log nor register places

_SEVERAL = "\n"  # no station is called so
_LOST_LETTERS = re.compile(r"\ufffd|\?\?|^#[A-ZА-Я/0_]+[!?]?$|[ÐÑ][\x80-\xbf]")
_LONGEST_NAME = 200


class DeviceStations:
    """The stations at which the device register has each device. It is read when first needed."""

    def __init__(self, register: Callable[[], pd.DataFrame] | None = None) -> None:
        self._register = register

    @cached_property
    def by_device(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        if self._register:
            named = self._register().dropna(subset="device")
            for station, device in zip(named["station"], named["device"], strict=True):
                found[device_key(device)].add(station)
        return dict(found)

    def has_station(self, name: str) -> bool:
        return name_key(name) in {name_key(s) for own in self.by_device.values() for s in own}


def read_stations(
    table: FileTable, source: Source, lexicon: Lexicon, register: DeviceStations | None = None
) -> Texts:
    """Return each row's station as written, with None in the rows that are refused."""
    in_column = table.has("station") & (source.station_from is None)
    codes, written = table.parse_column(
        "station", lambda t: station_name(t, lexicon), None, in_column
    )
    names = np.array(written, dtype=object)[codes]
    lacking = ~names.astype(bool) & table.used
    registered = np.zeros(len(table), dtype=bool)
    for number in np.unique(table.part[lacking]).tolist():
        part, rows = table.parts[number], table.rows_of(number)
        name = source.station
        if name is None and in_column[rows].any():
            name = _station_for_blank_cells(part, names[rows], source)
        elif name is None:
            name = _station_outside_the_rows(table, part, source, register or DeviceStations())
            registered[rows] = lacking[rows] & (name is None)
        names[rows][lacking[rows]] = name
    if register and registered.any():
        names[registered] = _stations_from_register(table, registered, register)
    lacking &= ~names.astype(bool) & table.used
    table.refuse(lacking & (table["station"] != ""), "no_station.dash", "station")
    table.refuse(lacking & table.used, "no_station", "station")
    return names


def station_name(text: str, lexicon: Lexicon) -> str | None:
    if lexicon.state(text) in ("blank", "unknown") and not _LOST_LETTERS.search(text):
        return None
    if not fold(text) or _LOST_LETTERS.search(text) or len(text) > _LONGEST_NAME:
        raise Unreadable("bad_station")
    return text


def one_spelling(names: Texts, aliases: Mapping[str, str]) -> Texts:
    """Apply the aliases, and give each station its best spelling: one script, usual case."""
    alias = {name_key(name): name for name in aliases.values()}
    alias |= {name_key(spelling): alias[name_key(name)] for spelling, name in aliases.items()}
    codes, spellings = distinct(names)

    # Not the commonest, since new rows would then rename a station in earlier periods.
    def merit(name: str) -> tuple[bool, bool, str]:
        return name_key(name) == name.casefold(), not (name.isupper() or name.islower()), name

    best = {name_key(name): name for name in sorted(spellings, key=merit)} | alias
    return np.array([best[name_key(name)] for name in spellings], dtype=object)[codes]


def similar_notices(names: Iterable[str]) -> Iterator[Notice]:
    """Warn of names that differ in punctuation, script, the word "station" or one letter."""

    def words_of(name: str) -> list[str]:
        return [
            w
            for w in fold(name).split()
            if built_in_phrases("values", "names").whole(w) != "station"
        ]

    pairs = similar_names(names, words_of)
    if pairs:
        shown = some([f"{one} / {other}" for one, other in pairs], most=20)
        yield notice("similar_stations", count=len(pairs), pairs=shown)


def _station_for_blank_cells(part: TablePart, names: Texts, source: Source) -> str | None:
    """Return the heading's station, if the rows under it name no other."""
    titles = part.titles
    if titles.note_row is not None:
        return titles.nearest if "station" in source.fill_down else None
    others = {name_key(name) for name in names if name}
    return titles.station if others <= {name_key(titles.station or "")} else None


def _station_outside_the_rows(
    table: FileTable, part: TablePart, source: Source, register: DeviceStations
) -> str | None:
    """Return the station that a title or a name gives, or None to ask the device register."""
    path, titles = PurePosixPath(table.file), part.titles
    texts = {"sheet": part.sheet or "", "file": path.stem, "folder": path.parent.name}
    name = titles.station
    if source.station_from == "title":
        name = name if name and titles.note_row is None else bare_name(titles.nearest)
    elif source.station_from:
        text = texts[source.station_from]
        name = station_in(text) or bare_name(text) or month_as_name(text)
    elif titles.note_row is not None:
        raise refusal("unclear_heading", file=table.file, sheet=part.sheet, row=titles.note_row + 1)
    elif name is None:
        by_device = bool(part.headers.keys() & {"device", "asset"} and register.by_device)
        for text in (texts["sheet"], texts["file"]):
            bare = bare_name(text) or (_month_among_stations(table, text) if text else None)
            # A column that was not understood may be the station's, so a bare name is too little.
            trusted = register.has_station(bare or "") if by_device else not part.unread
            name = name or station_in(text) or (bare if trusted else None)
        if name:
            table.notices.append(notice("station_from_name", file=table.file, name=name))
        elif by_device:
            return None
    if name is None:
        code = "no_station.unread" if part.unread else "no_station.anywhere"
        raise refusal(code, file=table.file, sheet=part.sheet, columns=some(part.unread, most=20))
    return name


def _month_among_stations(table: FileTable, sheet: str) -> str | None:
    """Take a sheet called Септември for a station, if the other sheets are stations."""
    sheets = {part.sheet or "" for part in table.parts}
    others = sheets - {sheet}
    return (
        month_as_name(sheet) if sheet in sheets and others and all(map(bare_name, others)) else None
    )


def _stations_from_register(table: FileTable, rows: Flags, register: DeviceStations) -> Texts:
    def stations(name: str) -> Texts:
        codes, found = table.parse_column(
            name, lambda t: register.by_device.get(device_key(t)), None, rows
        )
        joined = [None if not own else min(own) if len(own) == 1 else _SEVERAL for own in found]
        return np.array(joined, dtype=object)[codes]

    names = stations("device")
    names = np.where(names.astype(bool), names, stations("asset"))
    table.refuse(names == _SEVERAL, "no_station.several", "device", "asset")
    unknown = rows & ~names.astype(bool)
    table.doubt("devices_not_registered", unknown, "device", "asset")
    names[names == _SEVERAL], names[unknown] = None, UNREGISTERED
    return np.asarray(names[rows])
