"""When each record began and ended, in seconds since 1970."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.cells.lengths import LengthColumn, length_s
from faultbook.ingest.cells.stamps import DAY_S, NO_OFFSET
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.days import context_years
from faultbook.ingest.tables.moments import (
    BLANK,
    CONTINUES,
    OPEN,
    MomentReader,
    Moments,
    fields_of,
    months_of,
    years_of,
)
from faultbook.ingest.tables.table import Flags, Ints, Table, Texts
from faultbook.ingest.tables.zones import offsets_s
from faultbook.settings.reading import Source

Floats = NDArray[np.float64]

_EVENTS = ("start", "end", "notified", "arrived")
_UNREPAIRED = -1.0  # a duration cell that says so
_SLACK_S = 90  # a duration in whole minutes, between times that have seconds


@dataclass(frozen=True)
class Spans:
    """NaN is no time. `doubts` has the rows of each warning, by its code."""

    start: Floats
    end: Floats
    open: Flags
    continues: Flags
    start_day_only: Flags
    end_day_only: Flags
    from_duration: Flags
    notified: Floats
    arrived: Floats
    doubts: list[tuple[str, Flags]]


@dataclass(frozen=True)
class _Instants:
    """`first` and `second` differ in a repeated hour; `changed` also marks a skipped one."""

    first: Floats
    second: Floats
    changed: Flags
    next_day: Flags

    def not_before(self, start: Floats) -> Floats:
        return np.where(self.first < start, self.second, self.first)


def read_spans(
    table: Table,
    stations: Texts,
    source: Source,
    zone: ZoneInfo,
    lexicon: Lexicon,
    order: str | None,
) -> Spans:
    reader = MomentReader(table, _EVENTS, lexicon, order)
    began = reader.read("start", context_years(table, source.year))
    table.refuse(~began.dated & table.used, "no_start", *fields_of("start"))
    if source.year is None:
        table.refuse(_year_changes(table, began, stations), "year_changes", *fields_of("start"))
    ended, told, came = (reader.read(e, years_of(began.day), began) for e in _EVENTS[1:])
    # A date in the start's column, and a time that may as well be a date.
    table.refuse(_time_or_date(table, began, ended), "ambiguous_time", "end")

    starts, ends = _instants(began, began, zone), _instants(ended, began, zone)
    start, end = starts.first, ends.not_before(starts.first)
    end[(ended.word != BLANK) & ~ended.dated] = np.nan
    status = table.meanings("status", lambda text: _status(text, lexicon))
    marked = (ended.word >= OPEN) | (status == "open") | (status == "continues")
    logged_s = _durations(table, source, lexicon, ~marked & (ended.word == BLANK), ~np.isnan(end))
    marked |= logged_s == _UNREPAIRED
    continues = (ended.word == CONTINUES) | (status == "continues")
    table.refuse(
        marked & ~continues & ended.timed & (end > start), "open_with_end", *fields_of("end")
    )
    end[marked] = np.nan

    for other_start, other_end in ((start, ends.second), (starts.second, ends.second)):
        fits = (abs(end - start - logged_s) > _SLACK_S) & (
            abs(other_end - other_start - logged_s) <= _SLACK_S
        )
        start, end = np.where(fits, other_start, start), np.where(fits, other_end, end)
    both_timed = began.timed & ended.timed
    disagree = both_timed & (abs(end - start - logged_s) > np.maximum(_SLACK_S, 0.05 * logged_s))

    # Beside an end column, a formula gives 0 for a blank end.
    beside_end = table.has(*fields_of("end")) & ~ended.dated & ~ended.timed
    usable = ~marked & (ended.word == BLANK) & ((logged_s > 0) | (logged_s == 0) & ~beside_end)
    from_duration = usable & ~both_timed
    early = (ended.dated & (ended.day < began.day) & ~ended.timed) | (ended.timed & (end < start))
    table.refuse(early, "ends_before_start", *fields_of("end"))
    end = np.where(from_duration, start + logged_s, end)

    passed = ends.next_day & ~np.isnan(end) & table.live
    hour_only = ended.timed & ~ended.dated & table.live
    if passed.sum() > max(2, hour_only.sum() / 2) and not {"end", "end_time"} & set(source.columns):
        table.refuse(
            passed & (np.nanmedian((end - start)[passed]) > DAY_S / 2),
            "end_or_duration",
            *fields_of("end"),
        )
    notified, arrived = (_between(m, began, start, zone) for m in (told, came))
    finish = np.where(ended.timed | from_duration, end, np.nan)
    disordered = (notified < start) | (arrived < start) | (arrived < notified)
    disordered |= (notified > finish) | (arrived > finish)
    return Spans(
        start=start,
        end=end,
        open=marked,
        continues=continues,
        start_day_only=~began.timed,
        end_day_only=~np.isnan(end) & ~ended.timed & ~from_duration,
        from_duration=from_duration,
        notified=np.where(disordered, np.nan, notified),
        arrived=np.where(disordered, np.nan, arrived),
        doubts=[
            ("clock_change", starts.changed | ends.changed),
            ("duration_disagrees", disagree),
            ("end_from_duration", from_duration & beside_end),
            ("long_past_midnight", passed & (end - start > DAY_S * 2 / 3)),
            ("times_out_of_order", disordered),
            ("stray_date", _strays(table, began.day)),
        ],
    )


def _instants(moments: Moments, began: Moments, zone: ZoneInfo) -> _Instants:
    """A time with no date is on the start's day, or on the next if it would come before it."""
    known = began.dated & (moments.dated | moments.timed)
    if not known.any():
        nothing = np.full(len(known), np.nan)
        return _Instants(nothing, nothing, known, known)
    day = np.where(known, np.where(moments.dated, moments.day, began.day), 0)
    local = day * DAY_S + np.maximum(moments.seconds, 0)
    stated = np.where(moments.offset_s == NO_OFFSET, began.offset_s, moments.offset_s)
    stated[moments.dated & (moments.offset_s == NO_OFFSET)] = NO_OFFSET
    before, after = offsets_s(local, zone)
    # 03:40 to 03:10 on the night when that hour comes twice is half an hour, not a day.
    twice = (before > after) & (began.seconds - moments.seconds < before - after)
    twice &= np.not_equal(*offsets_s(np.where(known, began.day * DAY_S + began.seconds, 0), zone))
    next_day = known & ~moments.dated & (moments.seconds < began.seconds // 60 * 60) & ~twice
    local = np.where(
        known & ~moments.dated & ~next_day & ~twice,
        np.maximum(local, day * DAY_S + began.seconds),
        local,
    )
    if next_day.any():
        local += DAY_S * next_day
        before, after = offsets_s(local, zone)
    before, after = (np.where(stated == NO_OFFSET, offset, stated) for offset in (before, after))
    first, second = (
        np.where(known, local - o, np.nan) for o in (before, np.minimum(before, after))
    )
    return _Instants(first, second, known & moments.timed & (before != after), next_day)


def _between(moments: Moments, began: Moments, start: Floats, zone: ZoneInfo) -> Floats:
    return np.where(moments.timed, _instants(moments, began, zone).not_before(start), np.nan)


def _status(text: str, lexicon: Lexicon) -> str:
    if (state := lexicon.state(text)) in (None, "yes", "no"):
        raise Unreadable("unknown_status")
    return str(state)


def _durations(
    table: Table, source: Source, lexicon: Lexicon, wanted: Flags, spare: Flags
) -> Floats:
    """In seconds. Where the end is known, a duration that cannot be read is not needed."""
    seconds = np.full(len(table), np.nan)
    headers = [part.headers.get("duration") for part in table.parts]
    beside_end = table.has(*fields_of("end"))
    timed = table.has("start_time", "start") & table.has("end_time", "end")
    for header in dict.fromkeys(filter(None, headers)):
        rows = np.array([own == header for own in headers])[table.part] & wanted & table.live
        column = LengthColumn.of(set(table["duration"][rows]), header, source.duration_unit)

        def parse(text: str, column: LengthColumn = column) -> float:
            if not text[0].isdigit() and (state := lexicon.state(text)):
                return _UNREPAIRED if state in ("open", "continues") else np.nan
            return length_s(text, column)

        def lenient(text: str) -> float:
            try:
                return parse(text)
            except Unreadable:
                return np.nan

        # A formula over a blank end gives a negative number or an error.
        formula = np.array([text[:1] in ("-", "#") for text in table["duration"]], dtype=bool)
        needless = (spare & timed) | (formula & beside_end)
        for which, reading in ((rows & needless, lenient), (rows & ~needless, parse)):
            codes, found = table.parsed("duration", reading, np.nan, which)
            seconds[which] = np.array(found)[codes[which]]
    return seconds


def _year_changes(table: Table, began: Moments, stations: Texts) -> Flags:
    rows = np.flatnonzero(began.yearless & began.dated & (table["year"] == ""))
    falls = np.diff(months_of(began.day[rows])) <= -9
    together = (np.diff(table.part[rows]) == 0) & (stations[rows][1:] == stations[rows][:-1])
    changes = np.zeros(len(table), dtype=bool)
    changes[rows[1:][falls & together]] = True
    return changes


def _time_or_date(table: Table, began: Moments, ended: Moments) -> Flags:
    """In a book whose dates are like 05.01, an end of 06.01 on that row may be either."""
    hours, minutes = ended.seconds // 3600, ended.seconds // 60 % 60
    bare = began.yearless & ended.timed & ~ended.dated & ~table.has("end_date", "end_time")
    month = months_of(began.day)
    could_be = bare & (hours > 0) & ((minutes == month) | (minutes == month % 12 + 1))
    dotted = np.array([":" not in text for text in table["end"][could_be]], dtype=bool)
    could_be[could_be] = dotted
    return np.asarray(could_be & (could_be.sum() > bare.sum() / 2))


def _strays(table: Table, day: Ints) -> Flags:
    """In a book kept in order, a date most of a year away from both of its close neighbours."""
    rows = np.flatnonzero(table.used)
    strays = np.zeros(len(table), dtype=bool)
    if len(rows) >= 4:
        days = day[rows]
        steps = np.diff(days)
        in_order = max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.66
        away = np.minimum(abs(steps[1:]), abs(steps[:-1]))
        strays[rows[1:-1]] = in_order & (away > 300) & (abs(days[2:] - days[:-2]) < 150)
        middle = np.sort(days)[[1, -2]]
        reach = max(1000, int(np.ptp(middle)))
        strays[rows] |= (days < middle[0] - reach) | (days > middle[1] + reach)
    return strays
