"""When two spellings are the same name."""

import unicodedata

_LOOK_ALIKES = str.maketrans("ABCEHKMOPTXYaceopxy", "АВСЕНКМОРТХУасеорху")


def name_key(name: str) -> str:
    """Equal for spellings that differ only in case, spacing or Latin letters in a Cyrillic word."""
    words = unicodedata.normalize("NFKC", name).split()
    return " ".join(w.translate(_LOOK_ALIKES) if _has_cyrillic(w) else w for w in words).casefold()


def _has_cyrillic(word: str) -> bool:
    return any("\u0400" <= letter <= "\u04ff" for letter in word)
