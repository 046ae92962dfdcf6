"""What a report takes from the bundles that were issued before it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import msgspec

from faultbook.audit.bundle import RESULTS, period_and_revision
from faultbook.audit.records import (
    EVENT,
    Record,
    compare_records,
    present_name,
    read_records,
    under_aliases,
)
from faultbook.audit.restating import midnight, sealed_changes
from faultbook.conventions import layout
from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.messages.problems import refusal
from faultbook.results.accounting import Accounting, OpenQuestion
from faultbook.results.common import LogName, Parameter
from faultbook.results.provenance import Earlier, LastBundle, SealedGap, SealedRecord
from faultbook.results.storage import load
from faultbook.settings.params import Settings

_SLACK = timedelta(minutes=1)  # by which releases have read an end differently
_OF_A_CLASS = ("wrong_side_wording", "unclear_class")  # questions about one record
_Place = tuple[str, str | None, int]


class _Named(msgspec.Struct):
    station: str


class _Target(msgspec.Struct):
    question: str


class _Made(Earlier, frozen=True, kw_only=True):
    settings: dict[str, Any]


class _Question(msgspec.Struct):
    kind: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None


class _Accounting(msgspec.Struct):
    open_questions: list[_Question] | None = None


class _Adjustment(msgspec.Struct):
    kind: str
    station: str | None = None
    log: LogName | None = None
    first_day: str | None = None
    last_day: str | None = None


class _SealedResults(msgspec.Struct):
    """The little that is needed of a bundle's results.json."""

    provenance: _Made
    stations: list[_Named]
    station_assumptions: dict[str, dict[str, Parameter]]
    coverage: list[_Named] | None = None
    answers: list[_Target] | None = None
    accounting: _Accounting | None = None
    adjustments: list[_Adjustment] | None = None


def read_earlier(root: Path, settings: Settings, accounting: Accounting) -> Earlier:
    """Compare today's records with the issued bundles. A later period's has no bearing."""
    names = json.loads((root / layout.FINGERPRINTS / "issued.json").read_bytes())
    ends = {name: Period.parse(period_and_revision(name)[0]).end for name in names}
    names = [name for name in names if ends[name] <= settings.reporting_period.end]
    names.sort(key=lambda name: ends[name])
    if not names:
        stand_in = root / layout.EARLIER_AS_SEALED
        return load(Earlier, stand_in) if stand_in.is_file() else Earlier()
    from faultbook.stages.records import period_records

    issued, aliases, zone = root / layout.ISSUED, settings.reading.aliases, settings.zone
    today, open_within_h = period_records(root, settings), settings.observation.open_within_h
    changes = sealed_changes([issued / n for n in names], today, zone, open_within_h, aliases)
    last = _read_results(issued / names[-1])
    carried = last.provenance.last_bundle.records if last.provenance.last_bundle else []
    found = list(_carry_forward([one for one in carried if not one.in_doubt], today, settings))
    doubted = [one for one in carried if one.in_doubt]
    no_failures = _list_other_entries(accounting)
    for name in dict.fromkeys([*(c.bundle for c in changes if c.removed or c.changed), names[-1]]):
        sealed = under_aliases(read_records(issued / name), aliases)
        cutoff = midnight(ends[name], zone)
        before_end = [r for r in today if r.start < cutoff]
        found += _list_altered(name, sealed, before_end, no_failures, cutoff, open_within_h)
        if name == names[-1] and last.accounting:
            asked = _list_asked(last.accounting.open_questions or ())
            doubted += [_keep(name, one, None) for one in sealed if _place(one) in asked]
    found += _list_silenced(doubted, today, accounting, settings)
    stations, stations_of = [one.station for one in last.coverage or last.stations], None
    judged_by = _list_judging_settings(last, settings)
    before = last.provenance.last_bundle
    if before and ends[names[-1]] == settings.reporting_period.end:
        # A revision replaces the last bundle, so it must tell again what that one told.
        stations, stations_of = before.stations, before.stations_of or before.name
        judged_by = _carry_changes(before.settings, judged_by, last, settings)
    bundle = LastBundle(
        name=names[-1],
        stations=[present_name(station, aliases) for station in stations],
        stations_of=stations_of,
        settings=judged_by,
        records=_drop_repeats(found),
        gaps=list(_list_gaps(last, settings)),
    )
    return Earlier(sealed_changes=changes, last_bundle=bundle)


