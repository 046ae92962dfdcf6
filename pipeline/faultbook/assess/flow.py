"""The flow graphs at one station. A graph may name the station's figures and its ergatic risk."""

from collections.abc import Sequence

import numpy as np

from faultbook.assess.parameters import MACHINE, OPERATOR
from faultbook.assess.solution import Solution, parties, with_part
from faultbook.assess.uncertainty import Array, Draws
from faultbook.models import flow, mmi
from faultbook.results.safety import Flow, Measure
from faultbook.solving.flow_checks import solve_checked


def assess_flows(
    history: Solution, draws: Draws, risk_per_outage: Array, graphs: Sequence[flow.Graph]
) -> list[Flow]:
    """Solve each flow graph. `draws` are those of the ergatic model, which gave the risk."""
    if not graphs:
        return []
    solved = mmi.solve_independent(*parties(draws))
    quantities = {name: getattr(solved, name) for name in flow.QUANTITIES if hasattr(solved, name)}
    if history.equipment:
        quantities["k_h"] = with_part(solved.k_h, history.equipment.hazard(draws)[0])
    quantities["q_per_outage"] = risk_per_outage
    for party in (MACHINE, OPERATOR):
        quantities[party.total] = party.total_rate(draws)
        quantities[party.protective] = draws[party.protective]
        quantities[party.dangerous] = party.dangerous_rate(draws)
    return [_flow(graph, solve_checked(graph, quantities), draws) for graph in graphs]


def _flow(graph: flow.Graph, solved: flow.FlowSolution, draws: Draws) -> Flow:
    return Flow(
        name=graph.name,
        file=graph.file,
        horizon_h=graph.horizon_h,
        q=draws.estimate(solved.q),
        accident_rate_per_h=draws.estimate(solved.accident_rate_per_h),
        expected_damage=draws.estimate(solved.expected_damage),
        measures=[
            Measure(
                name=measure.name,
                cost=measure.cost,
                q=draws.estimate(measure.q),
                damage_averted=draws.estimate(measure.damage_averted),
                averted_per_cost=(
                    None
                    if measure.averted_per_cost is None
                    else float(np.ravel(measure.averted_per_cost)[0])
                ),
                rank_by_damage=measure.rank_by_damage,
                rank_by_cost=measure.rank_by_cost,
            )
            for measure in solved.measures
        ],
        quantities=graph.quantities,
    )
