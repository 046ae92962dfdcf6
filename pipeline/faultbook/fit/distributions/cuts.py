"""The chance that a duration is written down as more than a given value.

Rounded once to a step r, a duration is written as more than t when it exceeds the cut t + r/2.
Between two rounded clock times the start falls anywhere within a step, so the cut is spread
evenly over a width r about that point. Gauss-Legendre nodes take the mean over that width.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from scipy import sparse

from faultbook.fit.distributions.family import PAIRS, Family, Jet
from faultbook.fit.distributions.sample import Floats, Indices, log_time

# Nodes for a cut, by its width as a share of the distance over which the law changes.
_WIDTHS = (0.05, 0.3, 1.0)
_NODES_TO_FIT = (3, 5, 10, 32)
_NODES_TO_TEST = (1, 2, 4, 10)


@dataclass(frozen=True)
class Cuts:
    y: Floats  # the nodes of every cut, as a column
    mean: sparse.csr_array | None  # from nodes to cuts; None where each cut is one node
    first: Indices  # each cut's lowest node
    owner: Indices  # each node's cut

    @classmethod
    def at(cls, centre: Floats, width: Floats, spread: float, *, precise: bool) -> Self:
        """`spread` is about the law's standard deviation. A cut at or below 0 is always passed."""
        high = np.maximum(centre + width / 2, 0)
        low = np.maximum(centre - width / 2, 0)
        wide = (width > 0) & (high > 0)
        if not wide.any():
            each = np.arange(len(centre))
            return cls(log_time(high)[:, None], None, each, each)
        grade = np.searchsorted(_WIDTHS, width / np.minimum(np.where(wide, high, 1), spread))
        rule = np.where(wide, np.where(low < width / 4, len(_WIDTHS) + 1, grade), -1)
        sizes, places, weights = _rules(_NODES_TO_FIT if precise else _NODES_TO_TEST)
        ends = np.append(0, sizes[rule].cumsum())
        owner = np.repeat(np.arange(len(centre)), sizes[rule])
        nodes = np.arange(len(owner))
        entry = (sizes.cumsum() - sizes)[rule][owner] + nodes - ends[owner]
        above_zero = np.where(wide & (low == 0), high / np.where(wide, width, 1), 1)
        weight = weights[entry] * above_zero[owner]
        weight[ends[:-1]] += 1 - above_zero
        y = log_time(low[owner] + places[entry] * (high - low)[owner])
        return cls(y[:, None], sparse.csr_array((weight, nodes, ends)), ends[:-1], owner)

    def average(self, at_nodes: Floats) -> Floats:
        return at_nodes if self.mean is None else np.asarray(self.mean @ at_nodes)

    def log_survival(self, family: Family, theta: Floats) -> Floats:
        return self._log_average(family.log_survival(self.y, theta))

    def log_survival_jet(self, family: Family, theta: Floats) -> Jet:
        node = family.log_survival_jet(self.y, theta)
        if self.mean is None:
            return node
        value = self._log_average(node.value)
        share = np.exp(node.value - value[self.owner])
        first = tuple(self.average(share * slope) for slope in node.first)
        second = tuple(
            self.average(share * (bend + node.first[i] * node.first[j])) - first[i] * first[j]
            for (i, j), bend in zip(PAIRS, node.second, strict=False)
        )
        return Jet(value, first, second)

    def _log_average(self, logs: Floats) -> Floats:
        if self.mean is None:
            return logs
        largest = logs[self.first]
        return largest + np.log1p(self.average(np.expm1(logs - largest[self.owner])))


@cache
def _rules(orders: tuple[int, ...]) -> tuple[Indices, Floats, Floats]:
    """Rules on (0, 1), end to end: one of each order, one for a cut from 0, and a single point."""
    rules = []
    for order in orders:
        places, weights = np.polynomial.legendre.leggauss(order)
        rules.append(((places + 1) / 2, weights / 2))
    # A law starts as a power of time, which a cube smooths. The node at 0 is for the part below.
    u, weights = rules[-1]
    rules.append((np.append(0, u**3), np.append(0, 3 * u**2 * weights)))
    rules.append((np.array([0.5]), np.array([1.0])))
    sizes = np.array([len(rule[0]) for rule in rules])
    return sizes, np.concatenate([r[0] for r in rules]), np.concatenate([r[1] for r in rules])
