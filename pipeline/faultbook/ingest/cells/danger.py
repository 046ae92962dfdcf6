"""Whether a cell's text suggests a dangerous event, in built-in wording or in the user's own."""

import re

from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.ingest.vocabulary.wrong_side import wrong_side_kind

_WORD = re.compile(r"[^\W\d_]{3}")


def suggests_wrong_side(text: str, lexicon: Lexicon) -> bool:
    if not _WORD.search(text) or not (wrong_side_kind(text) or lexicon.wrong_side.within(text)):
        return False
    return lexicon.side(text) != "protective"
