"""How fast failures are put right: notice, arrival, work, and the whole restoration."""

from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
from lifelines import KaplanMeierFitter
from statsmodels.stats.proportion import proportion_confint

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import total_by
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Flags, Floats, iso
from faultbook.results.common import Curve, Estimate
from faultbook.results.devices import Failure, Phase, PhaseName
from faultbook.settings.assumptions import Targets

LONGEST_LISTED = 10
_CURVE_POINTS = 60
_EQUAL = 1e-9


@dataclass(frozen=True)
class RestorationStep:
    """One step of every failure. `hours` is NaN where its times are missing or out of order."""

    name: PhaseName
    hours: Floats
    open: Flags
    target_h: float | None


def time_steps(books: DeviceBooks, targets: Targets) -> list[RestorationStep]:
    """Time the steps that the log has times for. A failure has the times of its first record."""
    failures, records, cutoff = books.failures, books.records, books.cutoff
    station = books.units.station[failures.unit]
    start = np.where(records.start_day_only[failures.record], np.nan, failures.start)

    def moments(column: str) -> tuple[Floats, Flags]:
        """Read a moment, and mark the open failures that wait for it where books record it."""
        at = books.read_column(column)[failures.record]
        at = np.where(at <= cutoff, at, np.nan)
        recorded = total_by(station, ~np.isnan(at), len(books.stations)) > 0
        return at, failures.open & np.isnan(at) & recorded[station]

    def step(name: PhaseName, began: Floats, ended: Floats, waiting: Flags) -> RestorationStep:
        hours = (np.where(waiting, cutoff, ended) - began) / HOUR_S
        in_order = (hours >= 0) & (began >= start)
        target_h = targets.response_h if name == "response" else None
        return RestorationStep(name, np.where(in_order, hours, np.nan), waiting, target_h)

    (notified, not_notified), (arrived, not_arrived) = moments("notified"), moments("arrived")
    every = [
        step("notifying", start, notified, not_notified & np.isnan(arrived)),
        step("response", np.where(np.isnan(notified), start, notified), arrived, not_arrived),
        step("work", arrived, np.where(failures.ended, failures.restored, np.nan), failures.open),
        RestorationStep("restoration", failures.length_h, failures.open, targets.restoration_h),
    ]
    return [step for step in every if not np.isnan(step.hours).all()]


def estimate_phase(step: RestorationStep, chosen: Flags, confidence: float) -> Phase:
    """Give the Kaplan-Meier estimate S(t) = ∏ (1 − ended / at risk), with open failures censored.

    E. L. Kaplan and P. Meier, Journal of the American Statistical Association 53 (1958), 457-481.
    The share within the target has exact binomial limits, for as many failures as are known to be
    within it or beyond it. Failures without times are left out, and may differ from the rest.
    """
    timed = chosen & ~np.isnan(step.hours)
    hours, still_open = step.hours[timed], step.open[timed]
    times, completed = _estimate_completion(hours, still_open)
    within, breaches = None, None
    if step.target_h is not None:
        beyond = hours > step.target_h
        breaches, decided = int(beyond.sum()), int((beyond | ~still_open).sum())
        if decided:
            share = float(np.append(0, completed)[times.searchsorted(step.target_h, side="right")])
            lower, upper = proportion_confint(share * decided, decided, 1 - confidence, "beta")
            within = Estimate(value=share, lower=float(lower), upper=float(upper))
    levels = np.linspace(0, 1, _CURVE_POINTS + 1)[1:] - _EQUAL
    drawn = np.unique(np.minimum(completed.searchsorted(levels), len(times) - 1))[: len(times)]
    return Phase(
        phase=step.name,
        failures=len(hours),
        open=int(still_open.sum()),
        untimed=int(chosen.sum()) - len(hours),
        median_h=_quantile(times, completed, 0.5),
        p90_h=_quantile(times, completed, 0.9),
        target_h=step.target_h,
        within_target=within,
        breaches=breaches,
        curve=Curve(x=times[drawn].tolist(), y=completed[drawn].tolist()),
    )


def find_longest(books: DeviceBooks, window: Window) -> Counts:
    """Find the longest of the failures that were down in the window, by their whole length."""
    failures = books.failures
    first, _ = books.readings(window)
    down = failures.down_to > np.maximum(
        failures.down_from, first[books.units.station[failures.unit]]
    )
    found = np.flatnonzero(down & ~np.isnan(failures.length_h))
    return found[np.lexsort((failures.start[found], -failures.length_h[found]))][:LONGEST_LISTED]


def find_open(books: DeviceBooks) -> Counts:
    found = np.flatnonzero(books.failures.open)
    return found[np.argsort(books.failures.start[found], kind="stable")]


def describe_failures(
    books: DeviceBooks, which: Counts, target_h: float | None, zone: ZoneInfo
) -> Iterator[Failure]:
    failures, records = books.failures[which], books.records
    for i, record in enumerate(failures.record):
        unit, hours = books.inventory.units[failures.unit[i]], float(failures.length_h[i])
        yield Failure(
            station=books.stations[unit.station].name,
            device=unit.name or records.device[record],
            start=iso(failures.start[i], zone),
            hours=hours,
            open=bool(failures.open[i]),
            breach=None if target_h is None else hours > target_h,
            file=records.file[record],
            sheet=records.sheet[record],
            row=int(records.row[record]),
        )


def _estimate_completion(hours: Floats, still_open: Flags) -> tuple[Floats, Floats]:
    """Give the times at which some ended, and 1 − S there."""
    times, ended = np.unique(hours[~still_open], return_counts=True)
    if not len(times):
        return times, times
    fitted = KaplanMeierFitter().fit(
        np.append(times, hours[still_open]),
        np.arange(len(times) + still_open.sum()) < len(times),
        weights=np.append(ended, np.ones(still_open.sum())),
        timeline=times,
    )
    return times, 1 - fitted.survival_function_.to_numpy(dtype=float).ravel()


def _quantile(times: Floats, completed: Floats, level: float) -> float | None:
    """Find where the curve reaches a level. If it rests there, take the middle of that stretch."""
    first, last = completed.searchsorted([level - _EQUAL, level + _EQUAL])
    if first == len(times):
        return None
    return float(times[first] + times[min(last, len(times) - 1)]) / 2
