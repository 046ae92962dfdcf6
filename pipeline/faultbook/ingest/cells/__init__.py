"""Reads the text of one cell as a date, a time, a duration or a number.

In comes a text. Out comes a value, or `Unreadable` with the kind of fault. What only a whole column
can show, such as the order of day and month, is left open for tables/.

Start at `stamps.parse_stamp`.
"""


class Unreadable(Exception):
    """A cell has a fault of this kind. The catalogues word each under problem.<kind>."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.kind = kind
