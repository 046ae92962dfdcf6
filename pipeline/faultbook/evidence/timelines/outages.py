"""Merges records into outages, using only what the records make certain."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Counts, Flags, Floats, union
from faultbook.evidence.timelines.records import Columns, Records

# So many failure records without one end show that the log does not keep ends.
ENDLESS_LOG = 5
# Longer than any history. Adding a multiple of it to their times keeps groups of records apart.
LANE_S = 2.0**34


@dataclass(frozen=True)
class Outages(Columns):
    """Each began between `start` and `start_by`, and was down from `down_from` to `down_to`.

    One that is neither `ended` nor `censored` is of unknown length, or known in part.
    """

    start: Floats
    start_by: Floats
    down_from: Floats
    down_to: Floats
    ended: Flags
    censored: Flags
    dangerous_from: Floats  # the start of its first dangerous record; infinite with none
    rough_s: Floats  # its length to the day, where no more is known; otherwise NaN
    end_by: Floats  # the latest that it can have ended; NaN with no end
    records: Counts
    first: Counts  # the index of its first record

    def __len__(self) -> int:
        return len(self.start)

    @property
    def day_only(self) -> Flags:
        """Mark the outages that are over, and whose start or end is known only to the day."""
        return ~np.isnan(self.rough_s)

    @property
    def unsure_s(self) -> Floats:
        """Return how much longer than its certain time a `day_only` outage may have lasted."""
        beyond = self.end_by - self.start - (self.down_to - self.down_from)
        return np.where(self.day_only, np.maximum(beyond, 0), 0)

    @classmethod
    def concatenate(cls, parts: list[Self]) -> Self:
        """Join the outages, in order of their starts."""
        whole = cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))
        return whole[np.argsort(whole.start, kind="stable")]


def mark_presumed_open(
    records: Records, cutoff: float, open_within_h: float, errors: bool
) -> Flags:
    """Mark the records with a blank end whose repair may still be under way."""
    blank = np.isnan(records.end) & ~records.open
    if np.isnan(records.end).all() and (errors or blank.sum() >= ENDLESS_LOG):
        return np.zeros(len(records), dtype=bool)
    return blank & ~records.end_unknown & (records.start >= cutoff - open_within_h * HOUR_S)


def each_alone(records: Records, cutoff: float) -> Outages:
    """Return one outage for each record. The records are as seen at the cutoff."""
    day_only = records.start_day_only
    has_end = ~np.isnan(records.end)
    # A day and a duration give the length but not the hour, so it is set at the day's start.
    floating = day_only & records.from_duration & has_end
    down_from = np.where(floating, records.start, np.minimum(records.start_by, cutoff))
    down_to = np.where(records.open, cutoff, np.fmax(records.end, down_from))
    ended = has_end & ~records.end_day_only & (floating | ~day_only)
    middle_s = (records.start + records.start_by) / 2
    rough_s = np.maximum(records.end + records.end_day_only * DAY_S / 2 - middle_s, 0)
    return Outages(
        start=records.start,
        start_by=records.start_by,
        down_from=down_from,
        down_to=down_to,
        ended=ended,
        censored=records.open,
        dangerous_from=np.where(records.dangerous, records.start, np.inf),
        rough_s=np.where(ended, np.nan, rough_s),
        end_by=records.end + records.end_day_only * DAY_S,
        records=np.ones(len(records), dtype=np.int64),
        first=np.arange(len(records)),
    )


def merge_outages(records: Records, cutoff: float, lanes: Counts | None = None) -> Outages:
    """Join the records of one lane that certainly overlap or touch into outages."""
    alone = each_alone(records, cutoff)
    offset = 0.0 if lanes is None else lanes * LANE_S
    down_from, down_to = alone.down_from + offset, alone.down_to + offset
    loose = records.start_day_only & (alone.ended | (alone.down_to <= alone.down_from))
    group = np.empty(len(records), dtype=np.int64)
    group[~loose], starts, ends = union(down_from[~loose], down_to[~loose])
    if loose.any():
        # A record with no hour joins an outage only if that covers every hour it could have had.
        latest = (alone.start_by + down_to - alone.down_from)[loose]
        around = starts.searchsorted((alone.start + offset)[loose], side="right") - 1
        inside = np.append(ends, -np.inf)[around] >= latest
        group[loose] = np.where(inside, around, len(starts) + np.cumsum(~inside) - 1)
    return Outages.concatenate([_group_into_outages(alone, group, records.end_day_only)])


def _group_into_outages(alone: Outages, group: Counts, end_day_only: Flags) -> Outages:
    if not len(alone):
        return alone
    order = np.lexsort((alone.start_by, alone.start, group))
    alone, group, end_day_only = alone[order], group[order], end_day_only[order]
    heads = np.flatnonzero(np.diff(group, prepend=-1))

    def any_of(flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags, heads)

    outages = alone[heads]
    down_to = np.maximum.reduceat(alone.down_to, heads)
    censored = any_of(alone.censored)
    last = alone.down_to == down_to[group]
    timed_end = any_of(last & (alone.ended | (alone.day_only & ~end_day_only)))
    may_outlast = any_of(end_day_only & (alone.end_by > down_to[group]))
    timed_start = (outages.start == outages.start_by) | outages.ended
    ended = timed_start & timed_end & ~may_outlast & ~censored
    middle_s = (alone.start + alone.start_by) / 2
    rough_end = np.where(alone.ended, alone.down_to, middle_s + alone.rough_s)
    rough_s = np.fmax.reduceat(rough_end, heads) - middle_s[heads]
    return replace(
        outages,
        down_from=np.minimum.reduceat(alone.down_from, heads),
        down_to=down_to,
        ended=ended,
        censored=censored,
        dangerous_from=np.minimum.reduceat(alone.dangerous_from, heads),
        rough_s=np.where(ended | censored, np.nan, np.maximum(rough_s, 0)),
        end_by=np.fmax.reduceat(alone.end_by, heads),
        records=np.add.reduceat(alone.records, heads),
    )
