"""Times that can be read, but are probably mistyped. No rule here looks at today's date."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from faultbook.ingest.cells.times import DAY_S
from faultbook.ingest.tables.moments import Moments, fields_of, months_of, years_of
from faultbook.ingest.tables.table import FileTable, Flags, Floats, Ints, Texts, distinct, where

_YEAR_D = 365.25
_MOST_OF_A_YEAR_D = 300
_NEIGHBOURS_WITHIN_D = 150
_FAR_FROM_ALL_D = 1000
_USUAL_GAPS = 5  # a gap so many times the mean one is improbable
_SOON_D = 7
_SORTED_BY = ("device", "asset", "cause", "kind", "class", "entry", "symptom", "description")
_FEWEST_REPEATS = 0.25  # of the rows: a column of nearly all different values shows no order
_MOST_RETURNS = 3  # leaps back in time that mistyped years explain, in a book of any length


def improbable_times(
    table: FileTable, stations: Texts, began: Moments, ended: Moments, length_s: Floats
) -> Iterator[tuple[str, Flags, tuple[str, ...]]]:
    """Yield each warning's code, rows and fields."""
    as_date = _times_stored_as_dates(table, began, ended)
    strays = _stray_dates(table, stations, began.day)
    yield "time_as_date", as_date, fields_of("end")
    yield "stray_date", strays, fields_of("start")
    yearlong = (length_s > _MOST_OF_A_YEAR_D * DAY_S) & ~as_date
    yield "improbable_end", yearlong, (*fields_of("end"), "duration")


def _times_stored_as_dates(table: FileTable, began: Moments, ended: Moments) -> Flags:
    """Find the ends that were typed as times and became dates.

    A spreadsheet makes 10 May of 10.05. The end is then a bare date, among bare times.
    """
    dates = table.used & began.timed & ended.dated & ~ended.timed & ~table.has("end_date")
    if not dates.any():
        return dates
    cells = np.where(table.has("end_time"), table["end_time"], table["end"])
    times = table.used & ended.timed & ~ended.dated
    dotted = times & where(cells, lambda text: ":" not in text)
    # An end on one of the next days is often written as a date alone.
    late = (ended.day - began.day > _SOON_D) | (dotted.any() and table.form == "workbook")
    among_times = table.has("end_time") | (times.sum() >= dates.sum())
    return np.asarray(dates & late & among_times)


def _stray_dates(table: FileTable, stations: Texts, day: Ints) -> Flags:
    rows = np.flatnonzero(table.used)
    strays = np.zeros(len(table), dtype=bool)
    if len(rows) < 2:
        return strays
    days = day[rows]
    found = _apart_from_all(days) | _against_the_title(table, rows, days)
    if (abs(np.diff(days)) > _MOST_OF_A_YEAR_D).any():
        for run in np.split(np.arange(len(rows)), _new_sequences(table, stations, rows, days)):
            found[run] |= _out_of_order(days[run])
    strays[rows] = found
    return strays


def _new_sequences(table: FileTable, stations: Texts, rows: Ints, days: Ints) -> Ints:
    """Return where dates begin again: at a new sheet, or a new value of a sorted column."""
    sheet = distinct(np.array([part.sheet or "" for part in table.parts], dtype=object))[0]
    group = sheet[table.part[rows]]
    changes = np.diff(group) != 0
    codes, names = distinct(stations[rows])
    by_station = group * len(names) + codes
    if np.count_nonzero(np.diff(by_station)) + 1 == len(np.unique(by_station)):
        changes |= np.diff(by_station) != 0
    keys = [distinct(cells[rows])[0] for cells in (stations, *table.columns(*_SORTED_BY))]
    # A column of months or quarters comes in runs too, and a mistyped year must still stand out.
    others = (distinct(cells[rows])[0] for cells in table.others)
    keys += [codes for codes in others if not _follows_month(codes, days)]
    for codes in filter(_comes_in_runs, keys):
        changes |= np.diff(codes) != 0
    return np.flatnonzero(changes) + 1


def _comes_in_runs(codes: Ints) -> bool:
    """Tell whether a row repeats the one above far more often than in a random order."""
    counts, size = np.bincount(codes), len(codes)
    by_chance = (counts * (counts - 1)).sum() / (size * (size - 1))
    repeated = (np.diff(codes) == 0).mean()
    at_most = (size - len(counts)) / (size - 1)
    return bool(at_most >= _FEWEST_REPEATS and repeated - by_chance > (at_most - by_chance) / 2)


def _follows_month(codes: Ints, days: Ints) -> bool:
    months = months_of(days)
    return len(np.unique(codes * 13 + months)) == len(np.unique(months))


def _out_of_order(days: Ints) -> Flags:
    """Find the rows that a leap of whole years takes out of a book's order."""
    strays = np.zeros(len(days), dtype=bool)
    steps = np.diff(days)
    leaps = np.flatnonzero(abs(steps) > _MOST_OF_A_YEAR_D)
    plain = np.delete(steps, leaps)
    if not len(leaps) or not len(plain) or max((plain >= 0).mean(), (plain <= 0).mean()) < 2 / 3:
        return strays
    forward = 1 if (plain >= 0).mean() >= (plain <= 0).mean() else -1
    if (steps[leaps] * forward < 0).sum() > max(_MOST_RETURNS, len(days) / 50):
        return strays  # the rows are sorted by something that the file does not show
    edges = [0, *(leaps + 1).tolist(), len(days)]
    for first, last in pairwise(edges):
        before, after = steps[first - 1] if first else 0, steps[last - 1] if last < len(days) else 0
        if before and after:
            around_d, own_d = abs(days[last] - days[first - 1]), abs(days[last - 1] - days[first])
            stray = before * after < 0 and around_d < own_d + _NEIGHBOURS_WITHIN_D
        else:
            leap = before or after
            stray = leap * forward < 0 and _is_whole_years(leap) and len(leaps) == 1
        strays[first:last] = stray and 2 * (last - first) <= len(days)
    return strays


def _apart_from_all(days: Ints) -> Flags:
    """Return the earliest or the latest few, beyond a gap that the other rows make improbable."""
    strays = np.zeros(len(days), dtype=bool)
    ordered = np.sort(days)
    for gap in np.flatnonzero(np.diff(ordered) > _MOST_OF_A_YEAR_D).tolist():
        few, rest = sorted((ordered[: gap + 1], ordered[gap + 1 :]), key=len)
        size, span = ordered[gap + 1] - ordered[gap], np.ptp(rest)
        if len(rest) < 2 or len(few) > max(3, len(rest) / 20) or len(few) == len(rest):
            continue
        mistyped = _is_whole_years(size) or np.ptp(few) + size < span + _YEAR_D
        improbable = size > _USUAL_GAPS * span / (len(rest) - 1)
        if (mistyped and improbable) or size > max(_FAR_FROM_ALL_D, span):
            strays |= np.isin(days, few)
    return strays


def _against_the_title(table: FileTable, rows: Ints, days: Ints) -> Flags:
    """Find the rows far from the title's year, if most are of it. December's last may stay."""
    titled = [min(p.titles.years) if len(p.titles.years) == 1 else 0 for p in table.parts]
    year = np.array(titled)[table.part[rows]]
    near = (years_of(days + 60) == year) | (years_of(days - 60) == year)
    return np.asarray((year > 0) & ~near & (2 * near.sum() >= (year > 0).sum()))


def _is_whole_years(leap_d: int) -> bool:
    return abs(abs(leap_d) - max(1, round(abs(leap_d) / _YEAR_D)) * _YEAR_D) < _NEIGHBOURS_WITHIN_D
