"""Lines for the side tables and the corrections, as CSV that reads back and is safe in Excel.

Nothing is written here: each function gives the file and its new content.
"""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from faultbook.conventions import layout
from faultbook.ingest.corrections.reading import CORRECTIONS, read_lines
from faultbook.ingest.files.folders import (
    added_file,
    correction_files,
    is_added,
    named_table,
    raw_files,
)
from faultbook.ingest.side_tables.finding import table_files
from faultbook.ingest.side_tables.kinds import SIDE_TABLES
from faultbook.ingest.side_tables.reading import load_side_table, read_sound_rows, side_source
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.settings.params import Settings
from faultbook.settings.reading import SideSource

Values = Mapping[str, str]

# Excel splits at the other mark if that is the computer's list separator, whatever the quotes.
_FORMULA_AFTER_MARK = re.compile(r'(?<=[,;])(?=[ "]*[=+@-])')
_WORD_JOINER = "\u2060"


@dataclass(frozen=True)
class FileEdit:
    file: str  # from the workspace
    content: bytes
    replaces: str | None = None  # a file that must leave raw/ when this one is written


@dataclass(frozen=True)
class TableLine:
    """A row as it was received. `with_line_changed` can edit it if it is `own`."""

    file: str
    sheet: str | None
    row: int
    cells: Values
    own: bool


@dataclass(frozen=True)
class _Csv:
    """A table in our own form: UTF-8, with the names of the fields as its first row."""

    rows: list[list[str]]
    separator: str = ","

    def with_row(self, index: int, values: Values | None) -> "_Csv":
        header = [
            *self.rows[0],
            *(k for k, v in (values or {}).items() if v and k not in self.rows[0]),
        ]
        new = (
            [] if values is None else [[_escape_formulas(values.get(name, "")) for name in header]]
        )
        rows = [header, *self.rows[1:index], *new, *self.rows[index + 1 :]]
        return replace(self, rows=[row + [""] * (len(header) - len(row)) for row in rows])

    def content(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator).writerows(self.rows)
        return text.getvalue().encode("utf-8-sig")


def table_lines(workspace: Path, name: str, settings: Settings) -> list[TableLine]:
    """Return every row of a table, whether or not its cells can be read."""
    reader, lines = Reader(settings.reading, Lexicon(settings.reading.vocabulary)), []
    for file in _files_of(workspace, name, settings):
        kind, own = SIDE_TABLES.get(name), is_own_form(workspace, file, settings)
        source = side_source(file, kind, settings.reading) if kind else SideSource()
        form = kind.form if kind else CORRECTIONS
        table = load_table(workspace / file, file, form, source, reader)
        for index, (sheet, row) in enumerate(zip(table.sheets(), table.row.tolist(), strict=True)):
            cells = {field: column[index] for field, column in table.cells.items()}
            lines.append(TableLine(file, sheet, row, cells, own))
    return lines


def with_lines(workspace: Path, name: str, lines: Sequence[Values], settings: Settings) -> FileEdit:
    """Return a table's file with lines added.

    A table that is not in our own form stays as it is, and the lines go to a file beside it.
    """
    present = _files_of(workspace, name, settings)
    file = present[0] if present else _usual_file(name)
    is_new = not present and name not in settings.reading.tables and not (workspace / file).exists()
    if not is_new and not is_own_form(workspace, file, settings):
        file = added_file(name)
    table = _Csv([list(_fields(name))])
    if (workspace / file).exists():
        table = _require_own_form(workspace, file, settings)
    first = len(table.rows) + 1
    for values in lines:
        table = table.with_row(len(table.rows), _require_known_fields(values, name))
    return _require_no_new_fault(
        workspace, FileEdit(file, table.content()), settings, range(first, first + len(lines))
    )


def with_line_changed(
    workspace: Path, file: str, row: int, values: Values | None, settings: Settings
) -> FileEdit:
    """Return a table's file with `values` in place of a row, or without the row."""
    if values is None:
        return without_lines(workspace, file, [row], settings)
    table, (row,), edit = _for_editing(workspace, file, [row], settings)
    content = table.with_row(
        row - 1, _require_known_fields(values, str(named_table(edit.file)))
    ).content()
    return _require_no_new_fault(workspace, replace(edit, content=content), settings, [row])


def without_lines(workspace: Path, file: str, rows: Sequence[int], settings: Settings) -> FileEdit:
    table, rows, edit = _for_editing(workspace, file, rows, settings)
    kept = [cells for row, cells in enumerate(table.rows, 1) if row not in rows]
    return replace(edit, content=replace(table, rows=kept).content())


