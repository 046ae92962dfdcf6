"""Reads the XML of a workbook piece by piece. It expands no entity and fetches nothing."""

from collections.abc import Iterator
from typing import IO

from lxml import etree

from faultbook.ingest.files import limits

Element = etree._Element

_PIECE_BYTES = 2**16


class Damaged(ValueError):
    """A workbook breaks its own format."""


def elements(stream: IO[bytes], *names: str) -> Iterator[Element]:
    """Each element of these names, in any namespace, once it has ended. It is then thrown away."""
    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    held, checked = 0, False
    while piece := stream.read(_PIECE_BYTES):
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
            while element.getprevious() is not None:
                del element.getparent()[0]
    parser.close()


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element, name: str) -> str | None:
    """In any namespace."""
    return next((str(v) for k, v in element.items() if str(k).rpartition("}")[2] == name), None)
