"""All five models at one station, from its own evidence alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import asdict

from faultbook.assess.bounds import bound_window
from faultbook.assess.case import Case, Voting, repair_law
from faultbook.assess.ergatic import assess_ergatic
from faultbook.assess.fatigue import assess_fatigue
from faultbook.assess.flow import assess_flows
from faultbook.assess.mmi import assess_window, snapshot
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.sensitivity import assess_sensitivity
from faultbook.assess.shortfalls import list_shortfalls
from faultbook.assess.solution import NU, Solution
from faultbook.assess.tmr import assess_tmr
from faultbook.assess.uncertainty import Shuffles
from faultbook.conventions.names import name_key
from faultbook.models.flow import Graph
from faultbook.models.repair import RepairLaw
from faultbook.results.assessed import Solved, StationBounds
from faultbook.results.common import Parameter
from faultbook.results.fitted import StationFit, VotedFit, WindowFit
from faultbook.results.safety import History
from faultbook.settings.assumptions import Assumptions, Targets
from faultbook.settings.observation import Statistics
from faultbook.settings.params import Settings


@dataclass(frozen=True)
class StationInputs:
    """All that the models need to solve one station.

    It leaves out the station's standing, which any other station's correction would move.
    """

    station: str
    quarter: WindowFit
    history: WindowFit
    trailing_year: WindowFit
    previous: WindowFit | None
    previous_year: WindowFit | None
    course: list[WindowFit]
    voted: VotedFit | None
    repair_law: RepairLaw
    assumptions: Assumptions
    graphs: Sequence[Graph]
    fitted_nu: Parameter | None
    targets: Targets
    statistics: Statistics


def task_of(
    fit: StationFit, settings: Settings, graphs: Sequence[Graph], fitted_nu: Parameter | None
) -> StationInputs:
    return StationInputs(
        fit.station,
        fit.quarter,
        fit.history,
        fit.trailing_year,
        fit.previous,
        fit.previous_year,
        fit.course,
        fit.voted,
        repair_law(fit.analysis.laws.get("repair_times")),
        settings.assumptions_at(fit.station),
        graphs,
        fitted_nu,
        settings.targets,
        settings.statistics,
    )


def _build_case(task: StationInputs) -> Case:
    voted = task.voted
    return Case(
        assumed_parameters(task.assumptions) | ({NU: task.fitted_nu} if task.fitted_nu else {}),
        task.targets,
        task.statistics.confidence,
        Shuffles(task.statistics.seed, name_key(task.station)),
        Voting(voted.units, repair_law(voted.repair_law), voted.unmasked) if voted else None,
    )


def bound_station(task: StationInputs) -> StationBounds:
    """Bound only the three windows that a station's answers rest on."""
    case = _build_case(task)
    return StationBounds(
        quarter=bound_window(Solution(case, task.quarter)),
        history=bound_window(Solution(case, task.history)),
        trailing_year=bound_window(Solution(case, task.trailing_year), cautiously=False),
        previous={},
        previous_year={},
        course=[],
        what_if={},
    )


def assess_station(task: StationInputs) -> Solved:
    case, voted = _build_case(task), task.voted
    period, history = Solution(case, task.quarter), Solution(case, task.history)
    quarters = [Solution(case, window) for window in task.course]
    previous = Solution(case, task.previous) if task.previous else None
    tmr, halvings, what_if = assess_tmr(history, voted, task.repair_law)
    ergatic, draws, risk = assess_ergatic(history, task.assumptions.staff, task.repair_law)
    year, bounds = Solution(case, task.trailing_year), bound_window(history)
    return Solved(
        quarter=assess_window(period),
        history=History(
            **asdict(assess_window(history)),
            tmr=tmr,
            fatigue=assess_fatigue(history),
            ergatic=ergatic,
            flows=assess_flows(history, draws, risk, task.graphs),
            sensitivity=assess_sensitivity(history, halvings),
            shortfalls=list_shortfalls(history, year, bounds),
        ),
        previous=snapshot(previous) if previous else None,
        course=[shot for quarter in quarters if (shot := snapshot(quarter))],
        bounds=StationBounds(
            quarter=bound_window(period),
            history=bounds,
            trailing_year=bound_window(year, cautiously=False),
            previous=bound_window(previous) if previous else {},
            previous_year=bound_window(Solution(case, year_before), ["safety"], cautiously=False)
            if (year_before := task.previous_year)
            else {},
            course=[bound_window(quarter, ["safety"]) for quarter in quarters],
            what_if=what_if,
        ),
    )
