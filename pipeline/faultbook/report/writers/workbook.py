"""Every table as a sheet, with real numbers at full precision. Text is never a formula."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import lru_cache, partial
from pathlib import Path
from tempfile import SpooledTemporaryFile

from msgspec import Struct

from faultbook.compute.store import keeping
from faultbook.report.document import (
    Answer,
    Cell,
    Document,
    Label,
    Number,
    OfStation,
    Outcome,
    Paragraph,
    Range,
    Shaded,
    Table,
    Tested,
)
from faultbook.report.markup import flat
from faultbook.report.words import Words
from faultbook.report.writers.rows import Rows, Value, written
from faultbook.report.writers.sheet import Sheet
from faultbook.report.writers.styles import Styles
from faultbook.report.writers.xlsx import write_xlsx

_SPANS = {"range": 3, "judged": 4, "tested": 2}  # the sheet's columns for one of a table
_ROWS_AT_ONCE = 1000
_IN_MEMORY = 1 << 20  # bytes of one sheet


class _Piece(Struct, frozen=True):
    """Some rows of a table, with what its sheet needs."""

    key: str
    title: str
    note: str
    heads: list[tuple[str, bool]]
    rows: Rows


def write_workbook(
    w: Words, report: Document, annex: Document, further: Iterable[OfStation[Table]], path: Path
) -> None:
    """`further` are tables of stations that have no section. Rows go to disk as they come."""
    styles = Styles(w.say("unit.h"))
    with ExitStack() as spools:

        def new_sheet(name: str, title: str, note: str) -> Sheet:
            spool = spools.enter_context(SpooledTemporaryFile(_IN_MEMORY))
            sheet = Sheet(spool, styles, flat(name), report.banner)
            sheet.begin(title, note)
            return sheet

        front = new_sheet(w.say("section.summary"), report.title, report.subtitle)
        _summarise(w, report, front)
        sheets: dict[str, Sheet] = {}
        for piece in _all_pieces(w, styles, _tables(report, annex), further):
            if piece.key not in sheets:
                name = w.named(f"report.sheet.{piece.key}", w.say(f"table.{piece.key}"))
                sheets[piece.key] = new_sheet(name, f"{piece.title}, {w.label}", piece.note)
                sheets[piece.key].head(piece.heads)
                front.link(sheets[piece.key], piece.title)
            sheets[piece.key].extend(piece.rows)
        front.prose(report.colophon)
        title = f"{report.title}: {w.label}"
        write_xlsx(path, [front, *sheets.values()], styles, title, w.period.end)


def _tables(report: Document, annex: Document) -> list[tuple[str | None, Table]]:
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
    return sorted(tables, key=lambda pair: pair[1].key != "stations")


def _all_pieces(
    w: Words,
    styles: Styles,
    tables: Iterable[tuple[str | None, Table]],
    further: Iterable[OfStation[Table]],
) -> Iterator[_Piece]:
    for station, table in tables:
        yield from _pieces(w, styles, station, table)

    def pieces(one: OfStation[Table]) -> list[_Piece]:
        return [piece for table in one.make() for piece in _pieces(w, styles, one.name, table)]

    with keeping("workbook", list[_Piece]) as kept:
        for one in further:
            yield from kept(partial(pieces, one), one)


def _pieces(w: Words, styles: Styles, station: str | None, table: Table) -> Iterator[_Piece]:
    heads = list(_heads(w, station, table))
    whose: list[Value] = [text for text in (station, table.about) if text is not None]
    spans = [_SPANS.get(column.kind, 2 if column.note else 1) for column in table.columns]

    def spread(row: Sequence[Cell]) -> list[Value]:
        values = whose.copy()
        for span, cell in zip(spans, row, strict=True):
            values += _values(w, span, cell)
        return values

    for first in range(0, len(table.rows), _ROWS_AT_ONCE):
        rows = written(styles, map(spread, table.rows[first : first + _ROWS_AT_ONCE]), len(heads))
        yield _Piece(table.key, table.title, table.note, heads, rows)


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


def _values(w: Words, span: int, cell: Cell) -> list[Value]:
    if span == 1 and (cell is None or isinstance(cell, (int, float, str, Number))):
        return [cell]
    values: list[Value]
    match cell:
        case Range():
            limits = cell.value, cell.lower, cell.upper
            values = [Number(x, unit=cell.unit) for x in limits] if cell.unit else [*limits]
            if span == len(values):
                return values
            values.append(_verdict(w, cell.outcome, cell.note))
        case Tested():
            values = [cell.p_value, cell.statistic]
        case Shaded():
            values = [cell.count]
        case Label(verdict=Outcome() as judged):
            values = [cell.text, _verdict(w, judged, "")]
        case Label() if span == 2 or not cell.note:
            values = [cell.text, cell.note]
        case Label():
            values = [f"{cell.text} ({cell.note})"]
        case _:
            values = [cell]
    return [*values, None, None, None][:span]


@lru_cache(maxsize=1024)
def _verdict(w: Words, outcome: Outcome | None, note: str) -> str:
    verdict = w.outcome(outcome) if outcome else ""
    return "; ".join(filter(None, (verdict, w.remarks(outcome, note))))


def _summarise(w: Words, report: Document, sheet: Sheet) -> None:
    sheet.prose(report.organisation)
    for block in report.sections[0].blocks:
        if isinstance(block, Answer):
            sheet.prose(block.question, bold=True)
            sheet.prose(_sentence(block.answer))
            for number, item in enumerate(block.reasons.items, 1):
                sheet.prose(f"{f'{number}.' if block.reasons.numbered else '•'} {_sentence(item)}")
    sheet.prose(w.say("contents"), bold=True)
    sheet.prose(w.say("workbook.about"))


def _sentence(paragraph: Paragraph) -> str:
    return f"{paragraph.lead} {paragraph.text}".strip()
