"""Removes a book, and undoes the arrival or the removal of one."""

import dataclasses
from pathlib import Path

from msgspec.structs import replace

from faultbook.audit.bundle import issued_periods
from faultbook.conventions import layout
from faultbook.deliveries.books import Library, ReceivedBook
from faultbook.deliveries.corrections import Carrier, add_lines, remove_lines
from faultbook.deliveries.filing import NewFile, exchange_books, sources_from
from faultbook.deliveries.journal import (
    Arrival,
    Delivery,
    read_deliveries,
    record_delivery,
    write_journal,
)
from faultbook.deliveries.matching import Overlap, compare_with_book
from faultbook.deliveries.stations import rename_changes
from faultbook.deliveries.trial import Trial
from faultbook.deliveries.withdrawals import Signer, remove_withdrawals, withdraw_rows
from faultbook.messages.problems import FaultbookError, problem, refusal
from faultbook.settings.editing import REMOVE


def remove_book(workspace: Path, file: str, signer: Signer) -> str:
    """Take a book out of raw/ with its settings and corrections, and return where it is kept.

    If an issued report counts records that no other book has, the signer withdraws them.
    """
    with Trial(workspace) as trial:
        library = Library(trial)
        book = library.book(file)
        retired, _ = exchange_books(library, [book], [], Carrier(library, [file]))
        elsewhere = {row.counted for other in library.books() for row in other.rows}
        lost = (row for row in book.rows if row.counted not in elsewhere)
        withdrawn = withdraw_rows(trial, lost, book.stations, signer)
        blank = [name for name in ("reason", "author") if not getattr(signer, name)]
        if withdrawn and blank:
            raise FaultbookError(problem("field.withdraws", column=name) for name in blank)
        log = next(iter(book.sources))
        arrival = Arrival(name=book.name, log=log, retired=retired, withdrawn=withdrawn)
        record_delivery(trial, [arrival], str(signer.day))
        trial.save()
    return retired[0].kept


def undo_arrivals(workspace: Path, number: int, places: list[int] | None = None) -> None:
    """Undo the files at these places of a delivery, or all of its files.

    What they superseded comes back with its settings and corrections. A correction made since
    then follows its record back. The files themselves are kept in replaced/.
    """
    delivery = next((one for one in read_deliveries(workspace) if one.number == number), None)
    if delivery is None:
        raise refusal("changed_elsewhere")
    arrivals = list(delivery.arrivals)
    with Trial(workspace) as trial:
        library = Library(trial)
        for place, arrival in reversed(list(enumerate(arrivals))):
            if not arrival.undone and (places is None or place in places):
                _undo(library, arrival)
                arrivals[place] = replace(arrival, undone=True)
        if arrivals == delivery.arrivals:
            raise refusal("changed_elsewhere")
        write_journal(trial, replace(delivery, arrivals=arrivals))
        _move_period_back(trial, replace(delivery, arrivals=arrivals))
        trial.save()


def _move_period_back(trial: Trial, undone: Delivery) -> None:
    """Go back to the earlier period, once no file is left of those that came since it moved on.

    The period stays if the user has chosen another since, or has issued its report.
    """
    deliveries = [
        undone if one.number == undone.number else one for one in read_deliveries(trial.workspace)
    ]
    mover = next((one for one in reversed(deliveries) if one.moved_period), None)
    if mover is None or mover.moved_period is None:
        return
    before, after = mover.moved_period
    since = (a for one in deliveries if one.number >= mover.number for a in one.arrivals)
    if any(arrival.file and not arrival.undone for arrival in since):
        return
    issued = map(str, issued_periods(trial.workspace / layout.ISSUED))
    if trial.settings.period == after and after not in issued:
        trial.change_settings({("period",): before, ("draft_until",): None})
    write_journal(trial, replace(mover, moved_period=None))


def _undo(library: Library, arrival: Arrival) -> None:
    trial = library.trial
    leaving = [_as_it_arrived(library, arrival.file, arrival)] if arrival.file else []
    coming = []
    for book in arrival.retired:
        kept = trial.workspace / book.kept
        if not kept.is_file() or trial.sha256(kept) != book.sha256:
            raise refusal("cannot_undo.not_kept", file=book.kept)
        coming.append(NewFile(book.file, kept.read_bytes(), sources_from(book.sources)))
    remove_lines(library, arrival.other_lines)
    remove_withdrawals(trial, arrival.withdrawn)
    before = Carrier(library, [book.file for book in leaving])
    _, files = exchange_books(library, leaving, coming, before)
    for book, file in zip(arrival.retired, files, strict=True):
        add_lines(library, [cells | {"file": file} for cells in book.corrections])
        for newer in leaving:
            before.carry_into(file, [_not_yet_corrected(newer, library.book(file))])
    for old, new in arrival.renamed.items():
        changes = rename_changes(trial.settings, new, old)
        trial.change_settings(changes | {("reading", "aliases", new): REMOVE})


def _as_it_arrived(library: Library, file: str, arrival: Arrival) -> ReceivedBook:
    path = library.trial.root / file
    if not path.is_file() or library.trial.sha256(path) != arrival.sha256:
        raise refusal("cannot_undo.superseded", file=file)
    return library.book(file)


def _not_yet_corrected(newer: ReceivedBook, restored: ReceivedBook) -> Overlap:
    """Pair the rows, each with only the corrections that the restored book does not have."""
    overlap = compare_with_book(newer, restored)
    pairs = []
    for pair in overlap.pairs:
        present = {(done.action, done.column) for done in pair.new.corrections}
        later = [done for done in pair.old.corrections if (done.action, done.column) not in present]
        pairs.append(
            dataclasses.replace(pair, old=dataclasses.replace(pair.old, corrections=later))
        )
    return Overlap(newer, pairs, [])
