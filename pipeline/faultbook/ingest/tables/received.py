"""A file as it was received, laid out in grids whose columns are known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from faultbook.conventions.names import name_key
from faultbook.ingest.cells.stamps import looks_dated
from faultbook.ingest.files.delimited import find_separator
from faultbook.ingest.files.opening import Opened, open_file
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.tables.blocks import SheetLayout, lay_out
from faultbook.ingest.tables.corrections import Line
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.header_rows import is_comment
from faultbook.ingest.tables.headers import LOG, Form, Headers
from faultbook.ingest.tables.positions import settle_columns
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.ingest.vocabulary.wrong_side import suggests_wrong_side
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.results.accounting import OpenQuestion
from faultbook.results.common import Notice
from faultbook.settings.reading import Source

LISTS_SHEET = "faultbook lists"  # where a blank workbook keeps its drop-down lists


@dataclass(frozen=True)
class Received:
    """A file as it was laid out.

    `sheets` are those that the settings do not leave out.
    """

    file: str
    opened: Opened
    sheets: list[Sheet]
    grids: list[Grid]
    notices: list[Notice]
    questions: list[OpenQuestion]


def headers_of(form: Form, source: Source, lexicon: Lexicon) -> Headers:
    return Headers(form, lexicon, source.columns, source.ignore_columns)


def open_table(
    path: Path, file: str, form: Form, source: Source, lexicon: Lexicon, encoding: str | None
) -> Opened:
    is_known = headers_of(form, source, lexicon).is_known
    return open_file(
        path,
        file,
        source.encoding or encoding,
        lambda text: source.separator or find_separator(text, is_known),
    )


def chosen_sheets(opened: Opened, source: Source) -> list[Sheet]:
    wanted = [name_key(name) for name in source.sheets or ()]
    return [sheet for sheet in opened.sheets if not wanted or name_key(sheet.name or "") in wanted]


def lay_out_file(
    opened: Opened, file: str, form: Form, source: Source, lexicon: Lexicon, lines: Sequence[Line]
) -> Received:
    """Lay out every chosen sheet of a file, or refuse it for want of a header."""
    headers, sheets = headers_of(form, source, lexicon), chosen_sheets(opened, source)
    if not sheets:
        names = some([sheet.name or "" for sheet in opened.sheets], most=30)
        raise refusal("no_sheet", file=file, sheets=names)
    layouts = [
        (
            sheet,
            lay_out(
                sheet, headers, lexicon, source, _rows_named_by_corrections(sheet, file, lines)
            ),
        )
        for sheet in sheets
    ]
    problems = [
        _no_header_problem(file, sheet, form, layout.strays[0])
        for sheet, layout in layouts
        if layout.strays and form is LOG
    ]
    grids = [Grid.from_block(block) for _, layout in layouts for block in layout.blocks]
    if not grids and not problems:
        problems.append(
            _no_header_problem(file, max(sheets, key=lambda s: len(s.rows)), form, None)
        )
    if problems:
        raise FaultbookError(problems)
    questions = []
    if form is LOG:
        settle_columns(grids, source, lexicon)
        questions = [
            OpenQuestion.from_problem(
                problem("wrong_side_wording.note", file=file, sheet=s.name, row=i + 1)
            )
            for s, layout in layouts
            for i in layout.notes
            if any(suggests_wrong_side(cell, lexicon) for cell in s.rows[i] if cell)
        ]
    notices = [
        notice("maybe_wrong_side", place=place(file, q.sheet, q.row or 0)) for q in questions
    ]
    notices += [*_sheet_notices(file, layouts, source), *_guessed_column_notices(file, grids)]
    return Received(file, opened, sheets, grids, notices, questions)


def _rows_named_by_corrections(sheet: Sheet, file: str, lines: Sequence[Line]) -> set[int]:
    """Return the rows that a correction dates or excludes. Somebody has taken each for a record."""
    rows = set()
    for line in lines:
        wanted, index = line.correction, line.correction.row - 1
        here = wanted.file == file and name_key(wanted.sheet or "") in (
            "",
            name_key(sheet.name or ""),
        )
        if here and 0 <= index < len(sheet.rows) and not line.has:
            stated = set(filter(None, (line.start, wanted.old)))
            fits = stated <= set(sheet.rows[index])
            if fits and (stated if line.action == "exclude" else looks_dated(wanted.new or "")):
                rows.add(index)
    return rows


def _sheet_notices(
    file: str, layouts: Sequence[tuple[Sheet, SheetLayout]], source: Source
) -> Iterator[Notice]:
    for sheet, layout in layouts:
        if not layout.blocks and any(map(any, sheet.rows)) and sheet.name != LISTS_SHEET:
            yield notice("sheet_passed_over", file=file, sheet=sheet.name or "")
        if layout.blocks and sheet.hidden:
            yield notice("hidden_sheet", file=file, sheet=sheet.name or "")
    settled = source.station or source.station_from
    by_code = {
        "taken_as_midnight": [(s, row) for s, _ in layouts for row, _ in s.guessed_midnight],
        "notes_passed_over": [(s, row) for s, layout in layouts for row in layout.notes],
        "heading_or_text": [
            (s, r) for s, lay in layouts for r in lay.unsure_headings if not settled
        ],
    }
    for code, rows in by_code.items():
        if rows:
            places = some([place(file, sheet.name, row + 1) for sheet, row in rows])
            yield notice(code, count=len(rows), places=places)


def _guessed_column_notices(file: str, grids: Sequence[Grid]) -> Iterator[Notice]:
    """Warn of the columns whose content gave their field, with the setting to confirm it."""
    settings = []
    for grid in filter(lambda grid: grid.by_content, grids):
        fields = sorted(grid.by_content, key=lambda name: grid.columns[name])
        taken = (f"{grid.names[grid.columns[name][0]]} → {name}" for name in fields)
        events = {name.partition("_")[0] for name in fields}
        # Once a later date or time is named, the first must be too.
        events |= {"start"} if events - {"dangerous", "planned"} else set()
        positions = sorted(
            (indexes[0] + 1, name)
            for name, indexes in grid.columns.items()
            if name.partition("_")[0] in events
        )
        setting = ", ".join(f"{name}: {position}" for position, name in positions)
        settings.append(("; ".join(taken), setting))
    for columns, setting in dict.fromkeys(settings):
        yield notice("columns_by_content", file=file, columns=columns, setting=setting)


def _no_header_problem(file: str, sheet: Sheet, form: Form, stray: int | None) -> Problem:
    top = [row for row in sheet.rows[:stray][:20] if not is_comment(row)]
    widest = max(top, key=lambda row: sum(map(bool, row)), default=[])
    variant = ".side_table" if form is not LOG else "" if any(widest) or stray is None else ".above"
    return problem(
        f"no_header{variant}",
        file=file,
        sheet=sheet.name,
        row=None if stray is None else stray + 1,
        needs=", ".join(group[0].removesuffix("_date") for group in form.needs),
        likeliest=some([cell[:40] for cell in widest if cell], most=20),
    )
