"""What today's faultbook can say of a bundle that an earlier release made.

Readers and methods are corrected, so only that release can confirm the bundle. Today's checks that
its counts and hours follow from its own records, and lists what it would now give otherwise.
"""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any

from faultbook.audit.agreement import find_disagreements
from faultbook.audit.records import EVENT, Record, RecordChanges
from faultbook.audit.verification import DoubtedRow, JsonDisagreement, UnconfirmedMet
from faultbook.results.accounting import Accounting
from faultbook.results.document import Results
from faultbook.results.safety import Station, Window
from faultbook.results.verdicts import QUESTIONS

# Every release gives these the same values for the same records.
_STATED = ("period", "since", "invented", "confidence", "thr_per_h", "availability_target")
_COUNTS = ("logged", "records", "outages", "protective", "dangerous", "ended", "censored")
_PROCESS = (*_COUNTS, "unknown_length", "up_h", "down_h", "exposure_h")
_SNAPSHOT = ("period", "outages", "dangerous", "errors", "down_h")
_EVENT = ("station", "log", "start", "end", "in_period", "masked")
_PLACEMENT = ("log", "in_history", "before", "out_of_service")

_TABLES_ADDED_SINCE_FIRST_RELEASE = ("returns", "devices", "actions", "traffic")

# What tells apart the entries of a list in results.json.
_IDENTIFYING_KEYS = ("question", "station", "group", "name", "period", "reading")
# The verdicts that answer a question of the report, by where they stand.
_SUBJECTS = {
    "stations.history.mmi.verdict": "safety",
    "stations.history.mmi.availability_verdict": "availability",
    "stations.history.mmi.voted.verdict": "voted",
    "stations.history.fatigue": "rest",
    "maintenance.claims": "claim",
}
_ANSWERS = ("answers", "answers.stations")


def was_not_an_input(sealed: Results, file: str) -> bool:
    """Tell whether the first release passed over a file that today's would take for a table."""
    path = PurePosixPath(file.lower())
    return (
        sealed.provenance.version == "0.1.0"
        and str(path.with_suffix("")) in (f"raw/{n}" for n in _TABLES_ADDED_SINCE_FIRST_RELEASE)
        and all(account.file != file for account in sealed.accounting.files)
    )


def list_doubted_rows(changes: RecordChanges, today: Accounting) -> list[DoubtedRow]:
    """List the rows whose station, times or class today's reader takes otherwise."""
    refused = {(row.file, row.sheet or None, row.row) for row in today.set_aside}
    doubts: list[tuple[Record, Any]] = [(record, "not_sealed") for record in changes.added]
    for record in changes.removed:
        was_refused = (record.file, record.sheet, record.row) in refused
        doubts.append((record, "refused" if was_refused else "not_read"))
    doubts += [(c.new, "differs") for c in changes.changed if set(c.fields) & set(EVENT)]
    rows = [DoubtedRow(file=r.file, sheet=r.sheet, row=r.row, reason=why) for r, why in doubts]
    return sorted(rows, key=lambda row: (row.file, row.sheet or "", row.row))


def find_omitted_dangers(changes: RecordChanges) -> list[Record]:
    """Return the dangerous records of the logs that the bundle lacks, or holds as harmless."""
    reclassed = [change.new for change in changes.changed if "class" in change.fields]
    return [record for record in (*changes.added, *reclassed) if record.side == "dangerous"]


def find_unconfirmed_met(sealed: Any, today: Any) -> list[UnconfirmedMet]:
    """List each verdict that is "met" in the sealed results and not in today's, both as JSON."""
    still_met = set(_find_met(today, (), ()))
    unconfirmed = []
    for keys, identity in _find_met(sealed, (), ()):
        if (keys, identity) not in still_met:
            figure, entry = ".".join(keys), dict(identity)
            subject = _SUBJECTS.get(figure)
            if figure in _ANSWERS and entry.get("question") in QUESTIONS:
                subject = entry["question"]
            name = entry.get("station", entry.get("name"))
            unconfirmed.append(UnconfirmedMet(subject=subject or "other", name=name, figure=figure))
    return list(dict.fromkeys(unconfirmed))


def _find_met(
    node: Any, keys: tuple[str, ...], identity: tuple[tuple[str, str], ...]
) -> Iterator[tuple[tuple[str, ...], tuple[tuple[str, str], ...]]]:
    """Yield the keys that lead to each "met", and what identifies the entries on the way."""
    if isinstance(node, list):
        for entry in node:
            yield from _find_met(entry, keys, identity)
    elif isinstance(node, dict):
        identity += tuple((k, node[k]) for k in _IDENTIFYING_KEYS if isinstance(node.get(k), str))
        if node.get("status") == "met":
            yield keys, identity
        for key, value in node.items():
            yield from _find_met(value, (*keys, key), identity)


def count_disagreements(
    sealed: Results, now: Results, tolerance: float
) -> Iterator[JsonDisagreement]:
    return find_disagreements(_pick_counts(sealed), _pick_counts(now), tolerance, same_release=True)


def _pick_counts(results: Results) -> dict[str, Any]:
    """Pick the part of results.json that no release changes, under the same keys."""
    events = sorted(
        results.dangerous_events, key=lambda e: (e.station, e.log, e.start, e.end or "")
    )
    return _pick_fields(results, _STATED) | {
        "stations": [_station_counts(station) for station in results.stations],
        "dangerous_events": [_pick_fields(event, _EVENT) for event in events],
        "placements": [_pick_fields(placement, _PLACEMENT) for placement in results.placements],
    }


def _station_counts(station: Station) -> dict[str, Any]:
    voted = station.history.tmr.equipment
    channel = voted and {
        "channel": _pick_fields(voted.channel, _PROCESS),
        "unmasked": voted.unmasked,
    }
    return {
        "station": station.station,
        "quarter": _window_counts(station.quarter),
        "history": _window_counts(station.history) | {"tmr": {"equipment": channel}},
        "previous": station.previous and _pick_fields(station.previous, _SNAPSHOT),
        "course": [_pick_fields(snapshot, _SNAPSHOT) for snapshot in station.course],
    }


def _window_counts(window: Window) -> dict[str, Any]:
    return _pick_fields(window, ("start", "end")) | {
        "machine": _pick_fields(window.machine, _PROCESS),
        "operator": _pick_fields(window.operator, _PROCESS),
    }


def _pick_fields(result: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}
