"""Limits far above real use, so that a wrong file is refused before it fills the memory."""

from faultbook.messages.problems import refusal

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 2**30
ROWS = 2_000_000
CELLS = 30_000_000
CELL_CHARACTERS = 32_767


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        remedy = (
            "Check that it is the right file. Delete stray cells far from the table, or split it."
        )
        raise refusal("too_large", f"The file has more than {limit:,} {what}.", remedy)


def require_area(rows: int, columns: int) -> None:
    require_within(rows, ROWS, "rows in a sheet")
    require_within(rows * columns, CELLS, "cells in a sheet, counting the empty ones between")
