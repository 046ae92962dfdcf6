"""The station and the year that a title, a sheet's name or a file's name gives."""

import re
from collections.abc import Iterable

from faultbook.ingest.lexicon import built_in, fixed, fold

_STATION_WORDS = "|".join(built_in("values")["names"]["station"])
_AFTER_THE_WORD = re.compile(
    rf"(?<![^\W_])(?:{_STATION_WORDS})(?:\s*[.:–—-]\s*|[\s_]+)([^,;(]+)", re.I
)
_BEFORE_THE_WORD = re.compile(r"([^,;:(]+?)\s+station\b(?!\s*:)", re.I)
_YEAR = re.compile(r"(?<!\d)(?:19[5-9]\d|20\d\d)(?!\d)")
_DATE_OR_QUARTER = re.compile(r"\d{4}.*|\d+[-./]\d.*|q\d", re.I)
_EDGES = " .,:-–—_\"'«»„“”"


def years_in(texts: Iterable[str]) -> set[int]:
    return {int(year) for text in texts for year in _YEAR.findall(text)}


def station_in(text: str) -> str | None:
    """The name that stands by the word "station", as in "Книга за повредите на гара Х, 2025"."""
    if found := _AFTER_THE_WORD.search(text):
        words = _up_to_generic(found[1].replace("_", " ").split())
        if name := " ".join(words).strip(_EDGES):
            return name
    if found := _BEFORE_THE_WORD.search(text):
        words = _up_to_generic(found[1].split()[::-1])[::-1]
        return " ".join(words).strip(_EDGES) or None
    return None


def bare_name(text: str) -> str | None:
    """What is left of a name such as "Примерово_2025_Q1" without dates and generic words."""
    words = re.split(
        r"[\s_,]+|-(?=\d{4})|(?<=\d)-|(?<=[^\W\d])(?=\d{4})", re.sub(r"\(\d+\)", "", text)
    )
    while words and (_is_generic(words[0]) or not re.search(r"[^\W\d]", words[0])):
        del words[0]
    return " ".join(_up_to_generic(words)).strip(_EDGES) or None


def is_period(text: str) -> bool:
    """Whether a text only names a month, a quarter or a year."""
    return all(_is_generic(word) or word.isdecimal() for word in fold(text).split())


def _up_to_generic(words: list[str]) -> list[str]:
    for count, word in enumerate(words):
        if _is_generic(word) and not (
            count and re.fullmatch("[IVX]+", word) and count == len(words) - 1
        ):
            return words[:count]
    return words


def _is_generic(word: str) -> bool:
    letters = re.sub(r"[\d\W_]+", " ", word).split()
    if _DATE_OR_QUARTER.fullmatch(word.strip(_EDGES)) or not fold(word):
        return True
    return bool(letters) and all(
        fixed("values", "names").whole(part) == "generic" or fixed("values", "months").whole(part)
        for part in letters
    )
