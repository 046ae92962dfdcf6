"""Words what diff says to a person."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

import msgspec

from faultbook.audit.comparing import Change, Difference
from faultbook.audit.records import ChangedRecord, Record
from faultbook.audit.side_changes import SideChange
from faultbook.audit.wording import MAIN_FIGURES, AuditTexts, Listing, Wording
from faultbook.messages.catalogue import catalogue
from faultbook.messages.places import place
from faultbook.results.adjustment_wording import group_adjustments, tell_group

_RECORD = ["log", "station", "start", "where"]
_VALUES = ["old", "new"]


def difference_words(found: Difference, language: str) -> Wording:
    w = AuditTexts(language)
    facts = [w.fact("reason", found.reason)] if found.reason else []
    if found.invented:
        facts.append(w.fact("logs", w("verify.invented")))
    listings = [*main_changes(w, found), *further_changes(w, found)]
    return Wording(w("diff.headline", old=found.old, new=found.new), facts, listings)


def main_changes(w: AuditTexts, found: Difference) -> Iterator[Listing]:
    """List what whoever seals a report must see: verdicts, then records, then settings."""
    verdicts = [
        [c.station or w("diff.all"), w(f"diff.question.{c.name}"), *_statuses(w, c)]
        for c in found.verdicts
    ]
    yield w.listing("diff.list.verdicts", ["station", "question", *_VALUES], verdicts)
    for name in ("adjustments_added", "adjustments_removed"):
        told = [tell_group(group, w.language) for group in group_adjustments(getattr(found, name))]
        yield w.listing(f"diff.list.{name}", ["adjustment", "details"], told)
    records = found.records
    yield w.listing("diff.list.removed", _RECORD, [_record_cells(w, r) for r in records.removed])
    changed = [
        [*_record_cells(w, change.new), _describe_changed_record(w, change)]
        for change in records.changed
    ]
    yield w.listing("diff.list.changed", [*_RECORD, "change"], changed)
    late = [_record_cells(w, record) for record in records.added if not _is_later(record, found)]
    yield w.listing("diff.list.added", _RECORD, late)
    stations = [[name, w("diff.added")] for name in found.stations_added]
    stations += [[name, w("diff.removed")] for name in found.stations_removed]
    stations += [[new, w("diff.renamed", old=old)] for old, new in found.stations_renamed.items()]
    yield w.listing("diff.list.stations", ["station", "change"], stations)
    assumptions = [
        [
            c.station or w("diff.all"),
            c.name,
            _describe_assumption(w, c.old),
            _describe_assumption(w, c.new),
        ]
        for c in found.assumptions
    ]
    yield w.listing("diff.list.assumptions", ["station", "name", *_VALUES], assumptions)
    settings = [
        [change.name, change.old, change.new]
        for change in found.settings
        if change.name != "period"
    ]
    yield w.listing("diff.list.settings", ["name", *_VALUES], settings)


def further_changes(w: AuditTexts, found: Difference) -> Iterator[Listing]:
    """List what changes with every new period, and the figures."""
    later = [_record_cells(w, r) for r in found.records.added if _is_later(r, found)]
    if later:
        yield w.listing("diff.list.later", _RECORD, later)
    files = [[change.name, w(f"diff.{_kind_of_change(change)}")] for change in found.files]
    yield w.listing("diff.list.files", ["file", "change"], files)
    entries = [
        [
            w(f"diff.table.{c.table}"),
            c.station or w("diff.all"),
            c.name or "",
            _describe_side_change(w, c),
        ]
        for c in found.side_tables
    ]
    yield w.listing("diff.list.side_tables", ["table", "station", "name", "change"], entries)
    software = [[w.software_change(line)] for line in found.software]
    yield w.listing("diff.list.software", ["version"], software)
    yield from _figure_listings(w, found)


def _is_later(record: Record, found: Difference) -> bool:
    return found.old_end is not None and str(record.start.date()) >= found.old_end


def _statuses(w: AuditTexts, change: Change) -> list[object]:
    return [w.figure_value(".status", status) for status in (change.old, change.new)]


def _figure_listings(w: AuditTexts, found: Difference) -> Iterator[Listing]:
    main = [
        [c.station, w.main_figure(window, name), *(w.figure_value(name, v) for v in (c.old, c.new))]
        for c in found.figures
        for window, _, name in [c.name.partition(".")]
        if name in MAIN_FIGURES
    ]
    listing = w.listing("diff.list.figures", ["station", "figure", *_VALUES], main)
    others = len(found.figures) - len(listing.rows)
    if others:
        listing = msgspec.structs.replace(listing, more=w("diff.other_figures", count=others))
    yield listing
    splits: list[Sequence[object]] = [
        [
            split.station,
            w(f"diff.window.{split.window}"),
            split.old,
            split.new,
            *(f"{part:+.3g}" for part in (split.data, split.assumptions, split.software)),
        ]
        for split in found.k_h
    ]
    causes = ["from_data", "from_assumptions", "from_software"]
    yield w.listing("diff.list.k_h", ["station", "window", *_VALUES, *causes], splits)


def _kind_of_change(change: Change | SideChange) -> str:
    return "added" if change.old is None else "removed" if change.new is None else "changed"


def _record_cells(w: AuditTexts, record: Record) -> list[object]:
    where = place(record.file, record.sheet, record.row)
    return [w(f"diff.log.{record.log}"), record.station, record.start, where]


def _describe_changed_record(w: AuditTexts, change: ChangedRecord) -> str:
    old, new = (msgspec.to_builtins(r, builtin_types=[datetime]) for r in (change.old, change.new))
    return _describe_moves(w, old, new, change.fields)


def _describe_side_change(w: AuditTexts, change: SideChange) -> str:
    if change.old is None or change.new is None:
        return w(f"diff.{_kind_of_change(change)}")
    return _describe_moves(w, change.old, change.new, change.new)


def _describe_moves(
    w: AuditTexts, old: Mapping[str, object], new: Mapping[str, object], fields: Iterable[str]
) -> str:
    texts = catalogue(w.language)
    return "; ".join(
        f"{texts.get(f'field.{name}', name)}: {w.value(old[name])} -> {w.value(new[name])}"
        for name in fields
    )


def _describe_assumption(w: AuditTexts, stated: object) -> object:
    if not isinstance(stated, dict) or "low" not in stated:
        return stated
    text = str(stated["value"])
    if stated["low"] != stated["high"]:
        text = w("diff.range", value=text, low=f"{stated['low']:g}", high=f"{stated['high']:g}")
    return f"{text}, {stated['source'] or w('diff.no_source')}"
