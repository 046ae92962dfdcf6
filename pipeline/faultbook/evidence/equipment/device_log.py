"""Every failure and record of the network against its unit, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import is_bare_noun
from faultbook.evidence.equipment.inventory import Inventory, InventoryBuilder, Unit
from faultbook.evidence.equipment.service import ServiceClock
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Flags, Floats, moment
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.outages import Outages, merge_outages
from faultbook.evidence.timelines.records import Columns, Records, Texts
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.evidence.timelines.timeline import settle_records
from faultbook.evidence.timelines.voted import match_devices
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.params import Settings
from faultbook_schemas.declarations import NOT_OWN

Window = tuple[float, float]


@dataclass(frozen=True)
class Units:
    """The inventory's units by column. `since` and `until` are readings of the service clock."""

    station: Counts
    device: Counts  # -1 for the holders of failures that name no device
    type: Counts  # in DeviceLog.types
    make: Texts
    count: Counts
    since: Floats
    until: Floats
    registered: Flags
    channel: Flags  # of declared voted equipment
    single: Flags  # certainly one device, and not all those of a kind


@dataclass(frozen=True)
class Failures(Columns):
    """In order of unit and start. `down_from` and `down_to` are readings of the service clock."""

    unit: Counts
    start: Floats
    restored: Floats  # the cutoff if it is open, and its start if nothing more is known
    length_h: Floats  # NaN unless it is ended or open
    ended: Flags
    open: Flags
    counted: Flags  # it began in service
    dangerous_from: Floats
    down_from: Floats
    down_to: Floats
    record: Counts  # its first, in DeviceLog.records
    own: Flags  # a record of it is the device's own fault, or does not say whose it is
    maybe_outside: Flags  # it is own only by records whose words tell of theft, weather or power


@dataclass(frozen=True)
class DeviceLog:
    """The failure books by device, as known at `cutoff`. Stations go by their place in the list."""

    cutoff: float
    clock: ServiceClock
    inventory: Inventory
    types: list[str | None]
    units: Units
    failures: Failures
    records: Records
    record_unit: Counts
    record_counted: Flags
    record_own: Flags  # this and the next are as in Failures
    record_maybe_outside: Flags
    out_of_service: Flags  # the record names a device that was not in service then

    @cached_property
    def latest(self) -> Counts:
        """Give the index of each device's last unit."""
        order = np.argsort([unit.since for unit in self.inventory.units], kind="stable")
        order = order[self.units.device[order] >= 0]
        last = np.zeros(self.inventory.devices, dtype=np.int64)
        last[self.units.device[order]] = order
        return last

    @cached_property
    def registered_types(self) -> Flags:
        return np.bincount(self.units.type, self.units.registered, len(self.types)) > 0

    @cached_property
    def peer_group(self) -> Counts:
        """Number the groups of like units: those of one type, or a station's with no type."""
        typed = np.array([name is not None for name in self.types], dtype=bool)[self.units.type]
        return np.where(typed, self.units.type, len(self.types) + self.units.station)

    def readings(self, window: Window) -> tuple[Floats, Floats]:
        """Read each station's clock at the window's start and end."""
        every = np.arange(len(self.inventory.names))
        return self.clock.read(every, window[0]), self.clock.read(every, window[1])


def build_device_log(
    stations: Sequence[ObservedStation], tables: Tables, settings: Settings
) -> DeviceLog:
    """Assign every record to its unit, and merge the records of one device into failures."""
    table, zone, open_within_h = tables.failures, settings.zone, settings.observation.open_within_h
    cutoff = moment(settings.reporting_period.end, zone)
    books = [settle_records(s.failures.records, cutoff, open_within_h, False) for s in stations]
    sizes = [len(book) for book in books]
    station = np.repeat(np.arange(len(stations)), sizes)
    records = Records(
        *(np.concatenate([getattr(b, f.name) for b in books]) for f in fields(Records))
    )
    del books

    inventory = InventoryBuilder()
    group_of = Lexicon(settings.reading.vocabulary).devices.within
    if not tables.devices.empty:
        later = tables.devices["since"] >= pd.Timestamp(settings.reporting_period.end)
        inventory.register(tables.devices[~later], [s.name for s in stations], zone, group_of)
    unit, meant = _assign_records(inventory, station, records, table)
    clock = ServiceClock.from_spans([s.failures.service for s in stations])
    types = sorted({u.type for u in inventory.units}, key=lambda name: (name is None, name or ""))
    units = _tabulate_units(inventory.units, types, stations, clock)

    # Records of one device are merged. Those of several units, or of none, stay apart.
    lane = np.where((meant >= 0) & (units.count[unit] <= 1), meant, -1 - np.arange(len(unit)))
    parts = []
    for first, size in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        rows = np.arange(first, first + size)
        own = merge_outages(records[rows], cutoff, pd.factorize(lane[rows])[0])
        parts.append(replace(own, first=own.first + first))
    responsibility = table["responsibility"]
    record_own = ~responsibility.isin(NOT_OWN).to_numpy()[records.number]
    asked = (responsibility.isna() & table["outside_words"].notna()).to_numpy()[records.number]
    found = Outages.concatenate(parts)
    found = found[np.lexsort((found.start, unit[found.first]))]
    holder = _find_failure_of_records(found, unit, records.start)
    own_ones, sure_ones = (
        np.bincount(holder, chosen, len(found.start)) > 0
        for chosen in (record_own, record_own & ~asked)
    )
    return DeviceLog(
        cutoff=cutoff,
        clock=clock,
        inventory=inventory.finish(len(stations)),
        types=types,
        units=units,
        failures=_tabulate_failures(found, unit, units, clock, stations, own_ones, sure_ones),
        records=records,
        record_unit=unit,
        record_counted=clock.in_service(station, records.start, records.start_by),
        record_own=record_own,
        record_maybe_outside=asked,
        out_of_service=(meant >= 0) & (units.device[unit] < 0),
    )


