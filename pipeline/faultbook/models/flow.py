"""From demands to accidents: the flow graph.

Demands for operation k arrive as a Poisson stream of rate ω_k. Each reaches the accident node
with the probability Q_k, found by solving the graph as an absorbing Markov chain. Within τ hours:

    Q(τ) = 1 − exp(−τ Σ ω_k Q_k)

Belov, P. G. (2003). Системный анализ и моделирование опасных процессов в техносфере. Academia,
Moscow. We know it through an unsigned study paper that follows it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, at_least_one, floats
from faultbook.models.markov import reach_probability

RATES = (
    "failure_rate_per_h",
    "protective_failure_rate_per_h",
    "dangerous_failure_rate_per_h",
    "error_rate_per_h",
    "protective_error_rate_per_h",
    "dangerous_error_rate_per_h",
)
QUANTITIES = (*RATES, "k_h", "k_am", "k_zm", "k_hm", "p_hazardous", "q_per_outage")
REST = "rest"  # in place of a quantity: what a node's other arcs leave short of 1

_ROUNDING = 1e-12  # how far above 1 branches may sum: k_am + k_zm + k_hm is 1 only to rounding


@dataclass(frozen=True)
class Term:
    """A number, or a number times a fitted quantity."""

    factor: float
    quantity: str | None = None
    row: int | None = None  # its line in the file

    def value(self, quantities: Mapping[str, ArrayLike]) -> Array:
        return self.factor * floats(1.0 if self.quantity is None else quantities[self.quantity])


Branches: TypeAlias = Mapping[tuple[str, str], Term]  # (from, to) → probability


@dataclass(frozen=True)
class Operation:
    """A stream of demands that enter at `start`. Its `arcs` replace the graph's."""

    name: str
    start: str
    rate_per_h: Term
    arcs: Branches = field(default_factory=dict)


@dataclass(frozen=True)
class SafetyMeasure:
    """A safety measure. Its `arcs` replace the graph's and every operation's."""

    name: str
    cost: float
    arcs: Branches


@dataclass(frozen=True)
class Graph:
    """A flow graph with its operations and measures.

    What a node's arcs leave short of 1 ends safely.
    """

    name: str
    file: str
    horizon_h: float
    mean_damage: float
    accident: str
    arcs: Branches
    operations: Sequence[Operation]
    measures: Sequence[SafetyMeasure] = ()
    nodes: Mapping[str, str] = field(default_factory=dict)  # what each stands for, for figures

    @property
    def quantities(self) -> list[str]:
        """Return the fitted quantities that the graph names."""
        terms = [operation.rate_per_h for operation in self.operations]
        for arcs in (
            self.arcs,
            *(o.arcs for o in self.operations),
            *(m.arcs for m in self.measures),
        ):
            terms += arcs.values()
        named = {term.quantity for term in terms}
        return [name for name in QUANTITIES if name in named]


@dataclass(frozen=True)
class AccidentRisk:
    """The risk that a graph gives.

    q is the chance of an accident within the horizon, and q_per_demand is by operation.
    The expected damage counts every accident in the horizon, and not only the first.
    """

    q: Array
    accident_rate_per_h: Array
    expected_damage: Array
    q_per_demand: Mapping[str, Array]


@dataclass(frozen=True)
class MeasureOutcome:
    """What one measure would avert.

    Ranks count from 1, and go by the first draw. A free measure has no averted_per_cost.
    """

    name: str
    cost: float
    q: Array
    damage_averted: Array
    averted_per_cost: Array | None
    rank_by_damage: int
    rank_by_cost: int


@dataclass(frozen=True)
class FlowSolution(AccidentRisk):
    """The graph as it stands, and its measures, the one that averts most damage first."""

    measures: Sequence[MeasureOutcome]


@dataclass(frozen=True)
class ImproperNode:
    """A node whose arcs have more than one rest, or a `total` above 1.

    If the total `varies` between the draws, this is the largest.
    """

    name: str
    arcs: Mapping[str, Term]
    total: float
    varies: bool


@dataclass
class NotAChain(ValueError):
    """Some nodes' arcs are no probabilities, once this operation and measure are applied."""

    operation: Operation
    measure: SafetyMeasure | None
    nodes: Sequence[ImproperNode]


