"""What each record is: its class, its device and its cause."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faultbook.ingest.cells.faults import Unreadable
from faultbook.ingest.lexicon import Lexicon, Words
from faultbook.ingest.records.people import name_hider, names_in
from faultbook.ingest.tables.moments import fields_of
from faultbook.ingest.tables.table import Fate, Flags, Table, Texts, where

_FREE_TEXT = ("description", "cause", "kind", "device")


@dataclass(frozen=True)
class Sides:
    """`suspect` rows have text that suggests a wrong-side failure, or a class that is unclear."""

    dangerous: Flags
    suspect: Flags
    doubts: list[tuple[str, Flags]]


@dataclass(frozen=True)
class Labels:
    device: Texts
    device_type: Texts
    cause: Texts


def read_sides(table: Table, lexicon: Lexicon, keep_planned: bool) -> Sides:
    """Also filters planned work out, unless it is classed dangerous."""

    def side(text: str) -> str | None:
        if (found := lexicon.side(text)) is None and lexicon.state(text) != "blank":
            raise Unreadable("unknown_class")
        return found

    def answer(text: str) -> str | None:
        found = lexicon.side(text) or lexicon.state(text)
        if found not in ("yes", "no", "blank", "protective", "dangerous", "planned"):
            raise Unreadable("not_yes_or_no")
        return found

    def either(name: str, meaning: str) -> Flags:
        return where(table[name], lambda text: lexicon.side(text) == meaning)

    def ticked(name: str) -> Flags:
        return where(table[name], lambda text: lexicon.state(text) == "yes") | either(name, name)

    sound = table.used
    classes = table.meanings("class", side)
    table.meanings("dangerous", answer)
    unclear = sound & ~table.used
    table.meanings("planned", answer)
    dangerous = either("class", "dangerous") | either("kind", "dangerous") | ticked("dangerous")
    texts = [table.cells[name] for name in _FREE_TEXT if name in table.cells]
    worded = _any([*texts, *table.others], lambda text: _alarming(text, lexicon), table.live)

    mentioned = _any(texts, lexicon.planned.leading, table.used)
    planned = (
        (classes == "planned") | ticked("planned") | _any(texts, lexicon.planned.whole, mentioned)
    )
    planned &= table.used & ~dangerous & ~worded & (not keep_planned)
    left_out = table.fate == Fate.FILTERED
    table.fate[planned] = Fate.FILTERED
    quiet, maybe_quiet = _uneventful(table, lexicon, table.used & ~dangerous & ~worded)
    table.fate[quiet] = Fate.FILTERED
    # A column of classes that only corrections have filled says nothing of the other rows.
    added = sum(c.column == "class" and not c.old for c in table.corrections)
    unclassed = table.has("class") & ~classes.astype(bool) & (classes.astype(bool).sum() > added)
    return Sides(
        dangerous,
        worded | unclear,
        [
            ("planned_filtered", planned),
            ("uneventful_filtered", quiet),
            ("maybe_uneventful", maybe_quiet),
            ("kind_is_no_class", _odd_kinds(table, lexicon) & ~dangerous & ~worded),
            ("dangerous_filtered", dangerous & left_out),
            ("dangerous_excluded", dangerous & (table.fate == Fate.EXCLUDED)),
            ("maybe_planned", mentioned & table.used & ~dangerous & (not keep_planned)),
            ("blank_class", unclassed & table.used & ~dangerous),
        ],
    )


def read_labels(table: Table, lexicon: Lexicon) -> Labels:
    """Free text may name people, so only its group is kept."""

    def written(name: str) -> Texts:
        return table.meanings(
            name, lambda t: None if lexicon.state(t) in ("blank", "unknown") else hide(t)
        )

    def group(words: Words, own: str, as_written: Texts) -> Texts:
        found = table.meanings(own, words.within)
        found = np.where(found.astype(bool), found, as_written)
        for name in ("description", "kind"):
            if name in table.cells:
                codes, groups = table.parsed(name, words.within, None, ~found.astype(bool))
                found = np.where(found.astype(bool), found, np.array(groups, dtype=object)[codes])
        return found

    hide = name_hider(names_in(table))
    device = written("device")
    return Labels(
        device,
        group(lexicon.devices, "device", device),
        group(lexicon.causes, "cause", written("cause")),
    )


def _uneventful(table: Table, lexicon: Lexicon, rows: Flags) -> tuple[Flags, Flags]:
    """Rows with no end whose text only says that nothing happened, and those that say more."""

    def filled(text: str) -> bool:
        return lexicon.state(text) != "blank"

    ends = [table.cells[name] for name in (*fields_of("end"), "duration") if name in table.cells]
    texts = [table.cells[name] for name in _FREE_TEXT if name in table.cells]
    endless = rows & ~_any(ends, lambda text: text[0].isdigit() or filled(text), rows)
    every = [*texts, *table.others]
    said = _any(every, lexicon.uneventful.within, endless)
    more = _any(
        every, lambda t: filled(t) and re.search(r"\D", lexicon.uneventful.without(t)), said
    )
    return said & ~more, more


def _odd_kinds(table: Table, lexicon: Lexicon) -> Flags:
    """Where a column of kinds mostly holds classes, the cells that hold something else."""
    filled = table.used & where(table["kind"], lambda text: lexicon.state(text) != "blank")
    classed = filled & where(table["kind"], lexicon.side)
    return np.asarray(filled & ~classed & (2 * classed.sum() > filled.sum()))


def _alarming(text: str, lexicon: Lexicon) -> bool:
    if text.isdecimal() or not lexicon.wrong_side.within(text):
        return False
    return lexicon.side(text) != "protective"


def _any(columns: list[Texts], test: Callable[[str], object], rows: Flags) -> Flags:
    found = np.zeros(len(rows), dtype=bool)
    for cells in columns:
        found[rows] |= where(cells[rows], test)
    return found
