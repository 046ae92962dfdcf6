"""The survival curve of durations known only to lie within intervals.

It is the distribution of greatest likelihood among all, whose mass lies in the innermost overlaps
of the intervals (B. Turnbull, "The empirical distribution function with arbitrarily grouped,
censored and truncated data", Journal of the Royal Statistical Society B 38, 1976, 290-295).
Where in such an overlap the mass lies is not known.
"""

from typing import NamedTuple

import numpy as np

from faultbook.fit.distributions.sample import Floats, Sample

# lifelines loops over the distinct intervals, so more ends than this are moved outward to fewer.
_MOST_ENDS = 100
_TOLERANCE = 1e-7  # of the log-likelihood, for each duration
_MOST_ROUNDS = 2000


class Masses(NamedTuple):
    """The share of the durations that ends within each span, in rising order."""

    low: Floats
    high: Floats  # the last may be infinite
    share: Floats


def turnbull(sample: Sample) -> Masses:
    from lifelines.fitters.npmle import npmle

    low, high = sample.ends
    low = np.maximum(low, 0)
    knots = np.unique(np.concatenate([low, high]))
    if len(knots) > _MOST_ENDS:
        knots = knots[np.unique(np.linspace(0, len(knots) - 1, _MOST_ENDS).round().astype(int))]
    # lifelines takes intervals as closed, but a unit found working at a time failed after it. So
    # knot i is numbered 2i, and an interval starts at the odd number after its lower knot.
    right = 2 * knots.searchsorted(high)
    left = np.minimum(2 * knots.searchsorted(low, side="right") - 1, right)
    pairs, counts = np.unique(np.array([left, right], dtype=np.float64), axis=1, return_counts=True)
    share, spans = npmle(
        *pairs, weights=counts / counts.sum(), tol=_TOLERANCE, max_iter=_MOST_ROUNDS
    )
    first, last = np.array(spans, dtype=np.intp).T
    return Masses(knots[first // 2], knots[last // 2], share / share.sum())
