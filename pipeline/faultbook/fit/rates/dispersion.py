"""How much more a count varies than the exponential law allows.

Over a long time the count of a renewal process has a variance of its mean times the squared
coefficient of variation (CV²) of the times between events, which is 1 for the exponential.
"""

import numpy as np
from scipy.special import ndtri, stdtrit

from faultbook.fit.timelines.clock import Floats

_BLOCKS = 8


def of_gaps(gaps_h: Floats, confidence: float) -> float:
    """The gaps' CV², raised for its own uncertainty. It is never under 1."""
    if len(gaps_h) < 2:
        return 1.0
    return max(1.0, squared_variation(gaps_h) * student_factor(len(gaps_h) - 1, confidence))


def of_blocks(events_h: Floats, total_h: float, confidence: float) -> float:
    """Variance over mean of the counts in equal stretches, which a drifting rate raises."""
    if not len(events_h) or not total_h:
        return 1.0
    counts, _ = np.histogram(events_h, bins=_BLOCKS, range=(0, total_h))
    ratio = float(counts.var(ddof=1) / counts.mean())
    return max(1.0, ratio * student_factor(_BLOCKS - 1, confidence))


def of_repairs(lengths_h: Floats) -> float:
    """A CV² for repair times that holds for lognormal ones, even in samples too small to test.

    A small sample seldom holds the long repairs, so its own CV² is too low. The lognormal's
    CV² = (mean / median)² − 1 needs no tail, and is near 1 for the exponential too. The limit of
    twice the sample's CV² and the small-sample factor were set by simulation.
    """
    if not len(lengths_h):
        return 1.0
    seen, median = squared_variation(lengths_h), float(np.median(lengths_h))
    lognormal = (float(lengths_h.mean()) / median) ** 2 - 1 if median else np.inf
    return float(max(1.0, seen, min(lognormal, 2 * seen)) * (1 + 1.5 / np.sqrt(len(lengths_h))))


def limited(dispersion: float, events: int) -> float:
    """Leaves at least half an event, below which the lower limit falls to nothing."""
    return max(1.0, min(dispersion, 2.0 * events))


def squared_variation(values: Floats) -> float:
    if len(values) < 2 or not values.any():
        return 0.0
    return float((values / values.mean()).var(ddof=1))


def student_factor(degrees_of_freedom: int, confidence: float) -> float:
    """(t / z)²: what an estimated variance must be multiplied by to be used as a known one."""
    level = (1 + confidence) / 2
    return float(stdtrit(degrees_of_freedom, level) / ndtri(level)) ** 2
