"""What calamine does not tell of an xlsx sheet: its extent, error cells and number formats."""

import posixpath
import re
from collections.abc import Iterator, Set
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

from faultbook.ingest.files import limits
from faultbook.ingest.files.sheet import Cell

_CHUNK_BYTES = 2**22
_FORMATS_WITH_HOURS = {"18", "19", "20", "21", "22", "45", "46", "47"}
_FILLED = rb'<(?:\w+:)?c\b[^>]*?\br="(%b)(\d+)"[^>]*(?<!/)>'
_FAR_RIGHT = re.compile(_FILLED % rb"[A-Z]{2,}")
_ROW = re.compile(
    rb'<(?:\w+:)?row\b[^>]*?\br="(\d+)"[^>]*(?<!/)>(?=.{0,2000}?<(?:\w+:)?(?:v|is)>)', re.S
)
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.S)
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._paths = {
            sheet.get("name"): posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
            for sheet in self._xml("xl/workbook.xml").iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }

    def survey(self, sheet: str) -> dict[Cell, str]:
        """Refuses a sheet too large to open, and gives the faulty cells that read as blank."""
        rows = columns = 0
        faulty: dict[Cell, str] = {}
        for chunk in self._chunks(sheet):
            rows = max(rows, *map(int, _ROW.findall(chunk)), 0)
            if re.search(rb'r="[A-Z]{2}', chunk):
                for letters, row in _FAR_RIGHT.findall(chunk):
                    rows, columns = max(rows, int(row)), max(columns, _column(letters) + 1)
            limits.require_area(rows, columns)
            if b't="e"' in chunk or _FORMULA.search(chunk):
                faulty.update(_faulty(chunk))
        return faulty

    def showing_hours(self, sheet: str, cells: Set[Cell]) -> set[Cell]:
        """Those of `cells` whose number format shows the time of day."""
        styles = self._xml("xl/styles.xml")
        timed = _FORMATS_WITH_HOURS | {
            own.get("numFmtId", "")
            for own in styles.iterfind("{*}numFmts/{*}numFmt")
            if "h" in re.sub(r'"[^"]*"|\[\$[^]]*]|\\.', "", own.get("formatCode", "")).lower()
        }
        formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        wanted = [i for i, number in enumerate(formats) if number in timed]
        return {cell for cell in self._styled(sheet, wanted) if cell in cells}

    def struck(self, sheet: str) -> frozenset[Cell]:
        """The cells whose font is struck through."""
        return frozenset(self._styled(sheet, self._struck_styles))

    @cached_property
    def _struck_styles(self) -> list[int]:
        styles = self._xml("xl/styles.xml")
        fonts = {
            str(number)
            for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(s.get("val") not in ("0", "false") for s in font.iterfind("{*}strike"))
        }
        every = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return [number for number, style in every if style.get("fontId") in fonts]

    def _styled(self, sheet: str, styles: list[int]) -> Iterator[Cell]:
        numbers = b"|".join(b"%d" % number for number in styles)
        pattern = rb'<(?:\w+:)?c\b[^>]*?\bs="(?:%b)"[^>]*>' % numbers
        for chunk in self._chunks(sheet) if styles else ():
            yield from filter(None, map(_place, re.findall(pattern, chunk)))

    def _xml(self, path: str) -> ElementTree.Element:
        if path not in self._archive.namelist():
            return ElementTree.Element("absent")
        return ElementTree.fromstring(self._archive.read(path))

    def _chunks(self, sheet: str) -> Iterator[bytes]:
        """The sheet's XML in pieces that end between rows."""
        with self._archive.open(self._paths[sheet]) as part:
            rest = b""
            while block := part.read(_CHUNK_BYTES):
                whole, mark, rest = (rest + block).rpartition(b"row>")
                limits.require_within(len(rest), 16 * _CHUNK_BYTES, "bytes in a row")
                yield whole + mark


def _faulty(chunk: bytes) -> Iterator[tuple[Cell, str]]:
    for tag, content in _CELL.findall(chunk):
        if b't="e"' in tag and (place := _place(tag)):
            value = _VALUE.search(content)
            yield place, value[1].decode("utf-8", "replace") if value else "#ERROR"
            continue
        uncalculated = _FORMULA.search(content) and not _VALUE.search(content)
        if uncalculated and b't="str"' not in tag and (place := _place(tag)):
            yield place, "#UNCALCULATED"


def _place(tag: bytes) -> Cell | None:
    found = _PLACE.search(tag)
    return (int(found[2]) - 1, _column(found[1])) if found else None


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
