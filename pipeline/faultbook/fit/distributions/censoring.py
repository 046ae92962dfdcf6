"""Kaplan-Meier estimates: of the durations, and of the times at which observation stops.

S(t) is the product of 1 − ended / at risk over the times up to t (E. Kaplan and P. Meier,
"Nonparametric estimation from incomplete observations", Journal of the American Statistical
Association 53, 1958, 457-481). Censoring must be independent of the duration.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from faultbook.fit.distributions.family import Member
from faultbook.fit.distributions.sample import Floats, Indices, Sample, log_time


class RiskTable(NamedTuple):
    time: Floats  # distinct, rising
    at_risk: Floats
    ended: Floats
    censored: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        time, place, counts = np.unique(sample.time, return_inverse=True, return_counts=True)
        ended = np.bincount(place, sample.observed).astype(np.float64)
        at_risk = counts[::-1].cumsum()[::-1].astype(np.float64)
        if sample.entry is not None:
            # A unit is at risk after its entry, and always at its own time.
            entry = np.sort(np.minimum(sample.entry, np.nextafter(sample.time, -np.inf)))
            at_risk -= len(entry) - entry.searchsorted(time)
        return cls(time, at_risk, ended, counts - ended)


@dataclass(frozen=True)
class Censoring:
    """The distribution of the censoring times. What its shares leave of 1 is never censored."""

    time: Floats
    share: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        table = RiskTable.of(sample)
        some = table.censored > 0
        # At a tie the events come first.
        uncensored = np.cumprod(1 - table.censored[some] / (table.at_risk - table.ended)[some])
        return cls(table.time[some], -np.diff(uncensored, prepend=1))

    def allot(self, n: int) -> Indices:
        """How many of n durations have each censoring time: whole numbers, true to the shares."""
        return np.diff(np.floor(n * self.share.cumsum() + 0.5 + 1e-9), prepend=0).astype(np.intp)

    def chances(self, member: Member, y: Floats) -> tuple[Floats, Floats]:
        """That a duration is seen to end by each exp(y), and that it is censored at each time."""
        ended = member.family.distribution(np.concatenate([y, self._y]), member.theta)
        ended, by_censoring = ended[: len(y)], ended[len(y) :]
        if not len(self.time):
            return ended, self.share
        return np.asarray(np.interp(ended, *self._seen(by_censoring))), self.share * (
            1 - by_censoring
        )

    def evenly_seen(self, member: Member, parts: int) -> Floats:
        """The times between which equal numbers of durations are seen to end."""
        shares = np.arange(1, parts) / parts
        if len(self.time):
            knots, seen = self._seen(member.family.distribution(self._y, member.theta))
            shares = np.interp(seen[-1] * shares, seen, knots)
        return np.exp(member.family.quantile(shares, member.theta))

    def _seen(self, by_censoring: Floats) -> tuple[Floats, Floats]:
        """The share that ends and the share seen to end: by 0, each censoring time and ever."""
        ended = np.concatenate([[0], by_censoring, [1]])
        return ended, np.concatenate([[0], (self._uncensored * (ended[1:] - ended[:-1])).cumsum()])

    @cached_property
    def _y(self) -> Floats:
        return log_time(self.time)

    @cached_property
    def _uncensored(self) -> Floats:
        """The share not yet censored, before the first time and after each."""
        return np.asarray(np.maximum(1 - np.append(0, self.share.cumsum()), 0))