def solve(graph: Graph, quantities: Mapping[str, ArrayLike]) -> FlowSolution:
    """Solve the graph with these values of the fitted quantities that it names."""
    base = _solve_with_measure(graph, None, quantities)
    after = [_solve_with_measure(graph, measure, quantities) for measure in graph.measures]
    averted = [base.expected_damage - outcome.expected_damage for outcome in after]
    firsts = [float(np.ravel(damage)[0]) for damage in averted]
    by_damage = _ranks([(first, -m.cost) for first, m in zip(firsts, graph.measures, strict=True)])
    by_cost = _ranks(
        [(_averted_per_cost(d, m.cost), d) for d, m in zip(firsts, graph.measures, strict=True)]
    )
    measures = [
        MeasureOutcome(
            name=measure.name,
            cost=measure.cost,
            q=after[i].q,
            damage_averted=averted[i],
            averted_per_cost=averted[i] / measure.cost if measure.cost else None,
            rank_by_damage=by_damage[i],
            rank_by_cost=by_cost[i],
        )
        for i, measure in enumerate(graph.measures)
    ]
    measures.sort(key=lambda measure: measure.rank_by_damage)
    return FlowSolution(
        base.q, base.accident_rate_per_h, base.expected_damage, base.q_per_demand, measures
    )


def _averted_per_cost(averted: float, cost: float) -> float:
    """Return the damage averted per unit of cost. A free measure ranks first or last."""
    if cost or not averted:
        return averted / (cost or 1)
    return math.copysign(math.inf, averted)


def _ranks(merits: Sequence[tuple[float, float]]) -> list[int]:
    """Rank the merits from 1 for the greatest. The second of each pair settles a tie."""
    order = sorted(range(len(merits)), key=merits.__getitem__, reverse=True)
    return [order.index(i) + 1 for i in range(len(merits))]


def _solve_with_measure(
    graph: Graph, measure: SafetyMeasure | None, quantities: Mapping[str, ArrayLike]
) -> AccidentRisk:
    chances, rate = {}, floats(0.0)
    for operation in graph.operations:
        branches = probabilities(graph, operation, measure, quantities)
        chances[operation.name] = _accident_chance(branches, operation.start, graph.accident)[()]
        rate = rate + operation.rate_per_h.value(quantities) * chances[operation.name]
    accidents = rate * graph.horizon_h
    return AccidentRisk(at_least_one(accidents)[()], rate, accidents * graph.mean_damage, chances)


def probabilities(
    graph: Graph,
    operation: Operation,
    measure: SafetyMeasure | None,
    quantities: Mapping[str, ArrayLike],
) -> dict[tuple[str, str | None], Array]:
    """Return the chance of every branch of one operation, or raise NotAChain.

    The branches to None end safely.
    """
    by_node: dict[str, dict[str, Term]] = {}
    arcs = {**graph.arcs, **operation.arcs, **(measure.arcs if measure else {})}
    for (source, target), term in arcs.items():
        by_node.setdefault(source, {})[target] = term
    found: dict[tuple[str, str | None], Array] = {}
    improper = []
    for source, leaving in by_node.items():
        stated = {target: term for target, term in leaving.items() if term.quantity != REST}
        # Numbers add as the decimals that were typed: 0.9999 and 0.0001 leave exactly nothing.
        fixed = sum(Fraction(repr(t.factor)) for t in stated.values() if t.quantity is None)
        left = floats(float(1 - fixed))
        for target, term in stated.items():
            found[source, target] = term.value(quantities)
            left = left - found[source, target] if term.quantity else left
        others = [target for target, term in leaving.items() if term.quantity == REST]
        found[source, others[0] if others else None] = np.maximum(left, 0)
        if len(others) > 1 or left.min() < -_ROUNDING:
            improper.append(ImproperNode(source, leaving, 1 - float(left.min()), left.size > 1))
    if improper:
        raise NotAChain(operation, measure, improper)
    return found


def _accident_chance(
    branches: Mapping[tuple[str, str | None], Array], start: str, accident: str
) -> Array:
    if start == accident:
        return floats(1.0)
    number: dict[str | None, int] = {None: 0, accident: 1, start: 2}
    for arc in branches:
        for node in arc:
            number.setdefault(node, len(number))
    numbered = {(number[i], number[j]): p for (i, j), p in branches.items() if i != accident}
    return reach_probability(numbered, len(number))
