"""What a book leaves unsettled that could be a dangerous event."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.ingest.records.sides import Sides
from faultbook.ingest.tables.table import FileTable, Floats, Texts
from faultbook.ingest.tables.unread import OTHER_TIME
from faultbook.messages.problems import Problem, problem
from faultbook.results.accounting import OpenQuestion

_ROW = re.compile(r":(\d+)(?:;|$)")  # of a place
_UNREAD_HOLDS = {
    OTHER_TIME: "other_times",
    "class": "classes",
    "dangerous": "answers",
    "planned": "planned",
}


@dataclass(frozen=True)
class Asker:
    """Makes the open questions of one table.

    `stations` and `start` are those of the table's rows, as far as they could be read.
    """

    table: FileTable
    stations: Texts
    start: Floats
    zone: ZoneInfo

    def ask_of_sides(self, sides: Sides) -> Iterator[OpenQuestion]:
        table = self.table
        for code, rows, names in (
            ("wrong_side_wording", sides.worded & ~sides.classed, ()),
            ("unclear_class", sides.odd, ("kind",)),
        ):
            for index in np.flatnonzero(rows & table.used).tolist():
                sheet, row = table.parts[table.part[index]].sheet, int(table.row[index])
                column = table.cell(index, names)[0]
                found = problem(code, file=table.file, sheet=sheet, row=row, column=column)
                yield self._question_about(found, [index])

    def ask_of_bad_rows(self) -> Iterator[OpenQuestion]:
        """Yield a question for each bad row, with its first fault."""
        for index, fault in sorted(dict(reversed(self.table.problems)).items()):
            found = problem(
                "row_set_aside",
                file=fault.file,
                sheet=fault.sheet,
                row=fault.row,
                column=fault.column,
                message=fault.message_phrase or fault.message,
            )
            yield self._question_about(found, [index])

    def ask_of_unread_columns(self) -> Iterator[OpenQuestion]:
        """Yield one question for each unread column, however many sheets have it."""
        table, live = self.table, self.table.live
        found: dict[tuple[int, str], tuple[Problem, list[int]]] = {}
        for number, part in enumerate(table.parts):
            rows = table.rows_of(number)
            for column in part.unread_columns:
                filled = np.flatnonzero(column.filled & live[rows]) + rows.start
                if column.looks_like is None or not len(filled):
                    continue
                holds = _UNREAD_HOLDS.get(column.looks_like, "times")
                asked = problem(
                    f"unread_column.{holds}",
                    file=table.file,
                    sheet=part.sheet,
                    row=part.header_row,
                    column=column.header,
                    field=column.looks_like,
                    position=column.position,
                )
                found.setdefault((column.position, column.header), (asked, []))[1].extend(filled)
        yield from (self._question_about(asked, indexes) for asked, indexes in found.values())

    def ask_of_corrections(self) -> Iterator[OpenQuestion]:
        """Yield a question for each correction in doubt.

        A class or an exclusion that fits two records may have spared the dangerous one.
        """
        table = self.table
        for warning in (one for one in table.notices if one.code == "correction_in_doubt"):
            line, taken = str(warning.args["line"]), str(warning.args["taken"])
            fitting = np.isin(table.row, list(map(int, _ROW.findall(str(warning.args["places"])))))
            indexes = np.flatnonzero(fitting & table.live).tolist()
            if indexes:
                row = int(_ROW.findall(taken)[-1])
                yield self._question_about(
                    problem("correction_in_doubt", file=table.file, row=row, line=line), indexes
                )

    def _question_about(self, found: Problem, indexes: list[int]) -> OpenQuestion:
        stations, first = set(self.stations[indexes]), self.start[indexes].min()
        return OpenQuestion.from_problem(
            found,
            stations=None if None in stations else sorted(stations),
            start=None if np.isnan(first) else datetime.fromtimestamp(first, self.zone).isoformat(),
        )
