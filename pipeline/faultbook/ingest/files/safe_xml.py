"""Reads the XML of a workbook piece by piece. It expands no entity and fetches nothing."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from lxml import etree

from faultbook.ingest.files import limits

Element = etree._Element

_PIECE_BYTES = 2**16
# XML forbids control codes, yet exports copy them from their databases.
_CONTROL_CODES = bytes.maketrans(bytes(set(range(32)) - set(b"\t\n\r")), b" " * 29)
_CONTROL_REFERENCE = re.compile(rb"&#(?:x0*1?[0-9a-fA-F]|0*(?:[12]?\d|3[01]));")


class Damaged(ValueError):
    """A workbook breaks its own format."""


def elements(stream: IO[bytes], *names: str) -> Iterator[Element]:
    """Yield each element of these names, in any namespace, once it has ended.

    It is then thrown away.
    """
    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    held, checked = 0, False
    for piece in _read_pieces(stream):
        parser.feed(piece)
        held += len(piece)
        limits.require_within(held, limits.ELEMENT_BYTES, "element_bytes")
        for _, element in parser.read_events():
            # An entity that is left unexpanded would be a silent gap in its cell.
            if not checked and element.getroottree().docinfo.doctype:
                raise Damaged("it declares a document type")
            held, checked = 0, True
            yield element
            element.clear()
            while (parent := element.getparent()) is not None and parent[0] is not element:
                del parent[0]
    parser.close()


def _read_pieces(stream: IO[bytes]) -> Iterator[bytes]:
    piece = stream.read(_PIECE_BYTES)
    wide = piece.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    while piece:
        if b"&" in piece[-8:]:
            piece += stream.read(8)
        yield piece if wide else _CONTROL_REFERENCE.sub(b" ", piece.translate(_CONTROL_CODES))
        piece = stream.read(_PIECE_BYTES)


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element, name: str) -> str | None:
    """Return the attribute of this name, in any namespace."""
    return next((str(v) for k, v in element.items() if str(k).rpartition("}")[2] == name), None)
