"""Pearson's chi-square, with its table of observed and expected counts."""

import numpy as np
from scipy import special

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.estimate import Law, Prepared
from faultbook.fit.distributions.grid import Grid, snapped
from faultbook.fit.distributions.sample import SAME, Floats, log_time
from faultbook.results.laws import Pearson

_LEAST_EXPECTED = 5
_MOST_CELLS = 12


def pearson(data: Prepared, law: Law) -> Pearson | None:
    """Of the complete durations of the usual resolution; None if no degree of freedom is left."""
    step = data.sample.usual_step
    sample = data.sample.where(data.sample.steps == step)
    cells = min(_MOST_CELLS, int(sample.events / (_LEAST_EXPECTED + 0.5)))
    if cells < 2:
        return None
    censoring = Censoring.of(sample)
    grid = Grid.of(sample, censoring, snapped(_even(censoring, law, cells), step), data.spread)
    starts, chances = np.append(0, grid.edges), grid.event_chances(law)
    observed = grid.tally(sample.time[sample.observed])
    last = sample.time.max()
    survivors = (~sample.observed & (sample.time >= last * (1 - SAME))).sum()
    if survivors >= _LEAST_EXPECTED and last > starts[-1]:
        # Those that outlast a test stopped at one time are a cell of their own.
        starts, observed = np.append(starts, last), np.append(observed, survivors)
        chances = np.append(chances, censoring.chances(law)[-1])
    expected = chances / chances.sum() * observed.sum()
    first = _merged(expected)
    freedom = len(first) - 1 - law.family.size
    if freedom < 1:
        return None
    observed, expected = np.add.reduceat(observed, first), np.add.reduceat(expected, first)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return Pearson(
        edges=[float(f"{edge:.10g}") for edge in starts[first] * data.unit],
        observed=observed.tolist(),
        expected=expected.round(4).tolist(),
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=float(special.chdtrc(freedom, statistic)),
    )


def _even(censoring: Censoring, law: Law, cells: int) -> Floats:
    """Times between which equal numbers of events are expected."""
    knots = np.concatenate([[-np.inf], log_time(censoring.time), [np.inf]])
    seen = censoring.seen_by(law, knots)
    wanted = seen[-1] * np.arange(1, cells) / cells
    shares = np.interp(wanted, seen, law.family.distribution(knots, law.theta))
    return np.exp(law.family.quantile(shares, law.theta))


def _merged(expected: Floats) -> list[int]:
    """The first cell of each run of cells that expects enough. A short last run joins in."""
    first, start, total = [], 0, 0.0
    for cell, count in enumerate(expected.tolist()):
        total += count
        if total >= _LEAST_EXPECTED:
            first.append(start)
            start, total = cell + 1, 0.0
    return first
