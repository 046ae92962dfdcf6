"""One HTML file that needs no other, and no network."""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from importlib.resources import files
from itertools import count
from pathlib import Path

import msgspec
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape
from msgspec.structs import replace

from faultbook.report.document import Document, Heading, Recipe, Section, Trace, prune_blocks
from faultbook.report.figures import SvgFigure
from faultbook.report.markup import Span, flat, spans
from faultbook.report.showing import Shown, ShownTable, show_table, with_mark
from faultbook.report.words import Words

_ROWS_AT_FIRST = 50
_ROWS_TO_FILTER = 10
_TEXTS_AT_ONCE = 1000
_EXPONENT = re.compile("⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def write_html(
    w: Words,
    report: Document,
    annex: Document,
    recipes: Mapping[str, Recipe],
    traces: Iterable[Trace],
    path: Path,
) -> None:
    """Write the report and its annex as one page, with the trace of each headline figure."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"rich": _rich_html, "flat": flat, "row": _row_html}
    environment.tests["heading"] = lambda block: isinstance(block, Heading) and block.level == 2
    script = _read_asset("report.js")
    page = environment.from_string(_read_asset("report.html")).generate(
        report=report,
        period=w.period_name(w.period),
        short=_screen_sections(report),
        evidence=_screen_sections(annex),
        marked=with_mark,
        inline_svg=partial(_inline_svg, count(1)),
        language=w.locale.language,
        say=w.say,
        shown=partial(show_table, w),
        style=Markup(_read_asset("report.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        recipes=recipes,
        traces=_pack_traces(w, traces),
        rows_at_first=_ROWS_AT_FIRST,
        rows_to_filter=_ROWS_TO_FILTER,
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(page)


def _screen_sections(document: Document) -> list[Section]:
    return [
        replace(s, blocks=prune_blocks(s.blocks, ["paper", "screen"])) for s in document.sections
    ]


def _inline_svg(numbers: Iterator[int], figure: SvgFigure) -> Markup:
    """Give the figure ids of its own, even if the same figure stands twice on the page."""
    return Markup(figure.svg.replace(figure.id_prefix, f"figure{next(numbers)}"))


def _read_asset(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


@lru_cache(maxsize=4096)
def _rich_html(text: str) -> Markup:
    return Markup(_EXPONENT.sub(r"<sup>\g<0></sup>", "".join(map(_span_html, spans(text)))))


def _span_html(span: Span) -> str:
    text = str(escape(span.text))
    if span.anchor:
        return f'<a href="#{span.anchor}">{text}</a>'
    return f"<sub>{text}</sub>" if span.subscript else text


def _row_html(cells: Sequence[Shown], table: ShownTable) -> Markup:
    return Markup("".join(map(_cell_html, cells, table.numeric)))


def _cell_html(cell: Shown, numeric: bool) -> str:
    """Write a cell here and not in the template, for speed: a network has tens of thousands."""
    text = str(_rich_html(cell.text))
    if cell.anchor:
        text = f'<a href="#{cell.anchor}">{text}</a>'
    elif cell.trace:
        text = f'<button data-trace="{cell.trace}">{text}</button>'
    if cell.detail:
        text += f"<small>{_rich_html(cell.detail)}</small>"
    if cell.verdict:
        text += f"<em>{_rich_html(cell.verdict)}</em>"
    if cell.note:
        text += f"<i>{_rich_html(cell.note)}</i>"
    classes = f"{'n' if numeric else ''} {cell.tone}".strip()
    styled = f' class="{classes}"' if classes else ""
    ordered = "" if cell.order is None else f' data-order="{cell.order!r}"'
    return f"<td{styled}{ordered}>{text}</td>"


@lru_cache(maxsize=4096)
def _trace_cell_html(cell: Shown, numeric: bool) -> str:
    return _cell_html(replace(cell, order=None), numeric)


def _pack_traces(w: Words, traces: Iterable[Trace]) -> Iterator[Markup]:
    """Yield the traces as JSON, a piece at a time.

    Each is lists of places in one pool of escaped HTML, as most of it repeats.
    """
    pool: dict[str, int] = {}

    def places_of(texts: Iterable[str]) -> list[int]:
        return [pool.setdefault(html, len(pool)) for html in texts]

    heads: list[str] = []
    yield Markup('{"traces":{')
    for number, trace in enumerate(traces):
        tables = [show_table(w, t, empty_columns=True) for t in (trace.parameters, trace.rows)]
        counts = places_of(str(_rich_html(count)) for count in trace.counts)
        inputs = places_of(str(escape(name)) for name in trace.inputs)
        cells = [
            [places_of(map(_trace_cell_html, row, t.numeric)) for row in t.rows] for t in tables
        ]
        packed = _json([flat(trace.title), counts, inputs, *cells])
        yield Markup(f"{',' if number else ''}{_json(trace.key)}:{packed}")
        heads = heads or list(map(_heads_html, tables))
    yield Markup(f'}},"heads":{_json(heads)},"pool":[')
    texts = list(pool)
    for first in range(0, len(texts), _TEXTS_AT_ONCE):
        yield Markup("," * bool(first) + _json(texts[first : first + _TEXTS_AT_ONCE])[1:-1])
    yield Markup("]}")


def _json(value: object) -> str:
    # Only these two can end a script element, or keep it from ending.
    return msgspec.json.encode(value).decode().replace("</", "<\\/").replace("<!", "\\u003c!")


def _heads_html(table: ShownTable) -> str:
    return "".join(
        f'<th scope="col" class="{"n" * numeric}">{_rich_html(head)}</th>'
        for head, numeric in zip(table.heads, table.numeric, strict=True)
    )
