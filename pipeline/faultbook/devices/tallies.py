"""What each unit shows in a window, and the rates that follow for any group of units."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from faultbook.conventions.periods import YEAR_H
from faultbook.devices.ledger import Ledger
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, hours_by_unit, total_by
from faultbook.evidence.timelines.clock import Counts, Flags, Floats
from faultbook.fit.rates import dispersion, poisson
from faultbook.results.common import Estimate, OpenEstimate
from faultbook.results.devices import FailureWindow

CONSEQUENCES = ("delay_min", "trains", "cancelled", "cost")


@dataclass(frozen=True)
class Tally:
    """Sums for each unit or group. `consequences` and `stated` have a row for each kind."""

    failures: Floats
    dangerous: Floats
    ended: Floats
    unknown_length: Floats
    repair_h: Floats  # the whole lengths of those that began in the window
    down_h: Floats
    exposure_h: Floats
    records: Floats
    consequences: Floats
    stated: Floats

    def by(self, group: Counts, groups: int) -> Self:
        """Summed. A group of -1 is left out."""

        def summed(values: Floats) -> Floats:
            if values.ndim > 1:
                return np.array([summed(row) for row in values])
            return total_by(group, values, groups)

        return type(self)(*(summed(getattr(self, f.name)) for f in fields(self)))


class Tallies:
    """Makes the tally of any window."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        columns = [ledger.logged(name) for name in CONSEQUENCES]
        self.logged = [not np.isnan(column).all() for column in columns]
        self._columns = {i: column for i, column in enumerate(columns) if self.logged[i]}

    def of(self, window: Window) -> Tally:
        ledger, size = self._ledger, len(self._ledger.units.count)
        every = ledger.failures
        begun = every[np.flatnonzero(begun_in(every, window))]
        dangerous = (window[0] <= every.dangerous_from) & (every.dangerous_from < window[1])
        start = ledger.records.start
        rows = np.flatnonzero(ledger.record_counted & (window[0] <= start) & (start < window[1]))
        row_unit = ledger.record_unit[rows]
        consequences, stated = np.zeros((2, len(CONSEQUENCES), size))
        for kind, column in self._columns.items():
            consequences[kind] = total_by(row_unit, np.nan_to_num(column[rows]), size)
            stated[kind] = total_by(row_unit, ~np.isnan(column[rows]), size)
        down_h, exposure_h = hours_by_unit(ledger, every, window)
        return Tally(
            failures=total_by(begun.unit, begun.counted, size),
            dangerous=total_by(every.unit[dangerous], dangerous[dangerous], size),
            ended=total_by(begun.unit, begun.ended, size),
            unknown_length=total_by(begun.unit, np.isnan(begun.length_h), size),
            repair_h=total_by(begun.unit, np.nan_to_num(begun.length_h), size),
            down_h=down_h,
            exposure_h=exposure_h,
            records=total_by(row_unit, np.ones(len(rows)), size),
            consequences=consequences,
            stated=stated,
        )

    def windows(
        self, tally: Tally, has_rate: Flags, repair_spread: Floats, confidence: float
    ) -> Iterator[FailureWindow]:
        """One for each group of the tally."""
        known = (tally.stated > 0) | ((tally.records == 0) & np.array(self.logged)[:, None])
        consequences = np.where(known, tally.consequences, np.array(None)).T.tolist()
        untimed = (tally.failures > 0) & (tally.failures == tally.unknown_length)
        down_h = np.where(untimed & (tally.down_h == 0), np.array(None), tally.down_h).tolist()
        for i, (delay_min, trains, cancelled, cost) in enumerate(consequences):
            failures = int(tally.failures[i])
            exposure_h = float(tally.exposure_h[i]) if has_rate[i] else None
            rate = poisson.estimate(failures, exposure_h, confidence) if exposure_h else None
            yield FailureWindow(
                failures=failures,
                down_h=down_h[i],
                exposure_h=exposure_h,
                lambda_per_h=rate,
                failures_per_year=rate and scaled(rate, YEAR_H),
                mtbf_h=inverted(rate) if rate else None,
                mttr_h=_mttr(
                    int(tally.ended[i]), float(tally.repair_h[i]), repair_spread[i], confidence
                ),
                unknown_length=int(tally.unknown_length[i]),
                dangerous=int(tally.dangerous[i]),
                delay_min=delay_min,
                trains=trains,
                cancelled=cancelled,
                cost=cost,
            )


def repair_spread(lengths_h: Floats) -> float:
    """How much more these repair times vary than exponential ones."""
    return dispersion.of_repairs(lengths_h[~np.isnan(lengths_h)])


def scaled(estimate: Estimate, by: float) -> Estimate:
    return Estimate(value=estimate.value * by, lower=estimate.lower * by, upper=estimate.upper * by)


def inverted(rate: Estimate) -> OpenEstimate:
    value, lower, upper = (1 / x if x else None for x in (rate.value, rate.upper, rate.lower))
    return OpenEstimate(value=value, lower=lower, upper=upper)


def _mttr(ended: int, repair_h: float, spread: float, confidence: float) -> Estimate | None:
    """The hours under repair, those of open failures included, over the repairs that ended."""
    if not ended or not repair_h:
        return None
    widening = float(dispersion.limited(spread, ended))
    lower, upper = poisson.limits(ended / widening, repair_h / widening, confidence)
    return Estimate(value=repair_h / ended, lower=1 / upper, upper=1 / lower)
