"""The log-likelihood of many samples at once, as a sum of three kinds of term."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.family import PAIRS, Family, Jet
from faultbook.fit.distributions.sample import Flags, Floats, Indices

_LEAST_GAP = 1e-300


@dataclass(frozen=True)
class Exact:
    """Durations known exactly. `y` has one column for all samples, or one for each."""

    y: Floats
    counts: Floats

    def jet(self, family: Family, theta: Floats) -> Jet:
        return family.log_density(self.y, theta)

    def columns(self, kept: Flags) -> Self:
        y = self.y if self.y.shape[1] == 1 else self.y[:, kept]
        return replace(self, y=y, counts=self.counts[:, kept])


class Censored(Exact):
    """Durations known to be longer than exp(y)."""

    def jet(self, family: Family, theta: Floats) -> Jet:
        return family.log_survival_jet(self.y, theta)


@dataclass(frozen=True)
class Between:
    """Durations between two cuts. Where both are the same cut, there is no upper one."""

    cuts: Cuts
    lower: Indices
    upper: Indices
    counts: Floats

    def jet(self, family: Family, theta: Floats) -> Jet:
        """Of ln(S(lower) − S(upper)), from ln S alone, so that neither tail underflows."""
        cut, lower, upper = self.cuts.log_survival_jet(family, theta), self.lower, self.upper
        gap = cut.value[lower] - cut.value[upper]
        gap[lower == upper] = np.inf
        odds = 1 / np.expm1(np.maximum(gap, _LEAST_GAP))
        value = cut.value[lower] - np.log1p(odds)
        if (impossible := gap < _LEAST_GAP).any():
            value = np.where(impossible & (self.counts > 0), -np.inf, value)
        apart = [slope[lower] - slope[upper] for slope in cut.first]
        pull = [odds * difference for difference in apart]
        first = tuple(slope[lower] + extra for slope, extra in zip(cut.first, pull, strict=True))
        second = tuple(
            bend[lower] + odds * (bend[lower] - bend[upper]) - pull[i] * (pull[j] + apart[j])
            for (i, j), bend in zip(PAIRS, cut.second, strict=False)
        )
        return Jet(value, first, second)

    def columns(self, kept: Flags) -> Self:
        return replace(self, counts=self.counts.compress(kept, axis=1))


Term = Exact | Between


def log_likelihood(family: Family, terms: Sequence[Term], theta: Floats) -> Floats:
    """Rows: the value, the first derivatives, the second. Columns: the samples."""
    totals = []
    for term in terms:
        if len(term.counts):
            value, first, second = term.jet(family, theta)
            # einsum, unlike a matrix product, adds in one order whatever the number of threads.
            totals.append([np.einsum("ns,ns->s", term.counts, x) for x in (value, *first, *second)])
    return np.asarray(np.sum(totals, axis=0))
