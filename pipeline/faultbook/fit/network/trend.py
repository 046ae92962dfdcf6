"""Whether the network as a whole has more outages, or more errors, than it had."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.conventions.periods import YEAR_H
from faultbook.evidence.timelines.clock import (
    HOUR_S,
    Floats,
    Spans,
    day,
    last_day,
    local,
    moment,
    years_later,
)
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.rates.dispersion import student_factor
from faultbook.fit.stability.blocks import BlockLine, block_edges, block_line
from faultbook.fit.stability.prediction import compare
from faultbook.fit.stability.trend import FEWEST_EVENTS
from faultbook.fit.stability.watched import is_out_of_sight, leave_out
from faultbook.results.network import LastYear, NetworkSpan, NetworkTrend

# The last year is a second test. This keeps what it adds to false alarms to a tenth.
_STEP_PENALTY = 10
_UNEVEN = 0.05  # by which the time observed may vary before logged counts stop being comparable


class TrendLog(NamedTuple):
    """One station's log, with its unconfirmed silence."""

    station: str
    timeline: Timeline
    silent: Spans


@dataclass(frozen=True)
class _Watched:
    """The logs that have events, in the time that they can show a trend."""

    timelines: list[Timeline]

    def tabulate(self, edges: Floats) -> tuple[Floats, Floats]:
        """Count each station's events between the edges, and those due at its own mean rate."""
        counts = [np.diff(t.counted.start.searchsorted(edges)) for t in self.timelines]
        due = [np.diff(t.exposure_h(edges)) * len(t.counted) / t.total_h for t in self.timelines]
        return np.array(counts, dtype=float), np.maximum(due, 0)

    def scale_to_year(self, span: Floats) -> float:
        """Give the span's events a year, had every station been in service throughout."""
        rates = np.array([len(t.counted) / t.service.length_s for t in self.timelines])
        due = rates @ [np.ptp(t.service.time_before(span)) for t in self.timelines]
        return float(self.tabulate(span)[0].sum() / due * rates.sum() * YEAR_H * HOUR_S)

    def fit_line(self, first: float, end: float) -> BlockLine | None:
        edges = first + np.round(block_edges((end - first) / HOUR_S) * HOUR_S)
        counts, due = self.tabulate(edges)
        return block_line(counts.sum(axis=0), due.sum(axis=0))


def study_network_trend(
    logs: Sequence[TrendLog], zone: ZoneInfo, significance: float
) -> NetworkTrend | None:
    """Apply the block test of blocks.py, with each station expected at its own mean rate.

    So no new station, improbable silence or time wholly down looks like a trend.
    """
    logs = [log for log in logs if log.timeline.service]
    unseen = {log.station for log in logs if is_out_of_sight(log.timeline, log.silent)}
    seen = [leave_out(log.timeline, log.silent) for log in logs if log.station not in unseen]
    watched = _Watched([t for t in seen if len(t.counted) and t.total_h])
    if sum(len(t.counted) for t in watched.timelines) < FEWEST_EVENTS:
        return None
    first = min(min(t.counted.start[0], t.service.starts[0]) for t in watched.timelines)
    end = logs[0].timeline.cutoff
    inner = [years_later(first, 1, zone), years_later(end, -1, zone)]
    whole_years = inner[0] <= inner[1]
    if not whole_years:
        inner = [moment(local((first + end) / 2, zone).date(), zone)] * 2
    edges = np.array([first, *inner, end])
    counts, due = (table.sum(axis=0) for table in watched.tabulate(edges))
    line = watched.fit_line(first, end)
    if line is None or min(due[0], due[2]) <= 0:
        return None

    early, late = (_describe_span(logs, watched, edges[i : i + 2], zone) for i in (0, 2))
    risen = counts[2] / due[2] > counts[0] / due[0]
    p_value, rising, last_year = line.test.p_value, line.slope > 0, None
    # A rise that the last year has already undone is not told as one.
    undone = rising != risen
    step = _test_last_year(watched, edges[[0, 2, 3]], significance) if whole_years else None
    if step and step[1] < (significance if undone else min(p_value, significance)):
        last_year, p_value = step
        rising, undone = last_year.observed > last_year.expected, False
    direction: Literal["worsening", "improving", "none"] = "none"
    if p_value < significance and not undone:
        direction = "worsening" if rising else "improving"

    lengths_s = np.diff(edges)
    pace = due[lengths_s > 0] / lengths_s[lengths_s > 0]
    uneven = np.ptp(pace) > _UNEVEN * pace.max()
    uneven |= risen != (late.outages > early.outages) and direction != "none"
    blocks_a_year = YEAR_H / block_edges((end - first) / HOUR_S)[1]
    left_out = [
        log.station for log in logs if log.station in unseen or log.silent & log.timeline.service
    ]
    return NetworkTrend(
        direction=direction,
        p_value=p_value,
        first=early,
        last=late,
        whole_years=whole_years,
        change_per_year=float(line.slope * blocks_a_year),
        last_year=last_year,
        like_for_like=bool(unseen or uneven),
        left_out=left_out,
        doubt="undone" if undone and p_value < significance else None,
    )


def _describe_span(
    logs: Sequence[TrendLog], watched: _Watched, span: Floats, zone: ZoneInfo
) -> NetworkSpan:
    return NetworkSpan(
        first_day=day(span[0], zone),
        last_day=last_day(span[1], zone),
        outages=int(sum(np.ptp(log.timeline.counted.start.searchsorted(span)) for log in logs)),
        per_year=watched.scale_to_year(span),
        stations=sum(
            bool(np.ptp((log.timeline.service - log.silent).time_before(span))) for log in logs
        ),
    )


def _test_last_year(
    watched: _Watched, edges: Floats, significance: float
) -> tuple[LastYear, float] | None:
    """Compare the last year with the time before it, and give the p-value with its penalty.

    A steep change near the end counts as scatter about the line, and so hides itself from it.
    """
    before = watched.fit_line(edges[0], edges[1])
    counts, due = watched.tabulate(edges)
    in_both = (due > 0).all(axis=1)
    counts, due = counts[in_both], due[in_both]
    spread = before.dispersion * student_factor(before.freedom, 1 - significance) if before else 1
    (earlier, observed), (earlier_due, last_due) = counts.sum(axis=0), due.sum(axis=0)
    step = compare(
        int(observed),
        last_due,
        int(earlier),
        earlier_due,
        significance=1,
        dispersion=max(1, spread),
    )
    expected = float((counts[:, 0] * due[:, 1] / due[:, 0]).sum())
    if step is None or (step.direction == "higher") != (observed > expected):
        return None
    return LastYear(observed=int(observed), expected=expected), _STEP_PENALTY * step.p_value
