"""Finds the steps to which values were rounded, from the values alone and in any unit."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc

from faultbook.fit.distributions.sample import MOST, SLACK, Flags, Floats, MixedSteps, grid_origin

USUAL_STEPS_MIN = (1, 5, 10, 15, 30, 60)
# The multiples of the finest step that people also round to: from a minute or a decimal place,
# and from five minutes, a quarter of an hour or an hour.
_LADDERS = (USUAL_STEPS_MIN, (1, 2, 3, 4, 6, 12))
_LADDER_OF_FACTOR = [ladder for ladder in _LADDERS for _ in ladder[1:]]
_FACTORS = np.array([[factor] for ladder in _LADDERS for factor in ladder[1:]])
_USUAL_MULTIPLES = USUAL_STEPS_MIN[1:]
_FLOAT_NOISE = 1e-12
_MOST_STEPS_IN_THE_LEAST = 100_000
_LEAST_FOR_TWO = 10
_COMMONEST = 12
_LEAST_MULTIPLES = 4
_BY_CHANCE = 1e-6
_BY_CHANCE_IF_HARMLESS = 1e-3  # where a step that is wrongly found changes little
_BY_CHANCE_FOR_A_HEAP = 0.01  # a heap that is wrongly found gets a share near 0
_FEW_VALUES, _BY_CHANCE_IN_FEW = 50, 0.02
_HEAP = 1.2  # times the share that chance puts on a step
_MOST_REPEATS = 5  # one habitual value is no evidence of a step


def detect_resolution(values: ArrayLike, counts: Floats | None = None) -> float:
    """Find the coarsest step that the values keep to, or 0 if there is none.

    That is their greatest common divisor, or a coarser step that holds three quarters of them
    and cannot be chance: a book kept to five minutes has a few entries to the minute. The steps
    need not count from 0: the middles of classes, 5, 15, 25 and so on, have a step of 10.
    """
    given = np.asarray(values, dtype=np.float64).ravel()
    distinct, repeats = _distinct_above_zero(given, counts)
    has_zero = (given == 0).any()
    # Any two numbers have a common divisor. A 0, though, can only come of rounding.
    telling = len(distinct) > 2 or (len(distinct) == 2 and repeats.sum() >= _LEAST_FOR_TWO)
    if not telling and not (len(distinct) and has_zero):
        return 0.0
    step = _common_divisor(distinct)
    spacing = _spacing(distinct, repeats, step) if step and not has_zero else None
    if spacing:
        return _without_float_noise(spacing)
    common = np.sort(distinct[np.argsort(-repeats, kind="stable")[:_COMMONEST]])
    gap = float(np.diff(common, prepend=0).min())
    for guess in sorted([gap, gap / 2, gap / 3, *(step * m for m in _USUAL_MULTIPLES)]):
        if guess > max(1.5 * step, 1e-9 * distinct[-1]):
            step = _step_near(guess, distinct, repeats, step) or step
    return _without_float_noise(step)


def detect_mixed_steps(
    values: Floats, counts: Floats, step: float, shift: float = 0.0
) -> MixedSteps | None:
    """Find the steps among values of which most keep to `step`, or None if all have that one.

    Some values may be written more precisely, some heaped on coarser steps, or all the long ones
    written more roughly than the short ones. `shift` is as in MixedSteps.
    """
    distinct, repeats = _distinct_above_zero(values, counts)
    if not step or not len(distinct) or grid_origin(values, counts, step):
        return None
    if not _is_on(distinct, step, SLACK).all():
        return _with_finer_values(distinct, repeats, step)
    by_length = _steps_by_length(distinct, repeats, step)
    if by_length:
        return by_length
    ladder = _heaped_ladder(distinct, repeats, step)
    if not ladder and counts.sum() < _FEW_VALUES:
        ladder = _ladder_of_few_values(distinct, repeats, counts[values == 0].sum(), step, shift)
    return steps_in_use(distinct, step * np.array(ladder)) if ladder else None


def steps_in_use(values: Floats, steps: Floats) -> MixedSteps | None:
    """Keep the finest step, and those that some value above 0 is a multiple of."""
    used = MixedSteps(steps).possible(values[values > 0]).any(axis=0)
    return MixedSteps(steps[used]) if used.sum() > 1 else None


def detect_clock_step_min(minutes_past_hour: ArrayLike) -> float:
    """Find the step that most clock times keep to: 1, 5, 10, 15, 30 or 60 minutes."""
    minutes = np.asarray(minutes_past_hour, dtype=np.float64)
    found = 1
    for step in _USUAL_MULTIPLES:
        on, n = int((minutes % step == 0).sum()), len(minutes)
        # If every time is on the step, less evidence will do: no entry speaks against it.
        limit = 0.01 if on == n else 1e-4
        if n and on >= MOST * n and _chance_of_so_many(on, n, found / step) < limit:
            found = step
    return float(found)


def clocks_mix_steps(minutes_past_hour: Floats, step_min: float) -> bool:
    """Tell whether clock times are off their step, or heaped on a coarser one.

    Failures come at any minute of the hour, so this shows in fewer records than their lengths do.
    """
    if (minutes_past_hour % step_min).any():
        return True
    coarser = np.array([s for s in USUAL_STEPS_MIN if s > step_min and s % step_min == 0])
    on = (minutes_past_hour[:, None] % coarser == 0).sum(axis=0)
    chances = _chance_of_so_many(on, len(minutes_past_hour), step_min / coarser)
    return bool((chances < _BY_CHANCE_FOR_A_HEAP).any())


def _chance_of_so_many(hits: ArrayLike, trials: ArrayLike, chance: ArrayLike) -> Floats:
    """Return the binomial chance of at least so many hits."""
    return np.asarray(bdtrc(np.subtract(hits, 1), np.asarray(trials, dtype=np.intc), chance))


def _without_float_noise(step: float) -> float:
    return float(f"{step:.12g}")


def _distinct_above_zero(values: Floats, counts: Floats | None = None) -> tuple[Floats, Floats]:
    """Return the values that differ by more than float noise, rising, and the count of each."""
    rows = np.flatnonzero(np.isfinite(values) & (values > 0))
    rows = rows[values[rows].argsort()]
    ordered = values[rows]
    is_new = np.diff(ordered, prepend=-np.inf) > 1e-9 * ordered
    repeats = np.bincount(is_new.cumsum() - 1, None if counts is None else counts[rows])
    return ordered[is_new], repeats.astype(np.float64)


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
    """Find the step between the values, where it is wider than their common divisor."""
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
    return np.asarray((multiple > 0) & (np.abs(values / step - multiple) <= slack))


def _with_finer_values(distinct: Floats, counts: Floats, step: float) -> MixedSteps | None:
    """List the steps of values of which a few are more precise than `step`."""
    finest = _common_divisor(distinct) or step / max(USUAL_STEPS_MIN)
    factor = round(step / finest, 6)
    if factor % 1 == 0.5:  # whole minutes that keep to 2.5 keep to 5
        factor *= 2
    for ladder in _LADDERS:
        if factor in ladder:
            return steps_in_use(distinct, finest * np.array(ladder))
    on_step = _is_on(distinct, step, SLACK)
    coarser = _heaped_ladder(distinct[on_step], counts[on_step], step) or (1,)
    return steps_in_use(distinct, np.append(finest, step * np.array(coarser)))


def _heaped_ladder(distinct: Floats, counts: Floats, step: float) -> Sequence[int] | None:
    """Return the multiples of `step` among which is the clearest heap, if any is beyond chance."""
    multiples = np.round(distinct / step)
    # Rounding to a step turns shorter values into 0, so only the longer ones can show it.
    trials = (counts * (multiples > _FACTORS / 2)).sum(axis=1)
    on_step = np.sort(counts * (multiples % _FACTORS == 0), axis=1)
    # One habitual value is no evidence of a step, so it counts as the next commonest.
    habit = np.ptp(on_step[:, -2:], axis=1) if len(distinct) > 1 else trials
    hits, trials, chance = on_step.sum(axis=1) - habit, trials - habit, 1 / _FACTORS.ravel()
    by_chance = np.where(
        hits >= _HEAP * trials * chance, _chance_of_so_many(hits, trials, chance), 1
    )
    heaped = by_chance.min() < _BY_CHANCE_FOR_A_HEAP
    return _LADDER_OF_FACTOR[by_chance.argmin()] if heaped else None


def _ladder_of_few_values(
    distinct: Floats, counts: Floats, zeros: float, step: float, shift: float
) -> Sequence[int] | None:
    """Look for a heap among the zeros too, since a small sample has few long values to show it.

    Chance is that of an exponential with the same mean. A heap that is missed would refute that
    distribution, and one that is wrongly found only weakens a test that is weak already.
    """
    multiples, total = np.round(distinct / step), counts.sum() + zeros
    q = np.exp(-total / ((counts * multiples).sum() + shift * total))
    factors = _FACTORS.ravel()
    chance = 1 - q ** (0.5 + shift) + (1 - q) * q ** (factors - 0.5 + shift) / (1 - q**factors)
    on_step = counts * (multiples % _FACTORS == 0)
    hits = on_step.sum(axis=1) + zeros
    # One value alone, such as the zeros or a habit, is no heap.
    several = np.count_nonzero(on_step, axis=1) + bool(zeros) > 1
    by_chance = np.where(several, _chance_of_so_many(hits, total, chance), 1)
    return _LADDER_OF_FACTOR[by_chance.argmin()] if by_chance.min() < _BY_CHANCE_IN_FEW else None


def _steps_by_length(distinct: Floats, counts: Floats, step: float) -> MixedSteps | None:
    """Find steps that grow with the value, as in "minutes, but quarters from an hour on"."""
    steps, starts, rest = [step], [0.0], np.ones(len(distinct), dtype=np.bool_)
    while True:
        tail = _rough_tail(distinct[rest], counts[rest], steps[-1])
        own = rest & (distinct < tail[1]) if tail else rest
        if len(steps) == 1 and (not tail or counts[own].sum() < (1 - MOST) * counts.sum()):
            return None
        if own.any() and _heaped_ladder(distinct[own], counts[own], steps[-1]):
            return None
        if not tail:
            return MixedSteps(np.array(steps), np.array(starts))
        steps.append(tail[0])
        starts.append(tail[1])
        rest &= ~own


def _rough_tail(distinct: Floats, counts: Floats, step: float) -> tuple[float, float] | None:
    """Find a coarser step that all the longest values keep to, and the least of those values."""
    factors = np.array([2, 3, *_USUAL_MULTIPLES])
    off_step = np.round(distinct / step) % factors[:, None] != 0
    firsts = (off_step * np.arange(1, len(distinct) + 1)).max(axis=1)
    tails = []
    for first, factor in zip(firsts.tolist(), factors.tolist(), strict=True):
        several = len(distinct) - first > 1
        if several and (1 / factor) ** np.minimum(counts[first:], _MOST_REPEATS).sum() < _BY_CHANCE:
            tails.append((first, factor))
    if not tails:
        return None
    first, factor = min(tails, key=lambda tail: (tail[0], -tail[1]))
    return factor * step, float(distinct[first])


def _step_near(guess: float, distinct: Floats, counts: Floats, finer: float) -> float | None:
    """Find the step near this guess that the values keep to, if there is one."""
    step, reach = guess, 2 * guess
    while reach < 2 * distinct[-1]:
        # Outward from 0, since a guess's error grows with the multiple.
        multiple = np.round(distinct / step)
        near = (distinct <= reach) & (multiple > 0) & (np.abs(distinct / step - multiple) < 0.2)
        if near.any():
            weight = (counts * multiple)[near]
            step = float((weight * distinct[near]).sum() / (weight * multiple[near]).sum())
        reach *= 2
    multiple = np.round(distinct / step)
    close = np.flatnonzero(_is_on(distinct, step, SLACK))
    # A multiple is written in one way only: the commonest.
    close = close[np.argsort(-counts[close], kind="stable")]
    _, commonest = np.unique(multiple[close], return_index=True)
    on = close[commonest]
    if len(on) < _LEAST_MULTIPLES or counts[on].sum() < MOST * counts.sum():
        return None
    evidence = np.minimum(counts, _MOST_REPEATS)
    chance = min(1.0, max(2 * SLACK, finer / step))
    if _chance_of_so_many(evidence[on].sum(), evidence.sum(), chance) > _BY_CHANCE:
        return None
    # Where most multiples are written in full, they give the step exactly.
    exact, agreeing = _distinct_above_zero(distinct[on] / multiple[on])
    return float(exact[agreeing.argmax()]) if agreeing.max() > len(on) / 4 + 1 else step
