"""Every figure that a set of results gives."""

from itertools import product

from faultbook.report import figures


def network_figures(results, locale):
    network, stations = results.network, results.stations
    drawn = {
        "hazard_ranking": figures.hazard_ranking(stations, locale),
        "unavailability_ranking": figures.unavailability_ranking(stations, locale),
        "funnel": figures.funnel(network.funnel, stations, locale),
        "network_course": figures.network_course(network.course, locale),
        "mean_cumulative": figures.mean_cumulative(network.mean_cumulative, locale),
    }
    for of, by in product(("devices", "causes"), ("records", "down_h")):
        drawn[f"{of}_{by}"] = figures.pareto(network.history_breakdown, of, by, "2025", locale)
    return {name: figure for name, figure in drawn.items() if figure}


def station_figures(station, locale):
    quantities = ("k_a", "k_h", "k_am", "hazard_rate_per_h")
    drawn = {name: figures.course(station, name, locale) for name in quantities}
    drawn |= {log: figures.cumulative(station, log, locale) for log in ("failures", "errors")}
    for draw in (
        figures.machine_states,
        figures.operator_states,
        figures.tornado,
        figures.tmr_limits,
        figures.rest_curve,
        figures.ergatic_risk,
    ):
        drawn[draw.__name__] = draw(station, locale)
    for number, flow in enumerate(station.history.flows):
        drawn[f"flow_{number}"] = figures.flow_ranking(flow, station.station, locale)
    for sample, study in station.analysis.laws.items():
        for draw in (figures.histogram, figures.survival, figures.probability_plot):
            drawn[f"{sample}_{draw.__name__}"] = draw(study, station.station, "h", locale)
    return {name: figure for name, figure in drawn.items() if figure}


def every_figure(results, locale):
    drawn = network_figures(results, locale)
    for number, station in enumerate(results.stations):
        own = station_figures(station, locale)
        drawn |= {f"station {number}: {name}": figure for name, figure in own.items()}
    return drawn
