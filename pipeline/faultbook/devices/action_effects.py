"""Lays out the episodes before and after each action that was done, and tests its effect."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from faultbook.devices.books import DeviceBooks
from faultbook.devices.comparison import split_idle_lines
from faultbook.devices.effect import bound_forecast, forecast_without_action, measure_own_season
from faultbook.devices.episodes import EpisodeCounts, MarkedFailures, count_episodes
from faultbook.devices.renumbering import NamePair
from faultbook.evidence.equipment.device_log import Failures, Window
from faultbook.evidence.equipment.hours import begun_in, hours_by_unit, total_by
from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Floats
from faultbook.results.devices import Effect, EffectTest

F = TypeVar("F", bound=Failures)

YEAR_S, MOST_AFTER_S, LEAST_AFTER_S = 365 * DAY_S, 730 * DAY_S, 90 * DAY_S
_SAME_WORK_S = 31 * DAY_S  # a replacement so near an action is taken as that action


@dataclass(frozen=True)
class Treatment:
    """An action done on one device, or on a whole station. Its own day is on neither side."""

    station: int
    device: int | None
    day: Window

    @property
    def subject(self) -> int:
        return self.station if self.device is None else self.device


class ActionTest(NamedTuple):
    """An action's test, or the reason that it has none."""

    effect: Effect
    test: EffectTest | None = None
    withheld: tuple[str, ...] = ()


class _ByStart(Generic[F]):
    """Failures in order of start, so that those near a window are found without reading all."""

    def __init__(self, failures: F, until: Floats) -> None:
        order = np.argsort(failures.start, kind="stable")
        self._failures, self._reach = failures[order], np.maximum.accumulate(until[order])

    def near(self, window: Window) -> F:
        last = self._failures.start.searchsorted(window[1])
        return self._failures[self._reach.searchsorted(window[0]) : last]


