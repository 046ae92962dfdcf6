"""The log-likelihood of many samples at once, as a sum of terms.

A duration known exactly adds ln f(t), one still running ln S(t), and one that ended between two
times ln(S(low) − S(high)). A unit first observed at an age takes away ln S(age). See W. Meeker and
L. Escobar, Statistical Methods for Reliability Data (Wiley, 1998), chapters 2 and 11.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from faultbook.fit.distributions.cuts import Cuts, consecutive_runs
from faultbook.fit.distributions.family import VALUE, Derivatives, Family, add_products
from faultbook.fit.distributions.sample import Flags, Floats, Indices

# The logarithm of a chance of 0. It is finite, so that a count of 0 makes it harmless.
IMPOSSIBLE = -1e250
NO_CUT = -1
_LEAST_CHANCE = 1e-300


@dataclass(frozen=True)
class LikelihoodTerm(ABC):
    """Observations of one kind. `counts` has one column for all samples, or one for each."""

    counts: Floats

    @abstractmethod
    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        """Return the log chance of each row, with its derivatives."""

    def for_samples(self, kept: Flags) -> Self:
        """Return the term for some of the samples."""
        return replace(self, counts=_kept_columns(self.counts, kept))


@dataclass(frozen=True)
class Exact(LikelihoodTerm):
    """Durations known exactly. `y` has one column for all samples, or one for each."""

    y: Floats

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        return family.log_density(self.y, theta)

    def for_samples(self, kept: Flags) -> Self:
        return type(self)(_kept_columns(self.counts, kept), _kept_columns(self.y, kept))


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
    def from_cuts(cls, cuts: Cuts, lower: Indices, upper: Indices) -> Self:
        """Join pairs of cuts into spans. `upper` is NO_CUT where a span has no end."""
        pairs = np.array([lower, upper]).T.ravel()
        sizes = cuts.sizes[pairs] * (pairs != NO_CUT)
        node, first = consecutive_runs(cuts.first[pairs], sizes)
        signs = 1 - 2 * (np.arange(len(pairs)) % 2)
        weight = cuts.weight[node] * signs.repeat(sizes)[:, None]
        endless = (upper == NO_CUT)[:, None].astype(np.float64)
        return cls(cuts.y, node, weight, first[::2], sizes[::2] + sizes[1::2], endless)

    def log_chances(self, family: Family, theta: Floats) -> Derivatives:
        """Return each span's log chance, worked out so that neither tail underflows."""
        nodes = family.log_survival_derivatives(self.y, theta)
        add_products(nodes, 1)
        terms = nodes.take(self.node, axis=1)
        greatest = terms[VALUE, self.first]
        below_greatest = np.expm1(terms[VALUE] - greatest.repeat(self.sizes, axis=0))
        terms[VALUE] = self.weight * below_greatest
        terms[VALUE + 1 :] *= self.weight + terms[VALUE]
        sums = np.add.reduceat(terms, self.first, axis=1)
        sums[VALUE] += self.endless
        return logarithm_of(sums, greatest)


@dataclass(frozen=True)
class Between(LikelihoodTerm):
    """Durations counted in intervals."""

    intervals: Intervals

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        return self.intervals.log_chances(family, theta)


def logarithm_of(chances: Derivatives, log_factor: Floats | float = 0.0) -> Derivatives:
    """Turn chances and their derivatives into those of ln(factor × chance), in place."""
    chance = chances[VALUE].copy()
    chances[VALUE + 1 :] /= chance
    add_products(chances, -1)
    chances[VALUE] = log_factor + np.log(chance)
    impossible = chance < _LEAST_CHANCE
    if impossible.any():
        chances[:, impossible] = 0
        chances[VALUE, impossible] = IMPOSSIBLE
    return chances


def log_likelihood(family: Family, terms: Sequence[LikelihoodTerm], theta: Floats) -> Derivatives:
    """Return the log-likelihood with its derivatives: a column for each sample."""
    # einsum, unlike a matrix product, adds in one order whatever the number of threads.
    first, *others = (
        np.einsum("ns,mns->ms", term.counts, term.derivatives(family, theta))
        for term in terms
        if len(term.counts)
    )
    return np.asarray(sum(others, first))


def _kept_columns(values: Floats, kept: Flags) -> Floats:
    return values if values.shape[1] == 1 else values.compress(kept, axis=1)
