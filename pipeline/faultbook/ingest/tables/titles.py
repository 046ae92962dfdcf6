"""The station and the year that a title, a sheet's name or a file's name gives."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from faultbook.conventions.names import name_key
from faultbook.ingest.vocabulary.lexicon import built_in, built_in_phrases, fold

_STATION_WORDS = "|".join(built_in("values")["names"]["station"])
_AFTER_THE_WORD = re.compile(
    rf"(?<![^\W_])(?:{_STATION_WORDS})(?:\s*[.:–—-]\s*|[\s_]+)([^,;:(]+)", re.I
)
_BEFORE_THE_WORD = re.compile(r"([^,;:(]+?)\s+station\b(?!\s*:)", re.I)
_YEAR = re.compile(r"(?<![\d№])(?<!№ )(?:19[5-9]\d|20\d\d)(?!\d)")
# "Началник гара Иван Петров" names a person, and "заповед от 2006 г." dates the form.
_POST = re.compile(
    r"\b(?:началник|н-к|начальник\w*|дежур\w+|чергов\w+|ръководител(?: движение)?)"
    rf"\s+(?:(?:на|по)\s+)?(?:{_STATION_WORDS})\b[^,;]*|\bstation (?:master|manager)\b[^,;]*",
    re.I,
)
_PAPERWORK_DATE = re.compile(
    r"\b(?:утв[ъе]р[жд]|затвердж|заповед|наредб|наказ|приказ|отпечатан"
    r"|approved|printed|exported on|generated)"
    rf".{{0,80}}?{_YEAR.pattern}",
    re.I,
)
_DATE_OR_QUARTER = re.compile(r"\d{4}.*|\d+[-./]\d.*|q\d", re.I)
_WORD_GAP = re.compile(r"[\s_,]+|-(?=\d{4})|(?<=\d)-|(?<=[^\W\d])(?=\d{4})")
_EDGES = " .,:-–—_\"'«»„“”"
_LONGEST = 300


@dataclass(frozen=True)
class Titles:
    """What the rows above a block say.

    `nearest` is the last of them, and `note_row` its index if it was not understood.
    """

    station: str | None = None
    years: frozenset[int] = frozenset()
    nearest: str = ""
    note_row: int | None = None

    @classmethod
    def from_texts(cls, texts: Sequence[str]) -> "Titles":
        names = {name_key(name): name for name in map(station_in, texts) if name}
        station = next(iter(names.values())) if len(names) == 1 else None
        return cls(station, years_in(texts), texts[-1] if texts else "")

    def under_heading(self, text: str) -> "Titles":
        years = years_in([text]) or self.years
        station = station_in(text)
        if station:
            return Titles(station, years, text)
        return self if years == self.years else replace(self, years=years)

    def under_note(self, text: str, row: int) -> "Titles":
        return replace(self, nearest=text, note_row=row)


def years_in(texts: Iterable[str]) -> frozenset[int]:
    own = (_PAPERWORK_DATE.sub(" ", text) for text in texts)
    return frozenset(int(year) for text in own for year in _YEAR.findall(text))


def station_in(text: str) -> str | None:
    """Return the name that stands by the word "station", as in "Книга за повредите на гара Х,
    2025".
    """
    text, words = _POST.sub("", text[:_LONGEST]), []
    found = _AFTER_THE_WORD.search(text)
    if found:
        words = _name_after_the_word(found[1].replace("_", " ").split())
    if not words and (found := _BEFORE_THE_WORD.search(text)):
        words = _name_before_the_word(found[1].split())
        if not words and not re.match(r"\s+[^\W\d]", text[found.end() :]):
            words = _name_after_the_word(found[1].split()[-1:])
    name = " ".join(words).strip(_EDGES)
    # "Station equipment faults" names none.
    return name if name and not (name[0].islower() and not text.islower()) else None


def bare_name(text: str) -> str | None:
    """Return what is left of a name such as "Примерово_2025_Q1" without dates and generic words."""
    words = _WORD_GAP.split(re.sub(r"\(\d+\)", "", text[:_LONGEST]))
    while words and (_is_generic(words[0]) or not re.search(r"[^\W\d]", words[0])):
        del words[0]
    name = " ".join(_up_to_generic(words)).strip(_EDGES)
    return name if len(name) > 1 else None


def month_as_name(text: str) -> str | None:
    """Return the month in a text that is known to name a station, such as "Септември"."""
    words = _WORD_GAP.split(text[:_LONGEST])
    return next((word.strip(_EDGES) for word in words if _is_month(word)), None)


def common_wording(text: str) -> str:
    """Return what the titles of all pages have in common: no station, no numbers, no word for a
    page.
    """
    words = fold(text.replace(station_in(text) or "\0", " ")).split()
    pages = built_in_phrases("values", "page")
    return " ".join(
        w for w in words if not w.isdecimal() and not pages.whole(w) and not _is_month(w)
    )


def is_page_mark(text: str) -> bool:
    """Tell whether a text is such as "стр. 2 от 5", "- 2 -" or "(continued)"."""
    words = [word for word in fold(text).split() if not word.isdecimal()]
    if not words:
        return bool(re.fullmatch(r"[-–—] ?\d+ ?[-–—]", text))
    return all(built_in_phrases("values", "page").whole(word) for word in words)


def is_period(text: str) -> bool:
    """Tell whether a text only names a month, a quarter or a year."""
    return all(_is_generic(word) or word.isdecimal() for word in fold(text).split())


def is_heading(text: str) -> bool:
    """Tell whether a text names a period or a station, and says nothing else."""
    name = station_in(text)
    if name is None:
        return is_period(text) and any(_is_time_word(word) for word in fold(text).split())
    rest = built_in_phrases("values", "page").without(text.replace(name, " ")).split()
    return is_period(
        " ".join(w for w in rest if built_in_phrases("values", "names").whole(w) != "station")
    )


def _name_after_the_word(words: list[str]) -> list[str]:
    """Return the name after the word "station". There a month is a name, as in Първи Май."""
    counted = len(words) > 1 and (
        re.fullmatch(r"\d\d?(-\w+)?", words[0])
        or built_in_phrases("values", "ordinal").whole(words[0])
    )
    month = words[bool(counted)] if words else ""
    if _is_month(month) and (month.strip(_EDGES)[0].isupper() or counted):
        first = 1 + bool(counted)
        return [*words[:first], *_up_to_generic(words[first:])]
    return _up_to_generic(words)


def _name_before_the_word(words: list[str]) -> list[str]:
    """Return the name before the word "station". It may begin like a title: New Malden."""
    name = _up_to_generic(words[::-1])[::-1]
    if name and len(name) < len(words):
        before, kind = words[-len(name) - 1], built_in_phrases("values", "place_names").whole
        if before.isalpha() and before[0].isupper() and kind(before) == "beginning":
            return [before, *name]
        if before[0].isupper() and _is_month(before) and kind(" ".join(name)) == "ending":
            return [before, *name]
    return name


def _is_month(word: str) -> bool:
    return bool(built_in_phrases("values", "months").whole(word))


def _up_to_generic(words: list[str]) -> list[str]:
    name = list(takewhile(lambda word: not _is_generic(word), words))
    # A Roman numeral is part of the name, unless it numbers a quarter.
    numeral, *rest = words[len(name) : len(name) + 2] or [""]
    if (
        name
        and re.fullmatch("[IVX]+", numeral)
        and not (rest and _is_time_word(rest[0], years=False))
    ):
        name.append(numeral)
    return name


def _is_time_word(word: str, years: bool = True) -> bool:
    named = built_in_phrases("values", "names").whole(word) == "period" or _is_month(word)
    return bool(named or (years and _DATE_OR_QUARTER.fullmatch(word.strip(_EDGES))))


def _is_generic(word: str) -> bool:
    if _DATE_OR_QUARTER.fullmatch(word.strip(_EDGES)) or not fold(word):
        return True
    letters = re.sub(r"[\d\W_]+", " ", word).split()
    return bool(letters) and all(
        built_in_phrases("values", "names").whole(part) == "generic" or _is_time_word(part)
        for part in letters
    )
