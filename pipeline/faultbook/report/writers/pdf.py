"""A PDF/A-2b file to sign and file. Every text reaches Typst as JSON data, never as markup."""

import re
import shutil
from datetime import UTC, datetime, time
from functools import lru_cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import msgspec
import typst

from faultbook.conventions.periods import Period
from faultbook.report.cells import Shown, ShownTable, show_table
from faultbook.report.document import (
    Block,
    Bullets,
    Document,
    Figures,
    Formulas,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from faultbook.report.figures.text_metrics import has_glyph, width
from faultbook.report.words import Words, flat, runs
from faultbook.report.writers import columns

_FONTS = [
    Path(matplotlib.get_data_path(), "fonts", "ttf", name)
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
]
_TEXT_WIDTH_PT = 504.0
_TABLE_SIZE_PT = 7.2
_SHORT_ROWS, _SHORT_CHARACTERS = 10, 1500  # such a table is never split over two pages
_RUNNING_TITLE = 60
_PIECE = re.compile(r"[^\W_]{1,11}[\W_](?![\W_])|[^\W_]{1,8}|.")
_NOT_ASCII = re.compile("[^ -~]")

# Plain text and subscripts by turns. An empty subscript is a place where a line may break.
Rich = str | list[str]


def write_pdf(w: Words, document: Document, path: Path) -> None:
    data = {
        "language": w.locale.language,
        "title": document.title,
        "period": document.period,
        "subtitle": document.subtitle,
        "organisation": _rich(document.organisation),
        "author": flat(document.organisation),
        "banner": document.banner,
        "colophon": document.colophon,
        "words": {key: w.say(key) for key in ("contents", "signature", "on_paper")},
        "width": _TEXT_WIDTH_PT,
        "small": columns.SMALL,
        "padding": columns.PADDING,
        "sections": [
            {
                "anchor": section.anchor,
                "title": _rich(section.title),
                "running": _rich(_shortened(section.title)),
                "station": section.station,
                "blocks": [_block(w, block) for block in section.blocks if _on_paper(block)],
            }
            for section in document.sections
        ],
    }
    # The folder holds the only fonts that Typst may use, and the only files that it may read.
    with TemporaryDirectory() as folder:
        for font in _FONTS:
            shutil.copyfile(font, Path(folder, font.name))
        source = Path(folder, "report.typ")
        source.write_bytes((files(__package__) / source.name).read_bytes())
        pdf = typst.compile(
            source,
            root=source.parent,
            font_paths=typst.Fonts(False, False, [folder]),
            sys_inputs={"document": msgspec.json.encode(data).decode()},
            format="pdf",
            pdf_standards="a-2b",
            pdf_tags=False,
            timestamp=datetime.combine(Period.parse(w.period).end, time(), UTC),
        )
    path.write_bytes(pdf)


def _shortened(title: str) -> str:
    return title if len(title) <= _RUNNING_TITLE else f"{title[:_RUNNING_TITLE]}…"


def _on_paper(block: Block) -> bool:
    return not (isinstance(block, Table) and block.minor)


def _block(w: Words, block: Block) -> dict[str, object]:
    match block:
        case Heading(text, level):
            return {"kind": "heading", "text": _rich(text), "level": level}
        case Paragraph(text, lead, style):
            return {"kind": "paragraph", "text": _rich(text), "lead": _rich(lead), "style": style}
        case Bullets(items):
            return {"kind": "bullets", "items": [_rich(item) for item in items]}
        case Formulas(lines):
            return {"kind": "formulas", "lines": [_rich(line) for line in lines]}
        case Signatures(lines):
            named = (f"{line.text}: {line.note}" if line.note else line.text for line in lines)
            return {"kind": "signatures", "lines": [_rich(line) for line in named]}
        case Figures(figures):
            drawn = [{"svg": f.pdf_svg, "alt": f.alt, "caption": _rich(f.caption)} for f in figures]
            return {"kind": "figures", "figures": drawn}
        case Table():
            return _table(w, block)


def _table(w: Words, table: Table) -> dict[str, object]:
    shown = show_table(w, table)
    widths = columns.column_widths(shown, _TEXT_WIDTH_PT / _TABLE_SIZE_PT)
    return {
        "kind": "table",
        "title": _rich(shown.title),
        "note": _rich(shown.note),
        "size": _TEXT_WIDTH_PT / sum(widths),
        "whole": len(shown.rows) <= _SHORT_ROWS and _characters(shown) <= _SHORT_CHARACTERS,
        "widths": widths,
        "insets": columns.left_insets(shown),
        "numeric": shown.numeric,
        "heads": [_rich(head) for head in shown.heads],
        "rows": [[_cell(cell) for cell in row] for row in shown.rows],
    }


def _characters(table: ShownTable) -> int:
    return sum(len(cell.text) + len(cell.note) for row in table.rows for cell in row)


def _cell(cell: Shown) -> object:
    more = (cell.detail, cell.verdict, _rich(cell.note), cell.tone, cell.anchor)
    text = _rich(cell.text)
    return [text, *more] if any(more) or not isinstance(text, str) else text


@lru_cache(maxsize=4096)
def _rich(text: str) -> Rich:
    parts: list[str] = []
    for place, run in enumerate(runs(text)):
        parts += [run] if place % 2 else _breakable(_NOT_ASCII.sub(_or_code, run))
    return parts[0] if len(parts) == 1 else parts


def _breakable(text: str) -> list[str]:
    """Cut into pieces wherever a word is too long for a column, after a / or the like if any."""
    pieces = [""]
    for word in re.split("( )", text):
        if len(word) < 8 or width(word, 1) <= columns.LONGEST_WORD:
            pieces[-1] += word
            continue
        first, *others = _PIECE.findall(word)
        pieces[-1] += first
        for piece in others:
            pieces += ["", piece]
    return pieces


def _or_code(found: re.Match[str]) -> str:
    """PDF/A forbids a character with no glyph or of private use, so its code stands for it."""
    character = found[0]
    return character if has_glyph(character) else f"[U+{ord(character):04X}]"
