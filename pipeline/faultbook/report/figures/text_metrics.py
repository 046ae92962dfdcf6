"""Text for figures: made safe, measured in the bundled DejaVu Sans, and wrapped."""

import re
import unicodedata
from functools import cache
from itertools import accumulate
from pathlib import Path
from threading import Lock

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

from faultbook.report.locale import Locale

_ONE_GLYPH_SLOT = Lock()  # a FreeType font has one, and the PDFs are laid out in threads
SIZE = 7.5  # points, as are all lengths in a figure
LEADING = 9.5

# Two characters of no width, which `plain` never lets through, bracket a subscript. Mathtext
# would do it too, but it splits a text into single letters that no search can find.
SUB_START, SUB_END = "\u2063", "\u2064"
SUBSCRIPT = re.compile(f"{SUB_START}(.*?){SUB_END}")
MISSING_GLYPH_EM = 1.3  # one that DejaVu lacks comes from the reader's fonts: a wide square

# What XML forbids, and the direction overrides that can reorder a line.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2063-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]"
)
_SYMBOL = re.compile(r"(?<!\w)([KMOPQTpλμ])_([A-Za-z]{1,2})\b")
_LONGEST = 400  # characters: more than any label has room for


def plain(text: str) -> str:
    """Return a user's text as typed, on one line, with control codes spelt out."""
    line = re.sub("[\t\r\n\u2028\u2029]+", " ", text)
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], line)


def symbols(text: str) -> str:
    """Mark the subscripts of K_h and the like in our own words. It is not for a user's text."""
    return _SYMBOL.sub(rf"\1{SUB_START}\2{SUB_END}", text)


def words(locale: Locale, key: str, **args: str | int) -> str:
    """Return the message "figure.<key>", ready to draw. No argument may be a user's text."""
    return symbols(locale.text(f"figure.{key}", **args))


def width(text: str, size: float = SIZE, *, bold: bool = False) -> float:
    """Return the width of one line, in the unit of `size`."""
    return size * sum(_advance(character, bold) for character in text)


def wrap(
    text: str, room: float, size: float = SIZE, *, bold: bool = False, most: int = 4
) -> list[str]:
    """Break a text into at most `most` lines that fit in `room`.

    A longer text loses its middle, since names often differ at the end.
    """
    lines = _break_lines(text[:_LONGEST], room / size, bold)
    if len(lines) <= most and len(text) <= _LONGEST:
        return lines
    widths = accumulate(width(c, size, bold=bold) for c in "…" + text[: -_LONGEST - 1 : -1])
    kept = sum(used <= room for used in widths) - 1
    return [*lines[: most - 1], f"…{text[len(text) - kept :].lstrip(' ')}"]


@cache
def has_glyph(character: str) -> bool:
    """Tell whether the PDF can show it. PDF/A forbids private use and the byte-order mark too."""
    if character == "\ufeff" or unicodedata.category(character) == "Co":
        return False
    return bool(_load_font(False).get_char_index(ord(character)))


def _break_lines(text: str, room_em: float, bold: bool) -> list[str]:
    lines, start, used = [], 0, 0.0
    for end, character in enumerate(text):
        used += _advance(character, bold)
        if used > room_em and character != " " and end > start:
            gap = max(text.rfind(mark, start, end) for mark in " -/")
            cut = gap + 1 if gap > start else end
            if width(text[cut : end + 1], 1, bold=bold) > room_em:
                cut = end
            lines.append(text[start:cut].rstrip(" "))
            start, used = cut, width(text[cut : end + 1], 1, bold=bold)
    return [*lines, text[start:]] if text else []


@cache
def _advance(character: str, bold: bool) -> float:
    """Return the character's width in ems."""
    if not has_glyph(character):
        return MISSING_GLYPH_EM
    if character in (SUB_START, SUB_END) or unicodedata.combining(character):
        return 0
    font = _load_font(bold)
    index = font.get_char_index(ord(character))
    with _ONE_GLYPH_SLOT:
        return font.load_glyph(index, LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM


def font_file(*, bold: bool) -> Path:
    """Return the path of the DejaVu Sans that comes with matplotlib."""
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return Path(matplotlib.get_data_path(), "fonts", "ttf", name)


@cache
def _load_font(bold: bool) -> FT2Font:
    return FT2Font(str(font_file(bold=bold)))
