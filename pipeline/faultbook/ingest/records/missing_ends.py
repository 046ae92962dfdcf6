"""Tells a record whose end nobody knows from one whose repair may still be under way."""

import numpy as np
import pandas as pd

from faultbook.ingest.tables.moments import fields_of
from faultbook.ingest.tables.table import FileTable, Flags, Texts, anywhere
from faultbook.ingest.vocabulary.lexicon import Lexicon

_FEWEST_ENDLESS = 5  # records: fewer may all be under repair


def ends_said_unknown(table: FileTable, endless: Flags, lexicon: Lexicon) -> Texts:
    """Return "unknown" for the endless rows that say so, or that say they are repaired.

    NULL and its like are only a program's way to write a blank.
    """

    def says_so(text: str) -> bool:
        state = None if text[0].isdigit() else lexicon.state(text)
        return state in ("repaired", "yes") or (
            state == "unknown" and not lexicon.empty.whole(text)
        )

    said = anywhere(table.columns(*fields_of("end"), "duration"), says_so, endless)
    said |= anywhere(table.columns("status"), lambda t: lexicon.state(t) == "repaired", endless)
    return np.where(said, np.array("unknown", dtype=object), np.array(None))


def mark_ends_not_kept(records: pd.DataFrame) -> None:
    """Mark the blank ends of each file, and of each station, where most records have none."""
    endless = records["end"].isna() & ~records["open"].astype(bool)
    if endless.sum() < _FEWEST_ENDLESS:
        return
    for key in ("file", "station"):
        groups = endless.groupby(records[key])
        usual = (groups.transform("sum") >= _FEWEST_ENDLESS) & (groups.transform("mean") > 0.5)
        records.loc[endless & usual & records["missing_end"].isna(), "missing_end"] = "not_kept"
