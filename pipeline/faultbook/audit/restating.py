"""Finds the issued reports whose logs have changed since."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from pathlib import Path

from msgspec import UNSET
from msgspec.structs import replace

from faultbook.audit.bundle import period_and_revision
from faultbook.audit.records import (
    CONTENT,
    EVENT,
    Record,
    compare_records,
    known_fields,
    present_name,
    read_records,
    under_aliases,
)
from faultbook.conventions.periods import Period
from faultbook.results.document import Restatement, Results
from faultbook.results.provenance import SealedChange

_FILLED_IN_AT_THE_END = ("delay_min", "trains", "cancelled", "cost", "remedy")


def sealed_changes(
    bundles: Sequence[Path],
    records: Sequence[Record],
    zone: tzinfo,
    open_within_h: float,
    aliases: Mapping[str, str] | None = None,
) -> list[SealedChange]:
    """Count how the records behind each bundle have changed.

    Each bundle answers for the time since the sealed period before it, or for all time before.

    `aliases` are today's, under which a renamed station's records are the same as before.
    """
    periods = {path: Period.parse(period_and_revision(path.name)[0]) for path in bundles}
    changes = []
    for bundle, period in periods.items():
        ends = [other.end for other in periods.values() if other.end <= period.start]
        span = midnight(max(ends), zone) if ends else None, midnight(period.end, zone)
        sealed = read_records(bundle)
        if aliases and _is_only_renamed({record.station for record in sealed}, aliases):
            sealed = under_aliases(sealed, aliases)
        found = compare_records(
            _as_known_at_end(sealed, *span, open_within_h),
            _as_known_at_end(records, *span, open_within_h),
            # That today's reader names more devices than an earlier one is no cause to restate.
            CONTENT if known_fields(sealed) == list(CONTENT) else EVENT,
        )
        if found.added or found.removed or found.changed:
            changes.append(
                SealedChange(
                    bundle=bundle.name,
                    period=str(period),
                    added=len(found.added),
                    removed=len(found.removed),
                    changed=len(found.changed),
                )
            )
    return changes


def _is_only_renamed(stations: set[str], aliases: Mapping[str, str]) -> bool:
    """Tell whether the aliases merge none of these stations, since a merger does change figures."""
    return len({present_name(station, aliases) for station in stations}) == len(stations)


def with_revision(results: Results, name: str, reason: str | None) -> Results:
    """Return the results as the bundle of this name holds them: a restatement says that it is."""
    revision = period_and_revision(name)[1]
    if revision == 1:
        return results
    return replace(results, restatement=Restatement(revision=revision, reason=reason or ""))


def midnight(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time(), zone)


def _as_known_at_end(
    records: Sequence[Record], start: datetime | None, end: datetime, open_within_h: float
) -> list[Record]:
    """Return a span's records without what came after it, since a later repair is no edit."""
    seen = []
    for record in records:
        if record.start >= end:
            continue
        recent = (end - record.start) / timedelta(hours=1) <= open_within_h
        went_on = record.end >= end if record.end else recent
        if record.open or went_on:
            record = _as_still_open(record, end)
        if start is None or record.open or max(record.start, record.end or record.start) >= start:
            seen.append(record)
    return seen


def _as_still_open(record: Record, moment: datetime) -> Record:
    """Return the record as it stood at a moment before the repair was over."""
    blanks = {name: None for name in _FILLED_IN_AT_THE_END if getattr(record, name) is not UNSET}
    return replace(
        record,
        end=None,
        open=True,
        end_day_only=False,
        notified=record.notified if record.notified and record.notified < moment else None,
        arrived=record.arrived if record.arrived and record.arrived < moment else None,
        **blanks,
    )
