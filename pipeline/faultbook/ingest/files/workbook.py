"""Reads xlsx, xls and ods through calamine."""

import io
import zlib
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

import python_calamine as calamine

from faultbook.ingest.files import limits
from faultbook.ingest.files.ods import survey_ods
from faultbook.ingest.files.sheet import Cell, CellTexts, Merge, Sheet
from faultbook.ingest.files.xlsx import Xlsx
from faultbook.messages.problems import FaultbookError, refusal

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    calamine.CalamineError,
    BadZipFile,
    zlib.error,
    ParseError,
    ExpatError,
    EOFError,
    LookupError,
    ValueError,
    OverflowError,
    OSError,
    NotImplementedError,
)


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        return list(_sheets(data))
    except calamine.PasswordError:
        raise _encrypted() from None
    except BaseException as error:
        # A panic in calamine's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        message = "This is not a workbook, or it is cut short or damaged."
        raise refusal("damaged", message, "Get the file again, or save it again as xlsx.") from None


def _sheets(data: bytes) -> Iterator[Sheet]:
    xlsx, ods_merges = _look_inside(data)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    texts, cells = CellTexts(), 0
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        faulty = xlsx.survey(about.name) if xlsx else {}
        sheet = book.get_sheet_by_name(about.name)
        height, width = (n + 1 for n in sheet.end or (-1, -1))
        limits.require_area(height, width)
        cells += height * width
        limits.require_within(cells, limits.CELLS, "cells")
        values = sheet.to_python(skip_empty_area=False)
        # True and 1.0 are one key of a dictionary.
        rows = [[str(v) if type(v) is bool else texts[v] for v in row] for row in values]
        for (row, column), text in faulty.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = text
        # calamine gives a time of 00:00 as a bare date. Only xlsx lets us see which was meant.
        midnight = _bare_dates(values, of_any_column=xlsx is not None)
        if xlsx and midnight:
            midnight = xlsx.showing_hours(about.name, midnight)
        for row, column in midnight:
            rows[row][column] += " 00:00:00"
        yield Sheet(
            about.name,
            rows,
            merges=sheet.merged_cell_ranges or ods_merges.get(about.name, []),
            hidden=about.visible != calamine.SheetVisibleEnum.Visible,
            guessed_midnight=[] if xlsx else sorted(midnight),
            struck=xlsx.struck(about.name) if xlsx else frozenset(),
        )


def _look_inside(data: bytes) -> tuple[Xlsx | None, dict[str, list[Merge]]]:
    if data.startswith(COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise _encrypted()
        return None, {}
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.require_within(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
    names = archive.namelist()
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise _encrypted()
    if "xl/workbook.xml" in names:
        return Xlsx(archive), {}
    if "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise _encrypted()
        return None, survey_ods(archive)
    if "encrypted-package" in names:
        raise _encrypted()
    message = "This is an archive or a document, not an xlsx or ods workbook."
    raise refusal("wrong_kind", message, "Unpack it, or save its table as xlsx or CSV.")


def _bare_dates(values: Sequence[Sequence[object]], of_any_column: bool) -> set[Cell]:
    """The dates with no time: all, or those whose column also has dates with times."""
    kinds = [set(map(type, column)) for column in zip(*values, strict=True)]
    mixed = [
        i for i, found in enumerate(kinds) if date in found and (of_any_column or datetime in found)
    ]
    return {(r, c) for c in mixed for r, row in enumerate(values) if type(row[c]) is date}


def _encrypted() -> FaultbookError:
    return refusal("encrypted", "The workbook is encrypted.", "Save a copy without a password.")
