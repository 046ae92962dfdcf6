"""Every chart and graph, drawn with matplotlib from the results alone.

Results come in. A drawing function takes them, then a `Locale` and an `Axes`. It draws on the
Axes and returns a `Description`, or None if there is nothing to draw. `render_svg` turns such a
function into an SVG for the report, the commands and the page.

Start with `mean_cumulative` in time_series.py, the shortest, and then read svg.py.
"""

from faultbook.report.figures.description import Description, Drawing
from faultbook.report.figures.distributions import (
    histogram,
    probability_paper,
    probability_plot,
    survival,
    survival_by_group,
)
from faultbook.report.figures.funnel_plot import funnel
from faultbook.report.figures.hazard_sources import hazard_parts
from faultbook.report.figures.phases import restoration
from faultbook.report.figures.rankings import hazard_ranking, pareto, unavailability_ranking
from faultbook.report.figures.sensitivity import (
    ergatic_risk,
    flow_ranking,
    rest_curve,
    tmr_limits,
    tornado,
)
from faultbook.report.figures.states import machine_states, operator_states
from faultbook.report.figures.svg import SvgFigure, render_svg
from faultbook.report.figures.time_series import course, cumulative, mean_cumulative, network_course

__all__ = [
    "Description",
    "Drawing",
    "SvgFigure",
    "course",
    "cumulative",
    "ergatic_risk",
    "flow_ranking",
    "funnel",
    "hazard_parts",
    "hazard_ranking",
    "histogram",
    "machine_states",
    "mean_cumulative",
    "network_course",
    "operator_states",
    "pareto",
    "probability_paper",
    "probability_plot",
    "render_svg",
    "rest_curve",
    "restoration",
    "survival",
    "survival_by_group",
    "tmr_limits",
    "tornado",
    "unavailability_ranking",
]
