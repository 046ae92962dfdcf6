"""Numbers, with either decimal mark."""

import math
import re
from collections.abc import Iterable

from faultbook.ingest.cells import Unreadable

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.A)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.A)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.A)


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """Return the marks that a column certainly uses before decimals."""
    marks: set[str] = set()
    for text in texts:
        if _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks.update(mark for mark in ".," if mark in text)
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
    return frozenset(marks - {""})


def number(text: str, marks: frozenset[str] = frozenset()) -> float:
    """Read a number, or raise Unreadable.

    `marks` settles 1,234. With no evidence a point is decimal, and a comma is refused.
    """
    text = text.replace("−", "-")
    either = _EITHER.fullmatch(text)
    if either:
        if marks != {either[1]} and (marks or either[1] == ","):
            if marks == {"."}:
                return float(text.replace(",", ""))
            raise Unreadable("ambiguous_number")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not _PLAIN.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise Unreadable("bad_number")
    return value


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))
