"""A unit's true rate, given that a bad year is partly chance.

The method is empirical Bayes: E. Hauer, D. W. Harwood, F. M. Council and M. S. Griffith,
"Estimating safety by the empirical Bayes method: a tutorial", Transportation Research Record 1784
(2002), 126-131. The rates of the other units have a gamma distribution of shape a and rate b,
found by moments. One with x episodes in T hours is then expected at (a + x) / (b + T).

Among hundreds of like units, that would put a truly defective one down to chance. So a unit may
also come from a distribution of high rates, and Bayes' rule weighs the two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax
from scipy.stats import nbinom

from faultbook.evidence.timelines.clock import Flags, Floats

# How many defective units a group is expected to have, and the gamma distribution of their rates:
# its mean over the group's, and its shape.
_DEFECTIVE_UNITS, _DEFECTIVE_RATIO, _DEFECTIVE_SHAPE = 0.2, 6.0, 2.0
_PLAINLY_DEFECTIVE = 0.95  # a posterior probability
_FEWEST_ORDINARY = 3  # so that each has two others to show a scatter


@dataclass(frozen=True)
class ShrunkRates:
    """Each unit's rate as a mixture of two gamma distributions: if ordinary, and if defective."""

    weights: Floats
    shapes: Floats
    means_per_h: Floats

    @property
    def mean_per_h(self) -> Floats:
        return np.asarray((self.weights * self.means_per_h).sum(axis=1))


def shrink_rates(counts: Floats, hours: Floats) -> ShrunkRates:
    """Shrink the rate of each of two or more units towards those of the others.

    A plainly defective unit is no measure for the rest, so they are then shrunk again without it.
    """
    rates = _shrink_towards(counts, hours, np.ones(len(counts), dtype=bool))
    ordinary = rates.weights[:, 1] < _PLAINLY_DEFECTIVE
    if ordinary.all() or ordinary.sum() < _FEWEST_ORDINARY:
        return rates
    return _shrink_towards(counts, hours, ordinary)


def _shrink_towards(counts: Floats, hours: Floats, ordinary: Flags) -> ShrunkRates:
    mean, variation = _describe_others(counts, hours, ordinary)
    shapes = np.column_stack([1 / variation, np.full(len(counts), _DEFECTIVE_SHAPE)])
    prior_h = shapes / np.outer(mean, [1, _DEFECTIVE_RATIO])
    counts, hours = counts[:, None], hours[:, None]
    defective = _DEFECTIVE_UNITS / len(counts)
    log_likelihoods = nbinom.logpmf(counts, shapes, prior_h / (prior_h + hours))
    return ShrunkRates(
        weights=softmax(log_likelihoods + np.log([1 - defective, defective]), axis=1),
        shapes=shapes + counts,
        means_per_h=(shapes + counts) / (prior_h + hours),
    )


def _describe_others(counts: Floats, hours: Floats, ordinary: Flags) -> tuple[Floats, Floats]:
    """Give each unit the mean rate of the ordinary others, and their squared variation.

    That includes the error of the mean itself. With no event at all, half of one stands in.
    """

    def sum_others(values: Floats) -> Floats:
        return np.asarray(values[ordinary].sum() - values * ordinary)

    total, total_h = sum_others(counts), sum_others(hours)
    mean = np.maximum(total, 0.5) / total_h
    variation = 1 / np.maximum(total, 0.5)
    if ordinary.sum() >= _FEWEST_ORDINARY:
        freedom = sum_others(np.ones(len(counts))) - 1
        scatter = sum_others(counts**2 / hours) - total**2 / total_h - freedom * mean
        spread_h = np.maximum(total_h - sum_others(hours**2) / total_h, 1e-9 * total_h)
        variation += np.maximum(scatter, 0) / spread_h / mean**2
    return mean, variation
