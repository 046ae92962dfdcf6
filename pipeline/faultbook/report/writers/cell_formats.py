"""The workbook's cell formats."""

import math
from bisect import bisect

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from faultbook.report.document import Unit

_BLUE = "#17548F"
_LARGE = 1e9
_POWER_OF_TEN = -1
# The decimal places from each size on. Just under 1, the gap to 1 has the digits.
_NEAR_ONE = {math.nextafter(1 - 10.0**-nines, 1): nines + 3 for nines in range(1, 13)}
_PLACES_FROM = {0.001: 5, 0.01: 4, 0.1: 3, **_NEAR_ONE, 1: 2, 10: 1, 1000: 0, _LARGE: _POWER_OF_TEN}
_SIZES, _PLACES = list(map(float, _PLACES_FROM)), [_POWER_OF_TEN, *_PLACES_FROM.values()]


class CellFormats:
    """The formats of one workbook. `hours` is the language's sign for hours."""

    def __init__(self, book: Workbook, hours: str) -> None:
        self._book, self._hours = book, hours
        self._numbers: dict[tuple[int, Unit], Format] = {}
        wrapped = {"text_wrap": True, "valign": "top"}
        self.title = book.add_format({"bold": True, "font_size": 14, "font_color": _BLUE})
        self.note = book.add_format({"font_color": "#566069"})
        self.banner = book.add_format({"bold": True, "font_color": "#A84300"})
        self.bold = book.add_format({"bold": True})
        self.link = book.add_format({"underline": 1, "font_color": _BLUE})
        self.prose = book.add_format(wrapped)
        self.head = book.add_format({"bold": True, "bg_color": "#F1F3F6", "bottom": 1, **wrapped})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        self.day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})

    def for_number(self, x: float, unit: Unit) -> Format:
        """Return a format that shows three digits or more, and 0 or 1 only for those numbers."""
        size = abs(x)
        is_whole = size < _LARGE and not size % 1
        key = 0 if is_whole else _PLACES[bisect(_SIZES, size)], unit
        if key not in self._numbers:
            self._numbers[key] = self._book.add_format({"num_format": self._pattern(*key)})
        return self._numbers[key]

    def _pattern(self, places: int, unit: Unit) -> str:
        if unit == "row":
            return "0"
        if unit == "share" and places != _POWER_OF_TEN:
            return f"0.{'0' * (places - 2)}%" if places > 2 else "0%"
        pattern = {_POWER_OF_TEN: "0.00E+00", 0: "#,##0"}.get(places, "0." + "0" * places)
        return f'{pattern} "{self._hours}"' if unit == "hours" else pattern
