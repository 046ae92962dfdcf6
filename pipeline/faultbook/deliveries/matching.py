"""Which rows of a new file tell of the same events as those of a book that is already there."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from faultbook.deliveries.books import BookRow, Event, ReceivedBook
from faultbook.ingest.tables.record_search import same_value

# Two rows with the same value of a sign tell of one event. None matches nothing.
Sign = Callable[[BookRow], Hashable]
EventSign = Callable[[Event, BookRow], Hashable]

# Any of these is enough. The surest comes first.
_SURE: tuple[EventSign, ...] = (
    lambda event, row: (event, frozenset(row.words.items())),
    lambda event, _: event,
    lambda event, _: (event.station, event.start, event.device) if event.timed else None,
)
# These could hold by chance, so they count only between two versions of one book.
_LIKELY: tuple[EventSign, ...] = (
    lambda event, _: (event.station, event.start) if event.timed else None,
    lambda event, _: event.end and (event.station, event.end, event.device),
    lambda event, _: event.end and (event.start, event.end, event.device),
    lambda event, row: (event.station, event.start.date(), frozenset(row.words.items())),
    lambda event, _: _clock_times(event),
)
_FEWEST_CELLS = 3  # of a row that is known by all its cells but one
_MISTYPED_BY = timedelta(days=31)  # at most, for a wrong day or a neighbouring month


@dataclass(frozen=True)
class RowPair:
    """One event, in the book that is there and in the new file."""

    old: BookRow
    new: BookRow

    @cached_property
    def reworded(self) -> list[str]:
        """The fields, other than times, in which the station now writes something else."""
        old, new = self.old.words, self.new.words
        amended = {correction.new for correction in self.old.corrections}
        return [
            name
            for name, text in new.items()
            if name in old and text not in amended and not same_value(old[name], text)
        ]

    @cached_property
    def is_changed(self) -> bool:
        """A cell that the station has mended just as a correction did is no change."""
        old, new = self.old, self.new
        if new.received is None:
            return old.received is not None or old.cells != new.cells
        return new.received not in (old.received, old.counted) or bool(self.reworded)

    @property
    def is_weakened(self) -> bool:
        """Whether the new version is no longer a record, or no longer tells of danger."""
        old, new = self.old, self.new
        if not (self.is_changed and old.counted):
            return False
        if new.received is None:
            # A slip that was corrected here may come again, and the correction follows it.
            same_slip = old.received is None and new.is_unreadable
            return not same_slip or (_may_be_dangerous(old) and bool(self.reworded))
        was_dangerous = old.received is not None and old.received.dangerous
        return (old.suspect and not new.suspect) or (was_dangerous and not new.received.dangerous)

    @property
    def would_count_twice(self) -> bool:
        """Whether a run that reads both books would not see that the two rows are one."""
        old, new = self.old.counted, self.new.received
        if old is None or new is None:
            return old is not None and self.is_changed
        if new in (old, self.old.received):
            return False
        return old.end is not None or old != new._replace(end=None)


@dataclass(frozen=True)
class Overlap:
    """A new file against one book. `missing` are the book's rows that the file does not have."""

    book: ReceivedBook
    pairs: list[RowPair]
    missing: list[BookRow]

    @property
    def lacking(self) -> list[BookRow]:
        """The rows that would be lost if the file took the book's place."""
        return [*self.missing, *(pair.old for pair in self.pairs if pair.is_weakened)]

    def dropped_by(self, file: ReceivedBook) -> list[BookRow]:
        """Return the missing rows that a later first day of this version does not explain."""
        missing = self.missing if self.pairs else ()
        return [row for row in missing if _within(row, file) or _may_be_dangerous(row)]

    @property
    def is_covered(self) -> bool:
        """Whether the file is a version of the book that has all of it."""
        is_version = bool(self.pairs) or not self.book.rows
        return is_version and not self.lacking and not self.book.problems

    @property
    def reaches_later(self) -> bool:
        """Whether the book goes on after the rows that they share, so that it may be the newer."""
        shared = [pair.old.event.start for pair in self.pairs if pair.old.event]
        last = max(shared, default=datetime.max)
        return any(row.counted and row.counted.start > last for row in self.missing)


def compare_with_book(book: ReceivedBook, file: ReceivedBook) -> Overlap:
    matcher = _Matcher(book.rows, file.rows)
    for sign in _SURE:
        matcher.match_events(sign)
    matcher.match(lambda row: None if row.received else _cells(row), _cells)
    matcher.match(_cells, lambda row: None if row.received else _cells(row))
    if matcher.pairs:

        def in_shared_days(pair: RowPair) -> bool:
            return _within(pair.old, file) or _within(pair.new, book)

        for sign in _LIKELY:
            matcher.match_events(sign, in_shared_days)
        matcher.match_unreadable()
    # A row that is no record, and was only written twice, is not missed.
    present = {_cells(row) for row in file.rows}
    missing = (row for row in matcher.old if row.event or _cells(row) not in present)
    return Overlap(book, matcher.pairs, [row for row in missing if row.is_needed])


