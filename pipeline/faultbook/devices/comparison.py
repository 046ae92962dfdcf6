"""Which devices fail more than the others of their type."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaincinv

from faultbook.conventions.periods import YEAR_H
from faultbook.devices.tallies import scaled
from faultbook.evidence.equipment.hours import members_of, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.network.funnel import q_values
from faultbook.fit.network.pooling import pool, shrunk
from faultbook.results.common import Estimate, OpenEstimate

_MOST_PARTS = 10_000


@dataclass
class Standing:
    """One device among those of its type, under the names of results.devices.Device."""

    expected: float | None = None
    ratio: OpenEstimate | None = None
    q_value: float | None = None
    shrunk_per_year: Estimate | None = None
    excess_per_year: float | None = None


def one_by_one(failures: Floats, units: Counts) -> tuple[Counts, Floats]:
    """Each index, repeated for each unit of a line that had no failure, and its share of the line.

    A log names the units that failed and leaves the rest as one line. Taken whole, that line would
    hide how many units had the chance to fail, and make the named ones look exceptional.
    """
    parts = np.where(failures == 0, np.clip(units, 1, _MOST_PARTS), 1)
    return np.repeat(np.arange(len(parts)), parts), np.repeat(1 / parts, parts)


def chance_of_at_least(count: Floats, total: Floats, share: Floats) -> Floats:
    """P(X ≥ count), where X is binomial with `total` trials."""
    return np.where(count > 0, betainc(np.maximum(count, 1), total - count + 1, share), 1.0)


def share_limits(count: float, total: float, confidence: float) -> tuple[float, float]:
    """The exact limits of C. J. Clopper and E. S. Pearson, Biometrika 26 (1934), 404-413."""
    tail = (1 - confidence) / 2
    lower = float(betaincinv(count, total - count + 1, tail)) if count > 0 else 0.0
    upper = float(betaincinv(count + 1, total - count, 1 - tail)) if count < total else 1.0
    return lower, upper


def rate_ratio(
    own: float, own_h: float, others: float, others_h: float, confidence: float
) -> OpenEstimate:
    """The ratio of two Poisson rates, with exact limits. At least one count must be above 0."""
    shares = own / (own + others), *share_limits(own, own + others, confidence)
    value, lower, upper = (p / (1 - p) * others_h / own_h if p < 1 else None for p in shares)
    return OpenEstimate(value=value, lower=lower, upper=upper)


def adjusted_chances(failures: Floats, exposure_h: Floats, group: Counts) -> Floats:
    """Each device's q-value against the others of its group; NaN where there are none.

    Given the group's total N, a device's count is binomial(N, its share of the exposure) if all
    have one rate (J. Przyborowski and H. Wilenski, Biometrika 31, 1940, 313-323). The test is
    one-sided, and is adjusted over all devices by Y. Benjamini and Y. Hochberg, Journal of the
    Royal Statistical Society B 57 (1995), 289-300. It takes a device's failures as independent,
    so a run of repeats from one fault can raise a flag. A group of -1 is not tested.
    """
    group = np.where(exposure_h > 0, group, -1)
    groups = int(group.max(initial=-1)) + 2  # the last is empty, and is that of index -1
    total, total_h, members = (
        total_by(group, values, groups)[group] for values in (failures, exposure_h, group >= 0)
    )
    tested = (members > 1) & (total > 0)
    share = exposure_h[tested] / total_h[tested]
    adjusted = np.full(len(group), np.nan)
    adjusted[tested] = q_values(chance_of_at_least(failures[tested], total[tested], share).tolist())
    return adjusted


def compare(
    failures: Floats, exposure_h: Floats, units: Counts, group: Counts, confidence: float
) -> tuple[list[Standing], list[float | None]]:
    """Each device's standing, and the shape of each group's gamma distribution of rates.

    The excess is that of the gamma-Poisson posterior mean over the group's mean, as in D. P. Gaver
    and I. G. O'Muircheartaigh, Technometrics 29 (1987), 1-15: a short bad run counts for less.
    """
    standings = [Standing() for _ in group]
    device, share = one_by_one(failures, units)
    failures, exposure_h, group = failures[device], exposure_h[device] * share, group[device]
    adjusted = adjusted_chances(failures, exposure_h, group)
    shapes: list[float | None] = []
    tested = np.where(np.isnan(adjusted), -1, group)
    for members in members_of(tested, int(group.max(initial=-1)) + 1):
        own, own_h = failures[members], exposure_h[members]
        pooling = pool(own, own_h)
        shapes.append(pooling.shape if pooling else None)
        if pooling is None:
            continue
        total, total_h = float(own.sum()), float(own_h.sum())
        rates = shrunk(pooling, own, own_h, confidence)
        for at in np.unique(device[members], return_index=True)[1].tolist():
            i, rate = members[at], rates[at]
            count, hours = float(own[at]), float(own_h[at] / share[i])
            others = total - count, total_h - hours
            standings[device[i]] = Standing(
                expected=others[0] / others[1] * hours,
                ratio=rate_ratio(count, hours, *others, confidence),
                q_value=float(adjusted[i]),
                shrunk_per_year=scaled(rate, YEAR_H),
                excess_per_year=(rate.value - pooling.mean_per_h) * YEAR_H * int(units[device[i]]),
            )
    return standings, shapes
