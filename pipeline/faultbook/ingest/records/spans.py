"""When each record began and ended, or that it has not ended."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.times import DAY_S
from faultbook.ingest.records import sequence
from faultbook.ingest.records.durations import UNREPAIRED, read_durations
from faultbook.ingest.records.improbable import improbable_times
from faultbook.ingest.records.instants import Instants, move_midnights, to_instants
from faultbook.ingest.records.missing_ends import ends_said_unknown
from faultbook.ingest.tables.days import context_years
from faultbook.ingest.tables.headers import EVENTS
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.tables.moments import (
    BLANK,
    CONTINUES,
    OPEN,
    MomentReader,
    Moments,
    fields_of,
    years_of,
)
from faultbook.ingest.tables.table import FileTable, Flags, Floats, Texts, anywhere
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source
from faultbook.settings.zone import zone_named

_START, _END = fields_of("start"), fields_of("end")
_SLACK_S = 90  # a duration in whole minutes, between times that have seconds
_SLACK_SHARE = 0.05
_LONG_PAST_MIDNIGHT_S = 12 * 3600


@dataclass(frozen=True)
class RecordTimes:
    """When each record began and ended, in seconds since 1970 or NaN."""

    start: Floats
    end: Floats
    open: Flags
    continues: Flags
    start_day_only: Flags
    end_day_only: Flags
    from_duration: Flags
    missing_end: Texts
    notified: Floats
    arrived: Floats


def read_spans(
    table: FileTable, stations: Texts, source: Source, zone: ZoneInfo, reader: Reader
) -> RecordTimes:
    """Read when each row began and ended, from its dates, times, duration and status."""
    began, ended, told, came = _read_moments(table, stations, source, reader)
    own_zone = zone_named(source.timezone) if source.timezone else zone
    starts, ends = to_instants(began, began, own_zone), to_instants(ended, began, own_zone)
    has_word, timed = ended.word != BLANK, began.timed & ended.timed
    is_open, continues = _open_rows(table, ended, reader.lexicon)
    logged_s = read_durations(
        table, source.duration_unit, reader.lexicon, ~is_open & ~has_word, timed
    )
    start, end = _choose_readings(starts, ends, logged_s)
    end[has_word & ~ended.dated] = np.nan

    is_open |= logged_s == UNREPAIRED
    is_open |= _unrepaired_by_text(table, reader.lexicon, ~(end > start) & ~(logged_s > 0))
    table.refuse(is_open & ~continues & ended.timed & (end > start), "open_with_end", *_END)
    end[is_open] = np.nan
    table.refuse(
        np.where(ended.timed, end < start, ended.dated & (ended.day < began.day)),
        "ends_before_start",
        *_END,
    )
    if not {"end", "end_time"} & source.columns.keys():
        doubtful = sequence.ends_may_be_durations(
            ended.timed & ~ended.dated, ends.next_day, end - start
        )
        table.refuse(doubtful, "end_or_duration", *_END)

    if "duration" not in source.columns and source.duration_unit is None:
        table.refuse(
            sequence.durations_may_be_ends(table, began, logged_s), "duration_or_end", "duration"
        )

    # A bare date may stand for any time of its day.
    excess_s, slack_s = start + logged_s - end, np.maximum(_SLACK_S, _SLACK_SHARE * logged_s)
    disagrees = (excess_s > slack_s + DAY_S * ~ended.timed) | (
        -excess_s > slack_s + DAY_S * ~began.timed
    )
    # Over a blank end, a formula gives a duration of 0.
    blank_end = table.has(*_END) & ~ended.dated & ~ended.timed
    from_duration = (
        ~is_open & ~timed & ~disagrees & ((logged_s > 0) | ((logged_s == 0) & ~blank_end))
    )
    end_day_only = ~np.isnan(end) & ~ended.timed & ~from_duration
    if own_zone is not zone:
        start = np.where(began.timed, start, move_midnights(start, own_zone, zone))
        end = np.where(end_day_only, move_midnights(end, own_zone, zone), end)
        end = np.where(began.timed, end, np.maximum(end, start))
    end = np.where(from_duration, start + logged_s, end)

    notified, arrived = (
        np.where(m.timed, to_instants(m, began, own_zone).not_before(start), np.nan)
        for m in (told, came)
    )
    finish = np.where(timed | (from_duration & began.timed), end, np.nan)
    disordered = (np.fmin(notified, arrived) < start) | (np.fmax(notified, arrived) > finish)
    disordered |= arrived < notified
    past_midnight = ends.next_day | (ended.seconds > DAY_S)
    for code, rows, names in (
        ("clock_change", starts.changed | ends.changed, (*_START, *_END)),
        ("duration_disagrees", disagrees, ("duration",)),
        ("end_from_duration", from_duration & blank_end, _END),
        ("long_past_midnight", past_midnight & (end - start > _LONG_PAST_MIDNIGHT_S), _END),
        ("times_out_of_order", disordered, (*fields_of("notified"), *fields_of("arrived"))),
        *improbable_times(table, stations, began, ended, end - start),
    ):
        table.doubt(code, rows & table.used, *names)
    return RecordTimes(
        start=start,
        end=end,
        open=is_open,
        continues=continues,
        start_day_only=~began.timed,
        end_day_only=end_day_only,
        from_duration=from_duration,
        missing_end=ends_said_unknown(table, np.isnan(end) & ~is_open, reader.lexicon),
        notified=np.where(disordered, np.nan, notified),
        arrived=np.where(disordered, np.nan, arrived),
    )


def _read_moments(
    table: FileTable, stations: Texts, source: Source, reader: Reader
) -> list[Moments]:
    order = source.date_order or reader.reading.date_order
    moments = MomentReader(table, EVENTS, reader.lexicon, order)
    began = moments.read("start", context_years(table, source.year))
    table.refuse(~began.dated & table.used, "no_start", *_START)
    if source.year is None:
        table.refuse(sequence.year_changes(table, began, stations), "year_changes", *_START)
    years = years_of(began.day)
    ended, *others = (moments.read(event, years, began) for event in EVENTS[1:])
    table.refuse(sequence.ends_may_be_dates(table, began, ended), "end_date_or_time", "end")
    return [began, ended, *others]


def _open_rows(table: FileTable, ended: Moments, lexicon: Lexicon) -> tuple[Flags, Flags]:
    """Return the rows that the end or the status calls unrepaired, and those handed over."""

    def parse_status(text: str) -> str | None:
        state = lexicon.state(text)
        if state in (None, "yes", "no"):
            raise Unreadable("unknown_status")
        return state

    status = table.parse_texts("status", parse_status)
    continues = (ended.word == CONTINUES) | (status == "continues")
    return continues | (ended.word == OPEN) | (status == "open"), continues


def _unrepaired_by_text(table: FileTable, lexicon: Lexicon, lengthless: Flags) -> Flags:
    """Find the rows of no length whose free text says that they are not repaired."""
    texts = table.columns("description", "cause", "kind", "symptom", "remedy")
    return anywhere([*texts, *table.others], lexicon.unrepaired.within, lengthless & table.live)


def _choose_readings(starts: Instants, ends: Instants, logged_s: Floats) -> tuple[Floats, Floats]:
    """Choose the start and end where a repeated hour gives two readings.

    It is the first that is in order, unless a duration shows another.
    """
    start, end = starts.first, ends.not_before(starts.first)
    for other in (starts.first, starts.second):
        fits = abs(ends.second - other - logged_s) <= _SLACK_S
        better = fits & (abs(end - start - logged_s) > _SLACK_S)
        start, end = np.where(better, other, start), np.where(better, ends.second, end)
    return start, end
