"""A value with words beside it, such as "10:40 Петров" or "about 2 h"."""

import re
from collections.abc import Callable
from typing import TypeVar

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.vocabulary.lexicon import built_in_phrases, fold

T = TypeVar("T")

_LONGEST = 200
_MOST_WORDS = 8  # of a value: "Thursday, February 13th, 2025 at 5:12 PM"
_TOKEN = re.compile(r"[^\s()/;*~≈]+(?:/\d[^\s()/;*~≈]*)*")
_GLUED = re.compile(r"(?<=\d\d)[-–,]?(?=[A-ZА-ЯІЇЄ][a-zа-яіїє]{3})")
_ANOTHER_VALUE = re.compile(r"\d[-:.,/]\d|[?<>+]|^\W*\d")


def parse_among_words(text: str, parse: Callable[[str], T], shape: re.Pattern[str]) -> T:
    """Parse a text, or else its longest part that has the `shape` of a value.

    The rest must hold no second value, and no word that could change the meaning of the first.
    """
    try:
        return parse(text)
    except Unreadable as fault:
        if len(text) > _LONGEST:
            raise
        whole = fault
    text = _GLUED.sub(" ", text)
    tokens = list(_TOKEN.finditer(text))
    first = next((n for n, token in enumerate(tokens) if re.search(r"\d", token[0])), len(tokens))
    for left in tokens[max(0, first - 2) : first + 1]:
        for right in reversed(tokens[first : first + _MOST_WORDS]):
            value = text[left.start() : right.end()].rstrip(",-–—: ")
            if shape.search(value) and _are_harmless_words(
                text[: left.start()], value, text[right.end() :]
            ):
                try:
                    return parse(value)
                except Unreadable:
                    continue
    raise whole


def _are_harmless_words(before: str, value: str, after: str) -> bool:
    """Tell whether the words before and after a value leave its meaning as it is."""
    changing = built_in_phrases("values", "beside")
    if changing.within(before) or "either" in changing.every(after):
        return False
    if _ANOTHER_VALUE.search(after) or re.search("[-−?<>]", before):
        return False
    if ":" not in value and re.search(r"(?<![\w-])\d{1,4}\b", after):
        return False  # perhaps the hour of this date
    names = built_in_phrases("values", "names")
    weekday_matters = not re.search(r"\d[-./]\d+[-./]\d", value)
    # A single letter is an initial, though some also stand for units.
    return not any(
        built_in_phrases("values", "units").whole(word)
        or built_in_phrases("values", "months").whole(word)
        or (weekday_matters and names.whole(word) == "weekday")
        for word in fold(f"{before} {after}").split()
        if len(word) > 1
    )
