"""Cells as the text that the page and the screen both show."""

from datetime import date, datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import lru_cache
from math import ceil

from msgspec import Struct

from faultbook.report import digits
from faultbook.report.cells import range_cell
from faultbook.report.document import (
    Cell,
    Label,
    Number,
    Outcome,
    Range,
    Shaded,
    Table,
    Tested,
    Unit,
)
from faultbook.report.locale import LONGEST_CLOCK_H, SMALLEST_PERCENT
from faultbook.report.markup import shorten
from faultbook.report.words import Words
from faultbook.results.common import Estimate, OpenEstimate, Parameter

SHADES = 4
LONGEST_TEXT = 900
_MARKS = {"met": "✓", "met_if": "○", "missed": "✗", "not_shown": "?"}
_SMALLEST = Decimal(repr(SMALLEST_PERCENT))
_SMALLEST_P, _LARGEST_P = 0.001, 0.99


class Shown(Struct, frozen=True):
    """`tone` is an outcome's, "marked", or a shade such as "shade2". `order` sorts numbers."""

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


def with_mark(outcome: Outcome, text: str) -> str:
    return f"{_MARKS[outcome.tone]}\u00a0{text}"


def show(w: Words, cell: Cell, longest: int = LONGEST_TEXT) -> Shown:
    match cell:
        case None:
            return Shown("–")
        case str():
            return Shown(shorten(cell, longest))
        case int():
            return Shown(w.locale.count(cell), order=cell)
        case float():
            return Shown(w.locale.number(cell), order=cell)
        case Range():
            text, limits = _range(w, cell)
            detail = w.say("between", lower=limits[0], upper=limits[1]) if limits else ""
            judged = cell.outcome
            verdict, tone = (
                (with_mark(judged, w.outcome(judged)), judged.tone) if judged else ("", "")
            )
            order = {"at_most": cell.upper, "at_least": cell.lower, None: cell.value}[cell.bound]
            return Shown(
                text, detail, verdict, tone, w.remarks(judged, cell.note), "", cell.trace, order
            )
        case Label(verdict=Outcome() as judged):
            name, verdict = shorten(cell.text, longest), with_mark(judged, w.outcome(judged))
            return Shown(name, "", verdict, judged.tone, w.remarks(judged, ""), cell.anchor)
        case Label():
            tone = "marked" if cell.marked else cell.outcome.tone if cell.outcome else ""
            text, note = shorten(cell.text, longest), shorten(cell.note, longest)
            text = with_mark(cell.outcome, text) if cell.outcome else text
            return Shown(text, tone=tone, note=note, anchor=cell.anchor)
        case Number():
            text = _number(w, cell)
            text = w.say("at_least", limit=text) if cell.at_least else text
            tone = "marked" if cell.marked else ""
            return Shown(text, tone=tone, note=cell.note, trace=cell.trace, order=cell.value)
        case Shaded(count, most):
            shade = ceil(SHADES * count / max(most, SHADES))
            return Shown(w.locale.count(count), tone=f"shade{shade}", order=count)
        case Tested():
            detail = "" if cell.statistic is None else w.locale.number(cell.statistic)
            return Shown(_p_value(w, cell.p_value), detail, order=cell.p_value)
        case datetime():
            return Shown(w.moment(cell), order=(cell - datetime(1970, 1, 1)).total_seconds())
        case date():
            return Shown(w.day(cell), order=cell.toordinal())


def show_on_one_line(w: Words, cell: Cell, longest: int) -> Shown:
    """Show a cell with its interval in brackets, and its verdict as a mark alone."""
    if isinstance(cell, Range):
        text, limits = _range(w, cell)
        judged = cell.outcome
        detail = f"({limits[0]}–{limits[1]})" if limits else ""
        return Shown(text, detail, *((_MARKS[judged.tone], judged.tone) if judged else ()))
    shown = show(w, cell, longest)
    note = shown.note and f"({shown.note})"
    return Shown(shown.text, tone=shown.tone, note=note, anchor=shown.anchor)


