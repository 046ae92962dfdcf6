"""Repairable 2-out-of-3 voting. The states are 0, 1 and 2 failed channels.

A channel fails at λ, and is restored in 1/μ = T_d + T_y, the diagnosis period and the repair.
With N = μ/λ and no common cause:

    MTTF = (N + 5) / 6λ                     (equation 13)
    K_h = 6 / (N² + 3N + 6)                 (equation 24)
    T_d ≤ λ_allowed / 6λ² − T_y             (the first equation 19)
    λ ≤ √(λ_allowed / 6 (T_d + T_y))        (the first equation 20)

With a channel's dangerous rate the figures are about safety. With its whole rate, k_h is the
unavailability and the hazard rate is the outage rate. The voter never fails. Common cause and
other distributions of the repair time are our additions: see docs/models.md.

Kustov, V. F. (undated; it cites a page read in 2010). Математичні моделі функційної безпечності
та безвідмовності відновлюваних технічних засобів у разі використання мажоритарного резервування
«2» із «3». Ukrainian State Academy of Railway Transport. UDC 656.256:681.32.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, at_least_one, floats, ratio
from faultbook.models.repair import EXPONENTIAL, RepairLaw, event_during_repair

_SERIES_BELOW = 0.01
_SERIES_TERMS = 7
_ROOT_TOLERANCE = 1e-10
_ROOT_STEPS = 100


@dataclass(frozen=True)
class Channels:
    """Like channels. A share `beta` of a channel's failures strikes all channels at once.

    Under the exponential law the whole restoration, diagnosis and repair, is one exponential time,
    as in the paper. Under another it is the fixed diagnosis period plus a repair of that law.
    """

    rate_per_h: ArrayLike
    diagnosis_h: ArrayLike
    repair_h: ArrayLike
    beta: ArrayLike = 0.0
    law: RepairLaw = EXPONENTIAL

    @property
    def restoration_h(self) -> Array:
        return floats(self.diagnosis_h) + floats(self.repair_h)

    def rates(self, count: int = 3) -> tuple[Array, Array, Array]:
        """Return the rates 0 → 1, 1 → 2 and 0 → 2 between the states of `count` channels."""
        rate, beta = floats(self.rate_per_h), floats(self.beta)
        own, common = rate * (1 - beta), rate * beta
        return count * own, (count - 1) * own + common, common


@dataclass(frozen=True)
class VotingFigures:
    """The figures of voted equipment.

    k_h is the share of time with two channels failed, and k_degraded with at least one.
    The law moves only the hazard rate and the MTTF: the shares are those of the Markov chain.
    """

    k_a: Array
    k_h: Array
    k_degraded: Array
    hazard_rate_per_h: Array
    mttf_h: Array


def two_of_three(channels: Channels) -> VotingFigures:
    """Solve three channels, of which two must agree."""
    return _solve_voting(channels, 3)


def two_of_two(channels: Channels) -> VotingFigures:
    """Solve two channels that must agree.

    One failure stops them, so k_degraded is the unavailability.
    """
    return _solve_voting(channels, 2)


def _solve_voting(channels: Channels, count: int) -> VotingFigures:
    first, second, common = (rate * channels.restoration_h for rate in channels.rates(count))
    one_failed = first + common
    two_failed = one_failed * second + common
    whole = 1 + one_failed + two_failed
    hazard = hazard_rate(channels, count)
    return VotingFigures(
        k_a=(1 + one_failed) / whole,
        k_h=two_failed / whole,
        k_degraded=(one_failed + two_failed) / whole,
        hazard_rate_per_h=hazard,
        mttf_h=ratio(1.0, hazard),
    )


def hazard_rate(channels: Channels, count: int = 3) -> Array:
    """Return 1 / MTTF = (c + a (1 − g)) / (1 + a (1 − g) / b).

    The rates a, b and c are those of `Channels.rates`.
    g = E[exp(−bR)] is the chance that the restoration R ends before a second failure.
    """
    first, second, common = channels.rates(count)
    if channels.law.family == "exponential":
        overtaken = event_during_repair(EXPONENTIAL, channels.restoration_h, second)
    else:
        undiagnosed = second * floats(channels.diagnosis_h)
        in_repair = event_during_repair(channels.law, channels.repair_h, second)
        overtaken = at_least_one(undiagnosed) + np.exp(-undiagnosed) * in_repair
    return (common + first * overtaken) / (1 + ratio(first, second, if_zero=0.0) * overtaken)


def q_mission(channels: Channels, hours: ArrayLike) -> Array:
    """Return the chance that two channels have been failed together within `hours`.

    In the Markov chain without common cause, the time to that is the sum of two exponential
    times, a slow and a fast one.
    """
    first, _, common = channels.rates()
    second, mending, time = first * (2 / 3), 1 / channels.restoration_h, floats(hours)
    gap = np.sqrt((first / 3) ** 2 + mending * (mending + 2 * (first + second)))
    fast = (first + second + mending + gap) / 2
    x, y = first * second / fast * time, fast * time
    own = x * (ratio(at_least_one(x), x, 1.0) - ratio(at_least_one(y), y, 1.0)) * fast / gap
    if (y < _SERIES_BELOW).any():
        short = _short_mission_series(np.minimum(x, _SERIES_BELOW), np.minimum(y, _SERIES_BELOW))
        own = np.where(y < _SERIES_BELOW, short, own)
    return np.minimum(at_least_one(common * time) + np.exp(-common * time) * own, 1)


def _short_mission_series(x: Array, y: Array) -> Array:
    """Sum the power series of that chance, where the closed form's two terms would cancel."""
    total, symmetric, power = floats(0.0), floats(1.0), floats(1.0)
    for order in range(_SERIES_TERMS):
        total = total + symmetric * ((-1) ** order / math.factorial(order + 2))
        power = power * x
        symmetric = symmetric * y + power
    return x * y * total


