"""Each device and each type of device, worst first."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.devices.actions import Entry
from faultbook.devices.comparison import compare
from faultbook.devices.groups import Groups
from faultbook.devices.ledger import Ledger
from faultbook.devices.repeats import UnitRepeats
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import members_of, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.results.common import Rows
from faultbook.results.devices import Device, DeviceType

# Closer excesses are a tie, so that the order is the same on every processor.
_EXCESS_DECIMALS = 4


def rank_devices(
    groups: Groups, repeats: UnitRepeats, register: Sequence[Entry]
) -> tuple[list[Device], list[DeviceType]]:
    ledger, units = groups.ledger, groups.ledger.units
    count, latest = ledger.inventory.devices, ledger.latest
    year, of_type = groups.year.by(units.device, count), units.type[latest]
    typed = np.array([name is not None for name in ledger.types], dtype=bool)
    comparable = typed[of_type] & (units.single | units.registered)[latest]
    standings, shapes = compare(
        year.failures,
        year.exposure_h,
        units.count[latest],
        np.where(comparable, of_type, -1),
        groups.confidence,
    )
    named = [ledger.inventory.units[unit] for unit in latest]
    keys = [(unit.station, device_key(unit.name or ""), unit.type or "") for unit in named]
    by_name = np.argsort(sorted(range(count), key=keys.__getitem__))
    excess = np.round([s.excess_per_year or 0.0 for s in standings], _EXCESS_DECIMALS)
    order = np.lexsort((by_name, -year.failures, -excess, year.failures == 0))
    rank = np.where(year.failures > 0, np.argsort(order) + 1, 0).tolist()
    down_rank, delay_rank = (_ranks(x, by_name) for x in (year.down_h, year.consequences[0]))

    type_spreads = groups.spreads(units.type, len(ledger.types))
    windowed = list(groups.windowed(units.device, np.ones(count, bool), type_spreads[of_type]))
    seen, by_chance = (total_by(units.device, x, count) for x in (repeats.seen, repeats.by_chance))
    rows, assets = _rows(ledger, groups.windows.trailing_year), _assets(ledger)
    answers: dict[int | None, list[str]] = {}
    for entry in register:
        answers.setdefault(entry.device_index, []).append(entry.id)
    devices = [
        Device(
            station=ledger.stations[named[i].station].name,
            device=named[i].name,
            type=named[i].type,
            make=named[i].make,
            units=named[i].count,
            registered=named[i].registered,
            withdrawn=named[i].until < ledger.cutoff,
            assets=assets.get(i, []),
            flagged=False,
            **vars(standings[i]),
            rank=rank[i] or None,
            down_rank=down_rank[i] or None,
            delay_rank=delay_rank[i] or None,
            repeats=int(seen[i]),
            repeats_by_chance=float(by_chance[i]),
            actions=answers.get(i, []),
            rows=rows[i],
            **windowed[i],
        )
        for i in order.tolist()
        if windowed[i]["history"].exposure_h or windowed[i]["history"].failures or rows[i]
    ]
    return devices, _types(groups, type_spreads, dict(enumerate(shapes)))


def _types(groups: Groups, spreads: Floats, shapes: dict[int, float | None]) -> list[DeviceType]:
    ledger, units = groups.ledger, groups.ledger.units
    count, has_rate, latest = len(ledger.types), ledger.registered_types, ledger.latest
    serving = groups.year.exposure_h + groups.year.down_h > 0
    serving = total_by(units.device, serving, len(latest)) > 0
    in_service = total_by(units.type[latest], units.count[latest] * serving, count)
    unnamed = total_by(units.type, groups.history.failures * (units.device < 0), count)
    types = [
        DeviceType(
            type=ledger.types[i],
            units=int(in_service[i]) if has_rate[i] else None,
            unnamed=int(unnamed[i]),
            shape=shapes.get(i) if has_rate[i] else None,
            **fields,
        )
        for i, fields in enumerate(groups.windowed(units.type, has_rate, spreads))
    ]
    seen = (t for t in types if t.history.exposure_h or t.history.failures or t.history.down_h)
    return sorted(seen, key=lambda t: (-t.trailing_year.failures, -t.history.failures))


def _ranks(values: Floats, by_name: Counts) -> list[int]:
    """1 for the largest, and 0 for a value of 0."""
    places = np.argsort(np.lexsort((by_name, -values))) + 1
    return list(np.where(values > 0, places, 0).tolist())


def _rows(ledger: Ledger, window: Window) -> list[list[Rows]]:
    """Each device's records that began in the window, or were still down in it."""
    records = ledger.records
    near = ledger.record_counted & (records.start >= window[0])
    near |= (records.start < window[0]) & (records.open | (records.end > window[0]))
    device = np.where(near, ledger.units.device[ledger.record_unit], -1)
    members = members_of(device, ledger.inventory.devices)
    return [records[own].rows() if len(own) else [] for own in members]


def _assets(ledger: Ledger) -> dict[int, list[str]]:
    asset = ledger.table["asset"].iloc[ledger.records.number].array
    pairs = pd.DataFrame({"device": ledger.units.device[ledger.record_unit], "asset": asset})
    found: dict[int, list[str]] = {}
    for device, name in pairs.dropna().drop_duplicates().itertuples(index=False):
        found.setdefault(device, []).append(name)
    return found
