"""Compares the readings of one file, and puts each difference down to the setting that made it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import pandas as pd
from msgspec import structs

from faultbook.ingest.files.opening import Opened
from faultbook.ingest.ledger.class_cells import find_dangerous_rows
from faultbook.ingest.ledger.entries import CONTENT, Entry, Place, ReceivedRow
from faultbook.ingest.ledger.steps import ReadingStep
from faultbook.ingest.records.book import Book, LogReader, read_book
from faultbook.ingest.tables.corrections import classed_on_record
from faultbook.ingest.tables.headers import LOG, mentions
from faultbook.ingest.tables.loading import table_of
from faultbook.ingest.tables.table import Fate, FileTable, Flags
from faultbook.messages.kinds import warning_kind
from faultbook.messages.problems import FaultbookError
from faultbook.results.accounting import OpenQuestion
from faultbook.results.adjustments import Adjustment

# Where no reading shows a class that the sheet has, the first of these that is set has hidden it.
_CAN_HIDE_A_CLASS = ("ignored_column", "codes", "vocabulary", "layout")
_STATED = ["station", "start", "end", "spad"]


def read_step(opened: Opened, file: str, step: ReadingStep, log: LogReader) -> Book | None:
    """Read a file as one step does. None if it cannot be read so."""
    try:
        received = step.reader.lay_out(opened, file, LOG, step.source)
        table = table_of(received, LOG, step.source, step.reader)
        return read_book(table, step.source, replace(log, reader=step.reader))
    except FaultbookError:
        return None


def list_rows(book: Book) -> pd.DataFrame:
    """Return a book's records and bad rows by sheet and row, with `readable` to tell them apart."""
    frames = [book.records.assign(readable=True), book.bad_rows.assign(readable=False)]
    rows = pd.concat(frames) if all(map(len, frames)) else max(frames, key=len)
    rows.index = pd.MultiIndex.from_arrays([rows["sheet"].fillna("").values, rows["row"].values])
    return rows


def list_places(table: FileTable, which: Flags) -> list[Place]:
    rows = zip(table.sheets()[which], table.row[which].tolist(), strict=True)
    return [(table.file, sheet, row) for sheet, row in rows]


def account_for_file(
    opened: Opened, final: Book, steps: Sequence[ReadingStep], log: LogReader
) -> list[Entry]:
    """List what each step took out of the file or changed. `final` is the last step's reading."""
    file = final.table.file
    books = [*(read_step(opened, file, step, log) for step in steps[:-1]), final]
    read = [(step, book) for step, book in zip(steps, books, strict=True) if book]
    journal = _Journal(final, steps)
    for (_, before), (step, after) in pairwise(read):
        for row in _list_changed_rows(step, before, after):
            journal.note_row(step, row)
        for question in _list_closed_questions(step, before, after):
            journal.note_question(step, question)
        for place in _list_explained_classes(step, before, after):
            journal.note_unknown_class(step, place)
    readings = [book for _, book in read]
    journal.note_unexplained_rows(readings)
    journal.note_hidden_classes(opened, readings)
    return journal.close()


def _list_changed_rows(step: ReadingStep, before: Book, after: Book) -> list[ReceivedRow]:
    old = list_rows(before)
    new = list_rows(after).reindex(old.index)
    gone = new["readable"].isna()
    compared = [*CONTENT, "readable"]
    same = (old[compared] == new[compared]) | (old[compared].isna() & new[compared].isna())
    changed = gone | ~same.all(axis=1)
    if step.kind == "layout":
        # To supply what the reader could not read, or only guessed, changes nothing in the book.
        overridden = (~same[_STATED] & old[_STATED].notna()).any(axis=1)
        trusted = old["readable"] & (gone | (overridden & (not _has_guessed(before))))
        changed &= trusted | ((old["class"] == "dangerous") & (new["class"] != "dangerous"))
    return ReceivedRow.list_from(old.assign(taken_out=gone)[changed])


def _has_guessed(book: Book) -> bool:
    codes = [one.code for one in book.table.notices] + [one.code for one in book.table.doubts]
    return "columns_by_content" in codes or any(
        warning_kind(code).has("guessed_station") for code in codes
    )


def _list_closed_questions(step: ReadingStep, before: Book, after: Book) -> Iterator[OpenQuestion]:
    """Yield the questions that a step closes without giving an answer that could count against."""
    if step.kind == "layout":
        return
    table = after.table
    still = {(one.kind, one.sheet, one.row, one.column) for one in table.questions}
    live = set(list_places(table, table.live))
    dangerous = set(list_places(table, after.dangerous & table.live))
    guarded = set(list_places(before.table, before.guarded))
    for question in before.table.questions:
        place = table.file, question.sheet, question.row
        if (question.kind, question.sheet, question.row, question.column) in still:
            continue
        if question.kind == "unread_column":
            closed = step.kind == "ignored_column"
        elif question.kind == "row_set_aside" and place in live:
            judges = step.kind == "amended" or _calls_several_classes_harmless(step)
            closed = judges and place in guarded and place not in dangerous
        else:
            closed = place not in dangerous
        if closed:
            yield question


def _calls_several_classes_harmless(step: ReadingStep) -> bool:
    """Say whether it gives several class codes a harmless meaning. One may be the dangerous one."""
    if step.kind == "vocabulary":
        return len(step.reader.reading.vocabulary.values.get("protective", ())) > 1
    meanings = step.source.codes.get("class", {}).values() if step.kind == "codes" else ()
    return sum(step.reader.lexicon.side(meaning) != "dangerous" for meaning in meanings) > 1


