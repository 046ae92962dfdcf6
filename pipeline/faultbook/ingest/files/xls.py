"""Reads the binary xls through xlrd, which shows its error cells and its formats."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from faultbook.ingest.files.safe_xml import Damaged
from faultbook.ingest.files.serials import Shown, number_text, shown_by
from faultbook.ingest.files.sheet import CellTexts, Sheet, SheetDraft

_FIRST_OWN_FORMAT = 164


def read_xls(data: bytes) -> Iterator[Sheet]:
    book = _open_book(data)
    texts, from_1904 = CellTexts(), book.datemode == 1
    shown = {n: _shown_by_format(book, style.format_key) for n, style in enumerate(book.xf_list)}
    fonts = {font.font_index for font in book.font_list if font.struck_out}
    struck = {number for number, style in enumerate(book.xf_list) if style.font_index in fonts}
    for sheet in book.sheets():
        draft = SheetDraft()
        draft.merges = [
            ((r, c), (below - 1, right - 1)) for r, below, c, right in sheet.merged_cells
        ]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(cell.value, "#ERROR")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    text = str(bool(cell.value))
                elif isinstance(cell.value, str):
                    text = texts[cell.value]
                else:
                    text = number_text(cell.value, shown.get(cell.xf_index, "number"), from_1904)
                draft.put(row, column, text)
                if text and cell.xf_index in struck:
                    draft.struck.add((row, column))
        yield draft.sheet(sheet.name, hidden=sheet.visibility != 0, from_1904=from_1904)


def _open_book(data: bytes) -> Any:
    def open_as(encoding: str | None) -> Any:
        return xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            encoding_override=encoding,
            formatting_info=True,
            ragged_rows=True,
            # Some report generators write a container that only xlrd objects to.
            ignore_workbook_corruption=True,
        )

    try:
        book = open_as(None)
        # Before Excel 97 text was in a code page, which Cyrillic programs often leave unstated.
        return open_as("cp1251") if book.biff_version < 80 and book.codepage is None else book
    except Exception as error:  # noqa: BLE001  # damage raises errors of any kind
        raise Damaged(str(error)) from None


def _shown_by_format(book: Any, number: int) -> Shown:
    own = book.format_map.get(number)
    built_in = shown_by(None, number) if number < _FIRST_OWN_FORMAT else "number"
    return shown_by(own.format_str) if built_in == "number" and own and own.format_str else built_in
