"""Tells a row of data from the totals, headings and notes among them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.cells.stamps import is_moment, looks_dated
from faultbook.ingest.tables.header_rows import Header, gives_forms, is_comment
from faultbook.ingest.tables.headers import FREE_TEXT, IGNORED, LOG, START, Form
from faultbook.ingest.tables.titles import (
    common_wording,
    is_heading,
    is_page_mark,
    is_period,
    station_in,
)
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases, fold

# A `title` repeats one above the header. A `wrap` runs on from the record above, and an
# `unsure_heading` may do so. A `remark` is text that is no heading; a `note` may be anything.
Kind = Literal["data", "title", "heading", "unsure_heading", "wrap", "remark", "note", "layout"]

_FULL_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d")
_REGISTER = "stations"  # its rows may hold only a name
_COLUMN_NUMBER = re.compile(r"(\d\d?)(?:\.0?|[^\W\d])?")
_RULED = set("-–—=_+*|: ")


class RowKinds:
    """Judges the rows under one header. A row in doubt is data, and so is read or refused.

    `titles` are the rows above the sheet's first header. `dates_repeat` says that a blank date
    stands for the one above.
    """

    def __init__(
        self,
        header: Header,
        form: Form,
        lexicon: Lexicon,
        titles: Sequence[list[str]],
        dates_repeat: bool,
    ) -> None:
        self._header, self._form, self._lexicon = header, form, lexicon
        self._dates_repeat = dates_repeat
        needed = START if form is LOG else form.needs[0]
        self._keys = [header.columns[name][0] for name in needed if name in header.columns]
        self._ignored = header.columns.get(IGNORED, [])
        self._worded = {i for name in FREE_TEXT for i in header.columns.get(name, []) if i}
        valued = {
            index
            for name, indexes in header.columns.items()
            if name not in (*FREE_TEXT, "operator", IGNORED)
            for index in indexes
        }
        self._texts = set(range(len(header.stacks))) - valued
        self._titles = {common_wording(text_of(row)) for row in titles} - {""}
        self._heading_columns = {i for row in titles for i, c in enumerate(row) if station_in(c)}

    def is_plain(self, row: list[str]) -> bool:
        """Tell quickly that a row is a record, since it has a date where one belongs."""
        key = row[self._keys[0]] if self._keys[0] < len(row) else ""
        dated = self._form is LOG and bool(_FULL_DATE.match(key)) and len(key) < 30
        return dated and not (row[0].startswith(("#", "/")) and is_comment(row))

    def kind(self, row: list[str], above: list[str] | None, adjacent: bool) -> Kind:
        """Tell what a row is. `above` is the last record that it could continue."""
        filled = [cell for cell in row if cell]
        numbering = len(filled) > 2 and filled == [str(n + 1) for n in range(len(filled))]
        numbering |= self._form is LOG and above is None and _numbers_columns(filled)
        if numbering and self._form.name != "shifts":
            return "layout"
        own = {i: c for i, c in enumerate(row) if c and not (i in self._ignored and is_number(c))}
        if all(set(cell) <= _RULED for cell in own.values()) or self._is_closing(own):
            return "layout"
        if self._form is LOG:
            return self._kind_in_a_log(row, own, above, adjacent)
        if filled[0].startswith("# "):
            return "note"
        is_name = self._form.name == _REGISTER and self._keys[0] in own
        return "note" if len(own) == 1 and not is_name and not filled[0][0].isdigit() else "data"

    def _kind_in_a_log(
        self, row: list[str], own: dict[int, str], above: list[str] | None, adjacent: bool
    ) -> Kind:
        text, numbered = text_of(row), len(own) < sum(map(bool, row))
        if is_comment(row):
            return "heading" if is_heading(text) else "remark"
        if len(own) == 1 and not numbered and is_page_mark(text) and not own.keys() & self._worded:
            return "title"
        if len(own) == 2 and station_in(text) and is_page_mark(own[max(own)]):
            del own[max(own)]
            text = own[min(own)]
        if any(is_moment(own[i]) or not fold(own[i]) for i in self._keys if i in own):
            return "data"
        stations = self._header.columns.get("station", [])
        said = [cell for i, cell in own.items() if i not in stations]
        if said and all(self._lexicon.closing.whole(cell) == "footer" for cell in said):
            return "layout"  # such as "no failures" beside a station's name
        if any(i in own for i in self._keys) and gives_forms(row):
            return "layout"
        continues = above is not None and not numbered and self._continues(own, above, adjacent)
        if len(own) <= 2 and is_heading(text) and (len(own) == 1 or not own.keys() & stations):
            earlier = above[min(own)] if continues and above and min(own) < len(above) else ""
            return self._heading_or_wrap(own, earlier, adjacent)
        if not numbered and common_wording(text) in self._titles:
            return "title"
        if continues:
            return "wrap"
        labelled = len(own) == 2 and next(iter(own.values())).endswith(":")
        if (len(own) > 1 and not labelled) or (numbered and said) or looks_dated(text):
            return "data"
        return "remark" if own.keys() <= self._worded else "note"

    def _heading_or_wrap(self, own: dict[int, str], earlier: str, adjacent: bool) -> Kind:
        """Judge a text that names a station or a period, and may continue `earlier`."""
        text = " ".join(own.values())
        if _runs_on(earlier):
            return "wrap"
        if not earlier or own.keys() & self._heading_columns:
            self._heading_columns |= own.keys()
            return "heading"
        if adjacent and text[0].islower():
            return "wrap"
        unsure = station_in(text) and "station" not in self._header.columns
        return "unsure_heading" if unsure else "heading"

    def _continues(self, own: dict[int, str], above: list[str], adjacent: bool) -> bool:
        """Tell whether a row is only text, under text of the record above."""
        if not own.keys() <= self._texts or any(map(is_moment, own.values())):
            return False
        filled = all(i < len(above) and above[i] for i in own)
        if len(own) == 1 and own.keys() <= self._worded:
            return filled or not looks_dated(next(iter(own.values())))
        if not (filled and adjacent) or any(is_number(c) for c in own.values()):
            return False
        if len(own) == 1:
            return 0 not in own
        # Where records have no hour and no number, a second one of the day looks the same.
        keys = [above[i] for i in self._keys if i < len(above) and above[i]]
        marked = len(keys) > 1 or any(":" in key for key in keys) or above[0].isdecimal()
        return marked and not self._dates_repeat

    def _is_closing(self, own: dict[int, str]) -> bool:
        """Tell whether a row is a total or a footer.

        A station may be called "Средно село", so one word is too little.
        """
        place, first = next(iter(own.items()))
        closing = self._lexicon.closing
        if len(own) == 1 and self._lexicon.added_footers.leading(first):
            return True
        if not closing.leading(first):
            return False
        if any(is_moment(own[i]) for i in self._keys if i in own and i != place):
            return False
        alone = len(own) == 1 and self._form.name != _REGISTER and place not in self._worded
        return alone or ":" in first or is_period(closing.without(first))


def _runs_on(text: str) -> bool:
    last = "".join(fold(text).split()[-1:])
    return text.endswith((",", "-", "–")) or bool(built_in_phrases("values", "link").whole(last))


def _numbers_columns(cells: list[str]) -> bool:
    """Tell whether a row only numbers the columns.

    A printed form may skip a number, or have a column 5а.
    """
    found = [_COLUMN_NUMBER.fullmatch(cell) for cell in cells]
    numbers = [int(one[1]) for one in found if one]
    rising = all(0 <= later - earlier <= 2 for earlier, later in pairwise(numbers))
    return len(numbers) == len(cells) > 4 and numbers[0] == 1 and numbers[-1] > 3 and rising


def text_of(row: list[str]) -> str:
    """Join a row's cells into one line. Two cells are read as a label and its value."""
    filled = [cell for cell in row if cell]
    return (
        ": ".join(filled).replace(":: ", ": ")
        if len(filled) == 2
        else ", ".join(filled).replace(":, ", ": ")
    )