def _for_editing(
    workspace: Path, file: str, rows: Sequence[int], settings: Settings
) -> tuple[_Csv, list[int], FileEdit]:
    """Return the table, where the rows are in it, and an edit that lacks only its content.

    No correction can mend the corrections, so those in another form are first put in our own.
    """
    edit = FileEdit(file, b"")
    if named_table(file) == CORRECTIONS.name and not is_own_form(workspace, file, settings):
        lines = [
            one for one in table_lines(workspace, CORRECTIONS.name, settings) if one.file == file
        ]
        cells = [
            [_escape_formulas(one.cells.get(name, "")) for name in CORRECTIONS.fields]
            for one in lines
        ]
        table, numbers = _Csv([list(CORRECTIONS.fields), *cells]), [one.row for one in lines]
        if not is_added(file) and file != _usual_file(CORRECTIONS.name):
            edit = FileEdit(_usual_file(CORRECTIONS.name), b"", replaces=file)
    else:
        table = _require_own_form(workspace, file, settings)
        numbers = list(range(2, len(table.rows) + 1))
    for row in rows:
        if numbers.count(row) != 1:
            raise refusal("no_row", file=file, row=row)
    return table, [numbers.index(row) + 2 for row in rows], edit


def is_own_form(workspace: Path, file: str, settings: Settings) -> bool:
    return _open_own_form(workspace, file, settings) is not None


def _require_own_form(workspace: Path, file: str, settings: Settings) -> _Csv:
    table = _open_own_form(workspace, file, settings)
    if table is None:
        raise refusal("received_table", file=file)
    return table


def _open_own_form(workspace: Path, file: str, settings: Settings) -> _Csv | None:
    name = named_table(file)
    if name is None or (name in settings.reading.tables and not is_added(file)):
        return None
    try:
        text = (workspace / file).read_bytes().decode("utf-8-sig")
        separator = ";" if ";" in text.partition("\n")[0] else ","
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))
    except (UnicodeError, csv.Error, FileNotFoundError):
        return None
    if not rows or len(set(rows[0]) & set(_fields(name))) != max(map(len, rows)):
        return None
    return _Csv(rows, separator)


def _usual_file(name: str) -> str:
    return f"{layout.RAW.as_posix()}/{name}.csv"


def _fields(name: str) -> tuple[str, ...]:
    return CORRECTIONS.fields if name == CORRECTIONS.name else SIDE_TABLES[name].form.fields


def _require_known_fields(values: Values, name: str) -> Values:
    others = set(values) - set(_fields(name))
    if others:
        raise KeyError(f"{name} has no field {min(others)}")
    return values


def _files_of(workspace: Path, name: str, settings: Settings) -> list[str]:
    files, logs = raw_files(workspace, settings.reading), (settings.failures, settings.errors)
    if name == CORRECTIONS.name:
        return correction_files(files)
    return table_files(workspace, files, SIDE_TABLES[name], settings.reading, logs)[0]


def _escape_formulas(value: str) -> str:
    """Keep a spreadsheet from taking a text for a formula.

    The readers take the apostrophe and the invisible joiner off again.
    """
    text = _FORMULA_AFTER_MARK.sub(_WORD_JOINER, " ".join(value.split()))
    return f"'{text}" if re.match(r"[=+@-]|'.", text) else text


def _require_no_new_fault(
    workspace: Path, edit: FileEdit, settings: Settings, rows: Sequence[int]
) -> FileEdit:
    """Refuse an edit that brings a new fault. The table's old faults do not stand in its way."""
    with TemporaryDirectory() as folder:
        draft = Path(folder) / "draft.csv"
        draft.write_bytes(edit.content)
        after = _table_problems(workspace, edit.file, draft, settings, rows)
    old = {
        (p.kind, p.file, p.row) for p in _table_problems(workspace, edit.file, None, settings, ())
    }
    fresh = [
        p
        for p in after
        if (p.file == edit.file and p.row in rows) or (p.kind, p.file, p.row) not in old
    ]
    if fresh:
        raise FaultbookError(fresh)
    return edit


def _table_problems(
    workspace: Path, file: str, draft: Path | None, settings: Settings, rows: Sequence[int]
) -> Sequence[Problem]:
    name = str(named_table(file))
    paths = {own: workspace / own for own in _files_of(workspace, name, settings)}
    paths |= {file: draft} if draft else {}
    reading = settings.reading.model_copy(update={"bad_rows": "stop"})
    reader, read = Reader(reading, Lexicon(reading.vocabulary)), set[int | None]()
    try:
        if name != CORRECTIONS.name:
            kind = SIDE_TABLES[name]
            tables = [load_side_table(path, own, kind, reader) for own, path in paths.items()]
            read_sound_rows(tables, kind, settings.zone, reader)
            read.update(row for t in tables if t.file == file for row in t.row.tolist())
        elif file in paths:
            lines = read_lines(paths[file], file, raw_files(workspace, reading), reader)
            read.update(line.correction.line for line in lines)
    except FaultbookError as error:
        return error.problems
    return [problem("no_row.not_data", file=file, row=row) for row in rows if row not in read]
