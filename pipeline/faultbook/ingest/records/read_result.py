"""What reading gives: a table and the account of every row, or every problem at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from msgspec.structs import replace

from faultbook.ingest.records.book import Book
from faultbook.ingest.records.people import People
from faultbook.ingest.tables.table import FileTable, Flags
from faultbook.messages.catalogue import phrase
from faultbook.messages.kinds import problem_kind, warning_kind
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import Problem
from faultbook.results.accounting import Accounting, Role
from faultbook.results.common import Notice
from faultbook.settings.reading import Reading

_MOST_ASKED, _MOST_TOLD = 20, 3


@dataclass(frozen=True)
class ReadTable:
    table: pd.DataFrame
    accounting: Accounting
    people: People = field(default_factory=People)
    books: Sequence[Book] = ()  # of a log: its files, each as it was read


def stopping_problems(
    table: FileTable, reading: Reading, guarded: Flags | None = None
) -> list[Problem]:
    """Return those of a table's problems that the settings do not allow to be set aside."""
    stopping = []
    for index, found in sorted(table.problems, key=lambda entry: entry[0]):
        if reading.bad_rows == "stop" or problem_kind(found.kind).has("whole_column"):
            stopping.append(found)
        elif guarded is not None and guarded[index]:
            told = phrase("problem.may_be_dangerous.message", message=found.message_phrase or "")
            stopping.append(replace(found, message=told.in_language(), message_phrase=told))
    return stopping


def accounting_of(
    tables: Sequence[FileTable], role: Role, notices: Sequence[Notice] = ()
) -> Accounting:
    every = [*(one for table in tables for one in table.notices), *_row_notices(tables), *notices]
    return Accounting(
        files=[table.account(role) for table in tables],
        corrections=[correction for table in tables for correction in table.corrections],
        set_aside=[p for table in tables for _, p in sorted(table.problems, key=lambda e: e[0])],
        notices=list({one.text: one for one in every}.values()),
        other_entries=[found for table in tables for found in table.other_entries],
        open_questions=[question for table in tables for question in table.questions],
    )


def _row_notices(tables: Sequence[FileTable]) -> Iterator[Notice]:
    """Yield one warning of each kind for the whole log."""
    for code in dict.fromkeys(doubt.code for table in tables for doubt in table.doubts):
        kind, count = warning_kind(code), 0
        most = _MOST_ASKED if kind.has("row_doubt") or kind.has("many_rows") else _MOST_TOLD
        places: list[str] = []
        for table in tables:
            own = [doubt.indexes for doubt in table.doubts if doubt.code == code]
            if own:
                indexes = np.unique(np.concatenate(own))
                count += len(indexes)
                places += map(table.place, indexes[:most].tolist())
        if count:
            yield notice(code, count=count, places=some(places, count, most))
