"""Every table as a sheet, with real numbers at full precision. Text is never a formula."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time
from pathlib import Path

import xlsxwriter

from faultbook.conventions.periods import Period
from faultbook.report.document import (
    Bullets,
    Cell,
    Column,
    Document,
    Label,
    Number,
    Paragraph,
    Range,
    Table,
    Tested,
)
from faultbook.report.words import Words, flat
from faultbook.report.writers.sheet import Sheet, Styles, Value


def write_workbook(
    w: Words, document: Document, further: Iterable[tuple[str, Table]], path: Path
) -> None:
    """`further` are tables of stations that have no section. Rows go to disk as they come."""
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        book.set_properties(
            {
                "title": f"{document.title}: {document.period}",
                "company": flat(document.organisation),
                "created": datetime.combine(Period.parse(w.period).end, time()),
            }
        )
        styles = Styles(book)
        front = Sheet(book, styles, w.say("section.summary"), document.banner)
        sheets: dict[str, Sheet] = {}
        titles: dict[str, str] = {}
        for station, table in _tables(document, further):
            if table.key not in sheets:
                name = flat(w.named(f"report.sheet.{table.key}", table.title))
                titles[name] = table.title
                sheet = sheets[table.key] = Sheet(book, styles, name, document.banner)
                sheet.begin(f"{table.title}, {document.period}", table.note)
                sheet.head(list(_heads(w, station, table)))
            whose = [text for text in (station, table.about) if text is not None]
            for row in table.rows:
                values: list[Value] = [*whose]
                for column, cell in zip(table.columns, row, strict=True):
                    values += _values(w, column, cell)
                sheets[table.key].append(values)
        for sheet in sheets.values():
            sheet.finish()
        _summarise(w, document, front, titles)


def _tables(
    document: Document, further: Iterable[tuple[str, Table]]
) -> Iterator[tuple[str | None, Table]]:
    """The stations' table comes first, in place of the first page's, which is the top of it."""
    tables = [
        (section.title if section.station else None, block)
        for section in document.sections[1:]
        for block in section.blocks
        if isinstance(block, Table)
    ]
    yield from sorted(tables, key=lambda pair: pair[1].key != "stations")
    yield from ((station, table) for station, table in further if table.rows)


def _heads(w: Words, station: str | None, table: Table) -> Iterator[tuple[str, bool]]:
    """Each with whether its column holds numbers."""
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


def _values(w: Words, column: Column, cell: Cell) -> list[Value]:
    values: list[Value]
    match cell:
        case Range():
            told = (cell.status and w.say(f"status.{cell.status}"), cell.note)
            values = [cell.value, cell.lower, cell.upper, "; ".join(filter(None, told))]
        case Tested():
            values = [cell.p_value, cell.statistic]
        case Number():
            values = [cell.value]
        case Label() if column.note or not cell.note:
            values = [cell.text, cell.note]
        case Label():
            values = [f"{cell.text} ({cell.note})"]
        case _:
            values = [cell]
    span = {"range": 3, "judged": 4, "tested": 2}.get(column.kind, 2 if column.note else 1)
    return [*values, None, None, None][:span]


def _summarise(w: Words, document: Document, sheet: Sheet, titles: dict[str, str]) -> None:
    sheet.begin(document.title, document.subtitle, prose=True)
    sheet.prose(document.organisation)
    for block in document.sections[0].blocks:
        if isinstance(block, Paragraph) and block.style != "small":
            sheet.prose(block.lead, bold=True)
            sheet.prose(block.text)
        elif isinstance(block, Bullets):
            for item in block.items:
                sheet.prose(f"• {item}")
    sheet.prose(w.say("contents"), bold=True)
    sheet.prose(w.say("workbook.about"))
    for name, title in titles.items():
        sheet.link(name, title)
    sheet.prose(document.colophon)