def read_last_settings(bundle: Path, settings: Settings) -> LastBundle:
    """Read only a bundle's targets and assumptions."""
    sealed = _list_judging_settings(_read_results(bundle), settings)
    return LastBundle(name=bundle.name, stations=[], settings=sealed, records=[])


def _read_results(bundle: Path) -> _SealedResults:
    path = bundle / RESULTS
    try:
        return msgspec.json.decode(path.read_bytes(), type=_SealedResults)
    except (OSError, msgspec.DecodeError, RecursionError) as error:
        raise refusal("bad_bundle.unreadable", file=str(path), cause=str(error)) from None


def _list_judging_settings(last: _SealedResults, settings: Settings) -> dict[str, Any]:
    """Return the bundle's targets and assumptions, without the defaults that it filled in."""
    sealed = last.provenance.settings
    targets = dict(sealed.get("targets", {}))
    if "rest" not in (answer.question for answer in last.answers or ()):
        targets.pop("shift_risk", None)
    stated = {name_key(name): own for name, own in last.station_assumptions.items()}
    return {
        "targets": targets,
        "assumptions": _without_empty_groups(sealed.get("assumptions", {})),
        "station_assumptions": {
            present_name(station, settings.reading.aliases): {
                name: _without_empty_groups(value)
                for name, value in own.items()
                if name in stated.get(name_key(station), ()) or (name == "staff" and value)
            }
            for station, own in sealed.get("station_assumptions", {}).items()
        },
    }


def _carry_changes(
    before: dict[str, Any], sealed: dict[str, Any], last: _SealedResults, settings: Settings
) -> dict[str, Any]:
    """Give each setting that is still as the last bundle has it the value from before that."""
    today, carried = settings.model_dump(mode="json"), {}
    for section, own in sealed.items():
        now, then = today[section], last.provenance.settings.get(section, {})
        changed = {name for name in (*now, *then) if now.get(name) != then.get(name)}
        carried[section] = {
            **{name: value for name, value in before[section].items() if name not in changed},
            **{name: value for name, value in own.items() if name in changed},
        }
    return carried


def _without_empty_groups(value: Any) -> Any:
    """Drop the empty lists from sealed settings, so that they can be read as settings again.

    A member of the staff is stored with both kinds of group, and may not state an empty one.
    """
    if isinstance(value, dict):
        return {key: _without_empty_groups(own) for key, own in value.items() if own != []}
    return list(map(_without_empty_groups, value)) if isinstance(value, list) else value


def _list_altered(
    bundle: str,
    sealed: Sequence[Record],
    today: Sequence[Record],
    no_failures: set[_Place],
    cutoff: datetime,
    open_within_h: float,
) -> Iterator[SealedRecord]:
    """Yield the sealed records that are gone, or that have changed in their station's favour."""
    found = compare_records(sealed, today, (*EVENT, "spad"))
    present = {(_event(record), record.end, record.device) for record in today}
    for record in found.removed:
        is_repeat = (_event(record), record.end, record.device) in present
        # An earlier reader may have counted a row that today's knows for an inspection.
        is_other_entry = _place(record) in no_failures and record.side != "dangerous"
        if not (is_repeat or is_other_entry):
            yield _keep(bundle, record, None)
    for change in found.changed:
        old, new = change.old, change.new
        was_open = old.open or (cutoff - old.start) / timedelta(hours=1) <= open_within_h
        if old.log == "failures" and was_open and not old.end and new.end and new.end < cutoff:
            old = msgspec.structs.replace(old, end=cutoff, open=False, end_day_only=False)
        shorter = old.end is not None and (new.end is None or new.end < old.end - _SLACK)
        moved = _event(old)[:3] != _event(new)[:3]
        milder = old.side == "dangerous" and new.side != "dangerous"
        if shorter or moved or milder or (old.spad and not new.spad):
            yield _keep(bundle, old, _place(new))


