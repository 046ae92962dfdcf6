"""One file of a log as records."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from msgspec.structs import replace

from faultbook.ingest.records.labels import read_labels, read_sides
from faultbook.ingest.records.people import name_hider, names_in
from faultbook.ingest.records.spans import read_spans
from faultbook.ingest.records.stations import read_stations
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.tables.table import Flags, Table, distinct, where
from faultbook.messages.notices import notice
from faultbook.settings.reading import Source

_WRONG_SIDE_LISTED = 20


@dataclass(frozen=True)
class Book:
    """`records` has the table's sound rows, with times in seconds and `index` as their place.

    `guarded` marks the table's rows that may be dangerous, which are never set aside.
    """

    table: Table
    records: pd.DataFrame
    guarded: Flags
    doubts: list[tuple[str, Flags]]
    people: frozenset[str]


def read_book(table: Table, source: Source, zone: ZoneInfo, reader: Reader) -> Book:
    lexicon = reader.lexicon
    sides = read_sides(table, lexicon, source.keep_planned)
    stations = read_stations(table, source, lexicon)
    spans = read_spans(table, stations, source, zone, reader)
    labels = read_labels(table, lexicon)
    used = table.used
    columns = {
        "station": stations,
        "start": spans.start,
        "end": spans.end,
        "open": spans.open,
        "start_day_only": spans.start_day_only,
        "end_day_only": spans.end_day_only,
        "from_duration": spans.from_duration,
        "class": np.array(["protective", "dangerous"], dtype=object)[sides.dangerous.astype(int)],
        "device": labels.device,
        "device_type": labels.device_type,
        "cause": labels.cause,
        "notified": spans.notified,
        "arrived": spans.arrived,
        "shift": table.meanings("shift", str),
        "file": np.full(len(table), table.file, dtype=object),
        "sheet": table.sheets(),
        "row": table.row,
        "continues": spans.continues,
        "copy": _copies(table) & ~spans.start_day_only,
        "index": np.arange(len(table)),
    }
    records = pd.DataFrame({name: column[used] for name, column in columns.items()})

    unlisted = sides.suspect & ~sides.dangerous & used
    for place in table.places(unlisted, _WRONG_SIDE_LISTED):
        table.notices.append(notice("maybe_wrong_side", place=place))
    unlisted &= np.cumsum(unlisted) > _WRONG_SIDE_LISTED
    if not source.columns:
        table.notices += table.unread_notices()
    people = names_in(table)
    hide = name_hider(people)
    table.problems[:] = [
        (i, replace(p, value=p.value and hide(p.value))) for i, p in table.problems
    ]
    table.corrections[:] = [
        replace(c, old=c.old and hide(c.old), new=c.new and hide(c.new)) for c in table.corrections
    ]
    guarded = sides.dangerous | sides.suspect
    if table.problems:
        guarded[[i for i, p in table.problems if p.kind in ("extra_cells", "cut_short")]] = True
        # In a bad row the class may stand in any column.
        for cells in table.cells.values():
            guarded[~used] |= where(cells[~used], lambda text: lexicon.side(text) == "dangerous")
    doubts = [(code, rows & used) for code, rows in spans.doubts]
    table.cells.clear()
    table.others.clear()
    doubts = [*sides.doubts, *doubts, ("maybe_wrong_side_more", unlisted)]
    return Book(table, records, guarded, doubts, people)


def _copies(table: Table) -> Flags:
    """The rows that repeat an earlier row of their sheet in every cell."""
    sheets = np.array([sheet or "" for sheet in table.sheets()], dtype=object)
    group = distinct(sheets)[0]
    for cells in (*table.cells.values(), *table.others):
        codes, texts = distinct(cells)
        group = pd.factorize(group * len(texts) + codes)[0].astype(np.int64)
    return np.asarray(pd.Series(np.where(table.used, group, -1)).duplicated())
