"""The devices step: the evidence in; devices, restoration and actions out."""

from datetime import date

import numpy as np

from faultbook.devices import notices, restoration
from faultbook.devices.action_effects import EffectTester
from faultbook.devices.actions import describe_actions, list_treatments, match_events, read_register
from faultbook.devices.books import DeviceBooks
from faultbook.devices.claims import bound_pools, pool_equipment, pool_interlockings
from faultbook.devices.groups import Groups
from faultbook.devices.indicators import IndicatorCounter
from faultbook.devices.mending import Mendings
from faultbook.devices.ranking import rank_devices
from faultbook.devices.renumbering import describe_pair, find_renumberings
from faultbook.devices.restoration_factors import fit_restoration_factors
from faultbook.devices.scorecard import Scorer
from faultbook.devices.stations import compare_channels, compare_with_equipment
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
    books = DeviceBooks(
        **vars(device_log), stations=stations, table=tables.failures, repeat_within_h=within_h
    )
    windows = Windows.from_period(period, min(station.failures.since for station in stations), zone)
    groups = Groups(books, windows, confidence)
    has_register = bool(books.units.registered.any())

    register = read_register(tables.actions, books, period.end)
    answered, unmatched = match_events(register, books, moment(since, zone), zone)
    treatments = list_treatments(register, zone)
    done = list(treatments.values())
    mendings = Mendings(books, done, zone)
    renamed = find_renumberings(books, windows.history, {action.device for action in done})
    renumberings = [describe_pair(pair, books, zone) for pair in renamed]
    devices, types = rank_devices(groups, register, mendings)
    by_station = list(compare_with_equipment(groups, evidence.sizes))
    sizes = np.array([station.size or 0 for station in by_station])
    tester = EffectTester(books, done, renamed, sizes, confidence)

    classed = not any(
        one.reason == "unclassed" and one.log == "failures" for one in evidence.observed.obstacles
    )
    indicators = IndicatorCounter(books, tables.errors, tables.traffic, zone, confidence, classed)
    scorer = Scorer(groups, restoration.time_steps(books, targets), indicators, zone, significance)
    pools = [*pool_equipment(groups, significance), *pool_interlockings(groups)]
    claims = bound_pools(pools, targets)
    longest, still_open = (
        list(restoration.describe_failures(books, which, targets.restoration_h, zone))
        for which in (restoration.find_longest(books, windows.period), restoration.find_open(books))
    )
    return DeviceResults(
        devices=devices,
        device_types=types,
        actions=list(describe_actions(register, treatments, tester, books, zone)),
        maintenance=Maintenance(
            has_register=has_register,
            has_actions=not tables.actions.empty,
            repeat_within_days=targets.repeat_within_days,
            response_h=targets.response_h,
            restoration_h=targets.restoration_h,
            scorecard=scorer.score_windows(),
            months=scorer.total_each(windows.months),
            course=scorer.total_each(windows.quarters),
            stations=by_station,
            unnamed=int(groups.year.failures[books.units.device < 0].sum()),
            longest=longest,
            open=still_open,
            restoration_factors=fit_restoration_factors(books, zone, settings.statistics),
            claims=claims,
            channels=list(compare_channels(groups, mendings)),
            event_actions=answered,
            renumberings=renumberings,
        ),
        notices=[
            *notices.warn_of_devices(books, has_register),
            *notices.warn_of_renumberings(renumberings),
            *notices.warn_of_actions(register, unmatched),
            *notices.warn_of_targets(targets, claims),
        ],
    )
