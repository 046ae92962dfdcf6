"""What the run of a book's rows says against a reading that each row alone allows."""

import re

import numpy as np

from faultbook.ingest.cells.times import DAY_S
from faultbook.ingest.tables.moments import Moments, fields_of, months_of
from faultbook.ingest.tables.table import FileTable, Flags, Floats, Texts, where


def year_changes(table: FileTable, began: Moments, stations: Texts) -> Flags:
    """Find where dates with no year go from late in one year to early in another."""
    rows = np.flatnonzero(began.yearless & began.dated & (table["year"] == ""))
    falls = np.diff(months_of(began.day[rows])) <= -6
    together = (np.diff(table.part[rows]) == 0) & (stations[rows][1:] == stations[rows][:-1])
    changes = np.zeros(len(table), dtype=bool)
    changes[rows[1:][falls & together]] = True
    return changes


def ends_may_be_dates(table: FileTable, began: Moments, ended: Moments) -> Flags:
    """Find the ends such as 06.01 that may be dates, since their minutes are the month.

    Most ends must be so, or the rest must use colons.
    """
    bare = began.dated & ended.timed & ~ended.dated & ~table.has("end_date", "end_time")
    if not bare.any():
        return bare
    month, minutes = months_of(began.day), ended.seconds // 60 % 60
    alike = bare & ((minutes == month) | (minutes == month % 12 + 1))
    dotted = bare & where(table["end"], re.compile(r"\D*\d\d?[.,-]\d\d\D*").fullmatch)
    alike &= dotted
    among_colons = (dotted == alike).all() and where(table["end"][bare], lambda t: ":" in t).any()
    return np.asarray(alike & (among_colons or alike.sum() > bare.sum() / 2))


def ends_may_be_durations(dateless: Flags, next_day: Flags, length_s: Floats) -> Flags:
    """Find the ends that may be durations.

    Most ends with no date fall on the next day, and most of those over half a day later.
    """
    long = next_day & (length_s > DAY_S / 2)
    return np.asarray(long & (long.sum() > max(1, dateless.sum() / 3)))


def durations_may_be_ends(table: FileTable, began: Moments, logged_s: Floats) -> Flags:
    """Find the durations that may be ends.

    With no end column, most durations are like 14:30 and are later than the start's hour.
    """
    rows = began.timed & (logged_s < DAY_S) & ~table.has(*fields_of("end"))
    if not rows.any():
        return rows
    later = rows & (logged_s >= began.seconds) & (logged_s > DAY_S / 4)
    later[later] = where(table["duration"][later], re.compile(r"\d\d?:\d\d(:00)?").fullmatch)
    return np.asarray(later & (later.sum() > max(1, 0.6 * rows.sum())))
