"""The devices step: the evidence in; devices, restoration and actions out."""

from datetime import date

import numpy as np

from faultbook.devices import notices, restoration
from faultbook.devices.actions import actions, entries, event_actions
from faultbook.devices.claims import claims, of_equipment, of_interlockings
from faultbook.devices.groups import Groups
from faultbook.devices.indicators import IndicatorCounter
from faultbook.devices.ledger import Ledger
from faultbook.devices.ranking import rank_devices
from faultbook.devices.repeats import repeats
from faultbook.devices.restoration_factors import restoration_factors
from faultbook.devices.scorecard import Scorer
from faultbook.devices.stations import against_equipment, channels
from faultbook.devices.windows import Windows
from faultbook.evidence.equipment.device_log import DeviceLog
from faultbook.evidence.run import Evidence
from faultbook.evidence.timelines.clock import moment
from faultbook.evidence.timelines.logs import Tables
from faultbook.results.devices import DeviceResults, Maintenance
from faultbook.settings.params import Settings


def study_devices(
    evidence: Evidence, device_log: DeviceLog, tables: Tables, settings: Settings
) -> DeviceResults:
    """Compare the devices, time the restorations and test the actions."""
    zone, period, targets = settings.zone, settings.reporting_period, settings.targets
    confidence, significance = settings.statistics.confidence, settings.statistics.significance
    since = date.fromisoformat(evidence.observed.since)
    stations, within_h = evidence.stations, 24 * targets.repeat_within_days
    ledger = Ledger(**vars(device_log), stations=stations, table=tables.failures)
    windows = Windows.of(period, min(station.failures.since for station in stations), zone)
    groups = Groups(ledger, windows, confidence)
    has_register = bool(ledger.units.registered.any())

    register = entries(tables.actions, ledger, period.end)
    answered, unmatched = event_actions(register, ledger, moment(since, zone), zone)
    repeated = repeats(ledger, windows.trailing_year, groups.year.exposure_h, within_h)
    devices, types = rank_devices(groups, repeated, register)
    by_station = list(against_equipment(groups, evidence.sizes))
    sizes = np.array([station.size or 0 for station in by_station])
    indicators = IndicatorCounter(ledger, tables.errors, tables.traffic, zone, confidence)
    steps = restoration.steps(ledger, targets)
    scorer = Scorer(groups, steps, indicators, zone, within_h, significance)
    pooled = claims([*of_equipment(groups), *of_interlockings(groups)], targets)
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
            has_actions=not tables.actions.empty,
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
            channels=list(channels(groups)),
            event_actions=answered,
        ),
        notices=[
            *notices.of_devices(ledger, has_register),
            *notices.of_actions(register, unmatched),
            *notices.of_targets(targets, pooled),
        ],
    )
