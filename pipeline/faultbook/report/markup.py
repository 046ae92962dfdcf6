"""Subscripts and links inside a text, which each writer sets in its own way.

They are fenced by noncharacters. Subscripts are fenced before any user's text is put in, so that
our K_h is set as a symbol while a station called K_h stays as typed.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

SYMBOL = re.compile(r"(?<![\w{])([HKPQTnpλμ])_([A-Za-z]{1,2})\b")
_FENCED = re.compile("\ufdd0([A-Za-z]+)\ufdd1|\ufdd2([a-z0-9-]+)\ufdd3([^\ufdd4]*)\ufdd4")
# What XML forbids, and the direction overrides that can reorder a line.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]"
)


class Span(NamedTuple):
    text: str
    subscript: bool = False
    anchor: str = ""


@cache
def with_subscripts(ours: str) -> str:
    return SYMBOL.sub("\\1\ufdd0\\2\ufdd1", ours)


def link_to(text: str, anchor: str) -> str:
    return f"\ufdd2{anchor}\ufdd3{_printable(text)}\ufdd4" if anchor else text


@lru_cache(maxsize=4096)
def spans(text: str) -> tuple[Span, ...]:
    """Split a text into plain runs, subscripts and links, with control codes spelt out."""
    found, start = [], 0
    for fenced in _FENCED.finditer(text):
        found.append(Span(_printable(text[start : fenced.start()])))
        lowered, anchor, shown = fenced.groups()
        found.append(Span(lowered, True) if lowered else Span(_printable(shown), anchor=anchor))
        start = fenced.end()
    return (*found, Span(_printable(text[start:])))


def flat(text: str) -> str:
    """Return plain text, for places that can set neither subscripts nor links."""
    return "".join(f"_{span.text}" if span.subscript else span.text for span in spans(text))


def shorten(text: str, most: int) -> str:
    """Cut the middle out of a long text, since names often differ at the end."""
    if len(text) <= most or len(plain := flat(text)) <= most:
        return text
    head, tail = plain[: most - most // 3 - 1], plain[len(plain) - most // 3 :]
    # A cut leaves no half of the "[…]" that stands for a person's name.
    head, tail = re.sub(r"\[…?$", "", head), re.sub(r"^…?\]", "", tail)
    return f"{head}…{tail}"


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub(_spelt, text)


def _spelt(found: re.Match[str]) -> str:
    return " " if found[0] in "\t\r\n\u2028\u2029" else ascii(found[0])[1:-1]
