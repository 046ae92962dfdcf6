"""When two spellings name the same device of a station."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from faultbook.conventions.names import name_key

# Lower case only: capitals after a number are part of a name, as in the track section 3СП.
ORDINAL = r"(?:-?(?:[вртм][аио]|го|ой|ый|st|nd|rd|th)|-[йяем])\b"
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")

_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_LATIN, _ITS_TWIN = "abcehkmoptxy", "авсенкмортху"
_LOOK_ALIKES = str.maketrans(_LATIN, _ITS_TWIN)
_LONGEST_CODE = 3
_NUMBER_SIGN = re.compile(r" (?:no|nr|number|номер)(?= \d)")


@dataclass(frozen=True)
class Noun:
    """A word for a kind of device, with its other forms. Nouns of one `kind` mean the same."""

    kind: str
    shown: str
    forms: tuple[str, ...]


@cache
def nouns() -> tuple[Noun, ...]:
    text = (files("faultbook.conventions") / "device_nouns.toml").read_text(encoding="utf-8")
    return tuple(
        Noun(kind, shown, (shown, *forms))
        for kind, table in tomllib.loads(text).items()
        for shown, forms in table.items()
    )


def forms_pattern(forms: Iterable[str]) -> str:
    """Return a pattern for any of the forms, in which a final * is any ending of a word."""

    def word(form: str) -> str:
        return re.escape(form.rstrip("*")) + r"[^\W\d_]*" * form.endswith("*")

    phrases = (r"[\s-]+".join(map(word, form.casefold().split())) for form in forms)
    return "|".join(sorted(phrases, key=lambda phrase: (-len(phrase), phrase)))


@lru_cache(maxsize=100_000)
def device_key(name: str) -> str:
    """Return a key that is equal for all spellings of one device.

    "стрелка 3", "Стр. №3" and "3-та стрелка" share a key. 3 and 13, or 3 and 3а, never do.
    """
    kind, rest = _split_name(name)
    return f"{kind}:{rest}" if kind else rest or name_key(name)


def device_kind(name: str) -> str | None:
    """Return the kind that a name gives: its noun, or else the words before its number."""
    return _split_name(name)[0] or name_stem(name)


def name_stem(name: str) -> str | None:
    """Return the words before a name's number, as written."""
    return re.split(r"[\d№#]", name, maxsplit=1)[0].strip(" .,:;-–_/(") or None


def is_bare_noun(name: str) -> bool:
    """Tell whether a name gives only the kind of a device, as "стрелка" does."""
    kind, rest = _split_name(name)
    return bool(kind) and not rest


@lru_cache(maxsize=100_000)
def _split_name(name: str) -> tuple[str | None, str]:
    """Return the kind of the first noun, and the rest of the name in one spelling."""
    text = unicodedata.normalize("NFKC", name.replace("№", " "))
    cyrillic = bool(_CYRILLIC.search(text))
    tokens = _TOKEN.findall(re.sub(rf"(?<=\d){ORDINAL}", "", text))
    # A Latin b after a Cyrillic noun stands for б more often than for в.
    plain = [t if t == "b" and cyrillic else _fold_spelling(t) for t in tokens]
    text = f" {' '.join(plain)} "
    searched = [(pattern.search(text), noun.kind) for noun, pattern in _noun_patterns()]
    found = [(match, kind) for match, kind in searched if match]
    kind = None
    if found:
        match, kind = min(found, key=lambda pair: (pair[0].start(), -pair[0].end()))
        text = text[: match.start()] + text[match.end() :]
    text = _NUMBER_SIGN.sub("", text)
    if cyrillic and kind != "signal":  # where N1 can be a signal's name
        text = re.sub(r" n(?= \d)", "", text)
    text = text.strip()
    if kind == "track" and text in _roman_numerals():
        text = str(_roman_numerals().index(text) + 1)
    return kind, re.sub(r"^(\D*)0+(?=\d)", r"\1", text)


def _fold_spelling(token: str) -> str:
    """Return a word in one spelling. A short Latin code that looks Cyrillic is taken for that."""
    word = name_key(token).replace("ё", "е")
    if len(word) <= _LONGEST_CODE and set(word) <= set(_LATIN):
        return word.translate(_LOOK_ALIKES)
    return word


@cache
def _roman_numerals() -> list[str]:
    return [_fold_spelling(numeral) for numeral in ROMAN]


@cache
def _noun_patterns() -> list[tuple[Noun, re.Pattern[str]]]:
    def pattern(noun: Noun) -> re.Pattern[str]:
        forms = (" ".join(map(_fold_spelling, form.split())) for form in noun.forms)
        return re.compile(f" (?:{forms_pattern(forms)})(?= )")

    return [(noun, pattern(noun)) for noun in nouns()]
