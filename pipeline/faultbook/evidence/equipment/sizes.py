"""How large each station is: the failures that its registered equipment leads one to expect."""

from dataclasses import dataclass

import numpy as np

from faultbook.evidence.equipment.device_log import DeviceLog, Window
from faultbook.evidence.equipment.hours import begun_in, hours_by_unit, station_hours, total_by
from faultbook.evidence.timelines.clock import Floats


@dataclass(frozen=True)
class StationSize:
    """A station's failures in the history, channels aside. With no register, only those seen."""

    observed: int
    expected: float | None
    size: float | None  # its expected rate over the mean rate of the stations that have one


def measure_stations(log: DeviceLog, history: Window) -> list[StationSize]:
    """Set each station's failures beside those expected of its equipment."""
    units = log.units
    _, up_h = station_hours(log, history)
    begun = log.failures.unit[begun_in(log.failures, history)]
    failures = total_by(begun, np.ones(len(begun)), len(units.count)) * ~units.channel
    observed = total_by(units.station, failures, len(up_h))
    _, exposure_h = hours_by_unit(log, log.failures, history)
    expected = _expect_failures(log, failures, exposure_h, observed)
    known = (expected > 0) & (up_h > 0)
    mean_per_h = expected[known].sum() / up_h[known].sum() if known.any() else np.nan
    return [
        StationSize(int(seen), float(due), float(due / hours / mean_per_h))
        if has_size
        else StationSize(int(seen), None, None)
        for seen, due, hours, has_size in zip(observed, expected, up_h, known, strict=True)
    ]


def _expect_failures(
    log: DeviceLog, failures: Floats, exposure_h: Floats, observed: Floats
) -> Floats:
    """Sum each station's unit-hours times their type's rate, by indirect standardisation.

    N. E. Breslow and N. E. Day, Statistical Methods in Cancer Research II (IARC, 1987), 2.3.
    Only the register says how large a station is, so a device that it lacks adds failures but no
    hours. Failures of a type that it lacks are shared out in proportion to the rest.
    """
    units, stations, types = log.units, len(observed), len(log.types)
    hours = exposure_h * (units.registered & ~units.channel)
    listed = total_by(units.station, hours, stations) > 0
    type_h = total_by(units.type, hours, types)
    counted = failures * listed[units.station]
    rates = total_by(units.type, counted, types) / np.where(type_h > 0, type_h, np.inf)
    if not rates.any():  # no failure has a registered type, so only the number of units can tell
        rates = np.ones(types)
    expected = total_by(units.station, hours * rates[units.type], stations)
    return expected * observed[listed].sum() / expected.sum() if listed.any() else expected
