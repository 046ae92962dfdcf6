"""Reads the table of shifts or simulator trials, raw/shifts.csv."""

from pathlib import Path

import numpy as np
import pandas as pd

from faultbook.ingest.read_result import ReadTable, accounting_of
from faultbook.ingest.side_tables import amounts, empty, finished, load_single
from faultbook.ingest.tables.headers import SHIFTS
from faultbook.ingest.tables.moments import read_days
from faultbook.settings.reading import Reading

_MOST_ERRORS = 1_000_000


def read_shifts(workspace: Path, reading: Reading) -> ReadTable:
    loaded = load_single(workspace, "shifts", SHIFTS, reading)
    if loaded is None:
        return ReadTable(empty(SHIFTS), accounting_of([], "shifts"))
    table, lexicon = loaded
    days = read_days(table, "date", lexicon, reading.date_order)
    rest_h, worked_h = (amounts(table, n, lexicon, in_hours=True) for n in ("rest_h", "worked_h"))
    errors = amounts(table, "errors", lexicon, in_hours=False)
    for name, values in (("rest_h", rest_h), ("worked_h", worked_h), ("errors", errors)):
        table.refuse(np.isnan(values) & table.used, "no_value", name)
    table.refuse(worked_h <= 0, "out_of_range", "worked_h")
    table.refuse(
        (errors < 0) | (errors > _MOST_ERRORS) | (errors % 1 > 0), "out_of_range", "errors"
    )
    shifts = pd.DataFrame({"date": days, "rest_h": rest_h, "worked_h": worked_h, "errors": errors})
    return finished(table, shifts, "shifts", reading)
