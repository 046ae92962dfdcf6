"""Compares a sealed page with the one drawn again, by what it holds and not by its bytes.

Each page has two readings. Its `drawing` is all that a viewer would show, however it is packed.
Its `text` is its words and numbers in order, which no version of a library changes.
"""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from faultbook.audit.verification import PageStatus
from faultbook.audit.zips import within_limits
from faultbook.compute.hashing import sha256_of

_Reading = Callable[[Path], object]

# Back links and jumps within the file, how a stream is packed, and the names of font subsets.
_NOT_SHOWN = {"/Parent", "/P", "/Dest", "/D", "/SD", "/Length", "/Filter", "/BaseFont", "/FontName"}


def compare_page(sealed: Path, drawn: Path, *, same_software: bool) -> PageStatus:
    """Say how a sealed page agrees with the one drawn again.

    The same software gives the same bytes, except for how a system packs a workbook.
    """
    if not (sealed.is_file() and drawn.is_file()):
        return "different"
    if sha256_of(sealed) == sha256_of(drawn):
        return "same"
    drawing, text = _READINGS[drawn.suffix]
    if same_software and drawn.suffix != ".xlsx":
        return "different"
    if _read_alike(drawing, sealed, drawn):
        return "same"
    return "same_text" if not same_software and _read_alike(text, sealed, drawn) else "different"


def _read_alike(reading: _Reading, sealed: Path, drawn: Path) -> bool:
    expected = reading(drawn)
    try:
        return reading(sealed) == expected
    except Exception:  # noqa: BLE001 - a parser can fail in any way on a file that was tampered with
        return False


def _workbook_parts(path: Path) -> object:
    """Hash the workbook's parts, without the line ends and attributes that differ on Windows."""
    with ZipFile(path) as archive:
        return within_limits(archive) and sorted(
            (member.filename, hashlib.sha256(archive.read(member).replace(b"\r\n", b"\n")).digest())
            for member in archive.infolist()
        )


def _workbook_cells(path: Path) -> object:
    """Read the cells from the XML, since filling a grid could take any amount of memory."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False)
    with ZipFile(path) as archive:
        if not within_limits(archive):
            return None

        def elements(name: str, tag: str) -> list[Any]:
            present = name in archive.namelist()
            return list(etree.fromstring(archive.read(name), parser).iter(tag)) if present else []

        shared = ["".join(s.itertext()) for s in elements("xl/sharedStrings.xml", "{*}si")]
        cells: list[object] = [
            sheet.get("name") for sheet in elements("xl/workbook.xml", "{*}sheet")
        ]
        for name in sorted(n for n in archive.namelist() if n.startswith("xl/worksheets/sheet")):
            for cell in elements(name, "{*}c"):
                text = "".join(cell.itertext())
                if text:
                    cells.append((name, cell.get("r"), _cell_value(cell.get("t"), text, shared)))
    return cells


def _cell_value(kind: str | None, text: str, shared: list[str]) -> str:
    if kind in (None, "n"):
        return f"{float(text):.15g}"
    return shared[int(text)] if kind == "s" else text


def _html_text(path: Path) -> object:
    """Return the page with each figure reduced to its text.

    Only the figures depend on a font library. All else counts, since a style can hide text.
    """
    from lxml import html

    page = html.document_fromstring(
        path.read_bytes(), html.HTMLParser(encoding="utf-8", huge_tree=True)
    )
    for figure in list(page.iter("svg")):
        shown = (
            part for e in figure.iter("text", "script", "foreignobject") for part in e.itertext()
        )
        text = _without_spaces("".join(map(str, shown)))
        figure.clear(keep_tail=True)
        figure.text = text
    return html.tostring(page)


def _pdf_drawing(path: Path) -> object:
    """Return all that a viewer would draw, however the file is packed."""
    from pypdf.generic import IndirectObject, StreamObject

    known: dict[int, object] = {}

    def content(node: Any) -> object:
        if isinstance(node, IndirectObject):
            if node.idnum not in known:
                known[node.idnum] = content(node.get_object())
            return known[node.idnum]
        if isinstance(node, dict):
            data = node.get_data() if isinstance(node, StreamObject) else b""
            entries = {key: content(item) for key, item in node.items() if key not in _NOT_SHOWN}
            return entries, hashlib.sha256(data).digest()
        return [content(item) for item in node] if isinstance(node, list) else str(node)

    reader = _pdf_reader(path)
    return sorted(reader.root_object), [content(page) for page in reader.pages]


def _pdf_text(path: Path) -> object:
    """Return the text of the pages, with the notes that a viewer lays over them."""
    parts = []
    for page in _pdf_reader(path).pages:
        notes = (note.get_object() for note in page.annotations or ())
        parts.append(page.extract_text())
        parts += [f"{n['/Subtype']}{n.get('/Contents')}" for n in notes if n["/Subtype"] != "/Link"]
    return _without_spaces("".join(parts))


def _pdf_reader(path: Path) -> Any:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.ERROR)
    return PdfReader(path)


def _without_spaces(text: str) -> str:
    """Remove all white space, since where a line breaks depends on the library."""
    return "".join(text.split())


_READINGS: dict[str, tuple[_Reading, _Reading]] = {
    ".xlsx": (_workbook_parts, _workbook_cells),
    ".html": (Path.read_bytes, _html_text),
    ".pdf": (_pdf_drawing, _pdf_text),
}
