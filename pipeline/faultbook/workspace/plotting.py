"""`plot`: the report's figures for a Python user, on any matplotlib Axes."""

from collections.abc import Mapping
from functools import partial

from matplotlib.axes import Axes

from faultbook.messages.catalogue import languages
from faultbook.messages.problems import refusal
from faultbook.models.flow import FlowSolution
from faultbook.report import figures
from faultbook.report.figures import Drawing
from faultbook.report.figures.own_axes import draw_on_axes
from faultbook.report.locale import Locale
from faultbook.results.document import Results
from faultbook.results.laws import LawStudy
from faultbook.results.safety import Station
from faultbook.solving.api import Outputs, SolvedFlow, solved_model_of
from faultbook.solving.drawings import (
    graph_drawings,
    paper_drawings,
    solved_flow_drawings,
    sweep_drawings,
)
from faultbook.solving.yaml_entry import suggest_choices


def plot(
    source: LawStudy | Results | Outputs | FlowSolution,
    kind: str,
    ax: Axes | None = None,
    *,
    station: str | None = None,
    unit: str = "",
    language: str = "en",
) -> Axes:
    """Draw one figure on `ax`, or on a new pyplot figure, and return the Axes.

    - For a study: "histogram", "survival", "probability_plot", or one fit with its band, such as
      "paper_weibull". `unit` is that of its durations.
    - For results: "hazard_parts", "hazard_ranking", "unavailability_ranking", "outages",
      "mean_cumulative", "funnel", "devices" or "causes".
    - For results with a `station`: "hazard_rate_per_h", "k_h" or "k_am" by quarter, "failures",
      "errors", "devices", "causes", "machine_states", "operator_states", "sensitivity", "tmr",
      "rest" or "ergatic".
    - For the outputs of `solve_model`: an output's name, such as "k_h", against the inputs that
      were arrays; "states" for the graph; or a name that `faultbook model --figures` writes.
    - For the outputs of `solve_flow`: "graph_1" and so on, "q_by_time" or "measures". If a quantity
      was an array, "q" against it.

    Raises FaultbookError for an unknown kind, listing the known ones, or if there is too little
    to draw.
    """
    if language not in languages():
        remedy = suggest_choices(str(language), languages())
        raise refusal("usage.plot_language", name=str(language), remedy=remedy)
    if station is not None and not isinstance(source, Results):
        raise refusal("usage.plot_station_alone")
    locale = Locale(language)
    drawings = _drawings_of(source, station, unit, locale)
    drawings = {name.replace("-", "_"): drawing for name, drawing in drawings.items()}
    key = str(kind).replace("-", "_")
    if key not in drawings:
        if isinstance(source, Results) and key in _station_drawings(source.stations[0]):
            raise refusal("usage.plot_needs_station", name=key, first=source.stations[0].station)
        raise refusal("usage.plot_kind", name=str(kind), remedy=suggest_choices(key, [*drawings]))
    drawn = draw_on_axes(drawings[key], locale, ax, isinstance(source, Results) and source.invented)
    if drawn is None:
        why = "plot_no_sweep" if isinstance(source, Outputs) else "plot_nothing"
        raise refusal(f"usage.{why}", name=kind)
    return drawn


def study_drawings(study: LawStudy, subject: str, unit: str) -> dict[str, Drawing]:
    """Return the figures of a study of durations, by name."""
    kinds = (figures.histogram, figures.survival, figures.probability_plot)
    drawings: dict[str, Drawing] = {d.__name__: partial(d, study, subject, unit) for d in kinds}
    for family in study.ranking:
        paper = partial(figures.probability_paper, study, subject, unit, family=family)
        drawings[f"paper_{family}"] = paper
    return drawings


def _drawings_of(
    source: object, station: str | None, unit: str, locale: Locale
) -> Mapping[str, Drawing]:
    if isinstance(source, LawStudy):
        return study_drawings(source, "", unit)
    if isinstance(source, Outputs):
        solved = solved_model_of(source)
        return graph_drawings(solved) | sweep_drawings(solved, [*source]) | paper_drawings(solved)
    if isinstance(source, SolvedFlow):
        return solved_flow_drawings(source)
    if not isinstance(source, Results):
        raise refusal("usage.plot_source", name=type(source).__name__)
    if station is None:
        return _network_drawings(source, locale.text("figure.history"))
    stations = {one.station: one for one in source.stations}
    if station not in stations:
        remedy = suggest_choices(str(station), list(stations))
        raise refusal("usage.plot_station", name=str(station), remedy=remedy)
    return _station_drawings(stations[station])


def _network_drawings(results: Results, subject: str) -> dict[str, Drawing]:
    network, stations = results.network, results.stations
    shares = network.history_breakdown
    return {
        "hazard_parts": partial(figures.hazard_parts, stations),
        "hazard_ranking": partial(figures.hazard_ranking, stations),
        "unavailability_ranking": partial(figures.unavailability_ranking, stations),
        "outages": partial(figures.network_course, network.course),
        "mean_cumulative": partial(figures.mean_cumulative, network.mean_cumulative),
        "funnel": partial(figures.funnel, network.funnel, stations),
        "devices": partial(figures.pareto, shares, "devices", "down_h", subject),
        "causes": partial(figures.pareto, shares, "causes", "down_h", subject),
    }


def _station_drawings(station: Station) -> dict[str, Drawing]:
    shares = station.analysis.breakdown
    return {
        "hazard_rate_per_h": partial(figures.course, station, "hazard_rate_per_h"),
        "k_h": partial(figures.course, station, "k_h"),
        "k_am": partial(figures.course, station, "k_am"),
        "failures": partial(figures.cumulative, station, "failures"),
        "errors": partial(figures.cumulative, station, "errors"),
        "devices": partial(figures.pareto, shares, "devices", "down_h", station.station),
        "causes": partial(figures.pareto, shares, "causes", "down_h", station.station),
        "machine_states": partial(figures.machine_states, station),
        "operator_states": partial(figures.operator_states, station),
        "sensitivity": partial(figures.tornado, station),
        "tmr": partial(figures.tmr_limits, station),
        "rest": partial(figures.rest_curve, station),
        "ergatic": partial(figures.ergatic_risk, station),
    }
