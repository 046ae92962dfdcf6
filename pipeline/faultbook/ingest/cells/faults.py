"""The faults that a row can have. The catalogues word each under problem.<kind>."""


class Unreadable(Exception):
    """A cell has a fault of this kind."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.kind = kind
