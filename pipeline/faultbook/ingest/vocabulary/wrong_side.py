"""Whether a text may tell of a dangerous event. The answer only ever raises a question.

Words are reduced to meanings, so that inflection, word order and language drop out, and the rules
of vocabulary/wrong_side.toml ask which meanings meet. That file describes its own notation.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, reduce
from importlib.resources import files
from operator import or_

from faultbook.ingest.vocabulary.lexicon import Lexicon, fold

Meanings = frozenset[str]

_SENTENCE_END = re.compile(r";|[.!?] +(?=[A-ZА-ЯІЇЄ][a-zа-яіїє])")
_WORD = re.compile(r"[^\W\d_]{3}")
_NUMBER = re.compile(r"\d+")
_TOKEN = re.compile(r"[^\W\d_]+(?:['’ʼ][^\W\d_]+)?|[,;:()]")
_NEGATING_PREFIX = re.compile("^(?:не|un|non)(?=.{4})")
_NOT, _FILLER = "not", "filler"
_BREAK: Meanings = frozenset({"break"})
_OTHER: Meanings = frozenset({"other"})
_CLAUSE_ENDS = frozenset({"break", "while"})
_AFTERMATH = frozenset({"remedy", "renewed", "told", "late"})
_NEGATION_REACH = 2  # unknown words
_PHRASE_REACH = 3
_THINGS_BETWEEN = 4
_MOST_NEEDS = 4
_ORDER = re.compile("([>~])")
_SHORTEST_MISSPELT = 6  # letters; a slip in a shorter word too often makes another word
_CONFUSED = {"о": "а", "а": "оъ", "ъ": "а", "е": "иє", "и": "еіы", "і": "и", "ї": "иі", "є": "е"}


class _Vocabulary:
    """The rules, all of which are tried at once in the bits of one number.

    It has a field for each place in a rule: first the exceptions, then each thing that is needed. A
    field has a bit for each rule. A meaning sets the bits of the places that it fills.
    """

    def __init__(self) -> None:
        path = files("faultbook.ingest") / "vocabulary" / "wrong_side.toml"
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        self.things = frozenset(tables["things"])
        # By the first word: the words that must follow it, and the meaning.
        self.entries: dict[str, list[tuple[tuple[str, ...], str]]] = defaultdict(list)
        for meaning, wordings in (tables["things"] | tables["words"]).items():
            for wording in wordings:
                first, *rest = (_fold_word(w) + "*" * w.endswith("*") for w in wording.split())
                self.entries[first].append((tuple(rest), meaning))
        self.misspelt = {
            slip: first
            for first, own in self.entries.items()
            if any(not rest and meaning in tables["misspelt"] for rest, meaning in own)
            for slip in _misspellings(first)
        }
        names = "|".join(f"(?P<{thing}>{name})" for thing, name in tables["names"].items())
        self.names = re.compile(rf"\b(?:{names})\b")
        rules = [(kind, rule) for kind, own in tables["rules"].items() for rule in own]
        self._kinds = [kind for kind, _ in rules]
        self.bits: dict[str, int] = defaultdict(int)
        self._unneeded = 0
        for number, (_, rule) in enumerate(rules):
            needs, _, unless = rule.partition(" - ")
            places = [unless, *needs.split(" + ")]
            for place in range(_MOST_NEEDS + 1):
                bit = 1 << (place * len(rules) + number)
                self._unneeded |= bit * (place >= len(places))
                for meaning in _expand_choices(places[place]) if place < len(places) else ():
                    self.bits[meaning] |= bit
        self.leading = frozenset(name.partition("~")[0] for name in self.bits if "~" in name)

    def first_kind(self, bits: int) -> str | None:
        count, bits = len(self._kinds), bits | self._unneeded
        fitting = ~bits & ((1 << count) - 1)
        for place in range(1, _MOST_NEEDS + 1):
            fitting &= bits >> (place * count)
        return self._kinds[(fitting & -fitting).bit_length() - 1] if fitting else None


def suggests_wrong_side(text: str, lexicon: Lexicon) -> bool:
    """Tell whether a text suggests a dangerous event, in built-in wording or in the user's own."""
    if not _WORD.search(text) or not (wrong_side_kind(text) or lexicon.wrong_side.within(text)):
        return False
    return lexicon.side(text) != "protective"


def wrong_side_kind(text: str) -> str | None:
    """Return the kind of the first rule that the text, or one of its sentences, fits."""
    # Most entries of a book differ from some other only in their numbers.
    named = _vocabulary().names.sub(lambda name: str(name.lastgroup), text)
    return _first_fitting_kind(_NUMBER.sub(" ", named))


@lru_cache(maxsize=200_000)
def _first_fitting_kind(text: str) -> str | None:
    vocabulary, whole = _vocabulary(), 0
    for sentence in _SENTENCE_END.split(text):
        sequence = _sentence_meanings(sentence)
        bits = _bits_of(sequence)
        whole |= bits
        kind = vocabulary.first_kind(bits)
        if kind:
            return kind
        event = _before_aftermath(sequence)
        kind = vocabulary.first_kind(_bits_of(event)) if event else None
        if kind:
            return kind
    return None if whole == bits else vocabulary.first_kind(whole)


@cache
def _vocabulary() -> _Vocabulary:
    return _Vocabulary()


def _expand_choices(text: str) -> Meanings:
    """Expand one place of a rule. Commas part the choices, and a|b>c is a>c and b>c."""
    found = set()
    for choice in filter(None, text.replace(" ", "").split(",")):
        first, mark, second, *_ = *_ORDER.split(choice), "", ""
        found |= {f"{a}{mark}{b}" for a in first.split("|") for b in second.split("|")}
    return frozenset(found)


