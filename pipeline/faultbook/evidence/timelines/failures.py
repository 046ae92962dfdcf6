"""Failures: the records of one device that overlap or touch are one, whatever else is down."""

import numpy as np

from faultbook.conventions.device_names import device_key, is_bare_noun
from faultbook.evidence.timelines.clock import Counts, Flags
from faultbook.evidence.timelines.outages import LANE_S, Outages, each_alone, merge_outages
from faultbook.evidence.timelines.records import Records


def device_numbers(records: Records) -> Counts:
    """Number the records by device. One that names none, or only a kind, has its own number."""
    keys: dict[str, int] = {}
    spellings = [n for n in dict.fromkeys(records.device.tolist()) if n and not is_bare_noun(n)]
    numbers = {name: keys.setdefault(device_key(name), len(keys)) for name in spellings}
    named = np.array([numbers.get(name, -1) for name in records.device.tolist()], dtype=np.int64)
    return np.where(named < 0, len(keys) + np.arange(len(records)), named)


def failures_of(records: Records, cutoff: float) -> Outages:
    return merge_outages(records, cutoff, device_numbers(records))


def overlapping(records: Records, cutoff: float) -> Flags:
    """Mark the records that begin while an earlier record of their device is still down.

    They count as that failure, but may be new ones behind a late or mistyped end.
    """
    alone, offset = each_alone(records, cutoff), device_numbers(records) * LANE_S
    timed = np.flatnonzero(~records.start_day_only | ~alone.ended)
    starts, ends = (alone.down_from + offset)[timed], (alone.down_to + offset)[timed]
    order = np.argsort(starts, kind="stable")
    starts, reach = starts[order], np.maximum.accumulate(ends[order])
    inside = np.zeros(len(records), dtype=bool)
    inside[timed[order[1:]]] = (starts[1:] < reach[:-1]) & (starts[1:] > starts[:-1])
    return inside
