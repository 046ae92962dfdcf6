"""The ergatic model: the risk while staff run a fallback mode.

Members err independently, at constant rates λ_i. Over t hours of work:

    in series    Q(t) = 1 − exp(−Λt), with Λ = Σ λ_i        (equation 3)
    in parallel  Q(t) = ∏ Q_i(t)                            (equation 1, which swaps the two)
    per outage   Q = E[Q(max(0, R − T))]                    (our addition)

R is the repair time, and T the allowed downtime, in which nothing moves. For a series and an
exponential R of rate μ, the last is exp(−μT) Λ / (Λ + μ).

Kameniev, O. Yu., Lapko, A. O. and Shcheblykina, O. V. (received 19 August 2020). Mathematical
Models for Verification of Ergatic Systems of Railway Automation (in Ukrainian). Ukrainian State
University of Railway Transport, Kharkiv.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, at_least_one, floats
from faultbook.models.repair import EXPONENTIAL, RepairLaw, event_during_repair, mean_risk


@dataclass(frozen=True)
class Participant:
    """A person or device with a dangerous-error rate, or a series or parallel group of members.

    A series fails when any member does, and a parallel group when all have. `count` like members
    stand side by side in their group, and in series at the top. A member that is not `enabled`
    is left out, and so is a group with no member left.
    """

    rate_per_h: ArrayLike = 0.0
    count: int = 1
    enabled: bool = True
    series: Sequence["Participant"] = ()
    parallel: Sequence["Participant"] = ()

    @property
    def members(self) -> list["Participant"]:
        """Return the group's members that take part."""
        return [member for member in (*self.series, *self.parallel) if member.head_count]

    @property
    def head_count(self) -> int:
        """Count the people and devices that take part."""
        group = (*self.series, *self.parallel)
        each = sum(member.head_count for member in group) if group else 1
        return self.count * each if self.enabled else 0


@dataclass(frozen=True)
class Course:
    """The hazard rate at a moment, and the chance of a dangerous event up to it."""

    hazard_rate_per_h: Array
    q: Array


def risk(staff: Participant, hours: ArrayLike) -> Array:
    """Return the chance that the structure fails within `hours` of work."""
    return _risk(staff, floats(hours), _list_rates(staff))


def risk_per_outage(
    staff: Participant,
    repair_h: ArrayLike,
    allowed_downtime_h: ArrayLike = 0.0,
    law: RepairLaw = EXPONENTIAL,
) -> Array:
    """Return the mean risk of the work from the allowed downtime's end to the repair's end."""
    rates = _list_rates(staff)
    if _all_in_series(staff):
        summed = _cumulative_hazard(Participant(series=[staff]), floats(1.0), iter(rates))
        return event_during_repair(law, repair_h, summed, allowed_downtime_h)
    return mean_risk(law, repair_h, allowed_downtime_h, lambda t, r: _risk(staff, t, r), rates)


def risk_over_period(
    hours: ArrayLike,
    outages_per_h: ArrayLike,
    q_per_outage: ArrayLike,
    equipment_rate_per_h: ArrayLike = 0.0,
) -> Array:
    """Return the risk of a stream of outages, together with that of the equipment itself.

    The rates are per calendar hour.
    """
    rate = floats(outages_per_h) * floats(q_per_outage) + floats(equipment_rate_per_h)
    return at_least_one(rate * floats(hours))


def course(
    staff: Participant,
    hours: ArrayLike,
    equipment_rate_per_h: ArrayLike,
    failed_at_h: ArrayLike,
    repair_h: ArrayLike,
    allowed_downtime_h: ArrayLike = 0.0,
) -> Course:
    """Return the hazard around one outage, which begins at `failed_at_h` and lasts `repair_h`.

    It is the equipment's own in normal mode, 0 in the allowed downtime, and then the staff's.
    """
    since, repair = floats(hours) - floats(failed_at_h), floats(repair_h)
    down_h = np.clip(since, 0, repair)
    worked_h = np.maximum(down_h - floats(allowed_downtime_h), 0)
    cumulative, rate = _hazards(Participant(series=[staff]), worked_h)
    in_fallback = np.where(since >= floats(allowed_downtime_h), rate, 0)
    equipment = floats(equipment_rate_per_h)
    return Course(
        hazard_rate_per_h=np.where((since >= 0) & (since < repair), in_fallback, equipment),
        q=at_least_one(cumulative + equipment * (floats(hours) - down_h)),
    )


