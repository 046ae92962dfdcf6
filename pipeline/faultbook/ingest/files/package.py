"""The parts of an xlsx file, and the links between them."""

import posixpath
from collections.abc import Iterator
from urllib.parse import unquote
from zipfile import ZipFile

from faultbook.ingest.files.safe_xml import Element, elements


class Package:
    """The parts of a zip, whose names may be in any case and may have backslashes."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {_part_key(info.filename): info for info in archive.infolist()}

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        with self._archive.open(self._parts[_part_key(part)]) as stream:
            yield from elements(stream, *names)

    def has(self, part: str) -> bool:
        return _part_key(part) in self._parts

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that `part` refers to, by its id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = {}
        for link in self.elements(listing, "Relationship") if self.has(listing) else ():
            target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
            found[link.get("Id", "")] = (link.get("Type", "").rpartition("/")[2], target)
        return found

    def linked_part(self, part: str, kind: str, usual: str) -> str | None:
        paths = [path for own, path in self.links(part).values() if own == kind]
        return next((path for path in (*paths, usual) if self.has(path)), None)

    def workbook_part(self) -> str | None:
        main = self.linked_part("", "officeDocument", "xl/workbook.xml") or ""
        is_one = main.lower().endswith(".xml") and any(True for _ in self.elements(main, "sheets"))
        return main if is_one else None


def _part_key(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/").lstrip("/")).casefold()
