"""A timeline's up times and repair times, in the form that distributions are fitted to."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Floats, local
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.distributions.resolution import detect_clock_step_min, detect_resolution
from faultbook.fit.distributions.sample import Sample


def up_times(timeline: Timeline, zone: ZoneInfo, resolution_min: float | None) -> Sample:
    """The hours at risk between outages. The last is censored."""
    records, counted = timeline.records[timeline.used], timeline.counted
    timed_end = ~np.isnan(records.end) & ~records.end_day_only & ~records.from_duration
    clocks = np.concatenate([records.start[~records.start_day_only], records.end[timed_end]])
    step_s = _clock_step_s(clocks, zone) if resolution_min is None else resolution_min * 60
    rough_start = counted.start_by > counted.start
    rough_end = rough_start | counted.day_only
    rough = np.append(rough_start, False) | np.append(False, rough_end)
    time = timeline.gaps_h
    observed = np.arange(len(time)) < len(counted)
    kept = observed | (time > 0)
    resolution = np.where(rough, max(DAY_S, step_s), step_s) / HOUR_S * timeline.staffed_share
    return Sample(time[kept], observed[kept], resolution[kept], rounding="clock")


def repair_times(timeline: Timeline, zone: ZoneInfo, resolution_min: float | None) -> Sample:
    """The lengths of the outages begun in service, where anything is known of them."""
    records, outages = timeline.records[timeline.used], timeline.counted
    has_end = ~np.isnan(records.end) & ~records.end_day_only
    by_duration = has_end & records.from_duration
    by_clock = has_end & ~records.from_duration & ~records.start_day_only
    once = by_duration.sum() > by_clock.sum()
    if resolution_min is not None:
        step_s = resolution_min * 60
    elif once:
        lengths_min = (records.end - records.start)[by_duration] / 60
        step_s = max(1.0, detect_resolution(lengths_min) * 60)
    else:
        step_s = _clock_step_s(np.append(records.start[by_clock], records.end[by_clock]), zone)

    # A repair that runs into a time out of service is censored there.
    service = timeline.service
    span = np.minimum(service.ends.searchsorted(outages.start, side="right"), len(service.ends) - 1)
    cut = outages.down_to > service.ends[span]
    rough = outages.day_only & ~cut
    known_s = np.maximum(np.minimum(outages.down_to, service.ends[span]) - outages.down_from, 0)
    time = np.where(rough, DAY_S * np.round(outages.rough_s / DAY_S), known_s) / HOUR_S
    observed = rough | (outages.ended & ~cut)
    kept = observed | (time > 0)
    resolution = np.where(rough, max(DAY_S, step_s), step_s) / HOUR_S
    return Sample(
        time[kept],
        observed[kept],
        resolution[kept],
        rounding="once" if once else "clock",
    )


def _clock_step_s(moments: Floats, zone: ZoneInfo) -> float:
    """The step of the local clock times."""
    if not len(moments):
        return 60.0
    # Clocks change by whole hours, so one offset gives all the minutes past the hour.
    offset = local(moments[0], zone).utcoffset() or timedelta()
    past_hour_s = (moments + offset.total_seconds()).astype(np.int64) % 3600
    if (past_hour_s % 60).any():
        return 1.0
    return 60.0 * detect_clock_step_min(past_hour_s // 60)
