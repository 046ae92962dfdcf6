"""The records behind a report as a bundle keeps them, and how two sets of them differ."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec.structs import astuple, fields

from faultbook.audit.bag import is_plain_file
from faultbook.audit.bundle import RECORDS
from faultbook.messages.problems import refusal
from faultbook.results.common import Result

Moment = Annotated[datetime, msgspec.Meta(tz=True)]


class Record(Result, frozen=True, kw_only=True):
    """One failure or operator error. The shift is left out, since it can name a person."""

    log: Literal["failures", "errors"]
    station: str
    start: Moment
    end: Moment | None
    open: bool
    start_day_only: bool
    end_day_only: bool
    side: str = msgspec.field(name="class")
    device: str | None
    device_type: str | None
    cause: str | None
    notified: Moment | None
    arrived: Moment | None
    file: str
    sheet: str | None
    row: int


class ChangedRecord(Result, frozen=True, kw_only=True):
    old: Record
    new: Record
    fields: list[str]


class RecordChanges(Result, frozen=True, kw_only=True):
    added: list[Record]
    removed: list[Record]
    changed: list[ChangedRecord]


# A record that has only moved to another row or file is the same record.
_CONTENT = [f.encode_name for f in fields(Record) if f.name not in ("file", "sheet", "row")]

# Signs that two records tell of one event, surest first.
_SAME_EVENT: list[Callable[[Record], Hashable]] = [
    lambda r: (r.log, r.station, r.start, r.device),
    lambda r: (r.log, r.station, r.start),
    lambda r: r.end and (r.log, r.station, r.end, r.device),
    lambda r: (r.log, r.start, r.end, r.device),
    lambda r: (r.log, r.station, r.device, r.file, r.sheet, r.row),
]


def encode_records(records: Sequence[Record]) -> bytes:
    """JSON with a record on each line, so that grep and git can be used on it."""
    return b"[\n" + b",\n".join(map(msgspec.json.encode, records)) + b"\n]\n"


def read_records(bundle: Path) -> list[Record]:
    path = bundle / RECORDS
    try:
        data = path.read_bytes() if is_plain_file(path) else b""
        return msgspec.json.decode(data, type=list[Record])
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        message = f"The bundle's records cannot be read: {error}."
        raise refusal("bad_bundle", message, "Restore it from a copy.", file=str(path)) from None


def compare_records(old: Sequence[Record], new: Sequence[Record]) -> RecordChanges:
    _, removed, added = _paired(old, new, _content)
    changed = []
    for sign in _SAME_EVENT:
        pairs, removed, added = _paired(removed, added, sign)
        for was, now in pairs:
            values = zip(_CONTENT, _content(was), _content(now), strict=True)
            differing = [name for name, before, after in values if before != after]
            changed.append(ChangedRecord(old=was, new=now, fields=differing))
    changed.sort(key=lambda change: (change.new.station, change.new.start))
    return RecordChanges(added=added, removed=removed, changed=changed)


def _content(record: Record) -> tuple[Hashable, ...]:
    return astuple(record)[: len(_CONTENT)]


def _paired(
    old: Sequence[Record], new: Sequence[Record], key: Callable[[Record], Hashable]
) -> tuple[list[tuple[Record, Record]], list[Record], list[Record]]:
    """The pairs with one key, then what is left of each side. A key of None pairs nothing."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for index, record in enumerate(old):
        waiting[key(record)].append(index)
    partner: dict[int, Record] = {}
    alone = []
    for record in new:
        if (found := key(record)) is not None and waiting[found]:
            partner[waiting[found].popleft()] = record
        else:
            alone.append(record)
    left = [record for index, record in enumerate(old) if index not in partner]
    return [(old[index], record) for index, record in partner.items()], left, alone
