"""Rates in a window: from a timeline's totals to results.fitted.Process and WindowFit."""

from collections.abc import Sequence
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.fit.rates import dispersion
from faultbook.fit.rates.poisson import rate
from faultbook.fit.timelines.clock import HOUR_S, Spans, iso, moment
from faultbook.fit.timelines.records import Records
from faultbook.fit.timelines.timeline import Tally, Timeline, settled
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process, WindowFit

Window = tuple[float, float]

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
)


def processes(
    timeline: Timeline, windows: Sequence[Window], confidence: float, spread: float = 1.0
) -> list[Process]:
    """The counts and rates of each window. `spread` is the dispersion of the failure count.

    A window with no repair to measure borrows the history's μ.
    """
    known = timeline.counted[timeline.counted.ended | timeline.counted.censored]
    repair_spread = dispersion.of_repairs((known.down_to - known.down_from) / HOUR_S)

    def mu(tally: Tally) -> Parameter | None:
        if not tally.ended or not tally.down_h:
            return None
        widening = dispersion.limited(repair_spread, tally.ended)
        return rate(tally.ended, tally.down_h, confidence, widening)

    def lambda_(tally: Tally) -> Parameter | None:
        if not tally.exposure_h:
            return None
        widening = dispersion.limited(spread, max(tally.outages, timeline.history.outages))
        return rate(tally.outages, tally.exposure_h, confidence, widening)

    borrowed = mu(timeline.history)
    if borrowed:
        borrowed = replace(borrowed, basis="pooled", method="station_history")
    starts, ends = np.array(windows, dtype=float).reshape(-1, 2).T
    return [
        Process(
            logged=True,
            **tally._asdict(),
            lambda_per_h=lambda_(tally),
            mu_per_h=mu(tally) or (borrowed if tally.up_h or tally.down_h else None),
        )
        for tally in timeline.tallies(starts, ends)
    ]


def detailed(process: Process, timeline: Timeline, start: float) -> Process:
    """With the rows and the split of repair time, for a window that ends at the cutoff."""
    records, start = timeline.records, max(start, timeline.since)
    begun = (records.start >= start) & (timeline.used | records.dangerous)
    # Earlier records stand behind the figures too, if they were still down in the window.
    down_to = np.where(records.open, timeline.cutoff, np.fmax(records.end, records.start))
    elapsed = timeline.service.elapsed
    down = elapsed(down_to) > elapsed(np.maximum(records.start, start))
    split = begun & ~records.start_day_only & ~records.end_day_only
    split &= (records.start <= records.arrived) & (records.arrived <= records.end)
    wait_h = (records.arrived - records.start)[split] / HOUR_S
    work_h = (records.end - records.arrived)[split] / HOUR_S
    return replace(
        process,
        rows=records[begun | down].rows(),
        mean_wait_h=float(wait_h.mean()) if split.any() else None,
        mean_work_h=float(work_h.mean()) if split.any() else None,
    )


def bounds(period: Period, zone: ZoneInfo) -> Window:
    return moment(period.start, zone), moment(period.end, zone)


def window_fit(
    period: Period, window: Window, machine: Process, operator: Process, zone: ZoneInfo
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
    )


def fit_rates(
    failures: Records,
    errors: Records | None,
    *,
    zone: ZoneInfo,
    since: date,
    period: Period,
    confidence: float = 0.9,
    open_within_h: float = 168,
    period_only: bool = False,
) -> WindowFit:
    """One station's rates alone, for simulations: no law is tested, so λ has its exact limits."""
    first, (start, cutoff) = moment(since, zone), bounds(period, zone)
    window = (max(start, first) if period_only else first, cutoff)

    def process(records: Records, of_errors: bool) -> Process:
        seen = settled(records, cutoff, open_within_h, of_errors)
        timeline = Timeline.of(seen, first, cutoff, Spans.between(first, cutoff))
        return processes(timeline, [window], confidence)[0]

    operator = NO_LOG if errors is None else process(errors, True)
    return window_fit(period, window, process(failures, False), operator, zone)
