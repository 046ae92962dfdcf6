"""The network's devices, from the register and the logs, and the unit behind each record."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key, device_kind, is_bare_noun, name_stem
from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import moment, moment_after

_key = lru_cache(maxsize=100_000)(name_key)  # a register repeats a few names on every line


@dataclass(eq=False)
class Unit:
    """A line of the register, or a device that only the log names.

    One of count 0 is no device. It holds a station's failures of one type that name none.
    """

    station: int
    name: str | None
    type: str | None
    make: str | None = None
    count: int = 1
    since: float = -np.inf
    until: float = np.inf
    registered: bool = False
    device: int = -1  # the same for the units that followed each other under one name

    @property
    def unnamed_stock(self) -> bool:
        """Say whether it stands for units that the log may call by names of their own."""
        return self.name is None or (self.count > 1 and not any(map(str.isdigit, self.name)))


@dataclass(frozen=True)
class Inventory:
    """All the units, once the register and the log have been read."""

    units: list[Unit]
    devices: int
    names: list[dict[str, int]]  # for each station, the device that each name's key stands for

    def device_named(self, station: int, name: str) -> int | None:
        return self.names[station].get(device_key(name))


@dataclass
class InventoryBuilder:
    """Grows as `units_named` meets devices that the register lacks."""

    units: list[Unit] = field(default_factory=list)
    devices: int = 0
    _named: dict[tuple[int, str], list[Unit]] = field(default_factory=dict)
    _at_station: dict[int, list[Unit]] = field(default_factory=lambda: defaultdict(list))
    _stock: dict[tuple[int, str | None], list[Unit]] = field(default_factory=dict)
    _unnamed: dict[tuple[int, str | None], Unit] = field(default_factory=dict)
    _spellings: dict[str, str] = field(default_factory=dict)
    _types_of_kind: dict[str, set[str | None]] = field(default_factory=dict)
    _types_of_group: dict[str | None, list[str]] = field(default_factory=dict)
    _numbered_kinds: set[tuple[int, str]] = field(default_factory=set)

    def register(
        self,
        table: pd.DataFrame,
        stations: Sequence[str],
        zone: ZoneInfo,
        group_of: Callable[[str], str | None],
    ) -> None:
        """Take in the device register.

        `group_of` gives a type's group in the vocabulary, which is all that a log may know. In a
        register with no types, it also tells a device's type from its name where it can.
        """
        if table["type"].isna().all():
            table = table.assign(type=table["device"].astype(object).map(group_of, "ignore"))
        index = {name_key(name): i for i, name in enumerate(stations)}
        for row in rows_of(table.rename(columns={"count": "units"})):
            station = index.get(_key(row.station))
            if station is None:
                continue  # it opens after the period
            unit = Unit(
                station,
                row.device,
                self._first_spelling(row.type),
                self._first_spelling(row.make),
                row.units,
                moment(row.since.date(), zone) if row.since else -np.inf,
                moment_after(row.until.date(), zone) if row.until else np.inf,
                registered=True,
            )
            self._add(unit)
            if unit.unnamed_stock:
                self._stock.setdefault((station, unit.type), []).append(unit)
            if unit.name:
                self._types_of_kind.setdefault(_kind(unit.name), set()).add(unit.type)
        for units in self._named.values():
            units.sort(key=lambda unit: unit.since)
            for old, new in pairwise(units):  # which may share the day of the change
                old.until = min(old.until, new.since)
        for unit in self.units:
            # A register may list "3" of the type "стрелка", where the log says "стрелка 3".
            kind = unit.type if unit.type and is_bare_noun(unit.type) else None
            if kind and unit.name and _kind(unit.name) != _kind(kind):
                own = self._named[unit.station, device_key(unit.name)]
                self._named.setdefault((unit.station, device_key(f"{kind} {unit.name}")), own)
        for of_type in {unit.type for unit in self.units if unit.type}:
            self._types_of_group.setdefault(group_of(of_type), []).append(of_type)

    def learn(self, logged: Sequence[tuple[int, str | None, str | None]]) -> None:
        """Take in every station, device and type of the log, before any of them is looked up."""
        groups: dict[str, set[str | None]] = defaultdict(set)
        for _, name, group in logged:
            if name and group:
                groups[_kind(name)].add(self._as_registered(group))
        self._types_of_kind = groups | self._types_of_kind
        names = [(unit.station, unit.name) for unit in self.units] + [row[:2] for row in logged]
        self._numbered_kinds = {(s, _kind(n)) for s, n in names if n and not is_bare_noun(n)}

    def units_named(self, station: int, name: str | None, group: str | None) -> list[Unit]:
        """List the units that had this name in turn: none if it names no single device."""
        if name is None:
            return []
        known = self._named.get((station, device_key(name)))
        if known:
            return [] if known[0].registered and known[0].unnamed_stock else known
        if is_bare_noun(name) and (station, _kind(name)) in self._numbered_kinds:
            return []
        of_type = self.type_of(station, name, group)
        stock = self._stock.get((station, of_type), [])
        if stock and is_bare_noun(name):
            return []
        spare = [unit for unit in stock if unit.count]
        if spare:
            source = max(spare, key=lambda unit: (unit.until, unit.count))
            source.count -= 1
            # Which of several lines it belongs to is not known, so neither is its make.
            sole = replace(source, name=name, count=1)
            several = Unit(station, name, of_type, registered=True)
            return [self._add(sole if len(stock) == 1 else several)]
        return [self._add(Unit(station, name, of_type))]

    def find_holder(self, station: int, of_type: str | None) -> Unit:
        """Find the unit for a failure of no device: the type's only line, if that names none."""
        key = station, of_type
        if key not in self._unnamed:
            stock = self._stock.get(key, [])
            alike = (u for u in self._at_station[station] if u.type == of_type)
            if len(stock) == 1 and all(unit is stock[0] for unit in alike):
                self._unnamed[key] = stock[0]
            else:
                self._unnamed[key] = Unit(station, None, of_type, count=0)
                self.units.append(self._unnamed[key])
        return self._unnamed[key]

    def type_of(self, station: int, name: str | None, group: str | None) -> str | None:
        """Give the register's type, else that of others so named, else the log's, else its noun."""
        if name is None:
            return self._as_registered(group)
        known = self._named.get((station, device_key(name)))
        if known:
            return known[-1].type
        alike = self._types_of_kind.get(_kind(name), set())
        if len(alike) == 1 and _kind(name):
            return next(iter(alike))
        return self._as_registered(group or name_stem(name))

    def finish(self, stations: int) -> Inventory:
        names: list[dict[str, int]] = [{} for _ in range(stations)]
        for (station, key), units in self._named.items():
            names[station][key] = units[0].device
        return Inventory(self.units, self.devices, names)

    def _add(self, unit: Unit) -> Unit:
        same = (
            self._named.setdefault((unit.station, device_key(unit.name)), []) if unit.name else []
        )
        unit.device = same[0].device if same else self.devices
        self.devices += not same
        same.append(unit)
        self.units.append(unit)
        self._at_station[unit.station].append(unit)
        return unit

    def _as_registered(self, group: str | None) -> str | None:
        """Give the register's own word for a group of the vocabulary, if it has just one."""
        types = self._types_of_group.get(group, []) if group else []
        return types[0] if len(types) == 1 else self._first_spelling(group)

    def _first_spelling(self, name: str | None) -> str | None:
        """Spell a type or make as it was first written."""
        return name and self._spellings.setdefault(_key(name), name)


@lru_cache(maxsize=100_000)
def _kind(name: str) -> str:
    return name_key(device_kind(name) or "")


def rows_of(table: pd.DataFrame) -> list[Any]:
    """List a side table's rows as named tuples, with None for a blank cell."""
    cells = table.astype(object)
    cells[table.isna()] = None
    return list(cells.itertuples(index=False))
