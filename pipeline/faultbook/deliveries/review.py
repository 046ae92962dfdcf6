"""A delivery, worked out in a trial so that the user can look at it before anything is saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from msgspec import structs

from faultbook.audit.bundle import issued_periods
from faultbook.conventions import layout
from faultbook.conventions.names import NO_STATION
from faultbook.conventions.periods import Period
from faultbook.deliveries.books import BookRow, Library, ReceivedBook, Sources, sources_of
from faultbook.deliveries.corrections import Carrier, exclude_rows
from faultbook.deliveries.filing import NewFile, exchange_books, give_sources
from faultbook.deliveries.journal import Arrival, read_deliveries, record_delivery
from faultbook.deliveries.layouts import Layout, find_layout
from faultbook.deliveries.matching import Overlap, RowPair, compare_with_book, find_renames
from faultbook.deliveries.proposals import SKIP, Choice, FileOverlaps
from faultbook.deliveries.stations import rename_changes
from faultbook.deliveries.trial import Trial
from faultbook.deliveries.withdrawals import UNSIGNED, Signer, withdraw_rows
from faultbook.ingest.files.folders import path_key
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import refusal
from faultbook.results.accounting import Correction, LogRole
from faultbook.settings.reading import Source


@dataclass(frozen=True)
class SentFile:
    """A file outside the workspace, under the name that it was sent with."""

    path: Path
    log: LogRole


@dataclass(frozen=True)
class FileDecision:
    """What the user says of one file. The defaults accept all that is proposed."""

    choice: Choice | None = None
    station: str | None = None  # for rows that name none
    reads_as_proposed: bool = True
    is_rename: bool = True
    guesses: frozenset[int] = frozenset()  # the positions of the columns whose guess is right


@dataclass(frozen=True)
class ReviewedFile:
    """What happens to one file. `book` is the file as it will be read, with its corrections.

    `other_log_book` is a book of the other log with its headers, if none of its own log has them.
    """

    sent: SentFile
    layout: Layout
    renames: dict[str, str]
    comparison: FileOverlaps
    choice: Choice
    book: ReceivedBook
    arrival: Arrival
    other_log_book: ReceivedBook | None = None
    carried: int = 0
    left_behind: list[Correction] = field(default_factory=list)

    @property
    def proposed_station(self) -> str | None:
        """The station for rows that name none, unless the user gives another."""
        return (self.layout.proposed or self.layout.sources[self.sent.log]).station

    @property
    def needs_station(self) -> bool:
        """Whether the file does not itself say whose it is."""
        unplaced = any(one.kind == "no_station" for one in self.book.problems)
        unplaced |= bool(self.book.rows) and not self.book.stations
        return unplaced or bool(self.book.sources[self.sent.log].station)

    @property
    def lost(self) -> list[BookRow]:
        return self.comparison.lost_by(self.choice)

    @property
    def staying(self) -> list[Overlap]:
        """The books that will be read beside the file."""
        overlaps = self.comparison.overlaps if self.choice != SKIP else ()
        return [one for one in overlaps if one.book.file not in self.choice.books]

    @property
    def dropped(self) -> list[BookRow]:
        """The rows that the station has taken out, and that still count from an earlier book."""
        return [row for one in self.staying for row in one.dropped_by(self.comparison.file)]

    @property
    def weakened(self) -> list[BookRow]:
        """The rows that will count beside a new version which says less."""
        return [pair.old for one in self.staying for pair in one.pairs if pair.is_weakened]

    @property
    def lookalikes(self) -> list[RowPair]:
        staying = {one.book.file for one in self.staying}
        return [pair for pair in self.comparison.lookalikes if pair.old.file in staying]

    @property
    def outdated(self) -> list[RowPair]:
        return self.comparison.outdated_by(self.choice)


class Review:
    """Works out a delivery. Nothing is saved until `accept`.

    The files are taken in their order, so each is compared with those before it too. `answers`
    are by a file's place among them. Pass the review that this one revises as `earlier`.
    """

    def __init__(
        self,
        workspace: Path,
        files: Sequence[SentFile],
        signer: Signer,
        answers: Mapping[int, FileDecision] | None = None,
        earlier: "Review | None" = None,
    ) -> None:
        self.signer, self.answers = signer, dict(answers or {})
        self._trial = Trial(workspace)
        self._library: Library = Library(self._trial, earlier._library if earlier else None)
        arrivals = [a for one in read_deliveries(workspace) for a in one.arrivals if not a.undone]
        self._superseded = {
            book.sha256 for a in arrivals if a.file and not a.rows_lost for book in a.retired
        }
        self._earlier_books = self._library.books()
        self._stations = {k: v for book in self._earlier_books for k, v in book.stations.items()}
        self._issued = issued_periods(workspace / layout.ISSUED)
        self._has_report = bool(self._issued) or (workspace / layout.RESULTS).exists()
        self.files = [
            self._take(sent, self.answers.get(number, FileDecision()))
            for number, sent in enumerate(files)
        ]
        self.next_period = self._find_next_period()

    @property
    def is_current(self) -> bool:
        return self._trial.is_current

    @property
    def needs_reason(self) -> bool:
        return any(file.lost for file in self.files)

    @property
    def needs_author(self) -> bool:
        return self.needs_reason or any(file.outdated for file in self.files)

    def accept(self) -> None:
        """Save the delivery in the workspace, with a journal from which it can be undone."""
        if self.needs_author and not self.signer.author:
            raise refusal("field.blank", column="author")
        if self.needs_reason and not self.signer.reason:
            raise refusal("field.blank", column="reason")
        trial, moved = self._trial, None
        if self.next_period:
            moved = str(trial.settings.period), str(self.next_period)
            trial.change_settings({("period",): str(self.next_period), ("draft_until",): None})
        arrivals = [_with_period(file, trial.settings.period) for file in self.files]
        record_delivery(trial, arrivals, str(self.signer.day), moved)
        trial.save()
        trial.discard()

    def discard(self) -> None:
        self._trial.discard()

    def _take(self, sent: SentFile, answer: FileDecision) -> ReviewedFile:
        library, trial = self._library, self._trial
        wanted = f"{layout.RAW}/{sent.log}/{sent.path.name}"
        usual = sources_of(wanted, trial.settings).get(sent.log, Source())
        found = find_layout(library, sent.path, sent.log, self._books(sent.log), usual)
        found = self._with_owner(found, sent)
        sources = _answered_sources(found, sent.log, answer)
        file = library.incoming(sent.path, sources)
        renames = find_renames(file, self._books(sent.log), self._stations)
        renames = {old: new for old, new in renames.items() if new != NO_STATION}
        renamed = renames if answer.is_rename and answer.choice != SKIP else {}
        for old, new in renamed.items():
            trial.change_settings(rename_changes(trial.settings, old, new))
        comparison = self._compare(library.incoming(sent.path, sources), sent.log)
        other = self._find_book_of_other_log(file, sent.log)
        # Before the first report, an error log may be the first of its kind and only look alike.
        if other and (self._has_report or _share_a_record(file, other)):
            comparison = replace(comparison, is_misplaced=True)
        choice = answer.choice if answer.choice in comparison.choices else comparison.proposal
        file, known = comparison.file, {*self._stations.values(), *renamed.values()}
        newcomers = [name for key, name in file.stations.items() if key not in self._stations]
        arrival = Arrival(
            name=sent.path.name,
            log=sent.log,
            sha256=file.sha256,
            stations=list(file.stations.values()),
            new_stations=[n for n in newcomers if n not in known] if self._has_report else [],
            renamed=renamed,
        )
        reviewed = ReviewedFile(sent, found, renames, comparison, choice, file, arrival, other)
        return reviewed if choice == SKIP else self._file(reviewed, wanted)

    def _books(self, log: LogRole) -> list[ReceivedBook]:
        return [book for book in self._library.books() if log in book.sources]

    def _with_owner(self, found: Layout, sent: SentFile) -> Layout:
        """Propose a station for a file that names none, if its records tell whose it is."""
        sources = _answered_sources(found, sent.log, FileDecision())
        file = self._library.incoming(sent.path, sources)
        # A device register places some such rows, and leaves the others unreadable.
        unreadable = sum(row.is_unreadable for row in file.rows)
        if unreadable and not sources[sent.log].station:
            placed = self._library.incoming(sent.path, _with_station(sources, NO_STATION))
            # A mistyped date stays unreadable, and says nothing of whose book this is.
            if sum(row.is_unreadable for row in placed.rows) < unreadable:
                file = placed
        if list(file.stations.values()) != [NO_STATION]:
            return found
        owner = next(iter(find_renames(file, self._books(sent.log), self._stations)), None)
        return replace(found, proposed=_with_station(sources, owner)[sent.log]) if owner else found

    def _find_book_of_other_log(self, file: ReceivedBook, log: LogRole) -> ReceivedBook | None:
        """Find the sign that a file was dropped in the wrong place."""
        alike = [book for book in self._earlier_books if book.headers & file.headers]
        if any(log in book.sources for book in alike):
            return None
        return max(alike, key=lambda book: _share_a_record(file, book), default=None)

    def _compare(self, file: ReceivedBook, log: LogRole) -> FileOverlaps:
        def is_related(book: ReceivedBook) -> bool:
            if book.stations and file.stations:
                return not book.stations.keys().isdisjoint(file.stations)
            return path_key(book.name) == path_key(file.name)

        overlaps = [compare_with_book(book, file) for book in self._books(log) if is_related(book)]
        return FileOverlaps(file, overlaps, file.sha256 in self._superseded)

    def _file(self, reviewed: ReviewedFile, wanted: str) -> ReviewedFile:
        library, comparison, choice = self._library, reviewed.comparison, reviewed.choice
        incoming = comparison.file
        leaving = [one.book for one in comparison.overlaps if one.book.file in choice.books]
        namesakes = (
            book.file for book in leaving if path_key(book.name) == path_key(incoming.name)
        )
        new = NewFile(next(namesakes, wanted), reviewed.sent.path.read_bytes(), incoming.sources)
        carrier = Carrier(library, choice.books)
        retired, (file,) = exchange_books(library, leaving, [new], carrier)
        if not reviewed.lost:
            self._superseded.update(book.sha256 for book in leaving)
        self._keep_station(file, incoming)
        carrier.carry_into(file, comparison.overlaps)
        excluded = [(pair.old, self._signature(file, pair)) for pair in reviewed.outdated]
        lines = exclude_rows(library, excluded)
        names = {key: name for book in leaving for key, name in book.stations.items()}
        withdrawn = withdraw_rows(self._trial, reviewed.lost, names, self.signer)
        return replace(
            reviewed,
            book=library.book(file),
            arrival=structs.replace(
                reviewed.arrival,
                file=file,
                retired=retired,
                rows_lost=len(reviewed.lost),
                other_lines=lines,
                withdrawn=withdrawn,
            ),
            carried=carrier.carried,
            left_behind=carrier.left_behind,
        )

    def _keep_station(self, file: str, incoming: ReceivedBook) -> None:
        """State the station if it came from the file's name, and the file had to get a number."""
        if Path(file).name == incoming.name or len(incoming.stations) != 1:
            return
        if self._library.book(file).stations != incoming.stations:
            (station,) = incoming.stations.values()
            give_sources(self._trial, file, _with_station(incoming.sources, station))

    def _signature(self, file: str, pair: RowPair) -> dict[str, str]:
        reason = phrase("delivery.outdated_row", book=Path(file).name, row=pair.new.row)
        return {
            "reason": reason.in_language(self._trial.settings.report.language),
            "author": self.signer.author or UNSIGNED,
            "date": str(self.signer.day),
        }

    def _find_next_period(self) -> Period | None:
        """Move on from a period that is issued, once records of a later one arrive."""
        current = self._trial.settings.period
        if not current or Period.parse(current) not in self._issued:
            return None
        period = Period.parse(current)
        while period in self._issued:
            period = period.shift(1)
        days = (day for file in self.files for day in _new_days(file))
        return period if any(day >= period.start for day in days) else None


