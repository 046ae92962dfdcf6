"""Which station each row is of, under one spelling."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from pathlib import PurePosixPath

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.lexicon import Lexicon, fixed, fold
from faultbook.ingest.tables.table import Part, Table, Texts, distinct
from faultbook.ingest.tables.titles import bare_name, station_in
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.results.common import Notice
from faultbook.settings.reading import Source

_IN_LATIN = str.maketrans(
    dict(zip("абвгдезийклмнопрстуфхъыіьэє", "abvgdeziiklmnoprstufhaiiiee", strict=True))
    | {"ж": "zh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "sht", "ю": "iu", "я": "ia", "y": "i"}
)
_LOST_LETTERS = re.compile(r"\ufffd|\?\?|^#[A-ZА-Я/0_]+[!?]?$|[ÐÑ][\x80-\xbf]")
_SHORTEST_WITH_A_SLIP = 5
_LONGEST_NAME = 200


def read_stations(table: Table, source: Source, lexicon: Lexicon) -> Texts:
    """As written; None in the rows that are refused."""
    in_column = table.has("station") & (source.station_from is None)
    codes, written = table.parsed("station", lambda t: station_name(t, lexicon), None, in_column)
    names = np.array(written, dtype=object)[codes]
    lacking = ~names.astype(bool) & table.used
    edges = table.part.searchsorted(np.arange(len(table.parts) + 1))
    for number in np.unique(table.part[lacking]).tolist():
        part, rows = table.parts[number], slice(edges[number], edges[number + 1])
        name = source.station
        if name is None and in_column[rows].any():
            name = _for_blank_cells(part, names[rows], source)
        elif name is None:
            name = _outside_the_rows(table, part, source)
        names[rows][lacking[rows]] = name
    table.refuse(~names.astype(bool) & lacking, "no_station", "station")
    return names


def station_name(text: str, lexicon: Lexicon) -> str | None:
    if lexicon.state(text) in ("blank", "unknown") and not _LOST_LETTERS.search(text):
        return None
    if not fold(text) or _LOST_LETTERS.search(text) or len(text) > _LONGEST_NAME:
        raise Unreadable("bad_station")
    return text


def one_spelling(names: Texts, aliases: Mapping[str, str]) -> Texts:
    """After aliases, each station under its best spelling: in one script and in usual case."""
    alias = {name_key(name): name for name in aliases.values()}
    alias |= {name_key(spelling): alias[name_key(name)] for spelling, name in aliases.items()}
    codes, spellings = distinct(names)

    # Not the commonest, since new rows would then rename a station in earlier periods.
    def merit(name: str) -> tuple[bool, bool, str]:
        return name_key(name) == name.casefold(), not (name.isupper() or name.islower()), name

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


def _for_blank_cells(part: Part, names: Texts, source: Source) -> str | None:
    """The heading's station, if the rows under it name no other."""
    titles = part.titles
    if titles.note_row is not None:
        return titles.nearest if "station" in source.fill_down else None
    others = {name_key(name) for name in names if name}
    return titles.station if others <= {name_key(titles.station or "")} else None


def _outside_the_rows(table: Table, part: Part, source: Source) -> str:
    def refused(kind: str, message: str, row: int | None = None) -> FaultbookError:
        remedy = "For this source, name its column under columns, or set station or station_from."
        return FaultbookError(
            [
                Problem(
                    kind=kind,
                    message=message,
                    remedy=remedy,
                    file=table.file,
                    sheet=part.sheet,
                    row=row,
                )
            ]
        )

    path, titles = PurePosixPath(table.file), part.titles
    texts = {"sheet": part.sheet or "", "file": path.stem, "folder": path.parent.name}
    name = titles.station
    if source.station_from == "title":
        name = name if name and titles.note_row is None else bare_name(titles.nearest)
    elif source.station_from:
        name = station_in(texts[source.station_from]) or bare_name(texts[source.station_from])
    elif titles.note_row is not None:
        message = "This row may name another station for the rows below it."
        raise refused("unclear_heading", message, titles.note_row + 1)
    elif name is None:
        for text in (texts["sheet"], texts["file"]):
            # A column that was not understood may be the station's, so a bare name is too little.
            name = name or station_in(text) or (None if part.unread else bare_name(text))
        if name:
            table.notices.append(notice("station_from_name", file=table.file, name=name))
    if name is None:
        message = "No column, title, sheet name or file name clearly gives the station."
        if part.unread:
            message += f" These columns were not understood: {some(part.unread, most=20)}."
        raise refused("no_station", message)
    return name
