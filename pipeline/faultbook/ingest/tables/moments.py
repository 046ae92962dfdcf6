"""The date and time of one event, from the one, two or three columns that hold them."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.beside import parse_among_words
from faultbook.ingest.cells.dates import Day
from faultbook.ingest.cells.stamps import STAMP_SHAPE, parse_stamp
from faultbook.ingest.cells.times import (
    BELOW_ONE,
    DAY_S,
    FRACTION,
    MIDNIGHT,
    NO_OFFSET,
    ONE_DECIMAL,
    TWO_DECIMALS,
    Time,
)
from faultbook.ingest.tables.days import (
    NO_DAY,
    context_years,
    day_numbers,
    orders_shown,
    settle_day_and_month,
)
from faultbook.ingest.tables.table import FileTable, Flags, Ints, where
from faultbook.ingest.vocabulary.lexicon import Lexicon

BLANK, UNKNOWN, OPEN, CONTINUES = range(4)
_WORDS = {
    "blank": BLANK,
    "unknown": UNKNOWN,
    "repaired": UNKNOWN,
    "yes": UNKNOWN,
    "open": OPEN,
    "no": OPEN,
    "continues": CONTINUES,
}
_NOTHING: tuple[int, ...] = (*Day(), *Time(), BLANK)
# What databases and formulas leave in place of a missing end.
_ZERO_DATE = re.compile(
    r"(0000-00-00|00\.00\.0000|00\.01\.1900|1899-12-3[01]|1/0/1900)( 0?0:00(:00)?)?|0"
)
_SHORT_DATE = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0?[1-9]|1[012])\.\d\d")
_LATEST_START_S = 30 * 3600  # a working day that runs past midnight is over by the morning
_FAR_DATE = re.compile(r"(9999-12-31|31\.12\.9999)\b.*")


@dataclass(frozen=True)
class Moments:
    day: Ints  # since 1970, or NO_DAY
    seconds: Ints  # after midnight, or -1
    offset_s: Ints
    word: Ints  # what stands in place of a time
    yearless: Flags

    @property
    def dated(self) -> Flags:
        return np.asarray(self.day != NO_DAY)

    @property
    def timed(self) -> Flags:
        return self.seconds >= 0


@dataclass(frozen=True)
class _ParsedColumn:
    """What each cell of one column says by itself: a `Day`, a `Time`, or a word in their place."""

    days: Ints  # a row of year, month, day and style for each cell
    seconds: Ints
    offset_s: Ints
    style: Ints
    day_fraction_s: Ints
    word: Ints

    @classmethod
    def from_array(cls, cells: Ints) -> "_ParsedColumn":
        """Name the columns of an array that has a row like `_NOTHING` for each cell."""
        width = len(Day._fields)
        return cls(cells[:, :width], *cells[:, width:].T)

    @property
    def has_time(self) -> Flags:
        return np.asarray((self.seconds >= 0) | (self.day_fraction_s >= 0))


def fields_of(event: str) -> tuple[str, str, str]:
    return f"{event}_date", event, f"{event}_time"


class MomentReader:
    """Reads the columns of several events, which share the evidence on day and month."""

    def __init__(
        self, table: FileTable, events: tuple[str, ...], lexicon: Lexicon, order: str | None
    ):
        self._table, self._lexicon, self._order = table, lexicon, order
        self._columns: dict[str, _ParsedColumn] = {}
        for event in events:
            for name in filter(table.cells.__contains__, fields_of(event)):
                self._columns[name] = self._parse_column(name, event)
        self._shown = {
            order for column in self._columns.values() for order in orders_shown(column.days)
        }

    def read(self, event: str, years: Ints, after: Moments | None = None) -> Moments:
        """Read one event's date and time in every row.

        `years` serve the dates that have none. A later event may pass into the next year.
        """
        table, count = self._table, len(self._table)
        day, seconds = np.full(count, NO_DAY), np.full(count, -1)
        offset_s, word = np.full(count, NO_OFFSET), np.full(count, BLANK)
        yearless, clash = np.zeros((2, count), dtype=bool)
        for name in fields_of(event):
            column = self._columns.pop(name, None)
            if column is None:
                continue
            dates = settle_day_and_month(table, name, column.days, self._order, self._shown)
            year, month, day_of_month = dates.T  # views, through which `dates` is completed
            lacking = (year == 0) & (day_of_month > 0)
            year[lacking] = (years + _falls_in_next_year(month, after))[lacking]
            table.refuse(lacking & (years == 0) & (after is None), "no_year", name)
            day_of_month[lacking & (years == 0)] = 0
            own_day = day_numbers(table, name, dates)
            own_seconds = self._settle_seconds(name, event, column, own_day != NO_DAY)
            clash |= (own_day != NO_DAY) & (day != NO_DAY) & (own_day != day)
            clash |= (own_seconds >= 0) & (seconds > 0) & (own_seconds // 60 != seconds // 60)
            day = np.where(own_day != NO_DAY, own_day, day)
            if after is not None:  # the midnight that follows a start of the same day
                own_seconds[(column.style == MIDNIGHT) & (day == after.day)] = DAY_S
            seconds = np.where(own_seconds >= 0, own_seconds, seconds)
            offset_s = np.minimum(offset_s, column.offset_s)
            word = np.maximum(word, column.word)
            if name != f"{event}_time":
                seconds[column.word != BLANK] = -1
            yearless |= lacking
        table.refuse(clash, "two_times", *fields_of(event))
        lost = table.rows_with_unread(*fields_of(event))
        day[lost], seconds[lost] = NO_DAY, -1
        return Moments(day, seconds, offset_s, word, yearless)

    def _parse_column(self, name: str, event: str) -> _ParsedColumn:
        table = self._table
        timelike = np.full(len(table), name.endswith("_time"))
        if name == event:
            # "Start" beside "Date" holds times, and so may the "End" of a start that has a time.
            timed = np.zeros(len(table), dtype=bool)
            for earlier in self._columns.keys() & fields_of("start") if event != "start" else ():
                timed |= self._columns[earlier].has_time
            timelike = (table.has(f"{event}_date") | timed) & ~table.has(f"{event}_time")
        column = np.empty((len(table), len(_NOTHING)), dtype=np.int64)
        for as_time in (False, True):
            rows = timelike == as_time
            if rows.any():
                cell = partial(self._parse_cell, name=name, timelike=as_time)
                parse = partial(parse_among_words, parse=cell, shape=STAMP_SHAPE)
                codes, found = table.parse_column(name, parse, _NOTHING, rows)
                column[rows] = np.array(found, dtype=np.int64)[codes[rows]]
        return _ParsedColumn.from_array(column)

    def _parse_cell(self, text: str, name: str, timelike: bool) -> tuple[int, ...]:
        event = name.partition("_")[0]
        if not text[0].isdigit():
            word = _WORDS.get(self._lexicon.state(text) or "")
            if word is not None and (event != "start" or word <= UNKNOWN):
                return (*_NOTHING[:-1], word)
        elif event != "start":
            may_be_hour = name == f"{event}_time" or (timelike and text == "0")
            if not may_be_hour and _ZERO_DATE.fullmatch(text):
                return (*_NOTHING[:-1], UNKNOWN)
            if _FAR_DATE.fullmatch(text):
                return (*_NOTHING[:-1], OPEN)
        if name == event and text in ("1900-01-01", "1900-01-01 00:00:00"):
            timelike = False  # 24:00 to a spreadsheet, and no date at all to a database
        if timelike and len(text) < 9 and _SHORT_DATE.fullmatch(text):
            if name != event:
                raise Unreadable("ambiguous_time")
            timelike = False
        day, time = parse_stamp(text, timelike)
        return (*day, *time, BLANK)

    def _settle_seconds(self, name: str, event: str, column: _ParsedColumn, dated: Flags) -> Ints:
        """Settle the bare numbers, and the 00:00 that programs put after a bare date."""
        table = self._table
        seconds, style = column.seconds.copy(), column.style
        below_one = (style == BELOW_ONE) | (style == FRACTION)
        above = (style == TWO_DECIMALS) | (style == ONE_DECIMAL) & (seconds > 0)
        if (style == FRACTION).any() and not above.any():
            seconds[below_one] = column.day_fraction_s[below_one]
        else:
            # 8,5 is 08:50 only beside the likes of 17,12 or 9,05, which are no decimal hours.
            proven = ((style == TWO_DECIMALS) & (seconds % 3600 != 25 * 60)).any()
            proven |= self._minutes_elsewhere(name)
            short = (style == ONE_DECIMAL) & ((seconds % 3600 > 0) | (event != "start"))
            doubtful = below_one & (seconds < 0) | (short | below_one & (seconds > 0)) & ~proven
            table.refuse(doubtful, "ambiguous_time", name)
            seconds[doubtful] = -1
        seconds += DAY_S * self._stored_past_midnight(name, (seconds >= 0) & ~dated, seconds)
        if event == "start":
            table.refuse(seconds >= _LATEST_START_S, "bad_time", name)
        if name == event and (dated & (seconds < 0)).any():
            seconds[self._whole_serials(name) & dated] = 0
        with_date = seconds[dated & (seconds >= 0)]
        beside_time = table.has(f"{event}_time") & (name != f"{event}_time")
        always_midnight = not with_date.any() and (len(with_date) > 3 or name.endswith("_date"))
        seconds[dated & (seconds == 0) & (beside_time | always_midnight)] = -1
        return np.asarray(seconds)

    def _stored_past_midnight(self, name: str, timed: Flags, seconds: Ints) -> Flags:
        """Find the times such as 25:10, which a workbook keeps as 01:10 on 1 January 1900.

        A database writes that date before every time, so some cell must be without it.
        """
        if self._table.form != "workbook":
            return np.zeros(len(timed), dtype=bool)
        stored = timed & where(self._table[name], lambda text: text.startswith("1900-01-01"))
        return np.asarray(stored & (seconds < DAY_S) & (timed & ~stored).any())

    def _whole_serials(self, name: str) -> Flags:
        """Find the whole day numbers among others with fractions: they are at midnight."""
        table = self._table
        whole = where(table[name], re.compile(r"\d{5}").fullmatch) & table.live
        if not whole.any() or not where(table[name], re.compile(r"\d{5}[.,]\d+").fullmatch).any():
            return np.zeros(len(table), dtype=bool)
        table.doubt("taken_as_midnight", whole, name)
        return whole

    def _minutes_elsewhere(self, name: str) -> bool:
        others = [self._table[f] for e in ("start", "end") for f in (e, f"{e}_time") if f != name]
        written = re.compile(r"[1-9]\d?[.,](?!25)[0-5]\d").fullmatch
        return any(where(cells, written).any() for cells in others)


def years_of(day: Ints) -> Ints:
    years = np.maximum(day, -10_000).astype("datetime64[D]").astype("datetime64[Y]")
    return np.where(day == NO_DAY, 0, years.astype(np.int64) + 1970)


def months_of(day: Ints) -> Ints:
    months = np.maximum(day, -10_000).astype("datetime64[D]").astype("datetime64[M]")
    return months.astype(np.int64) % 12 + 1


def _falls_in_next_year(month: Ints, after: Moments | None) -> Flags | int:
    return 0 if after is None else months_of(after.day) - month >= 9


def read_days(
    table: FileTable, name: str, lexicon: Lexicon, order: str | None
) -> NDArray[np.datetime64]:
    """Read a column of plain dates, with NaT for a blank."""
    moments = MomentReader(table, (name,), lexicon, order).read(name, context_years(table, None))
    # A station that is "open" has no last day.
    allowed = ("blank", "unknown", "open" if name == "until" else "blank")
    worded = where(table[name], lambda text: lexicon.state(text) not in allowed)
    table.refuse(worded & ~moments.dated & table.used, "bad_date", name)
    days = moments.day.astype("datetime64[D]")
    return np.where(moments.dated, days, np.datetime64("NaT", "D"))
