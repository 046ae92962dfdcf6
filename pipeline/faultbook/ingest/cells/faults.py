"""The faults that a row can have. The catalogues word each under problem.<kind>."""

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
    """A cell has a fault of this kind."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.kind = kind
