"""The workbook's cell formats. A style is its place in the list that styles.xml holds."""

import math
from bisect import bisect
from html import escape
from typing import get_args

from faultbook.report.document import Unit

_FONTS = (
    '<sz val="11"/>',
    '<b/><sz val="14"/><color rgb="FF17548F"/>',
    '<sz val="11"/><color rgb="FF566069"/>',
    '<b/><sz val="11"/><color rgb="FFA84300"/>',
    '<b/><sz val="11"/>',
    '<u/><sz val="11"/><color rgb="FF17548F"/>',
)
# The first two fills are reserved by the format.
_FILLS = (
    '<patternFill patternType="none"/>',
    '<patternFill patternType="gray125"/>',
    '<patternFill patternType="solid"><fgColor rgb="FFF1F3F6"/></patternFill>',
)
_BORDERS = (
    "<left/><right/><top/><bottom/><diagonal/>",
    '<left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/>',
)
_WRAPPED = 'vertical="top" wrapText="1"'
_FIRST_OWN_FORMAT = 164
_LARGE = 1e9
# The decimal places from each size on; -1 is a power of ten. Just under 1, the gap has the digits.
_NEAR_ONE = {math.nextafter(1 - 10.0**-nines, 1): nines + 3 for nines in range(1, 13)}
_PLACES_FROM = {0.001: 5, 0.01: 4, 0.1: 3, **_NEAR_ONE, 1: 2, 10: 1, 1000: 0, _LARGE: -1}
_SIZES, _PLACES = list(map(float, _PLACES_FROM)), [-1, *_PLACES_FROM.values()]


class Styles:
    def __init__(self, hours: str) -> None:
        self._hours = hours
        self._styles: list[str] = []
        self._patterns: list[str] = []
        self.plain, self.title, self.note, self.banner, self.bold, self.link = (
            self._add(font) for font in range(len(_FONTS))
        )
        self.prose = self._add(alignment=_WRAPPED)
        self.head = self._add(font=4, fill=2, border=1, alignment=_WRAPPED)
        self.moment = self._add(pattern="yyyy-mm-dd hh:mm", alignment='horizontal="left"')
        self.day = self._add(pattern="yyyy-mm-dd", alignment='horizontal="left"')
        # All are listed, used or not, so that rows kept from an earlier run name the same ones.
        self._numbers = {
            unit: {n: str(self._add(pattern=self._pattern(n, unit))) for n in sorted(set(_PLACES))}
            for unit in get_args(Unit)
        }

    def number(self, x: float, unit: Unit) -> str:
        """Shows three digits or more, and never 0 or 1 for a number that is neither."""
        size = abs(x)
        places = 0 if size < _LARGE and not size % 1 else _PLACES[bisect(_SIZES, size)]
        return self._numbers[unit][places]

    def xml(self) -> str:
        patterns = (
            f'<numFmt numFmtId="{number}" formatCode="{escape(pattern)}"/>'
            for number, pattern in enumerate(self._patterns, _FIRST_OWN_FORMAT)
        )
        lists = {
            "numFmts": list(patterns),
            "fonts": [f'<font>{font}<name val="Calibri"/></font>' for font in _FONTS],
            "fills": [f"<fill>{fill}</fill>" for fill in _FILLS],
            "borders": [f"<border>{border}</border>" for border in _BORDERS],
            "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
            "cellXfs": self._styles,
            "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
        }
        return "".join(f'<{tag} count="{len(x)}">{"".join(x)}</{tag}>' for tag, x in lists.items())

    def _pattern(self, places: int, unit: Unit) -> str:
        if unit == "row":
            return "0"
        if unit == "share" and places >= 0:
            return f"0.{'0' * (places - 2)}%" if places > 2 else "0%"
        pattern = {-1: "0.00E+00", 0: "#,##0"}.get(places, "0." + "0" * places)
        return f'{pattern} "{self._hours}"' if unit == "hours" else pattern

    def _add(
        self, font: int = 0, fill: int = 0, border: int = 0, pattern: str = "", alignment: str = ""
    ) -> int:
        if pattern and pattern not in self._patterns:
            self._patterns.append(pattern)
        number = _FIRST_OWN_FORMAT + self._patterns.index(pattern) if pattern else 0
        self._styles.append(
            f'<xf numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
            'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f"<alignment {alignment}/></xf>"
        )
        return len(self._styles) - 1
