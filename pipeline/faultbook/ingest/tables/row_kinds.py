"""Tells a row of data from the totals, headings and notes among them."""

import re
from typing import Literal

from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.cells.stamps import is_moment, looks_dated
from faultbook.ingest.lexicon import Lexicon, fold
from faultbook.ingest.tables.header_rows import Header
from faultbook.ingest.tables.headers import IGNORED, LOG, START, Form
from faultbook.ingest.tables.titles import is_heading, is_period

# An overflow is text that runs on from the row above; a note may be anything.
Kind = Literal["data", "heading", "note", "overflow", "layout"]

_FULL_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d")
_REGISTERS = ("register", "stations")  # a row of these may hold only a name
_RULED = set("-–—=_+*|: ")


class RowKinds:
    """For the rows under one header. A row in doubt is data, and so is read or refused."""

    def __init__(self, header: Header, form: Form, lexicon: Lexicon) -> None:
        self._header, self._form, self._lexicon = header, form, lexicon
        needed = START if form is LOG else form.needs[0]
        self._keys = [header.columns[name][0] for name in needed if name in header.columns]
        self._ignored = header.columns.get(IGNORED, [])
        free = ("description", "cause", "device", "kind")
        self._worded = {i for name in free for i in header.columns.get(name, []) if i}

    def is_plain(self, row: list[str]) -> bool:
        """A quick test that nearly every record passes: it has a date where one belongs."""
        key = row[self._keys[0]] if self._keys[0] < len(row) else ""
        return self._form is LOG and bool(_FULL_DATE.match(key)) and len(key) < 30

    def kind(self, row: list[str]) -> Kind:
        filled = [cell for cell in row if cell]
        numbering = len(filled) > 2 and filled == [str(n + 1) for n in range(len(filled))]
        if numbering and self._form.name != "shifts":
            return "layout"
        own = {i: c for i, c in enumerate(row) if c and not (i in self._ignored and is_number(c))}
        if all(set(cell) <= _RULED for cell in own.values()) or self._is_closing(own):
            return "layout"
        if self._form is LOG:
            return self._in_a_log(own, text_of(row), numbered=len(own) < len(filled))
        if filled[0].startswith("# "):
            return "note"
        is_name = self._form.name in _REGISTERS and self._keys[0] in own
        return "note" if len(own) == 1 and not is_name and not filled[0][0].isdigit() else "data"

    def _in_a_log(self, own: dict[int, str], text: str, numbered: bool) -> Kind:
        if any(is_moment(own[i]) or not fold(own[i]) for i in self._keys if i in own):
            return "data"
        stations = self._header.columns.get("station", [])
        said = [cell for i, cell in own.items() if i not in stations]
        if said and all(self._lexicon.closing.whole(cell) == "footer" for cell in said):
            return "layout"  # such as "no failures" beside a station's name
        if len(own) <= 2 and is_heading(text) and (len(own) == 1 or not own.keys() & stations):
            return "heading"
        labelled = len(own) == 2 and next(iter(own.values())).endswith(":")
        if (len(own) > 1 and not labelled) or (numbered and said) or looks_dated(text):
            return "data"
        return "overflow" if own.keys() <= self._worded else "note"

    def _is_closing(self, own: dict[int, str]) -> bool:
        """A total or a footer. A station may be called "Средно село", so one word is too little."""
        place, first = next(iter(own.items()))
        closing = self._lexicon.closing
        if not closing.leading(first):
            return False
        if any(is_moment(own[i]) for i in self._keys if i in own and i != place):
            return False
        alone = len(own) == 1 and self._form.name not in _REGISTERS and place not in self._worded
        return alone or ":" in first or is_period(closing.without(first))


def text_of(row: list[str]) -> str:
    filled = [cell for cell in row if cell]
    return (
        ": ".join(filled).replace(":: ", ": ")
        if len(filled) == 2
        else ", ".join(filled).replace(":, ", ": ")
    )
