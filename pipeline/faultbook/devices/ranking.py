"""Each device and each type of device, worst first."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.devices.actions import ActionRow
from faultbook.devices.books import DeviceBooks
from faultbook.devices.comparison import compare_with_peers, q_values_of_excess
from faultbook.devices.costs import compare_costs
from faultbook.devices.episodes import count_episodes
from faultbook.devices.groups import Groups
from faultbook.devices.mending import Mendings
from faultbook.devices.repeats import count_repeats
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import members_of, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.network.funnel import q_values
from faultbook.results.common import Rows
from faultbook.results.devices import Device, DeviceType

# Closer excesses are a tie, so that the order is the same on every processor.
_EXCESS_DECIMALS = 4


def rank_devices(
    groups: Groups, register: Sequence[ActionRow], mendings: Mendings
) -> tuple[list[Device], list[DeviceType]]:
    """Compare each device with its like over the last twelve months, and put the worst first."""
    books, units, window = groups.books, groups.books.units, groups.windows.trailing_year
    count, latest = books.inventory.devices, books.latest
    year, size = groups.year.sum_by(units.device, count), units.count[latest]
    exposure_h = groups.year.exposure_h
    counted, sure = (
        one.sum_by(units.device, count) for one in groups.count_events(window, exposure_h)
    )
    episodes = count_episodes(books.own_failures, window, exposure_h).sum_by(units.device, count)
    group = np.where((units.single | units.registered)[latest], books.peer_group[latest], -1)
    q_value, sure_q_value = (q_values_of_excess(one, size, group) for one in (counted, sure))
    group = np.where(np.isnan(q_value), -1, group)
    among, shapes = compare_with_peers(
        year.own, year.exposure_h, counted, size, group, groups.confidence
    )
    of_group = episodes.sum_by(group, int(group.max(initial=-1)) + 1)
    repeats = count_repeats(books, window, exposure_h).sum_by(units.device, count)
    repeat_chances = zip(repeats.p_values().tolist(), repeats.possible, strict=True)
    repeats_q_value = q_values([p if possible > 1 else None for p, possible in repeat_chances])

    named = [books.inventory.units[unit] for unit in latest]
    keys = [(unit.station, device_key(unit.name or ""), unit.type or "") for unit in named]
    by_name = np.argsort(sorted(range(count), key=keys.__getitem__))
    excess = np.round([one.excess_per_year or 0.0 for one in among], _EXCESS_DECIMALS)
    order = np.lexsort((by_name, -year.failures, -excess, year.failures == 0))
    rank = np.where(year.failures > 0, np.argsort(order) + 1, 0).tolist()
    down_rank, delay_rank = (_ranks(x, by_name) for x in (year.down_h, year.consequences[0]))

    type_spreads = groups.spreads(units.type, len(books.types))
    spreads = type_spreads[units.type[latest]]
    windowed = list(groups.describe_windows(units.device, np.ones(count, bool), spreads))
    costs = compare_costs(books, window, group)
    rows, assets = _rows(books, window), _assets(books)
    answers: dict[int | None, list[str]] = {}
    for entry in register:
        answers.setdefault(entry.device_index, []).append(entry.id)

    def find_like_rates(i: int) -> tuple[float, float] | None:
        expected = among[i].expected
        if expected is None:
            return None
        others = max(of_group.episodes[group[i]] - episodes.episodes[i], 0.5)
        others_h = of_group.at_risk_h[group[i]] - episodes.at_risk_h[i]
        return expected / year.exposure_h[i], others / others_h

    def scale_excess(i: int, own_total: float, known: float | None) -> float | None:
        """Turn the excess of failures into one of a loss, at the device's mean loss a failure."""
        failures, own = among[i].excess_per_year, year.failures[i] - year.not_own[i]
        return (
            None
            if failures is None or known is None or not own
            else float(failures * own_total / own)
        )

    def describe(i: int) -> Device:
        unit, shown = named[i], windowed[i]["trailing_year"]
        own_down_h = year.down_h[i] - year.not_own_down_h[i]
        return Device(
            station=books.stations[unit.station].name,
            device=unit.name,
            type=unit.type,
            make=unit.make,
            units=unit.count,
            registered=unit.registered,
            withdrawn=unit.until < books.cutoff,
            assets=assets.get(i, []),
            flagged=False,
            **vars(among[i]),
            q_value=_none_if_nan(q_value[i]),
            compared_with=None if group[i] < 0 else "type" if unit.type else "station",
            episodes=int(episodes.episodes[i]),
            excess_down_h_per_year=scale_excess(i, own_down_h, shown.down_h),
            excess_delay_min_per_year=scale_excess(i, year.own_delay_min[i], shown.delay_min),
            maybe_outside=int(year.maybe_outside[i]),
            q_value_without_outside=_none_if_nan(sure_q_value[i])
            if year.maybe_outside[i]
            else None,
            since_mended=mendings.describe(i, window[0], find_like_rates(i)),
            rank=rank[i] or None,
            down_rank=down_rank[i] or None,
            delay_rank=delay_rank[i] or None,
            repeats=int(repeats.seen[i]),
            repeats_by_chance=float(repeats.by_chance[i]),
            repeats_q_value=repeats_q_value[i],
            costs=costs.get(i),
            actions=answers.get(i, []),
            rows=rows[i],
            **windowed[i],
        )

    devices = [
        describe(i)
        for i in order.tolist()
        if windowed[i]["history"].exposure_h or windowed[i]["history"].failures or rows[i]
    ]
    return devices, _describe_types(groups, type_spreads, shapes)


