"""From the columns of a file to the study of `faultbook fit`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from faultbook.fit.distributions.durations import fit_durations
from faultbook.ingest.number_tables.columns import Column, Columns, read_columns
from faultbook.ingest.vocabulary.lexicon import PhraseIndex
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.places import place, some
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.results.laws import LawStudy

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
    """A file's columns, by the arguments of fit_durations that they are."""

    file: str
    table: Columns
    columns: Mapping[str, Column]

    @classmethod
    def read(cls, path: Path, column: str | None, others: Mapping[str, str | None]) -> Self:
        names = {"durations": column, **{role: name for role, name in others.items() if name}}
        table = read_columns(path, list(names.values()), endless=others["upper"])
        return cls(str(path), table, dict(zip(names, table.read, strict=True)))

    @property
    def name(self) -> str:
        named = (self.columns.get(role) for role in ("durations", "upper"))
        return " – ".join(column.name for column in named if column)

    @property
    def marked(self) -> bool:
        """Whether a column says which durations ended."""
        return not self.columns.keys().isdisjoint(("event", "censored", "upper"))

    def study(
        self, resolution: float | None, quantiles: Sequence[float], at: Sequence[float]
    ) -> LawStudy:
        kept = np.flatnonzero(~self._without_duration)
        lists = {role: column.values[kept] for role, column in self.columns.items()}
        for role in lists.keys() & {"durations", "entry"}:
            lists[role] = np.nan_to_num(lists[role])
        try:
            return fit_durations(**lists, resolution=resolution, quantiles=quantiles, at=at)
        except FaultbookError as error:
            raise FaultbookError(self._placed(p, kept) for p in error.problems) from None

    def cautions(self) -> Iterator[Phrase]:
        """All that was passed over or taken for granted."""
        if self.table.unread:
            names = some([f'"{name}"' for name in self.table.unread], most=20)
            yield phrase("fit_command.unread", count=len(self.table.unread), names=names)
        if len(sheets := dict.fromkeys(str(sheet) for sheet, _ in self.table.places)) > 1:
            yield phrase("fit_command.sheets", names=some(list(sheets), most=20))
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
        for role in self.columns.keys() & {"event", "censored"}:
            name = self.columns[role].name
            if _MEANINGS.within(name) not in (None, role):
                yield phrase(f"fit_command.misnamed_{role}", name=name)

    @property
    def _without_duration(self) -> NDArray[np.bool_]:
        if "upper" in self.columns:
            return self._blank("durations") & self._blank("upper")
        return self._blank("durations")

    def _blank(self, role: str) -> NDArray[np.bool_]:
        if role not in self.columns:
            return np.zeros(len(self.table.places), dtype=np.bool_)
        return np.isnan(self.columns[role].values)

    def _placed(self, found: Problem, kept: NDArray[np.intp]) -> Problem:
        """From a place in a list to a cell of the file."""
        if found.row is None or found.column is None:
            return replace(found, file=self.file)
        index, name = kept[found.row - 1], self.columns[found.column].name
        if self._blank(found.column)[index]:
            found = problem("no_value", remedy=found.remedy_phrase)
        sheet, row = self.table.places[index]
        return replace(found, file=self.file, sheet=sheet, row=row, column=name)
