"""Pearson's chi-square, Σ (observed − expected)² / expected, with its table of counts.

It has cells − 1 − parameters degrees of freedom. The fit is not made on these cells, so the p-value
is a little too small (H. Chernoff and E. Lehmann, "The use of maximum likelihood estimates in χ²
tests for goodness of fit", Annals of Mathematical Statistics 25, 1954, 579-586).
"""

import numpy as np
from scipy import special

from faultbook.fit.distributions.cells import Cells
from faultbook.fit.distributions.family import Member
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import NEGLIGIBLE, OFF_THE_EDGE, SAME, Floats
from faultbook.results.laws import Pearson

_LEAST_EXPECTED = 5
_MOST_CELLS = 12


def pearson(data: Prepared, fitted: Member) -> Pearson | None:
    """Of the complete durations of the usual resolution; None if no degree of freedom is left."""
    (part,) = (part for part in data.parts if part.step == data.sample.usual_step)
    count = min(_MOST_CELLS, int(len(part.ended) / (_LEAST_EXPECTED + 0.5)))
    last = max(part.ended[-1], part.censored.max(initial=0))
    survivors = np.count_nonzero(part.censored >= last * (1 - SAME))
    if count < 2 or count + (survivors >= _LEAST_EXPECTED) < fitted.family.size + 2:
        return None
    cells = Cells(part, part.edges_near(part.censoring.evenly_seen(fitted, count)))
    starts, observed = np.append(0, cells.edges), cells.ended
    chances, censored = cells.chances(fitted)
    if survivors >= _LEAST_EXPECTED and last > starts[-1] * (1 + SAME):
        # Those that outlast a test stopped at one time are a cell of their own.
        starts, observed = np.append(starts, last), np.append(observed, survivors)
        chances = np.append(chances, censored[-1])
    expected = chances / chances.sum() * observed.sum()
    first = _merged(expected)
    freedom = len(first) - 1 - fitted.family.size
    if freedom < 1:
        return None
    observed, expected = np.add.reduceat(observed, first), np.add.reduceat(expected, first)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    statistic *= statistic > NEGLIGIBLE
    return Pearson(
        edges=[float(f"{edge:.10g}") for edge in (starts[first] * data.unit).tolist()],
        observed=observed.tolist(),
        expected=(expected * OFF_THE_EDGE).round(4).tolist(),
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=float(special.chdtrc(freedom, statistic)),
    )


def _merged(expected: Floats) -> list[int]:
    """The first cell of each run of cells that expects enough. A short last run joins in."""
    first, start, total = [], 0, 0.0
    for cell, count in enumerate(expected.tolist()):
        total += count
        if total * OFF_THE_EDGE >= _LEAST_EXPECTED:
            first.append(start)
            start, total = cell + 1, 0.0
    return first
