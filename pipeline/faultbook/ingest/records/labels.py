"""What each record is about: its device, its cause, and its other texts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key, device_kind, is_bare_noun
from faultbook.conventions.names import name_key
from faultbook.ingest.cells import Unreadable
from faultbook.ingest.records.device_names import DeviceNames
from faultbook.ingest.tables.headers import FREE_TEXT
from faultbook.ingest.tables.table import FileTable, Flags, Texts, anywhere, where
from faultbook.ingest.vocabulary.lexicon import Lexicon, PhraseIndex, built_in_phrases
from faultbook.settings.reading import Reading
from faultbook_schemas.declarations import RECORD
from faultbook_schemas.fields import Field


@dataclass(frozen=True)
class Labels:
    """The texts of each record.

    `logged_device` is as a column gives it. `device` may also come from the row's text.
    """

    logged_device: Texts
    device: Texts
    device_type: Texts
    cause: Texts
    outside_words: Texts
    spad: Texts


def read_labels(table: FileTable, reading: Reading, lexicon: Lexicon) -> Labels:
    """Read the device, the cause and the other texts of each row.

    Read what each row is about. A description may name people, so it is not kept.
    """

    def group(words: PhraseIndex, own: str, as_written: Texts) -> Texts:
        found = _first_or_second(table.parse_texts(own, words.within), as_written)
        for name in ("description", "kind", "symptom"):
            if name in table.cells:
                codes, groups = table.parse_column(name, words.within, None, ~found.astype(bool))
                found = _first_or_second(found, np.array(groups, dtype=object)[codes])
        return found

    logged = read_text(table, RECORD["device"], lexicon)
    return Labels(
        logged_device=logged,
        device=_add_devices_from_text(table, logged, DeviceNames(reading.vocabulary)),
        device_type=group(lexicon.devices, "device", logged),
        cause=group(lexicon.causes, "cause", read_text(table, RECORD["cause"], lexicon)),
        outside_words=_find_outside_words(table),
        spad=_passed_signals(table),
    )


def read_text(table: FileTable, field: Field, lexicon: Lexicon) -> Texts:
    """Read a column as written, or as one of its field's choices if it has any."""

    def parse(text: str) -> str | None:
        if lexicon.state(text) in ("blank", "unknown"):
            return None
        if not field.choices or text in field.choices:
            return text
        choice = built_in_phrases("choices", field.name).whole(text)
        if choice:
            return choice
        raise Unreadable("out_of_range")

    return table.parse_texts(field.name, parse)


def apply_device_aliases(
    stations: Texts, devices: Texts, aliases: Mapping[str, str | Mapping[str, str]]
) -> Texts:
    """Rename devices by their aliases. A station's own comes before one that holds everywhere."""
    names: dict[tuple[str | None, str], str] = {}
    for key, value in aliases.items():
        if isinstance(value, str):
            names[None, device_key(key)] = value
        else:
            names |= {(name_key(key), device_key(own)): name for own, name in value.items()}

    @cache
    def resolve_alias(station: str, device: str) -> str:
        key = device_key(device)
        return names.get((name_key(station), key)) or names.get((None, key), device)

    named = pd.notna(devices) & bool(names)
    renamed = devices.copy()
    renamed[named] = list(map(resolve_alias, stations[named], devices[named]))
    return renamed


def _add_devices_from_text(table: FileTable, logged: Texts, names: DeviceNames) -> Texts:
    """Fill in the devices that only a row's text names.

    The first text that names any device decides, and two devices are not chosen between.
    """
    device = logged.copy()
    given = logged.astype(bool)
    wanted: Flags = ~given
    wanted[given] = where(logged[given], is_bare_noun)
    for name in ("description", "symptom", "cause"):
        if name in table.cells and wanted.any():
            codes, found = table.parse_column(name, names.every, list[str](), wanted)
            one = np.array([own[0] if len(own) == 1 else None for own in found], dtype=object)[
                codes
            ]
            taken = one.astype(bool)
            pairs = zip(one[taken & given], logged[taken & given], strict=True)
            taken[taken & given] = [device_kind(new) == device_kind(old) for new, old in pairs]
            device[taken] = one[taken]
            wanted &= ~np.array(list(map(bool, found)))[codes]
    return device


def _find_outside_words(table: FileTable) -> Texts:
    found = np.full(len(table), None, dtype=object)
    for name in ("cause", "description", "symptom", "kind"):
        found = _first_or_second(
            found, table.parse_texts(name, built_in_phrases("choices", "outside_words").within)
        )
    return found


def passed_signal(text: str) -> str | None:
    """Return the `spad` field of a record, from all its free text joined together."""
    events = built_in_phrases("passed_signals", "event")
    if not events.within(text) or "passed" not in events.every(text):
        return None
    extents = built_in_phrases("passed_signals", "extent").every(text)
    return extents.pop() if len(extents) == 1 else "unstated"


def _passed_signals(table: FileTable) -> Texts:
    texts = table.columns(*FREE_TEXT)
    spad = np.full(len(table), None, dtype=object)
    for index in np.flatnonzero(anywhere(texts, passed_signal, table.used)).tolist():
        spad[index] = passed_signal(". ".join(cells[index] for cells in texts))
    return spad


def _first_or_second(first: Texts, second: Texts) -> Texts:
    return np.where(first.astype(bool), first, second)