def _answered_sources(found: Layout, log: LogRole, answer: FileDecision) -> Sources:
    sources = dict(found.sources)
    if found.proposed and answer.reads_as_proposed:
        sources[log] = found.proposed
    ticked = (column for column in found.guesses if column.position in answer.guesses)
    guessed = {column.guess: column.header for column in ticked}
    if guessed:
        changes: dict[str, object] = {"columns": sources[log].columns | guessed}
        if "station" in guessed:
            changes["station"] = None
        sources[log] = sources[log].model_copy(update=changes)
    return _with_station(sources, answer.station) if answer.station else sources


def _with_station(sources: Sources, station: str) -> Sources:
    changes = {"station": station, "station_from": None}
    return {log: source.model_copy(update=changes) for log, source in sources.items()}


def _share_a_record(file: ReceivedBook, book: ReceivedBook) -> bool:
    def starts(one: ReceivedBook) -> set[object]:
        events = (row.received for row in one.rows)
        return {(event.station, event.start) for event in events if event and event.timed}

    return not starts(file).isdisjoint(starts(book))


def _new_days(file: ReviewedFile) -> list[date]:
    added = file.comparison.added if file.choice != SKIP else ()
    return [row.received.start.date() for row in added if row.received]


def _with_period(file: ReviewedFile, period: str | None) -> Arrival:
    """Say that the file was sent for the period, unless it only makes up for an earlier one."""
    days, comparison = _new_days(file), file.comparison
    is_late = period and days and max(days) < Period.parse(period).start
    is_stale = comparison.was_superseded or any(one.reaches_later for one in comparison.overlaps)
    is_refused = file.choice == SKIP and (comparison.proposal != SKIP or comparison.is_misplaced)
    speaks = not (is_late or is_stale or is_refused or file.book.problems)
    return structs.replace(file.arrival, period=(period or "") if speaks else None)
