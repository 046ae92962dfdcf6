"""A sheet as rows of text, whatever file it came from."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from faultbook.ingest.files import limits

Cell = tuple[int, int]  # row and column, from 0
Merge = tuple[Cell, Cell]

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_AS_TEXT = re.compile(r"""="(.*)"|'(\d[^']*)""")  # how exports stop Excel from converting a cell


@dataclass(frozen=True)
class Sheet:
    """`name` is None in a text file. `broken` gives the fault of a row by its index."""

    name: str | None
    rows: list[list[str]]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    broken: dict[int, str] = field(default_factory=dict)
    guessed_midnight: list[Cell] = field(default_factory=list)
    struck: frozenset[Cell] = frozenset()


class CellTexts(dict[object, str]):
    """The tidy text of each distinct value, made once. Dates and times become ISO 8601."""

    def __missing__(self, value: object) -> str:
        text = self[value] = _tidy(value) if isinstance(value, str) else _typed(value)
        return text


def _tidy(text: str) -> str:
    if len(text) > limits.CELL_CHARACTERS:
        limits.require_within(len(text), limits.CELL_CHARACTERS, "characters in a cell")
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    tidy = " ".join(text.split())
    if tidy.startswith(("=", "'")) and (found := _AS_TEXT.fullmatch(tidy)):
        return (found[1] or found[2] or "").strip()
    return text if tidy == text else tidy


def _typed(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        if value.year < 9999:
            value += timedelta(microseconds=500_000)
        return value.isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        seconds = round(abs(value.total_seconds()))
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(value)
