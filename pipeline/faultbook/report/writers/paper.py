"""A document's blocks as the data that report.typ lays out."""

import re
from dataclasses import dataclass
from functools import lru_cache

from faultbook.report.document import (
    Answer,
    Block,
    Bullets,
    Figures,
    Formulas,
    Heading,
    Paragraph,
    Part,
    Signatures,
    Table,
    pruned,
)
from faultbook.report.figures.text_metrics import has_glyph, width
from faultbook.report.markup import shortened, spans
from faultbook.report.showing import Shown, ShownTable, marked, show_table
from faultbook.report.words import Words
from faultbook.report.writers import columns
from faultbook.report.writers.fitting import Fit

TEXT_WIDTH_PT = 504.0
_TABLE_TYPE = 0.86  # of the body's
_DENSE_TYPE = 0.8
_SHORT_ROWS, _SHORT_CHARACTERS = 12, 1500  # such a table is never split over two pages
_LONGEST_TITLE = 60
_PIECE = re.compile(r"[^\W_]{1,11}[\W_](?![\W_])|[^\W_]{1,8}|.")
_NOT_ASCII = re.compile("[^ -~]")
_EXPONENT = re.compile("(⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")

# Plain text, or runs of it between [kind, text] pairs. A "break" is where a line may end.
Rich = str | list[str | tuple[str, str]]
Data = dict[str, object]


@dataclass(frozen=True)
class Paper:
    """Only the `anchors` of this document's own sections become links."""

    w: Words
    fit: Fit
    anchors: frozenset[str]

    def part(self, part: Part) -> Data:
        sections = part.naming(self.fit.names) if part.naming else part.sections
        laid = [
            {
                "anchor": section.anchor,
                "title": rich(shortened(section.title, self.fit.longest * 2)),
                "running": rich(shortened(section.title, _LONGEST_TITLE)),
                "blocks": [
                    self._block(block)
                    for block in pruned(
                        [b for b in section.blocks if self.fit.figures or type(b) is not Figures],
                        ["paper"],
                    )
                ],
            }
            for section in sections
        ]
        return {"size": self.fit.type_pt, "sections": laid}

    def _block(self, block: Block) -> Data:
        match block:
            case Heading(text, level):
                return {"kind": "heading", "text": rich(text), "level": level}
            case Paragraph():
                return self._paragraph(block)
            case Bullets():
                return self._bullets(block)
            case Answer(question, answer, reasons):
                told = {"answer": self._paragraph(answer), "reasons": self._bullets(reasons)}
                return {
                    "kind": "answer",
                    "question": rich(question),
                    "size": self.fit.type_pt,
                    **told,
                }
            case Formulas(lines):
                return {"kind": "formulas", "lines": [rich(line) for line in lines]}
            case Signatures(lines):
                named = (f"{line.text}: {line.note}" if line.note else line.text for line in lines)
                cut = [rich(shortened(line, 2 * self.fit.longest)) for line in named]
                return {"kind": "signatures", "lines": cut}
            case Figures(figures):
                drawn = [
                    {"svg": f.pdf_svg, "alt": f.alt, "caption": rich(f.caption)} for f in figures
                ]
                return {"kind": "figures", "figures": drawn}
            case Table():
                return self._table(block)

    def _paragraph(self, it: Paragraph) -> Data:
        lead = marked(it.outcome, it.lead) if it.outcome else it.lead
        return {
            "kind": "paragraph",
            "text": rich(it.text),
            "lead": rich(lead),
            "style": it.style,
            "tone": it.outcome.tone if it.outcome else "",
        }

    def _bullets(self, it: Bullets) -> Data:
        items = it.items[: self.fit.rows(it.on_paper, len(it.items))]
        left = len(it.items) - len(items)
        return {
            "kind": "bullets",
            "items": [self._paragraph(item) for item in items],
            "numbered": it.numbered,
            "rest": self.w.say(f"rest.{it.rest}", count=left) if left else "",
        }

    def _table(self, table: Table) -> Data:
        rows = self.fit.rows(table.on_paper, len(table.rows))
        shown = show_table(self.w, table, on_paper=rows, longest=self.fit.longest)
        size = self.fit.type_pt * (_DENSE_TYPE if table.dense else _TABLE_TYPE)
        widths = columns.column_widths(shown, TEXT_WIDTH_PT / size, one_line=table.dense)
        return {
            "kind": "table",
            "title": rich(shown.title),
            "note": rich(shown.note),
            "size": TEXT_WIDTH_PT / sum(widths),
            "dense": table.dense,
            "whole": len(shown.rows) <= _SHORT_ROWS and _characters(shown) <= _SHORT_CHARACTERS,
            "widths": widths,
            "insets": columns.left_insets(shown),
            "numeric": shown.numeric,
            "heads": [rich(head) for head in shown.heads],
            "rows": [[self._cell(cell) for cell in row] for row in shown.rows],
        }

    def _cell(self, cell: Shown) -> object:
        anchor = cell.anchor if cell.anchor in self.anchors else ""
        more = (rich(cell.detail), cell.verdict, rich(cell.note), cell.tone, anchor)
        text = rich(cell.text)
        return [text, *more] if any(more) or not isinstance(text, str) else text


def _characters(table: ShownTable) -> int:
    return sum(len(cell.text) + len(cell.note) for row in table.rows for cell in row)


@lru_cache(maxsize=4096)
def rich(text: str) -> Rich:
    runs: list[str | tuple[str, str]] = []
    for span in spans(text):
        if span.subscript:
            runs.append(("sub", span.text))
            continue
        for place, run in enumerate(_EXPONENT.split(_NOT_ASCII.sub(_or_code, span.text))):
            runs += [("exponent", run)] if place % 2 else _breakable(run)
    runs = [run for run in runs if run]
    plain = [run for run in runs if isinstance(run, str)]
    return "".join(plain) if len(plain) == len(runs) else runs


def _breakable(text: str) -> list[str | tuple[str, str]]:
    """Cut into pieces wherever a word is too long for a column, after a sign if it has any."""
    pieces: list[str | tuple[str, str]] = []
    run = ""
    for word in re.split("([ /-])", text):
        if len(word) < 8 or width(word, 1) <= columns.LONGEST_WORD:
            run += word
            continue
        first, *others = _PIECE.findall(word)
        run += first
        for piece in others:
            pieces += [run, ("break", "")]
            run = piece
    return [*pieces, run]


def _or_code(found: re.Match[str]) -> str:
    """PDF/A forbids a character with no glyph or of private use, so its code stands for it."""
    character = found[0]
    return character if has_glyph(character) else f"[U+{ord(character):04X}]"