class EffectTester:
    """Compares a device with its like, and a station with the other stations."""

    def __init__(
        self,
        books: DeviceBooks,
        done: Sequence[Treatment],
        renamed: Sequence[NamePair],
        sizes: Floats,
        confidence: float,
    ) -> None:
        self._books, self._done, self._confidence = books, done, confidence
        self._new_names = {pair.old: pair.new for pair in renamed}
        # A station's hours are weighed by its equipment, if that of every station is known.
        self._sizes = sizes if (sizes > 0).all() else np.ones(len(sizes))
        self._select_group = cache(self._select_failures_of_group)
        self._select_station = cache(self._select_failures_of_station)

    def __call__(self, action: Treatment) -> ActionTest:
        """Test the action on the time between the other changes to its subject.

        So of two actions, neither takes the other's credit.
        """
        cutoff, (day, begins) = self._books.cutoff, action.day
        alike = [a for a in self._done if (a.device is None) == (action.device is None)]
        changes = [a.day for a in alike if a.subject == action.subject and a is not action]
        changes += self._list_replacements(action)
        first = max([day - YEAR_S, *(other[1] for other in changes if other[1] <= day)])
        ends = min([begins + MOST_AFTER_S, *(other[0] for other in changes if other[0] >= begins)])
        earlier, later = (first, day), (begins, max(begins, min(ends, cutoff)))
        running = ends > cutoff
        fresh = running and cutoff - begins < LEAST_AFTER_S
        crowded = first > day - YEAR_S or ends < min(cutoff, begins + MOST_AFTER_S)

        treated = action.subject
        before, after = self._count(action, earlier), self._count(action, later)
        if not before.at_risk_h[treated] or not (after.at_risk_h[treated] or fresh):
            return ActionTest("not_shown", None, ("other_action" if crowded else "not_observed",))
        if not after.at_risk_h[treated]:
            return ActionTest("too_early")
        count, hours = after.episodes[treated], after.at_risk_h[treated]
        hidden = self._count_hidden(action, earlier, later)
        season = self._measure_season(action, later)

        untreated = np.ones(len(before.episodes), dtype=bool)
        untreated[[treated, *(a.subject for a in alike if first <= a.day[0] < later[1])]] = False
        if action.device is not None:
            units = self._books.units.count[self._books.latest]
            line, share = split_idle_lines(before.episodes + after.episodes + ~untreated, units)
            before, after = (
                EpisodeCounts(one.episodes[line], one.at_risk_h[line] * share)
                for one in (before, after)
            )
            treated, untreated = int(line.searchsorted(treated)), untreated[line]
        forecast = forecast_without_action(before, after, treated, untreated)
        if forecast is None:
            return ActionTest("not_shown", withheld=("no_peers",))

        # One year cannot tell a unit's own season from chance, so an effect must hold either way.
        low, high = forecast.times(min(1, season)), forecast.times(max(1, season))
        test = EffectTest(
            before=int(before.episodes[treated]),
            before_h=float(before.at_risk_h[treated]),
            after=int(count),
            after_h=float(hours),
            peers=int((before.at_risk_h > 0).sum()) - 1,
            predicted=bound_forecast(low, high, self._confidence),
            p_fewer=low.chance_of_at_most(count),
            p_more=high.chance_of_at_least(count),
            p_none=low.chance_of_at_most(0),
            p_fewer_if={
                why: low.chance_of_at_most(count + n) for why, n in hidden.items() if n > 0
            },
            running=running,
            fresh=fresh,
            crowded=crowded,
            joint=action.day in changes,
        )
        return ActionTest("not_shown", test)

    def _list_replacements(self, action: Treatment) -> list[Window]:
        """List the days on which the register shows a new unit, apart from the action's own."""
        if action.device is None:
            return []
        books = self._books
        own = np.flatnonzero(books.units.device == action.device)
        moments = sorted(books.inventory.units[unit].since for unit in own)[1:]
        return [(at, at) for at in moments if abs(at - action.day[0]) > _SAME_WORK_S]

    def _measure_season(self, action: Treatment, later: Window) -> float:
        day, years_after = action.day[0], (later[1] - later[0]) / YEAR_S
        first = day - YEAR_S
        year = self._count(action, (first, day))
        same_days = self._count(action, (first, first + years_after % 1 * YEAR_S))
        return measure_own_season(year.episodes, same_days.episodes, action.subject, years_after)

    def _count(self, action: Treatment, window: Window) -> EpisodeCounts:
        """Count the episodes of every station, or of every device that is like the treated one."""
        books, units = self._books, self._books.units
        if action.device is None:
            first, last = books.readings(window)
            marked = books.own_failures
            opened = begun_in(marked, window) & marked.opens
            episodes = total_by(units.station[marked.unit], opened, len(first))
            return EpisodeCounts(episodes, (last - first) / HOUR_S * self._sizes)
        group = int(books.peer_group[books.latest[action.device]])
        every, own = self._select_group(group)
        _, exposure_h = hours_by_unit(books, every.near(window), window)
        device = np.where(books.peer_group == group, units.device, -1)
        counted = count_episodes(own.near(window), window, exposure_h)
        return counted.sum_by(device, books.inventory.devices)

    def _count_hidden(self, action: Treatment, earlier: Window, later: Window) -> dict[str, int]:
        """Count, for each doubt, the rise in failures that may be its own but are filed apart."""
        books, units, failures = (
            self._books,
            self._books.units,
            self._select_station(action.station),
        )
        here = units.station == action.station
        own = here if action.device is None else units.device == action.device
        doubted = {"put_down_to_others": own[failures.unit] & ~failures.own}
        if action.device is not None:
            untyped = books.peer_group >= len(books.types)
            alike = untyped | (units.type == units.type[books.latest[action.device]])
            unnamed = here & alike & (units.device < 0)
            doubted["unnamed_failures"] = unnamed[failures.unit] & failures.own
            if action.device in self._new_names:
                renamed = units.device == self._new_names[action.device]
                doubted["renumbered"] = renamed[failures.unit]
        scale = (later[1] - later[0]) / (earlier[1] - earlier[0])

        def count_rise(some: Failures) -> int:
            return int(begun_in(some, later).sum() - scale * begun_in(some, earlier).sum())

        return {why: count_rise(failures[np.flatnonzero(which)]) for why, which in doubted.items()}

    def _select_failures_of_group(
        self, group: int
    ) -> tuple[_ByStart[Failures], _ByStart[MarkedFailures]]:
        every, own = self._books.failures, self._books.own_failures
        member = self._books.peer_group == group
        every, own = every[member[every.unit]], own[member[own.unit]]
        return _ByStart(every, every.restored), _ByStart(own, own.dead_until)

    def _select_failures_of_station(self, station: int) -> Failures:
        every = self._books.failures
        return every[self._books.units.station[every.unit] == station]
