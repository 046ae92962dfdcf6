"""The survival curve of durations known only to lie within intervals.

It is the distribution of greatest likelihood among all, whose mass lies in the innermost overlaps
of the intervals (B. Turnbull, "The empirical distribution function with arbitrarily grouped,
censored and truncated data", Journal of the Royal Statistical Society B 38, 1976, 290-295).
Where in such an overlap the mass lies is not known.
"""

import warnings
from typing import NamedTuple

import numpy as np

from faultbook.fit.distributions.sample import Floats, Sample

# lifelines loops over the distinct intervals, so more ends than this are moved outward to fewer.
_MOST_ENDS = 60
_TOLERANCE = 1e-10  # of the log-likelihood, for each duration
_MOST_VISITS = 400_000  # intervals times rounds: a few seconds


class Masses(NamedTuple):
    """The share of the durations that ends within each span, in rising order."""

    low: Floats
    high: Floats  # the last may be infinite
    share: Floats


def turnbull_masses(sample: Sample) -> Masses:
    """Estimate where the durations end, by lifelines."""
    from lifelines.exceptions import ConvergenceWarning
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
    pairs, place = np.unique(np.array([left, right], dtype=np.float64), axis=1, return_inverse=True)
    counts = np.bincount(place.ravel(), sample.counts)
    rounds = _MOST_VISITS // len(counts)
    with warnings.catch_warnings():
        # The rounds that are cut off move the curve by less than its own uncertainty.
        warnings.simplefilter("ignore", ConvergenceWarning)
        share, spans = npmle(*pairs, weights=counts / counts.sum(), tol=_TOLERANCE, max_iter=rounds)
    first, last = np.array(spans, dtype=np.intp).T
    # Its line search leaves the shares a little off a sum of 1.
    return Masses(knots[first // 2], knots[last // 2], share / share.sum())
