"""The log-likelihood of many samples at once, as a sum of three kinds of term.

A duration known exactly adds ln f(t), one still running ln S(t), and one that ended between two
times ln(S(low) − S(high)). A unit first observed at an age takes away ln S(age). See W. Meeker and
L. Escobar, Statistical Methods for Reliability Data (Wiley, 1998), chapters 2 and 11.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from faultbook.fit.distributions.cuts import Cuts, runs
from faultbook.fit.distributions.family import Derivatives, Family, add_products
from faultbook.fit.distributions.sample import Flags, Floats, Indices

# The logarithm of a chance of 0. It is finite, so that a count of 0 makes it harmless.
IMPOSSIBLE = -1e250
NO_CUT = -1
_LEAST_CHANCE = 1e-300


@dataclass(frozen=True)
class Exact:
    """Durations known exactly. `y` has one column for all samples, or one for each."""

    y: Floats
    counts: Floats

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        return family.log_density(self.y, theta)

    def columns(self, kept: Flags) -> Self:
        y = self.y if self.y.shape[1] == 1 else self.y[:, kept]
        return replace(self, y=y, counts=self.counts[:, kept])


class Censored(Exact):
    """Durations known to be longer than exp(y)."""

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        return family.log_survival_derivatives(self.y, theta)


@dataclass(frozen=True)
class Intervals:
    """Spans from one cut to another. The chance of each is a signed sum of S at some nodes."""

    y: Floats
    node: Indices  # the nodes of each span, end to end, the lowest first
    weight: Floats
    first: Indices  # where each span begins in `node`
    sizes: Indices
    endless: Floats  # 1 where a span has no upper cut

    @classmethod
    def of(cls, cuts: Cuts, lower: Indices, upper: Indices) -> Self:
        """`upper` is NO_CUT where there is none."""
        pairs = np.array([lower, upper]).T.ravel()
        sizes = cuts.sizes[pairs] * (pairs != NO_CUT)
        node, first = runs(cuts.first[pairs], sizes)
        signs = 1 - 2 * (np.arange(len(pairs)) % 2)
        weight = cuts.weight[node] * signs.repeat(sizes)[:, None]
        endless = (upper == NO_CUT)[:, None].astype(np.float64)
        return cls(cuts.y, node, weight, first[::2], sizes[::2] + sizes[1::2], endless)

    def log_chances(self, family: Family, theta: Floats) -> Derivatives:
        """Worked out relative to each span's greatest S, so that neither tail underflows."""
        nodes = family.log_survival_derivatives(self.y, theta)
        add_products(nodes, 1)
        terms = nodes.take(self.node, axis=1)
        greatest = terms[0, self.first]
        less = np.expm1(terms[0] - greatest.repeat(self.sizes, axis=0))
        terms[0] = self.weight * less
        terms[1:] *= self.weight + terms[0]
        found = np.add.reduceat(terms, self.first, axis=1)
        chance = found[0] + self.endless
        found[1:] /= chance
        add_products(found, -1)
        found[0] = greatest + np.log(chance)
        if (impossible := chance < _LEAST_CHANCE).any():
            found[:, impossible] = 0
            found[0, impossible] = IMPOSSIBLE
        return found


@dataclass(frozen=True)
class Between:
    """Durations counted in intervals."""

    intervals: Intervals
    counts: Floats

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        return self.intervals.log_chances(family, theta)

    def columns(self, kept: Flags) -> Self:
        return type(self)(self.intervals, self.counts.compress(kept, axis=1))


Term = Exact | Between


def log_likelihood(family: Family, terms: Sequence[Term], theta: Floats) -> Derivatives:
    """A column for each sample."""
    # einsum, unlike a matrix product, adds in one order whatever the number of threads.
    totals = [
        np.einsum("ns,mns->ms", term.counts, term.derivatives(family, theta))
        for term in terms
        if len(term.counts)
    ]
    return np.asarray(sum(totals[1:], totals[0]))
