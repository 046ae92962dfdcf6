"""Everything that one station's own logs show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from faultbook.compute.seeds import stream
from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.evidence.timelines.clock import (
    HOUR_S,
    NEVER,
    Spans,
    local,
    period_bounds,
    years_later,
)
from faultbook.evidence.timelines.station_timelines import Timelines, timelines
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit import samples
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.fit.rates import dispersion
from faultbook.fit.rates.breakdown import breakdown
from faultbook.fit.rates.heaps import repair_heap
from faultbook.fit.rates.windows import NO_LOG, Window, add_rows, fit_processes, window_fit
from faultbook.fit.stability.prediction import compare, predict
from faultbook.fit.stability.trend import study_trend
from faultbook.fit.stability.watched import find_unconfirmed_silence, is_out_of_sight, leave_out
from faultbook.results.fitted import Analysis, Process, SampleName, StationFit, VotedFit
from faultbook.results.laws import LawStudy
from faultbook.results.network import Standing
from faultbook.results.stability import Prediction, Stability, Trend
from faultbook.settings.observation import Statistics

ALONE = Standing(shrunk_lambda_per_h=None, funnel="within", q_value=None, flags=[])


@dataclass(frozen=True)
class Plan:
    """What is the same for every station."""

    zone: ZoneInfo
    period: Period
    statistics: Statistics = field(default_factory=Statistics)
    open_within_h: float = 168
    resolution_min: float | None = None
    # Studies to take as they are, by log and sample, when a station is only judged again.
    known_laws: Mapping[tuple[str, ...], LawStudy | None] | None = None


class Silent(NamedTuple):
    """The unconfirmed silence of a station's two logs."""

    failures: Spans = NEVER
    errors: Spans = NEVER


class _Windows(NamedTuple):
    """The previous two are worked out from what was known when the period began."""

    history: Window
    trailing_year: Window
    previous: Window
    previous_year: Window
    short: list[Window]  # the period, and then each quarter

    def as_list(self) -> list[Window]:
        return [self.history, self.trailing_year, self.previous, self.previous_year, *self.short]


@dataclass(frozen=True)
class _LogFit:
    """One log's rates in each of the listed windows, with its distributions and stability."""

    rates: list[Process]
    up_law: LawStudy | None = None
    repair_law: LawStudy | None = None
    stability: Stability | None = None


def find_silence(stations: Sequence[ObservedStation], lines: Sequence[Timelines]) -> list[Silent]:
    books = [line.books for line in lines], [one.failures.confirmed for one in stations]
    errors = [line.operator for line in lines], [one.errors.confirmed for one in stations]
    return list(map(Silent, find_unconfirmed_silence(*books), find_unconfirmed_silence(*errors)))


def fit_station(plan: Plan, station: ObservedStation, silent: Silent | None = None) -> StationFit:
    """Fit one station. Its standing in the network, and a μ that it must borrow, come later.

    Without `silent`, only the silences that its own logs show are left out of its trends.
    """
    period, zone, since = plan.period, plan.zone, station.failures.since
    start, cutoff = period_bounds(period, zone)
    now, before = (timelines(station, end, plan.open_within_h) for end in (cutoff, start))
    silent = silent or find_silence([station], [now])[0]
    quarters, quarter = [], Period.quarter_of(local(since, zone).date())
    while quarter.start < period.end:
        quarters.append(quarter)
        quarter = quarter.shift(1)
    first = min(since, station.errors.since)
    windows = _Windows(
        history=(first, cutoff),
        trailing_year=(years_later(cutoff, -1, zone), cutoff),
        previous=(first, start),
        previous_year=(years_later(start, -1, zone), start),
        short=[
            (a, min(b, cutoff)) for a, b in (period_bounds(p, zone) for p in (period, *quarters))
        ],
    )

    machine = _fit_log(
        plan, station, "failures", now.machine, before.machine, windows, silent.failures
    )
    if station.errors.kept:
        operator = _fit_log(
            plan, station, "errors", now.operator, before.operator, windows, silent.errors
        )
    else:
        operator = _fit_unkept_log(now.operator, windows)
    voted = None
    channels: Sequence[Process | None] = [None] * len(machine.rates)
    if station.voted and now.vote and before.vote:
        lanes = now.vote.channels, before.vote.channels
        own = _fit_log(plan, station, "channel", *lanes, windows, NEVER)
        channels = list(map(_with_station_repairs, own.rates, machine.rates))
        voted = VotedFit(
            name=station.voted.name,
            units=station.voted.units,
            channel=_with_station_repairs(own.rates[0], machine.rates[0]),
            repair_law=own.repair_law,
            unmasked=now.vote.unmasked,
        )
    earlier = period.shift(-1)
    history, trailing_year, previous, previous_year, of_period, *course = (
        window_fit(name, (max(begins, since), ends), equipment, staff, channel, zone)
        for name, (begins, ends), equipment, staff, channel in zip(
            [period, period, earlier, earlier, period, *quarters],
            windows.as_list(),
            machine.rates,
            operator.rates,
            channels,
            strict=True,
        )
    )
    laws: dict[SampleName, LawStudy | None] = {
        "up_times": machine.up_law,
        "repair_times": machine.repair_law,
        "times_between_errors": operator.up_law,
        "recovery_times": operator.repair_law,
    }
    assert machine.stability
    return StationFit(
        station=station.name,
        interlocking=station.interlocking,
        quarter=of_period,
        history=history,
        trailing_year=trailing_year,
        previous=previous if since < start else None,
        previous_year=previous_year if since < start else None,
        course=course,
        voted=voted,
        analysis=Analysis(
            laws={name: study for name, study in laws.items() if study},
            failures=machine.stability,
            errors=operator.stability,
            standing=ALONE,
            breakdown=breakdown(now.books, since),
            repair_heap=repair_heap(now.machine),
        ),
    )


