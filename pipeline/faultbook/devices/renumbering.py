"""Devices that fall silent as a new name appears. A new number would pass for a cure."""

from collections.abc import Collection
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import total_by
from faultbook.evidence.timelines.clock import day
from faultbook.results.devices import Renumbering

_LEVEL = 0.05
_FEWEST_EPISODES = 2
_LEAST_RATE_RATIO = 1 / 3  # of the new name's rate to the old one's


class NamePair(NamedTuple):
    """Two devices that may be one, with the old name's last failure and the new one's first."""

    old: int
    new: int
    last: float
    first: float


def find_renumberings(
    books: DeviceBooks, history: Window, treated: Collection[int | None]
) -> list[NamePair]:
    """Pair each name that stops with one that starts then, where chance explains neither.

    At a steady rate, all n episodes fall in a share s of the time with the chance sⁿ. A new name
    that the register lacks needs no such test. Among many devices some pair passes by chance, so
    the test is stricter unless an action's effect hangs on it. The register settles the question
    by giving the old name a last day, or both names a line and the new one a first day.
    """
    units, latest, failures = books.units, books.latest, books.own_failures
    device = np.where(failures.counted, units.device[failures.unit], -1)
    episodes = total_by(device, failures.opens, len(latest))
    first, last = np.full(len(latest), np.inf), np.full(len(latest), -np.inf)
    np.minimum.at(first, device[device >= 0], failures.start[device >= 0])
    np.maximum.at(last, device[device >= 0], failures.start[device >= 0])

    station, group, listed = (
        units.station[latest],
        books.peer_group[latest],
        units.registered[latest],
    )
    opened, closed = (edge[station] for edge in books.readings(history))
    began, ended = books.clock.read(station, first), books.clock.read(station, last)
    since = np.minimum(np.maximum(opened, units.since[latest]), began)
    named = [books.inventory.units[unit] for unit in latest]
    dated = np.isfinite([unit.since for unit in named])
    busy = units.single[latest] & (episodes >= _FEWEST_EPISODES)
    busy &= np.isinf([unit.until for unit in named])
    share_until_last = np.clip((ended - since) / np.maximum(closed - since, 1), 0, 1)

    pairs = []
    for old in np.flatnonzero(busy & (share_until_last**episodes < _LEVEL)).tolist():
        unlisted = listed[old] & ~listed
        names = busy & (station == station[old]) & (unlisted | (group == group[old]))
        candidates = names & (first > last[old]) & ~(listed[old] & listed & dated)
        if not candidates.any():
            continue
        new = int(np.where(candidates, episodes, 0).argmax())
        before_s, after_s = began[new] - since[old], closed[old] - ended[old]
        old_chance = (before_s / (closed[old] - since[old])) ** episodes[old]
        new_chance = (after_s / (closed[old] - opened[old])) ** episodes[new] * names.sum()
        as_often = episodes[new] * before_s >= _LEAST_RATE_RATIO * episodes[old] * after_s
        if unlisted[new]:
            rare = old in treated or old_chance * names.sum() < _LEVEL
        else:
            among_all = old_chance * new_chance * busy.sum() < _LEVEL**2
            rare = new_chance < _LEVEL and (old in treated or among_all)
        if as_often and old_chance < _LEVEL and rare:
            pairs.append(NamePair(old, new, float(last[old]), float(first[new])))
    return pairs


def describe_pair(pair: NamePair, books: DeviceBooks, zone: ZoneInfo) -> Renumbering:
    old, new = (books.inventory.units[books.latest[device]] for device in (pair.old, pair.new))
    return Renumbering(
        station=books.stations[old.station].name,
        old=old.name or "",
        new=new.name or "",
        last_day=day(pair.last, zone),
        first_day=day(pair.first, zone),
    )
