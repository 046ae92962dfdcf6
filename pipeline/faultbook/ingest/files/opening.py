"""Opens a table file by what it holds, whatever its name ends in."""

import codecs
import email
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from faultbook.ingest.files import limits
from faultbook.ingest.files.delimited import split_text
from faultbook.ingest.files.encoding import decode
from faultbook.ingest.files.sheet import Sheet
from faultbook.ingest.files.spreadsheet_xml import read_spreadsheet_xml
from faultbook.ingest.files.web_page import read_html
from faultbook.ingest.files.workbook import COMPOUND, ZIP, collect_sheets, read_workbook
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, refusal

_OTHER_KINDS = {
    "pdf": (b"%PDF",),
    "picture": (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*"),
    "archive": (b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh9"),
    "document": (b"{\\rtf",),
}
_JSON = re.compile(r"\s*\[?\s*\{\s*\"")
_MARKUP = re.compile(
    r"\s*<(\?xml|!|(\w+:)?workbook|html|head|meta|table)"
    r"|\s*<(title|style|link|script|body|form|center|font|div|span|br|h\d|[pb])[\s/>]"
    r"|[^\n]{0,500}<table[\s>]",
    re.I,
)
_SPREADSHEET_XML = re.compile(r"<(\w+:)?Workbook\b[^>]*office:spreadsheet")
_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_HEAD_BYTES = 4096


@dataclass(frozen=True)
class Opened:
    sheets: list[Sheet]
    form: str  # in words, such as "text in cp1251, separated by ';'"


def open_file(
    path: Path, shown_as: str, encoding: str | None, separator_of: Callable[[str], str]
) -> Opened:
    """Read a file into sheets of text. Its problems name it as `shown_as`."""
    try:
        return _open_by_content(path, encoding, separator_of)
    except FaultbookError as error:
        raise FaultbookError(replace(p, file=shown_as) for p in error.problems) from None


def _open_by_content(path: Path, stated: str | None, separator_of: Callable[[str], str]) -> Opened:
    if not path.is_file():
        raise refusal("no_file.folder" if path.exists() else "no_file.absent")
    limits.require_within(path.stat().st_size, limits.FILE_BYTES, "bytes")
    data = path.read_bytes()
    if not data.strip():
        raise refusal("empty_file")
    if data.startswith((ZIP, COMPOUND)):
        return Opened(read_workbook(data), "workbook")
    for kind, marks in _OTHER_KINDS.items():
        if data.startswith(marks):
            raise _wrong_kind_error(kind)
    if data.startswith(b"MIME-Version:"):
        parts = email.message_from_bytes(data).walk()
        pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
        data = b"".join(page for page in pages if isinstance(page, bytes)) or data
    text, encoding = decode(data, stated or _declared_encoding(data))
    del data
    named = encoding.removesuffix("-sig")
    if _JSON.match(text):
        raise _wrong_kind_error("markup")
    if _MARKUP.match(text):
        if _SPREADSHEET_XML.search(text, 0, _HEAD_BYTES):
            return Opened(collect_sheets(read_spreadsheet_xml(text)), "workbook")
        sheet = read_html(text)
        if sheet is None:
            raise _wrong_kind_error("markup")
        return Opened([sheet], f"HTML in {named}")
    separator = separator_of(text)
    form = f"text in {named}"
    if separator in text:
        form += f", separated by {separator!r}"
    return Opened([split_text(text, separator)], form)


def _declared_encoding(data: bytes) -> str | None:
    """Return the code page that a web page or an XML file declares.

    It is used only for text that is not Unicode, where a claim to be Unicode is untrue.
    """
    found = _CHARSET.search(data, 0, _HEAD_BYTES)
    try:
        name = codecs.lookup(found[1].decode()).name if found else ""
    except LookupError:
        return None
    return name if name.startswith(("cp", "iso8859", "koi8", "mac")) else None


def _wrong_kind_error(kind: str) -> FaultbookError:
    return refusal("wrong_kind.other", what=phrase(f"problem.wrong_kind.{kind}"))