def _fit_log(
    plan: Plan,
    station: ObservedStation,
    log: str,
    now: Timeline,
    before: Timeline,
    windows: _Windows,
    silent: Spans,
) -> _LogFit:
    confidence, significance = plan.statistics.confidence, plan.statistics.significance
    watched = leave_out(now, silent)
    events_h = watched.events_h
    if silent and len(events_h) and events_h[0] < 1 / HOUR_S:
        # The record that ends a first silence starts the clock. At 0 it would flatten a power law.
        events_h = events_h[1:]
    trend = study_trend(events_h, watched.total_h, significance=significance, confidence=confidence)
    if trend.p_value is not None and is_out_of_sight(now, silent):
        trend = Trend(direction="not_tested", cumulative=trend.cumulative)
    trend = replace(trend, silent_h=(now.service.length_s - watched.service.length_s) / HOUR_S)
    up_law = _law(plan, samples.up_times(now, plan.zone, plan.resolution_min), station, log, "up")
    repairs = samples.repair_times(now, plan.zone, plan.resolution_min)
    rejected = up_law is not None and up_law.conclusion in (
        "exponential_rejected",
        "no_family_fits",
    )
    renewal = rejected or trend.direction in ("worsening", "improving", "not_tested")

    def rates(timeline: Timeline, spans: list[Window]) -> list[Process]:
        return fit_processes(
            timeline,
            spans,
            confidence,
            dispersion.measure_for_history(timeline, renewal, confidence),
        )

    history, trailing_year = rates(now, [windows.history, windows.trailing_year])
    previous = rates(before, [windows.previous, windows.previous_year])
    spread = dispersion.measure_for_period(now, before, renewal, confidence)
    quarter, *course = fit_processes(now, windows.short, confidence, spread)
    earlier_h = float(watched.exposure_h(before.cutoff))
    comparison = compare(
        quarter.outages,
        watched.total_h - earlier_h,
        history.outages - quarter.outages,
        earlier_h,
        significance=significance,
        dispersion=dispersion.measure_for_period(
            watched, leave_out(before, silent), rejected, confidence
        ).outages,
    )
    prediction = None if station.closed else _prediction(plan, history, trend, spread.outages)
    history, quarter = add_rows(history, now, now.since), add_rows(quarter, now, before.cutoff)
    return _LogFit(
        rates=[history, trailing_year, *previous, quarter, *course],
        up_law=up_law,
        repair_law=_law(plan, repairs, station, log, "repairs"),
        stability=Stability(trend=trend, comparison=comparison, prediction=prediction),
    )


def _fit_unkept_log(timeline: Timeline, windows: _Windows) -> _LogFit:
    """Count the dangerous records of a station that keeps no error log, and give it no rates."""
    tallies = timeline.tallies(*zip(*windows.as_list(), strict=True))
    return _LogFit([replace(NO_LOG, dangerous=tally.dangerous) for tally in tallies])


def _with_station_repairs(channel: Process, machine: Process) -> Process:
    if channel.mu_per_h or not channel.exposure_h or not machine.mu_per_h:
        return channel
    borrowed = replace(machine.mu_per_h, basis="pooled", method="station_repairs")
    return replace(channel, mu_per_h=borrowed)


def _law(plan: Plan, sample: Sample, station: ObservedStation, *names: str) -> LawStudy | None:
    if plan.known_laws is not None:
        return plan.known_laws.get(names)
    if not len(sample.time):
        return None
    return study_laws(
        sample,
        stream(plan.statistics.seed, name_key(station.name), *names),
        samples=plan.statistics.bootstrap_samples,
        significance=plan.statistics.significance,
        confidence=plan.statistics.confidence,
    )


def _prediction(plan: Plan, history: Process, trend: Trend, spread: float) -> Prediction | None:
    """Predict the next period, taken as in service throughout and down for the same share."""
    if not history.exposure_h:
        return None
    following = plan.period.shift(1)
    start, end = period_bounds(following, plan.zone)
    next_h = (end - start) / HOUR_S * history.exposure_h / (history.up_h + history.down_h)
    events, exposure_h = float(history.outages), history.exposure_h
    if trend.direction in ("worsening", "improving") and trend.power_law:
        # The power law's present rate is as uncertain as a plain rate from half the events.
        events /= 2
        exposure_h = events * trend.power_law.final_mtbf_h
    confidence = plan.statistics.confidence
    return predict(events, exposure_h, following, next_h, confidence=confidence, dispersion=spread)
