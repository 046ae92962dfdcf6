"""Kaplan-Meier estimates: of the durations, and of the times at which watching stops."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from faultbook.fit.distributions.estimate import Law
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
        return cls(time, counts[::-1].cumsum()[::-1].astype(np.float64), ended, counts - ended)


@dataclass(frozen=True)
class Censoring:
    """The law of the censoring times. What its shares leave of 1 is never censored."""

    time: Floats
    share: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        table = RiskTable.of(sample)
        some = table.censored > 0
        # At a tie the events come first.
        watched = np.cumprod(1 - table.censored[some] / (table.at_risk - table.ended)[some])
        return cls(table.time[some], -np.diff(watched, prepend=1))

    def allot(self, n: int) -> Indices:
        """How many of n durations have each censoring time: whole numbers, true to the shares."""
        return np.diff(np.floor(n * self.share.cumsum() + 0.5 + 1e-9), prepend=0).astype(np.intp)

    def chances(self, law: Law) -> Floats:
        """That a duration is censored at each of the times."""
        return self.share * np.exp(law.family.log_survival(log_time(self.time), law.theta))

    def seen_by(self, law: Law, y: Floats) -> Floats:
        """The chance that a duration ends by exp(y), and before it is censored."""
        ended = law.family.distribution(y, law.theta)
        if not len(self.time):
            return ended
        knots = np.concatenate([[0], law.family.distribution(log_time(self.time), law.theta), [1]])
        watched = np.maximum(1 - np.append(0, self.share.cumsum()), 0)
        return np.asarray(
            np.interp(ended, knots, np.append(0, (watched * np.diff(knots)).cumsum()))
        )
