"""Keeps the names of the operator column out of the text that reaches a report."""

import re
from collections.abc import Callable, Set

from faultbook.ingest.tables.table import Table

_WORD = re.compile(r"[^\W\d_]{3,}")
_ENDING = re.compile(r"(?<=.{5})(?:ові|ого|ому|ою|ой|ом|ым|им|[аоуеія])$")
_HIDDEN = "[…]"


def names_in(table: Table) -> frozenset[str]:
    texts = set(table["operator"])
    return frozenset(w.casefold() for text in texts for w in _WORD.findall(text) if w[0].isupper())


def name_hider(names: Set[str]) -> Callable[[str], str]:
    """Hides the names, and their case forms where these have a capital: "помилка Шевченка"."""
    stems = {_ENDING.sub("", name) for name in names}

    def hidden(found: re.Match[str]) -> str:
        word = found[0].casefold()
        declined = found[0][0].isupper() and _ENDING.sub("", word) in stems
        return _HIDDEN if word in names or declined else found[0]

    return (lambda text: _WORD.sub(hidden, text)) if names else str
