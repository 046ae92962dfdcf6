"""The distribution of the times at which observation stops, for the simulated samples.

It is the Kaplan-Meier estimate with the roles of ending and censoring exchanged (E. Kaplan and
P. Meier, "Nonparametric estimation from incomplete observations", Journal of the American
Statistical Association 53, 1958, 457-481). Censoring must be independent of the duration.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.sample import Flags, Floats, Indices, log_time


@dataclass(frozen=True)
class Censoring:
    """The share of the units that is censored at each time. The rest are never censored."""

    time: Floats
    share: Floats

    @classmethod
    def from_times(cls, time: Floats, observed: Flags, counts: Floats) -> Self:
        distinct, place = np.unique(time, return_inverse=True)
        censored, gone = np.bincount(place, counts * ~observed), np.bincount(place, counts)
        # At a tie the events come first.
        at_risk = gone.sum() - gone.cumsum() + censored
        some = censored > 0
        uncensored = np.cumprod(1 - censored[some] / at_risk[some])
        return cls(distinct[some], -np.diff(uncensored, prepend=1))

    @property
    def stops_all(self) -> bool:
        """Whether nothing can be seen after the last censoring time."""
        return bool(self._uncensored[-1] < 1e-9)

    def allot(self, n: int) -> Indices:
        """Share n durations among the censoring times, in whole numbers."""
        return np.diff(np.floor(n * self.share.cumsum() + 0.5 + 1e-9), prepend=0).astype(np.intp)

    def chances(self, law: Law, y: Floats) -> tuple[Floats, Floats]:
        """Return the chances of being seen to end by each exp(y), and of each censoring time."""
        ended = law.family.distribution(np.concatenate([y, self._y]), law.theta)
        ended, by_censoring = ended[: len(y)], ended[len(y) :]
        if not len(self.time):
            return ended, self.share
        seen = np.interp(ended, *self._ended_and_seen(by_censoring))
        return np.asarray(seen), self.share * (1 - by_censoring)

    def quantiles_of_seen(self, law: Law, shares: Floats) -> Floats:
        """Return the times below which these shares lie, of the durations that are seen to end."""
        if len(self.time):
            ended, seen = self._ended_and_seen(law.family.distribution(self._y, law.theta))
            shares = np.interp(seen[-1] * shares, seen, ended)
        return np.exp(law.family.quantile(shares, law.theta))

    def _ended_and_seen(self, by_censoring: Floats) -> tuple[Floats, Floats]:
        """Return the share that ends and the share seen to: by 0, each censoring time and ever."""
        ended = np.concatenate([[0], by_censoring, [1]])
        return ended, np.concatenate([[0], (self._uncensored * (ended[1:] - ended[:-1])).cumsum()])

    @cached_property
    def _y(self) -> Floats:
        return log_time(self.time)

    @cached_property
    def _uncensored(self) -> Floats:
        """The share not yet censored, before the first time and after each."""
        return np.asarray(np.maximum(1 - np.append(0, self.share.cumsum()), 0))
