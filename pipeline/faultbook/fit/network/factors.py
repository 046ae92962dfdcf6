"""Lays the network's events out by season, by interlocking type and by hour of shift."""

from collections.abc import Sequence
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import Counts, local, moment
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.network.regression import Cells, rate_ratios
from faultbook.results.common import LogName
from faultbook.results.network import Regression

SEASONS = ("winter", "spring", "summer", "autumn")  # winter is December to February


def by_season(
    log: LogName, timelines: Sequence[Timeline], zone: ZoneInfo, confidence: float
) -> Regression:
    """Make one cell of each month, so that a storm at all stations shows as scatter, not season."""
    first = local(min(t.since for t in timelines), zone)
    last = local(timelines[0].cutoff, zone)
    months = np.arange(12 * first.year + first.month - 1, 12 * last.year + last.month)
    edges = np.array([moment(date(m // 12, m % 12 + 1, 1), zone) for m in months.tolist()])
    events, exposure_h, offset = np.zeros((3, len(months) - 1))
    for timeline in timelines:
        hours = np.maximum(np.diff(timeline.exposure_h(edges)), 0)
        events += np.diff(timeline.counted.start.searchsorted(edges))
        exposure_h += hours
        # Each station at its own rate, so that one opening in summer does not look like summer.
        offset += hours * len(timeline.counted) / timeline.total_h
    cells = Cells((months[:-1] + 1) % 12 // 3, events, exposure_h, offset)
    if not events.any():
        return Regression(log=log, factor="season", status="too_few_events")
    return rate_ratios(log, "season", SEASONS, cells, confidence)


def by_interlocking(
    log: LogName, timelines: Sequence[Timeline], types: Sequence[str | None], confidence: float
) -> Regression:
    """Make one cell of each station whose type is known."""
    typed = [(t, name) for t, name in zip(timelines, types, strict=True) if name]
    names = dict(sorted({name_key(name): name for _, name in reversed(typed)}.items()))
    index = {key: i for i, key in enumerate(names)}
    level = np.array([index[name_key(name)] for _, name in typed], dtype=np.int64)
    events = np.array([len(t.counted) for t, _ in typed], dtype=float)
    exposure_h = np.array([t.total_h for t, _ in typed])
    cells = Cells(level, events, exposure_h, exposure_h)
    return rate_ratios(log, "interlocking", list(names.values()), cells, confidence)


def by_hour_of_shift(
    timelines: Sequence[Timeline], shift_starts: Sequence[int], zone: ZoneInfo, confidence: float
) -> Regression:
    """Make one cell of each hour of the day, at the stations that are staffed in all of them."""
    always = [t for t in timelines if t.staffed_share == 1]
    events = _count_by_hour_of_day(always, zone)
    if not events.any():
        return Regression(log="errors", factor="hour_of_shift", status="too_few_events")
    exposure_h = np.full(24, sum(t.total_h for t in always) / 24)
    cells = Cells(_hours_into_shift(shift_starts), events.astype(float), exposure_h, exposure_h)
    names = [str(hour) for hour in range(1, 25)]
    return rate_ratios("errors", "hour_of_shift", names, cells, confidence)


def count_by_hour_of_shift(
    timelines: Sequence[Timeline], shift_starts: Sequence[int], zone: ZoneInfo
) -> list[int]:
    """Count the events that `by_hour_of_shift` tests, from the first hour of a shift."""
    events = _count_by_hour_of_day([t for t in timelines if t.staffed_share == 1], zone)
    if not shift_starts or not events.any():
        return []
    return list(np.bincount(_hours_into_shift(shift_starts), events).astype(int).tolist())


def _count_by_hour_of_day(timelines: Sequence[Timeline], zone: ZoneInfo) -> Counts:
    timed = [t.counted.start[t.counted.start == t.counted.start_by] for t in timelines]
    starts = np.concatenate([[], *timed]).astype(np.int64)
    hours = pd.to_datetime(starts, unit="s", utc=True).tz_convert(zone).hour
    return np.bincount(hours, minlength=24)


def _hours_into_shift(shift_starts: Sequence[int]) -> Counts:
    return np.asarray(((np.arange(24)[:, None] - np.array(shift_starts)) % 24).min(axis=1))