def _list_explained_classes(step: ReadingStep, before: Book, after: Book) -> list[Place]:
    """List the rows whose class cannot be read without this step, and is harmless with it."""
    if step.kind not in ("codes", "vocabulary"):
        return []
    others = set(list_places(after.table, after.unknown_class | after.dangerous))
    return [one for one in list_places(before.table, before.unknown_class) if one not in others]


class _Journal:
    """The rows and questions of one file, under the adjustment that each is put down to."""

    def __init__(self, final: Book, steps: Sequence[ReadingStep]) -> None:
        self._final, self._steps, table = final, steps, final.table
        self._live = set(list_places(table, table.live | (table.fate == Fate.DUPLICATE)))
        self._classed = set(list_places(table, classed_on_record(table)))
        self._lines = {
            (line.sheet, line.row): line
            for line in sorted(table.corrections, key=lambda line: line.action == "exclude")
            if line.action != "confirm"
        }
        self._entries: dict[object, Entry] = {}
        self._taken_by: dict[Place, Entry] = {}

    def note_row(self, step: ReadingStep, row: ReceivedRow) -> None:
        entry = self._entry_for(step, row.place)
        entry.rows.append(row)
        if row.taken_out:
            self._taken_by[row.place] = entry

    def note_question(self, step: ReadingStep, question: OpenQuestion) -> None:
        place = self._final.table.file, question.sheet, question.row or 0
        self._entry_for(step, place).questions.append(question)

    def note_unknown_class(self, step: ReadingStep, place: Place) -> None:
        self._entry_for(step, place).unknown_classes.append(place)

    def note_unexplained_rows(self, readings: Sequence[Book]) -> None:
        """Note the rows that were dropped from a file which cannot be read with them."""
        table = self._final.table
        dangerous = set(list_places(table, self._final.dangerous))
        known = set(self._taken_by)
        for book in readings:
            known.update(list_places(book.table, book.table.fate == Fate.OTHER_ENTRY))
        for fate, kind in ((Fate.EXCLUDED, "amended"), (Fate.FILTERED, "filter")):
            step = next((step for step in self._steps if step.kind == kind), None)
            for place in list_places(table, table.fate == fate):
                if step and place not in known:
                    self.note_row(step, ReceivedRow(*place, dangerous=place in dangerous))

    def note_hidden_classes(self, opened: Opened, readings: Sequence[Book]) -> None:
        """Note the rows that a sheet calls dangerous in a cell which no reading takes so."""
        table = self._final.table
        hiding = [s for kind in _CAN_HIDE_A_CLASS for s in self._steps if s.kind == kind]
        # A column of classes that is merely unread is asked about.
        asked = any(question.kind == "unread_column" for question in table.questions)
        if not hiding or (asked and hiding[0].kind == "layout"):
            return
        seen = {place for book in readings for place in list_places(book.table, book.dangerous)}
        known = {row.place: row for entry in self._entries.values() for row in entry.rows}
        records = list_rows(self._final)
        for sheet in opened.sheets:
            if sheet.name not in {part.sheet for part in table.parts}:
                continue
            own = set(table.row[table.sheets() == sheet.name].tolist())
            parts = [p for book in readings for p in book.table.parts if p.sheet == sheet.name]
            classes = {part.positions.get("class", 0) for part in parts}
            ticks = {
                column.position
                for part in parts
                for column in part.unread_columns
                if column.looks_like == "dangerous" and "safety" in mentions(column.header)
            }
            for number in sorted(find_dangerous_rows(sheet, own, classes, ticks)):
                place, key = (table.file, sheet.name, number), (sheet.name or "", number)
                if place in seen:
                    continue
                row = known.get(place) or ReceivedRow(*place)
                if key in records.index:
                    (row,) = ReceivedRow.list_from(records.loc[[key]])
                gone = row.taken_out and place not in self._taken_by
                self.note_row(hiding[0], structs.replace(row, dangerous=True, taken_out=gone))

    def close(self) -> list[Entry]:
        """Return the entries. A row that is out in the end is taken out by just one of them."""
        entries = []
        for entry in self._entries.values():
            rows = []
            for row in {row.place: row for row in entry.rows}.values():
                taker = None if row.place in self._live else self._taken_by.get(row.place)
                if taker is None or taker is entry or row.dangerous or row.passed_signal:
                    rows.append(structs.replace(row, taken_out=taker is entry))
            if rows or entry.questions:
                entries.append(structs.replace(entry, rows=rows))
        return entries

    def _entry_for(self, step: ReadingStep, place: Place) -> Entry:
        adjustment = (
            self._correction_adjustment(place) if step.kind == "amended" else step.adjustment
        )
        assert adjustment
        key = adjustment.kind, adjustment.setting, adjustment.file, adjustment.row
        return self._entries.setdefault(key, Entry(adjustment=adjustment))

    def _correction_adjustment(self, place: Place) -> Adjustment:
        """Return the adjustment that corrected this row.

        A row with no line of its own has a ditto mark for a corrected cell above it.
        """
        _, sheet, row = place
        line = self._lines.get((sheet, row))
        if line is None:
            lines = self._lines.values() or self._final.table.corrections
            line = min(lines, key=lambda one: (one.sheet != sheet, one.row > row, row - one.row))
        reclassed = place in self._classed
        return Adjustment(
            kind="excluded"
            if line.action == "exclude"
            else "reclassed"
            if reclassed
            else "amended",
            file=line.written_in,
            row=line.line,
            author=line.author,
            reason=line.reason,
        )
