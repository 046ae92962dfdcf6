"""A column of dates: settles whether day or month comes first, and the missing years."""

from pathlib import PurePosixPath

import numpy as np

from faultbook.ingest.cells.dates import CERTAIN, DOTTED, SHORT_DASHED, SLASHED, parse_year
from faultbook.ingest.tables.table import FileTable, Flags, Ints
from faultbook.ingest.tables.titles import years_in

NO_DAY = -(10**9)


def orders_shown(days: Ints) -> set[str]:
    """Return the orders of day and month that the dates with slashes prove.

    `days` has a row of year, month, day and style for each date.
    """
    _, second, first, style = days.T
    first, second = first[style == SLASHED], second[style == SLASHED]
    shown = {
        "day_first": (first > 12) & (second <= 12),
        "month_first": (second > 12) & (first <= 12),
    }
    return {order for order, rows in shown.items() if rows.any()}


def settle_day_and_month(
    table: FileTable, name: str, days: Ints, stated: str | None, nearby: set[str]
) -> Ints:
    """Return the year, month and day of each date, and refuse those left in doubt.

    `nearby` is the evidence of the file's other columns.
    """
    year, second, first, style = days.T
    dotted, slashed = style == DOTTED, style >= SLASHED
    shown = orders_shown(days) or nearby
    order = stated or (next(iter(shown)) if len(shown) == 1 else None)
    doubtful = np.zeros(len(days), dtype=bool)
    if stated is None:
        doubtful |= style == SHORT_DASHED
        if order is None:
            doubtful |= slashed & (first != second) & (np.minimum(first, second) <= 12)
        # Where only the second number ever passes 12, even dotted dates may be month first.
        against = dotted & (second > 12) & (second <= 31)
        if not (dotted & (first > 12)).any() and (dotted & ~against).any():
            doubtful |= against
        table.refuse(_swapped_by_spreadsheet(table, days), "swapped_dates", name)
    table.refuse(doubtful, "day_or_month_first", name)
    turned = slashed & (order == "month_first")
    # A setting for American exports must not turn the dotted dates beside them.
    if (
        stated == "month_first"
        and not (dotted & (first > 12)).any()
        and (dotted & (second > 12)).any()
    ):
        turned |= dotted
    month, day = np.where(turned, first, second), np.where(turned, second, first)
    if stated == "year_first":
        short = slashed & (year > 0)
        year, day = np.where(short, 2000 + first, year), np.where(short, year % 100, day)
    return np.column_stack([year, month, np.where(doubtful, 0, day)])


def context_years(table: FileTable, setting: int | None) -> Ints:
    """Return the year of each row for dates that have none; 0 where nothing gives a single one."""
    years = []
    for part in table.parts:
        titled, named = part.titles.years, years_in([part.sheet or ""])
        found = (titled & named or titled | named) or years_in([PurePosixPath(table.file).name])
        found = found or years_in([table.file])
        years.append(setting or (min(found) if len(found) == 1 else 0))
    codes, own = table.parse_column("year", parse_year, 0)
    written = np.array(own, dtype=np.int64)[codes]
    return np.where(written > 0, written, np.array(years, dtype=np.int64)[table.part])


def day_numbers(table: FileTable, name: str, dates: Ints) -> Ints:
    """Return days since 1970, or NO_DAY, and refuse the dates that do not exist."""
    year, month, day = dates.T
    given = (day > 0) & (year > 0)
    months = (np.where(given, year, 1970) - 1970) * 12 + month - 1
    first, following = (
        m.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for m in (months, months + 1)
    )
    impossible = given & ((month > 12) | (day > following - first))
    table.refuse(impossible, "no_such_date", name)
    return np.where(given & ~impossible, first + day - 1, NO_DAY)


def _swapped_by_spreadsheet(table: FileTable, days: Ints) -> Flags:
    """Find the dates whose day and month a spreadsheet has swapped.

    A spreadsheet with the other order converts the dates that it can, and leaves the rest.
    """
    _, second, first, style = days.T
    real, text = (style == CERTAIN) & (first > 0), style == SLASHED
    left_over = np.maximum(first, second)[text] > 12
    suspect = (
        table.form == "workbook" and text.any() and left_over.all() and (first[real] <= 12).all()
    )
    return np.asarray(real & (first != second) & suspect)
