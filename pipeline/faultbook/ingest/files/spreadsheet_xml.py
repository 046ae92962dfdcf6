"""Reads SpreadsheetML, the XML of Excel 2003, which web systems export under the name .xls."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from faultbook.ingest.files.safe_xml import Element, attribute, elements, name_of
from faultbook.ingest.files.serials import Shown, iso_text, number_text, shown_by
from faultbook.ingest.files.sheet import UNCALCULATED, CellTexts, Sheet, SheetDraft

_NAMED_FORMATS: Mapping[str, Shown] = {
    "General Date": "date_time",
    **dict.fromkeys(("Long Date", "Medium Date", "Short Date"), "date"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "time"),
    **dict.fromkeys(("General Number", "Fixed", "Percent", "Scientific"), "number"),
    **dict.fromkeys(("Currency", "Euro Currency", "Yes/No", "True/False", "On/Off"), "number"),
}


class _Style(NamedTuple):
    shown: Shown = "number"
    struck: bool = False


def read_spreadsheet_xml(text: str) -> Iterator[Sheet]:
    # The text is decoded already, so its declaration of an encoding no longer holds.
    stream = io.BytesIO(re.sub(r"^\s*<\?xml\s.*?\?>", "", text, count=1, flags=re.S).encode())
    styles: dict[str | None, _Style] = {}
    texts, from_1904 = CellTexts(), False
    draft, row, hidden = SheetDraft(), 0, False
    for element in elements(stream, "Date1904", "Style", "Row", "Visible", "Worksheet"):
        name = name_of(element)
        if name == "Date1904":
            from_1904 = True
        elif name == "Style":
            styles[attribute(element, "ID")] = _read_style(element, styles)
        elif name == "Visible":
            hidden = "Hidden" in (element.text or "")
        elif name == "Worksheet":
            yield draft.sheet(attribute(element, "Name"), hidden=hidden, from_1904=from_1904)
            draft, row, hidden = SheetDraft(), 0, False
        else:
            row, column = _number_attribute(element, "Index", row + 1) - 1, 0
            for cell in element.iterfind("{*}Cell"):
                column = _number_attribute(cell, "Index", column + 1) - 1
                style_id = attribute(cell, "StyleID") or attribute(element, "StyleID")
                style = styles.get(style_id or "Default", _Style())
                draft.put(row, column, texts[_cell_text(cell, style.shown, from_1904)])
                if style.struck:
                    draft.struck.add((row, column))
                down, across = (
                    _number_attribute(cell, "MergeDown", 0),
                    _number_attribute(cell, "MergeAcross", 0),
                )
                if down or across:
                    draft.merges.append(((row, column), (row + down, column + across)))
                column += 1 + across
            row += 1 + _number_attribute(element, "Span", 0)


def _number_attribute(element: Element, name: str, default: int) -> int:
    return int(attribute(element, name) or default)


def _read_style(element: Element, known: Mapping[str | None, _Style]) -> _Style:
    style = known.get(attribute(element, "Parent") or "Default", _Style())
    for own in element.iterfind("{*}NumberFormat"):
        code = attribute(own, "Format") or "General"
        style = style._replace(shown=_NAMED_FORMATS.get(code) or shown_by(code))
    for font in element.iterfind("{*}Font"):
        style = style._replace(struck=attribute(font, "StrikeThrough") == "1")
    return style


def _cell_text(cell: Element, shown: Shown, from_1904: bool) -> str:
    data = cell.find("{*}Data")
    kind = None if data is None else attribute(data, "Type")
    value = "" if data is None else "".join(data.itertext())
    if not value and kind != "String":
        return UNCALCULATED if attribute(cell, "Formula") else ""
    try:
        if kind == "Number":
            return number_text(float(value), shown, from_1904)
        if kind == "DateTime":
            return iso_text(value, shown, from_1904)
    except ValueError:
        pass  # text, though the cell says otherwise
    return str(value == "1") if kind == "Boolean" else value
