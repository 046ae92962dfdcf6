"""What each unit shows in a window, and the rates that follow for any group of units."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from faultbook.conventions.periods import YEAR_H
from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, hours_by_unit, total_by
from faultbook.evidence.timelines.clock import Counts, Flags, Floats
from faultbook.fit.rates import dispersion, poisson
from faultbook.results.common import Estimate, OpenEstimate
from faultbook.results.devices import FailureWindow

CONSEQUENCES = ("delay_min", "trains", "cancelled", "cost")
_DELAY = CONSEQUENCES.index("delay_min")


@dataclass(frozen=True)
class UnitTotals:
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
    not_own: Floats
    not_own_down_h: Floats
    own_delay_min: Floats
    maybe_outside: Floats

    @property
    def own(self) -> Floats:
        return self.failures - self.not_own

    def sum_by(self, group: Counts, groups: int) -> Self:
        """Sum the rows of each group. A group of -1 is left out."""

        def sum_groups(values: Floats) -> Floats:
            if values.ndim > 1:
                return np.array([sum_groups(row) for row in values])
            return total_by(group, values, groups)

        return type(self)(*(sum_groups(getattr(self, f.name)) for f in fields(self)))


class Totaller:
    """Adds up the totals of any window."""

    def __init__(self, books: DeviceBooks) -> None:
        self._books = books
        columns = [books.read_column(name) for name in CONSEQUENCES]
        self.logged = [not np.isnan(column).all() for column in columns]
        self._columns = {i: column for i, column in enumerate(columns) if self.logged[i]}

    def sum_window(self, window: Window) -> UnitTotals:
        books, size = self._books, len(self._books.units.count)
        every = books.failures
        begun = every[np.flatnonzero(begun_in(every, window))]
        dangerous = (window[0] <= every.dangerous_from) & (every.dangerous_from < window[1])
        start = books.records.start
        rows = np.flatnonzero(books.record_counted & (window[0] <= start) & (start < window[1]))
        row_unit = books.record_unit[rows]
        consequences, stated = np.zeros((2, len(CONSEQUENCES), size))
        for kind, column in self._columns.items():
            consequences[kind] = total_by(row_unit, np.nan_to_num(column[rows]), size)
            stated[kind] = total_by(row_unit, ~np.isnan(column[rows]), size)
        down_h, exposure_h = hours_by_unit(books, every, window)
        others = every[np.flatnonzero(~every.own)]
        delay_min = self._columns[_DELAY][rows] if _DELAY in self._columns else np.zeros(len(rows))
        return UnitTotals(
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
            not_own=total_by(begun.unit, ~begun.own, size),
            not_own_down_h=hours_by_unit(books, others, window)[0],
            own_delay_min=total_by(
                row_unit, np.nan_to_num(delay_min) * books.record_own[rows], size
            ),
            maybe_outside=total_by(begun.unit, begun.maybe_outside, size),
        )

    def windows(
        self, tally: UnitTotals, has_rate: Flags, repair_spread: Floats, confidence: float
    ) -> Iterator[FailureWindow]:
        """Give the figures of each group. Only its own failures count in its rate."""
        known = (tally.stated > 0) | ((tally.records == 0) & np.array(self.logged)[:, None])
        consequences = np.where(known, tally.consequences, np.array(None)).T.tolist()
        untimed = (tally.failures > 0) & (tally.failures == tally.unknown_length)
        down_h = np.where(untimed & (tally.down_h == 0), np.array(None), tally.down_h).tolist()
        for i, (delay_min, trains, cancelled, cost) in enumerate(consequences):
            failures, not_own = int(tally.failures[i]), int(tally.not_own[i])
            exposure_h = float(tally.exposure_h[i]) if has_rate[i] else None
            own = failures - not_own
            rate = poisson.estimate(own, exposure_h, confidence) if exposure_h else None
            yield FailureWindow(
                failures=failures,
                down_h=down_h[i],
                exposure_h=exposure_h,
                lambda_per_h=rate,
                failures_per_year=rate and scale_estimate(rate, YEAR_H),
                mtbf_h=invert_rate(rate) if rate else None,
                mttr_h=_mttr(
                    int(tally.ended[i]), float(tally.repair_h[i]), repair_spread[i], confidence
                ),
                unknown_length=int(tally.unknown_length[i]),
                dangerous=int(tally.dangerous[i]),
                delay_min=delay_min,
                trains=trains,
                cancelled=cancelled,
                cost=cost,
                not_own=not_own,
                not_own_down_h=float(tally.not_own_down_h[i]),
            )


def measure_repair_spread(lengths_h: Floats) -> float:
    """Say how much more these repair times vary than exponential ones."""
    return dispersion.measure_of_repairs(lengths_h[~np.isnan(lengths_h)])


def scale_estimate(estimate: Estimate, by: float) -> Estimate:
    return Estimate(value=estimate.value * by, lower=estimate.lower * by, upper=estimate.upper * by)


def invert_rate(rate: Estimate) -> OpenEstimate:
    value, lower, upper = (1 / x if x else None for x in (rate.value, rate.upper, rate.lower))
    return OpenEstimate(value=value, lower=lower, upper=upper)


def _mttr(ended: int, repair_h: float, spread: float, confidence: float) -> Estimate | None:
    """Divide the hours under repair, those of open failures included, by the repairs that ended."""
    if not ended or not repair_h:
        return None
    widening = float(dispersion.cap(spread, ended))
    lower, upper = poisson.limits(ended / widening, repair_h / widening, confidence)
    return Estimate(value=repair_h / ended, lower=1 / upper, upper=1 / lower)
