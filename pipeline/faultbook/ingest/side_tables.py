"""What the register and the shift table share: each is one optional file of raw/."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from faultbook.ingest.cells.lengths import LengthColumn, length_s, unit_in
from faultbook.ingest.cells.numbers import decimal_marks, number
from faultbook.ingest.corrections_file import workspace_reader
from faultbook.ingest.folders import raw_files, single_file
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.read_result import ReadTable, accounting_of, stopping_problems
from faultbook.ingest.tables.headers import Form
from faultbook.ingest.tables.loading import load_table
from faultbook.ingest.tables.table import Table
from faultbook.messages.problems import FaultbookError
from faultbook.results.accounting import Role
from faultbook.settings.reading import Reading, Source


def load_single(
    workspace: Path, name: str, form: Form, reading: Reading
) -> tuple[Table, Lexicon] | None:
    files = raw_files(workspace, reading)
    if (file := single_file(files, name)) is None:
        return None
    reader = workspace_reader(workspace, files, reading)
    return load_table(workspace / file, file, form, Source(), reader), reader.lexicon


def empty(form: Form) -> pd.DataFrame:
    return pd.DataFrame(columns=[*form.fields, "file", "sheet", "row"])


def amounts(table: Table, name: str, lexicon: Lexicon, *, in_hours: bool) -> NDArray[np.float64]:
    """Counts, or hours unless the cell or the header gives another unit. NaN for a blank."""
    values = np.full(len(table), np.nan)
    marks = decimal_marks(set(table[name]))
    for header, rows in table.by_header(name):
        column = LengthColumn(unit_in(header) or "h", True, marks, False)

        def parse(text: str, column: LengthColumn = column) -> float:
            if lexicon.state(text) in ("blank", "unknown"):
                return np.nan
            return length_s(text, column) / 3600 if in_hours else number(text, marks)

        codes, found = table.parsed(name, parse, np.nan, rows)
        values[rows] = np.array(found)[codes[rows]]
    return values


def finished(table: Table, values: pd.DataFrame, role: Role, reading: Reading) -> ReadTable:
    if problems := stopping_problems(table, reading):
        raise FaultbookError(problems)
    table.notices += table.unread_notices()
    placed = values.assign(file=table.file, sheet=table.sheets(), row=table.row)
    return ReadTable(placed[table.used].reset_index(drop=True), accounting_of([table], role))
