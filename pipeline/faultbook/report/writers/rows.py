"""A table's rows as a worksheet's XML. Text is an inline string, so it is never a formula."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from html import escape
from itertools import product
from string import ascii_uppercase

import msgspec

from faultbook.report.document import Number, Unit
from faultbook.report.markup import flat
from faultbook.report.writers.styles import Styles

Value = str | int | float | date | datetime | Number | None

LETTERS = ["".join(name) for size in (1, 2) for name in product(ascii_uppercase, repeat=size)]
ROW_NUMBER = "\0"  # `flat` lets it into no text
_DAY_ZERO = datetime(1899, 12, 30)
_DATE_WIDTH = 18
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as A
_LONGEST_CELL = 16_000  # Excel holds 32,767 UTF-16 units, and a character can take two


class Rows(msgspec.Struct, frozen=True):
    """They fit anywhere on a sheet, since each has ROW_NUMBER for its number."""

    xml: list[str]
    widths: list[int]  # that each column needs, in characters


def written(styles: Styles, rows: Iterable[Sequence[Value]], columns: int) -> Rows:
    xml, widths, style_of = [], [0] * columns, styles.number
    starts = [f'<c r="{letter}{ROW_NUMBER}"' for letter in LETTERS[:columns]]
    for values in rows:
        # JSON writes a number as XML does, and ten times quicker than repr. Infinity is null.
        floats = msgspec.json.encode([x if type(x) is float else None for x in values])
        cells = []
        for column, digits in enumerate(floats[1:-1].decode().split(",")):
            value = values[column]
            if type(value) is float and digits != "null":
                content = f's="{style_of(value, "")}"><v>{digits}</v>'
            elif value is None or value == "":
                continue
            elif isinstance(value, str):
                widths[column] = max(widths[column], len(value) + 2)
                content = text_cell(value)
            elif isinstance(value, Number):
                content = _number(styles, value.value, value.unit)
            elif isinstance(value, date):
                widths[column] = max(widths[column], _DATE_WIDTH)
                content = _date(styles, value)
            else:
                content = _number(styles, value, "")
            cells.append(f"{starts[column]} {content}</c>")
        xml.append(f'<row r="{ROW_NUMBER}">{"".join(cells)}</row>')
    return Rows(xml, widths)


@lru_cache(maxsize=4096)
def text_cell(text: str) -> str:
    """A cell's type and content."""
    text = flat(text)
    text = text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
    stored = _LIKE_AN_ESCAPE.sub("_x005F_", escape(text, quote=False))
    return f't="inlineStr"><is><t xml:space="preserve">{stored}</t></is>'


def _number(styles: Styles, x: float, unit: Unit) -> str:
    if math.isinf(x):
        return text_cell("∞" if x > 0 else "−∞")
    return f's="{styles.number(x, unit)}"><v>{x!r}</v>'


def _date(styles: Styles, value: date) -> str:
    timed = isinstance(value, datetime)
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    style = styles.moment if timed else styles.day
    return f's="{style}"><v>{(moment - _DAY_ZERO) / timedelta(days=1)!r}</v>'
