"""Each station against what its equipment leads one to expect, and its voted channels."""

from collections.abc import Iterator, Sequence

import numpy as np

from faultbook.devices.comparison import chance_of_at_least
from faultbook.devices.groups import Groups
from faultbook.evidence.equipment.hours import total_by
from faultbook.evidence.equipment.sizes import StationSize
from faultbook.evidence.timelines.voted import CHANNELS
from faultbook.fit.network.funnel import q_values
from faultbook.fit.rates import poisson
from faultbook.results.devices import Channel, StationDevices


def against_equipment(groups: Groups, sizes: Sequence[StationSize]) -> Iterator[StationDevices]:
    ledger, units = groups.ledger, groups.ledger.units
    count, latest = len(ledger.stations), ledger.latest
    serving = total_by(units.device, groups.year.exposure_h + groups.year.down_h, len(latest)) > 0
    in_service = total_by(units.station[latest], units.count[latest] * serving, count)
    listed = total_by(units.station, units.registered, count) > 0
    spreads = groups.spreads(units.station, count)
    for i, fields in enumerate(groups.windowed(units.station, np.zeros(count, bool), spreads)):
        seen, due = sizes[i].observed, sizes[i].expected
        yield StationDevices(
            station=ledger.stations[i].name,
            units=int(in_service[i]) if listed[i] else None,
            observed=seen,
            expected=due,
            ratio=poisson.estimate(seen, due, groups.confidence) if due else None,
            size=sizes[i].size,
            **fields,
        )


def channels(groups: Groups) -> Iterator[Channel]:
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
            flagged=False,
        )
