"""Keeps the names of the operator and signature columns out of the text that reaches a report."""

import hashlib
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Self

import pandas as pd
from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.results.accounting import Accounting
from faultbook.results.common import Result
from faultbook_schemas.declarations import RECORD

_WORD = re.compile(r"[^\W\d_]{3,}")
_ENDING = re.compile(r"(?<=.{5})(?:ові|ого|ому|ою|ой|ом|ым|им|[аоуеія])$")
_NUMBER = re.compile(r"(?<![\d.,:/-])\d{3,}(?![.,:/-]?\d)")  # and no part of a date or a time
_STAFF_NUMBER = re.compile(
    r"\b((?:(?:operator|signaller|employee|staff|badge|оператор|дежур|служител|табел)\w*|таб\.)"
    r"(?:\s+(?:no\.?|number|id|номер))?\s*[№#]?\s*)\d{3,}\b",
    re.IGNORECASE,
)
# A capital inside a sentence, or after an initial, with the ending of a Slavic surname.
_SURNAME = re.compile(
    r"(?:(?<=[\w,] )|(?<=\b[А-Я]\. )|(?<=\b[А-Я]\.))"
    r"[А-ЯІЇЄ][а-яіїє]{2,}(?:[ое]ва?|енко|ск[иа]й?)\b"
)
# A name after a title, in Latin letters.
_TITLED_NAME = re.compile(r"\b((?:Mrs?|Ms|Miss|Dr)\.? )[A-Z][\w'’-]*[a-z]")
_REMARKS = ("cause", "symptom", "remedy", "action")
_HIDDEN = "[…]"
_TEXTS = ("device", "device_type", "cause", *(f.name for f in RECORD.plain_texts if not f.choices))
_LONGEST_UNCAPITALISED = 3  # words: a longer text with no capital is a remark


class People(Result, frozen=True, kw_only=True):
    """Digests of the names and of their stems, so that the file between stages lists nobody."""

    names: tuple[str, ...] = ()
    stems: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()  # of the staff

    @classmethod
    def from_signatures(cls, texts: Iterable[str], lexicon: Lexicon) -> Self:
        names, numbers = set(), set()
        for text in texts:
            numbers.update(_NUMBER.findall(text))
            words = _WORD.findall(text)
            careless = text.islower() and len(words) <= _LONGEST_UNCAPITALISED
            names |= {word.casefold() for word in words if careless or word[0].isupper()}
        names = {name for name in names if not _is_common(name, lexicon)}
        stems = {_ENDING.sub("", name) for name in names}
        return cls(
            names=tuple(sorted(map(_digest, names))),
            stems=tuple(sorted(map(_digest, stems))),
            numbers=tuple(sorted(map(_digest, numbers))),
        )

    @classmethod
    def all_of(cls, each: Iterable[Self]) -> Self:
        listed = list(each)
        return cls(
            names=tuple(sorted({name for people in listed for name in people.names})),
            stems=tuple(sorted({stem for people in listed for stem in people.stems})),
            numbers=tuple(sorted({number for people in listed for number in people.numbers})),
        )

    def hide_in_records(self, records: pd.DataFrame) -> pd.DataFrame:
        return _hide_in_columns(records, _TEXTS, _Hider(self)) if self.names else records

    def hide_in_remarks(self, table: pd.DataFrame, *, of_people: bool) -> pd.DataFrame:
        """Blank out names and staff numbers in the free text of a table that will be printed.

        A table `of_people`, such as the operators' errors, also loses what looks like a surname
        or a staff number, though no column names it. The names of its stations stay.
        """
        hide_names, numbers = _Hider(self), set(self.numbers)
        if not (of_people or numbers):
            return table
        places = {word for name in table["station"].unique() for word in _WORD.findall(name)}

        def hide(text: str) -> str:
            text = _NUMBER.sub(lambda n: _HIDDEN if _digest(n[0]) in numbers else n[0], text)
            if not of_people:
                return text
            text = _STAFF_NUMBER.sub(rf"\1{_HIDDEN}", hide_names(text))
            text = _TITLED_NAME.sub(rf"\1{_HIDDEN}", text)
            return _SURNAME.sub(lambda word: word[0] if word[0] in places else _HIDDEN, text)

        return _hide_in_columns(table, _REMARKS, hide)

    def hide_in_text(self, text: str | None) -> str | None:
        return text and _Hider(self)(text)

    def hide_in_accounting(self, accounting: Accounting) -> Accounting:
        """Blank out the names in problems and corrections. An author signs to be printed."""
        hide = _Hider(self)
        return replace(
            accounting,
            set_aside=[replace(p, value=p.value and hide(p.value)) for p in accounting.set_aside],
            corrections=[
                replace(
                    c, old=c.old and hide(c.old), new=c.new and hide(c.new), reason=hide(c.reason)
                )
                for c in accounting.corrections
            ],
        )


class _Hider:
    """Hides the names, and their case forms where these have a capital: "помилка Шевченка"."""

    def __init__(self, people: People) -> None:
        self._names, self._stems = set(people.names), set(people.stems)

    def __call__(self, text: str) -> str:
        return _WORD.sub(self._word, text) if self._names else text

    def _word(self, found: re.Match[str]) -> str:
        word = found[0].casefold()
        declined = found[0][0].isupper() and _digest(_ENDING.sub("", word)) in self._stems
        return _HIDDEN if declined or _digest(word) in self._names else found[0]


def _hide_in_columns(
    table: pd.DataFrame, columns: Iterable[str], hide: Callable[[str], str]
) -> pd.DataFrame:
    changed = {}
    for name in filter(table.__contains__, columns):
        texts = table[name]
        new = {t: hidden for t in texts.dropna().unique() if (hidden := hide(t)) != t}
        if new:
            plain = texts.astype(object)
            kind = "category" if texts.dtype == "category" else texts.dtype
            changed[name] = pd.Series(plain.mask(plain.isin(new), plain.map(new)), dtype=kind)
    return table.assign(**changed)


def _is_common(word: str, lexicon: Lexicon) -> bool:
    """Tell whether a word is no name, as a post or a "yes" in place of a signature is."""
    groups = (lexicon.states, lexicon.devices, built_in_phrases("values", "posts"))
    return any(words.whole(word) for words in groups)


@lru_cache(maxsize=100_000)
def _digest(word: str) -> str:
    return hashlib.sha256(name_key(word).encode()).hexdigest()[:16]
