"""Applies the lines of raw/corrections.csv to a file's cells, before they are read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np
from msgspec.structs import replace

from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import same_header
from faultbook.ingest.tables.record_search import (
    RecordSearch,
    Spot,
    has_time,
    names_people,
    same_value,
)
from faultbook.ingest.tables.table import FileTable, Flags
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.messages.problems import Problem, problem
from faultbook.results.accounting import Correction
from faultbook.results.common import Notice
from faultbook_schemas.declarations import RECORD

CLASS = "class"
_OF_CLASS = RECORD[CLASS].read_from or ()


@dataclass(frozen=True)
class Line:
    """A line of the corrections, for one file. The row of its `correction` is 0 if it gives none.

    `start` and `has` tell which record is meant. A rule is for every record that they fit.
    """

    correction: Correction
    action: str  # as written: a class or a replacement is recorded as an amendment
    start: str
    has: tuple[str, ...]
    reach: Literal["record", "rule", "rule_for_several_files"]
    sheet: str | None

    @property
    def where(self) -> str:
        return place(self.correction.written_in or "", self.sheet, self.correction.line or 0)

    def problem_at_line(self, code: str, **args: Any) -> Problem:
        file, row = self.correction.written_in, self.correction.line
        return problem(
            code, file=file, sheet=self.sheet, row=row, book=self.correction.file, **args
        )


class _Mismatch(Exception):
    def __init__(self, why: str, **args: str | int) -> None:
        self.code, self.values = f"correction_mismatch.{why}", args


def apply_corrections(
    lines: Sequence[Line],
    grids: Sequence[Grid],
    fields: Sequence[str],
    lexicon: Lexicon,
    fill_down: Sequence[str],
) -> tuple[list[Correction], list[Problem], list[Notice]]:
    """Apply the lines to the grids, and return what was done, the problems and the warnings.

    Every line is checked against the cells as received, and only then are any changed.
    """
    if not lines:
        return [], [], []
    plan = _Plan(RecordSearch(grids, lexicon, fill_down), fields, lexicon)
    # A line that is still in its place has the first claim, and a rule the last.
    for line in sorted(lines, key=lambda one: (one.reach != "record", not plan.in_place(one))):
        try:
            plan.add(line)
        except _Mismatch as why:
            plan.problems.append(line.problem_at_line(why.code, **why.values))
    order = {line: number for number, line in enumerate(lines)}
    applied = []
    for (spot, target), (line, done) in sorted(plan.changes.items(), key=lambda c: order[c[1][0]]):
        grid = grids[spot.grid]
        if line.action == "exclude":
            grid.excluded[spot.place] = True
        elif line.action != "confirm":
            column = target if isinstance(target, int) else _ensure_column(grid, target)
            grid.cells[column][spot.place] = done.new or ""
            if line.reach == "record":  # whoever amends one row has looked at it
                grid.too_wide[spot.place] = grid.cut_short[spot.place] = False
        applied.append(done)
    return applied, sorted(plan.problems, key=lambda one: one.row or 0), plan.notices


def classed_on_record(table: FileTable) -> Flags:
    """Return the rows to which a correction gave their class."""
    classed = np.zeros(len(table), dtype=bool)
    amended: dict[tuple[str | None, str], list[int]] = defaultdict(list)
    for one in table.corrections:
        if one.action == "amend" and one.new:
            amended[one.sheet, one.column or ""].append(one.row)
    for number, part in enumerate(table.parts) if amended else ():
        names = (CLASS, part.headers.get(CLASS, CLASS), str(part.positions.get(CLASS, CLASS)))
        rows = [
            row
            for (sheet, column), own in amended.items()
            if sheet == part.sheet and any(same_header(column, name) for name in names)
            for row in own
        ]
        classed |= (table.part == number) & np.isin(table.row, rows)
    return classed


class _Plan:
    """What each line will do to which record. A target is a column, a new field or an action."""

    def __init__(self, search: RecordSearch, fields: Sequence[str], lexicon: Lexicon) -> None:
        self._search, self._fields, self._lexicon = search, fields, lexicon
        self._columns: dict[tuple[int, str], int | None] = {}
        self._fitted: dict[Line, list[Spot]] = {}
        self.changes: dict[tuple[Spot, int | str], tuple[Line, Correction]] = {}
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []

    def in_place(self, line: Line) -> bool:
        return any(
            self._search.row(spot) == line.correction.row for spot in self._fitting_records(line)
        )

    def add(self, line: Line) -> None:
        for spot in (
            self._choose_record(line) if line.reach == "record" else self._records_under_rule(line)
        ):
            if names_people(self._search.grids[spot.grid], self._column(line, spot)):
                raise _Mismatch("people")
            key, done = (spot, self._target(line, spot)), self._applied_correction(line, spot)
            earlier, first = self.changes.setdefault(key, (line, done))
            both_rules = earlier.reach != "record" and first.new != done.new
            if earlier is not line and (line.reach == "record" or both_rules):
                fault = line.problem_at_line(
                    "bad_correction.twice", other=earlier.where, found=done.row
                )
                self.problems.append(fault)
                return

    def _choose_record(self, line: Line) -> list[Spot]:
        """Return the one record that a line is for, or none if the line is no longer needed."""
        search, wanted, fitting = self._search, line.correction, self._fitting_records(line)
        if not fitting:
            return self._explain_miss(line)
        stated = [spot for spot in fitting if search.row(spot) == wanted.row]
        free = [spot for spot in fitting if (spot, self._target(line, spot)) not in self.changes]
        chosen = min(stated or free or fitting, key=lambda spot: abs(search.row(spot) - wanted.row))
        rivals = [s for s in fitting if s != chosen and not search.alike(s, chosen)]
        named = bool(line.start or line.has)
        shown = some([self._place(line, spot) for spot in sorted([chosen, *rivals])[:6]], most=5)
        if not (stated or named or wanted.old):
            raise _Mismatch("gone")
        if rivals and (len(stated) != 1 or (not named and chosen.grid in (s.grid for s in rivals))):
            raise _Mismatch("ambiguous", places=shown)
        taken = self._place(line, chosen)
        if rivals:
            self.notices.append(
                notice("correction_in_doubt", line=line.where, taken=taken, places=shown)
            )
        elif wanted.row and not (
            stated or line.has or has_time(line.start) or (line.start and wanted.old)
        ):
            self.notices.append(notice("correction_moved", line=line.where, taken=taken))
        return [chosen]

    def _explain_miss(self, line: Line) -> list[Spot]:
        """Raise the reason why no record fits, unless the file already has the new value."""
        search, wanted = self._search, line.correction
        found = self._search_records(line, line.start) if line.start or line.has else []
        if not found and wanted.old and wanted.new and wanted.old in line.start:
            found = self._search_records(line, line.start.replace(wanted.old, wanted.new))
        if wanted.column and not any(
            self._can_hold(line, Spot(n, 0)) for n in range(len(search.grids))
        ):
            raise _Mismatch("no_column", name=wanted.column)
        if not found:
            raise _Mismatch("gone")
        cells = [search.cell(spot, self._column(line, spot)) for spot in found]
        if line.action in ("amend", CLASS) and all(same_value(wanted.new or "", c) for c in cells):
            taken = self._place(line, found[0])
            self.notices.append(notice("correction_not_needed", line=line.where, taken=taken))
            return []
        if names_people(search.grids[found[0].grid], self._column(line, found[0])):
            raise _Mismatch("people")
        raise _Mismatch("other_value", found=search.row(found[0]), holds=cells[0])

    def _records_under_rule(self, line: Line) -> Iterator[Spot]:
        """Yield the records that a rule changes.

        Only a slip of the pen can be mended in advance: nobody can judge a later record.
        """
        search, last = self._search, date.fromisoformat(line.correction.date)
        fitting = self._fitting_records(line)
        if not fitting and line.reach == "rule":
            self.notices.append(notice("rule_unused", line=line.where, file=line.correction.file))
        for spot in fitting:
            grid, target = search.grids[spot.grid], self._target(line, spot)
            of_class = (i for name in _OF_CLASS for i in (name, *grid.columns.get(name, [])))
            judges = target in ("exclude", "confirm", *of_class)
            if not (judges and search.begins_after(spot, last)):
                yield spot

    def _search_records(self, line: Line, start: str) -> list[Spot]:
        found = self._search.find(line.correction.sheet, start, line.has)
        return self._search.closest(found, line.has) if line.reach == "record" else found

    def _fitting_records(self, line: Line) -> list[Spot]:
        if line not in self._fitted:
            known: dict[str, bool] = {}
            self._fitted[line] = [
                spot
                for spot in self._search_records(line, line.start)
                if self._has_old(line, spot, known)
            ]
        return self._fitted[line]

    def _has_old(self, line: Line, spot: Spot, known: dict[str, bool]) -> bool:
        wanted, column = line.correction, self._column(line, spot)
        if wanted.column is None or column is None:
            return wanted.column is None or self._can_hold(line, spot)
        meant = self._search.cell(spot, column)
        if line.action == "replace":
            return str(wanted.old) in meant
        if line.action == CLASS and not wanted.old:
            # Whoever calls a dangerous record anything else must show that they saw its class.
            sides = [self._lexicon.side(text) for text in (meant, wanted.new or "")]
            return sides[0] != "dangerous" or sides[1] == "dangerous"
        texts = (meant, self._search.grids[spot.grid].cells[column][spot.place])
        known.update((t, same_value(wanted.old or "", t)) for t in texts if t not in known)
        return any(known[text] for text in texts)

    def _can_hold(self, line: Line, spot: Spot) -> bool:
        """Tell whether a line's column exists. A field that the file lacks is a blank column."""
        name, old = line.correction.column or "", line.correction.old
        return self._column(line, spot) is not None or (name.lower() in self._fields and not old)

    def _column(self, line: Line, spot: Spot) -> int | None:
        name, grid = line.correction.column, self._search.grids[spot.grid]
        if name is None or line.action == CLASS:
            return grid.columns[CLASS][0] if name and CLASS in grid.columns else None
        key = (spot.grid, name)
        if key not in self._columns:
            self._columns[key] = grid.column(name)
        return self._columns[key]

    def _target(self, line: Line, spot: Spot) -> int | str:
        if line.action in ("exclude", "confirm"):
            return line.action
        column = self._column(line, spot)
        return str(line.correction.column).lower() if column is None else column

    def _applied_correction(self, line: Line, spot: Spot) -> Correction:
        search, wanted = self._search, line.correction
        done = replace(wanted, sheet=search.sheet(spot), row=search.row(spot))
        cell = search.cell(spot, self._column(line, spot))
        if line.action == "replace":
            return replace(
                done, old=cell, new=cell.replace(str(wanted.old), wanted.new or "") or None
            )
        return replace(done, old=cell or None) if line.action == CLASS else done

    def _place(self, line: Line, spot: Spot) -> str:
        return place(line.correction.file, self._search.sheet(spot), self._search.row(spot))


def _ensure_column(grid: Grid, field: str) -> int:
    """Return the index of a field's column, after adding a blank one if the file lacks it."""
    if field not in grid.columns:
        grid.columns[field] = [len(grid.cells)]
        grid.cells.append(np.full(len(grid.rows), "", dtype=object))
        grid.names.append(field)
    return grid.columns[field][0]
