"""The step to which values were rounded, found from the values alone."""

from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from faultbook.fit.distributions.sample import Floats

_FLOAT_NOISE = 1e-12
_MOST_STEPS_IN_THE_LEAST = 100_000
_USUAL_MULTIPLES = (5, 10, 15, 30, 60)
_CLOCK_STEPS_MIN = (5, 10, 15, 30, 60)
_LEAST_FOR_TWO = 10
_COMMONEST = 12
_SLACK = 0.05  # of a step: five minutes written as 0.08 h is still on the step
_LEAST_SHARE = 0.75
_LEAST_MULTIPLES = 4
_BY_CHANCE = 1e-6
_MOST_REPEATS = 5  # one habitual value is no evidence of a step


def detect_resolution(values: ArrayLike) -> float:
    """The coarsest step that the values keep to, or 0 if there is none. Blind to the unit.

    That is their greatest common divisor, or a coarser step that holds three quarters of them
    and cannot be chance: a book kept to five minutes has a few entries to the minute.
    """
    given = np.asarray(values, dtype=np.float64).ravel()
    distinct, counts = _distinct(given[np.isfinite(given) & (given > 0)])
    # Any two numbers have a common divisor. A 0, though, can only come of rounding.
    telling = len(distinct) > 2 or (len(distinct) == 2 and counts.sum() >= _LEAST_FOR_TWO)
    if not telling and not (len(distinct) and (given == 0).any()):
        return 0.0
    step = _common_divisor(distinct)
    common = np.sort(distinct[np.argsort(-counts, kind="stable")[:_COMMONEST]])
    gap = float(np.diff(common, prepend=0).min())
    for guess in sorted([gap, gap / 2, gap / 3, *(step * m for m in _USUAL_MULTIPLES)]):
        if guess > max(1.5 * step, 1e-9 * distinct[-1]):
            step = _kept_step(distinct, counts, guess, step) or step
    return float(f"{step:.12g}")


def grid_origin(values: Floats, step: float) -> float:
    """Where the values that can be written begin: 5 for 5, 15, 25, and 0 for most steps."""
    if not step or not len(values):
        return 0.0
    phase = values / step % 1
    if np.count_nonzero(np.minimum(phase, 1 - phase) <= _SLACK) >= (1 - _LEAST_SHARE) * len(values):
        return 0.0
    middle = np.sort(phase)[len(phase) // 2]
    shared = np.count_nonzero(np.abs(phase - middle) <= _SLACK) >= _LEAST_SHARE * len(values)
    return float(middle * step) if shared else 0.0


def detect_clock_step_min(minutes_past_hour: ArrayLike) -> float:
    """The step of clock times written in whole minutes: 1, 5, 10, 15, 30 or 60."""
    minutes = np.asarray(minutes_past_hour, dtype=np.float64)
    found = 1
    for step in _CLOCK_STEPS_MIN:
        on, n = int((minutes % step == 0).sum()), len(minutes)
        # If every time is on the step, less evidence will do: no entry speaks against it.
        limit = 0.01 if on == n else 1e-4
        if n and on >= _LEAST_SHARE * n and special.bdtrc(on - 1, n, found / step) < limit:
            found = step
    return float(found)


def _distinct(values: Floats) -> tuple[Floats, Floats]:
    ordered = np.sort(values)
    first = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > 1e-9 * ordered)
    return ordered[first], np.diff(first, append=len(ordered)).astype(np.float64)


def _common_divisor(distinct: Floats) -> float:
    ratios, parts = distinct / distinct[0], 1
    while parts <= _MOST_STEPS_IN_THE_LEAST and ratios[-1] * parts < 0.01 / _FLOAT_NOISE:
        steps = ratios * parts
        off = np.flatnonzero(np.abs(steps - np.round(steps)) > _FLOAT_NOISE * steps)
        if not len(off):
            return float(distinct[0] / parts)
        fraction = Fraction(ratios[off[0]]).limit_denominator(_MOST_STEPS_IN_THE_LEAST)
        if parts % fraction.denominator == 0:
            break
        parts = lcm(parts, fraction.denominator)
    return 0.0


def _kept_step(distinct: Floats, counts: Floats, step: float, finer: float) -> float | None:
    """The step near this guess that the values keep to, if there is one."""
    reach = 2 * step
    while reach < 2 * distinct[-1]:
        # Outward from 0, since a guess's error grows with the multiple.
        multiple = np.round(distinct / step)
        near = (distinct <= reach) & (multiple > 0) & (np.abs(distinct / step - multiple) < 0.2)
        if near.any():
            weight = (counts * multiple)[near]
            step = float((weight * distinct[near]).sum() / (weight * multiple[near]).sum())
        reach *= 2
    multiple = np.round(distinct / step)
    close = np.flatnonzero((multiple > 0) & (np.abs(distinct / step - multiple) <= _SLACK))
    # A multiple is written in one way only: the commonest.
    close = close[np.argsort(-counts[close], kind="stable")]
    on = close[np.unique(multiple[close], return_index=True)[1]]
    if len(on) < _LEAST_MULTIPLES or counts[on].sum() < _LEAST_SHARE * counts.sum():
        return None
    evidence = np.minimum(counts, _MOST_REPEATS)
    chance = min(1.0, max(2 * _SLACK, finer / step))
    if special.bdtrc(int(evidence[on].sum()) - 1, int(evidence.sum()), chance) > _BY_CHANCE:
        return None
    # Where most multiples are written in full, they give the step exactly.
    each = distinct[on] / multiple[on]
    exact, agreeing = _distinct(each)
    return float(exact[agreeing.argmax()]) if agreeing.max() > len(on) / 4 + 1 else step
