"""Lays out the failures before and after each action that was done, and tests its effect."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from msgspec.structs import replace

from faultbook.devices.comparison import one_by_one
from faultbook.devices.effect import Counted, effect_test, predict
from faultbook.devices.ledger import Ledger
from faultbook.evidence.equipment.device_log import Failures, Window
from faultbook.evidence.equipment.hours import begun_in, hours_by_unit, total_by
from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Counts, Floats
from faultbook.results.devices import Effect, EffectTest

BEFORE_S, MOST_AFTER_S, LEAST_AFTER_S = 365 * DAY_S, 730 * DAY_S, 90 * DAY_S


@dataclass(frozen=True)
class Treatment:
    """An action done on one device, or on a whole station. Its own day is on neither side."""

    station: int
    device: int | None
    day: Window


@dataclass(frozen=True)
class Judgement:
    effect: Effect
    test: EffectTest | None = None
    withheld: tuple[str, ...] = ()


class Judge:
    """A device is compared with those of its type, and a station with the other stations."""

    def __init__(
        self, ledger: Ledger, done: Sequence[Treatment], sizes: Floats, confidence: float
    ) -> None:
        self._ledger, self._done, self._confidence = ledger, done, confidence
        # A station's hours are weighed by its equipment, if that of every station is known.
        self._sizes = sizes if (sizes > 0).all() else np.ones(len(sizes))
        self._failures_of = cache(self._failures_of_type)

    def __call__(self, action: Treatment) -> Judgement:
        cutoff, begins = self._ledger.cutoff, action.day[1]
        alike = [a for a in self._done if (a.device is None) == (action.device is None)]
        treated = _subject(action)
        later = [a.day[0] for a in alike if _subject(a) == treated and a.day[0] >= begins]
        ends = min([begins + MOST_AFTER_S, *later])
        earlier, since = action.day[0] - BEFORE_S, (begins, max(begins, min(ends, cutoff)))
        running = ends > cutoff
        fresh = running and cutoff - begins < LEAST_AFTER_S

        before, loose_before = self._counted(action, (earlier, action.day[0]))
        after, loose_after = self._counted(action, since)
        if not before.exposure_h[treated] or not (after.exposure_h[treated] or fresh):
            return Judgement("not_shown", withheld=("not_observed",))
        if not after.exposure_h[treated]:
            return Judgement("too_early")
        untreated = np.ones(len(before.failures), dtype=bool)
        untreated[[treated, *(_subject(a) for a in alike if earlier <= a.day[0] < since[1])]] = (
            False
        )
        if action.device is not None:
            units = self._ledger.units.count[self._ledger.latest]
            line, share = one_by_one(before.failures + after.failures + ~untreated, units)
            before, after = (
                Counted(one.failures[line], one.exposure_h[line] * share) for one in (before, after)
            )
            treated, untreated = int(line.searchsorted(treated)), untreated[line]
        prediction = predict(before, after, treated, untreated)
        if prediction is None:
            return Judgement("not_shown", withheld=("no_peers",))

        test = effect_test(before, after, treated, prediction, self._confidence)
        hidden = max(0.0, loose_after - loose_before * test.after_h / test.before_h)
        with_unnamed = prediction.at_most(test.after + np.floor(hidden))
        test = replace(test, p_fewer_with_unnamed=with_unnamed, running=running, fresh=fresh)
        return Judgement("not_shown", test)

    def _counted(self, action: Treatment, window: Window) -> tuple[Counted, float]:
        """With the station's failures that name no device, and may be this one's."""
        ledger, units = self._ledger, self._ledger.units
        if action.device is None:
            first, last = ledger.readings(window)
            station = units.station[ledger.failures.unit[begun_in(ledger.failures, window)]]
            return Counted(_count(station, len(first)), (last - first) / HOUR_S * self._sizes), 0
        of_type = int(units.type[ledger.latest[action.device]])
        failures, reach = self._failures_of(of_type)
        failures = failures[reach.searchsorted(window[0]) : failures.start.searchsorted(window[1])]
        unit = failures.unit[begun_in(failures, window)]
        device = np.where(units.type == of_type, units.device, -1)
        _, exposure_h = hours_by_unit(ledger, failures, window)
        counted = Counted(
            _count(device[unit], ledger.inventory.devices),
            total_by(device, exposure_h, ledger.inventory.devices),
        )
        return counted, float(((device[unit] < 0) & (units.station[unit] == action.station)).sum())

    def _failures_of_type(self, of_type: int) -> tuple[Failures, Floats]:
        """With those of no known device or type, by start; and the latest restoration so far."""
        ledger, units = self._ledger, self._ledger.units
        untyped = np.array([name is None for name in ledger.types])[units.type] & (units.device < 0)
        own = np.flatnonzero(((units.type == of_type) | untyped)[ledger.failures.unit])
        failures = ledger.failures[own[np.argsort(ledger.failures.start[own], kind="stable")]]
        return failures, np.maximum.accumulate(failures.restored)


def _subject(action: Treatment) -> int:
    return action.station if action.device is None else action.device


def _count(group: Counts, groups: int) -> Floats:
    return total_by(group, np.ones(len(group)), groups)
