"""Reads xlsx (ECMA-376).

calamine hides what decides a cell's meaning: its number format, its error, and whether its formula
was ever calculated. Every cell has to be parsed for those, so its value is taken in the same pass.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache

from faultbook.ingest.files import limits
from faultbook.ingest.files.package import Package
from faultbook.ingest.files.safe_xml import Damaged, Element, attribute, name_of
from faultbook.ingest.files.serials import Shown, iso_text, number_text, shown_by
from faultbook.ingest.files.sheet import UNCALCULATED, Cell, CellTexts, Sheet, SheetDraft

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_DIGITS = "0123456789"


def read_xlsx(package: Package, main: str) -> Iterator[Sheet]:
    listed = package.elements(main, "sheet", "workbookPr", "calcPr")
    found = [(name_of(e), dict(e.items()), attribute(e, "id")) for e in listed]
    flags = {key for _, given, _ in found for key, value in given.items() if value in _TRUE}
    cells = _CellReader(package, main, "date1904" in flags, "fullCalcOnLoad" in flags)
    links = package.links(main)
    sheets = [(about, link) for tag, about, link in found if tag == "sheet"]
    for about, link in sheets:
        kind, part = links[link] if link else ("", "")
        if link and kind not in ("chartsheet", "dialogsheet", "xlMacrosheet"):
            hidden = about.get("state", "visible") != "visible"
            draft = cells.draft(part)
            yield draft.sheet(about["name"], hidden=hidden, from_1904="date1904" in flags)


class _CellReader:
    def __init__(self, package: Package, main: str, from_1904: bool, to_calculate: bool) -> None:
        self._package, self._from_1904, self._to_calculate = package, from_1904, to_calculate
        self._texts = CellTexts()
        self._known = lru_cache(maxsize=2**16)(self._text)
        self._strings: list[str] = []
        part = package.linked_part(main, "sharedStrings", "xl/sharedStrings.xml")
        if part:
            for item in package.elements(part, "si"):
                self._strings.append(self._rich_text(item))
                limits.require_within(len(self._strings), limits.CELLS, "cells")
        styles = package.linked_part(main, "styles", "xl/styles.xml")
        self._shown, self._struck = _read_styles(package, styles) if styles else ({}, set())

    def draft(self, part: str) -> SheetDraft:
        draft, row = SheetDraft(), -1
        formulas: dict[int, list[int]] = defaultdict(list)
        for element in self._package.elements(part, "row", "mergeCell"):
            if name_of(element) == "mergeCell":
                first, _, last = element.get("ref", "").partition(":")
                draft.merges.append((_parse_reference(first), _parse_reference(last or first)))
            else:
                row = int(element.get("r") or row + 2) - 1
                row = self._read_row(element, row, draft, formulas)
        # A program that cannot calculate writes 0 for every result, and asks Excel to do it.
        for column, rows in formulas.items() if self._to_calculate else ():
            results = {
                text for index in rows for text in draft.rows.get(index, [])[column : column + 1]
            }
            if results <= {"0", "00:00:00", UNCALCULATED}:
                for index in rows:
                    draft.put(index, column, UNCALCULATED)
        return draft

    def _read_row(
        self, cells: Element, row: int, draft: SheetDraft, formulas: dict[int, list[int]]
    ) -> int:
        if cells.get("r") is None and len(cells) and (first := cells[0].get("r")):
            row = _parse_reference(first)[0]
        column, value_tag = -1, f"{str(cells.tag).removesuffix('row')}v"
        known, put = self._known, draft.put
        for cell in cells:
            place, kind, style = cell.get("r"), cell.get("t"), cell.get("s", "0")
            column = _column_index(place.rstrip(_DIGITS)) if place else column + 1
            if len(cell) == 1 and (child := cell[0]).tag == value_tag:
                put(row, column, known(child.text or "", kind, style))
            elif len(cell) or kind == "e":
                put(row, column, self._compound_text(cell, kind, style))
                if cell.find("{*}f") is not None and (kind != "str" or cell.findtext("{*}v")):
                    formulas[column].append(row)
            if style in self._struck:
                draft.struck.add((row, column))
        return row

    def _compound_text(self, cell: Element, kind: str | None, style: str) -> str:
        """Return the text of a cell that holds a formula, or its own text."""
        parts = {name_of(child): child for child in cell}
        if "is" in parts:
            return self._rich_text(parts["is"])
        value = parts["v"].text or "" if "v" in parts else ""
        if "f" in parts and not value and kind not in ("str", "e"):
            return UNCALCULATED
        return self._known(value, kind, style)

    def _text(self, value: str, kind: str | None, style: str) -> str:
        if kind == "s":
            return self._strings[int(value)] if value.strip() else ""
        if kind == "e":
            return self._texts[value if value.startswith("#") else f"#{value or 'ERROR'}"]
        if kind == "b" and value:
            return str(value in _TRUE)
        shown = self._shown.get(style, "number")
        try:
            if kind is None or kind == "n":
                return number_text(float(value), shown, self._from_1904)
            if kind == "d":
                return iso_text(value, shown, self._from_1904)
        except ValueError:
            pass  # text, though the cell does not say so
        return self._texts[_unescape(value)]

    def _rich_text(self, item: Element) -> str:
        """Join the runs of a text, without its phonetic guide."""
        if len(item) == 1 and not len(only := item[0]):
            return self._texts[_unescape(only.text or "")]
        runs = (t for part in item if name_of(part) != "rPh" for t in part.iter("{*}t"))
        return self._texts[_unescape("".join(run.text or "" for run in runs))]


def _read_styles(package: Package, part: str) -> tuple[dict[str, Shown], set[str]]:
    """Return what each style shows a number as, and the styles that strike text through."""
    codes: dict[str | None, str | None] = {}
    fonts: list[bool] = []
    styles: list[tuple[str, str]] = []
    for group in package.elements(part, "numFmts", "fonts", "cellXfs"):
        if name_of(group) == "numFmts":
            codes = {own.get("numFmtId"): own.get("formatCode") for own in group}
        elif name_of(group) == "fonts":
            fonts = [
                any(s.get("val", "1") in _TRUE for s in f.iterfind("{*}strike")) for f in group
            ]
        else:
            styles = [(xf.get("numFmtId", "0"), xf.get("fontId", "0")) for xf in group]
    struck_fonts = {str(number) for number, struck in enumerate(fonts) if struck}
    shown = {str(n): shown_by(codes.get(own), int(own)) for n, (own, _) in enumerate(styles)}
    return shown, {str(n) for n, (_, font) in enumerate(styles) if font in struck_fonts}


def _unescape(text: str) -> str:
    if "_x" not in text:
        return text
    joined = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return joined.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _parse_reference(reference: str) -> Cell:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column_index(letters)


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}\$?", letters):
        raise Damaged("a cell has no proper place")
    number = 0
    for letter in letters.strip("$").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
