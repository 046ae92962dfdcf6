"""Joins a fault and its returns into one episode, so that tests count independent events.

A failure that begins within w of its unit's last restoration continues an episode. An episode
takes in failures for 2w at most, or a device that never stops failing would count only once. The
time in which no new episode could begin is taken off the exposure, as a counter's dead time is
(D. R. Cox and V. Isham, Point Processes, 1980, chapter 4). So failures that are independent give
the same rate by episodes as by failures.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from faultbook.evidence.equipment.device_log import DeviceLog, Failures, Window
from faultbook.evidence.equipment.hours import begun_in, members_of, total_by
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Flags, Floats

_LONGEST_IN_WINDOWS = 2
_LEAST_SHARE_AT_RISK = 0.02
_BUSY_IN_WINDOWS = 4  # a group is busy if its mean time between failures is under so many w


@dataclass(frozen=True)
class MarkedFailures(Failures):
    """Failures with their place in an episode."""

    opens: Flags  # it begins one
    dead_until: Floats  # a failure before this moment would continue it


@dataclass(frozen=True)
class EpisodeCounts:
    """The episodes of each unit or group in one window, and the hours in which one could begin."""

    episodes: Floats
    at_risk_h: Floats

    def sum_by(self, group: Counts, groups: int) -> Self:
        return type(self)(*(total_by(group, column, groups) for column in vars(self).values()))


def mark_episodes(log: DeviceLog, chosen: Flags, within_h: float) -> MarkedFailures:
    """Mark the chosen failures. Those of no single device are each an episode of their own."""
    failures, within_s = log.failures[chosen], within_h * HOUR_S
    start, restored = failures.start, failures.restored
    single = (log.units.count == 1)[failures.unit]
    follows = single & (np.diff(failures.unit, prepend=-1) == 0)
    returns = follows & (start - np.roll(restored, 1) <= within_s)

    chain_start = start[np.maximum.accumulate(np.where(returns, 0, np.arange(len(start))))]
    longest_s = _LONGEST_IN_WINDOWS * within_s
    episode_end = chain_start + longest_s * (1 + (start - chain_start) // longest_s)
    next_start = np.where(np.roll(follows, -1), np.roll(start, -1), np.inf)
    dead_until = np.minimum.reduce([restored + within_s, episode_end, next_start])
    return MarkedFailures(
        **vars(failures),
        opens=~returns | (episode_end != np.roll(episode_end, 1)),
        dead_until=np.where(single, np.maximum(dead_until, restored), restored),
    )


def count_episodes(failures: MarkedFailures, window: Window, exposure_h: Floats) -> EpisodeCounts:
    """Count each unit's episodes in the window. `exposure_h` is each unit's, in that window."""
    size = len(exposure_h)
    dead_s = np.minimum(failures.dead_until, window[1]) - np.maximum(failures.restored, window[0])
    dead_h = total_by(failures.unit, np.maximum(dead_s, 0) * failures.counted, size) / HOUR_S
    return EpisodeCounts(
        total_by(failures.unit, begun_in(failures, window) & failures.opens, size),
        np.maximum(exposure_h - dead_h, _LEAST_SHARE_AT_RISK * exposure_h),
    )


def count_for_comparison(
    log: DeviceLog, failures: MarkedFailures, window: Window, exposure_h: Floats, within_h: float
) -> EpisodeCounts:
    """Count the episodes, or in a busy group the independent events that its failures are worth.

    Where an ordinary unit fails every week or so, every unit's episodes run into each other, and
    tell nothing. There the failures and hours are divided by the group's dispersion, as for λ.
    """
    counted = count_episodes(failures, window, exposure_h)
    begun = failures[np.flatnonzero(begun_in(failures, window))]
    counts = total_by(begun.unit, begun.counted, len(exposure_h))
    group = np.where(log.units.count > 0, log.peer_group, -1)
    groups = int(group.max(initial=-1)) + 1
    totals, total_h = total_by(group, counts, groups), total_by(group, exposure_h, groups)
    begun = begun[log.units.count[begun.unit] == 1]
    by_group = members_of(group[begun.unit], groups)
    episodes, at_risk_h = counted.episodes.copy(), counted.at_risk_h.copy()
    for busy in np.flatnonzero(total_h < _BUSY_IN_WINDOWS * within_h * totals):
        own, members = begun[by_group[busy]], group == busy
        dispersion = _measure_bunching(own, exposure_h, _LONGEST_IN_WINDOWS * within_h)
        episodes[members] = np.round(counts[members] / dispersion)
        at_risk_h[members] = exposure_h[members] / dispersion
    return EpisodeCounts(episodes, at_risk_h)


def _measure_bunching(failures: Failures, exposure_h: Floats, near_h: float) -> float:
    """Estimate a count's variance over its mean: 1 + 2 × the related pairs for each failure.

    Those are the near pairs on one unit, beyond the share 1 − (1 − near / T)² that its own count in
    T hours gives by chance. So a unit's high rate does not pass for bunching.
    """
    if not len(failures.unit):
        return 1.0
    units, which, counts = np.unique(failures.unit, return_inverse=True, return_counts=True)
    start_h = (failures.start - failures.start.min()) / HOUR_S
    hours = np.maximum(exposure_h[units], 1)
    reach_h = np.minimum(near_h, hours / 4)
    in_turn = start_h + which * (start_h.max() + 2 * near_h)  # no pair spans two units
    later = in_turn.searchsorted(in_turn + reach_h[which], "right") - np.arange(len(which)) - 1
    chance = 1 - (1 - reach_h / hours) ** 2
    related = (np.bincount(which, later) - chance * counts * (counts - 1) / 2) / (1 - chance)
    return max(1.0, 1 + 2 * float(related.sum()) / len(which))
