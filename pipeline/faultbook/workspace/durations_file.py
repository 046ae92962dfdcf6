"""From the columns of a file to the study of `faultbook fit`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from faultbook.fit.distributions.durations import (
    CONFIDENCE,
    Direction,
    StudyRequest,
    check_lists,
    sample_from,
)
from faultbook.fit.distributions.groups import study_and_compare
from faultbook.fit.distributions.sample import Floats, Sample
from faultbook.ingest.number_tables.columns import (
    ColumnKind,
    NumberColumn,
    NumberTable,
    read_columns,
)
from faultbook.ingest.vocabulary.lexicon import PhraseIndex
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.places import place, some
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.results.laws import GroupStudies, LawStudy
from faultbook.workspace.book_times import refuse_a_failure_book

_MOST_GROUPS = 50
_MARK_ROLES = ("event", "censored", "upper")
_KINDS: dict[str, ColumnKind] = {
    "durations": "times",
    "entry": "times",
    "upper": "upper_bounds",
    "event": "marks",
    "censored": "marks",
    "count": "numbers",
    "by": "labels",
}
# What a 1 in a column of this name usually means, by the option that reads it so.
_MEANINGS = PhraseIndex(
    {
        "event": ["uncensor*", "not censor*", "non censor*", "нецензур*", "не цензур*"],
        "censored": ["cens*", "susp*", "surviv*", "running", "ценз*", "прекъснат*", "работещ*"],
    },
    {"event": ["event*", "fail*", "ended", "observed", "отказ*", "повред*", "відмов*"]},
)


@dataclass(frozen=True)
class Durations:
    """A file's columns, by the arguments of fit_durations that they are, and "by" for groups."""

    file: str
    table: NumberTable
    columns: Mapping[str, NumberColumn]

    @classmethod
    def read(cls, path: Path, column: str | None, others: Mapping[str, str | None]) -> Self:
        """Read the named columns. Marks of censoring in words are found without being named."""
        names = {"durations": column, **{role: name for role, name in others.items() if name}}
        try:
            table = read_columns(path, list(names.values()), [_KINDS[role] for role in names])
        except FaultbookError:
            if not column:
                refuse_a_failure_book(path)
            raise
        if table.unread and not column:
            refuse_a_failure_book(path, unless_durations_in=table.read[0].name)
        if len(table.unread_marks) == 1 and names.keys().isdisjoint(_MARK_ROLES):
            return cls.read(path, column, {**others, "event": table.unread_marks[0]})
        return cls(str(path), table, dict(zip(names, table.read, strict=True)))

    @property
    def name(self) -> str:
        named = (self.columns.get(role) for role in ("durations", "upper"))
        return " – ".join(column.name for column in named if column)

    @property
    def marked(self) -> bool:
        """Whether a column says which durations ended."""
        return not self.columns.keys().isdisjoint(_MARK_ROLES)

    @property
    def in_hours(self) -> bool:
        """Whether the unit is known, because the cells were hours and minutes."""
        return any(column.in_hours for column in self.columns.values())

    def study(
        self,
        resolution: float | None,
        quantiles: Sequence[float],
        at: Sequence[float],
        *,
        rounded: Direction = "nearest",
        confidence: float = CONFIDENCE,
    ) -> LawStudy:
        """Study all the rows as one sample."""
        request = StudyRequest.from_arguments(quantiles, at, confidence)
        rows = np.flatnonzero(~self._without_duration)
        return request.study(self._sample_of(rows, resolution, rounded))

    def study_groups(
        self, request: StudyRequest, resolution: float | None, rounded: Direction
    ) -> GroupStudies:
        """Study each group of the "by" column, and test whether the groups differ."""
        rows, by = np.flatnonzero(~self._without_duration), self.columns["by"]
        with self._placing_problems(rows):
            self._checked_lists(rows)  # so that the faults of all the groups are told at once
            blank = [at for at, row in enumerate(rows, 1) if not by.cells[row]]
            if blank:
                raise FaultbookError(problem("no_group", row=at, column="by") for at in blank)
        labels: dict[str, str] = {}  # each as it is first spelt
        spelt = [labels.setdefault(by.cells[row].casefold(), by.cells[row]) for row in rows]
        if len(labels) > _MOST_GROUPS:
            raise refusal(
                "too_many_groups",
                file=self.file,
                name=by.name,
                count=len(labels),
                most=_MOST_GROUPS,
            )
        names, group = np.unique(spelt, return_inverse=True)
        samples = {
            name: self._sample_of(rows[group == number], resolution, rounded)
            for number, name in enumerate(names.tolist())
        }
        return study_and_compare(samples, request)

    def cautions(self) -> Iterator[Phrase]:
        """Tell all that was passed over or taken for granted."""
        if self.table.unread:
            names = some([f'"{name}"' for name in self.table.unread], most=20)
            yield phrase("fit_command.unread", count=len(self.table.unread), names=names)
        sheets = list(dict.fromkeys(str(sheet) for sheet, _ in self.table.places))
        if len(sheets) > 1:
            yield phrase("fit_command.sheets", names=some(sheets, most=20))
        places, left_out = self.table.places, self._without_duration
        found = {
            "units_row": self.table.units_rows,
            "total_row": self.table.total_rows,
            "no_duration": list(compress(places, left_out)),
            "no_lower": list(compress(places, self._blank("durations") & ~left_out)),
            "no_entry": list(compress(places, self._blank("entry") & ~left_out)),
        }
        for key, rows in found.items():
            if rows:
                listed = some([place(self.file, *row) for row in rows], most=10)
                yield phrase(f"fit_command.{key}", count=len(rows), rows=listed)
        for role, column in self.columns.items():
            if column.in_hours:
                yield phrase("fit_command.in_hours", name=column.name)
            for key, meaning in (("marks_ended", True), ("marks_running", False)):
                marks = [f'"{word}"' for word, ended in column.marks.items() if ended == meaning]
                if marks:
                    yield phrase(f"fit_command.{key}", name=column.name, marks=some(marks))
            by_numbers = _KINDS[role] == "marks" and not np.isnan(column.values).all()
            if by_numbers and _MEANINGS.within(column.name) not in (None, role):
                yield phrase(f"fit_command.misnamed_{role}", name=column.name)

    def _sample_of(
        self, rows: NDArray[np.intp], resolution: float | None, rounded: Direction
    ) -> Sample:
        with self._placing_problems(rows):
            return sample_from(*self._checked_lists(rows), resolution, rounded)

    def _checked_lists(self, rows: NDArray[np.intp]) -> tuple[Floats, dict[str, Floats]]:
        """Return the durations of these rows, and the other lists of fit_durations."""
        lists = {role: self._values(role)[rows] for role in self.columns if role != "by"}
        for role in lists.keys() & {"durations", "entry"}:
            lists[role] = np.nan_to_num(lists[role])
        time = lists.pop("durations")
        check_lists(time, lists)
        return time, lists

    def _values(self, role: str) -> Floats:
        """Return a column's numbers. A mark in words means the same under either option."""
        column = self.columns[role]
        if not column.marks:
            return column.values
        ones = {word: float(ended == (role == "event")) for word, ended in column.marks.items()}
        return np.array([ones.get(*pair) for pair in zip(column.cells, column.values, strict=True)])

    @property
    def _without_duration(self) -> NDArray[np.bool_]:
        if "upper" in self.columns:
            return self._blank("durations") & self._blank("upper")
        return self._blank("durations")

    def _blank(self, role: str) -> NDArray[np.bool_]:
        if role not in self.columns:
            return np.zeros(len(self.table.places), dtype=np.bool_)
        return np.isnan(self._values(role))

    @contextmanager
    def _placing_problems(self, rows: NDArray[np.intp]) -> Iterator[None]:
        """Turn the places of problems in lists of these rows into cells of the file."""
        try:
            yield
        except FaultbookError as error:
            raise FaultbookError(self._at_its_cell(p, rows) for p in error.problems) from None

    def _at_its_cell(self, found: Problem, rows: NDArray[np.intp]) -> Problem:
        if found.row is None or found.column is None:
            return replace(found, file=self.file)
        index, name = rows[found.row - 1], self.columns[found.column].name
        if found.column != "by" and self._blank(found.column)[index]:
            found = problem("no_value", remedy=found.remedy_phrase)
        sheet, row = self.table.places[index]
        return replace(found, file=self.file, sheet=sheet, row=row, column=name)
