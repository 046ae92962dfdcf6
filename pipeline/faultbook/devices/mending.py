"""How a device has fared since it was last worked on, so that a cured one is not blamed."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np
from scipy.stats import poisson

from faultbook.devices.action_effects import Treatment
from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.hours import total_by
from faultbook.evidence.timelines.clock import HOUR_S, day
from faultbook.results.devices import SinceMended


class Mendings:
    """Each device's failures since its last action, or since its unit was replaced."""

    def __init__(self, books: DeviceBooks, done: Sequence[Treatment], zone: ZoneInfo) -> None:
        units, count, own = books.units, books.inventory.devices, books.own_failures
        replaced = total_by(units.device, np.ones(len(units.device)), count) > 1
        installed = [books.inventory.units[unit].since for unit in books.latest]
        self._zone, self._at = zone, np.where(replaced, installed, -np.inf)
        self._from = self._at.copy()  # an action's own day is left out
        for action in done:
            if action.device is not None and action.day[0] >= self._at[action.device]:
                self._at[action.device], self._from[action.device] = action.day

        device = units.device[own.unit]
        since = own.counted & (own.start >= np.append(self._from, np.inf)[device])
        gap_h = (own.start - np.roll(own.restored, 1)) / HOUR_S
        repeats = (np.diff(own.unit, prepend=-1) == 0) & (gap_h <= books.repeat_within_h)
        self._failures, self._episodes, self._repeats = (
            total_by(device, since & chosen, count) for chosen in (since, own.opens, repeats)
        )
        station, read = units.station[books.latest], books.clock.read
        self._hours = (read(station, books.cutoff) - read(station, self._from)) / HOUR_S
        dead_s = np.minimum(own.dead_until, books.cutoff) - own.restored
        dead_h = total_by(device, since * np.maximum(dead_s, 0), count) / HOUR_S
        self._at_risk_h = np.maximum(self._hours - dead_h, 0)

    def describe(
        self, device: int, after: float, like_per_h: tuple[float, float] | None
    ) -> SinceMended | None:
        """Describe a device that was mended after this moment.

        `like_per_h` are the failures and the episodes an hour of its like, if it has any.
        """
        if self._at[device] < after:
            return None
        expected, p_value = None, None
        if like_per_h is not None:
            failures_per_h, episodes_per_h = like_per_h
            expected = float(failures_per_h * self._hours[device])
            due = episodes_per_h * max(self._at_risk_h[device], 1)
            p_value = float(poisson.sf(self._episodes[device] - 1, due))
        return SinceMended(
            day=day(self._at[device], self._zone),
            failures=int(self._failures[device]),
            expected=expected,
            p_value=p_value,
            repeats=int(self._repeats[device]),
        )
