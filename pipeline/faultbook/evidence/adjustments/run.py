"""Closes the two balances of each log, and lists what they hold against a verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from faultbook.evidence.adjustments import obstacles
from faultbook.evidence.adjustments.calendar import divide_calendar, list_found_books
from faultbook.evidence.adjustments.events import LOGS, EventTracer
from faultbook.evidence.adjustments.rows import sift_entries, split_by_station
from faultbook.evidence.adjustments.sealed import account_for_sealed
from faultbook.evidence.survey import Survey
from faultbook.evidence.timelines.clock import day, moment
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.records import Records
from faultbook.ingest.ledger.entries import Entry, Ledger, setting_adjustment
from faultbook.messages.places import some
from faultbook.results.adjustments import AdjustedEvent, Adjustment, Balance
from faultbook.results.common import LogName
from faultbook.results.observed import DangerousEvent
from faultbook.results.provenance import LastBundle
from faultbook.results.verdicts import Obstacle
from faultbook.settings.base import find_signature
from faultbook.settings.params import Settings

_NOT_ITS_OWN = ("other_service", "outside", "no_fault_found")


@dataclass
class Balanced:
    """`entries` keeps the rows behind the adjustments, so that they can be put back."""

    adjustments: list[Adjustment] = field(default_factory=list)
    events: list[AdjustedEvent] = field(default_factory=list)
    passed_signals: list[DangerousEvent] = field(default_factory=list)
    balances: list[Balance] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)


def balance_evidence(
    survey: Survey,
    tables: Tables,
    ledgers: Mapping[LogName, Ledger],
    last_bundle: LastBundle | None,
    settings: Settings,
) -> Balanced:
    """Account for every row received and every calendar hour."""
    tracer = EventTracer(tables, survey.network, settings)
    found = Balanced(passed_signals=tracer.list_passed_signals())
    for log in LOGS:
        table = getattr(tables, log)
        ledger = ledgers.get(log) or Ledger(received=0 if table is None else len(table))
        _balance_log(found, log, ledger, survey, tables, last_bundle, tracer, settings)
    for adjustment, masked in _list_votes(survey, settings):
        found.adjustments.append(adjustment)
        recent = masked[masked.dangerous & (masked.start >= tracer.year_start)]
        if len(recent) and not adjustment.is_signed:
            rows = some(list(map(recent.place, range(len(recent)))))
            setting = adjustment.setting or ""
            told = obstacles.ask_for_signature(
                "unsigned_adjustment.setting", setting, len(recent), rows
            )
            found.obstacles.append(
                obstacles.unsigned_obstacle(told, "failures", adjustment.station)
            )
    found.adjustments += _list_outside_causes(survey, tables, settings)

    found.events = _drop_repeats(found.events)
    stations = [station.name for station in survey.network.stations]
    # A sealed record that is gone is told of as lost.
    recent_events = [e for e in found.events if e.recent and e.kind != "withdrawn"]
    found.obstacles += obstacles.list_unsigned(recent_events, stations)
    return found


def _balance_log(
    found: Balanced,
    log: LogName,
    ledger: Ledger,
    survey: Survey,
    tables: Tables,
    last_bundle: LastBundle | None,
    tracer: EventTracer,
    settings: Settings,
) -> None:
    network, zone = survey.network, settings.zone
    cutoff = moment(settings.reporting_period.end, zone)
    sifted = sift_entries(ledger.entries, log, tables, network, cutoff)
    sealed = [record for record in last_bundle.records if record.log == log] if last_bundle else []
    of_sealed, lost = account_for_sealed(sealed, sifted.entries, settings)
    in_other_log = tracer.list_dangerous_places(other_than=log)
    for entry in (*sifted.entries, *of_sealed):
        found.entries.append(entry)
        events = list(tracer.trace_entry(entry))
        # A record that the other log counts is not lost. A signal passed at danger may be.
        grave = {row.place for row in entry.rows if row.dangerous} - in_other_log
        grave |= {(event.file, event.sheet, event.row) for event in events}
        found.adjustments += split_by_station(entry, network, grave, zone)
        found.events += events
    found.obstacles += obstacles.list_lost(lost, network)
    found.obstacles += obstacles.list_unclassed(network, log, ledger.unclassed)

    timelines = [lines.books if log == "failures" else lines.operator for lines in survey.lines]
    is_kept = getattr(tables, log) is not None
    calendars = [
        divide_calendar(station, log, timeline, network, settings)
        for station, timeline in zip(network.stations, timelines, strict=True)
        if is_kept
    ]
    for adjustment, records in (gap for calendar in calendars for gap in calendar.gaps):
        found.adjustments.append(adjustment)
        found.events += tracer.trace_gap(adjustment, records)
    gaps = last_bundle.gaps if last_bundle else []
    for station in network.stations if is_kept else ():
        found.adjustments += list_found_books(station, log, network, gaps, zone)
    gone = sum(row.taken_out for entry in of_sealed for row in entry.rows)
    if is_kept or ledger.received or gone:
        later = network.later_failures if log == "failures" else network.later_errors
        balance = Balance(
            log=log,
            received=ledger.received - sifted.not_of_this_log + gone,
            counted=sum(int(timeline.used.sum()) for timeline in timelines),
            repeated=ledger.repeated + sifted.repeated,
            other_entries=ledger.other_entries,
            later=later + sifted.later,
            later_dangerous=tracer.count_later(log, found.events),
            calendar_h=sum(calendar.calendar_h for calendar in calendars),
            observed_h=sum(calendar.observed_h for calendar in calendars),
        )
        found.balances.append(balance)


def _list_votes(survey: Survey, settings: Settings) -> Iterator[tuple[Adjustment, Records]]:
    """Yield each declaration of voted equipment, with the failures that it takes for masked."""
    for station, lines in zip(survey.network.stations, survey.lines, strict=True):
        records = lines.books.records
        masked = records[lines.books.used & ~np.isin(records.number, lines.machine.records.number)]
        if len(masked):
            signed = find_signature(survey.network.entries[station.name].signed, "voted")
            begun = setting_adjustment(
                "voted", f"observation.stations.{station.name}.voted", signed
            )
            yield _add_records(begun, station.name, masked, settings), masked


def _list_outside_causes(
    survey: Survey, tables: Tables, settings: Settings
) -> Iterator[Adjustment]:
    """Yield the failures that count for a station, and not against a device or its make."""
    stated = tables.failures.reindex(columns=["responsibility"])["responsibility"]
    of_others = stated.isin(_NOT_ITS_OWN).to_numpy()
    for station, lines in zip(survey.network.stations, survey.lines, strict=True):
        records = lines.books.records
        own = records[lines.books.used & of_others[records.number]]
        if len(own):
            begun = Adjustment(kind="outside_cause", file=own.file[0], row=int(own.row[0]))
            yield _add_records(begun, station.name, own, settings)


def _add_records(
    begun: Adjustment, station: str, records: Records, settings: Settings
) -> Adjustment:
    return replace(
        begun,
        station=station,
        log="failures",
        first_day=day(records.start.min(), settings.zone),
        last_day=day(records.start.max(), settings.zone),
        records=len(records),
        dangerous=int(records.dangerous.sum()),
    )


def _drop_repeats(events: list[AdjustedEvent]) -> list[AdjustedEvent]:
    """Keep one account of each row, and put them in order of time.

    The last adjustment that still found the row dangerous is the one that removed it. A first day
    only takes the blame for a row that nothing else has moved.
    """
    ordered = sorted(events, key=lambda event: not event.kind.endswith("since"))
    by_place = {(event.file, event.sheet, event.row): event for event in ordered}
    return sorted(by_place.values(), key=lambda event: (event.start or "", event.file, event.row))
