"""Every table as a sheet, with real numbers at full precision. Text is never a formula."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time
from pathlib import Path

import xlsxwriter

from faultbook.report.document import (
    Answer,
    Cell,
    Column,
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
from faultbook.report.markup import flat
from faultbook.report.words import Words
from faultbook.report.writers.sheet import Sheet, Styles, Value


def write_workbook(
    w: Words, report: Document, annex: Document, further: Iterable[tuple[str, Table]], path: Path
) -> None:
    """`further` are tables of stations that have no section. Rows go to disk as they come."""
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        book.set_properties(
            {
                "title": f"{report.title}: {w.label}",
                "company": flat(report.organisation),
                "created": datetime.combine(w.period.end, time()),
            }
        )
        styles = Styles(book, w.say("unit.h"))
        front = Sheet(book, styles, w.say("section.summary"), report.banner)
        sheets: dict[str, Sheet] = {}
        titles: dict[str, str] = {}
        for station, table in _tables(report, annex, further):
            if table.key not in sheets:
                name = flat(w.named(f"report.sheet.{table.key}", table.title))
                titles[name] = table.title
                sheet = sheets[table.key] = Sheet(book, styles, name, report.banner)
                sheet.begin(f"{table.title}, {w.label}", table.note)
                sheet.head(list(_heads(w, station, table)))
            whose = [text for text in (station, table.about) if text is not None]
            for row in table.rows:
                values: list[Value] = [*whose]
                for column, cell in zip(table.columns, row, strict=True):
                    values += _values(w, column, cell)
                sheets[table.key].append(values)
        for sheet in sheets.values():
            sheet.finish()
        _summarise(w, report, front, titles)


def _tables(
    report: Document, annex: Document, further: Iterable[tuple[str, Table]]
) -> Iterator[tuple[str | None, Table]]:
    """The table of all stations comes first. One that both documents hold is written once."""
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
    tables = [*(pair for pair in short if pair[1].key not in in_annex), *evidence]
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
            verdict = w.outcome(cell.outcome) if cell.outcome else ""
            told = "; ".join(filter(None, (verdict, cell.note)))
            limits = cell.value, cell.lower, cell.upper
            values = [Number(x, unit=cell.unit) for x in limits] if cell.unit else [*limits]
            values.append(told)
        case Tested():
            values = [cell.p_value, cell.statistic]
        case Shaded():
            values = [cell.count]
        case Label(verdict=Outcome() as judged):
            values = [cell.text, w.outcome(judged)]
        case Label() if column.note or not cell.note:
            values = [cell.text, cell.note]
        case Label():
            values = [f"{cell.text} ({cell.note})"]
        case _:
            values = [cell]
    span = {"range": 3, "judged": 4, "tested": 2}.get(column.kind, 2 if column.note else 1)
    return [*values, None, None, None][:span]


def _summarise(w: Words, report: Document, sheet: Sheet, titles: dict[str, str]) -> None:
    sheet.begin(report.title, report.subtitle, prose=True)
    sheet.prose(report.organisation)
    for block in report.sections[0].blocks:
        if isinstance(block, Answer):
            sheet.prose(block.question, bold=True)
            sheet.prose(_sentence(block.answer))
            for number, item in enumerate(block.reasons.items, 1):
                sheet.prose(f"{f'{number}.' if block.reasons.numbered else '•'} {_sentence(item)}")
    sheet.prose(w.say("contents"), bold=True)
    sheet.prose(w.say("workbook.about"))
    for name, title in titles.items():
        sheet.link(name, title)
    sheet.prose(report.colophon)


def _sentence(paragraph: Paragraph) -> str:
    return f"{paragraph.lead} {paragraph.text}".strip()
