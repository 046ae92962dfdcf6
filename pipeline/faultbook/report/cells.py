"""Estimates as cells, and cells as the text that the page and the screen both show."""

from datetime import datetime
from math import inf

from msgspec import Struct
from msgspec.structs import replace

from faultbook.report import digits
from faultbook.report.document import Cell, Label, Number, Range, Table, Tested
from faultbook.report.words import Words
from faultbook.results.common import Estimate, OpenEstimate, Parameter
from faultbook.results.safety import Verdict

_MARKS = {"met": "✓", "missed": "✗", "not_shown": "?"}
_SMALLEST_P = 0.001
_TOO_MANY_NINES = 1e-9
_LONGEST_TEXT = 900


class Shown(Struct, frozen=True):
    """`tone` is a verdict's status, or "marked". `order` sorts a column of numbers."""

    text: str
    detail: str = ""
    verdict: str = ""
    tone: str = ""
    note: str = ""
    anchor: str = ""
    trace: str = ""
    order: float | None = None


class ShownTable(Struct, frozen=True):
    title: str
    heads: list[str]
    numeric: list[bool]
    rows: list[list[Shown]]
    note: str


def ranged(
    estimate: Estimate | OpenEstimate | Parameter, verdict: Verdict | None = None, trace: str = ""
) -> Range:
    value, lower, upper = estimate.value, estimate.lower, estimate.upper
    return Range(
        inf if value is None else value,
        inf if lower is None else lower,
        inf if upper is None else upper,
        verdict.status if verdict else None,
        trace=trace,
    )


def safe_share(k_a: Estimate, k_h: Estimate, trace: str = "") -> Range:
    """K_a, which only K_h can tell from 1 once it has too many nines."""
    cell = ranged(k_a, trace=trace)
    tiny = 0 < (k_h.value or k_h.upper) < _TOO_MANY_NINES
    return replace(cell, short_of_one=ranged(k_h)) if tiny else cell


def show(w: Words, cell: Cell) -> Shown:
    match cell:
        case None:
            return Shown("–")
        case str():
            long = len(cell) > _LONGEST_TEXT
            return Shown(w.say("cut_text", text=cell[:_LONGEST_TEXT]) if long else cell)
        case int():
            return Shown(w.locale.count(cell), order=cell)
        case float():
            return Shown(w.locale.number(cell), order=cell)
        case Number():
            text = w.locale.number(cell.value, cell.digits)
            return Shown(text, trace=cell.trace, order=cell.value)
        case datetime():
            return Shown(w.moment(cell), order=(cell - datetime(1970, 1, 1)).total_seconds())
        case Label():
            tone = "marked" if cell.marked else ""
            return Shown(cell.text, tone=tone, note=cell.note, anchor=cell.anchor)
        case Tested():
            detail = "" if cell.statistic is None else w.locale.number(cell.statistic)
            return Shown(_p_value(w, cell.p_value), detail, order=cell.p_value)
        case Range():
            text, detail = _range(w, cell)
            status = cell.status
            verdict = f"{_MARKS[status]}\u00a0{w.say(f'status.{status}')}" if status else ""
            order = {"at_most": cell.upper, "at_least": cell.lower, None: cell.value}[cell.bound]
            return Shown(text, detail, verdict, status or "", cell.note, "", cell.trace, order)


def show_table(w: Words, table: Table, *, empty_columns: bool = False) -> ShownTable:
    rows, note = table.rows[: table.limit], table.note
    kept = [
        i
        for i, column in enumerate(table.columns)
        if not column.extra and (empty_columns or any(row[i] is not None for row in rows))
    ]
    if len(rows) < len(table.rows):
        note = f"{w.say('cut_table', shown=len(rows), count=len(table.rows))} {note}".strip()
    return ShownTable(
        f"{table.title}: {table.about}" if table.about else table.title,
        [table.columns[i].title for i in kept],
        [table.columns[i].kind != "text" for i in kept],
        [[show(w, row[i]) for i in kept] for row in rows],
        note,
    )


def spoken(w: Words, estimate: Estimate | OpenEstimate | Parameter) -> str:
    """An estimate for a sentence, with its interval in brackets."""
    text, detail = _range(w, ranged(estimate))
    return f"{text} ({detail})" if detail else text


def spoken_lower(w: Words, estimate: Estimate | OpenEstimate) -> str:
    """The lower limit alone, as the tables round it."""
    return _three(w, ranged(estimate))[1]


def spoken_percent(w: Words, share: Estimate) -> str:
    """With the digits that the tables give it; a lone bound where no event was seen."""
    value, lower, _ = digits.fitted(share.value, share.lower, share.upper)
    if ranged(share).bound:
        return w.say("at_least", limit=f"{w.locale.decimal(lower.scaleb(2))}%")
    return f"{w.locale.decimal(value.scaleb(2))}%"


def spoken_p(w: Words, p_value: float) -> str:
    sign = "" if p_value < _SMALLEST_P else "=\u00a0"
    return f"p\u00a0{sign}{_p_value(w, p_value)}"


def _p_value(w: Words, p_value: float) -> str:
    if p_value < _SMALLEST_P:
        return f"<\u00a0{w.locale.number(_SMALLEST_P)}"
    near_level = abs(p_value - w.significance) < 0.05 * w.significance
    return w.locale.number(p_value, 3 if near_level else 2)


def _range(w: Words, cell: Range) -> tuple[str, str]:
    if cell.lower == cell.upper and not cell.short_of_one:
        return w.exact(cell.value) if cell.stated else w.locale.number(cell.value), ""
    if cell.stated:
        value, lower, upper = (w.exact(x) for x in (cell.value, cell.lower, cell.upper))
    elif cell.whole_limits:
        value, lower, upper = (w.locale.number(x, 2) for x in (cell.value, cell.lower, cell.upper))
    elif cell.short_of_one:
        value, upper, lower = (
            "1" if text == "0" else f"1\u00a0−\u00a0{text}" for text in _three(w, cell.short_of_one)
        )
    else:
        value, lower, upper = _three(w, cell)
    if bound := cell.bound:
        return w.say(bound, limit=upper if bound == "at_most" else lower), ""
    return value, w.say("between", lower=lower, upper=upper)


def _three(w: Words, cell: Range) -> list[str]:
    numbers = digits.fitted(cell.value, cell.lower, cell.upper)
    return [w.locale.decimal(x, like=numbers[0]) for x in numbers]
