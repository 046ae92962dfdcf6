"""Reads the tables of a web page, which web systems export under the name .xls."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, cast

from lxml import etree

from faultbook.ingest.files import limits
from faultbook.ingest.files.sheet import CellTexts, Sheet, SheetDraft

_UNSEEN = ("script", "style", "title", "xml", "template", "select")
_BREAKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_STRIKING = ("s", "strike", "del")
_PIECE = 2**16
_WIDEST_SPAN = 1000


@dataclass
class _HtmlCell:
    across: int = 1
    down: int = 1
    struck: bool = False
    texts: list[str] = field(default_factory=list)


def read_html(text: str) -> Sheet | None:
    """Read a page as a spreadsheet opens it, or return None if it has no table.

    It becomes one sheet, with a row for each paragraph between the tables.
    """
    page = _Page()
    parser = etree.HTMLParser(target=cast(Any, page), no_network=True, huge_tree=True)
    # Pages are often joined end to end, and the parser would stop at the end of the first.
    whole = re.sub(r"(?i)</(?:body|html)\s*>", "", text)
    for start in range(0, len(whole), _PIECE):
        parser.feed(whole[start : start + _PIECE])
    parser.close()
    if not page.tables:
        return None
    sheet = page.draft.sheet(None)
    tags = re.findall(r"(?i)</?(t[dhr]|table)\b", text[-_PIECE:])
    stops_in_a_cell = bool(tags) and tags[-1].lower() in ("td", "th")
    cut = stops_in_a_cell and len(whole) == len(text)
    return replace(sheet, broken={len(sheet.rows) - 1: "cut_short"}) if cut else sheet


class _Page:
    """Gathers the cells of a page.

    lxml calls it at each tag, so that no tree is built and no depth is too great.
    """

    def __init__(self) -> None:
        self.draft, self.tables = SheetDraft(), 0
        self._texts = CellTexts()
        self._row = self._unseen = 0
        self._loose: list[str] = []
        self._cells: list[_HtmlCell] = []
        self._cell: _HtmlCell | None = None
        self._struck_row = False
        self._covered: dict[int, int] = {}  # by column: the first row that is free again

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        struck = tag in _STRIKING or "line-through" in attributes.get("style", "")
        if tag in _UNSEEN:
            self._unseen += 1
        elif tag in ("table", "tr"):
            # A table inside a cell is how pages are laid out, so its rows are rows of the sheet.
            self._end_row()
            self._struck_row = struck
            if tag == "table":
                self.tables += 1
                self._covered.clear()
        elif tag in ("td", "th"):
            self._end_paragraph()
            self._cell = _HtmlCell(_span(attributes, "colspan"), _span(attributes, "rowspan"))
            self._cells.append(self._cell)
            limits.require_within(len(self._cells), limits.ROWS, "cells")
        elif tag in _BREAKS:
            self._break()
        if self._cell and (struck or self._struck_row):
            self._cell.struck = True

    def end(self, tag: str) -> None:
        if tag in _UNSEEN:
            self._unseen -= 1
        elif tag in ("table", "tr"):
            self._end_row()
        elif tag in ("td", "th"):
            self._cell = None
        elif tag in _BREAKS:
            self._break()

    def data(self, text: str) -> None:
        if not self._unseen:
            (self._cell.texts if self._cell else self._loose).append(text)

    def close(self) -> None:
        self._end_row()

    def _break(self) -> None:
        if self._cell:
            self._cell.texts.append(" ")
        else:
            self._end_paragraph()

    def _end_paragraph(self) -> None:
        if not self._cells and (text := self._texts["".join(self._loose)]):
            self.draft.put(self._row, 0, text)
            self._row += 1
        if not self._cells:
            self._loose.clear()

    def _end_row(self) -> None:
        for column, cell in self._cells_with_columns():
            self.draft.put(self._row, column, self._texts["".join(cell.texts)])
            if cell.struck:
                self.draft.struck.add((self._row, column))
            if cell.down > 1 or cell.across > 1:
                last = (self._row + cell.down - 1, column + cell.across - 1)
                self.draft.merges.append(((self._row, column), last))
        self._row += bool(self._cells)
        self._cells, self._cell = [], None
        self._end_paragraph()

    def _cells_with_columns(self) -> Iterator[tuple[int, _HtmlCell]]:
        column = 0
        for cell in self._cells:
            while self._covered.get(column, 0) > self._row:
                column += 1
            yield column, cell
            if cell.down > 1:
                spanned = range(column, column + cell.across)
                self._covered |= dict.fromkeys(spanned, self._row + cell.down)
                limits.require_within(len(self._covered), limits.ROWS, "cells")
            column += cell.across


def _span(attributes: Mapping[str, str], name: str) -> int:
    found = re.match(r"\s*(\d{1,6})", attributes.get(name, ""))
    count = max(int(found[1]), 1) if found else 1
    return min(count, _WIDEST_SPAN) if name == "colspan" else count
