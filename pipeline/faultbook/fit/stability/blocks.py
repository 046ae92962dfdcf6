"""Counts in consecutive blocks of time, which show scatter and drift that single gaps hide.

With counts O against E expected at a steady rate, the line O / E = a + b t is fitted by least
squares with weights E. Pearson's statistic about it, over n − 2, is the dispersion φ. With φ
at least 1, b √(Σ E (t − t̄)² / φ) is taken as Student's t with n − 2 degrees of freedom.
See Breslow, "Tests of hypotheses in overdispersed Poisson regression and other
quasi-likelihood models", Journal of the American Statistical Association 85 (1990), 565-571.
It assumes that the blocks are independent, so a change that lasts for years counts as a trend.
"""

from typing import NamedTuple

import numpy as np
from scipy.stats import t as student

from faultbook.conventions.periods import QUARTER_H
from faultbook.evidence.timelines.clock import Floats
from faultbook.results.stability import TrendTest

# Fewer blocks estimate the dispersion too roughly, and more are too short to hold an episode.
_FEWEST, _MOST = 12, 20


class BlockLine(NamedTuple):
    test: TrendTest
    dispersion: float  # about the line
    freedom: int
    slope: float  # from one block to the next, over the mean rate


def block_edges(total_h: float) -> Floats:
    """Cut equal blocks from 0 to total_h. A history of three to five years has one a quarter."""
    return np.linspace(0, total_h, 1 + min(max(round(total_h / QUARTER_H), _FEWEST), _MOST))


def block_counts(events_h: Floats, total_h: float) -> Floats:
    """Count the events in each block. `events_h` is in order."""
    before = events_h.searchsorted(block_edges(total_h)[1:-1])
    return np.diff(before, prepend=0, append=len(events_h)).astype(float)


def block_line(counts: Floats, expected: Floats) -> BlockLine | None:
    """Fit the line, or give None with under three blocks. `expected` need only be in proportion."""
    time = np.flatnonzero(expected > 0)
    if len(time) < 3 or not counts[time].any():
        return None
    counts, expected = counts[time], expected[time] * counts[time].sum() / expected[time].sum()
    centred = time - np.average(time, weights=expected)
    spread = float((expected * centred**2).sum())
    # Rounded, so that equal counts give a slope of exactly 0 on every computer.
    slope = round(float((centred * counts).sum()), 9) / spread
    pearson = float(((counts - expected * (1 + slope * centred)) ** 2 / expected).sum())
    freedom = len(time) - 2
    dispersion = pearson / freedom
    statistic = slope * (spread / max(1.0, dispersion)) ** 0.5
    p_value = float(2 * student.sf(abs(statistic), freedom))
    return BlockLine(TrendTest(statistic=statistic, p_value=p_value), dispersion, freedom, slope)


def even_block_line(events_h: Floats, total_h: float) -> BlockLine | None:
    counts = block_counts(events_h, total_h)
    return block_line(counts, np.ones(len(counts)))
