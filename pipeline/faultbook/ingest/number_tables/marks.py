"""Marks of censoring in words, as Statistica, Minitab and their users write them."""

from collections.abc import Collection

from faultbook.ingest.vocabulary.lexicon import PhraseIndex, fold

_MARKS = PhraseIndex(
    {
        "ended": [
            *("f", "fail*", "complete*", "uncensored", "not censored", "exact", "ended", "event"),
            *("отказ*", "повред*", "завърш*", "заверш*", "нецензур*", "пълн*", "полн*"),
        ],
        "running": [
            *("c", "s", "cens*", "right censored", "susp*", "running", "working", "incomplete"),
            *("ценз*", "незавърш*", "незаверш*", "работещ*", "непълн*", "неполн*"),
        ],
    }
)


def marks_in_words(texts: Collection[str]) -> dict[str, bool]:
    """Return the texts that are such marks, each with whether it means that the duration ended."""
    letters = {fold(text) for text in texts}
    # F is a failure, unless a T beside it shows that it means "false".
    false = "f" if letters & {"t", "true"} else None
    meanings = {text: _MARKS.whole(text) for text in sorted(texts) if fold(text) != false}
    return {text: meaning == "ended" for text, meaning in meanings.items() if meaning}


def are_plainly_marks(cells: Collection[str]) -> bool:
    """Tell whether a column holds nothing but marks, and of both kinds."""
    texts = set(cells) - {"", "*"}  # Minitab writes a blank as *
    if len(texts) > 6:
        return False
    marks = marks_in_words(texts)
    return len(marks) == len(texts) and len(set(marks.values())) == 2
