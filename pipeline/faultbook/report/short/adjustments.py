"""What was left out or changed: the answer on page 1, and the balance further on."""

from collections.abc import Iterator, Sequence

from faultbook.report.directory import Directory
from faultbook.report.document import AnswerBlock, Bullets, Cell, Label, Paragraph, Table
from faultbook.report.words import Words, columns
from faultbook.results.adjustment_wording import (
    group_adjustments,
    is_notable,
    name_kind,
    tell_group,
    tell_others,
)
from faultbook.results.adjustments import Adjustment, Balance
from faultbook.results.document import Results

_NAMES = 4


def answer(w: Words, results: Results, directory: Directory, names: int) -> AnswerBlock:
    """Name each adjustment that touches a dangerous record or decides, and sum up the rest."""
    question, language = w.say("ask.adjusted"), w.locale.language
    if results.adjustments is None:
        return AnswerBlock(question, w.paragraph("adjusted.earlier_release"))
    if not results.adjustments:
        return AnswerBlock(question, Paragraph(w.say("adjusted.nothing"), w.say("answer.settled")))

    def name(stations: list[str]) -> str:
        return directory.stations(stations, min(names, _NAMES))

    groups = group_adjustments(filter(is_notable, results.adjustments))
    told = (tell_group(group, language, name) for group in groups)
    items = [Paragraph(one.text, f"{one.title}.") for one in told]
    others = [one for one in results.adjustments if not is_notable(one)]
    summary = Paragraph(tell_others(others, language) if others else "")
    if not items:
        return AnswerBlock(question, summary)
    items += [summary] if others else []
    return AnswerBlock(question, Paragraph(""), Bullets(items, rest="adjusted"))


def balance_table(w: Words, results: Results) -> Table:
    """Make the table in which the rows and the hours of each log add up."""
    layout = columns("text", "balance_item")
    for balance in results.balances:
        layout += columns("number", f"{balance.log}_rows", f"{balance.log}_hours")
    rows = _list_balance_rows(w, results.balances, results.adjustments or [])
    return w.table("balance", layout, rows if results.balances else [], dense=True)


def _list_balance_rows(
    w: Words, balances: Sequence[Balance], adjustments: Sequence[Adjustment]
) -> Iterator[list[Cell]]:
    def row(title: Cell, figures: Sequence[tuple[int, float]]) -> list[Cell]:
        return [title, *(round(x) or None for pair in figures for x in pair)]

    yield row(w.say("balance.counted"), [(b.counted, b.observed_h) for b in balances])
    for name in ("repeated", "other_entries", "later"):
        if any(getattr(balance, name) for balance in balances):
            yield row(w.say(f"balance.{name}"), [(getattr(b, name), 0) for b in balances])
    for kind in dict.fromkeys(one.kind for one in adjustments if one.left_out or one.hours):
        by_log = [[a for a in adjustments if (a.kind, a.log) == (kind, b.log)] for b in balances]
        sums = [(sum(a.left_out for a in own), sum(a.hours for a in own)) for own in by_log]
        yield row(name_kind(kind, w.locale.language), sums)
    yield row(Label(w.say("balance.received")), [(b.received, b.calendar_h) for b in balances])
