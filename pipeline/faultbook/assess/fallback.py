"""The ergatic model and the flow graphs at one station. A graph may name the ergatic risk."""

from collections.abc import Iterator, Sequence

import numpy as np

from faultbook.assess.case import Case, for_drawing, repair_law
from faultbook.assess.mmi import mmi_inputs, parties
from faultbook.assess.parameters import MACHINE, OPERATOR, assumed
from faultbook.assess.uncertainty import Array, Draws
from faultbook.models import ergatic, flow, mmi
from faultbook.results.common import Curve, Parameter
from faultbook.results.fitted import StationFit
from faultbook.results.safety import Ergatic, Flow, Measure
from faultbook.settings.assumptions import Assumption, Member

_QUARTER_H = 365.25 * 24 / 4
_HEAD_COUNTS = (1, 3, 10, 20)
_HOURS = np.array([1.0, 2, 3, 4, 6, 8, 10, 12])


def assess_fallback(
    case: Case, fit: StationFit, declared: Member | None, graphs: Sequence[flow.Graph]
) -> tuple[Ergatic, list[Flow]]:
    structure = declared or Member()
    own_rates = _own_rates(structure)
    inputs = mmi_inputs(fit.history, case.assumptions, case.confidence)
    inputs |= case.assume("allowed_downtime_h", "shift_h") | own_rates
    draws = case.draw(inputs)
    solved = mmi.independent(*parties(draws))
    error_rate = OPERATOR.dangerous_rate(draws)
    staff = _staff(structure, error_rate, (draws[name] for name in own_rates))
    law = repair_law(fit.analysis.laws.get("repair_times"))

    repair_h = 1 / draws[MACHINE.repair]
    per_outage = ergatic.risk_per_outage(staff, repair_h, draws["allowed_downtime_h"], law)
    outages_per_h = MACHINE.total_rate(draws) * solved.k_am
    shown = inputs | MACHINE.shown(inputs, draws) | OPERATOR.shown(inputs, draws)
    used = (MACHINE.total, MACHINE.repair, OPERATOR.dangerous, "allowed_downtime_h", "shift_h")
    result = Ergatic(
        declared=declared is not None,
        staff=staff.head_count,
        repair_law=law.family,
        q_per_outage=draws.estimate(per_outage),
        q_shift=draws.estimate(ergatic.risk(staff, draws["shift_h"])),
        q_quarter=draws.estimate(ergatic.risk_over_period(_QUARTER_H, outages_per_h, per_outage)),
        by_staff=_by_staff(float(error_rate[0])),
        inputs={name: shown[name] for name in used} | own_rates,
    )

    quantities = {name: getattr(solved, name) for name in flow.QUANTITIES if hasattr(solved, name)}
    quantities["q_per_outage"] = per_outage
    for party in (MACHINE, OPERATOR):
        quantities[party.total] = party.total_rate(draws)
        quantities[party.protective] = draws[party.protective]
        quantities[party.dangerous] = party.dangerous_rate(draws)
    return result, [_flow(graph, flow.solve(graph, quantities), draws) for graph in graphs]


def _members(member: Member) -> Iterator[Member]:
    yield member
    for inner in (*member.series, *member.parallel):
        yield from _members(inner)


def _own_rates(structure: Member) -> dict[str, Parameter]:
    """The rates that members state, in the order that _staff takes them."""
    rates: dict[str, Parameter] = {}
    for member in _members(structure):
        if isinstance(member.rate_per_h, Assumption):
            name = f"staff_rate_per_h:{member.name or len(rates) + 1}"
            while name in rates:
                name += "′"
            rates[name] = assumed(member.rate_per_h)
    return rates


def _staff(member: Member, logged: Array, own_rates: Iterator[Array]) -> ergatic.Member:
    return ergatic.Member(
        rate_per_h=logged if member.rate_per_h == "logged" else next(own_rates),
        count=member.count,
        enabled=member.enabled,
        series=[_staff(inner, logged, own_rates) for inner in member.series],
        parallel=[_staff(inner, logged, own_rates) for inner in member.parallel],
    )


def _by_staff(error_rate: float) -> dict[int, Curve]:
    return {
        count: Curve(
            x=for_drawing(_HOURS),
            y=for_drawing(ergatic.risk(ergatic.Member(error_rate, count), _HOURS)),
        )
        for count in (_HEAD_COUNTS if error_rate else ())
    }


def _flow(graph: flow.Graph, solved: flow.Solution, draws: Draws) -> Flow:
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
