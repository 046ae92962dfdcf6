"""What the single words of a header mean, as in "Act Finish", "JobOpnDt" or "ASSETID"."""

import re
from functools import cache, lru_cache

from faultbook.ingest.vocabulary.lexicon import PhraseIndex, built_in, fold

UNKNOWN_WORD = "unknown"

_CASE_CHANGE = re.compile(r"(?<=[a-zа-я])(?=[A-ZА-Я])|(?<=[A-Z])(?=[A-Z][a-z])")
_TABLE_PREFIX = re.compile(r"[A-Za-z]{2,3}(?=_)")  # as in rdt_station_names
_LONGEST_HEADER = 150


@lru_cache(maxsize=10_000)
def header_meanings(header: str) -> frozenset[str]:
    """Return the meanings of a header's words, with UNKNOWN_WORD if any is not known."""
    words, text = _vocabulary(), spell_out(header)
    meanings = words.every(text) - {"filler"}
    rest = [word for word in words.without(text).split() if not word.isdecimal()]
    prefix = _TABLE_PREFIX.match(header)
    if rest and not (prefix and meanings and rest == [prefix[0].lower()]):
        meanings.add(UNKNOWN_WORD)
    return frozenset(meanings)


def header_says(header: str, meaning: str, *allowed: str) -> bool:
    """Tell whether a header has a word of this meaning, and besides only `allowed` ones.

    Every word counts, since "Site conditions" and "Station master" name no station.
    """
    meanings = header_meanings(header)
    return meaning in meanings and meanings <= {meaning, *allowed}


def spell_out(header: str) -> str:
    """Put spaces between the words of a header that runs them together."""
    words = fold(_CASE_CHANGE.sub(" ", header[:_LONGEST_HEADER].replace("#", " no "))).split()
    return " ".join(piece for word in words for piece in _known_pieces(word) or [word])


@lru_cache(maxsize=10_000)
def _known_pieces(word: str) -> tuple[str, ...]:
    """Cut a word into the fewest known words. Return none if that cannot be done."""
    known = _latin_words()
    if word in known:
        return (word,)
    ways = [
        (word[:cut], *rest)
        for cut in range(2, len(word) - 1)
        if word[:cut] in known and (rest := _known_pieces(word[cut:]))
    ]
    return min(ways, key=len, default=())


@cache
def _latin_words() -> frozenset[str]:
    phrases = [phrase for own in built_in("header_words")["words"].values() for phrase in own]
    return frozenset(word for phrase in phrases if phrase.isascii() for word in phrase.split())


@cache
def _vocabulary() -> PhraseIndex:
    """Put phrases before single words, so that "on site" is not read as a site."""
    table = built_in("header_words")["words"]
    phrases = {meaning: [text for text in own if " " in text] for meaning, own in table.items()}
    return PhraseIndex(phrases, table)