def best_partners(overlaps: Iterable[Overlap]) -> dict[BookRow, RowPair]:
    """Give each new row one old row: the version that counts, where several books have it."""
    pairs = (pair for overlap in overlaps for pair in overlap.pairs)

    def merit(pair: RowPair) -> tuple[bool, bool, int]:
        return pair.old.is_needed, not pair.is_changed, len(pair.old.corrections)

    return {pair.new: pair for pair in sorted(pairs, key=merit)}


def find_lookalikes(missing: Iterable[BookRow], added: Iterable[BookRow]) -> list[RowPair]:
    """Pair the rows that differ only by some days. A fault can recur, so this proves nothing."""
    matcher = _Matcher([row for row in missing if row.counted], list(added))

    def is_near(pair: RowPair) -> bool:
        old, new = pair.old.event, pair.new.event
        return bool(old and new and abs(old.start - new.start) <= _MISTYPED_BY)

    matcher.match_events(lambda event, _: event.end and _clock_times(event), is_near)
    return matcher.pairs


def find_renames(
    file: ReceivedBook, books: Sequence[ReceivedBook], earlier: Mapping[str, str]
) -> dict[str, str]:
    """Find stations that the file calls by a new name, and return {old name: new name}.

    `earlier` has the stations that may have been renamed, by key. The sign of it is that most of
    their records in the file's days stand there under a name that no book has.
    """
    known = {key for book in books for key in book.stations}
    events = [row.received for row in file.rows if row.received]
    newcomers = {event[1:]: event.station for event in events if event.station not in known}
    if not newcomers or file.span is None:
        return {}
    first, last = file.span
    old_events = {row.received for book in books for row in book.rows if row.received}
    totals = Counter(event.station for event in old_events)
    in_span = Counter(event.station for event in old_events if first <= event.start <= last)
    twins = Counter(
        (event.station, newcomers[event[1:]])
        for event in old_events
        if event.timed and event[1:] in newcomers
    )
    renames: dict[str, str] = {}
    for (old, new), count in twins.most_common():
        # One storm can stop two stations at the same minute.
        enough = 2 * count > in_span[old] and count >= min(2, totals[old])
        free = old in earlier and old not in file.stations
        if enough and free and file.stations[new] not in renames.values():
            renames.setdefault(earlier[old], file.stations[new])
    return renames


class _Matcher:
    """Pairs rows sign by sign. `old` and `new` hold those that are still alone."""

    def __init__(self, old: Sequence[BookRow], new: Sequence[BookRow]) -> None:
        # Of an excluded row and its double that counts, the one that counts is paired first.
        self.old, self.new = sorted(old, key=lambda row: not row.is_needed), list(new)
        self.pairs: list[RowPair] = []

    def match_events(
        self, sign: EventSign, allowed: Callable[[RowPair], bool] = lambda _: True
    ) -> None:
        """Compare with the old rows as received, and then as corrected."""

        def as_received(row: BookRow) -> Hashable:
            return row.received and sign(row.received, row)

        self.match(as_received, as_received, allowed)
        self.match(lambda row: row.counted and sign(row.counted, row), as_received, allowed)

    def match(
        self, of_old: Sign, of_new: Sign, allowed: Callable[[RowPair], bool] = lambda _: True
    ) -> None:
        waiting: dict[Hashable, deque[BookRow]] = defaultdict(deque)
        for row in self.old:
            key = of_old(row)
            if key is not None:
                waiting[row.log, key].append(row)
        found = []
        for row in self.new if waiting else ():
            rivals = waiting.get((row.log, of_new(row)), deque())
            pair = next(filter(allowed, (RowPair(old, row) for old in rivals)), None)
            if pair:
                rivals.remove(pair.old)
                found.append(pair)
        self._take(found)

    def match_unreadable(self) -> None:
        """Pair a row that could not be read with one that differs from it in a single cell."""
        for field in sorted({name for row in self.old if not row.received for name in row.cells}):

            def others(row: BookRow, field: str = field) -> Hashable:
                cells = frozenset(
                    cell for cell in row.cells.items() if cell[1] and cell[0] != field
                )
                return cells if len(cells) >= _FEWEST_CELLS else None

            self.match(lambda row: others(row) if _is_unreadable(row) else None, others)

    def _take(self, pairs: Sequence[RowPair]) -> None:
        paired = {row for pair in pairs for row in (pair.old, pair.new)}
        self.old = [row for row in self.old if row not in paired]
        self.new = [row for row in self.new if row not in paired]
        self.pairs += pairs


def _may_be_dangerous(row: BookRow) -> bool:
    return row.suspect or bool(row.event and row.event.dangerous)


def _is_unreadable(row: BookRow) -> bool:
    """Tell whether a row is no record because it could not be read.

    An inspection is no record either, but next month's differs from it only in its date.
    """
    return row.received is None and (row.counted is not None or row.is_unreadable)


def _cells(row: BookRow) -> Hashable:
    return frozenset(cell for cell in row.cells.items() if cell[1]) or None


def _clock_times(event: Event) -> Hashable:
    """Return all of an event but its date, which is the commonest thing to be mended."""
    if not event.timed or not (event.end or event.device):
        return None
    return event.station, event.start.time(), event.end and event.end.time(), event.device


def _within(row: BookRow, book: ReceivedBook) -> bool:
    return bool(row.event and book.span and book.span[0] <= row.event.start <= book.span[1])
