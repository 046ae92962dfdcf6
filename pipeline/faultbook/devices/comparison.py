"""Which devices fail more than their like, and what mending each would gain."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import binom
from statsmodels.stats.proportion import proportion_confint

from faultbook.conventions.periods import YEAR_H
from faultbook.devices.episodes import EpisodeCounts
from faultbook.devices.shrinkage import shrink_rates
from faultbook.devices.tallies import scale_estimate
from faultbook.evidence.equipment.hours import members_of, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.network.funnel import q_values
from faultbook.fit.network.pooling import estimate_pooled_rates, pool
from faultbook.results.common import Estimate, OpenEstimate

_MOST_PARTS = 10_000
# The failures per episode of a device's group weigh as much as this many episodes of its own.
_GROUP_WEIGHT = 2.0


@dataclass(frozen=True)
class AmongPeers:
    """One device among its like, under the names of results.devices.Device."""

    expected: float | None = None
    ratio: OpenEstimate | None = None
    shrunk_per_year: Estimate | None = None
    excess_per_year: float | None = None


def split_idle_lines(failures: Floats, units: Counts) -> tuple[Counts, Floats]:
    """Repeat the index of a line that had no failure for each of its units, with its share.

    A log names the units that failed and leaves the rest as one line. Taken whole, that line would
    hide how many units had the chance to fail, and make the named ones look exceptional.
    """
    parts = np.where(failures == 0, np.clip(units, 1, _MOST_PARTS), 1)
    return np.repeat(np.arange(len(parts)), parts), np.repeat(1 / parts, parts)


def rate_ratios(
    own: Floats, own_h: Floats, others: Floats, others_h: Floats, confidence: float
) -> list[OpenEstimate]:
    """Give ratios of two Poisson rates, with Clopper and Pearson's exact limits."""
    limits = proportion_confint(own, own + others, 1 - confidence, method="beta")
    shares = np.array([own / (own + others), *limits])
    ratios = shares / np.where(shares < 1, 1 - shares, np.nan) * others_h / own_h
    rows = np.where(np.isnan(ratios), np.array(None), ratios).T.tolist()
    return [OpenEstimate(value=value, lower=lower, upper=upper) for value, lower, upper in rows]


def q_values_of_excess(counted: EpisodeCounts, units: Counts, group: Counts) -> Floats:
    """Test each device against the others of its group. The q-value is NaN where there are none.

    Given the group's total N, a device's count is binomial(N, its share of the hours) if all
    have one rate (J. Przyborowski and H. Wilenski, Biometrika 31, 1940, 313-323). The test is
    one-sided, and is adjusted over all devices by Y. Benjamini and Y. Hochberg, Journal of the
    Royal Statistical Society B 57 (1995), 289-300. A group of -1 is not tested.
    """
    line, share = split_idle_lines(counted.episodes, units)
    episodes, hours = counted.episodes[line], counted.at_risk_h[line] * share
    group = np.where(hours > 0, group[line], -1)
    groups = int(group.max(initial=-1)) + 2  # the last is empty, and is that of index -1
    total, total_h, members = (
        total_by(group, values, groups)[group] for values in (episodes, hours, group >= 0)
    )
    tested = (members > 1) & (total > 0)
    chances = binom.sf(episodes[tested] - 1, total[tested], hours[tested] / total_h[tested])
    adjusted = np.full(len(units), np.nan)
    adjusted[line[tested]] = q_values(chances.tolist())
    return adjusted


def forecast_excess(failures: Floats, exposure_h: Floats, counted: EpisodeCounts) -> Floats:
    """Forecast by how many failures an hour each unit of one group will exceed the others."""
    episodes, at_risk_h = counted.episodes, counted.at_risk_h
    # Taken over the hours at risk, the failures are 1 an episode unless faults return.
    failures_at_risk = failures * at_risk_h / exposure_h
    usual_size = failures_at_risk.sum() / episodes.sum()
    size = (failures_at_risk + _GROUP_WEIGHT * usual_size) / (episodes + _GROUP_WEIGHT)
    like_per_h = (failures.sum() - failures) / (exposure_h.sum() - exposure_h)
    return np.asarray(shrink_rates(episodes, at_risk_h).mean_per_h * size - like_per_h)


def compare_with_peers(
    failures: Floats,
    exposure_h: Floats,
    counted: EpisodeCounts,
    units: Counts,
    group: Counts,
    confidence: float,
) -> tuple[list[AmongPeers], dict[int, float | None]]:
    """Set each device beside its group, and give the shape of each group's gamma distribution.

    The shrunk rate is the gamma-Poisson posterior of D. P. Gaver and I. G. O'Muircheartaigh,
    Technometrics 29 (1987), 1-15. Each group must have two units and an episode, or be -1.
    """
    found = [AmongPeers()] * len(group)
    shapes: dict[int, float | None] = {}
    every_line, every_share = split_idle_lines(failures, units)
    for number, members in enumerate(members_of(group[every_line], group.max(initial=-1) + 1)):
        line, share = every_line[members], every_share[members]
        own, own_h = failures[line], exposure_h[line] * share
        pooling = pool(own, own_h)
        if pooling is None:
            continue
        shapes[number] = pooling.shape
        rates = estimate_pooled_rates(pooling, own, own_h, confidence)
        episodes = EpisodeCounts(counted.episodes[line], counted.at_risk_h[line] * share)
        excess_per_h = forecast_excess(own, own_h, episodes)

        devices, firsts = np.unique(line, return_index=True)
        count, hours = failures[devices], exposure_h[devices]
        others, others_h = own.sum() - count, own_h.sum() - hours
        ratios = rate_ratios(count, hours, others, others_h, confidence)
        for i, (device, first) in enumerate(zip(devices, firsts, strict=True)):
            found[device] = AmongPeers(
                expected=float(others[i] / others_h[i] * hours[i]),
                ratio=ratios[i],
                shrunk_per_year=scale_estimate(rates[first], YEAR_H),
                excess_per_year=float(excess_per_h[first] * YEAR_H * units[device]),
            )
    return found, shapes
