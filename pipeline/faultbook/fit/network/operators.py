"""The error logs together: how many errors, of what kinds, when, and whether they are rising."""

from collections.abc import Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.evidence.timelines.outages import each_alone
from faultbook.fit.network.factors import count_by_hour_of_shift
from faultbook.fit.network.funnel import q_values
from faultbook.fit.network.trend import TrendLog, study_network_trend
from faultbook.fit.rates.breakdown import breakdown, combine_breakdowns
from faultbook.fit.rates.poisson import estimate
from faultbook.results.fitted import Process, StationFit
from faultbook.results.network import ErrorCount, OperatorErrors, Regression, Rise, StationErrors
from faultbook.settings.observation import Statistics


def study_errors(
    fits: Sequence[StationFit],
    logs: Sequence[TrendLog],
    shift_starts: Sequence[int],
    regressions: Sequence[Regression],
    zone: ZoneInfo,
    statistics: Statistics,
) -> OperatorErrors | None:
    """Sum up the stations that keep an error log. `logs` follow the order of `fits`."""
    logs = [log for log, fit in zip(logs, fits, strict=True) if fit.history.operator.logged]
    fits = [fit for fit in fits if fit.history.operator.logged]
    if not fits:
        return None
    confidence, timelines = statistics.confidence, [log.timeline for log in logs]
    stations = _test_stations(fits, confidence)
    by_hour = next((one for one in regressions if one.factor == "hour_of_shift"), None)
    return OperatorErrors(
        quarter=_count([fit.quarter.operator for fit in fits], confidence),
        trailing_year=_count([fit.trailing_year.operator for fit in fits], confidence),
        history=_count([fit.history.operator for fit in fits], confidence),
        stations=sorted(stations, key=lambda one: -one.trailing_year.errors),
        kinds=combine_breakdowns([breakdown(one, one.since) for one in timelines]).causes,
        by_hour_of_shift=count_by_hour_of_shift(timelines, shift_starts, zone),
        hour_p_value=by_hour.p_value if by_hour else None,
        trend=study_network_trend(list(map(_part_overlaps, logs)), zone, statistics.significance),
    )


def _part_overlaps(log: TrendLog) -> TrendLog:
    """Count errors that overlap in time one by one, as the report's other counts do."""
    alone = each_alone(log.timeline.records, log.timeline.cutoff)
    outages = alone[np.argsort(alone.start, kind="stable")]
    return log._replace(timeline=replace(log.timeline, outages=outages))


def _count(processes: Sequence[Process], confidence: float) -> ErrorCount:
    errors, staffed_h = sum(p.records for p in processes), sum(p.exposure_h for p in processes)
    return ErrorCount(
        errors=errors,
        dangerous=sum(p.dangerous for p in processes),
        staffed_h=staffed_h,
        per_1000_h=estimate(errors, staffed_h / 1000, confidence) if staffed_h else None,
    )


def _test_stations(fits: Sequence[StationFit], confidence: float) -> list[StationErrors]:
    """Adjust both tests of every station together, and keep the one that best shows a rise."""
    stabilities = [fit.analysis.errors for fit in fits]
    comparisons = [one.comparison if one else None for one in stabilities]
    adjusted = q_values(
        [one.p_value if one else None for one in comparisons]
        + [one.trend.p_value if one else None for one in stabilities]
    )
    found = []
    for i, (fit, stability, comparison) in enumerate(
        zip(fits, stabilities, comparisons, strict=True)
    ):
        rises: list[tuple[float | None, Rise]] = []
        if comparison and comparison.direction == "higher":
            rises.append((adjusted[i], "worse_period"))
        if stability and stability.trend.direction == "worsening":
            rises.append((adjusted[len(fits) + i], "worsening"))
        q_value, rise = min(rises, default=(None, None))
        found.append(
            StationErrors(
                station=fit.station,
                quarter=_count([fit.quarter.operator], confidence),
                trailing_year=_count([fit.trailing_year.operator], confidence),
                history=_count([fit.history.operator], confidence),
                expected=comparison.expected if comparison else None,
                rise=rise,
                q_value=q_value,
            )
        )
    return found
