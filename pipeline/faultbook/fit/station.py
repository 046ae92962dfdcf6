"""Everything that one station's own logs show."""

from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from faultbook.compute.seeds import stream
from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.fit.rates import dispersion
from faultbook.fit.rates.breakdown import breakdown
from faultbook.fit.rates.windows import NO_LOG, Window, bounds, detailed, processes, window_fit
from faultbook.fit.stability.prediction import compare, predict
from faultbook.fit.stability.trend import study_trend
from faultbook.fit.timelines import samples
from faultbook.fit.timelines.clock import HOUR_S, local
from faultbook.fit.timelines.stations import Book, Station
from faultbook.fit.timelines.timeline import Timeline, settled
from faultbook.fit.timelines.voted import Vote, vote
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


@dataclass(frozen=True)
class Timelines:
    """A station at one cutoff. `books` has every failure record; `machine` no masked one."""

    books: Timeline
    machine: Timeline
    operator: Timeline
    vote: Vote | None


@dataclass(frozen=True)
class _LogFit:
    """One log's rates in each window, with its laws and stability."""

    quarter: Process
    history: Process
    previous: Process
    course: list[Process]
    up_law: LawStudy | None = None
    repair_law: LawStudy | None = None
    stability: Stability | None = None


def timelines(station: Station, cutoff: float, open_within_h: float) -> Timelines:
    def of(book: Book, errors: bool) -> Timeline:
        records = settled(book.records, cutoff, open_within_h, errors)
        return Timeline.of(records, book.since, cutoff, book.service, book.staffed_share)

    books, operator = of(station.failures, False), of(station.errors, True)
    if station.voted is None:
        return Timelines(books, books, operator, None)
    split = vote(books.records, station.voted, books.since, cutoff, books.service)
    machine = Timeline.of(split.station, books.since, cutoff, books.service)
    return Timelines(books, machine, operator, split)


def fit_station(plan: Plan, station: Station) -> StationFit:
    """Its standing in the network is left for later, and so is a μ that it must borrow there."""
    period, zone, since = plan.period, plan.zone, station.failures.since
    start, cutoff = bounds(period, zone)
    now, before = (timelines(station, end, plan.open_within_h) for end in (cutoff, start))
    quarters, quarter = [], Period.quarter_of(local(since, zone).date())
    while quarter.start < period.end:
        quarters.append(quarter)
        quarter = quarter.shifted(1)
    windows = [bounds(quarter, zone) for quarter in quarters]

    machine = _fit_log(plan, station, "failures", now.machine, before.machine, windows)
    if station.errors.kept:
        operator = _fit_log(plan, station, "errors", now.operator, before.operator, windows)
    else:
        operator = _unkept(now.operator, [(start, cutoff), (0, cutoff), (0, start), *windows])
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
        quarter=window_fit(
            period, (max(start, since), cutoff), machine.quarter, operator.quarter, zone
        ),
        history=window_fit(period, (since, cutoff), machine.history, operator.history, zone),
        previous=window_fit(
            period.shifted(-1), (since, start), machine.previous, operator.previous, zone
        )
        if since < start
        else None,
        course=[
            window_fit(quarter, (max(first, since), last), equipment, staff, zone)
            for quarter, (first, last), equipment, staff in zip(
                quarters, windows, machine.course, operator.course, strict=True
            )
        ],
        voted=_fit_voted(plan, station, now.vote, machine.history),
        analysis=Analysis(
            laws={name: study for name, study in laws.items() if study},
            failures=machine.stability,
            errors=operator.stability,
            standing=ALONE,
            breakdown=breakdown(now.books, since),
        ),
    )


def _fit_log(
    plan: Plan, station: Station, log: str, now: Timeline, before: Timeline, course: list[Window]
) -> _LogFit:
    confidence, significance = plan.statistics.confidence, plan.statistics.significance
    trend, up_law = _arrivals(plan, station, log, now)
    repairs = samples.repair_times(now, plan.zone, plan.resolution_min)
    local_spread, long_spread = _dispersions(now, trend, up_law, confidence)
    quarter, *quarters = processes(
        now, [(before.cutoff, now.cutoff), *course], confidence, local_spread
    )
    (history,) = processes(now, [(now.since, now.cutoff)], confidence, long_spread)
    _, earlier_spread = _dispersions(before, trend, up_law, confidence)
    (previous,) = processes(before, [(before.since, before.cutoff)], confidence, earlier_spread)
    comparison = compare(
        quarter.outages,
        quarter.exposure_h,
        history.outages - quarter.outages,
        float(now.exposure_h(before.cutoff)),
        significance=significance,
        dispersion=local_spread if _rejected(up_law) else 1.0,
    )
    prediction = None if station.closed else _prediction(plan, history, trend, local_spread)
    return _LogFit(
        quarter=detailed(quarter, now, before.cutoff),
        history=detailed(history, now, now.since),
        previous=previous,
        course=quarters,
        up_law=up_law,
        repair_law=_law(plan, repairs, station, log, "repairs"),
        stability=Stability(trend=trend, comparison=comparison, prediction=prediction),
    )


