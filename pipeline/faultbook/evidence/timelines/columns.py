"""Tables that are held as one array for each column."""

from typing import Self

from faultbook.evidence.timelines.clock import Counts, Flags


class Columns:
    """Base of a dataclass whose fields are all arrays of one length."""

    def __getitem__(self, which: Flags | Counts | slice) -> Self:
        """Return a table of the chosen rows."""
        return type(self)(*[column[which] for column in vars(self).values()])
