"""Reads ods through calamine, which does not tell its extent, its merged cells or its errors."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

import python_calamine as calamine

from faultbook.ingest.files import limits
from faultbook.ingest.files.package import Package
from faultbook.ingest.files.safe_xml import Damaged, Element, attribute, name_of
from faultbook.ingest.files.sheet import UNCALCULATED, Cell, CellTexts, Sheet, SheetDraft

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(package: Package, data: bytes) -> Iterator[Sheet]:
    drafts, texts = _survey_sheets(package), CellTexts()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        every = [
            (about, book.get_sheet_by_name(about.name).to_python(skip_empty_area=False))
            for about in book.sheets_metadata
        ]
    except BaseException as error:
        # A panic in calamine's Rust code is no Exception, and its class cannot be imported.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise Damaged(str(error)) from None
        raise
    for about, values in every:
        draft, midnight = drafts[about.name], _bare_dates(values)
        for row, cells in enumerate(values):
            faulty = list(draft.rows.get(row, ()))
            for column, value in enumerate(cells):
                if not any(faulty[column : column + 1]):
                    # True and 1.0 are one key of a dictionary.
                    text = str(value) if type(value) is bool else texts[value]
                    draft.put(row, column, text + " 00:00:00" * ((row, column) in midnight))
        sheet = draft.sheet(about.name, hidden=about.visible != calamine.SheetVisibleEnum.Visible)
        yield replace(sheet, guessed_midnight=sorted(midnight))


def _survey_sheets(package: Package) -> dict[str, SheetDraft]:
    """Find each sheet's merged and faulty cells, and refuse a file too large to open."""
    drafts: dict[str, SheetDraft] = {}
    draft, row, height, width, area = SheetDraft(), 0, 0, 0, 0
    for element in package.elements("content.xml", "table-row", "table"):
        if name_of(element) == "table":
            drafts[attribute(element, "name") or ""] = draft
            draft, row, height, width, area = SheetDraft(), 0, 0, 0, area + height * width
            continue
        rows, column = range(row, row + _number_attribute(element, "rows-repeated")), 0
        for cell in element:
            columns = range(column, column + _number_attribute(cell, "columns-repeated"))
            down, across = (
                _number_attribute(cell, "rows-spanned"),
                _number_attribute(cell, "columns-spanned"),
            )
            if down > 1 or across > 1:
                draft.merges.append(((row, column), (row + down - 1, column + across - 1)))
            fault = _error_text(cell)
            if fault or cell.get(_VALUE_TYPE):
                height, width = rows.stop, max(width, columns.stop)
                limits.require_area(height, width)
                limits.require_within(area + height * width, limits.CELLS, "cells")
            for place in ((r, c) for r in rows for c in columns) if fault else ():
                draft.put(*place, fault)
            column = columns.stop
        row = rows.stop
    return drafts


def _number_attribute(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _error_text(cell: Element) -> str:
    if cell.get(f"{_TABLE}formula") is None:
        return ""
    shown = "".join(text for p in cell.iterfind("{*}p") for text in p.itertext()).strip()
    if cell.get(_CALC_TYPE) == "error" or shown.startswith(("#", "Err:")):
        return f"#{shown.lstrip('#') or 'ERROR'}"
    return "" if len(cell) or cell.get(_VALUE_TYPE) else UNCALCULATED


def _bare_dates(values: Sequence[Sequence[object]]) -> set[Cell]:
    """Find the dates in a column of dates with times: calamine drops a time of 00:00."""
    kinds = [set(map(type, column)) for column in zip(*values, strict=True)]
    mixed = [i for i, found in enumerate(kinds) if {date, datetime} <= found]
    return {(r, c) for c in mixed for r, row in enumerate(values) if type(row[c]) is date}
