"""The chance that a duration is written down as more than a given value.

Rounded once to a step r, a duration is written as more than t when it exceeds the cut t + r/2.
Between two rounded clock times the start falls anywhere within a step, so the cut is spread
evenly over a width r about that point. Gauss-Legendre nodes take the mean over that width.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from faultbook.fit.distributions.sample import OFF_THE_EDGE, Floats, Indices, log_time

# Nodes for a cut, by its width as a share of the distance over which the distribution changes.
_WIDTHS = np.array([0.05, 0.3, 1.0]) * OFF_THE_EDGE
_NODES_TO_FIT = (3, 5, 10, 32)
_NODES_TO_TEST = (1, 2, 4, 10)


@dataclass(frozen=True)
class Cuts:
    y: Floats  # the nodes of every cut, as a column
    weight: Floats  # of each node in its cut's mean, as a column
    first: Indices  # each cut's lowest node
    sizes: Indices  # each cut's number of nodes

    @classmethod
    def at(cls, centre: Floats, width: Floats, spread: float, *, precise: bool) -> Self:
        """Place the nodes of each cut. One at or below 0 is always passed.

        `spread` is about the standard deviation of the durations.
        """
        high, low = centre + width / 2, centre - width / 2
        # An end that is 0 but for rounding is 0.
        high, low = (end * (end > width * (OFF_THE_EDGE - 1)) for end in (high, low))
        wide = high > low
        if not wide.any():
            y, each = log_time(high)[:, None], np.arange(len(centre))
            return cls(y, np.ones_like(y), each, np.ones_like(each))
        rule = _WIDTHS.searchsorted(width / np.minimum(high, spread))
        rule[low * OFF_THE_EDGE < width / 4] = len(_WIDTHS) + 1
        rule[~wide] = -1
        orders, starts, places, weights = _rules(_NODES_TO_FIT if precise else _NODES_TO_TEST)
        sizes = orders[rule]
        entry, first = consecutive_runs(starts[rule], sizes)
        above_zero = np.where(wide & (low == 0), high / width, 1)
        weight = weights[entry] * above_zero.repeat(sizes)
        weight[first] += 1 - above_zero
        y = log_time(low.repeat(sizes) + places[entry] * (high - low).repeat(sizes))
        return cls(y[:, None], weight[:, None], first, sizes)

    def average(self, at_nodes: Floats) -> Floats:
        """Turn a row for each node into a row for each cut."""
        if len(self.first) == len(self.y):
            return at_nodes
        return np.add.reduceat(self.weight * at_nodes, self.first)


def consecutive_runs(starts: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """Return runs of consecutive numbers, end to end, and the place at which each begins."""
    first = sizes.cumsum() - sizes
    numbers = (starts - first).repeat(sizes)
    return numbers + np.arange(len(numbers)), first


@cache
def _rules(orders: tuple[int, ...]) -> tuple[Indices, Indices, Floats, Floats]:
    """List rules on (0, 1), end to end: one of each order, one for a cut from 0, and a point."""
    rules = []
    for order in orders:
        places, weights = np.polynomial.legendre.leggauss(order)
        rules.append(((places + 1) / 2, weights / 2))
    # A distribution starts as a power of time, which a cube smooths. The node at 0 is for the
    # part below.
    u, weights = rules[-1]
    rules.append((np.append(0, u**3), np.append(0, 3 * u**2 * weights)))
    rules.append((np.array([0.5]), np.array([1.0])))
    sizes = np.array([len(places) for places, _ in rules])
    places, weights = (np.concatenate(part) for part in zip(*rules, strict=True))
    return sizes, sizes.cumsum() - sizes, places, weights
