"""The fit step: the evidence in, every station's parameters and tests out."""

from dataclasses import replace
from functools import partial

import msgspec
import numpy as np
import pandas as pd

from faultbook.compute.fanout import fan_out
from faultbook.evidence.run import Evidence
from faultbook.evidence.timelines.clock import period_bounds
from faultbook.evidence.timelines.station_timelines import timelines
from faultbook.evidence.timelines.stations import ObservedStation, StationLog
from faultbook.fit.network.comparison import study_network, with_borrowed_repairs
from faultbook.fit.network.rest_recovery import fit_recovery
from faultbook.fit.network.standings import compare_stations
from faultbook.fit.notices import warn_of_fit
from faultbook.fit.station import Plan, Silent, find_silence, fit_station
from faultbook.messages.terminal import words
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.laws import sharing_points
from faultbook.settings.params import Settings

_MANY_STATIONS = 1000


def fit_network(evidence: Evidence, shifts: pd.DataFrame, settings: Settings) -> Fitted:
    """Fit every station, and then compare them with each other."""
    zone, period = settings.zone, settings.reporting_period
    observation, statistics = settings.observation, settings.statistics
    plan = Plan(zone, period, statistics, observation.open_within_h, observation.resolution_min)
    _, cutoff = period_bounds(period, zone)
    lines = [timelines(station, cutoff, observation.open_within_h) for station in evidence.stations]
    silent = find_silence(evidence.stations, lines)
    items = list(zip(map(_renumber_records, evidence.stations), silent, strict=True))
    with sharing_points(len(items) > _MANY_STATIONS):
        fits = fan_out(partial(_fit_item, plan), items, words("progress.fit"), keep=StationFit)
    recovery = fit_recovery(
        shifts,
        period.end,
        significance=statistics.significance,
        confidence=statistics.confidence,
    )
    sized = zip(evidence.stations, evidence.sizes, strict=True)
    sizes = {station.name: own.size for station, own in sized if own.size}
    standings = compare_stations(fits, sizes, statistics)
    network = study_network(
        plan, fits, lines, silent, observation.shift_starts, recovery, standings
    )
    fits = [
        msgspec.structs.replace(fit, analysis=msgspec.structs.replace(fit.analysis, standing=own))
        for fit, own in zip(
            with_borrowed_repairs(fits, statistics.confidence), standings.stations, strict=True
        )
    ]

    notices = list(evidence.observed.notices)
    for fit, line in zip(fits, lines, strict=True):
        notices += warn_of_fit(fit, line.books)
    observed = msgspec.structs.replace(evidence.observed, notices=notices)
    return Fitted(**msgspec.structs.asdict(observed), stations=fits, network=network)


def _fit_item(plan: Plan, item: tuple[ObservedStation, Silent]) -> StationFit:
    return fit_station(plan, *item)


def _renumber_records(station: ObservedStation) -> ObservedStation:
    """Number the records within the station, so that its kept fits outlast a change at another."""

    def own(log: StationLog) -> StationLog:
        return replace(log, records=replace(log.records, number=np.arange(len(log.records))))

    return replace(station, failures=own(station.failures), errors=own(station.errors))
