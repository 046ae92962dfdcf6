"""A document's blocks as the data that report.typ lays out."""

import re
from dataclasses import dataclass
from functools import lru_cache

from faultbook.report.document import (
    AnswerBlock,
    Block,
    Bullets,
    Figures,
    Formulas,
    Heading,
    Paragraph,
    Part,
    Signatures,
    Table,
    prune_blocks,
)
from faultbook.report.figures.text_metrics import has_glyph, width
from faultbook.report.markup import shorten, spans
from faultbook.report.showing import Shown, ShownTable, show_table, with_mark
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
    """Turns blocks into data. Only the `anchors` of the document's own sections become links."""

    w: Words
    fit: Fit
    anchors: frozenset[str]

    def part(self, part: Part) -> Data:
        """Return the data of one part, cut as `fit` says."""
        sections = part.naming(self.fit.names) if part.naming else part.sections
        laid = [
            {
                "anchor": section.anchor,
                "title": text_runs(shorten(section.title, self.fit.longest * 2)),
                "running": text_runs(shorten(section.title, _LONGEST_TITLE)),
                "blocks": [
                    self._block(block)
                    for block in prune_blocks(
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
                return {"kind": "heading", "text": text_runs(text), "level": level}
            case Paragraph():
                return self._paragraph(block)
            case Bullets():
                return self._bullets(block)
            case AnswerBlock(question, answer, reasons):
                told = {"answer": self._paragraph(answer), "reasons": self._bullets(reasons)}
                return {
                    "kind": "answer",
                    "question": text_runs(question),
                    "size": self.fit.type_pt,
                    **told,
                }
            case Formulas(lines):
                return {"kind": "formulas", "lines": [text_runs(line) for line in lines]}
            case Signatures(lines):
                named = (f"{line.text}: {line.note}" if line.note else line.text for line in lines)
                cut = [text_runs(shorten(line, 2 * self.fit.longest)) for line in named]
                return {"kind": "signatures", "lines": cut}
            case Figures(figures):
                drawn = [
                    {"svg": f.pdf_svg, "alt": f.alt, "caption": text_runs(f.caption)}
                    for f in figures
                ]
                return {"kind": "figures", "figures": drawn}
            case Table():
                return self._table(block)

    def _paragraph(self, block: Paragraph) -> Data:
        lead = with_mark(block.outcome, block.lead) if block.outcome else block.lead
        return {
            "kind": "paragraph",
            "text": text_runs(block.text),
            "lead": text_runs(lead),
            "style": block.style,
            "tone": block.outcome.tone if block.outcome else "",
        }

    def _bullets(self, block: Bullets) -> Data:
        items = block.items[: self.fit.rows(block.on_paper, len(block.items))]
        left = len(block.items) - len(items)
        return {
            "kind": "bullets",
            "items": [self._paragraph(item) for item in items],
            "numbered": block.numbered,
            "rest": self.w.say(f"rest.{block.rest}", count=left) if left else "",
        }

    def _table(self, table: Table) -> Data:
        rows = self.fit.rows(table.on_paper, len(table.rows))
        shown = show_table(self.w, table, on_paper=rows, longest=self.fit.longest)
        size = self.fit.type_pt * (_DENSE_TYPE if table.dense else _TABLE_TYPE)
        widths = columns.column_widths(shown, TEXT_WIDTH_PT / size, one_line=table.dense)
        return {
            "kind": "table",
            "title": text_runs(shown.title),
            "note": text_runs(shown.note),
            "size": TEXT_WIDTH_PT / sum(widths),
            "dense": table.dense,
            "whole": len(shown.rows) <= _SHORT_ROWS
            and _count_characters(shown) <= _SHORT_CHARACTERS,
            "widths": widths,
            "insets": columns.left_insets(shown),
            "numeric": shown.numeric,
            "heads": [text_runs(head) for head in shown.heads],
            "rows": [[self._cell(cell) for cell in row] for row in shown.rows],
        }

    def _cell(self, cell: Shown) -> object:
        anchor = cell.anchor if cell.anchor in self.anchors else ""
        more = (text_runs(cell.detail), cell.verdict, text_runs(cell.note), cell.tone, anchor)
        text = text_runs(cell.text)
        return [text, *more] if any(more) or not isinstance(text, str) else text


def _count_characters(table: ShownTable) -> int:
    return sum(len(cell.text) + len(cell.note) for row in table.rows for cell in row)


@lru_cache(maxsize=4096)
def text_runs(text: str) -> Rich:
    """Split a text into runs: plain ones, subscripts, exponents and places for a line break."""
    runs: list[str | tuple[str, str]] = []
    for span in spans(text):
        if span.subscript:
            runs.append(("sub", span.text))
            continue
        for place, run in enumerate(_EXPONENT.split(_NOT_ASCII.sub(_glyph_or_code, span.text))):
            runs += [("exponent", run)] if place % 2 else _add_break_points(run)
    runs = [run for run in runs if run]
    plain = [run for run in runs if isinstance(run, str)]
    return "".join(plain) if len(plain) == len(runs) else runs


def _add_break_points(text: str) -> list[str | tuple[str, str]]:
    """Cut each word that is too long for a column into pieces, after a sign if it has any."""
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


def _glyph_or_code(found: re.Match[str]) -> str:
    """Return the character, or its code if it has no glyph, since PDF/A forbids that."""
    character = found[0]
    return character if has_glyph(character) else f"[U+{ord(character):04X}]"
