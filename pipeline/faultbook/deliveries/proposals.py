"""What a file adds, changes or lacks against the books that are there, and what to do with it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from faultbook.deliveries.books import BookRow, ReceivedBook
from faultbook.deliveries.matching import Overlap, RowPair, best_partners, find_lookalikes


@dataclass(frozen=True)
class Choice:
    """Add the file beside all books, let it supersede `books`, or leave it out."""

    action: Literal["add", "supersede", "skip"]
    books: tuple[str, ...] = ()


ADD, SKIP = Choice("add"), Choice("skip")


@dataclass(frozen=True)
class FileOverlaps:
    """An incoming file, compared with each book of its stations and any other of its name.

    `was_superseded` means that this very file came before, and gave way to one with all its rows.
    `is_misplaced` means that it belongs to the other log, by all signs.
    """

    file: ReceivedBook
    overlaps: list[Overlap]
    was_superseded: bool = False
    is_misplaced: bool = False

    @cached_property
    def partners(self) -> dict[BookRow, RowPair]:
        return best_partners(self.overlaps)

    @cached_property
    def added(self) -> list[BookRow]:
        return [row for row in self.file.rows if row not in self.partners and row.is_needed]

    @cached_property
    def changed(self) -> list[RowPair]:
        return [pair for pair in self.partners.values() if pair.is_changed]

    @cached_property
    def lookalikes(self) -> list[RowPair]:
        """The added rows that may be earlier ones with a mended date."""
        return find_lookalikes((row for one in self.overlaps for row in one.missing), self.added)

    @property
    def is_present(self) -> bool:
        return any(one.book.sha256 == self.file.sha256 for one in self.overlaps)

    @cached_property
    def proposal(self) -> Choice:
        """The choice that loses no row: supersede only the books that the file has all of."""
        if self.is_present or self.is_misplaced or (self.was_superseded and self.overlaps):
            return SKIP
        if self.file.problems:
            return ADD
        covered = tuple(one.book.file for one in self.overlaps if one.is_covered)
        if covered:
            return Choice("supersede", covered)
        return ADD if self.added or self.changed or not self.overlaps else SKIP

    @property
    def choices(self) -> list[Choice]:
        """The proposal, and then all else that can be chosen."""
        books = [] if self.file.problems else [one.book.file for one in self.overlaps]
        each = (Choice("supersede", (book,)) for book in books)
        return list(dict.fromkeys([self.proposal, ADD, *each, SKIP]))

    def lost_by(self, choice: Choice) -> list[BookRow]:
        """Return the rows that this choice would take out of the workspace."""
        staying = (one.book for one in self.overlaps if one.book.file not in choice.books)
        elsewhere = {row.counted for book in staying for row in book.rows if row.counted}
        leaving = (one for one in self.overlaps if one.book.file in choice.books)
        return [row for one in leaving for row in one.lacking if row.counted not in elsewhere]

    def outdated_by(self, choice: Choice) -> list[RowPair]:
        """Return the pairs whose old row stays in its book, and must be excluded to count once.

        If that book goes on for longer, nothing shows which version is the newer. A run then asks.
        """
        return [
            pair
            for one in self.overlaps
            if choice != SKIP and one.book.file not in choice.books and not one.reaches_later
            for pair in one.pairs
            if pair.would_count_twice and not pair.is_weakened
        ]
