"""The step to which values were rounded, found from the values alone."""

from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from faultbook.fit.distributions.sample import MOST, SLACK, Flags, Floats, grid_origin

_FLOAT_NOISE = 1e-12
_MOST_STEPS_IN_THE_LEAST = 100_000
_USUAL_MULTIPLES = (5, 10, 15, 30, 60)
_CLOCK_STEPS_MIN = (5, 10, 15, 30, 60)
_LEAST_FOR_TWO = 10
_COMMONEST = 12
_LEAST_MULTIPLES = 4
_BY_CHANCE = 1e-6
_BY_CHANCE_IF_HARMLESS = 1e-3  # where a step that is wrongly found changes little
_BY_CHANCE_FOR_ZEROS = 0.01
_HEAP = 1.2  # times the share that chance puts on a step
_MOST_REPEATS = 5  # one habitual value is no evidence of a step


def detect_resolution(values: ArrayLike) -> float:
    """The coarsest step that the values keep to, or 0 if there is none. Blind to the unit.

    That is their greatest common divisor, or a coarser step that holds three quarters of them
    and cannot be chance: a book kept to five minutes has a few entries to the minute. The steps
    need not count from 0: the middles of classes, 5, 15, 25 and so on, have a step of 10.
    """
    given = np.asarray(values, dtype=np.float64).ravel()
    distinct, counts = _distinct(given[np.isfinite(given) & (given > 0)])
    # Any two numbers have a common divisor. A 0, though, can only come of rounding.
    telling = len(distinct) > 2 or (len(distinct) == 2 and counts.sum() >= _LEAST_FOR_TWO)
    if not telling and not (len(distinct) and (given == 0).any()):
        return 0.0
    step = _common_divisor(distinct)
    if step and not (given == 0).any() and (spacing := _spacing(distinct, counts, step)):
        return float(f"{spacing:.12g}")
    common = np.sort(distinct[np.argsort(-counts, kind="stable")[:_COMMONEST]])
    gap = float(np.diff(common, prepend=0).min())
    for guess in sorted([gap, gap / 2, gap / 3, *(step * m for m in _USUAL_MULTIPLES)]):
        if guess > max(1.5 * step, 1e-9 * distinct[-1]):
            step = _kept_step(distinct, counts, guess, step) or step
    return float(f"{step:.12g}")


def detect_precision(values: Floats) -> tuple[float, Floats]:
    """The step at which these values can be tested, and the step to which each was written.

    Where the two differ, some values were written more precisely than the rest, or the long ones
    less so. Testing precise values at a coarser step is valid; the reverse is not.
    """
    step, distinct = detect_resolution(values), _distinct(values[values > 0])[0]
    if not step or grid_origin(values, step):
        return step, np.full(len(values), step)
    precision = np.where(_is_on(values, step, SLACK), step, _common_divisor(distinct))
    rough = precision == step
    while coarser := _heaped_step(values[rough], step):
        step, rough = coarser, rough & _is_on(values, coarser)
        precision[rough] = step
    # A 0 that is taken for finer than it is would refute a distribution with few short times.
    if _is_heaped(values[rough], step, 2, _BY_CHANCE_FOR_ZEROS):
        precision[values == 0] = 2 * step
    tail = step
    while found := _rough_tail(values[values >= tail / 2], tail):
        tail, least = found
        precision[values >= least] = tail
    return float(f"{step:.12g}"), precision


def detect_clock_step_min(minutes_past_hour: ArrayLike) -> float:
    """The step of clock times written in whole minutes: 1, 5, 10, 15, 30 or 60."""
    minutes = np.asarray(minutes_past_hour, dtype=np.float64)
    found = 1
    for step in _CLOCK_STEPS_MIN:
        on, n = int((minutes % step == 0).sum()), len(minutes)
        # If every time is on the step, less evidence will do: no entry speaks against it.
        limit = 0.01 if on == n else 1e-4
        if n and on >= MOST * n and special.bdtrc(on - 1, n, found / step) < limit:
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


def _spacing(distinct: Floats, counts: Floats, divisor: float) -> float | None:
    """The step between the values, where it is wider than their common divisor."""
    multiples = np.round(distinct / divisor).astype(np.int64)
    apart = int(np.gcd.reduce(np.diff(multiples)))
    if apart < 2 or len(distinct) < _LEAST_MULTIPLES:
        return None
    # The first two values only suggest the spacing, unless it is that of the middles of classes.
    limit, free = (_BY_CHANCE_IF_HARMLESS, 0) if apart == 2 else (_BY_CHANCE, 2)
    evidence = np.minimum(counts, _MOST_REPEATS)[free:].sum()
    return apart * divisor if (1 / apart) ** evidence < limit else None


def _is_on(values: Floats, step: float, slack: float = 1e-6) -> Flags:
    multiple = np.round(values / step)
    on: Flags = (multiple > 0) & (np.abs(values / step - multiple) <= slack)
    return on | np.equal(values, 0)


def _heaped_step(values: Floats, step: float) -> float | None:
    """The next coarser step on which too many of these values lie to be chance."""
    heaped = (f for f in (2, 3, 5) if _is_heaped(values, step, f, _BY_CHANCE_IF_HARMLESS))
    return next((factor * step for factor in heaped), None)


def _is_heaped(values: Floats, step: float, factor: int, by_chance: float) -> bool:
    long = values[values > factor * step / 2]
    counts = _distinct(long[_is_on(long, factor * step)])[1]
    if len(counts) < _LEAST_MULTIPLES:
        return False
    # One habitual value is no evidence of a step, so it counts as the next commonest.
    habit = np.ptp(np.sort(counts)[-2:])
    on, n = int(counts.sum() - habit), int(len(long) - habit)
    return bool(on >= _HEAP * n / factor and special.bdtrc(on - 1, n, 1 / factor) < by_chance)


def _rough_tail(values: Floats, step: float) -> tuple[float, float] | None:
    """A coarser step that all the longest values keep to, and the least of those values."""
    distinct, counts = _distinct(values)
    tails = []
    for factor in (2, 3, *_USUAL_MULTIPLES):
        first = int(np.flatnonzero(~_is_on(distinct, factor * step)).max(initial=-1)) + 1
        evidence = np.minimum(counts[first:], _MOST_REPEATS).sum()
        if len(distinct) - first > 1 and (1 / factor) ** evidence < _BY_CHANCE:
            tails.append((first, -factor))
    if not tails:
        return None
    first, factor = min(tails)
    return -factor * step, float(distinct[first])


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
    close = np.flatnonzero((multiple > 0) & (np.abs(distinct / step - multiple) <= SLACK))
    # A multiple is written in one way only: the commonest.
    close = close[np.argsort(-counts[close], kind="stable")]
    on = close[np.unique(multiple[close], return_index=True)[1]]
    if len(on) < _LEAST_MULTIPLES or counts[on].sum() < MOST * counts.sum():
        return None
    evidence = np.minimum(counts, _MOST_REPEATS)
    chance = min(1.0, max(2 * SLACK, finer / step))
    if special.bdtrc(int(evidence[on].sum()) - 1, int(evidence.sum()), chance) > _BY_CHANCE:
        return None
    # Where most multiples are written in full, they give the step exactly.
    each = distinct[on] / multiple[on]
    exact, agreeing = _distinct(each)
    return float(exact[agreeing.argmax()]) if agreeing.max() > len(on) / 4 + 1 else step
