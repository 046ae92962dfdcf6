"""Each station's failure book month by month: its records, and what speaks for the rest."""

from collections.abc import Sequence
from typing import cast
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.conventions.periods import Period
from faultbook.evidence.timelines.clock import (
    HOUR_S,
    Flags,
    Spans,
    day,
    last_day,
    moment,
    period_bounds,
)
from faultbook.evidence.timelines.silence import Silence, silent_time
from faultbook.evidence.timelines.stations import ObservedNetwork, ObservedStation
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.results.common import LogName
from faultbook.results.coverage import Coverage, MissingSpan, MonthState


def coverage_by_month(
    network: ObservedNetwork,
    books: Sequence[Timeline],
    silences: Sequence[Silence],
    period: Period,
    zone: ZoneInfo,
) -> list[Coverage]:
    months = [Period.month_of(network.since)]
    while months[-1].end < period.end:
        months.append(months[-1].shift(1))
    start, cutoff = period_bounds(period, zone)
    edges = np.array([*(moment(month.start, zone) for month in months), cutoff])

    def in_month(spans: Spans) -> Flags:
        return np.diff(spans.time_before(edges)) > 0

    def cover(station: ObservedStation, timeline: Timeline, silent: Spans) -> Coverage:
        log, starts = station.failures, np.sort(timeline.records.start[timeline.used])
        records, unconfirmed = np.diff(starts.searchsorted(edges)), log.service - log.confirmed
        states = {
            "missing": in_month(log.missing),
            "out_of_service": ~in_month(log.service),
            "confirmed": ~in_month(unconfirmed),
            "recorded": records > 0,
            "silent": in_month(silent),
        }
        window = Spans.between(start, cutoff)
        return Coverage(
            station=station.name,
            first_month=str(months[0]),
            records=records.tolist(),
            states=cast(
                list[MonthState], np.select(list(states.values()), list(states), "empty").tolist()
            ),
            observed_h=log.service.length_s / HOUR_S,
            confirmed_h=log.confirmed.length_s / HOUR_S,
            last_record=day(starts[-1], zone) if len(starts) else None,
            nil_return=bool(log.service & window)
            and not (unconfirmed & window or log.missing & window or (starts >= start).any()),
            missing=[
                *_spans("failures", log.missing, zone),
                *_spans("errors", station.errors.missing, zone),
            ],
            closed=station.closed,
        )

    return list(map(cover, network.stations, books, silent_time(silences, len(books))))


def _spans(log: LogName, spans: Spans, zone: ZoneInfo) -> list[MissingSpan]:
    return [
        MissingSpan(log=log, first_day=day(start, zone), last_day=last_day(end, zone))
        for start, end in zip(spans.starts, spans.ends, strict=True)
    ]
