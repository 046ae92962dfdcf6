"""What each unit shows in a window, and the rates that follow for any group of units."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from faultbook.conventions.periods import YEAR_H
from faultbook.devices.ledger import Failures, Ledger, Window
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Flags, Floats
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


def total_by(group: Counts, values: Floats | Counts | Flags, groups: int) -> Floats:
    return np.bincount(group + 1, values, groups + 1)[1:].astype(float)


def members_of(group: Counts, groups: int) -> list[Counts]:
    """The indices that belong to each group, in order. A group of -1 is left out."""
    ends = np.bincount(group + 1, minlength=groups + 1).cumsum()
    return np.split(np.argsort(group, kind="stable"), ends)[1:-1]


def begun_in(failures: Failures, window: Window) -> Flags:
    return failures.counted & (window[0] <= failures.start) & (failures.start < window[1])


def hours_by_unit(ledger: Ledger, failures: Failures, window: Window) -> tuple[Floats, Floats]:
    """Down time, and exposure: the hours in service less that."""
    units, (first, last) = ledger.units, ledger.readings(window)
    near = (failures.start < window[1]) & (failures.restored > window[0])
    unit = failures.unit[near]
    station = units.station[unit]
    down_s = np.minimum(failures.down_to[near], last[station])
    down_s -= np.maximum(failures.down_from[near], first[station])
    down_s = total_by(unit, np.maximum(down_s, 0), len(units.count))
    service_s = np.minimum(units.until, last[units.station])
    service_s -= np.maximum(units.since, first[units.station])
    return down_s / HOUR_S, np.maximum(units.count * service_s - down_s, 0) / HOUR_S


def station_hours(ledger: Ledger, window: Window) -> tuple[Floats, Floats]:
    """Each station's hours in service, and those with no device down, voted channels aside."""
    every, (first, last) = ledger.failures, ledger.readings(window)
    near = (every.start < window[1]) & (every.restored > window[0])
    order = np.flatnonzero(near & ~ledger.units.channel[every.unit])
    order = order[np.argsort(every.down_from[order], kind="stable")]
    station = ledger.units.station[every.unit[order]]
    reach = np.maximum.accumulate(np.append(0, every.down_to[order]))[:-1]
    begins = np.maximum(np.maximum(every.down_from[order], reach), first[station])
    down_s = np.maximum(np.minimum(every.down_to[order], last[station]) - begins, 0)
    return (last - first) / HOUR_S, (last - first - total_by(station, down_s, len(first))) / HOUR_S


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
