"""The faults that a row can have, each with its message and remedy."""

_MEND = "Mend it with a line in raw/corrections.csv, or ask for the file again."
_CODES = "Say what it means under codes for this source, or mend it in raw/corrections.csv."
_ORDER = "Set date_order to day_first, month_first or year_first, under reading or the source."

FAULTS = {
    "cut_short": ("The file ends in the middle of this row.", "Ask for the file again."),
    "extra_cells": (
        "The row has more cells than the header, so its values may be in the wrong columns.",
        "Ask for the file again with its cells quoted, or exclude the row in raw/corrections.csv.",
    ),
    "ditto_without_value": ("A ditto mark has nothing above it.", _MEND),
    "no_station": (
        "The row names no station.",
        "If a blank means the station above, set fill_down: [station] for this source. " + _MEND,
    ),
    "bad_station": ("This is not a station's name, or its letters were lost.", _MEND),
    "no_start": (
        "The row has no date on which it began.",
        "If a blank means the date above, set fill_down: [start_date] for this source. " + _MEND,
    ),
    "no_value": ("The cell is blank.", _MEND),
    "bad_date": ("This cannot be read as a date.", _MEND),
    "no_such_date": ("There is no such date.", _MEND),
    "bad_year": ("The year must have two digits, or four from 1950 to 2099.", _MEND),
    "bad_time": ("This cannot be read as a time of day.", _MEND),
    "ambiguous_time": (
        "This could be a time of day, or decimal hours, a part of a day or a date.",
        "Write it as 08:30. " + _MEND,
    ),
    "day_or_month_first": ("It is not clear whether the day or the month comes first.", _ORDER),
    "swapped_dates": (
        "The column mixes real dates, none after the 12th, with text for the later days:"
        " a spreadsheet has probably exchanged day and month in the real ones.",
        "Ask for the original file. If the dates are right, set date_order for this source.",
    ),
    "no_year": (
        "The date has no year, and the title, the sheet's name and the file's name give no"
        " single one.",
        "Set year for this source.",
    ),
    "year_changes": (
        "Dates without a year run from the end of one year into the next.",
        "If all are in one year, set year for this source; if not, give each year its own sheet.",
    ),
    "two_times": ("Two cells of the row give different dates or times for one event.", _MEND),
    "ends_before_start": ("It ends before it starts.", _MEND),
    "end_or_duration": (
        "Most ends are earlier in the day than their starts, so they may be durations.",
        "Name the column as duration or as end_time under columns for this source.",
    ),
    "duration_or_end": (
        "Most durations are later in the day than their starts, so they may be times of ending.",
        "Name the column as duration or as end_time under columns for this source.",
    ),
    "end_date_or_time": (
        "The ends could be dates with no year, or times.",
        "Name the column as end_date or as end_time under columns for this source.",
    ),
    "open_with_end": ("It is marked as not repaired, yet it has an end.", _MEND),
    "bad_duration": ("This cannot be read as a duration from 0 to 10 years.", _MEND),
    "no_unit": (
        "Neither the cell nor the header gives the duration's unit.",
        "Set duration_unit for this source: s, min, h or d.",
    ),
    "ambiguous_duration": (
        "This duration can be read in two ways.",
        "Set duration_unit for this source: h reads 1,30 as 1.3 hours and h.mm as 1 h 30 min;"
        " h reads 1:30 as 1 h 30 min and min as 1 min 30 s.",
    ),
    "bad_number": ("This cannot be read as a number.", _MEND),
    "ambiguous_number": (
        "The mark in this number could be a decimal mark or could separate thousands.",
        "Write it with no mark between thousands, or with another count of decimals.",
    ),
    "out_of_range": ("This value is outside the possible range.", _MEND),
    "unknown_class": ("The class is none of protective, dangerous and planned.", _CODES),
    "unknown_status": ("The status is neither open nor repaired.", _CODES),
    "not_yes_or_no": ("This is neither yes nor no.", _CODES),
    "repeated_station": ("The register has this station twice, with different facts.", _MEND),
}

# These put a whole column in doubt, so that no row of it may be set aside and the rest used.
OF_THE_COLUMN = frozenset(
    {
        "day_or_month_first",
        "swapped_dates",
        "no_year",
        "year_changes",
        "end_or_duration",
        "end_date_or_time",
        "duration_or_end",
        "no_unit",
        "ambiguous_duration",
    }
)


class Unreadable(Exception):
    """A cell has one of the FAULTS."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.kind = kind
