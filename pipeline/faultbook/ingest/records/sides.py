"""Which records are dangerous, and which only might be."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.tables.table import (
    Fate,
    FileTable,
    Flags,
    anywhere,
    distinct,
    join_columns,
    where,
)
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.ingest.vocabulary.wrong_side import suggests_wrong_side

_NOT_SEARCHED = ("station", "class", "dangerous", "planned", "status")


@dataclass(frozen=True)
class Sides:
    """The class of each row, and the doubts about it.

    `worded` rows have text that suggests a wrong-side failure, and no line of the corrections
    classes them. `classed` rows have a class of their own; `unreadable` ones a class that is not
    known, and `odd` ones a kind that is no class, in a column of classes.
    """

    dangerous: Flags
    planned: Flags
    worded: Flags
    classed: Flags
    unreadable: Flags
    odd: Flags


def read_sides(table: FileTable, on_record: Flags, lexicon: Lexicon) -> Sides:
    """Read each row's class, and find the rows whose text suggests a dangerous event."""

    def side(text: str) -> str | None:
        found = lexicon.side(text)
        if found is None and lexicon.state(text) != "blank" and not lexicon.is_unplanned(text):
            raise Unreadable("unknown_class")
        return found

    def answer(text: str) -> str | None:
        found = lexicon.side(text) or lexicon.state(text)
        if found not in ("yes", "no", "blank", "protective", "dangerous", "planned"):
            raise Unreadable("not_yes_or_no")
        return found

    def either(name: str, meaning: str) -> Flags:
        return anywhere(table.columns(name), lambda text: lexicon.side(text) == meaning, every)

    def rows_with_tick(name: str, tick: str) -> Flags:
        return anywhere(table.columns(name), lambda text: lexicon.state(text) == tick, every)

    every, sound = np.ones(len(table), dtype=bool), table.used
    classes = table.parse_texts("class", side)
    table.parse_texts("dangerous", answer)
    unreadable = sound & ~table.used
    table.parse_texts("planned", lambda text: "no" if lexicon.is_unplanned(text) else answer(text))
    dangerous = either("class", "dangerous") | either("kind", "dangerous")
    dangerous |= rows_with_tick("dangerous", "yes") | either("dangerous", "dangerous")
    classed = dangerous | (classes == "protective") | either("kind", "protective")
    classed |= rows_with_tick("dangerous", "no") | either("dangerous", "protective")
    worded = _suggesting_danger(table, table.live & ~dangerous & ~on_record, lexicon)

    table.doubt("dangerous_filtered", dangerous & (table.fate == Fate.FILTERED))
    table.doubt("dangerous_excluded", dangerous & (table.fate == Fate.EXCLUDED))
    return Sides(
        dangerous=dangerous,
        planned=(classes == "planned")
        | rows_with_tick("planned", "yes")
        | either("planned", "planned"),
        worded=worded,
        classed=classed,
        unreadable=unreadable,
        odd=_odd_kinds(table, lexicon) & ~classed & ~worded,
    )


def blank_classes(table: FileTable, on_record: Flags, lexicon: Lexicon) -> Flags:
    """Find the rows left blank in a column of classes.

    A column of classes that only corrections have filled says nothing of the other rows.
    """
    filled = anywhere(table.columns("class"), lexicon.side, table.fate != Fate.FILTERED)
    return np.asarray(table.has("class") & ~filled & (filled & ~on_record).any())


def _suggesting_danger(table: FileTable, rows: Flags, lexicon: Lexicon) -> Flags:
    """Find the rows whose text suggests a dangerous event.

    The device's column may hold the subject of the text: "crossing", "did not close".
    """
    searched = [cells for name, cells in table.cells.items() if name not in _NOT_SEARCHED]
    if "device" in table.cells:
        codes, devices = distinct(table["device"])
        kinds = np.array([re.sub(r"\d+", "", name) for name in devices], dtype=object)[codes]
        texts = table.columns("description", "symptom", "cause", "kind")
        searched += [join_columns(kinds, cells, "{} {}".format) for cells in texts]
    return anywhere([*searched, *table.others], partial(suggests_wrong_side, lexicon=lexicon), rows)


def _odd_kinds(table: FileTable, lexicon: Lexicon) -> Flags:
    """Find the cells that hold no class, in a column of kinds that mostly holds classes."""
    filled = anywhere(table.columns("kind"), lambda t: lexicon.state(t) != "blank", table.used)
    if not filled.any():
        return filled
    filled &= ~where(table["kind"], lexicon.is_unplanned)
    classed = filled & where(table["kind"], lexicon.side)
    return np.asarray(filled & ~classed & (2 * classed.sum() > filled.sum()))
