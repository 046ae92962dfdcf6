"""Rows and lists as warnings show them, in a form that needs no translation."""

from collections.abc import Sequence


def place(file: str, sheet: str | None, row: int) -> str:
    return f"{file} [{sheet}]:{row}" if sheet else f"{file}:{row}"


def some(items: Sequence[str], count: int = 0, most: int = 3) -> str:
    """Join the first few items, with "…" if they or `count` are more."""
    return "; ".join(items[:most]) + ("; …" if max(count, len(items)) > most else "")
