"""Every chart and diagram of the report, drawn from the results alone.

Each function returns a Figure, or None when there is nothing to draw.
"""

from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.funnel_plot import funnel
from faultbook.report.figures.laws import histogram, probability_plot, survival
from faultbook.report.figures.phases import restoration
from faultbook.report.figures.rankings import hazard_ranking, pareto, unavailability_ranking
from faultbook.report.figures.sensitivity import (
    ergatic_risk,
    flow_ranking,
    rest_curve,
    tmr_limits,
    tornado,
)
from faultbook.report.figures.sheet import stamp
from faultbook.report.figures.states import machine_states, operator_states
from faultbook.report.figures.time_series import course, cumulative, mean_cumulative, network_course

__all__ = [
    "Figure",
    "course",
    "cumulative",
    "ergatic_risk",
    "flow_ranking",
    "funnel",
    "hazard_ranking",
    "histogram",
    "machine_states",
    "mean_cumulative",
    "network_course",
    "operator_states",
    "pareto",
    "probability_plot",
    "rest_curve",
    "restoration",
    "stamp",
    "survival",
    "tmr_limits",
    "tornado",
    "unavailability_ranking",
]
