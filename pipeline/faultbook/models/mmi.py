"""The man-machine model: an interlocking and its operator, each with three states.

Each party is working, protective (failed safely) or hazardous. The machine fails at λ, safely
with the share p. It is repaired at μ, and a hazardous failure is detected at μ_d. The operator's
steady state is P_p, P_z and P_o (equation 3). With D = μ μ_d + λ [(1 − p) μ + μ_d]:

    K_AM = μ μ_d / D    K_ZM = λ μ_d / D    K_HM = λ (1 − p) μ / D    (equation 6)
    K_a = (P_p + P_z) (K_AM + K_ZM)                                   (equation 9)
    K_h = K_HM + P_o (K_AM + K_ZM)                                    (equation 10)

The rates are constant. The steady state holds under any distribution of repair times; the state
over time and the coupled form need exponential ones. The paper's Table 1 is wrong: see
docs/models/published-figures.md.

Hristov, H., Hristova, M. and Georgiev, N. (undated; it cites work of 2009). Аналитичен подход и
модел за анализ и оценка на безопасността на човекомашинни системи за управление на
експлоатационния процес в транспорта. Todor Kableshkov University of Transport, Sofia.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, floats, ratio
from faultbook.models.markov import Arcs, state_at, steady_state

_WORKING, _PROTECTIVE, _HAZARDOUS = _STATES = range(3)


@dataclass(frozen=True)
class Machine:
    """The interlocking. A hazardous failure is detected, and then repaired as a protective one."""

    protective_rate_per_h: ArrayLike
    dangerous_rate_per_h: ArrayLike
    repair_rate_per_h: ArrayLike
    detection_rate_per_h: ArrayLike

    @classmethod
    def from_share(
        cls, rate: ArrayLike, safe_share: ArrayLike, repair: ArrayLike, detection: ArrayLike
    ) -> Self:
        return cls(*_split_rate(rate, safe_share), repair, detection)

    def arcs(self) -> Arcs:
        return {
            (_WORKING, _PROTECTIVE): floats(self.protective_rate_per_h),
            (_WORKING, _HAZARDOUS): floats(self.dangerous_rate_per_h),
            (_PROTECTIVE, _WORKING): floats(self.repair_rate_per_h),
            (_HAZARDOUS, _PROTECTIVE): floats(self.detection_rate_per_h),
        }


@dataclass(frozen=True)
class Operator:
    """The operator, who returns to work from either kind of error."""

    protective_rate_per_h: ArrayLike
    dangerous_rate_per_h: ArrayLike
    safe_recovery_rate_per_h: ArrayLike
    hazard_recovery_rate_per_h: ArrayLike

    @classmethod
    def from_share(
        cls, rate: ArrayLike, safe_share: ArrayLike, safe: ArrayLike, hazard: ArrayLike
    ) -> Self:
        return cls(*_split_rate(rate, safe_share), safe, hazard)

    def arcs(self) -> Arcs:
        return {
            (_WORKING, _PROTECTIVE): floats(self.protective_rate_per_h),
            (_WORKING, _HAZARDOUS): floats(self.dangerous_rate_per_h),
            (_PROTECTIVE, _WORKING): floats(self.safe_recovery_rate_per_h),
            (_HAZARDOUS, _WORKING): floats(self.hazard_recovery_rate_per_h),
        }


@dataclass(frozen=True)
class Safety:
    """Safe and hazardous operation. The hazard rate is the flow from the one into the other."""

    k_a: Array
    k_h: Array
    hazard_rate_per_h: Array
    mean_safe_time_h: Array


@dataclass(frozen=True)
class IndependentSafety(Safety):
    """The safety of two independent parties, with the states of each.

    k_am, k_zm and k_hm are the machine's, and those that begin with p_ are the operator's.
    """

    k_am: Array
    k_zm: Array
    k_hm: Array
    p_working: Array
    p_protective: Array
    p_hazardous: Array
    k_h_interlocked: Array


def solve_independent(
    machine: Machine, operator: Operator, hours: ArrayLike | None = None
) -> IndependentSafety:
    """Return the steady state, or the state `hours` after both parties were working."""
    k_am, k_zm, k_hm = _state_probabilities(machine.arcs(), 3, hours)
    p_working, p_protective, p_hazardous = _state_probabilities(operator.arcs(), 3, hours)
    machine_safe, operator_safe = k_am + k_zm, p_working + p_protective
    k_a = np.minimum(machine_safe * operator_safe, 1)
    flow = k_am * floats(machine.dangerous_rate_per_h) * operator_safe
    flow = flow + p_working * floats(operator.dangerous_rate_per_h) * machine_safe
    return IndependentSafety(
        k_a=k_a,
        k_h=k_hm + p_hazardous * machine_safe,
        hazard_rate_per_h=flow,
        mean_safe_time_h=ratio(k_a, flow),
        k_am=k_am,
        k_zm=k_zm,
        k_hm=k_hm,
        p_working=p_working,
        p_protective=p_protective,
        p_hazardous=p_hazardous,
        k_h_interlocked=k_hm + p_hazardous * k_zm,
    )


def solve_coupled(
    machine: Machine,
    operator: Operator,
    stress_factor: ArrayLike,
    interlocked_safe_share: ArrayLike = 1.0,
    hours: ArrayLike | None = None,
) -> Safety:
    """Solve the nine-state chain, in which the operator's errors depend on the machine's state.

    A working machine makes `interlocked_safe_share` of all errors safe. In the protective state
    the operator works by hand, and errs `stress_factor` times as often.
    """
    rates = _coupled_arcs(machine, operator, stress_factor, interlocked_safe_share)
    states = _state_probabilities(rates, 9, hours)
    hazardous = [_HAZARDOUS in divmod(state, 3) for state in range(9)]
    k_a = np.minimum(sum(p for p, bad in zip(states, hazardous, strict=True) if not bad), 1.0)
    k_h = sum(p for p, bad in zip(states, hazardous, strict=True) if bad)
    flow = sum(states[i] * r for (i, j), r in rates.items() if hazardous[j] and not hazardous[i])
    return Safety(floats(k_a), floats(k_h), floats(flow), ratio(k_a, flow))


def coupled_states(
    machine: Machine,
    operator: Operator,
    stress_factor: ArrayLike,
    interlocked_safe_share: ArrayLike = 1.0,
    hours: ArrayLike | None = None,
) -> list[Array]:
    """Return the coupled chain's nine probabilities, by the machine's state and the operator's."""
    return _state_probabilities(
        _coupled_arcs(machine, operator, stress_factor, interlocked_safe_share), 9, hours
    )


