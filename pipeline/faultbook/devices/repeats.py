"""Failures that follow soon after a repair, and how many of them chance would give."""

from dataclasses import dataclass

import numpy as np

from faultbook.devices.comparison import chance_of_at_least
from faultbook.devices.ledger import Ledger
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, total_by
from faultbook.evidence.timelines.clock import HOUR_S, Floats
from faultbook.results.devices import Repeats


@dataclass(frozen=True)
class UnitRepeats:
    """For each unit: its failures, those of them that could be repeats, and those that were."""

    failures: Floats
    possible: Floats
    seen: Floats
    by_chance: Floats

    def in_all(self, significance: float) -> Repeats:
        """The binomial tail is cautious here, since one short gap makes another less likely."""
        possible, seen, by_chance = self.possible.sum(), self.seen.sum(), self.by_chance.sum()
        p_value = None
        if possible:
            share = np.minimum(by_chance / possible, 1)
            p_value = float(chance_of_at_least(seen, possible, share))
        return Repeats(
            failures=int(self.failures.sum()),
            seen=int(seen),
            by_chance=float(by_chance),
            p_value=p_value,
            above_chance=p_value is not None and p_value < significance,
        )


def repeats(ledger: Ledger, window: Window, exposure_h: Floats, within_h: float) -> UnitRepeats:
    """A repeat begins within `within_h` of its unit's last restoration.

    Chance is the mean over all shuffles of the unit's n failures in its T hours of exposure.
    Each gap is then at most w with probability 1 − (1 − w/T)^n (R. Pyke, Journal of the Royal
    Statistical Society B 27, 1965, 395-449). The first gap has only what is left of w since the
    restoration before the window. A rate that changes in the window also gives more repeats.
    """
    every, size = ledger.failures, len(exposure_h)
    follows = np.diff(every.unit, prepend=-1) == 0
    restored = np.where(follows, np.roll(every.restored, 1), -np.inf)
    chosen = begun_in(every, window) & (ledger.units.count == 1)[every.unit]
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
