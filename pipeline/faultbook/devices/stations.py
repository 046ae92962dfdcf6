"""Each station against what its equipment leads one to expect, and its voted channels."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.stats import binom

from faultbook.devices.groups import Groups
from faultbook.devices.mending import Mendings
from faultbook.evidence.equipment.hours import station_hours, total_by
from faultbook.evidence.equipment.sizes import StationSize
from faultbook.evidence.timelines.voted import CHANNELS
from faultbook.fit.network.funnel import q_values
from faultbook.fit.rates import poisson
from faultbook.results.devices import Channel, StationDevices


def compare_with_equipment(
    groups: Groups, sizes: Sequence[StationSize]
) -> Iterator[StationDevices]:
    books, units = groups.books, groups.books.units
    count, latest = len(books.stations), books.latest
    serving = total_by(units.device, groups.year.exposure_h + groups.year.down_h, len(latest)) > 0
    in_service = total_by(units.station[latest], units.count[latest] * serving, count)
    listed = total_by(units.station, units.registered, count) > 0
    spreads = groups.spreads(units.station, count)
    for i, fields in enumerate(
        groups.describe_windows(units.station, np.zeros(count, bool), spreads)
    ):
        seen, due = sizes[i].observed, sizes[i].expected
        yield StationDevices(
            station=books.stations[i].name,
            units=int(in_service[i]) if listed[i] else None,
            observed=seen,
            expected=due,
            ratio=poisson.estimate(seen, due, groups.confidence) if due else None,
            size=sizes[i].size,
            **fields,
        )


def compare_channels(groups: Groups, mendings: Mendings) -> Iterator[Channel]:
    """Test each channel's share of the episodes of its station's channels, by the binomial.

    Three names stand for the channels of all the station's voted units. With more names, each is
    a channel of its own. A channel that no record and no register names has had no failure.
    """
    books, units, history = groups.books, groups.books.units, groups.windows.history
    device = np.flatnonzero((units.channel & (units.single | units.registered))[books.latest])
    station = units.station[books.latest[device]]
    failures, episodes = (
        total_by(units.device, counts, len(books.latest))[device]
        for counts in (groups.history.own, groups.sure_history_episodes.episodes)
    )
    all_failures, all_episodes, names = (
        total_by(station, x, len(books.stations))[station]
        for x in (failures, episodes, failures >= 0)
    )
    # One name with no number may stand for all the channels.
    named = [books.inventory.units[unit].name or "" for unit in books.latest[device]]
    numbered = np.array([any(map(str.isdigit, name)) for name in named], dtype=bool)
    tested = np.flatnonzero((all_failures > 0) & ((names > 1) | numbered))
    channels = np.maximum(names, CHANNELS)
    chances = binom.sf(episodes - 1, all_episodes, 1 / channels)
    service_h = station_hours(books, history)[0][station]
    for i, q_value in zip(tested, q_values(chances[tested].tolist()), strict=True):
        assert q_value is not None
        expected = (all_failures[i] - failures[i]) / (channels[i] - 1)
        like_episodes = max(all_episodes[i] - episodes[i], 0.5) / (channels[i] - 1)
        like_per_h = expected / service_h[i], like_episodes / service_h[i]
        yield Channel(
            station=books.stations[station[i]].name,
            device=named[i],
            failures=int(failures[i]),
            expected=float(expected),
            q_value=q_value,
            flagged=False,
            since_mended=mendings.describe(device[i], history[0], like_per_h),
        )
