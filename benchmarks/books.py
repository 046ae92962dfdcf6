"""Simulated failure books that mix steps of rounding, read by the code that a run uses."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.durations import mean_of
from faultbook.evidence.timelines.clock import DAY_S, Spans
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.distributions.durations import sample_from
from faultbook.fit.samples import repair_times

STEPS_MIN = np.array([1, 5, 10, 15, 30, 60])
# The share of the entries at each of those steps.
MIXES = {
    "Mostly fine": (0.3, 0.35, 0.15, 0.1, 0.07, 0.03),
    "Even": (1 / 6,) * 6,
    "Mostly coarse": (0, 0.15, 0.1, 0.15, 0.35, 0.25),
    "5 and 30": (0, 0.5, 0, 0, 0.5, 0),
}
_APART_MIN = 30 * 1440  # between failures, so that no two merge


def to_step(minutes, step):
    return np.round(minutes / step) * step


def one_step_for_both_clocks(rng, start, length, mix):
    step = rng.choice(STEPS_MIN, len(start), p=mix)
    return to_step(start, step), to_step(start + length, step), False


def a_step_for_each_clock(rng, start, length, mix):
    first, second = rng.choice(STEPS_MIN, (2, len(start)), p=mix)
    began = to_step(start, first)
    return began, np.maximum(to_step(start + length, second), began), False


def rounded_durations(rng, start, length, mix):
    step = rng.choice(STEPS_MIN, len(start), p=mix)
    return start.round(), start.round() + to_step(length, step), True


def never_rounded_to_zero(rng, start, length, mix):
    """Nobody rounds a repair to a step that would make it 0."""
    allowed = np.array(mix) * (length[:, None] > STEPS_MIN / 2)
    allowed[:, np.flatnonzero(mix)[0]] += 1e-9
    shares = allowed.cumsum(axis=1) / allowed.sum(axis=1, keepdims=True)
    step = STEPS_MIN[(rng.random((len(start), 1)) < shares).argmax(axis=1)]
    return start.round(), start.round() + to_step(length, step), True


HABITS = {"Clock times": one_step_for_both_clocks, "Durations": rounded_durations}
OTHER_HABITS = {
    "A step for each clock": a_step_for_each_clock,
    "Durations, never rounded to 0": never_rounded_to_zero,
}


def mixed_book(habit, mix, mean_min):
    """Return a scheme that gives the repair times of one station, as a run finds them."""

    def repairs(rng, law, n):
        start = _APART_MIN * (np.arange(n) + 1.0) + rng.uniform(0, 1440, n)
        length = law.rvs(n, random_state=rng) * mean_min / mean_of(law)
        began, ended, as_durations = habit(rng, start, length, MIXES[mix])
        records = Records.from_times(60 * began, 60 * ended)
        records = replace(records, from_duration=np.full(n, as_durations))
        cutoff = 60 * ended.max() + DAY_S
        timeline = Timeline.from_records(records, 0, cutoff, Spans.between(0, cutoff))
        return repair_times(timeline, ZoneInfo("UTC"), None)

    return repairs


def mixed_column(mix, mean_min):
    """Return a scheme that gives such durations as `faultbook fit` finds them."""

    def durations(rng, law, n):
        length = law.rvs(n, random_state=rng) * mean_min / mean_of(law)
        return sample_from(to_step(length, rng.choice(STEPS_MIN, n, p=MIXES[mix])), {}, None)

    return durations
