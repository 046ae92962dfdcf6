"""Knows the files that Excel and file managers leave. A name alone never makes one harmless."""

import re
from collections.abc import Callable
from pathlib import Path

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OFFICE_LOCK_BYTES = 330
_LONGEST_OWNER = 54
_TEXT_BYTES = 1024
_CACHE_BYTES = 16 * 2**20

# An old workbook is a compound file, as Thumbs.db is, and a document can hide behind any header.
_DOCUMENT_SIGNS = (
    b"%PDF-",
    b"[Content_Types].xml",
    b"<html",
    *(f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book", "WordDocument")),
)


def _is_office_lock(data: bytes) -> bool:
    """Recognise Office's lock: the length of its owner's name, then that name twice, padded."""
    return data[0] <= _LONGEST_OWNER and not {*b"\r\n"} & ({*data} - {data[0]})


def _is_folder_settings(data: bytes) -> bool:
    text = data.decode("utf-16" if data.startswith(b"\xff\xfe") else "latin-1", "replace")
    return all(re.fullmatch(r"\[.+\]|[^,;=]+=.*|", line.strip()) for line in text.splitlines())


_KINDS: list[tuple[str, int, Callable[[bytes], bool]]] = [
    (r"~\$.+", _OFFICE_LOCK_BYTES, _is_office_lock),
    (r"\.~lock\..+#", _TEXT_BYTES, lambda data: b"\n" not in data.strip()),
    (r"desktop\.ini", _TEXT_BYTES, _is_folder_settings),
    (r"thumbs\.db", _CACHE_BYTES, lambda data: data.startswith(_COMPOUND_FILE)),
    (r"\.ds_store", _CACHE_BYTES, lambda data: data.startswith(b"\0\0\0\x01Bud1")),
    (r"\._.+", _CACHE_BYTES, lambda data: data.startswith(b"\0\x05\x16\x07")),
]


def is_harmless(path: Path) -> bool:
    """Tell whether a file has the name of such a file, and its size and form too."""
    for name, most_bytes, has_form in _KINDS:
        if re.fullmatch(name, path.name.lower()) and path.stat().st_size <= most_bytes:
            try:
                data = path.read_bytes()
            except PermissionError:  # Excel lets nobody read its lock while the workbook is open
                return has_form is _is_office_lock
            return not data or (has_form(data) and not any(s in data for s in _DOCUMENT_SIGNS))
    return False
