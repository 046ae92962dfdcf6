"""What reading gives: a table and the account of every row, or every problem at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from msgspec.structs import replace

from faultbook.ingest.cells.faults import OF_THE_COLUMN
from faultbook.ingest.tables.table import Flags, Table
from faultbook.messages.problems import Problem
from faultbook.results.accounting import Accounting, Role
from faultbook.results.common import Notice
from faultbook.settings.reading import Reading

_NEVER_SET_ASIDE = " The row may be a dangerous record, so it cannot be set aside."


@dataclass(frozen=True)
class ReadTable:
    table: pd.DataFrame
    accounting: Accounting


def stopping_problems(
    table: Table, reading: Reading, guarded: Flags | None = None
) -> list[Problem]:
    """Those of a table's problems that the settings do not allow to be set aside."""
    stopping = []
    for index, problem in sorted(table.problems, key=lambda entry: entry[0]):
        if reading.bad_rows == "stop" or problem.kind in OF_THE_COLUMN:
            stopping.append(problem)
        elif guarded is not None and guarded[index]:
            stopping.append(replace(problem, message=problem.message + _NEVER_SET_ASIDE))
    return stopping


def accounting_of(
    tables: Sequence[Table], role: Role, notices: Sequence[Notice] = ()
) -> Accounting:
    every = [*(one for table in tables for one in table.notices), *notices]
    return Accounting(
        files=[table.account(role) for table in tables],
        corrections=[correction for table in tables for correction in table.corrections],
        set_aside=[p for table in tables for _, p in sorted(table.problems, key=lambda e: e[0])],
        notices=list({one.text: one for one in every}.values()),
        open_questions=[],
    )
