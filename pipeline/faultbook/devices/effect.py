"""Whether an action changed the number of episodes, allowing for the return to the mean."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.stats import nbinom

from faultbook.devices.episodes import EpisodeCounts
from faultbook.devices.shrinkage import shrink_rates
from faultbook.evidence.timelines.clock import Flags, Floats
from faultbook.results.common import Estimate

LEAST_PEERS = 2
# The belief that the peers have no trend, and no season, weighs as much as this many episodes.
_STEADY_WEIGHT = 4.0
_LEAST_FOR_A_SEASON = 3  # episodes: one or two often miss half of the year by chance


@dataclass(frozen=True)
class CountForecast:
    """A mixture of negative binomial counts."""

    weights: Floats
    means: Floats
    shapes: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.means)

    def chance_of_at_most(self, count: float) -> float:
        return float(self.weights @ nbinom.cdf(count, *self._parameters))

    def chance_of_at_least(self, count: float) -> float:
        return float(self.weights @ nbinom.sf(count - 1, *self._parameters))

    def quantile(self, level: float) -> int:
        # The mixture's quantile lies between those of its parts.
        parts = nbinom.ppf(level, *self._parameters)
        counts = np.arange(parts.min(), parts.max() + 1)
        chances = nbinom.cdf(counts[:, None], *self._parameters) @ self.weights
        return int(counts[min(chances.searchsorted(level), len(counts) - 1)])

    def times(self, factor: float) -> Self:
        return replace(self, means=self.means * factor)

    @property
    def _parameters(self) -> tuple[Floats, Floats]:
        return self.shapes, self.shapes / (self.shapes + self.means)


def forecast_without_action(
    before: EpisodeCounts, after: EpisodeCounts, treated: int, untreated: Flags
) -> CountForecast | None:
    """Forecast the episodes that unit `treated` would have had, or None with too few peers.

    Its shrunk rate is multiplied by the trend: the episodes of the `untreated` peers afterwards,
    over those expected of them in the same way.
    """
    seen = before.at_risk_h > 0
    peers = untreated & seen & (after.at_risk_h > 0)
    if seen.sum() <= LEAST_PEERS or not peers.any():
        return None
    rates = shrink_rates(before.episodes[seen], before.at_risk_h[seen])
    peers_after = after.episodes[peers].sum() + _STEADY_WEIGHT
    trend = peers_after / (rates.mean_per_h[peers[seen]] @ after.at_risk_h[peers] + _STEADY_WEIGHT)
    own = int(seen[:treated].sum())
    return CountForecast(
        weights=rates.weights[own],
        means=rates.means_per_h[own] * trend * after.at_risk_h[treated],
        shapes=1 / (1 / rates.shapes[own] + 1 / peers_after),
    )


def measure_own_season(year: Floats, same_days: Floats, treated: int, years_after: float) -> float:
    """Say how much busier the time after the action is for this unit than for its peers.

    `year` are the episodes of the year before the action. `same_days` are those of them that fell
    on the calendar days which the time after has beyond its whole years.
    """
    whole, part = divmod(years_after, 1)
    if year[treated] < _LEAST_FOR_A_SEASON or not part:
        return 1.0
    others = np.arange(len(year)) != treated
    usual = (same_days[others].sum() + _STEADY_WEIGHT * part) / (
        year[others].sum() + _STEADY_WEIGHT
    )
    return float((whole + same_days[treated] / year[treated]) / (whole + usual))


def bound_forecast(low: CountForecast, high: CountForecast, confidence: float) -> Estimate:
    """Give the lower forecast's mean, with the limits within which either would fall by chance."""
    lower, upper = low.quantile((1 - confidence) / 2), high.quantile((1 + confidence) / 2)
    return Estimate(
        value=low.mean, lower=min(float(lower), low.mean), upper=max(float(upper), low.mean)
    )
