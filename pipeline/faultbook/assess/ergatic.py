"""The risk that staff run while they work a station in its fallback mode."""

from collections.abc import Iterator

import numpy as np

from faultbook.assess.case import for_drawing
from faultbook.assess.parameters import MACHINE, OPERATOR, assumed_parameter
from faultbook.assess.solution import Solution, parties
from faultbook.assess.uncertainty import Array, Draws
from faultbook.conventions.periods import QUARTER_H
from faultbook.models import ergatic, mmi
from faultbook.models.repair import RepairLaw
from faultbook.results.common import Curve, Parameter
from faultbook.results.safety import Ergatic
from faultbook.settings.assumptions import Assumption, Member
from faultbook.solving.staff_file import to_participant

_HEAD_COUNTS = (1, 3, 10, 20)
_HOURS = np.array([1.0, 2, 3, 4, 6, 8, 10, 12])


def assess_ergatic(
    history: Solution, declared: Member | None, law: RepairLaw
) -> tuple[Ergatic, Draws, Array]:
    """Solve the ergatic model. Its draws and their risks per outage go on to the flow graphs."""
    case, top = history.case, declared or Member()
    own_rates = _own_rates(top)
    inputs = {**history.draws.inputs, **case.assume("allowed_downtime_h", "shift_h"), **own_rates}
    draws = case.draw(inputs)
    solved = mmi.solve_independent(*parties(draws))
    error_rate = OPERATOR.dangerous_rate(draws)
    stated = (draws[name] for name in own_rates)
    staff = to_participant(
        top, lambda one: error_rate if one.rate_per_h == "logged" else next(stated)
    )

    repair_h = 1 / draws[MACHINE.repair]
    per_outage = ergatic.risk_per_outage(staff, repair_h, draws["allowed_downtime_h"], law)
    outages_per_h = MACHINE.total_rate(draws) * solved.k_am
    shown = inputs | MACHINE.describe_rates(draws) | OPERATOR.describe_rates(draws)
    used = (MACHINE.total, MACHINE.repair, OPERATOR.dangerous, "allowed_downtime_h", "shift_h")
    result = Ergatic(
        declared=declared is not None,
        staff=staff.head_count,
        repair_law=law.family,
        q_per_outage=draws.estimate(per_outage),
        q_shift=draws.estimate(ergatic.risk(staff, draws["shift_h"])),
        q_quarter=draws.estimate(ergatic.risk_over_period(QUARTER_H, outages_per_h, per_outage)),
        by_staff=_by_staff(float(error_rate[0])),
        inputs={name: shown[name] for name in used} | own_rates,
    )
    return result, draws, per_outage


def _members(member: Member) -> Iterator[Member]:
    yield member
    for inner in (*member.series, *member.parallel):
        yield from _members(inner)


def _own_rates(top: Member) -> dict[str, Parameter]:
    """List the rates that members state, in the order in which they are written."""
    rates: dict[str, Parameter] = {}
    for member in _members(top):
        if isinstance(member.rate_per_h, Assumption):
            name = f"staff_rate_per_h:{member.name or len(rates) + 1}"
            while name in rates:
                name += "′"
            rates[name] = assumed_parameter(member.rate_per_h)
    return rates


def _by_staff(error_rate: float) -> dict[int, Curve]:
    return {
        count: Curve(
            x=for_drawing(_HOURS),
            y=for_drawing(ergatic.risk(ergatic.Participant(error_rate, count), _HOURS)),
        )
        for count in (_HEAD_COUNTS if error_rate else ())
    }