def _assign_records(
    inventory: InventoryBuilder, station: Counts, records: Records, table: pd.DataFrame
) -> tuple[Counts, Counts]:
    """Find each record's unit, and the device that it names, which may not have served then."""
    codes, assets = pd.factorize(table["asset"])
    asset = np.array([*assets, None], dtype=object)[codes[records.number]]
    name = np.where(pd.isna(records.device), asset, records.device)
    # Where the vocabulary has no group for a device, its type is only its name again.
    group = np.where(records.device_type == records.device, np.array(None), records.device_type)
    (name_code, names), (group_code, groups) = pd.factorize(name), pd.factorize(group)
    code = (station * (len(names) + 1) + name_code + 1) * (len(groups) + 1) + group_code + 1
    code = pd.factorize(code)[0]
    rows = np.split(np.argsort(code, kind="stable"), np.bincount(code).cumsum())[:-1]
    logged = [(int(station[own[0]]), name[own[0]], group[own[0]]) for own in rows]
    inventory.learn(logged)
    candidates = [inventory.units_named(*entry) for entry in logged]

    found = np.empty(len(records), dtype=object)
    meant = np.empty(len(records), dtype=np.int64)
    for entry, own, units in zip(logged, rows, candidates, strict=True):
        meant[own] = units[0].device if units else -1
        for unit in units:
            start = records.start[own]
            serving = (unit.since <= start) & (start < unit.until)
            found[own[serving]], own = unit, own[~serving]
        if len(own):
            found[own] = inventory.find_holder(entry[0], inventory.type_of(*entry))
    index = {unit: i for i, unit in enumerate(inventory.units)}
    return np.fromiter(map(index.__getitem__, found), np.int64, len(found)), meant


def _tabulate_units(
    units: Sequence[Unit],
    types: list[str | None],
    stations: Sequence[ObservedStation],
    clock: ServiceClock,
) -> Units:
    def single(unit: Unit) -> bool:
        return bool(unit.count == 1 and (unit.registered or not is_bare_noun(unit.name or "")))

    station = np.array([unit.station for unit in units], dtype=np.int64)
    index = {name: i for i, name in enumerate(types)}
    channel = np.zeros(len(units), dtype=bool)
    for i, voted in ((i, s.voted) for i, s in enumerate(stations) if s.voted):
        own = np.flatnonzero(station == i)
        names = np.array([units[u].name for u in own.tolist()], dtype=object)
        channel[own] = match_devices(
            replace(Records.from_times(own, own), device=names), voted.devices
        )
    return Units(
        station=station,
        device=np.array([unit.device for unit in units], dtype=np.int64),
        type=np.array([index[unit.type] for unit in units], dtype=np.int64),
        make=np.array([unit.make for unit in units], dtype=object),
        count=np.array([unit.count for unit in units], dtype=np.int64),
        since=clock.read(station, [unit.since for unit in units]),
        until=clock.read(station, [unit.until for unit in units]),
        registered=np.array([unit.registered for unit in units], dtype=bool),
        channel=channel,
        single=np.array([single(unit) for unit in units], dtype=bool),
    )


def _find_failure_of_records(found: Outages, record_unit: Counts, start: Floats) -> Counts:
    """Find the failure that holds each record. `found` is in order of unit and start."""
    order = np.lexsort(
        (np.append(found.start, start), np.append(record_unit[found.first], record_unit))
    )
    is_failure = order < len(found.start)
    holder = np.empty(len(start), dtype=np.int64)
    holder[order[~is_failure] - len(found.start)] = (is_failure.cumsum() - 1)[~is_failure]
    holder[found.first] = np.arange(len(found.start))
    return np.maximum(holder, 0)


def _tabulate_failures(
    found: Outages,
    record_unit: Counts,
    units: Units,
    clock: ServiceClock,
    stations: Sequence[ObservedStation],
    own: Flags,
    surely_own: Flags,
) -> Failures:
    unit = record_unit[found.first]
    station = units.station[unit]
    since = np.array([s.failures.since for s in stations])[station]
    timed = found.ended | found.censored
    return Failures(
        unit=unit,
        start=found.start,
        restored=found.down_to,
        length_h=np.where(timed, (found.down_to - found.down_from) / HOUR_S, np.nan),
        ended=found.ended,
        open=found.censored,
        counted=clock.in_service(station, found.start, found.start_by),
        # As in the stations' figures, a dangerous one counts even out of service.
        dangerous_from=np.where(found.dangerous_from >= since, found.dangerous_from, np.inf),
        down_from=np.minimum(clock.read(station, found.down_from), units.until[unit]),
        down_to=np.minimum(clock.read(station, found.down_to), units.until[unit]),
        record=found.first,
        own=own,
        maybe_outside=own & ~surely_own,
    )
