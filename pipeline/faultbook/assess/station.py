"""All five models at one station."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import asdict

from faultbook.assess.case import Case
from faultbook.assess.fallback import assess_fallback
from faultbook.assess.fatigue import assess_fatigue
from faultbook.assess.mmi import assess_window, snapshot
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.sensitivity import assess_sensitivity
from faultbook.assess.tmr import assess_tmr
from faultbook.assess.uncertainty import Shuffles
from faultbook.conventions.names import name_key
from faultbook.models.flow import Graph
from faultbook.results.common import Parameter
from faultbook.results.fitted import StationFit
from faultbook.results.safety import Attention, History, Station, Window
from faultbook.settings.assumptions import Assumptions, Targets
from faultbook.settings.observation import Statistics


@dataclass(frozen=True)
class Task:
    fit: StationFit
    assumptions: Assumptions
    graphs: Sequence[Graph]
    fitted_nu: Parameter | None
    targets: Targets
    statistics: Statistics


def assess_station(task: Task) -> Station:
    fit = task.fit
    case = Case(
        assumed_parameters(task.assumptions),
        task.targets,
        task.statistics.confidence,
        Shuffles(task.statistics.seed, name_key(fit.station)),
    )
    tmr, halvings = assess_tmr(case, fit)
    ergatic, flows = assess_fallback(case, fit, task.assumptions.staff, task.graphs)
    history = History(
        **asdict(assess_window(case, fit.history)),
        tmr=tmr,
        fatigue=assess_fatigue(case, fit.history.operator, task.fitted_nu),
        ergatic=ergatic,
        flows=flows,
        sensitivity=assess_sensitivity(case, fit.history, halvings),
    )
    quarter = assess_window(case, fit.quarter)
    return Station(
        station=fit.station,
        interlocking=fit.interlocking,
        attention=_attention(task, quarter, history),
        quarter=quarter,
        history=history,
        previous=snapshot(case, fit.previous) if fit.previous else None,
        course=[shot for window in fit.course if (shot := snapshot(case, window))],
        analysis=fit.analysis,
    )


def _attention(task: Task, quarter: Window, history: History) -> list[Attention]:
    mmi, tmr, flags = history.mmi, history.tmr, task.fit.analysis.standing.flags
    verdicts = [mmi.verdict, mmi.logs_alone.verdict, mmi.coupled.verdict]
    verdicts += [] if tmr.what_if else [tmr.safety.verdict, tmr.logs_alone.verdict]
    available = mmi.availability_verdict
    reasons: dict[Attention, bool] = {
        "dangerous_event": quarter.machine.dangerous + quarter.operator.dangerous > 0,
        "thr_missed": any(verdict and verdict.status == "missed" for verdict in verdicts),
        "availability_missed": available is not None and available.status == "missed",
        "worsening": "worsening" in flags,
        "worse_period": "worse_period" in flags,
        "high_rate": "high_rate" in flags,
        "rest_short": history.fatigue.allowed_risk_stated and history.fatigue.status == "missed",
    }
    return [reason for reason, holds in reasons.items() if holds]
