"""Limits far above real use, so that a wrong file is refused before it fills the memory."""

from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import refusal

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 2**30
ELEMENT_BYTES = 2**25
ROWS = 2_000_000
CELLS = 30_000_000
CELL_CHARACTERS = 32_767


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse a file whose count passes a limit. `what` is a key under problem.too_large."""
    if count > limit:
        shown = f"{limit:,}".replace(",", "\xa0")
        raise refusal("too_large", limit=shown, what=phrase(f"problem.too_large.{what}"))


def require_area(rows: int, columns: int) -> None:
    require_within(rows, ROWS, "rows")
    require_within(rows * columns, CELLS, "cells")