def _none_if_nan(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _describe_types(
    groups: Groups, spreads: Floats, shapes: dict[int, float | None]
) -> list[DeviceType]:
    books, units = groups.books, groups.books.units
    count, has_rate, latest = len(books.types), books.registered_types, books.latest
    serving = groups.year.exposure_h + groups.year.down_h > 0
    serving = total_by(units.device, serving, len(latest)) > 0
    in_service = total_by(units.type[latest], units.count[latest] * serving, count)
    unnamed = total_by(units.type, groups.history.failures * (units.device < 0), count)
    types = [
        DeviceType(
            type=books.types[i],
            units=int(in_service[i]) if has_rate[i] else None,
            unnamed=int(unnamed[i]),
            shape=shapes.get(i) if has_rate[i] else None,
            **fields,
        )
        for i, fields in enumerate(groups.describe_windows(units.type, has_rate, spreads))
    ]
    seen = (t for t in types if t.history.exposure_h or t.history.failures or t.history.down_h)
    return sorted(seen, key=lambda t: (-t.trailing_year.failures, -t.history.failures))


def _ranks(values: Floats, by_name: Counts) -> list[int]:
    """Rank the values from 1 for the largest. A value of 0 gets 0."""
    places = np.argsort(np.lexsort((by_name, -values))) + 1
    return list(np.where(values > 0, places, 0).tolist())


def _rows(books: DeviceBooks, window: Window) -> list[list[Rows]]:
    """List each device's records that began in the window, or were still down in it."""
    records = books.records
    near = books.record_counted & (records.start >= window[0])
    near |= (records.start < window[0]) & (records.open | (records.end > window[0]))
    device = np.where(near, books.units.device[books.record_unit], -1)
    members = members_of(device, books.inventory.devices)
    return [records[own].rows() if len(own) else [] for own in members]


def _assets(books: DeviceBooks) -> dict[int, list[str]]:
    asset = books.table["asset"].iloc[books.records.number].array
    pairs = pd.DataFrame({"device": books.units.device[books.record_unit], "asset": asset})
    found: dict[int, list[str]] = {}
    for device, name in pairs.dropna().drop_duplicates().itertuples(index=False):
        found.setdefault(device, []).append(name)
    return found
