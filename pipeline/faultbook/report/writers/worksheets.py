"""The two kinds of worksheet, each written from the top down: prose, and a table."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname

from faultbook.report.document import Number, Unit
from faultbook.report.markup import flat
from faultbook.report.writers.cell_formats import CellFormats

CellValue = str | int | float | date | datetime | Number | None

MOST_ROWS = 1_048_576  # Excel's limit
_HEAD_ROW = 3  # under the title, the banner and the note
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\]|^'|'$")
_LONGEST_CELL = 16_000  # Excel holds 32,767 UTF-16 units, and a character can take two
_PROSE_WIDTH, _NUMBER_WIDTH, _DATE_WIDTH, _WIDEST = 120, 15, 18, 60
_LINE_PT, _TALLEST_PT = 15, 409
_A4 = 9


class _TitledSheet:
    """A worksheet whose first three rows are the title, the banner if any, and a note."""

    def __init__(
        self, book: Workbook, formats: CellFormats, name: str, title: str, banner: str, note: str
    ) -> None:
        self.name, self.title = _free_name(book, flat(name)), title
        self._sheet, self._formats = book.add_worksheet(self.name), formats
        self._row = 0  # the next one to write
        self._sheet.set_paper(_A4)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        if banner:
            self._sheet.set_header("&C" + flat(banner).replace("&", "&&"))
        for text, look in ((title, formats.title), (banner, formats.banner), (note, formats.note)):
            self._add_texts([text], look)

    def _add_texts(self, texts: Sequence[str], look: Format, lines: float = 0) -> None:
        if lines:
            self._sheet.set_row(self._row, min(_LINE_PT * lines, _TALLEST_PT))
        for column, text in enumerate(texts):
            if text:
                self._write_text(column, text, look)
        self._row += 1

    def _write_text(self, column: int, text: str, look: Format | None = None) -> None:
        """Write text as text: never as a formula, a number or a link."""
        text = _cell_text(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and store it unescaped.
            pieces = ["<", "r>", text.removeprefix("<r>"), *filter(None, [look])]
            self._sheet.write_rich_string(self._row, column, *pieces)
        else:
            self._sheet.write_string(self._row, column, text, look)


class ProseSheet(_TitledSheet):
    """Paragraphs and links in one wide column."""

    def add_heading(self, text: str) -> None:
        self._add_texts([text], self._formats.bold, 1.6)

    def add_paragraph(self, text: str) -> None:
        if text:
            self._add_texts([text], self._formats.prose, len(flat(text)) // (_PROSE_WIDTH - 10) + 1)

    def add_link(self, name: str, text: str) -> None:
        """Add a link to the sheet of this name."""
        target = f"internal:{quote_sheetname(name)}!A1"
        self._sheet.write_url(self._row, 0, target, self._formats.link, flat(text))
        self._row += 1

    def finish(self) -> None:
        self._sheet.set_column(0, 0, _PROSE_WIDTH)
        self._sheet.hide_gridlines(2)


class TableSheet(_TitledSheet):
    """One table under a frozen row of heads, with a filter."""

    @property
    def is_full(self) -> bool:
        return self._row >= MOST_ROWS

    def add_heads(self, heads: Sequence[tuple[str, bool]]) -> None:
        """Add the columns' titles, each given with whether its column holds numbers."""
        self._widths = [_NUMBER_WIDTH + 3 * numeric for _, numeric in heads]
        titles = [title for title, _ in heads]
        lines = max(map(len, titles)) // (_NUMBER_WIDTH - 1) + 1
        self._add_texts(titles, self._formats.head, lines)

    def add_row(self, values: Sequence[CellValue]) -> None:
        for column, value in enumerate(values):
            if isinstance(value, (float, int)):
                self._write_number(column, value, "")
            elif not value:
                continue
            elif isinstance(value, str):
                self._write_text(column, value)
                self._widths[column] = max(self._widths[column], len(value) + 2)
            elif isinstance(value, Number):
                self._write_number(column, value.value, value.unit)
            else:
                look = self._formats.moment if isinstance(value, datetime) else self._formats.day
                self._sheet.write_datetime(self._row, column, value, look)
                self._widths[column] = max(self._widths[column], _DATE_WIDTH)
        self._row += 1

    def finish(self) -> None:
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, min(width, _WIDEST))
        self._sheet.freeze_panes(_HEAD_ROW + 1, 1)
        self._sheet.repeat_rows(_HEAD_ROW)
        self._sheet.autofilter(_HEAD_ROW, 0, self._row - 1, len(self._widths) - 1)

    def _write_number(self, column: int, x: float, unit: Unit) -> None:
        if math.isinf(x):
            self._write_text(column, "∞" if x > 0 else "−∞")
        else:
            self._sheet.write_number(self._row, column, x, self._formats.for_number(x, unit))


@lru_cache(maxsize=4096)
def _cell_text(text: str) -> str:
    text = flat(text)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def _free_name(book: Workbook, wanted: str) -> str:
    """Return a name that Excel allows and no other sheet has, such as "Devices (2)"."""
    taken = {name.lower() for name in book.sheetnames}
    stem = _NOT_IN_A_NAME.sub(" ", wanted)
    name, number = stem[:_LONGEST_NAME], 1
    while name.lower() in taken:
        number += 1
        suffix = f" ({number})"
        name = stem[: _LONGEST_NAME - len(suffix)] + suffix
    return name
