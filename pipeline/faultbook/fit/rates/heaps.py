"""Repair times heaped on one value, which suggests that they were guessed and not read off."""

import numpy as np
from scipy.special import betainc

from faultbook.evidence.timelines.timeline import Timeline
from faultbook.results.fitted import Heap

_FEWEST, _LEAST_SHARE = 5, 0.15
_USUAL_EXCESS = 2.0  # the commonest value of a smooth distribution can stand so far above the next
_LEVEL = 0.001


def repair_heap(timeline: Timeline) -> Heap | None:
    """The commonest length, against the lengths from half of it to twice it on the log's grid.

    Its count is compared with that of each side by the exact binomial test given their sum.
    Rounding alone makes no heap, since the neighbours on the grid then gain as much.
    """
    ended = timeline.counted[timeline.counted.ended]
    minutes = np.round((ended.down_to - ended.down_from) / 60).astype(np.int64)
    if not len(minutes):
        return None
    values, counts = np.unique(minutes, return_counts=True)
    mode, count = int(values[counts.argmax()]), int(counts.max())
    step = max(1, int(np.gcd.reduce(values))) if len(values) > 1 else 1
    if count < max(_FEWEST, _LEAST_SHARE * len(minutes)):
        return None
    above = max(1, mode // step)
    for first, points in (
        (mode + step, above),
        (mode - mode // step // 2 * step, mode // step // 2),
    ):
        near = int(counts[(values >= first) & (values < first + points * step)].sum())
        if points and betainc(count, near + 1, _USUAL_EXCESS / (_USUAL_EXCESS + points)) > _LEVEL:
            return None
    return Heap(minutes=mode, repairs=count, share=count / len(minutes))