def max_diagnosis_h(channels: Channels, allowed_rate_per_h: ArrayLike) -> Array:
    """Return the longest diagnosis period that keeps the hazard rate within the allowed one.

    It is negative when none is short enough, and infinite when any will do. With beta = 0 it
    is the paper's limit, which errs on the safe side; with beta > 0 it is the exact root.
    """
    allowed, repair = floats(allowed_rate_per_h), floats(channels.repair_h)
    published = ratio(allowed, 6 * floats(channels.rate_per_h) ** 2) - repair
    if not np.any(channels.beta):
        return published
    first, second, common = channels.rates()
    spare = allowed - common
    room = first * (second - allowed) - second * spare
    # The mean of an exponential restoration that gives the allowed rate.
    restoration = ratio(spare, np.maximum(room, 0))
    exact = restoration - repair
    if channels.law.family != "exponential":
        in_repair = np.minimum(event_during_repair(channels.law, repair, second), 1 - 2**-53)
        needed = np.log1p(np.where(room > 0, np.maximum(restoration, 0), 0) * second)
        period = ratio(needed + np.log1p(-in_repair), second)
        exact = np.where((spare >= 0) & (room > 0), period, exact)
    return np.where(floats(channels.beta) > 0, exact, published)


def max_channel_rate_per_h(channels: Channels, allowed_rate_per_h: ArrayLike) -> Array:
    """Return the highest channel failure rate that keeps the hazard rate within the allowed one.

    With beta = 0 it is the paper's limit, which errs on the safe side; otherwise the exact root.
    """
    allowed, beta = floats(allowed_rate_per_h), floats(channels.beta)
    # The root of the first-order hazard rate: at beta = 0, sqrt(allowed / 6R).
    square = 3 * (1 - beta) * (2 - beta) * channels.restoration_h
    first_order = 2 * allowed / (beta + np.sqrt(beta**2 + 4 * square * allowed))
    if not beta.any():
        return floats(first_order)
    # On log scales the hazard rate rises with a slope between 1 and 2, so secants cannot stray.
    rate, slope = first_order, 2 - beta * first_order / allowed
    miss = np.log(hazard_rate(replace(channels, rate_per_h=rate)) / allowed)
    for _ in range(_ROOT_STEPS):
        step = -miss / slope
        rate = rate * np.exp(step)
        if (np.abs(miss) < _ROOT_TOLERANCE).all():
            return np.where(beta > 0, rate, first_order)
        before, miss = miss, np.log(hazard_rate(replace(channels, rate_per_h=rate)) / allowed)
        slope = np.clip(ratio(miss - before, step, if_zero=1.0), 1, 2)
    raise ArithmeticError("the highest channel rate does not converge")