def _coupled_arcs(
    machine: Machine,
    operator: Operator,
    stress_factor: ArrayLike,
    interlocked_safe_share: ArrayLike,
) -> Arcs:
    own = operator.arcs()
    safe, dangerous = own[_WORKING, _PROTECTIVE], own[_WORKING, _HAZARDOUS]
    errors = {
        _WORKING: _split_rate(safe + dangerous, interlocked_safe_share),
        _PROTECTIVE: (safe * floats(stress_factor), dangerous * floats(stress_factor)),
        _HAZARDOUS: (safe, dangerous),
    }
    # State 3m + o has the machine in m and the operator in o.
    rates = {(3 * i + o, 3 * j + o): r for (i, j), r in machine.arcs().items() for o in _STATES}
    for m in _STATES:
        rates |= {(3 * m + i, 3 * m + j): rate for (i, j), rate in own.items()}
        rates[3 * m, 3 * m + _PROTECTIVE], rates[3 * m, 3 * m + _HAZARDOUS] = errors[m]
    return rates


def _split_rate(rate: ArrayLike, safe_share: ArrayLike) -> tuple[Array, Array]:
    """Split a rate into its protective part and its dangerous part."""
    return floats(rate) * floats(safe_share), floats(rate) * (1 - floats(safe_share))


def _state_probabilities(rates: Arcs, size: int, hours: ArrayLike | None) -> list[Array]:
    return steady_state(rates, size) if hours is None else state_at(rates, size, hours)
