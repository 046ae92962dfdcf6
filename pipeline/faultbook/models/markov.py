"""Markov chains, solved without a subtraction, so that tiny probabilities keep their digits.

A chain is its arcs: (from, to) → a rate or a branch probability, as an array over draws.
States are removed one by one. Removing k adds q_ik q_kj / Σ_j q_kj to the arc from i to j.

Grassmann, W. K., Taksar, M. I. and Heyman, D. P. (1985). Regenerative analysis and steady state
distributions for Markov chains. Operations Research 33(5), 1107–1116.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, floats, ratio

Arcs: TypeAlias = Mapping[tuple[int, int], Array]

_TAYLOR_TERMS = 24


class _Reduction:
    """A chain from which the states are removed one by one, the last first."""

    def __init__(self, arcs: Arcs, size: int) -> None:
        self.leaving: list[dict[int, Array]] = [{} for _ in range(size)]
        for (source, target), weight in arcs.items():
            if source != target:
                self.leaving[source][target] = weight

    def remove_last(self) -> tuple[dict[int, Array], Array]:
        """Reroute the paths through the last state, and return its arcs in and its total out."""
        onward = self.leaving.pop()
        state = len(self.leaving)
        total = floats(sum(onward.values()))
        dead_end = np.count_nonzero(total) < total.size
        divisor = np.where(total == 0, 1.0, total) if dead_end else total
        shares = {target: weight / divisor for target, weight in onward.items()}
        if dead_end:
            # A state with no way out is a dead end, which state 0 stands for.
            shares[0] = shares.get(0, 0.0) + floats(total == 0)
        entering = {i: row.pop(state) for i, row in enumerate(self.leaving) if state in row}
        for source, weight in entering.items():
            row = self.leaving[source]
            for target, share in shares.items():
                if target != source:
                    row[target] = row[target] + weight * share if target in row else weight * share
        return entering, total


def steady_state(rates: Arcs, size: int) -> list[Array]:
    """Return the long-run probability of each state. State 0 must be reachable from all."""
    reduction = _Reduction(rates, size)
    removed = [reduction.remove_last() for _ in range(size - 1)]
    weights = [floats(1.0)]
    for entering, total in reversed(removed):
        weights.append(sum(weights[source] * rate for source, rate in entering.items()) / total)
    whole = floats(sum(weights))
    return [weight / whole for weight in weights]


def reach_probability(branches: Arcs, size: int) -> Array:
    """Return the chance that a walk from state 2 ends in state 1.

    It may also end in state 0, or loop for ever. The branches out of every other state sum to 1.
    """
    reduction = _Reduction(branches, size)
    for _ in range(size - 3):
        reduction.remove_last()
    ends = reduction.leaving[2]
    return ratio(ends.get(1, 0.0), floats(sum(ends.values())), if_zero=0.0)


def state_at(rates: Arcs, size: int, hours: ArrayLike) -> list[Array]:
    """Return the probability of each state, `hours` after starting in state 0.

    The method is uniformisation over a short step, and then squaring. Unlike SciPy's `expm`, it
    never subtracts. Rows are scaled back to a sum of 1 after each squaring: otherwise their
    rounding error doubles every time.
    """
    shape = np.broadcast_shapes(np.shape(hours), *(np.shape(rate) for rate in rates.values()))
    moves = np.zeros((*shape, size, size))
    for (source, target), rate in rates.items():
        moves[..., source, target] = rate * floats(hours)
    leaving = moves.sum(axis=-1)
    fastest = leaving.max(axis=-1, keepdims=True)
    squarings = np.maximum(np.frexp(2 * fastest)[1], 0)[..., None]
    identity = np.eye(size)
    step = np.ldexp(moves + identity * (2 * fastest - leaving)[..., None], -squarings)
    matrix = np.broadcast_to(identity, step.shape)
    for term in range(_TAYLOR_TERMS, 0, -1):
        matrix = identity + step @ matrix / term
    matrix = matrix / matrix.sum(axis=-1, keepdims=True)
    for done in range(squarings.max(initial=0)):
        squared = matrix @ matrix
        matrix = np.where(done < squarings, squared / squared.sum(axis=-1, keepdims=True), matrix)
    return [matrix[..., 0, state] for state in range(size)]
