"""Every table as a sheet, with real numbers at full precision. Text is never a formula."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time
from functools import lru_cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from faultbook.report.document import (
    AnswerBlock,
    Cell,
    Document,
    Label,
    Number,
    Outcome,
    Paragraph,
    Range,
    Shaded,
    Table,
    Tested,
)
from faultbook.report.words import Words
from faultbook.report.writers.cell_formats import CellFormats
from faultbook.report.writers.worksheets import CellValue, ProseSheet, TableSheet

# The tables that people use first. They lead the index and the tabs, in this order.
FIRST_TABLES = ("stations", "tasks", "dangerous", "adjustments", "devices", "scorecard", "actions")
_SPANS = {"range": 3, "judged": 4, "tested": 2}  # the sheet's columns for one of a table

StationTable = tuple[str | None, Table]  # with the name of its station, if it has one


def write_workbook(
    w: Words, report: Document, annex: Document, further: Iterable[StationTable], path: Path
) -> None:
    """Write an index, the first page's answers, and a sheet for each kind of table.

    `further` are tables of stations that have no section. Rows go to disk as they come.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        created = datetime.combine(w.period.end, time())  # the clock must play no part
        book.set_properties({"title": f"{report.title}: {w.label}", "created": created})
        formats = CellFormats(book, w.say("unit.h"))
        index, summary = (
            ProseSheet(book, formats, w.say(key), report.title, report.banner, report.subtitle)
            for key in ("index.title", "section.summary")
        )
        sheets: dict[str, list[TableSheet]] = {}
        for station, table in chain(_tables_of(report, annex), further):
            own = sheets.setdefault(table.key, [])
            for row in _sheet_rows(w, station, table):
                # A table that is too long for one sheet goes on in another.
                if not own or own[-1].is_full:
                    name = w.say_or(f"report.sheet.{table.key}", w.say(f"table.{table.key}"))
                    title = f"{table.title}, {w.label}"
                    own.append(TableSheet(book, formats, name, title, report.banner, table.note))
                    own[-1].add_heads(list(_heads(w, station, table)))
                own[-1].add_row(row)
        _write_summary(report, summary)
        _write_index(w, report, index, summary, sheets)
        index.finish()
        summary.finish()
        for sheet in chain(*sheets.values()):
            sheet.finish()
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, such as a full disk, which we can word


def _tables_of(report: Document, annex: Document) -> list[StationTable]:
    """Return the documents' tables in the order of the tabs. One that both hold comes once."""
    short, evidence = (
        [
            (section.title if section.station else None, block)
            for section in document.sections
            for block in section.blocks
            if isinstance(block, Table) and block.rows
        ]
        for document in (report, annex)
    )
    in_annex = {table.key for _, table in evidence}
    tables = [(station, table) for station, table in short if table.key not in in_annex] + evidence
    places = {key: place for place, key in enumerate(FIRST_TABLES)}
    return sorted(tables, key=lambda pair: places.get(pair[1].key, len(places)))


def _write_index(
    w: Words,
    report: Document,
    index: ProseSheet,
    summary: ProseSheet,
    sheets: dict[str, list[TableSheet]],
) -> None:
    def link_to(keys: Iterable[str]) -> None:
        for key in keys:
            for number, sheet in enumerate(sheets.get(key, ())):
                text = w.say("index.continued", title=sheet.title) if number else sheet.title
                index.add_link(sheet.name, text)

    index.add_heading(w.say("index.first"))
    index.add_link(summary.name, summary.name)
    link_to(FIRST_TABLES)
    index.add_heading(w.say("index.others"))
    index.add_paragraph(w.say("workbook.about"))
    link_to(key for key in sheets if key not in FIRST_TABLES)
    index.add_paragraph(report.colophon)


def _write_summary(report: Document, sheet: ProseSheet) -> None:
    sheet.add_paragraph(report.organisation)
    for block in report.sections[0].blocks:
        if isinstance(block, AnswerBlock):
            sheet.add_heading(block.question)
            sheet.add_paragraph(_sentence(block.answer))
            for number, item in enumerate(block.reasons.items, 1):
                mark = f"{number}." if block.reasons.numbered else "•"
                sheet.add_paragraph(f"{mark} {_sentence(item)}")


def _sheet_rows(w: Words, station: str | None, table: Table) -> Iterator[list[CellValue]]:
    """Yield the table's rows, with each limit and verdict in a column of its own."""
    whose: list[CellValue] = [text for text in (station, table.about) if text is not None]
    spans = [_SPANS.get(column.kind, 2 if column.note else 1) for column in table.columns]
    for row in table.rows:
        values = whose.copy()
        for span, cell in zip(spans, row, strict=True):
            values += _spread_cell(w, span, cell)
        yield values


def _heads(w: Words, station: str | None, table: Table) -> Iterator[tuple[str, bool]]:
    """Yield the title of each column of the sheet, with whether it holds numbers."""
    if station is not None:
        yield w.say("column.station"), False
    if table.about is not None:
        yield w.say("column.about"), False
    for column in table.columns:
        if column.kind == "tested":
            yield w.say("workbook.p_value", title=column.title), True
            yield w.say("workbook.statistic", title=column.title), True
            continue
        yield column.title, column.kind != "text"
        if column.note:
            yield column.note, False
        if column.kind in ("range", "judged"):
            yield w.say("workbook.lower", title=column.title), True
            yield w.say("workbook.upper", title=column.title), True
        if column.kind == "judged":
            yield w.say("workbook.verdict", title=column.title), False


def _spread_cell(w: Words, span: int, cell: Cell) -> list[CellValue]:
    """Return the `span` values that a table's cell becomes."""
    if span == 1 and (cell is None or isinstance(cell, (int, float, str, Number))):
        return [cell]
    values: list[CellValue]
    match cell:
        case Range():
            limits = cell.value, cell.lower, cell.upper
            values = [Number(x, unit=cell.unit) for x in limits] if cell.unit else [*limits]
            if span == len(values):
                return values
            values.append(_word_verdict(w, cell.outcome, cell.note))
        case Tested():
            values = [cell.p_value, cell.statistic]
        case Shaded():
            values = [cell.count]
        case Label(verdict=Outcome() as judged):
            values = [cell.text, _word_verdict(w, judged, "")]
        case Label() if span == 2 or not cell.note:
            values = [cell.text, cell.note]
        case Label():
            values = [f"{cell.text} ({cell.note})"]
        case _:
            values = [cell]
    return [*values, None, None, None][:span]


@lru_cache(maxsize=1024)
def _word_verdict(w: Words, outcome: Outcome | None, note: str) -> str:
    verdict = w.outcome(outcome) if outcome else ""
    return "; ".join(filter(None, (verdict, w.remarks(outcome, note))))


def _sentence(paragraph: Paragraph) -> str:
    return f"{paragraph.lead} {paragraph.text}".strip()
