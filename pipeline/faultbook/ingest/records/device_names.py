"""Finds the device that a description names: a noun of the vocabulary, and its number."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from faultbook.conventions.device_names import (
    ORDINAL,
    ROMAN,
    Noun,
    device_key,
    forms_pattern,
    nouns,
)
from faultbook.ingest.vocabulary.lexicon import built_in
from faultbook.settings.reading import Vocabulary

_LETTER = r"[^\W\d_]"
_WORD = re.compile(f"{_LETTER}+")
_CAPITAL = "[A-ZА-ЯІЇЄ]"
_SIGN = r"(?:№|#|(?i:no|nr|number|номер)\.?(?=\s*\d)|N(?=\s+\d))"
_ROMAN = "|".join(reversed(ROMAN))
# Not the beginning of a time, a date or a decimal number.
_WHOLE = r"(?![^\W_]|[:.]\d|[/-]\d)"
_NUMBER = rf"{_CAPITAL}{{0,3}}-?\d{{1,5}}(?:[/-]\d{{1,5}})*(?:{ORDINAL}|-?{_LETTER}{{1,3}}\d?)?"
_KILOMETRE = r"(?:(?i:на|at)\s+)?(?P<km>(?i:км|km)\.?\s*\d+(?:[+.,]\d+)?)"
# A signal can be named by letters alone. "И. Петров" is a person.
_LETTERS = rf"[ЧНЗДХ]{_CAPITAL}{{0,2}}(?!\.\s*{_CAPITAL}[а-яії])|[A-HJ-Z](?!\.\s*[A-Z][a-z])"
_NOT_NAMES = ("НЕ", "НА", "НЕТ", "НО", "ЗА", "ДО", "ЧЕ", "НАД", "ДВА", "ДВЕ", "З")
_COUNTED = ("пъти", "път", "раз*", "times", "бр", "броя", "шт", "влак*", "поезд*", "trains")
_AND = r"\s*(?:[,;&+]|(?i:и|і|та|или|або|and|or)\b)\s*"


class DeviceNames:
    """Reads names such as "стрелка 5" out of free text. Nothing else of the text is kept."""

    def __init__(self, added: Vocabulary) -> None:
        self._nouns = [*_added_nouns(added), *nouns()]
        forms = [forms_pattern(noun.forms) for noun in self._nouns]
        self._each = [re.compile(form, re.IGNORECASE) for form in forms]
        every = forms_pattern(form for noun in self._nouns for form in noun.forms)
        self._noun = re.compile(rf"(?:{every})(?!{_LETTER})", re.IGNORECASE)
        # A book has few different words, so each is looked up once.
        firsts = (re.match(rf"\s*({_LETTER}*)", f) for noun in self._nouns for f in noun.forms)
        stems = tuple(first[1].casefold() for first in firsts if first and first[1])
        self._may_begin = cache(lambda word: word.casefold().startswith(stems))
        self._noun_of = cache(self._noun_written)
        units = [u for words in built_in("values")["units"].values() for u in words if len(u) > 1]
        name = rf"{_SIGN}?\s*(?P<name>{_NUMBER}){_WHOLE}"
        uncounted = rf"(?!\s*(?i:{forms_pattern([*units, *_COUNTED])})\b)"
        self._after = re.compile(rf"\.?\s*(?:{_KILOMETRE}|{name}{uncounted})")
        self._further = re.compile(rf"{_AND}{name}{uncounted}")
        self._lettered = {
            "signal": re.compile(rf"""\s+["„«“]?(?P<name>{_LETTERS}){_WHOLE}"""),
            "track": re.compile(rf"\s+(?P<name>{_ROMAN}){_WHOLE}"),
        }
        self._before = re.compile(
            rf"(?<![\w:./,-])(?P<name>\d{{1,3}}|{_ROMAN})(?P<ordinal>{ORDINAL})?\s+$"
        )

    def within(self, text: str) -> str | None:
        """Return the one device that the text names.

        With none, or with several, there is no answer.
        """
        found = self.every(text)
        return found[0] if len(found) == 1 else None

    def every(self, text: str) -> list[str]:
        text = unicodedata.normalize("NFKC", text.replace("№", "#"))
        found: dict[str, str] = {}
        taken = 0
        for word in self._nouns_in(text):
            noun = self._noun_of(word[0])
            names, end = self._names_after(text, word.end(), noun)
            for name in names or self._names_before(text, taken, word, noun):
                device = f"{word[0].lower() if '*' in noun.shown else noun.shown} {name}"
                found.setdefault(device_key(device), device)
            taken = end
        return list(found.values())

    def _nouns_in(self, text: str) -> Iterator[re.Match[str]]:
        end = 0
        for word in _WORD.finditer(text):
            may_be = word.start() >= end and self._may_begin(word[0])
            if may_be and (noun := self._noun.match(text, word.start())):
                end = noun.end()
                yield noun

    def _noun_written(self, words: str) -> Noun:
        pairs = zip(self._nouns, self._each, strict=True)
        return next(noun for noun, forms in pairs if forms.fullmatch(words))

    def _names_after(self, text: str, at: int, noun: Noun) -> tuple[list[str], int]:
        """Return the names after a noun, as in "стрелки 3 и 5", and where they end."""
        match = self._after.match(text, at)
        if not match and noun.kind in self._lettered:
            match = self._lettered[noun.kind].match(text, at)
        names = []
        while match and match["name"] not in _NOT_NAMES:
            names.append(re.sub(rf"(?<=\d){ORDINAL}", "", match["name"] or match["km"]))
            at = match.end()
            match = self._further.match(text, at)
        return names, at

    def _names_before(self, text: str, taken: int, word: re.Match[str], noun: Noun) -> list[str]:
        """Return the names before a noun, as in "2-ри коловоз". "2 points" is a count."""
        match = self._before.search(text, taken, word.start())
        if not match:
            return []
        singular = word[0].casefold() == noun.shown.casefold() and not word[0].isascii()
        if match["name"].isdigit():
            named = match["ordinal"] or singular
        else:
            named = noun.kind == "track" and not word[0].isascii()
        if not named:
            return []
        listed = re.search(
            rf"(?<![\w:./,-])(\d{{1,3}})(?:{ORDINAL})?{_AND}$", text[: match.start()]
        )
        return [listed[1], match["name"]] if listed else [match["name"]]


def _added_nouns(added: Vocabulary) -> Iterator[Noun]:
    """Yield a noun for each of the user's phrases.

    One with a * is shown as a whole phrase that it covers.
    """
    for kind, phrases in added.devices.items():
        whole = [phrase for phrase in phrases if "*" not in phrase]
        for phrase in filter(str.strip, phrases):
            covered = (w for w in whole if re.fullmatch(forms_pattern([phrase]), w, re.IGNORECASE))
            yield Noun(kind, next(covered, phrase), (phrase,))
