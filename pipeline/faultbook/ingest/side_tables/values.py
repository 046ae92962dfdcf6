"""The cells of a side table as values, each column by the kind of its field."""

import re
from collections.abc import Iterator, Sequence
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.lengths import LengthColumn, length_s, unit_in
from faultbook.ingest.cells.numbers import decimal_marks, number
from faultbook.ingest.records.instants import to_instants
from faultbook.ingest.records.stations import one_spelling, read_stations, station_name
from faultbook.ingest.tables.days import context_years
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.tables.moments import MomentReader
from faultbook.ingest.tables.table import FileTable, Floats, Texts, where
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.settings.reading import SideSource
from faultbook_schemas.fields import Field

_UNIT = re.compile(r"(?i)(?<=\d) ?(?:km|км|pcs|бр|шт)\.?$")
_MOST_COUNTED = 1_000_000
_NOTHING = ("blank", "unknown")
# A station that is "open" has no last day, and an action that is has no day of completion.
_NOT_YET = {"until": ("open",), "done": ("open", "no")}
_YEAR = re.compile(r"(?i)((?:18|19|20)\d\d)(?:[.,]0+)? ?(?:г|год|р)?\.?")
_DAY_OF_A_BARE_YEAR = {"since": "01-01", "until": "12-31"}


def read_values(
    table: FileTable, fields: Sequence[Field], source: SideSource, zone: ZoneInfo, reader: Reader
) -> pd.DataFrame:
    """Return a value for every row: none where the cell is blank or has been refused."""
    lexicon = reader.lexicon
    for name, text in source.defaults.items():
        table.cells[name] = np.where(table[name] == "", text, table[name])
    values: dict[str, Any] = dict(_read_times(table, fields, source, zone, reader))
    for field in fields:
        if field.name == "station":
            values[field.name] = _read_stations(table, field, source, reader)
        elif field.kind == "text":
            values[field.name] = _read_texts(table, field, lexicon)
        elif field.kind in ("number", "count"):
            values[field.name] = _read_numbers(table, field, lexicon)
    return pd.DataFrame({field.name: values[field.name] for field in fields})


def _read_stations(table: FileTable, field: Field, source: SideSource, reader: Reader) -> Texts:
    def name(text: str) -> str | None:
        if field.nullable and built_in_phrases("side_tables", "every").whole(text):
            return None
        found = station_name(text, reader.lexicon)
        # Where a blank is every station, "?" must not speak for them all.
        if field.nullable and reader.lexicon.state(text) == "unknown":
            raise Unreadable("bad_station")
        return found

    if source.station or source.station_from:
        names = read_stations(table, source, reader.lexicon)
    else:
        names = table.parse_texts("station", name)
    named = names.astype(bool)
    names[named] = one_spelling(names[named], reader.reading.aliases)
    return names


def _read_texts(table: FileTable, field: Field, lexicon: Lexicon) -> Texts:
    def text_of(text: str) -> str | None:
        if text.startswith("#") and text.isupper() and not text[1].isdigit():
            raise Unreadable("spreadsheet_error")
        if lexicon.state(text) in (("blank",) if field.choices else _NOTHING):
            return None
        if not field.choices:
            return text
        if field.nullable and built_in_phrases("side_tables", "every").whole(text):
            return None
        choice = built_in_phrases("side_tables", field.name).whole(text)
        if choice is None or "?" in text:
            raise Unreadable(f"unknown_{field.name}")
        return choice

    return table.parse_texts(field.name, text_of)


def _read_numbers(table: FileTable, field: Field, lexicon: Lexicon) -> Floats:
    """Read numbers in the field's unit, unless the cell or the header gives another."""
    values = np.full(len(table), np.nan)
    marks = decimal_marks(set(map(_without_unit, table[field.name])))
    for header, rows in (*table.by_header(field.name), ("", ~table.has(field.name))):

        def parse(text: str, header: str = header) -> float:
            if lexicon.state(text) in _NOTHING:
                return np.nan
            if field.unit == "h":
                return (
                    length_s(text, LengthColumn(unit_in(header) or "h", True, marks, False)) / 3600
                )
            return number(_without_unit(text), marks) * int(
                built_in_phrases("side_tables", "scale").within(header) or 1
            )

        codes, found = table.parse_column(field.name, parse, np.nan, rows)
        values[rows] = np.array(found)[codes[rows]]
    outside = (values % 1 > 0) | (values > _MOST_COUNTED) if field.kind == "count" else False
    for beyond, bound in (
        (np.less, field.least),
        (np.less_equal, field.above),
        (np.greater, field.most),
    ):
        outside = outside | beyond(values, np.nan if bound is None else bound)
    table.refuse(np.asarray(outside), "out_of_range", field.name)
    return values


def _without_unit(text: str) -> str:
    return _UNIT.sub("", text)


def _read_times(
    table: FileTable, fields: Sequence[Field], source: SideSource, zone: ZoneInfo, reader: Reader
) -> Iterator[tuple[str, NDArray[np.datetime64] | pd.DatetimeIndex]]:
    """Read all dates together: one column can show whether another has its day first."""
    dated = [field for field in fields if field.kind in ("day", "moment")]
    order = source.date_order or reader.reading.date_order
    columns = MomentReader(table, tuple(field.name for field in dated), reader.lexicon, order)
    years = context_years(table, source.year)
    for field in dated:
        moments = columns.read(field.name, years)
        allowed = (*_NOTHING, *_NOT_YET.get(field.name, ()))
        empty = where(table[field.name], lambda text: reader.lexicon.state(text) in allowed)  # noqa: B023
        worded = (table[field.name] != "") & ~empty
        table.refuse(worded & ~moments.dated & table.used, "bad_date", field.name)
        if field.kind == "day":
            days = np.where(
                moments.dated, moments.day.astype("datetime64[D]"), np.datetime64("NaT")
            )
            yield field.name, days.astype("datetime64[ns]")
        else:
            own_zone = ZoneInfo(source.timezone) if source.timezone else zone
            seconds = to_instants(moments, moments, own_zone).first
            yield field.name, pd.to_datetime(pd.Index(seconds), unit="s", utc=True)


def complete_years(table: FileTable) -> None:
    """Read a bare year as all of that year: a register often dates a device no more closely."""
    for name, day in _DAY_OF_A_BARE_YEAR.items():
        if name in table.cells:
            years = ((text, _YEAR.fullmatch(text)) for text in table[name])
            cells = [f"{year[1]}-{day}" if year else text for text, year in years]
            table.cells[name] = np.array(cells, dtype=object)
