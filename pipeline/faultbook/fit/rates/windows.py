"""Rates in a window: from a timeline's totals to results.fitted.Process and WindowFit."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np
from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.evidence.timelines.clock import HOUR_S, iso
from faultbook.evidence.timelines.timeline import Tally, Timeline
from faultbook.fit.rates import dispersion
from faultbook.fit.rates.poisson import rate, rate_in_range
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process, WindowFit

Window = tuple[float, float]

# Outages that began and ended on one day have no certain hours, which would leave μ unbounded.
_SHORTEST_REPAIR_H = 1 / 60

NO_LOG = Process(
    logged=False,
    records=0,
    outages=0,
    protective=0,
    dangerous=0,
    ended=0,
    censored=0,
    unknown_length=0,
    up_h=0.0,
    down_h=0.0,
    exposure_h=0.0,
    lambda_per_h=None,
    mu_per_h=None,
    failures=0,
    protective_failures=0,
)


def fit_processes(
    timeline: Timeline, windows: Sequence[Window], confidence: float, spread: dispersion.Dispersion
) -> list[Process]:
    """Give the counts and rates of each window.

    A window with no repair to measure borrows the history's μ.
    """
    starts, ends = np.array([(timeline.since, timeline.cutoff), *windows], dtype=float).T
    history, *tallies = timeline.tallies(starts, ends)
    counted = timeline.counted
    known = counted[counted.ended | counted.censored | counted.day_only]
    lengths_s = known.down_to - known.down_from + known.unsure_s / 2
    repair_spread = dispersion.measure_of_repairs(lengths_s / HOUR_S)

    def mu(tally: Tally) -> Parameter | None:
        repairs, most_h = tally.ended + tally.day_only, tally.down_h + tally.unsure_h
        if not repairs or not most_h:
            return None
        widening = dispersion.cap(repair_spread, repairs)
        if not tally.unsure_h:
            return rate(repairs, most_h, confidence, widening)
        least_h = min(max(tally.down_h, repairs * _SHORTEST_REPAIR_H), most_h)
        return rate_in_range(repairs, (least_h, most_h), confidence, widening)

    def lambda_(tally: Tally) -> Parameter | None:
        if not tally.exposure_h:
            return None
        widening = dispersion.cap(spread.outages, max(tally.outages, history.outages))
        return rate(tally.outages, tally.exposure_h, confidence, widening)

    borrowed = mu(history)
    if borrowed:
        borrowed = replace(borrowed, basis="pooled", method="station_history")
    return [
        Process(
            logged=True,
            **tally._asdict(),
            failure_dispersion=dispersion.cap(spread.failures, history.failures),
            lambda_per_h=lambda_(tally),
            mu_per_h=mu(tally) or (borrowed if tally.up_h or tally.down_h else None),
        )
        for tally in tallies
    ]


def add_rows(process: Process, timeline: Timeline, start: float) -> Process:
    """Add the rows and the split of repair time, for a window that ends at the cutoff."""
    records, start = timeline.records, max(start, timeline.since)
    begun = (records.start >= start) & (timeline.used | records.dangerous)
    # Earlier records stand behind the figures too, if they were still down in the window.
    down_to = np.where(records.open, timeline.cutoff, np.fmax(records.end, records.start))
    elapsed = timeline.service.time_before
    down = elapsed(down_to) > elapsed(np.maximum(records.start, start))
    split = begun & ~records.start_day_only & ~records.end_day_only
    split &= (records.start <= records.arrived) & (records.arrived <= records.end)
    wait_h = (records.arrived - records.start)[split] / HOUR_S
    work_h = (records.end - records.arrived)[split] / HOUR_S
    return replace(
        process,
        rows=records[begun | down].rows(),
        overlapping_rows=records[begun & timeline.overlapping].rows(),
        mean_wait_h=float(wait_h.mean()) if split.any() else None,
        mean_work_h=float(work_h.mean()) if split.any() else None,
    )


def window_fit(
    period: Period,
    window: Window,
    machine: Process,
    operator: Process,
    channel: Process | None,
    zone: ZoneInfo,
) -> WindowFit:
    start, end = window
    if not operator.up_h + operator.down_h:  # before the error log began, or out of service
        operator = replace(operator, logged=False)
    return WindowFit(
        period=str(period),
        start=iso(min(start, end), zone),
        end=iso(end, zone),
        machine=machine,
        operator=operator,
        channel=channel,
    )
