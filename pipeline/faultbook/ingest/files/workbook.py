"""Tells the kinds of workbook apart, and reads each within the limits."""

import io
import zlib
from collections.abc import Iterable, Iterator
from lzma import LZMAError
from zipfile import BadZipFile, ZipFile

from lxml.etree import XMLSyntaxError

from faultbook.ingest.files import limits
from faultbook.ingest.files.ods import read_ods
from faultbook.ingest.files.package import Package
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.files.xls import read_xls
from faultbook.ingest.files.xlsx import read_xlsx
from faultbook.messages.problems import refusal

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    BadZipFile,
    zlib.error,
    LZMAError,
    XMLSyntaxError,
    EOFError,
    LookupError,
    ValueError,
    OverflowError,
    OSError,
    NotImplementedError,
)


def read_workbook(data: bytes) -> list[Sheet]:
    return collect_sheets(_read_sheets(data))


def collect_sheets(sheets: Iterable[Sheet]) -> list[Sheet]:
    """Read all the sheets within the limits, and refuse a workbook that is damaged."""
    found, cells = [], 0
    try:
        for sheet in sheets:
            found.append(sheet)
            cells += sum(map(len, sheet.rows)) or len(sheet.rows)
            limits.require_within(cells, limits.CELLS, "cells")
    except _DAMAGE as error:
        raise refusal("encrypted" if "encrypted" in str(error) else "damaged") from None
    if not found:
        raise refusal("damaged")
    return found


def _read_sheets(data: bytes) -> Iterator[Sheet]:
    if data.startswith(COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("encrypted")
        yield from read_xls(data)
        return
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.require_within(unpacked, limits.UNPACKED_BYTES, "unpacked_bytes")
    package = Package(archive)
    if package.has("encrypted-package") or any(part.flag_bits & 1 for part in archive.infolist()):
        raise refusal("encrypted")
    main = package.workbook_part()
    if main:
        yield from read_xlsx(package, main)
    elif package.has("content.xml") and b"spreadsheet" in archive.read("mimetype"):
        if list(package.elements("META-INF/manifest.xml", "encryption-data")):
            raise refusal("encrypted")
        yield from read_ods(package, data)
    else:
        raise refusal("wrong_kind.package")
