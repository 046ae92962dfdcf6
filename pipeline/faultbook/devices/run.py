"""The devices step: validated tables in; devices, restoration and actions out."""

import numpy as np
import pandas as pd

from faultbook.devices import notices, restoration
from faultbook.devices.actions import actions, entries, event_actions
from faultbook.devices.claims import claims, of_equipment, of_interlockings
from faultbook.devices.groups import Groups
from faultbook.devices.indicators import IndicatorCounter
from faultbook.devices.ledger import open_ledger
from faultbook.devices.ranking import rank_devices
from faultbook.devices.repeats import repeats
from faultbook.devices.restoration_factors import restoration_factors
from faultbook.devices.scorecard import Scorer
from faultbook.devices.stations import against_equipment, channels
from faultbook.devices.windows import Windows
from faultbook.evidence.timelines.clock import moment
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.stations import observe
from faultbook.results.devices import DeviceResults, Maintenance
from faultbook.settings.params import Settings


def study_devices(
    tables: Tables, action_table: pd.DataFrame, traffic: pd.DataFrame, settings: Settings
) -> DeviceResults:
    """The tables follow faultbook_schemas. The stations are observed as in the fit step."""
    zone, period, targets = settings.zone, settings.reporting_period, settings.targets
    confidence, significance = settings.statistics.confidence, settings.statistics.significance
    network = observe(tables, settings)
    stations, within_h = network.stations, 24 * targets.repeat_within_days
    ledger = open_ledger(stations, tables, settings)
    windows = Windows.of(period, min(station.failures.since for station in stations), zone)
    groups = Groups(ledger, windows, confidence)
    has_register = bool(ledger.units.registered.any())

    register = entries(action_table, ledger, period.end)
    answered, unmatched = event_actions(register, ledger, moment(network.since, zone), zone)
    repeated = repeats(ledger, windows.trailing_year, groups.year.exposure_h, within_h)
    devices, types = rank_devices(groups, repeated, register, significance)
    by_station = list(against_equipment(groups))
    sizes = np.array([station.size or 0 for station in by_station])
    indicators = IndicatorCounter(ledger, tables.errors, traffic, zone, confidence)
    steps = restoration.steps(ledger, targets)
    scorer = Scorer(groups, steps, indicators, zone, within_h, significance)
    pooled = claims([*of_equipment(groups), *of_interlockings(groups)], targets, significance)
    longest, still_open = (
        restoration.longest(ledger, windows.period),
        restoration.still_open(ledger),
    )
    return DeviceResults(
        devices=devices,
        device_types=types,
        actions=list(actions(register, ledger, sizes, zone, confidence)),
        maintenance=Maintenance(
            has_register=has_register,
            has_actions=not action_table.empty,
            repeat_within_days=targets.repeat_within_days,
            response_h=targets.response_h,
            restoration_h=targets.restoration_h,
            scorecard=scorer.scorecard(),
            months=scorer.series(windows.months),
            course=scorer.series(windows.quarters),
            stations=by_station,
            unnamed=int(groups.year.failures[ledger.units.device < 0].sum()),
            longest=list(restoration.listed(ledger, longest, targets.restoration_h, zone)),
            open=list(restoration.listed(ledger, still_open, targets.restoration_h, zone)),
            restoration_factors=restoration_factors(ledger, zone, settings.statistics),
            claims=pooled,
            channels=list(channels(groups, significance)),
            event_actions=answered,
        ),
        notices=[
            *notices.of_devices(ledger, has_register),
            *notices.of_actions(register, unmatched),
            *notices.of_targets(targets, pooled),
        ],
    )