def _misspellings(wording: str) -> Iterator[str]:
    """Yield a word with an inner letter left out, doubled, swapped, or written as it sounds."""
    length = len(wording.removesuffix("*"))
    for place in range(1, length - 1) if length >= _SHORTEST_MISSPELT else ():
        start, letter, end = wording[:place], wording[place], wording[place + 1 :]
        yield start + end[0] + letter + end[1:]
        for written in ("", letter * 2, *_CONFUSED.get(letter, "")):
            yield start + written + end


@lru_cache(maxsize=200_000)
def _fold_word(token: str) -> str:
    return fold(token).replace(" ", "") or token


@lru_cache(maxsize=200_000)
def _wordings_from(word: str) -> tuple[tuple[tuple[str, ...], Meanings], ...]:
    """Return the wordings that begin with this word, the longest wording and stem first."""
    entries, misspelt = _vocabulary().entries, _vocabulary().misspelt
    keys = [word, *(f"{word[:n]}*" for n in range(min(len(word), 40), 1, -1))]
    bare = _NEGATING_PREFIX.sub("", word)
    if bare == word and not any(key in entries for key in keys):
        keys = [misspelt[key] for key in keys if key in misspelt]
    found: dict[tuple[str, ...], set[str]] = {}
    for key in keys:
        taken = set(found)
        for rest, meaning in entries.get(key, ()):
            if rest not in taken:
                found.setdefault(rest, set()).add(meaning)
    if () not in found and bare != word and len(word) < 40:
        found |= {
            rest: set(_negate(own)) for rest, own in _wordings_from(bare) if rest not in found
        }
    return tuple((rest, frozenset(found[rest])) for rest in sorted(found, key=len, reverse=True))


@cache
def _negate(meanings: Meanings) -> Meanings:
    return frozenset(("negated", *(f"not_{meaning}" for meaning in meanings)))


def _look_up_words(words: Sequence[str]) -> list[Meanings | None]:
    """Return the meanings of each word or phrase, with None for one that is not known."""
    every: list[Meanings | None] = []
    resume = 0
    for place, (word, following) in enumerate(zip(words, [*words[1:], " "], strict=False), 1):
        if place <= resume:
            continue
        for rest, meanings in _wordings_from(word):
            if not rest or (
                rest[0][0] == following[0] and _begins_with(words[place : place + 5], rest)
            ):
                resume = place + len(rest)
                if _FILLER not in meanings:
                    every.append(meanings)
                break
        else:
            every.append(_BREAK if word in ",;:()" else None)
    return every


def _begins_with(words: Sequence[str], wanted: Sequence[str]) -> bool:
    return len(words) >= len(wanted) and all(
        word.startswith(own[:-1]) if own[-1] == "*" else word == own
        for word, own in zip(words, wanted, strict=False)
    )


def _sentence_meanings(sentence: str) -> list[Meanings]:
    """Reduce a sentence to the meanings of its words.

    A negation turns the next word that is no thing. If none follows, it turns the one before.
    """
    things, known = _vocabulary().things, [_BREAK]
    negating, skipped, unknown = False, 0, 0
    for meanings in (*_look_up_words(list(map(_fold_word, _TOKEN.findall(sentence)))), _BREAK):
        unknown = unknown + 1 if meanings is None else 0
        if negating and (skipped > _NEGATION_REACH or (meanings or _OTHER) & _CLAUSE_ENDS):
            negating = False
            if skipped:
                known.append(_negate(_OTHER))
            elif known[-1] is not _BREAK:
                known[-1] = _negate(known[-1]) | (known[-1] & things)
        if meanings is None:
            skipped += 1
            known += [_BREAK] * (unknown == _PHRASE_REACH + 1)
        elif _NOT in meanings:
            negating, skipped = True, 0
        elif negating and not meanings <= things:
            known.append(_negate(meanings))
            negating = False
        elif meanings is not _BREAK or known[-1] is not _BREAK:
            known.append(meanings)
    return known


def _before_aftermath(sequence: Sequence[Meanings]) -> Sequence[Meanings]:
    """Return the clauses before the first that tells of a repair or a delay. Empty if none does."""
    clause = 0
    for place, meanings in enumerate(sequence):
        if meanings is _BREAK:
            clause = place
        elif clause and not _AFTERMATH.isdisjoint(meanings):
            return sequence[:clause]
    return ()


def _bits_of(sequence: Sequence[Meanings]) -> int:
    things, leading, bits = _vocabulary().things, _vocabulary().leading, 0
    leaders: set[Meanings] = set()
    earlier: list[Meanings] = []  # the last word that is no thing, and the things since
    for meanings in sequence:
        if meanings is _BREAK:
            earlier = []
            continue
        for first in earlier or [_BREAK]:
            bits |= _pair_bits(first, ">", meanings)
        for first in leaders:
            bits |= _pair_bits(first, "~", meanings)
        if not leading.isdisjoint(meanings):
            leaders.add(meanings)
        earlier = [*earlier[-_THINGS_BETWEEN:], meanings] if meanings <= things else [meanings]
    return bits


@cache
def _pair_bits(firsts: Meanings, mark: str, seconds: Meanings) -> int:
    """Return the bits of the second word, and of its coming after the first."""
    bits = _vocabulary().bits
    named = (*seconds, *(f"{first}{mark}{second}" for first in firsts for second in seconds))
    return reduce(or_, (bits.get(name, 0) for name in named))