def _unkept(timeline: Timeline, windows: list[Window]) -> _LogFit:
    """A station that keeps no error log has no rates, yet a dangerous record still counts."""
    tallies = timeline.tallies(*zip(*windows, strict=True))
    quarter, history, previous, *course = (replace(NO_LOG, dangerous=t.dangerous) for t in tallies)
    return _LogFit(quarter, history, previous, course)


def _fit_voted(
    plan: Plan, station: Station, split: Vote | None, machine: Process
) -> VotedFit | None:
    if station.voted is None or split is None:
        return None
    timeline, confidence = split.channels, plan.statistics.confidence
    _, spread = _dispersions(timeline, *_arrivals(plan, station, "channel", timeline), confidence)
    (channel,) = processes(timeline, [(timeline.since, timeline.cutoff)], confidence, spread)
    if channel.mu_per_h is None and channel.exposure_h and machine.mu_per_h:
        borrowed = replace(machine.mu_per_h, basis="pooled", method="station_repairs")
        channel = replace(channel, mu_per_h=borrowed)
    repairs = samples.repair_times(timeline, plan.zone, plan.resolution_min)
    return VotedFit(
        name=station.voted.name,
        units=station.voted.units,
        channel=detailed(channel, timeline, timeline.since),
        repair_law=_law(plan, repairs, station, "channel", "repairs"),
        unmasked=split.unmasked,
    )


def _arrivals(
    plan: Plan, station: Station, log: str, timeline: Timeline
) -> tuple[Trend, LawStudy | None]:
    trend = study_trend(
        timeline.events_h,
        timeline.total_h,
        significance=plan.statistics.significance,
        confidence=plan.statistics.confidence,
    )
    up_times = samples.up_times(timeline, plan.zone, plan.resolution_min)
    return trend, _law(plan, up_times, station, log, "up")


def _law(plan: Plan, sample: Sample, station: Station, *names: str) -> LawStudy | None:
    if not len(sample.time):
        return None
    return study_laws(
        sample,
        stream(plan.statistics.seed, name_key(station.name), *names),
        samples=plan.statistics.bootstrap_samples,
        significance=plan.statistics.significance,
        confidence=plan.statistics.confidence,
    )


def _rejected(law: LawStudy | None) -> bool:
    return law is not None and law.conclusion in ("exponential_rejected", "no_family_fits")


def _dispersions(
    timeline: Timeline, trend: Trend, law: LawStudy | None, confidence: float
) -> tuple[float, float]:
    """The dispersion of the count in one quarter, and in the whole history."""
    drifting = trend.direction in ("worsening", "improving")
    if not drifting and not _rejected(law):
        return 1.0, 1.0
    short = dispersion.of_gaps(timeline.gaps_h, confidence)
    if not drifting:
        return short, short
    return short, max(short, dispersion.of_blocks(timeline.events_h, timeline.total_h, confidence))


def _prediction(plan: Plan, history: Process, trend: Trend, spread: float) -> Prediction | None:
    """For a next period in service throughout, and down for the same share of it."""
    if not history.exposure_h:
        return None
    following = plan.period.shifted(1)
    start, end = bounds(following, plan.zone)
    next_h = (end - start) / HOUR_S * history.exposure_h / (history.up_h + history.down_h)
    events, exposure_h = float(history.outages), history.exposure_h
    if trend.direction in ("worsening", "improving") and trend.power_law:
        # The power law's present rate is as uncertain as a plain rate from half the events.
        events /= 2
        exposure_h = events * trend.power_law.final_mtbf_h
    confidence = plan.statistics.confidence
    return predict(events, exposure_h, following, next_h, confidence=confidence, dispersion=spread)
