"""Each station against what its equipment leads one to expect, and its voted channels."""

from collections.abc import Iterator

import numpy as np

from faultbook.devices.comparison import chance_of_at_least
from faultbook.devices.groups import Groups
from faultbook.devices.tallies import station_hours, total_by
from faultbook.evidence.timelines.clock import Floats
from faultbook.evidence.timelines.voted import CHANNELS
from faultbook.fit.network.funnel import q_values
from faultbook.fit.rates import poisson
from faultbook.results.devices import Channel, StationDevices


def against_equipment(groups: Groups) -> Iterator[StationDevices]:
    ledger, units = groups.ledger, groups.ledger.units
    count, latest = len(ledger.stations), ledger.latest
    observed = total_by(units.station, groups.history.failures * ~units.channel, count)
    expected = _expected(groups, observed)
    _, up_h = station_hours(ledger, groups.windows.history)
    known = (expected > 0) & (up_h > 0)
    mean_per_h = expected[known].sum() / up_h[known].sum() if known.any() else np.nan
    serving = total_by(units.device, groups.year.exposure_h + groups.year.down_h, len(latest)) > 0
    in_service = total_by(units.station[latest], units.count[latest] * serving, count)
    listed = total_by(units.station, units.registered, count) > 0
    spreads = groups.spreads(units.station, count)
    for i, fields in enumerate(groups.windowed(units.station, np.zeros(count, bool), spreads)):
        seen, due = int(observed[i]), float(expected[i])
        yield StationDevices(
            station=ledger.stations[i].name,
            units=int(in_service[i]) if listed[i] else None,
            observed=seen,
            expected=due if known[i] else None,
            ratio=poisson.estimate(seen, due, groups.confidence) if known[i] else None,
            size=float(due / up_h[i] / mean_per_h) if known[i] else None,
            **fields,
        )


def _expected(groups: Groups, observed: Floats) -> Floats:
    """Σ over types of the station's unit-hours times the type's rate: indirect standardisation.

    N. E. Breslow and N. E. Day, Statistical Methods in Cancer Research II (IARC, 1987), 2.3.
    Only the register says how large a station is, so a device that it lacks adds failures but no
    hours. Failures of a type that it lacks are shared out in proportion to the rest.
    """
    ledger, units, history = groups.ledger, groups.ledger.units, groups.history
    count, types = len(ledger.stations), len(ledger.types)
    hours = history.exposure_h * (units.registered & ~units.channel)
    listed = total_by(units.station, hours, count) > 0
    type_h = total_by(units.type, hours, types)
    counted = history.failures * (listed[units.station] & ~units.channel)
    rates = total_by(units.type, counted, types) / np.where(type_h > 0, type_h, np.inf)
    if not rates.any():  # no failure has a registered type, so only the number of units can tell
        rates = np.ones(types)
    expected = total_by(units.station, hours * rates[units.type], count)
    return expected * observed[listed].sum() / expected.sum() if listed.any() else expected


def channels(groups: Groups, significance: float) -> Iterator[Channel]:
    """The exact binomial test of each channel's share of its station's channel failures.

    Three names stand for the channels of all the station's voted units. With more names, each is
    a channel of its own. A channel that no record and no register names has had no failure.
    """
    ledger, units = groups.ledger, groups.ledger.units
    failures = total_by(units.device, groups.history.failures, len(ledger.latest))
    device = np.flatnonzero((units.channel & (units.single | units.registered))[ledger.latest])
    station, own = units.station[ledger.latest[device]], failures[device]
    total, names = (total_by(station, x, len(ledger.stations))[station] for x in (own, own >= 0))
    # One name with no number may stand for all the channels.
    named = [ledger.inventory.units[unit].name or "" for unit in ledger.latest[device]]
    numbered = np.array([any(map(str.isdigit, name)) for name in named], dtype=bool)
    tested = np.flatnonzero((total > 0) & ((names > 1) | numbered))
    share = 1 / np.maximum(names, CHANNELS)
    chances = chance_of_at_least(own[tested], total[tested], share[tested])
    for i, q_value in zip(tested, q_values(chances.tolist()), strict=True):
        assert q_value is not None
        yield Channel(
            station=ledger.stations[station[i]].name,
            device=named[i],
            failures=int(own[i]),
            expected=float(total[i] * share[i]),
            q_value=q_value,
            flagged=q_value < significance,
        )
