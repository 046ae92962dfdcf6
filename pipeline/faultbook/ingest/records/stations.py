"""Which station each row is of, under one spelling."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from pathlib import PurePosixPath

import numpy as np

from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.lexicon import Lexicon, fixed, fold
from faultbook.ingest.tables.table import Part, Table, Texts, distinct, some
from faultbook.ingest.tables.titles import bare_name, station_in
from faultbook.messages import notice
from faultbook.names import name_key
from faultbook.problems import FaultbookError, Problem
from faultbook.results.common import Notice
from faultbook.settings.reading import Source

_IN_LATIN = str.maketrans(
    dict(zip("абвгдезийклмнопрстуфхъыіьэє", "abvgdeziiklmnoprstufhaiiiee", strict=True))
    | {"ж": "zh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "sht", "ю": "iu", "я": "ia", "y": "i"}
)
_LOST_LETTERS = re.compile(r"\ufffd|\?\?|^#|[ÐÑ][\x80-\xbf]")
_SHORTEST_WITH_A_SLIP = 5
_LONGEST_NAME = 200


def read_stations(table: Table, source: Source, lexicon: Lexicon) -> Texts:
    """As written; None in the rows that are refused."""
    if source.station and not table.has("station").any():
        return np.full(len(table), source.station, dtype=object)
    names = table.meanings("station", lambda text: station_name(text, lexicon))
    lacking = np.equal(names, np.array(None)) & table.used
    in_column = table.has("station") & (source.station_from is None)
    by_part = np.full(len(table.parts), None, dtype=object)
    for number in np.unique(table.part[(lacking | ~in_column) & table.live]).tolist():
        part = table.parts[number]
        if "station" in part.headers and source.station_from is None:
            by_part[number] = source.station or _titled(part)
        else:
            by_part[number] = source.station or _outside_the_rows(table, part, source)
    if by_part.any() or not in_column.all():
        titled = by_part[table.part]
        # A title serves a blank cell only where the column names no other station.
        others = {name_key(name) for name in names[in_column] if name}
        fits = np.array([bool(n) and others <= {name_key(n)} for n in by_part], dtype=bool)
        names = np.where(
            ~in_column | (lacking & (fits[table.part] | bool(source.station))), titled, names
        )
    table.refuse(np.equal(names, np.array(None)) & lacking, "no_station", "station")
    return names


def station_name(text: str, lexicon: Lexicon) -> str | None:
    if lexicon.state(text) in ("blank", "unknown") and not _LOST_LETTERS.search(text):
        return None
    if not fold(text) or _LOST_LETTERS.search(text) or len(text) > _LONGEST_NAME:
        raise Unreadable("bad_station")
    return text


def one_spelling(names: Texts, aliases: Mapping[str, str]) -> Texts:
    """After aliases, each station under its best spelling: unmixed, in usual case, commonest."""
    alias = {name_key(name): name for name in aliases.values()}
    alias |= {name_key(spelling): alias[name_key(name)] for spelling, name in aliases.items()}
    codes, spellings = distinct(names)
    counts = Counter(dict(zip(spellings, np.bincount(codes).tolist(), strict=True)))

    def merit(name: str) -> tuple[bool, bool, int, str]:
        unmixed = name_key(name) == name.casefold()
        return unmixed, not (name.isupper() or name.islower()), counts[name], name

    best = {name_key(name): name for name in sorted(spellings, key=merit)} | alias
    return np.array([best[name_key(name)] for name in spellings], dtype=object)[codes]


def similar_notices(names: Iterable[str]) -> Iterator[Notice]:
    """Names that differ in punctuation, script, the word "station" or one letter."""
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in sorted(set(names)):
        words = [w for w in fold(name).split() if fixed("values", "names").whole(w) != "station"]
        numbers = [word for word in words if re.fullmatch("[ivx]+|.", word)]
        digits = "".join(re.findall(r"\d", name) + [n for n in numbers if not n.isdecimal()])
        key = "".join(words).translate(_IN_LATIN)
        slips = range(len(key)) if len(key) >= _SHORTEST_WITH_A_SLIP else ()
        for shorter in {key, *(key[:i] + key[i + 1 :] for i in slips)}:
            alike[digits, shorter].append(name)
    pairs = sorted({pair for group in alike.values() for pair in combinations(group[:20], 2)})
    if pairs:
        shown = some([f"{one} / {other}" for one, other in pairs], most=20)
        yield notice("similar_stations", count=len(pairs), pairs=shown)


def _titled(part: Part) -> str | None:
    return next(filter(None, map(station_in, reversed(part.titles))), None)


def _outside_the_rows(table: Table, part: Part, source: Source) -> str:
    path = PurePosixPath(table.file)
    texts = {"sheet": part.sheet or "", "file": path.stem, "folder": path.parent.name}
    if source.station_from == "title":
        name = _titled(part) or next(filter(None, map(bare_name, reversed(part.titles))), None)
    elif source.station_from:
        text = texts[source.station_from]
        name = station_in(text) or bare_name(text)
    elif (name := _titled(part)) is None:
        name = station_in(texts["sheet"])
        # A column that was not understood may be the station's, so then a bare name is too little.
        if not part.unread:
            name = name or bare_name(texts["sheet"])
        name = name or station_in(texts["file"]) or (None if part.unread else bare_name(path.stem))
    if name is None:
        message = "No column, title, sheet name or file name clearly gives the station."
        if part.unread:
            message += f" These columns were not understood: {some(part.unread, most=20)}."
        remedy = "For this source, name its column under columns, or set station or station_from."
        raise FaultbookError(
            [
                Problem(
                    kind="no_station",
                    message=message,
                    remedy=remedy,
                    file=table.file,
                    sheet=part.sheet,
                )
            ]
        )
    if source.station_from is None and name != _titled(part):
        table.notices.append(notice("station_from_name", file=table.file, name=name))
    return name
