"""The time in which a log can show a trend: a book that is missing looks like a good year."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from faultbook.conventions.periods import YEAR_H
from faultbook.evidence.timelines.clock import HOUR_S, Spans
from faultbook.evidence.timelines.silence import find_silences, silent_time
from faultbook.evidence.timelines.timeline import Timeline

_LEAST_SHARE_OF_LAST_YEAR = 0.1


def find_unconfirmed_silence(
    timelines: Sequence[Timeline], confirmed: Sequence[Spans]
) -> list[Spans]:
    """Find each log's improbable gaps, less the time that a return confirms."""
    found = []
    gaps = silent_time(find_silences(timelines, confirmed), len(timelines))
    for timeline, own, sure in zip(timelines, gaps, confirmed, strict=True):
        # A gap begins just after the record before it, which must stay.
        starts = own.starts + np.isin(own.starts, timeline.records.start)
        found.append(Spans(starts, own.ends) - sure)
    return found


def leave_out(timeline: Timeline, silent: Spans) -> Timeline:
    """Give the timeline as if it had been out of service in that time."""
    return replace(timeline, service=timeline.service - silent) if silent else timeline


def is_out_of_sight(timeline: Timeline, silent: Spans) -> bool:
    """Say whether a log was silent, or its station down, for nearly all of the last year.

    A trend of its earlier years would then be told as if it were today's.
    """
    year = timeline.cutoff - YEAR_H * HOUR_S, timeline.cutoff
    service_h = np.ptp(timeline.service.time_before(year)) / HOUR_S * timeline.staffed_share
    at_risk_h = np.ptp(leave_out(timeline, silent).exposure_h(year))
    return bool(at_risk_h < _LEAST_SHARE_OF_LAST_YEAR * service_h)
