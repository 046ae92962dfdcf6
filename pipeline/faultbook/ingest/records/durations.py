"""A log's column of durations."""

from functools import partial

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.beside import parse_among_words
from faultbook.ingest.cells.lengths import LENGTH_SHAPE, LengthColumn, length_s
from faultbook.ingest.tables.moments import fields_of
from faultbook.ingest.tables.table import FileTable, Flags, Floats, where
from faultbook.ingest.vocabulary.lexicon import Lexicon

UNREPAIRED = -1.0  # a cell that says so


def read_durations(
    table: FileTable, unit: str | None, lexicon: Lexicon, wanted: Flags, spare: Flags
) -> Floats:
    """Read the durations in seconds, or NaN. In `spare` rows, a bad one is no fault."""
    seconds = np.full(len(table), np.nan)
    for header, rows in table.by_header("duration"):
        rows &= wanted
        column = LengthColumn.from_texts(set(table["duration"][rows & table.live]), header, unit)
        # Over a blank end, a formula gives a negative number or an error.
        formula = where(table["duration"], lambda t: t[0] in "-#" and t != "#UNCALCULATED")
        needless = spare | (formula & table.has(*fields_of("end")))
        for which, needed in ((rows & needless, False), (rows & ~needless, True)):
            parse = partial(_parse_seconds, column=column, lexicon=lexicon, needed=needed)
            codes, found = table.parse_column("duration", parse, np.nan, which)
            seconds[which] = np.array(found)[codes[which]]
    return seconds


def _parse_seconds(text: str, column: LengthColumn, lexicon: Lexicon, needed: bool) -> float:
    state = None if text[0].isdigit() else lexicon.state(text)
    if state in ("open", "continues", "blank", "unknown", "repaired"):
        return UNREPAIRED if state in ("open", "continues") else np.nan
    try:
        return parse_among_words(text, partial(length_s, column=column), LENGTH_SHAPE)
    except Unreadable:
        if needed:
            raise
        return np.nan
