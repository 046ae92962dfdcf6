"""Pearson's chi-square, Σ (observed − expected)² / expected, with its table of counts.

It has cells − 1 − parameters degrees of freedom. The fit is not made on these cells, so the p-value
is a little too small (H. Chernoff and E. Lehmann, "The use of maximum likelihood estimates in χ²
tests for goodness of fit", Annals of Mathematical Statistics 25, 1954, 579-586).
"""

import numpy as np
from scipy.special import chdtrc

from faultbook.fit.distributions.cells import TimeCells
from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.sample import NEGLIGIBLE, OFF_THE_EDGE, SAME, Floats
from faultbook.results.laws import Pearson

_LEAST_EXPECTED = 5
_MOST_CELLS = 12


def pearson_test(fitted: FittedLaw) -> Pearson | None:
    """Test the complete durations of the usual resolution; None if no degree of freedom is left."""
    if fitted.data.sample.entry is not None:
        return None
    group = max(fitted.step_groups, key=lambda group: group.events)
    count = min(_MOST_CELLS, int(group.events / (_LEAST_EXPECTED + 0.5)))
    last = max(group.ended[-1], group.censored.max(initial=0))
    survivors = group.censored_counts[group.censored >= last * (1 - SAME)].sum()
    # Those that outlast a test stopped at one time are a cell of their own.
    survivors_count = survivors >= _LEAST_EXPECTED
    if count < 2 or count + survivors_count < fitted.family.size + 2:
        return None
    times = group.censoring.quantiles_of_seen(fitted, np.arange(1, count) / count)
    edges = group.edges_near(times)
    cells = TimeCells(group, edges[edges < last * (1 - SAME)] if survivors_count else edges)
    starts, observed = np.append(0, cells.edges), cells.ended
    chances, censored = cells.chances(fitted)
    if survivors_count:
        starts, observed = np.append(starts, last), np.append(observed, survivors)
        chances = np.append(chances, censored[-1])
    expected = chances / chances.sum() * observed.sum()
    first = _starts_of_merged_cells(expected)
    freedom = len(first) - 1 - fitted.family.size
    if freedom < 1:
        return None
    observed, expected = np.add.reduceat(observed, first), np.add.reduceat(expected, first)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    statistic *= statistic > NEGLIGIBLE
    return Pearson(
        edges=[float(f"{edge:.10g}") for edge in (starts[first] * fitted.data.unit).tolist()],
        observed=observed.round(2).tolist(),
        expected=(expected * OFF_THE_EDGE).round(4).tolist(),
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=float(chdtrc(freedom, statistic)),
    )


def _starts_of_merged_cells(expected: Floats) -> list[int]:
    """Return the first cell of each run that expects enough. A short last run joins in."""
    first, start, total = [], 0, 0.0
    for cell, count in enumerate(expected.tolist()):
        total += count
        if total * OFF_THE_EDGE >= _LEAST_EXPECTED:
            first.append(start)
            start, total = cell + 1, 0.0
    return first
