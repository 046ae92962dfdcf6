"""Sums over the device log: hours in service, down time and counts, by unit or by station."""

import numpy as np

from faultbook.evidence.equipment.device_log import DeviceLog, Failures, Window
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Flags, Floats


def total_by(group: Counts, values: Floats | Counts | Flags, groups: int) -> Floats:
    """Sum the values of each group. A group of -1 is left out."""
    return np.bincount(group + 1, values, groups + 1)[1:].astype(float)


def members_of(group: Counts, groups: int) -> list[Counts]:
    """List the indices that belong to each group, in order. A group of -1 is left out."""
    ends = np.bincount(group + 1, minlength=groups + 1).cumsum()
    return np.split(np.argsort(group, kind="stable"), ends)[1:-1]


def begun_in(failures: Failures, window: Window) -> Flags:
    return failures.counted & (window[0] <= failures.start) & (failures.start < window[1])


def hours_by_unit(log: DeviceLog, failures: Failures, window: Window) -> tuple[Floats, Floats]:
    """Sum each unit's down time, and its exposure: the hours in service less that."""
    units, (first, last) = log.units, log.readings(window)
    near = (failures.start < window[1]) & (failures.restored > window[0])
    unit = failures.unit[near]
    station = units.station[unit]
    down_s = np.minimum(failures.down_to[near], last[station])
    down_s -= np.maximum(failures.down_from[near], first[station])
    down_s = total_by(unit, np.maximum(down_s, 0), len(units.count))
    service_s = np.minimum(units.until, last[units.station])
    service_s -= np.maximum(units.since, first[units.station])
    return down_s / HOUR_S, np.maximum(units.count * service_s - down_s, 0) / HOUR_S


def station_hours(log: DeviceLog, window: Window) -> tuple[Floats, Floats]:
    """Sum each station's hours in service, and those with no device down, voted channels aside."""
    every, (first, last) = log.failures, log.readings(window)
    near = (every.start < window[1]) & (every.restored > window[0])
    order = np.flatnonzero(near & ~log.units.channel[every.unit])
    order = order[np.argsort(every.down_from[order], kind="stable")]
    station = log.units.station[every.unit[order]]
    reach = np.maximum.accumulate(np.append(0, every.down_to[order]))[:-1]
    begins = np.maximum(np.maximum(every.down_from[order], reach), first[station])
    down_s = np.maximum(np.minimum(every.down_to[order], last[station]) - begins, 0)
    return (last - first) / HOUR_S, (last - first - total_by(station, down_s, len(first))) / HOUR_S
