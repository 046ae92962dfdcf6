"""What the stations show together, and what each takes from the others."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from msgspec.structs import replace

from faultbook.fit.network import factors
from faultbook.fit.network.funnel import INNER_TAIL, funnel, q_values, tails
from faultbook.fit.network.pooling import network_repair_rate, pool, shrunk
from faultbook.fit.network.regression import LogName
from faultbook.fit.rates.breakdown import breakdown, combined
from faultbook.fit.rates.poisson import estimate
from faultbook.fit.rates.windows import bounds
from faultbook.fit.stability import mean_cumulative
from faultbook.fit.station import Plan, Timelines
from faultbook.fit.timelines.clock import HOUR_S
from faultbook.results.common import Curve, Estimate, Parameter
from faultbook.results.fitted import Process, StationFit, WindowFit
from faultbook.results.network import Network, NetworkQuarter, RecoveryFit, Regression, Standing

Flag = Literal["high_rate", "worsening", "worse_period"]


def study_network(
    plan: Plan,
    fits: Sequence[StationFit],
    lines: Sequence[Timelines],
    shift_starts: Sequence[int],
    recovery: RecoveryFit,
) -> Network:
    observed = [fit.history.machine for fit in fits if fit.history.machine.exposure_h]
    events = np.array([process.outages for process in observed], dtype=float)
    exposure_h = np.array([process.exposure_h for process in observed])
    start, _ = bounds(plan.period, plan.zone)
    return Network(
        pooling=pool(events, exposure_h),
        funnel=funnel(events, exposure_h),
        regressions=_regressions(plan, fits, lines, shift_starts),
        recovery=recovery,
        course=_course(fits, plan.statistics.confidence),
        mean_cumulative=_mean_cumulative(lines, plan.statistics.confidence),
        quarter_breakdown=combined([breakdown(line.books, start) for line in lines]),
        history_breakdown=combined([fit.analysis.breakdown for fit in fits]),
    )


def with_standings(plan: Plan, fits: Sequence[StationFit], network: Network) -> list[StationFit]:
    """Each kind of flag is controlled for false discovery over all the stations."""
    machines = [fit.history.machine for fit in fits]
    observed = [i for i, machine in enumerate(machines) if machine.exposure_h]
    events = np.array([machines[i].outages for i in observed], dtype=float)
    exposure_h = np.array([machines[i].exposure_h for i in observed])
    rates: dict[int, Estimate] = {}
    if network.pooling:
        estimates = shrunk(network.pooling, events, exposure_h, plan.statistics.confidence)
        rates = dict(zip(observed, estimates, strict=True))
    high: dict[int, float] = {}
    low: dict[int, float] = {}
    if network.funnel:
        both = tails(network.funnel, events, exposure_h)
        high, low = (dict(zip(observed, tail.tolist(), strict=True)) for tail in both)

    trends = [fit.analysis.failures.trend for fit in fits]
    comparisons = [fit.analysis.failures.comparison for fit in fits]
    rate_q = q_values(
        [min(1, 2 * high[i], 2 * low[i]) if i in high else None for i in range(len(fits))]
    )
    trend_q = q_values([trend.p_value for trend in trends])
    period_q = q_values([c.p_value if c else None for c in comparisons])

    def standing(i: int) -> Standing:
        comparison, above, below = comparisons[i], high.get(i, 1), low.get(i, 1)
        tests: dict[Flag, tuple[bool, float | None]] = {
            "high_rate": (above < below, rate_q[i]),
            "worsening": (trends[i].direction == "worsening", trend_q[i]),
            "worse_period": (bool(comparison and comparison.direction == "higher"), period_q[i]),
        }
        return Standing(
            shrunk_lambda_per_h=rates.get(i),
            funnel="high" if above < INNER_TAIL else "low" if below < INNER_TAIL else "within",
            q_value=rate_q[i],
            flags=[
                flag
                for flag, (worse, q) in tests.items()
                if worse and q is not None and q < plan.statistics.significance
            ],
        )

    return [
        replace(fit, analysis=replace(fit.analysis, standing=standing(i)))
        for i, fit in enumerate(fits)
    ]


def with_borrowed_repairs(fits: Sequence[StationFit], confidence: float) -> list[StationFit]:
    """Gives the network's μ to each window in service that has none."""
    Rates = tuple[Parameter | None, Parameter | None]

    def network_rates(windows: Sequence[WindowFit]) -> Rates:
        machine = network_repair_rate([w.machine for w in windows], confidence)
        return machine, network_repair_rate([w.operator for w in windows], confidence)

    def process(own: Process, mu: Parameter | None) -> Process:
        return own if own.mu_per_h or not own.up_h + own.down_h else replace(own, mu_per_h=mu)

    def window(own: WindowFit, rates: Rates) -> WindowFit:
        machine, operator = process(own.machine, rates[0]), process(own.operator, rates[1])
        return replace(own, machine=machine, operator=operator)

    now = network_rates([fit.history for fit in fits])
    before = network_rates([fit.previous for fit in fits if fit.previous])
    return [
        replace(
            fit,
            quarter=window(fit.quarter, now),
            history=window(fit.history, now),
            previous=window(fit.previous, before) if fit.previous else None,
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
    """A quarter with no up time at any station has no rate, and is left out."""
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
            logged = any(operator.up_h + operator.down_h for operator in operators)
            quarter = NetworkQuarter(
                period=period,
                stations=sum(m.up_h + m.down_h > 0 for m in machines),
                outages=outages,
                dangerous=sum(m.dangerous for m in machines),
                errors=sum(operator.outages for operator in operators) if logged else None,
                down_h=sum(m.down_h for m in machines),
                lambda_per_h=estimate(outages, exposure_h, confidence),
            )
            course.append(quarter)
    return course


def _mean_cumulative(lines: Sequence[Timelines], confidence: float) -> Curve | None:
    """Against each station's own hours in service."""
    observed = [line.machine for line in lines if len(line.machine.service.starts)]
    events = [t.service.elapsed(t.counted.start) / HOUR_S for t in observed]
    ends = np.array([t.service.elapsed(t.cutoff) / HOUR_S for t in observed])
    return mean_cumulative.curve(events, ends, confidence)
