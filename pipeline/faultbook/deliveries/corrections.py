"""Corrections follow their records from one version of a book into the next."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from faultbook.deliveries.books import BookRow, Library
from faultbook.deliveries.journal import LineCells
from faultbook.deliveries.matching import Overlap, RowPair, best_partners
from faultbook.ingest.corrections.writing import LineWriter
from faultbook.ingest.side_tables.writing import table_lines, with_lines, without_lines
from faultbook.ingest.tables.corrections import CLASS, Line
from faultbook.ingest.tables.record_search import same_value
from faultbook.messages.problems import FaultbookError
from faultbook.results.accounting import Correction

_TABLE = "corrections"

Place = tuple[str | None, int | None]  # a line's file and row


class Carrier:
    """Takes the corrections of some books over into a new file. Make it before they are retired.

    Afterwards `carried` counts the lines that followed. `left_behind` has those that did not,
    because the row has gone or the station has changed what they speak of.
    """

    def __init__(self, library: Library, retired: Collection[str]) -> None:
        self._library, self._retired = library, retired
        self._lines = list(library.reader.reader.corrections)
        self._cells = _cells_by_place(library)
        self.carried = 0
        self.left_behind: list[Correction] = []

    def lines_of(self, file: str) -> list[LineCells]:
        """Return the book's lines, each written so that it names this book alone."""
        own = (line for line in self._lines if line.correction.file == file)
        return [self._cells[_place(line.correction)] | {"file": file} for line in own]

    def remove_retired_lines(self) -> None:
        """Remove the lines that would be left with no file, which would stop a run."""
        files: dict[Place, set[str]] = defaultdict(set)
        for line in self._lines:
            files[_place(line.correction)].add(line.correction.file)
        _remove(self._library, [p for p, own in files.items() if own <= set(self._retired)])

    def carry_into(self, file: str, overlaps: Sequence[Overlap]) -> None:
        """Write the lines for a file that is now in raw/, given how it overlaps the books."""
        trial, best = self._library.trial, best_partners(overlaps)
        of_records = {_place(one.correction): one for one in self._lines if one.reach == "record"}
        written = self._rules_for(file, {pair.old.file for pair in best.values()})
        following = [
            (pair, done)
            for pair in best.values()
            for done in pair.old.corrections
            if _place(done) in of_records
        ]
        if following:
            writer = LineWriter(trial.root, trial.settings, file)
            for pair, done in following:
                try:
                    written += _follow(writer, of_records[_place(done)], done, pair)
                except (FaultbookError, _NoLongerFitsError):
                    self.left_behind.append(done)
        paired = (pair.old for overlap in overlaps for pair in overlap.pairs)
        with_a_row = {_place(done) for row in paired for done in row.corrections}
        self.left_behind += [
            line.correction
            for place, line in of_records.items()
            if line.correction.file in self._retired and place not in with_a_row
        ]
        self.left_behind.sort(key=lambda one: one.line or 0)
        self.carried = len(written)
        add_lines(self._library, written)

    def _rules_for(self, file: str, overlapped: set[str]) -> list[LineCells]:
        """Copy the rules of the books that the file goes on from, unless they reach it already."""
        books = {*self._retired, *overlapped}
        present = self._library.reader.reader.corrections
        reaching = [_rule(line) for line in present if line.correction.file == file]
        rules = {
            _rule(line): self._cells[_place(line.correction)] | {"file": file}
            for line in self._lines
            if line.reach != "record" and line.correction.file in books
        }
        return [cells for rule, cells in rules.items() if rule not in reaching]


def exclude_rows(library: Library, rows: Iterable[tuple[BookRow, LineCells]]) -> list[LineCells]:
    """Exclude each row with its reason, author and date, and return the new lines."""
    trial, writers, lines = library.trial, dict[str, LineWriter](), []
    for row, signed in rows:
        if row.file not in writers:
            writers[row.file] = LineWriter(trial.root, trial.settings, row.file)
        lines.append(writers[row.file].cells(row.sheet, row.row, "exclude") | signed)
    add_lines(library, lines)
    return lines


def add_lines(library: Library, lines: Sequence[LineCells]) -> None:
    if lines:
        trial = library.trial
        trial.edit_table(with_lines(trial.root, _TABLE, lines, trial.settings))


def remove_lines(library: Library, lines: Sequence[LineCells]) -> None:
    """Remove those of the lines that are still there."""

    def filled_cells(cells: LineCells) -> LineCells:
        return {name: " ".join(text.split()) for name, text in cells.items() if text}

    unwanted = list(map(filled_cells, lines))
    present = _cells_by_place(library) if lines else {}
    _remove(library, [place for place, cells in present.items() if filled_cells(cells) in unwanted])


class _NoLongerFitsError(Exception):
    """The station has changed what the correction speaks of, so someone must look again."""


def _follow(writer: LineWriter, line: Line, done: Correction, pair: RowPair) -> Iterator[LineCells]:
    """Yield the line for the new row, or nothing if the station has made the same change."""
    new = pair.new
    signed = {"reason": done.reason, "author": done.author, "date": done.date}
    if line.action in ("amend", "replace"):
        cells = writer.cells(new.sheet, new.row, "amend", done.column, done.new or "")
        if same_value(cells["new"], cells["old"]):
            return
        if not same_value(done.old or "", cells["old"]):
            raise _NoLongerFitsError
    else:
        cells = writer.cells(new.sheet, new.row, line.action, new=done.new or "")
        # Whoever judged a row harmless has not seen what the station has written since.
        judged_dangerous = pair.old.counted is not None and pair.old.counted.dangerous
        if not (line.action == CLASS and judged_dangerous) and _says_more(pair):
            raise _NoLongerFitsError
    yield cells | signed


def _says_more(pair: RowPair) -> bool:
    return bool(pair.reworded) or (pair.new.suspect and not pair.old.suspect)


def _cells_by_place(library: Library) -> dict[Place, LineCells]:
    lines = table_lines(library.trial.root, _TABLE, library.trial.settings)
    return {(line.file, line.row): dict(line.cells) for line in lines}


def _remove(library: Library, places: Sequence[Place]) -> None:
    trial = library.trial
    for file in dict.fromkeys(file for file, _ in places if file):
        rows = [row for own, row in places if own == file and row]
        trial.edit_table(without_lines(trial.root, file, rows, trial.settings))


def _place(correction: Correction) -> Place:
    return correction.written_in, correction.line


def _rule(line: Line) -> object:
    said = line.correction
    return line.action, line.start, line.has, said.sheet, said.column, said.old, said.new
