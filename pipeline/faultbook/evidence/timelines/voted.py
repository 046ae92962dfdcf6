"""Voted equipment: one failed channel is masked, and two at once stop the station."""

from dataclasses import dataclass, replace

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import Flags, Floats
from faultbook.evidence.timelines.outages import Outages, each_alone, merge_outages
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.settings.observation import Voted

CHANNELS = 3


@dataclass(frozen=True)
class Vote:
    """A failure log split in two. `station` also holds the channel failures that got through."""

    station: Records
    channels: Timeline
    unmasked: int


def match_devices(records: Records, patterns: list[str]) -> Flags:
    keys = [name_key(pattern) for pattern in patterns]
    devices = set(records.device) - {None}
    hits = {device for device in devices if any(key in name_key(device) for key in keys)}
    return np.array([device in hits for device in records.device], dtype=bool)


def vote(books: Timeline, voted: Voted) -> Vote:
    """Split a book into the channels' failures and the station's. A channel is its device."""
    records, cutoff = books.records, books.cutoff
    of_channel = match_devices(records, voted.devices)
    own = records[of_channel]
    _, channel = np.unique([name_key(device) for device in own.device], return_inverse=True)
    outages = merge_outages(own, cutoff, channel)
    timeline = replace(books, records=own, outages=outages, channels=CHANNELS * voted.units)
    starts, ends = _two_down(outages[_has_hours(outages)])
    station = records[~of_channel] + _during(own, starts, ends, cutoff)
    return Vote(station, timeline, int(timeline.in_service(starts, starts).sum()))


def _has_hours(outages: Outages) -> Flags:
    """Mark the outages that were certainly down at a known time."""
    timed: Flags = outages.start == outages.start_by
    return timed | (~outages.ended & (outages.down_to > outages.down_from))


def _last_second(outages: Outages) -> Floats:
    # A failure of no length still meets another channel that is down at that moment.
    return np.maximum(outages.down_to, outages.down_from + 0.5)


def _two_down(outages: Outages) -> tuple[Floats, Floats]:
    """Return the stretches in which two or more channels were down."""
    moments, at = np.unique(
        np.append(outages.down_from, _last_second(outages)), return_inverse=True
    )
    steps = np.repeat([1, -1], len(outages))
    down = np.bincount(at, weights=steps, minlength=len(moments)).cumsum() >= 2
    change = np.diff(down.astype(int), prepend=0)
    return moments[change == 1], moments[change == -1]


def _during(records: Records, starts: Floats, ends: Floats, cutoff: float) -> Records:
    """Return the part of each record that falls in each of these stretches."""
    alone = each_alone(records, cutoff)
    first = ends.searchsorted(alone.down_from, side="right")
    count = (starts.searchsorted(_last_second(alone)) - first) * _has_hours(alone)
    which = np.repeat(np.arange(len(records)), count)
    stretch = first[which] + np.arange(len(which)) - np.repeat(count.cumsum() - count, count)
    parts, alone = records[which], alone[which]
    start = np.maximum(alone.down_from, starts[stretch])
    end = np.minimum(alone.down_to, np.floor(ends[stretch]))
    still_open = parts.open & (end == cutoff)
    unknown = np.isnan(parts.end) & ~parts.open
    # A stretch as short as a record with no end is of unknown length too.
    unknown = np.isin(stretch, stretch[unknown]) & (np.floor(ends) == starts)[stretch]
    no = np.zeros(len(parts), dtype=bool)
    return replace(
        parts,
        start=start,
        start_by=start,
        end=np.where(still_open | unknown, np.nan, end),
        open=still_open,
        end_day_only=no,
        from_duration=no,
        arrived=np.full(len(parts), np.nan),
    )
