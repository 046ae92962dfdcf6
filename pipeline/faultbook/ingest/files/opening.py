"""Opens a table file by what it holds, whatever its name ends in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from faultbook.ingest.files import limits
from faultbook.ingest.files.delimited import split_text
from faultbook.ingest.files.encoding import decode
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.files.workbook import COMPOUND, ZIP, read_workbook
from faultbook.messages.problems import FaultbookError, refusal

_OTHER_KINDS = {
    "a PDF": (b"%PDF",),
    "a picture": (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*"),
    "an archive": (b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh9"),
    "a text document": (b"{\\rtf",),
}
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table|meta|head)|\[?\s*\{\s*\")", re.I)
_SAVE_AS_TABLE = (
    "Save its table as xlsx or CSV. If it is no log, move it or list it under reading.ignore."
)


@dataclass(frozen=True)
class Opened:
    sheets: list[Sheet]
    form: str  # in words, such as "text in cp1251, separated by ';'"


def open_file(
    path: Path, shown_as: str, encoding: str | None, separator_of: Callable[[str], str]
) -> Opened:
    try:
        return _opened(path, encoding, separator_of)
    except FaultbookError as error:
        raise FaultbookError(replace(p, file=shown_as) for p in error.problems) from None


def _opened(path: Path, stated: str | None, separator_of: Callable[[str], str]) -> Opened:
    if not path.is_file():
        message = "This is not a file." if path.exists() else "There is no such file."
        raise refusal("no_file", message, "Check the path.")
    limits.require_within(path.stat().st_size, limits.FILE_BYTES, "bytes")
    data = path.read_bytes()
    if not data.strip():
        raise refusal("empty_file", "The file is empty.", "Get the file again, or remove it.")
    if data.startswith((ZIP, COMPOUND)):
        return Opened(read_workbook(data), "workbook")
    for kind, marks in _OTHER_KINDS.items():
        if data.startswith(marks):
            raise refusal("wrong_kind", f"This is {kind}, not a table.", _SAVE_AS_TABLE)
    text, encoding = decode(data, stated)
    del data
    if _MARKUP.match(text):
        raise refusal("wrong_kind", "This is HTML, XML or JSON, not a table.", _SAVE_AS_TABLE)
    separator = separator_of(text)
    form = f"text in {encoding.removesuffix('-sig')}"
    if separator in text:
        form += f", separated by {separator!r}"
    return Opened([split_text(text, separator)], form)