def show_table(
    w: Words,
    table: Table,
    *,
    on_paper: int | None = None,
    longest: int = LONGEST_TEXT,
    empty_columns: bool = False,
) -> ShownTable:
    """Show a table for the screen, or with at most `on_paper` rows for the paper."""
    rows, note = table.rows[: table.limit][:on_paper], table.note
    reaches = ("paper",) if on_paper else ("paper", "screen")
    kept = [
        i
        for i, column in enumerate(table.columns)
        if column.reach in reaches and (empty_columns or any(row[i] is not None for row in rows))
    ]
    if len(rows) < len(table.rows):
        note = f"{w.say('cut_table', shown=len(rows), count=len(table.rows))} {note}".strip()
    shower = show_on_one_line if table.dense and on_paper else show
    return ShownTable(
        f"{table.title}: {shorten(table.about, longest)}" if table.about else table.title,
        [table.columns[i].title for i in kept],
        [table.columns[i].kind != "text" for i in kept],
        [[shower(w, row[i], longest) for i in kept] for row in rows],
        note,
    )


def word_estimate(w: Words, estimate: Estimate | OpenEstimate | Parameter, unit: Unit = "") -> str:
    """Word an estimate for a sentence, with its interval in brackets."""
    shown = show(w, range_cell(estimate, unit=unit))
    return f"{shown.text} ({shown.detail})" if shown.detail else shown.text


def word_lower_limit(w: Words, estimate: Estimate | OpenEstimate) -> str:
    """Word the lower limit alone, as the tables round it."""
    return _three(w, range_cell(estimate))[1]


def word_p_value(w: Words, p_value: float) -> str:
    text = _p_value(w, p_value)
    return f"p\u00a0{text}" if text[0] in "<>" else f"p\u00a0=\u00a0{text}"


def _p_value(w: Words, p_value: float) -> str:
    if p_value < _SMALLEST_P:
        return f"<\u00a0{w.locale.number(_SMALLEST_P)}"
    if _LARGEST_P < p_value < 1:
        return f">\u00a0{w.locale.number(_LARGEST_P)}"
    near_level = abs(p_value - w.significance) < 0.05 * w.significance
    return w.locale.number(p_value, 3 if near_level else 2)


def _number(w: Words, cell: Number) -> str:
    if cell.unit == "hours":
        return w.locale.duration(cell.value)
    if cell.unit == "row":
        return str(cell.value)
    return (w.locale.percent if cell.unit else w.locale.number)(cell.value, cell.digits)


@lru_cache(maxsize=1024)
def _range(w: Words, cell: Range) -> tuple[str, tuple[str, str] | None]:
    """Write the value or its lone bound, and the limits if there are two."""
    tiny = cell.unit == "share" and 0 < cell.value < SMALLEST_PERCENT
    if tiny or (cell.lower == cell.upper and not cell.short_of_one):
        return _number(w, Number(cell.value, 12 if cell.stated else 3, unit=cell.unit)), None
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
    bound = cell.bound
    if bound:
        return w.say(bound, limit=upper if bound == "at_most" else lower), None
    return value, (lower, upper)


def _three(w: Words, cell: Range) -> list[str]:
    exact = cell.value, cell.lower, cell.upper
    numbers = digits.fit_to_interval(*exact)
    if cell.unit == "share":
        # A limit that is too small for per cent is rounded outwards.
        value, lower, upper = numbers
        lower = lower if lower >= _SMALLEST else Decimal(0)
        return [f"{w.locale.decimal(x.scaleb(2))}%" for x in (value, lower, max(upper, _SMALLEST))]
    texts = [w.locale.decimal(x, like=numbers[0]) for x in numbers]
    if cell.unit != "hours":
        return texts
    directions = ROUND_HALF_UP, ROUND_FLOOR, ROUND_CEILING
    return [
        w.locale.duration(x, direction) if x < LONGEST_CLOCK_H else w.say("time.h", h=text)
        for x, text, direction in zip(exact, texts, directions, strict=True)
    ]
