"""A column as the rules for proposals see it, and what those rules arrive at."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from faultbook.ingest.checking.views import Content, Why
from faultbook.ingest.tables.content import content_of, sample
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import IGNORED, MAY_REPEAT, columns_at, mentions
from faultbook.ingest.tables.table import Texts
from faultbook.ingest.tables.unread import filter_columns
from faultbook.ingest.vocabulary.header_words import header_meanings, header_says
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases, fold
from faultbook.settings.reading import Source

_INITIAL = re.compile(r"(?:^|[ ,])[A-ZА-ЯІЄ]\.")
_SURNAME = re.compile(r"\b[A-ZА-ЯІЄ][^\W\d]+(?:[ое]ва?|ёва?|[ск]ки[йя]|енко|чук|[oe]va?|enko)\b")
_CELTIC_SURNAME = re.compile(r"\b(?:Ma?c|O['’])[A-Z][a-z]")
_WHOLE_NUMBER = re.compile(r"\d+([.,]0)?")
_FEWEST_ROWS_TO_REPEAT = 8
_COMMON_NAMES = 0.25  # the share of a column's values that marks it as one of people


@dataclass
class Candidate:
    """One column. `field` and `why` tell what the reader takes it for now.

    It is `stated` if the settings name it, and then it gets no proposal.
    """

    index: int
    header: str
    cells: Texts
    content: Content
    field: str | None
    why: Why
    stated: bool
    people: frozenset[str] = frozenset()  # the cells of the file's columns of people

    @cached_property
    def texts(self) -> list[str]:
        return sample(self.cells)

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @property
    def meanings(self) -> frozenset[str]:
        return header_meanings(self.header)

    @property
    def is_unread(self) -> bool:
        return self.why in ("unread", "filter") and self.content != "blank"

    @property
    def holds_names(self) -> bool:
        """Tell whether it holds words, codes or whole numbers, any of which can name a thing."""
        numbered = self.content == "numbers" and self.mostly(_WHOLE_NUMBER.fullmatch)
        return self.content == "text" or numbered

    @property
    def has_header_of_people(self) -> bool:
        read = self.field in ("operator", "shift")
        return read or "person" in self.meanings or "person" in mentions(self.header)

    @cached_property
    def may_name_people(self) -> bool:
        if self.has_header_of_people:
            return True
        # No list has every surname, so a few common ones speak for the whole column.
        values = set(self.texts)
        common = sum(map(_is_common_name, values))
        return (common > 1 and common >= _COMMON_NAMES * len(values)) or self.mostly(
            lambda text: text in self.people or _looks_like_a_person(text)
        )

    def says(self, meaning: str, *allowed: str) -> bool:
        return header_says(self.header, meaning, *allowed)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in self.texts) > len(self.texts)

    def repeats(self, most_distinct: float) -> bool:
        """Tell whether at most this share of its cells differ. A few rows cannot show it."""
        filled = int((self.cells != "").sum())
        return filled < _FEWEST_ROWS_TO_REPEAT or len(self.values) <= most_distinct * filled


@dataclass
class Suggestions:
    """The field of each column, by its index. `taken` are the fields that have a column."""

    taken: set[str]
    proposals: dict[int, str] = field(default_factory=dict)
    guesses: dict[int, str] = field(default_factory=dict)

    def propose(self, name: str, columns: Iterable[Candidate]) -> None:
        """Give a vacant field to the first of these columns that has no proposal yet."""
        free = [column for column in columns if column.index not in self.proposals]
        if free and name not in self.taken:
            self.proposals[free[0].index] = name
            self.guesses.pop(free[0].index, None)
            self.taken.add(name)

    def guess(self, name: str, columns: Iterable[Candidate]) -> None:
        """Offer a vacant field to each of these columns that has nothing yet."""
        for column in columns if name not in self.taken else ():
            if column.index not in self.proposals:
                self.guesses.setdefault(column.index, name)


def candidates_of(group: Sequence[Grid], source: Source, lexicon: Lexicon) -> list[Candidate]:
    """Return the columns of the grids that have one header."""
    first = group[0]
    stacks = first.block.header.stacks
    names = [name for name in (*source.columns.values(), *source.ignore_columns) if name]
    stated = {index for name in names for index in columns_at(name, stacks)}
    candidates = []
    for index, header in enumerate(first.names[: len(stacks)]):
        cells = np.concatenate([grid.cells[index] for grid in group])
        name, why = _taken_for(first, index, source)
        content = content_of(cells, lexicon)
        candidates.append(Candidate(index, header, cells, content, name, why, index in stated))
    named = [own for own in candidates if own.has_header_of_people and own.content == "text"]
    people = frozenset(text for own in named for text in own.values)
    return [replace(own, people=people) for own in candidates]


def _taken_for(grid: Grid, index: int, source: Source) -> tuple[str | None, Why]:
    """Return the field that the reader takes a column for, and the reason."""
    name = next((name for name, found in grid.columns.items() if index in found), None)
    if name == IGNORED:
        return None, "ignored"
    if name is None or (grid.columns[name][0] != index and name not in MAY_REPEAT):
        return None, "filter" if index in filter_columns(grid, source) else "unread"
    if grid.columns[name][0] != index:
        return name, "spare"
    if name in source.columns:
        return name, "setting"
    return name, "position" if name in grid.by_content else "header"


def _looks_like_a_person(text: str) -> bool:
    short = len(text.split()) <= 3 and not any(map(str.isdigit, text))
    cased = text.title() if text.isupper() else text
    return short and bool(_INITIAL.search(text) or _SURNAME.search(cased))


def _is_common_name(text: str) -> bool:
    """Tell whether a text is a name such as "Smith", "SMITH J" or "Ann Hart", not "Smith Road"."""
    words = fold(text).split()
    if not 0 < len(words) <= 3 or any(map(str.isdigit, text)):
        return False
    if built_in_phrases("values", "place_names").whole(words[-1]):
        return False
    names = built_in_phrases("column_values", "people")
    rest = [word for word in words if len(word) > 2 and not names.whole(word)]
    if rest:
        return names.leading(text) == "given" or bool(_CELTIC_SURNAME.match(text))
    return bool(names.within(text))
