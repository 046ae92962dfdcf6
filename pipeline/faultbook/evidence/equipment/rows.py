"""The rows of a side table."""

from typing import Any

import pandas as pd


def rows_of(table: pd.DataFrame) -> list[Any]:
    """List the rows as named tuples, with None for a blank cell."""
    cells = table.astype(object)
    cells[table.isna()] = None
    return list(cells.itertuples(index=False))
