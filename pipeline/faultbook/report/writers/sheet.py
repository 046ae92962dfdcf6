"""One worksheet, written from the top down."""

import shutil
from collections.abc import Sequence
from html import escape
from typing import IO

from faultbook.report.markup import flat
from faultbook.report.writers.rows import LETTERS, ROW_NUMBER, Rows, text_cell
from faultbook.report.writers.styles import Styles

PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_HEAD_ROW = 4
_FROZEN = (
    f'<pane xSplit="1" ySplit="{_HEAD_ROW}" topLeftCell="B{_HEAD_ROW + 1}" '
    'activePane="bottomRight" state="frozen"/>'
)
_ON_A4 = (
    '<pageMargins left="0.7" right="0.7" top="0.75" bottom="0.75" header="0.3" footer="0.3"/>'
    '<pageSetup paperSize="9" fitToHeight="0" orientation="landscape"/>'
)
_PROSE_WIDTH = 120
_NUMBER_WIDTH = 15
_WIDEST = 60
_LINE_PT, _TALLEST_PT = 15, 409


class Sheet:
    """Its first three rows are the title, the banner if any, and a note.

    The rows wait in `spool`, since the widths of the columns must be written before them.
    """

    def __init__(self, spool: IO[bytes], styles: Styles, name: str, banner: str) -> None:
        self.name, self._spool, self._styles, self._banner = name, spool, styles, banner
        self._rows = 0
        self._is_table = False
        self._widths = [_PROSE_WIDTH]
        self._links: list[str] = []

    def begin(self, title: str, note: str) -> None:
        styles = self._styles
        self._texts([title], styles.title)
        self._texts([self._banner], styles.banner)
        self._texts([note], styles.note)

    def head(self, heads: Sequence[tuple[str, bool]]) -> None:
        self._is_table = True
        self._widths = [_NUMBER_WIDTH + 3 * numeric for _, numeric in heads]
        lines = max(len(title) for title, _ in heads) // (_NUMBER_WIDTH - 1) + 1
        self._texts([title for title, _ in heads], self._styles.head, lines)

    def extend(self, rows: Rows) -> None:
        numbered = enumerate(rows.xml, self._rows + 1)
        self._spool.write("".join(xml.replace(ROW_NUMBER, str(n)) for n, xml in numbered).encode())
        self._rows += len(rows.xml)
        self._widths = list(map(max, self._widths, rows.widths))

    def prose(self, text: str, *, bold: bool = False) -> None:
        if text:
            lines = 1.6 if bold else len(flat(text)) // (_PROSE_WIDTH - 10) + 1
            self._texts([text], self._styles.bold if bold else self._styles.prose, lines)

    def link(self, sheet: "Sheet", title: str) -> None:
        self._texts([title], self._styles.link)
        self._links.append(f'<hyperlink ref="A{self._rows}" location="{sheet._quoted}!A1"/>')

    def defined_names(self, index: int) -> str:
        """The range of its filter, and the row that every printed page repeats."""
        if not self._is_table:
            return ""
        own, last = f'localSheetId="{index}"', f"${LETTERS[len(self._widths) - 1]}${self._rows}"
        return (
            f'<definedName name="_xlnm._FilterDatabase" {own} hidden="1">'
            f"{self._quoted}!$A${_HEAD_ROW}:{last}</definedName>"
            f'<definedName name="_xlnm.Print_Titles" {own}>'
            f"{self._quoted}!${_HEAD_ROW}:${_HEAD_ROW}</definedName>"
        )

    def write_to(self, member: IO[bytes]) -> None:
        table, last = self._is_table, f"{LETTERS[len(self._widths) - 1]}{self._rows}"
        widths = "".join(
            f'<col min="{n}" max="{n}" width="{min(w, _WIDEST) if table else w}" customWidth="1"/>'
            for n, w in enumerate(self._widths, 1)
        )
        before = (
            f'{PROLOG}<worksheet xmlns="{MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
            f'<dimension ref="A1:{last}"/><sheetViews>'
            f'<sheetView showGridLines="{table:d}" workbookViewId="0">{_FROZEN * table}</sheetView>'
            f'</sheetViews><sheetFormatPr defaultRowHeight="{_LINE_PT}"/>'
            f"<cols>{widths}</cols><sheetData>"
        )
        after = "</sheetData>" + f'<autoFilter ref="A{_HEAD_ROW}:{last}"/>' * table
        if self._links:
            after += f"<hyperlinks>{''.join(self._links)}</hyperlinks>"
        after += _ON_A4
        if self._banner:
            after += (
                f"<headerFooter><oddHeader>&amp;C{escape(self._banner)}</oddHeader></headerFooter>"
            )
        member.write(before.encode())
        self._spool.seek(0)
        shutil.copyfileobj(self._spool, member)
        member.write(f"{after}</worksheet>".encode())

    @property
    def _quoted(self) -> str:
        return escape("'{}'".format(self.name.replace("'", "''")))

    def _texts(self, texts: Sequence[str], style: int, lines: float = 0) -> None:
        self._rows += 1
        cells = "".join(
            f'<c r="{letter}{self._rows}" s="{style}" {text_cell(text)}</c>'
            for letter, text in zip(LETTERS, texts, strict=False)
            if text
        )
        height = f' ht="{min(_LINE_PT * lines, _TALLEST_PT):g}" customHeight="1"' if lines else ""
        self._spool.write(f'<row r="{self._rows}"{height}>{cells}</row>'.encode())
