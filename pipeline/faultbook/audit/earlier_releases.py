"""What a bundle of an earlier release must still bear out: its records, counts and hours.

Methods are corrected, so its other figures may differ from today's. Readers are corrected too. A
sealed record is taken on trust only where today's reader itself accounts for the difference.
"""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import PurePosixPath
from typing import Any, Literal

import msgspec
from packaging.version import InvalidVersion, Version

from faultbook.audit.agreement import disagreements
from faultbook.audit.findings import Disagreement, DoubtedRow
from faultbook.audit.records import EVENT, ChangedRecord, Record, RecordChanges, compare_records
from faultbook.results.accounting import Accounting
from faultbook.results.document import Results
from faultbook.results.safety import Station, Window

_STATED = ("period", "since", "invented", "confidence", "thr_per_h", "availability_target")
_COUNTS = ("logged", "records", "outages", "protective", "dangerous", "ended", "censored")
_PROCESS = (*_COUNTS, "unknown_length", "up_h", "down_h", "exposure_h")
_SNAPSHOT = ("period", "outages", "dangerous", "errors", "down_h")
_EVENT = ("station", "log", "start", "end", "in_period", "masked")
_PLACEMENT = ("log", "in_history", "before", "out_of_service")

_FIRST_RELEASE = Version("0.1.0")
_TABLES_ADDED_SINCE = ("returns", "devices", "actions", "traffic")

_Origin = tuple[str, str | None, int]
_Reason = Literal["refused", "other_entry", "not_joined"]


class Rereading(msgspec.Struct, frozen=True, kw_only=True):
    """The sealed records against today's reading of the same logs."""

    unexplained: RecordChanges
    doubted: list[DoubtedRow]
    as_sealed: list[Record]  # the sealed records of the doubted rows
    redescribed: int


def is_earlier(sealed: str, installed: str) -> bool:
    try:
        return Version(sealed) < Version(installed)
    except InvalidVersion:
        return False


def was_not_an_input(sealed: Results, file: str) -> bool:
    """A file that the first release passed over, and that today's would take for a table."""
    path = PurePosixPath(file.lower())
    return (
        _by_first_release(sealed)
        and str(path.with_suffix("")) in (f"raw/{name}" for name in _TABLES_ADDED_SINCE)
        and all(account.file != file for account in sealed.accounting.files)
    )


def reread(
    sealed: Results, records: Sequence[Record], today: Sequence[Record], accounting: Accounting
) -> Rereading:
    """`today` and `accounting` come from today's reader, with bad rows set aside."""
    found = compare_records(records, today, EVENT)
    refused = _set_aside(accounting)
    other_entries = set(_other_entries(accounting))
    starts = {(r.log, r.station, r.start) for r in records if r.device is None}

    reasons: dict[_Origin, _Reason] = dict.fromkeys(
        refused - _set_aside(sealed.accounting), "refused"
    )
    as_sealed, removed, changed = [], [], []
    for record in found.removed:
        # One row vouches for one record.
        if (origin := _origin(record)) in refused or origin in other_entries:
            reasons[origin] = "refused" if origin in refused else "other_entry"
            refused.discard(origin)
            other_entries.discard(origin)
            as_sealed.append(record)
        else:
            removed.append(record)
    for change in found.changed:
        if _by_first_release(sealed) and _was_joined(change, starts):
            reasons[_origin(change.new)] = "not_joined"
            as_sealed.append(change.old)
        else:
            changed.append(change)
    redescribed = [c for c in compare_records(records, today).changed if set(c.fields) - set(EVENT)]
    return Rereading(
        unexplained=RecordChanges(added=found.added, removed=removed, changed=changed),
        doubted=[
            DoubtedRow(file=file, sheet=sheet, row=row, reason=reasons[file, sheet, row])
            for file, sheet, row in sorted(reasons, key=lambda o: (o[0], o[1] or "", o[2]))
        ],
        as_sealed=as_sealed,
        redescribed=len(redescribed),
    )


def count_disagreements(sealed: Results, now: Results, tolerance: float) -> Iterator[Disagreement]:
    return disagreements(_counts(sealed), _counts(now), tolerance, same_release=True)


def _by_first_release(sealed: Results) -> bool:
    return Version(sealed.provenance.version) <= _FIRST_RELEASE


def _was_joined(change: ChangedRecord, starts: set[Any]) -> bool:
    """The first release drew out a row to the start of the next, even with no device known."""
    old, new = change.old, change.new
    return (
        set(change.fields) <= {"end", "open"}
        and _origin(old) == _origin(new)
        and old.device is None
        and old.end is not None
        and (old.log, old.station, old.end) in starts
        and (new.end is None or timedelta(0) < old.end - new.end <= timedelta(minutes=1))
    )


def _origin(record: Record) -> _Origin:
    return record.file, record.sheet, record.row


def _set_aside(accounting: Accounting) -> set[_Origin]:
    return {(p.file, p.sheet or None, p.row) for p in accounting.set_aside if p.file and p.row}


def _other_entries(accounting: Accounting) -> Iterator[_Origin]:
    for entries in accounting.other_entries:
        for span in entries.rows.split(","):
            first, _, last = span.partition("-")
            for row in range(int(first), int(last or first) + 1):
                yield entries.file, entries.sheet or None, row


def _counts(results: Results) -> dict[str, Any]:
    """The part of results.json that no release changes, under the same keys."""
    events = sorted(
        results.dangerous_events, key=lambda e: (e.station, e.log, e.start, e.end or "")
    )
    return _picked(results, _STATED) | {
        "stations": [_station_counts(station) for station in results.stations],
        "dangerous_events": [_picked(event, _EVENT) for event in events],
        "placements": [_picked(placement, _PLACEMENT) for placement in results.placements],
    }


def _station_counts(station: Station) -> dict[str, Any]:
    voted = station.history.tmr.equipment
    channel = voted and {"channel": _picked(voted.channel, _PROCESS), "unmasked": voted.unmasked}
    return {
        "station": station.station,
        "quarter": _window_counts(station.quarter),
        "history": _window_counts(station.history) | {"tmr": {"equipment": channel}},
        "previous": station.previous and _picked(station.previous, _SNAPSHOT),
        "course": [_picked(snapshot, _SNAPSHOT) for snapshot in station.course],
    }


def _window_counts(window: Window) -> dict[str, Any]:
    return _picked(window, ("start", "end")) | {
        "machine": _picked(window.machine, _PROCESS),
        "operator": _picked(window.operator, _PROCESS),
    }


def _picked(result: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}
