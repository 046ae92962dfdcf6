"""A timeline's up times and repair times, in the form that distributions are fitted to."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Floats, local
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.distributions.resolution import (
    USUAL_STEPS_MIN,
    clocks_mix_steps,
    detect_clock_step_min,
    detect_mixed_steps,
    detect_resolution,
    steps_in_use,
)
from faultbook.fit.distributions.sample import MixedSteps, Sample

_MINUTE_S = 60.0


def up_times(timeline: Timeline, zone: ZoneInfo, resolution_min: float | None) -> Sample:
    """Return the hours at risk between outages. The last is censored."""
    records, counted = timeline.records[timeline.used], timeline.counted
    timed_end = ~np.isnan(records.end) & ~records.end_day_only & ~records.from_duration
    clocks = np.concatenate([records.start[~records.start_day_only], records.end[timed_end]])
    step_s = _clock_step_s(clocks, zone) if resolution_min is None else resolution_min * _MINUTE_S
    rough_start = counted.start_by > counted.start
    rough_end = rough_start | counted.day_only
    rough = np.append(rough_start, False) | np.append(False, rough_end)
    time = timeline.gaps_h
    observed = np.arange(len(time)) < len(counted)
    kept = observed | (time > 0)
    resolution = np.where(rough, max(DAY_S, step_s), step_s) / HOUR_S * timeline.staffed_share
    return Sample(time[kept], observed[kept], resolution[kept], rounding="clock")


def repair_times(timeline: Timeline, zone: ZoneInfo, resolution_min: float | None) -> Sample:
    """Return the lengths of the outages begun in service, where anything is known of them."""
    records, outages = timeline.records[timeline.used], timeline.counted
    # A repair that runs into a time out of service is censored there.
    service = timeline.service
    span = np.minimum(service.ends.searchsorted(outages.start, side="right"), len(service.ends) - 1)
    cut = outages.down_to > service.ends[span]
    rough, timed = outages.day_only & ~cut, outages.ended & ~outages.day_only & ~cut
    known_s = np.maximum(np.minimum(outages.down_to, service.ends[span]) - outages.down_from, 0)

    has_end = ~np.isnan(records.end) & ~records.end_day_only
    by_duration = has_end & records.from_duration
    by_clock = has_end & ~records.from_duration & ~records.start_day_only
    once = by_duration.sum() > by_clock.sum()
    if resolution_min is not None:
        step_s, mixed = resolution_min * _MINUTE_S, None
    elif once:
        lengths_s = (records.end - records.start)[by_duration]
        step_s = max(1.0, detect_resolution(lengths_s / _MINUTE_S) * _MINUTE_S)
        mixed = _mixed_steps_s(lengths_s, step_s)
    else:
        starts = records.start[by_clock]
        step_s = _clock_step_s(np.append(starts, records.end[by_clock]), zone)
        shown = step_s >= _MINUTE_S and clocks_mix_steps(
            _past_the_hour_s(starts, zone) / _MINUTE_S, step_s / _MINUTE_S
        )
        mixed = _mixed_steps_s(known_s[timed], step_s, shown_by_clocks=shown)
    if mixed:
        step_s, mixed = float(mixed.steps[0]), mixed.in_units_of(HOUR_S)

    time = np.where(rough, DAY_S * np.round(outages.rough_s / DAY_S), known_s) / HOUR_S
    observed = rough | timed
    kept = observed | (time > 0)
    resolution = np.where(rough, max(DAY_S, step_s), step_s) / HOUR_S
    return Sample(time[kept], observed[kept], resolution[kept], "once" if once else "clock", mixed)


def _mixed_steps_s(
    lengths_s: Floats, step_s: float, *, shown_by_clocks: bool = False
) -> MixedSteps | None:
    """Find the steps of a book that mixes them. Where its unit allows, they are the usual ones."""
    found = detect_mixed_steps(lengths_s, np.ones(len(lengths_s)), step_s)
    if not shown_by_clocks and (not found or found.starts is not None):
        return found
    usual = _MINUTE_S * np.array(USUAL_STEPS_MIN)
    if step_s < _MINUTE_S:  # a recorder's entries, among those of people
        return steps_in_use(lengths_s, np.append(step_s, usual))
    common = [s for s in usual if s <= step_s and not (lengths_s % s).any()]
    if not common or step_s not in usual[:-1]:
        return found
    return steps_in_use(lengths_s, usual[usual % max(common) == 0])


def _clock_step_s(moments: Floats, zone: ZoneInfo) -> float:
    """Find the step that most of the local clock times keep to."""
    past_hour_s = _past_the_hour_s(moments, zone)
    if (past_hour_s % _MINUTE_S).any():
        return 1.0
    return _MINUTE_S * detect_clock_step_min(past_hour_s / _MINUTE_S)


def _past_the_hour_s(moments: Floats, zone: ZoneInfo) -> Floats:
    if not len(moments):
        return moments
    # Clocks change by whole hours, so one offset gives all the minutes past the hour.
    offset = local(moments[0], zone).utcoffset() or timedelta()
    return np.asarray(np.floor(moments + offset.total_seconds()) % HOUR_S)
