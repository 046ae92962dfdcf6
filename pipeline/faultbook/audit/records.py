"""The records behind a report as a bundle keeps them, and how two sets of them differ."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import msgspec
from msgspec import UNSET, UnsetType

from faultbook.audit.bag import is_plain_file
from faultbook.audit.bundle import RECORDS
from faultbook.conventions.names import name_key
from faultbook.messages.problems import refusal
from faultbook.results.common import Result
from faultbook_schemas.declarations import ORIGIN, RECORD
from faultbook_schemas.fields import Field

SEALED_FIELDS = [field for field in RECORD.fields if field.sealed]
# A record that has only moved to another row or file is the same record.
CONTENT = ("log", *(field.name for field in SEALED_FIELDS if field not in ORIGIN))
# What every count rests on. The other fields describe the event, and a better reader finds more.
EVENT = ("log", "station", "start", "end", "open", "start_day_only", "end_day_only", "class")

_ATTRIBUTES = {"class": "side"}
_TYPES = {
    "text": str,
    "moment": Annotated[datetime, msgspec.Meta(tz=True)],
    "flag": bool,
    "number": float,
    "count": int,
}


def _struct_field(field: Field) -> tuple[Any, ...]:
    """Declare a field of Record: UNSET if the bundle's release lacked it, and null if blank."""
    kind: Any = _TYPES[field.kind]
    if field.nullable and field.kind not in ("flag", "count"):
        kind |= None
    name = _ATTRIBUTES.get(field.name, field.name)
    return (name, kind | UnsetType, UNSET) if field.added_later else (name, kind)


if TYPE_CHECKING:

    class Record(Result, frozen=True, kw_only=True):
        """For the type checker: the fields that code names."""

        log: Literal["failures", "errors"]
        station: str
        start: datetime
        end: datetime | None
        open: bool
        start_day_only: bool
        end_day_only: bool
        spad: str | UnsetType | None
        side: str | None
        device: str | None
        notified: datetime | None
        arrived: datetime | None
        file: str
        sheet: str | None
        row: int

else:
    Record = msgspec.defstruct(
        "Record",
        [("log", Literal["failures", "errors"]), *map(_struct_field, SEALED_FIELDS)],
        bases=(Result,),
        module=__name__,
        frozen=True,
        kw_only=True,
        rename={attribute: name for name, attribute in _ATTRIBUTES.items()},
    )


class ChangedRecord(Result, frozen=True, kw_only=True):
    old: Record
    new: Record
    fields: list[str]


class RecordChanges(Result, frozen=True, kw_only=True):
    added: list[Record]
    removed: list[Record]
    changed: list[ChangedRecord]


# Signs that two records tell of one event, surest first.
_SAME_EVENT: list[Callable[[Record], Hashable]] = [
    lambda r: (r.log, r.station, r.start, r.device),
    lambda r: (r.log, r.station, r.start),
    lambda r: r.end and (r.log, r.station, r.end, r.device),
    lambda r: (r.log, r.start, r.end, r.device),
    # A date that was mended: within its quarter, or in its year alone.
    lambda r: r.end and (*_without_date(r), r.start.year, (r.start.month - 1) // 3),
    lambda r: r.end and (*_without_date(r), r.start.month, r.start.day),
    lambda r: (r.log, r.station, r.device, r.file, r.sheet, r.row),
]


def encode_records(records: Sequence[Record]) -> bytes:
    """Write JSON with a record on each line, so that grep and git can be used on it."""
    return b"[\n" + b",\n".join(map(msgspec.json.encode, records)) + b"\n]\n"


def read_records(bundle: Path) -> list[Record]:
    path = bundle / RECORDS
    try:
        data = path.read_bytes() if is_plain_file(path) else b""
        return msgspec.json.decode(data, type=list[Record])
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise refusal("bad_bundle.unreadable", file=str(path), cause=str(error)) from None


def present_name(station: str, aliases: Mapping[str, str]) -> str:
    """Return what a station of an earlier report is called under today's aliases."""
    key = name_key(station)
    return next(
        (name for old, name in aliases.items() if key in map(name_key, (old, name))), station
    )


def under_aliases(records: Sequence[Record], aliases: Mapping[str, str]) -> list[Record]:
    """Give sealed records their stations' present names: a rename alone changes no record."""
    names = {station: present_name(station, aliases) for station in {r.station for r in records}}
    return [
        r if names[r.station] == r.station else msgspec.structs.replace(r, station=names[r.station])
        for r in records
    ]


def known_fields(records: Sequence[Record]) -> list[str]:
    """List the fields that the release which wrote these records knew of."""
    later = [field.name for field in SEALED_FIELDS if field.added_later]
    unknown = [name for name in later if UNSET in map(attrgetter(name), records)]
    return [name for name in CONTENT if name not in unknown]


def compare_records(
    old: Sequence[Record], new: Sequence[Record], fields: Sequence[str] = CONTENT
) -> RecordChanges:
    """Find the added, removed and changed records, by the `fields` that both sides know."""
    known = set(known_fields(old)) & set(known_fields(new))
    fields = [name for name in fields if name in known]
    content = attrgetter(*(_ATTRIBUTES.get(name, name) for name in fields))
    # Of records that read alike, the one left over is the one whose row has gone.
    _, removed, added = _pair_records(old, new, lambda r: (content(r), r.file, r.sheet, r.row))
    _, removed, added = _pair_records(removed, added, content)
    changed = []
    for sign in _SAME_EVENT:
        pairs, removed, added = _pair_records(removed, added, sign)
        for was, now in pairs:
            values = zip(fields, content(was), content(now), strict=True)
            differing = [name for name, before, after in values if before != after]
            changed.append(ChangedRecord(old=was, new=now, fields=differing))
    changed.sort(key=lambda change: (change.new.station, change.new.start))
    return RecordChanges(added=added, removed=removed, changed=changed)


def _without_date(record: Record) -> tuple[object, ...]:
    end = record.end and record.end.time()
    return record.log, record.station, record.device, record.start.time(), end


def _pair_records(
    old: Sequence[Record], new: Sequence[Record], key: Callable[[Record], Hashable]
) -> tuple[list[tuple[Record, Record]], list[Record], list[Record]]:
    """Return the pairs with one key, and what is left of each side. A key of None pairs nothing."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for index, record in enumerate(old):
        waiting[key(record)].append(index)
    partner: dict[int, Record] = {}
    alone = []
    for record in new:
        found = key(record)
        if found is not None and waiting[found]:
            partner[waiting[found].popleft()] = record
        else:
            alone.append(record)
    left = [record for index, record in enumerate(old) if index not in partner]
    return [(old[index], record) for index, record in partner.items()], left, alone
