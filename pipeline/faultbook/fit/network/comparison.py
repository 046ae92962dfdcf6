"""What the stations show together, and what each takes from the others."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from faultbook.evidence.timelines.clock import HOUR_S, period_bounds
from faultbook.evidence.timelines.station_timelines import Timelines
from faultbook.fit.network import factors
from faultbook.fit.network.operators import study_errors
from faultbook.fit.network.pooling import network_repair_rate
from faultbook.fit.network.standings import Standings
from faultbook.fit.network.trend import TrendLog, study_network_trend
from faultbook.fit.rates.breakdown import breakdown, combine_breakdowns
from faultbook.fit.rates.poisson import estimate
from faultbook.fit.stability import mean_cumulative
from faultbook.fit.station import Plan, Silent
from faultbook.results.common import Curve, LogName, Parameter, down_time
from faultbook.results.fitted import Process, StationFit, WindowFit
from faultbook.results.network import Network, NetworkQuarter, RecoveryFit, Regression


def study_network(
    plan: Plan,
    fits: Sequence[StationFit],
    lines: Sequence[Timelines],
    silent: Sequence[Silent],
    shift_starts: Sequence[int],
    recovery: RecoveryFit,
    standings: Standings,
) -> Network:
    start, _ = period_bounds(plan.period, plan.zone)
    regressions = _regressions(plan, fits, lines, shift_starts)
    books, error_logs = [], []
    for fit, line, gaps in zip(fits, lines, silent, strict=True):
        books.append(TrendLog(fit.station, line.machine, gaps.failures))
        error_logs.append(TrendLog(fit.station, line.operator, gaps.errors))
    return Network(
        pooling=standings.pooling,
        funnel=standings.funnel,
        regressions=regressions,
        recovery=recovery,
        course=_course(fits, plan.statistics.confidence),
        mean_cumulative=_mean_cumulative(lines, plan.statistics.confidence),
        quarter_breakdown=combine_breakdowns([breakdown(line.books, start) for line in lines]),
        history_breakdown=combine_breakdowns([fit.analysis.breakdown for fit in fits]),
        trend=study_network_trend(books, plan.zone, plan.statistics.significance),
        errors=study_errors(
            fits, error_logs, shift_starts, regressions, plan.zone, plan.statistics
        ),
    )


def with_borrowed_repairs(fits: Sequence[StationFit], confidence: float) -> list[StationFit]:
    """Give the network's μ to each window in service that has none."""
    Rates = tuple[Parameter | None, Parameter | None]

    def network_rates(windows: Sequence[WindowFit]) -> Rates:
        machine = network_repair_rate([w.machine for w in windows], confidence)
        return machine, network_repair_rate([w.operator for w in windows], confidence)

    def process(own: Process, mu: Parameter | None) -> Process:
        return own if own.mu_per_h or not own.up_h + own.down_h else replace(own, mu_per_h=mu)

    def window(own: WindowFit, rates: Rates) -> WindowFit:
        machine, operator = process(own.machine, rates[0]), process(own.operator, rates[1])
        channel = own.channel and process(own.channel, rates[0])
        return replace(own, machine=machine, operator=operator, channel=channel)

    now = network_rates([fit.history for fit in fits])
    before = network_rates([fit.previous for fit in fits if fit.previous])
    return [
        replace(
            fit,
            quarter=window(fit.quarter, now),
            history=window(fit.history, now),
            trailing_year=window(fit.trailing_year, now),
            previous=fit.previous and window(fit.previous, before),
            previous_year=fit.previous_year and window(fit.previous_year, before),
            course=[window(quarter, now) for quarter in fit.course],
            voted=replace(fit.voted, channel=process(fit.voted.channel, now[0]))
            if fit.voted
            else None,
        )
        for fit in fits
    ]


def _regressions(
    plan: Plan, fits: Sequence[StationFit], lines: Sequence[Timelines], shift_starts: Sequence[int]
) -> list[Regression]:
    confidence, found = plan.statistics.confidence, []
    logs: tuple[LogName, ...] = ("failures", "errors")
    for log in logs:
        every = [line.machine if log == "failures" else line.operator for line in lines]
        observed = [timeline for timeline in every if timeline.total_h]
        if not observed:
            continue
        types = [fit.interlocking for fit, t in zip(fits, every, strict=True) if t.total_h]
        found.append(factors.by_season(log, observed, plan.zone, confidence))
        if any(types):
            found.append(factors.by_interlocking(log, observed, types, confidence))
        if log == "errors" and shift_starts:
            found.append(factors.by_hour_of_shift(observed, shift_starts, plan.zone, confidence))
    return found


def _course(fits: Sequence[StationFit], confidence: float) -> list[NetworkQuarter]:
    """Sum each quarter. One with no up time at any station has no rate, and is left out."""
    quarters: dict[str, list[WindowFit]] = {}
    for fit in fits:
        for window in fit.course:
            quarters.setdefault(window.period, []).append(window)
    course = []
    for period, windows in sorted(quarters.items()):
        machines = [window.machine for window in windows]
        operators = [window.operator for window in windows]
        outages, exposure_h = sum(m.outages for m in machines), sum(m.exposure_h for m in machines)
        if exposure_h:
            down_h = sum(m.down_h for m in machines)
            logged = any(operator.up_h + operator.down_h for operator in operators)
            quarter = NetworkQuarter(
                period=period,
                stations=sum(m.up_h + m.down_h > 0 for m in machines),
                outages=outages,
                dangerous=sum(m.dangerous for m in machines),
                errors=sum(operator.outages for operator in operators) if logged else None,
                down_h=down_h,
                down_time=down_time(down_h, sum(m.unknown_length for m in machines)),
                lambda_per_h=estimate(outages, exposure_h, confidence),
            )
            course.append(quarter)
    return course


def _mean_cumulative(lines: Sequence[Timelines], confidence: float) -> Curve | None:
    """Draw the failures per station against each station's own hours in service."""
    observed = [line.machine for line in lines if len(line.machine.service.starts)]
    events = [t.service.time_before(t.counted.start) / HOUR_S for t in observed]
    ends = np.array([t.service.time_before(t.cutoff) / HOUR_S for t in observed])
    return mean_cumulative.curve(events, ends, confidence)
