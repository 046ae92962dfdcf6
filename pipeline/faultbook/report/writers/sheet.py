"""One worksheet, written from the top down."""

import math
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from faultbook.report.document import Number, Unit
from faultbook.report.markup import flat

Value = str | int | float | date | datetime | Number | None

_LONGEST_CELL = 32_000  # Excel holds 32,767 characters
_PROSE_WIDTH = 120
_NUMBER_WIDTH = 15
_WIDEST = 60
_LINE_PT = 15


class Styles:
    """The workbook's cell formats."""

    def __init__(self, book: Any, hours: str) -> None:
        self._book, self._hours = book, hours
        self._numbers: dict[str, Any] = {}
        self.title = book.add_format({"bold": True, "font_size": 14, "font_color": "#17548f"})
        self.note = book.add_format({"font_color": "#566069"})
        self.banner = book.add_format({"bold": True, "font_color": "#a84300"})
        self.bold = book.add_format({"bold": True})
        self.prose = book.add_format({"text_wrap": True, "valign": "top"})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        self.day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        self.head = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bottom": 1, "bg_color": "#f1f3f6"}
        )

    def number(self, x: float, unit: Unit) -> Any:
        """Shows three digits or more, and never 0 or 1 for a number that is neither."""
        size = abs(x)
        if unit == "share":
            pattern = "0.0####%"
        elif size and not 1e-3 <= size < 1e9:
            pattern = "0.00E+00"
        elif size >= 1000 or size == int(size):
            pattern = "#,##0"
        else:
            telling = 1 - size if 0.9 < size < 1 else size
            pattern = "0." + "0" * min(15, max(1, 2 - math.floor(math.log10(telling))))
        if unit == "hours":
            pattern += f' "{self._hours}"'
        if pattern not in self._numbers:
            self._numbers[pattern] = self._book.add_format({"num_format": pattern})
        return self._numbers[pattern]


class Sheet:
    """Its first three rows are the title, the banner if any, and a note."""

    def __init__(self, book: Any, styles: Styles, name: str, banner: str) -> None:
        self._sheet, self._styles, self._banner = book.add_worksheet(name), styles, banner
        self._row = 0
        self._widths: list[int] = []
        self._sheet.set_paper(9)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        if banner:
            self._sheet.set_header(f"&C{banner}")

    def begin(self, title: str, note: str, *, prose: bool = False) -> None:
        styles = self._styles
        for text, style in (
            (title, styles.title),
            (self._banner, styles.banner),
            (note, styles.note),
        ):
            self._text(0, text, style)
            self._row += 1
        if prose:
            self._sheet.set_column(0, 0, _PROSE_WIDTH)
            self._sheet.hide_gridlines(2)

    def head(self, heads: Sequence[tuple[str, bool]]) -> None:
        self._head_row = self._row
        self._widths = [_NUMBER_WIDTH + 3 * numeric for _, numeric in heads]
        lines = max(len(title) for title, _ in heads) // (_NUMBER_WIDTH - 1) + 1
        self._sheet.set_row(self._row, _LINE_PT * lines)
        for column, (title, _) in enumerate(heads):
            self._text(column, title, self._styles.head)
        self._sheet.repeat_rows(self._row)
        self._row += 1
        self._sheet.freeze_panes(self._row, 1)

    def append(self, values: Sequence[Value]) -> None:
        for column, value in enumerate(values):
            if isinstance(value, str):
                self._widths[column] = max(self._widths[column], len(value) + 2)
                self._text(column, value)
            elif isinstance(value, Number):
                self._number(column, value.value, value.unit)
            elif isinstance(value, date):
                self._widths[column] = 18
                style = self._styles.moment if isinstance(value, datetime) else self._styles.day
                self._sheet.write_datetime(self._row, column, value, style)
            elif value is not None:
                self._number(column, value, "")
        self._row += 1

    def finish(self) -> None:
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, min(width, _WIDEST))
        self._sheet.autofilter(self._head_row, 0, self._row - 1, len(self._widths) - 1)

    def prose(self, text: str, *, bold: bool = False) -> None:
        if text:
            lines = 1.6 if bold else len(text) // (_PROSE_WIDTH - 10) + 1
            self._sheet.set_row(self._row, _LINE_PT * lines)
            self._text(0, text, self._styles.bold if bold else self._styles.prose)
            self._row += 1

    def link(self, sheet: str, title: str) -> None:
        quoted = sheet.replace("'", "''")
        self._sheet.write_url(self._row, 0, f"internal:'{quoted}'!A1", string=flat(title))
        self._row += 1

    def _number(self, column: int, x: float, unit: Unit) -> None:
        if math.isinf(x):
            self._text(column, "∞" if x > 0 else "−∞")
        else:
            self._sheet.write_number(self._row, column, x, self._styles.number(x, unit))

    def _text(self, column: int, text: str, style: Any = None) -> None:
        text = _storable(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and write it unescaped.
            self._sheet.write_rich_string(self._row, column, text[0], self._styles.prose, text[1:])
        elif text:
            self._sheet.write_string(self._row, column, text, style)


@lru_cache(maxsize=4096)
def _storable(text: str) -> str:
    text = flat(text)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
