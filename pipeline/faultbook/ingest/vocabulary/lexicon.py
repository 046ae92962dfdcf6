"""The vocabularies in vocabulary/, with the user's additions, and how text is looked up in them."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby

from faultbook.settings.reading import Vocabulary

Phrases = Mapping[str, Sequence[str]]

_WORD = re.compile(r"[^\W_]+")
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_LATIN = re.compile("[A-Za-z]")
_LOOK_ALIKES = str.maketrans("abcehikmoptxyё", "авсенікмортхуе")


@lru_cache(maxsize=100_000)
def fold(text: str) -> str:
    """Return the words of a text, without case, punctuation or Latin letters in Cyrillic words."""
    text = unicodedata.normalize("NFKC", text.replace("№", " no "))
    words = _WORD.findall(text.casefold())
    if text.isascii() or not _LATIN.search(text):
        return " ".join(words).replace("ё", "е")
    return " ".join(w.translate(_LOOK_ALIKES) if _CYRILLIC.search(w) else w for w in words)


class PhraseIndex:
    """Phrases by meaning. Earlier tables come first, and so do earlier meanings."""

    def __init__(self, *tables: Phrases) -> None:
        entries = [
            (key, _phrases_pattern(tuple(phrases)))
            for table in tables
            for key, phrases in table.items()
        ]
        self._keys = [key for key, _ in entries]
        self._any = re.compile(r"\b(?:" + "|".join(f"({p})" for _, p in entries) + r")\b")
        # Looking for the phrases' first words is several times quicker, and mostly finds none.
        firsts = {fold(p).split()[0] for t in tables for ps in t.values() for p in ps if fold(p)}
        self._hint = re.compile(f" {_first_words_pattern(firsts)}")

    def whole(self, text: str) -> str | None:
        """Return the meaning of the phrase that is the whole text."""
        return self._key(self._any.fullmatch(fold(text)))

    def leading(self, text: str) -> str | None:
        """Return the meaning of the phrase with which the text begins."""
        return self._key(self._any.match(fold(text)))

    def within(self, text: str) -> str | None:
        """Return the meaning of the first phrase in the text."""
        folded = fold(text)
        hint = self._hint.search(f" {folded}")
        return self._key(self._any.search(folded, hint.start())) if hint else None

    def every(self, text: str) -> set[str]:
        """Return the meanings of all the phrases in the text."""
        return {key for found in self._any.finditer(fold(text)) if (key := self._key(found))}

    def without(self, text: str) -> str:
        """Return the folded text with all known phrases taken out."""
        return " ".join(self._any.sub(" ", fold(text)).split())

    def _key(self, found: re.Match[str] | None) -> str | None:
        return self._keys[found.lastindex - 1] if found and found.lastindex else None


class Lexicon:
    """The vocabularies that a workspace can add to."""

    def __init__(self, added: Vocabulary) -> None:
        own = {str(key): phrases for key, phrases in added.values.items()}

        def values(*keys: str) -> PhraseIndex:
            tables = (own, built_in("values")["values"])
            return PhraseIndex(
                *({key: table[key] for key in keys if key in table} for table in tables)
            )

        self.added_headers = {str(key): phrases for key, phrases in added.headers.items()}
        self.classes = values("protective", "dangerous", "planned")
        self.states = values("open", "unrepaired", "continues", "repaired", "unknown", "yes", "no")
        self.unrepaired = values("unrepaired")
        self.planned = values("planned")
        self.unplanned = values("unplanned")
        self.planned_or_not = values("planned", "unplanned")
        self.empty = values("empty")
        self.uneventful = values("uneventful")
        self.wrong_side = values("wrong_side")
        self.ditto = values("ditto")
        self.closing = values("total", "footer")
        self.added_footers = PhraseIndex({"footer": own.get("footer", [])})
        self.nouns = values("noun")
        self.devices = PhraseIndex(added.devices, built_in("groups")["devices"])
        self.causes = PhraseIndex(added.causes, built_in("groups")["causes"])

    def state(self, text: str) -> str | None:
        """Return what a word in place of a time says. Dashes are a blank, and "?" is unknown."""
        if text.startswith("#"):
            return None  # a spreadsheet's error, such as #N/A
        if fold(text):
            state = self.states.whole(self.nouns.without(text))
            return "open" if state == "unrepaired" else state
        if "?" in text:
            return "unknown"
        return None if text.strip("-–—_. ") else "blank"

    def is_unplanned(self, text: str) -> bool:
        return bool(self.unplanned.whole(self.nouns.without(text)))

    def side(self, text: str) -> str | None:
        """Return the class that a text names: protective, dangerous or planned."""
        return None if "?" in text else self.classes.whole(self.nouns.without(text))


@cache
def built_in(file: str) -> Mapping[str, Phrases]:
    """Return the tables of one file of vocabulary/."""
    path = files("faultbook.ingest") / "vocabulary" / f"{file}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def built_in_phrases(file: str, table: str) -> PhraseIndex:
    """Return one table of a built-in vocabulary, which takes no additions from the settings."""
    return PhraseIndex(built_in(file)[table])


def _first_words_pattern(words: Iterable[str]) -> str:
    """Build a pattern for any of the words, grouped by first letter."""
    groups = groupby(sorted(words), key=lambda word: word[0])
    return "(?:" + "|".join(f"{c}(?:{'|'.join(w[1:] for w in ws)})" for c, ws in groups) + ")"


@lru_cache(maxsize=1000)
def _phrases_pattern(phrases: tuple[str, ...]) -> str:
    def one(phrase: str) -> str:
        words = (fold(w) + r"\w*" * w.endswith("*") for w in phrase.split() if fold(w))
        return " ".join(words)

    return "|".join(sorted(filter(None, map(one, phrases)), key=len, reverse=True)) or "(?!)"
