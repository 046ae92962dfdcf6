"""Failures that follow soon after a repair, and how many of them chance would give."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.stats import binom

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, total_by
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Floats
from faultbook.results.devices import Repeats


@dataclass(frozen=True)
class UnitRepeats:
    """For each unit: its failures, those of them that could be repeats, and those that were."""

    failures: Floats
    possible: Floats
    seen: Floats
    by_chance: Floats

    def sum_by(self, group: Counts, groups: int) -> Self:
        return type(self)(*(total_by(group, column, groups) for column in vars(self).values()))

    def p_values(self) -> Floats:
        """Give each unit's chance of so many repeats, or NaN if it could have none.

        The binomial tail is cautious here, since one short gap makes another less likely.
        """
        share = np.minimum(self.by_chance / np.maximum(self.possible, 1), 1)
        return np.where(self.possible > 0, binom.sf(self.seen - 1, self.possible, share), np.nan)

    def test_together(self, significance: float) -> Repeats:
        whole = self.sum_by(np.zeros(len(self.seen), dtype=np.int64), 1)
        p_value = float(whole.p_values()[0]) if whole.possible[0] else None
        return Repeats(
            failures=int(whole.failures[0]),
            seen=int(whole.seen[0]),
            by_chance=float(whole.by_chance[0]),
            p_value=p_value,
            above_chance=p_value is not None and p_value < significance,
        )


def count_repeats(books: DeviceBooks, window: Window, exposure_h: Floats) -> UnitRepeats:
    """Count the failures that begin within w of their unit's last restoration.

    Chance is the mean over all shuffles of the unit's n failures in its T hours of exposure.
    Each gap is then at most w with probability 1 − (1 − w/T)^n (R. Pyke, Journal of the Royal
    Statistical Society B 27, 1965, 395-449). The first gap has only what is left of w since the
    restoration before the window. A rate that changes in the window also gives more repeats.
    Failures that are, or may be, of an outside cause say nothing of a repair, and are left out.
    """
    every, size, within_h = books.sure_failures, len(exposure_h), books.repeat_within_h
    follows = np.diff(every.unit, prepend=-1) == 0
    restored = np.where(follows, np.roll(every.restored, 1), -np.inf)
    chosen = begun_in(every, window) & (books.units.count == 1)[every.unit]
    unit, start, restored = every.unit[chosen], every.start[chosen], restored[chosen]

    count = total_by(unit, chosen[chosen], size)
    left_h = np.maximum(within_h - np.maximum(window[0] - restored, 0) / HOUR_S, 0)
    hours = np.maximum(exposure_h[unit], 1 / HOUR_S)
    chance = 1 - np.maximum(1 - left_h / hours, 0) ** count[unit]
    return UnitRepeats(
        failures=count,
        possible=total_by(unit, left_h > 0, size),
        seen=total_by(unit, start - restored <= within_h * HOUR_S, size),
        by_chance=total_by(unit, chance, size),
    )