def _list_rates(member: Participant) -> list[Array]:
    """Return the rates of those who take part, in the order that _cumulative_hazard reads them."""
    if member.series or member.parallel:
        found = [rate for inner in member.members for rate in _list_rates(inner)]
    else:
        found = [floats(member.rate_per_h)]
    return found if member.head_count else []


def _all_in_series(member: Participant) -> bool:
    if member.parallel and sum(inner.count for inner in member.members) > 1:
        return False
    return all(_all_in_series(inner) for inner in member.members)


def _risk(staff: Participant, hours: Array, rates: Sequence[Array]) -> Array:
    return _failure_chance(Participant(series=[staff]), hours, iter(rates))


def _failure_chance(member: Participant, hours: Array, rates: Iterator[Array]) -> Array:
    """Return the chance that one such member has failed."""
    inner = member.members
    if member.parallel:
        return reduce(np.multiply, (_failure_chance(m, hours, rates) ** m.count for m in inner))
    if len(inner) == 1 and inner[0].count == 1:
        return _failure_chance(inner[0], hours, rates)
    return at_least_one(_cumulative_hazard(member, hours, rates))


def _cumulative_hazard(member: Participant, hours: Array, rates: Iterator[Array]) -> Array:
    """Return the cumulative hazard of one such member."""
    inner = member.members
    if member.parallel and sum(m.count for m in inner) > 1:
        with np.errstate(divide="ignore"):
            return -np.log1p(-_failure_chance(member, hours, rates))
    if member.series or member.parallel:
        return sum(
            (m.count * _cumulative_hazard(m, hours, rates) for m in inner), np.zeros_like(hours)
        )
    return next(rates) * hours


def _hazards(member: Participant, hours: Array) -> tuple[Array, Array]:
    """Return one such member's cumulative hazard and its rate, which grows in a parallel group."""
    if member.parallel:
        return reduce(
            _hazards_of_pair,
            (_hazards_of_copies(_hazards(m, hours), m.count) for m in member.members),
        )
    if not member.series:
        return floats(member.rate_per_h) * hours, floats(member.rate_per_h)
    cumulative = rate = np.zeros_like(hours)
    for inner in member.members:
        its_cumulative, its_rate = _hazards(inner, hours)
        cumulative, rate = cumulative + inner.count * its_cumulative, rate + inner.count * its_rate
    return cumulative, rate


def _hazards_of_copies(one: tuple[Array, Array], count: int) -> tuple[Array, Array]:
    """Return the cumulative hazard and the rate of `count` like members in parallel."""
    if count == 1:
        return one
    half = _hazards_of_copies(one, count // 2)
    both_halves = _hazards_of_pair(half, half)
    return _hazards_of_pair(both_halves, one) if count % 2 else both_halves


def _hazards_of_pair(one: tuple[Array, Array], other: tuple[Array, Array]) -> tuple[Array, Array]:
    """Return the cumulative hazard and the rate of two members in parallel, from those of each."""
    (h1, rate1), (h2, rate2) = one, other
    q1, q2 = at_least_one(h1), at_least_one(h2)
    with np.errstate(divide="ignore"):
        small = -np.log1p(-q1 * q2)
    # Survival is taken relative to the likelier survivor's, which cannot underflow.
    least = np.minimum(h1, h2)
    s1, s2 = np.exp(least - h1), np.exp(least - h2)
    either = s1 + q1 * s2
    cumulative = np.where(q1 * q2 < 0.5, small, least - np.log(either))
    return cumulative, (rate1 * q2 * s1 + rate2 * q1 * s2) / either
