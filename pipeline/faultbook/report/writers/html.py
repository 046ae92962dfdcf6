"""One HTML file that needs no other, and no network."""

import base64
import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape
from msgspec.structs import replace

from faultbook.report.document import Document, Heading, Recipe, Section, Table, Trace, pruned
from faultbook.report.markup import Span, flat, spans
from faultbook.report.showing import Shown, ShownTable, marked, show_table
from faultbook.report.words import Words

_ROWS_AT_FIRST = 50
_ROWS_TO_FILTER = 10
_EXPONENT = re.compile("⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def write_html(
    w: Words,
    report: Document,
    annex: Document,
    recipes: Mapping[str, Recipe],
    traces: Iterable[Trace],
    path: Path,
) -> None:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"rich": _rich, "flat": flat, "row": _row}
    environment.tests["heading"] = lambda block: isinstance(block, Heading) and block.level == 2
    script = _asset("report.js")
    page = environment.from_string(_asset("report.html")).generate(
        report=report,
        period=w.period_name(w.period),
        short=_on_screen(report),
        evidence=_on_screen(annex),
        marked=marked,
        language=w.locale.language,
        say=w.say,
        shown=partial(show_table, w),
        style=Markup(_asset("report.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        recipes=recipes,
        traces=_packed(w, traces),
        rows_at_first=_ROWS_AT_FIRST,
        rows_to_filter=_ROWS_TO_FILTER,
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(page)


def _on_screen(document: Document) -> list[Section]:
    return [replace(s, blocks=pruned(s.blocks, ["paper", "screen"])) for s in document.sections]


def _asset(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


@lru_cache(maxsize=4096)
def _rich(text: str) -> Markup:
    return Markup(_EXPONENT.sub(r"<sup>\g<0></sup>", "".join(map(_span, spans(text)))))


def _span(span: Span) -> str:
    text = str(escape(span.text))
    if span.anchor:
        return f'<a href="#{span.anchor}">{text}</a>'
    return f"<sub>{text}</sub>" if span.subscript else text


def _row(cells: Sequence[Shown], table: ShownTable) -> Markup:
    return Markup("".join(map(_cell, cells, table.numeric)))


def _cell(cell: Shown, numeric: bool) -> str:
    """Written here and not in the template, for speed: a network has tens of thousands."""
    text = str(_rich(cell.text))
    if cell.anchor:
        text = f'<a href="#{cell.anchor}">{text}</a>'
    elif cell.trace:
        text = f'<button data-trace="{cell.trace}">{text}</button>'
    if cell.detail:
        text += f"<small>{_rich(cell.detail)}</small>"
    if cell.verdict:
        text += f"<em>{_rich(cell.verdict)}</em>"
    if cell.note:
        text += f"<i>{_rich(cell.note)}</i>"
    classes = f"{'n' if numeric else ''} {cell.tone}".strip()
    styled = f' class="{classes}"' if classes else ""
    ordered = "" if cell.order is None else f' data-order="{cell.order!r}"'
    return f"<td{styled}{ordered}>{text}</td>"


def _packed(w: Words, traces: Iterable[Trace]) -> Markup:
    """The traces as JSON. Each is lists of places in one pool of escaped HTML, as most repeats."""
    pool: dict[str, int] = {}
    show = partial(show_table, w, empty_columns=True)

    def pooled(html: str) -> int:
        return pool.setdefault(html, len(pool))

    def rows(table: Table) -> list[list[int]]:
        shown = show(table)
        return [
            [
                pooled(_cell(replace(cell, order=None), n))
                for cell, n in zip(row, shown.numeric, strict=True)
            ]
            for row in shown.rows
        ]

    packed = {}
    heads: list[str] = []
    for trace in traces:
        packed[trace.key] = [
            flat(trace.title),
            [pooled(_rich(count)) for count in trace.counts],
            [pooled(escape(name)) for name in trace.inputs],
            rows(trace.parameters),
            rows(trace.rows),
        ]
        heads = heads or [_heads(show(t)) for t in (trace.parameters, trace.rows)]
    data = {"pool": list(pool), "heads": heads, "traces": packed}
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    # Only these two can end a script element, or keep it from ending.
    return Markup(text.replace("</", "<\\/").replace("<!", "\\u003c!"))


def _heads(table: ShownTable) -> str:
    return "".join(
        f'<th scope="col" class="{"n" * numeric}">{_rich(head)}</th>'
        for head, numeric in zip(table.heads, table.numeric, strict=True)
    )