def _carry_forward(
    carried: Sequence[SealedRecord], today: Sequence[Record], settings: Settings
) -> Iterator[SealedRecord]:
    """Yield what the last bundle already lacked, unless it is back. Sealing again mends nothing."""
    ends = {(_event(record), record.end) for record in today} if carried else set()
    by_start = {_event(record)[:3]: record for record in today} if carried else {}
    for record in carried:
        station = present_name(record.station, settings.reading.aliases)
        start = datetime.fromisoformat(record.start)
        end = record.end and datetime.fromisoformat(record.end)
        event = record.log, name_key(station), start, record.dangerous
        twin = by_start.get(event[:3])
        is_back = (event, end) in ends or (not record.now and twin and not end)
        if is_back and twin and (twin.spad or not record.passed_signal):
            continue
        now = _place(twin) if twin and record.now else record.now
        yield msgspec.structs.replace(record, station=station, now=now)


def _list_asked(questions: Iterable[_Question | OpenQuestion]) -> set[tuple[object, ...]]:
    return {(one.file, one.sheet, one.row) for one in questions if one.kind in _OF_A_CLASS}


def _list_silenced(
    doubted: Sequence[SealedRecord],
    today: Sequence[Record],
    accounting: Accounting,
    settings: Settings,
) -> Iterator[SealedRecord]:
    """Yield the records that a bundle had in doubt, and that now count as protective unasked."""
    asked, twins = _list_asked(accounting.open_questions or ()), defaultdict(list)
    for one in today if doubted else ():
        twins[_event(one)[:3]].append(one)
    for record in doubted:
        station = present_name(record.station, settings.reading.aliases)
        own = twins[record.log, name_key(station), datetime.fromisoformat(record.start)]
        own = [one for one in own if one.device == record.device] or own
        if own and not any(one.side == "dangerous" or _place(one) in asked for one in own):
            yield msgspec.structs.replace(
                record, station=station, now=_place(own[0]), in_doubt=True
            )


def _list_gaps(last: _SealedResults, settings: Settings) -> Iterator[SealedGap]:
    """Yield the days that the bundle, or one before it, had as missing."""
    for one in last.adjustments or ():
        is_gap = one.kind in ("book_missing", "book_found")
        if is_gap and one.station and one.log and one.first_day and one.last_day:
            station = present_name(one.station, settings.reading.aliases)
            yield SealedGap(
                station=station, log=one.log, first_day=one.first_day, last_day=one.last_day
            )


def _drop_repeats(records: Sequence[SealedRecord]) -> list[SealedRecord]:
    """Several bundles hold one record. The gravest account is kept, and of like ones the first."""
    # What the last bundle carried is found again in the earlier bundle, if that is at hand.
    records = list(
        {(r.bundle, r.log, r.file, r.sheet, r.row, r.in_doubt): r for r in records}.values()
    )
    kept: dict[object, str] = {}
    for one in sorted(records, key=lambda one: (not one.dangerous, not one.passed_signal)):
        kept.setdefault((one.log, one.station, one.start, one.in_doubt), one.bundle)
    return [r for r in records if kept[r.log, r.station, r.start, r.in_doubt] == r.bundle]


def _event(record: Record) -> tuple[str, str, datetime, bool]:
    return record.log, name_key(record.station), record.start, record.side == "dangerous"


def _place(record: Record) -> _Place:
    return record.file, record.sheet, record.row


def _keep(bundle: str, record: Record, now: _Place | None) -> SealedRecord:
    return SealedRecord(
        bundle=bundle,
        log=record.log,
        station=record.station,
        start=record.start.isoformat(),
        end=record.end.isoformat() if record.end else None,
        open=record.open,
        start_day_only=record.start_day_only,
        end_day_only=record.end_day_only,
        dangerous=record.side == "dangerous",
        passed_signal=bool(record.spad),
        device=record.device,
        file=record.file,
        sheet=record.sheet,
        row=record.row,
        now=now,
    )


def _list_other_entries(accounting: Accounting) -> set[_Place]:
    places = set()
    for entries in accounting.other_entries:
        for span in entries.rows.split(","):
            first, _, last = span.partition("-")
            rows = range(int(first), int(last or first) + 1)
            places |= {(entries.file, entries.sheet or None, row) for row in rows}
    return places
