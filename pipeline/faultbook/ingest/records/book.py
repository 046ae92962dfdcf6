"""One file of a log as records."""

from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.ingest.records.consequences import read_amounts
from faultbook.ingest.records.entries import count_apart
from faultbook.ingest.records.labels import read_labels, read_text
from faultbook.ingest.records.people import People
from faultbook.ingest.records.questions import Asker
from faultbook.ingest.records.sides import Sides, blank_classes, read_sides
from faultbook.ingest.records.spans import read_spans
from faultbook.ingest.records.stations import DeviceStations, read_stations
from faultbook.ingest.tables.corrections import classed_on_record
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.tables.table import Fate, FileTable, Flags, anywhere, distinct
from faultbook.messages.kinds import problem_kind, warning_kind
from faultbook.messages.notices import notice
from faultbook.results.accounting import LogRole
from faultbook.settings.reading import Source
from faultbook_schemas.declarations import RECORD

_WRONG_SIDE_LISTED = 20


@dataclass(frozen=True)
class LogReader:
    """What reading the files of one log needs. `register` gives stations to a log with none."""

    role: LogRole
    zone: ZoneInfo
    reader: Reader
    register: DeviceStations


@dataclass(frozen=True)
class Book:
    """One file of a log, as it was read.

    `records` has the table's sound rows, with times in seconds and `index` as their place.

    `guarded` marks the table's rows that may be dangerous, which are never set aside, and
    `dangerous` those that are classed so. `bad_rows` has what could be read of the faulty rows.
    `unclassed` are the sheets that do not class their rows, and `unknown_class` marks the rows
    whose class cannot be read.
    """

    table: FileTable
    records: pd.DataFrame
    guarded: Flags
    people: People
    dangerous: Flags
    bad_rows: pd.DataFrame
    unclassed: list[str | None]
    unknown_class: Flags


def read_book(table: FileTable, source: Source, log: LogReader) -> Book:
    """Turn the rows of one table into records, and note its problems, warnings and questions."""
    reading, lexicon = log.reader.reading, log.reader.lexicon
    confirmed = table.corrected_rows(lambda correction: correction.action == "confirm")
    on_record = classed_on_record(table)
    sides = read_sides(table, on_record, lexicon)
    unsettled = ~sides.dangerous & ~sides.worded & ~confirmed & (~on_record | sides.planned)
    count_apart(table, unsettled, sides.planned, source, lexicon, log.role == "failures")
    stations = read_stations(table, source, lexicon, log.register)
    spans = read_spans(table, stations, source, log.zone, log.reader)
    columns = {
        **vars(spans),
        **vars(read_labels(table, reading, lexicon)),
        **{name: read_amounts(table, name, source, lexicon) for name in RECORD.names("number")},
        **{field.name: read_text(table, field, lexicon) for field in RECORD.plain_texts},
        "station": stations,
        "class": np.array(["protective", "dangerous"], dtype=object)[sides.dangerous.astype(int)],
        "shift": table.parse_texts("shift", str),
        "file": np.full(len(table), table.file, dtype=object),
        "sheet": table.sheets(),
        "row": table.row,
        "copy": _exact_copies(table) & ~spans.start_day_only,
        "index": np.arange(len(table)),
    }
    used = table.used
    records = pd.DataFrame({name: column[used] for name, column in columns.items()}, copy=False)

    _warn_of_sides(table, sides, log.role)
    table.doubt(
        "blank_class",
        blank_classes(table, on_record, lexicon) & used & ~sides.dangerous & ~sides.worded,
        "class",
    )
    table.doubts[:] = [
        replace(d, indexes=d.indexes[~confirmed[d.indexes]])
        if warning_kind(d.code).has("confirmable")
        else d
        for d in table.doubts
    ]
    table.notices += table.unread_notices()
    displaced = np.zeros(len(table), dtype=bool)
    displaced[[i for i, p in table.problems if problem_kind(p.kind).has("cells_displaced")]] = True
    asker = Asker(table, stations, spans.start, log.zone)
    table.questions += [
        *asker.ask_of_sides(sides),
        *asker.ask_of_unread_columns(),
        *asker.ask_of_corrections(),
    ]
    if reading.bad_rows == "set_aside":
        table.questions += asker.ask_of_bad_rows()
    guarded = sides.dangerous | sides.worded | sides.unreadable | displaced
    if table.problems:
        # In a bad row the class may stand in any column.
        guarded |= anywhere(table.cells.values(), lambda t: lexicon.side(t) == "dangerous", ~used)
    bad = table.fate == Fate.BAD
    return Book(
        table,
        records,
        guarded,
        People.from_signatures(table.signatures, lexicon),
        sides.dangerous,
        pd.DataFrame({name: column[bad] for name, column in columns.items()}, copy=False),
        _list_unclassed_sheets(table, sides, on_record),
        sides.unreadable,
    )


def _list_unclassed_sheets(table: FileTable, sides: Sides, on_record: Flags) -> list[str | None]:
    """List the sheets on which most records have no class, unless they mark the dangerous ones."""
    can_mark = table.has("dangerous") | (sides.dangerous & ~on_record).any()
    sheets = table.sheets()[table.used]
    classed = pd.Series((sides.classed | can_mark)[table.used])
    shares = classed.groupby(np.where(sheets.astype(bool), sheets, "")).mean()
    return [str(sheet) or None for sheet, share in shares.items() if share < 0.5]


def _warn_of_sides(table: FileTable, sides: Sides, role: LogRole) -> None:
    # Most errors could have been dangerous, so there the log's own class is taken at its word.
    suspect = sides.worded & table.used & (~sides.classed | (role == "failures"))
    for place in table.places(suspect, _WRONG_SIDE_LISTED):
        table.notices.append(notice("maybe_wrong_side", place=place))
    table.doubt("maybe_wrong_side_more", suspect & (np.cumsum(suspect) > _WRONG_SIDE_LISTED))
    table.doubt("kind_is_no_class", sides.odd & table.used, "kind")


def _exact_copies(table: FileTable) -> Flags:
    """Return the rows that repeat an earlier row of their sheet in every cell."""
    sheets = np.array([sheet or "" for sheet in table.sheets()], dtype=object)
    group = distinct(sheets)[0]
    for cells in (*table.cells.values(), *table.others):
        codes, texts = distinct(cells)
        group = pd.factorize(group * len(texts) + codes)[0].astype(np.int64)
    return np.asarray(pd.Series(np.where(table.used, group, -1)).duplicated())
