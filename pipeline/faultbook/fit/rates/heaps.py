"""Repair times heaped on one value, which suggests that they were guessed and not read off."""

import numpy as np
from numpy.typing import NDArray
from scipy.stats import binom

from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.distributions.resolution import USUAL_STEPS_MIN, detect_mixed_steps
from faultbook.results.fitted import Heap

_FEWEST, _LEAST_SHARE = 5, 0.15
_USUAL_EXCESS = 2.0  # the commonest value of a smooth distribution can stand so far above the next
_LEVEL = 0.001


def repair_heap(timeline: Timeline) -> Heap | None:
    """Return the commonest length, if it stands far above those from half of it to twice it.

    Its count is compared with that of each side by the exact binomial test given their sum.
    Rounding alone makes no heap, since the neighbours on the same step then gain as much.
    """
    ended = timeline.counted[timeline.counted.ended]
    minutes = np.round((ended.down_to - ended.down_from) / 60).astype(np.int64)
    if not len(minutes):
        return None
    values, counts = np.unique(minutes, return_counts=True)
    mode, count = int(values[counts.argmax()]), int(counts.max())
    if count < max(_FEWEST, _LEAST_SHARE * len(minutes)):
        return None
    step = _step_of(mode, values, counts)
    above, below = max(1, mode // step), mode // step // 2
    for first, points in ((mode + step, above), (mode - below * step, below)):
        near = int(counts[(values >= first) & (values < first + points * step)].sum())
        usual_share = _USUAL_EXCESS / (_USUAL_EXCESS + points)
        if points and binom.sf(count - 1, count + near, usual_share) > _LEVEL:
            return None
    return Heap(minutes=mode, repairs=count, share=count / len(minutes))


def _step_of(mode: int, values: NDArray[np.int64], counts: NDArray[np.intp]) -> int:
    """Return the book's step. If the other values are heaped, it is the coarsest that suits."""
    step = max(1, int(np.gcd.reduce(values))) if len(values) > 1 else 1
    others = values != mode
    if not detect_mixed_steps(values[others] * 1.0, counts[others] * 1.0, step):
        return step
    return max(usual for usual in (step, *USUAL_STEPS_MIN) if mode % usual == 0)
