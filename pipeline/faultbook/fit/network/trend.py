"""Whether the network as a whole fails more often than it did."""

from collections.abc import Sequence
from typing import Literal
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
from faultbook.results.network import NetworkSpan, NetworkTrend

_YEAR_S = YEAR_H * HOUR_S
# The last year is a second test. This keeps what it adds to false alarms to a tenth.
_STEP_PENALTY = 10


def network_trend(
    timelines: Sequence[Timeline], silent: Sequence[Spans], zone: ZoneInfo, significance: float
) -> NetworkTrend | None:
    """The block test of blocks.py, with each station expected to fail at its own mean rate.

    So neither a new station nor an improbable silence, which is left out, looks like a trend.
    """
    watched = [
        (t.counted.start, spans, len(t.counted) / spans.length_s)
        for t, gaps in zip(timelines, silent, strict=True)
        if len(t.counted) and (spans := t.service - gaps)
    ]
    starts = np.sort(np.concatenate([[], *(own for own, _, _ in watched)]))
    if len(starts) < FEWEST_EVENTS:
        return None
    first = min(starts[0], *(spans.starts[0] for _, spans, _ in watched))
    end = max(starts[-1] + 1, *(spans.ends[-1] for _, spans, _ in watched))

    def between(edges: Floats) -> tuple[Floats, Floats]:
        due = np.sum([rate * np.diff(spans.elapsed(edges)) for _, spans, rate in watched], axis=0)
        return np.diff(starts.searchsorted(edges)).astype(float), due

    def blocks(until: float) -> BlockLine | None:
        edges = first + np.round(block_edges((until - first) / HOUR_S) * HOUR_S)
        return block_line(*between(edges))

    line = blocks(end)
    inner = [years_later(first, 1, zone), years_later(end, -1, zone)]
    whole_years = inner[0] <= inner[1]
    if not whole_years:
        inner = [moment(local((first + end) / 2, zone).date(), zone)] * 2
    edges = np.array([first, *inner, end])
    counts, expected = between(edges)
    if line is None or min(expected[0], expected[2]) <= 0:
        return None
    per_year = _YEAR_S * sum(rate for _, _, rate in watched)
    early, late = (
        NetworkSpan(
            first_day=day(edges[i], zone),
            last_day=last_day(edges[i + 1], zone),
            outages=int(counts[i]),
            per_year=float(per_year * counts[i] / expected[i]),
        )
        for i in (0, 2)
    )
    p_value, rising = line.test.p_value, line.test.statistic > 0
    # A steep change near the end counts as scatter about the line, and so hides itself from it.
    if whole_years and (before := blocks(edges[2])):
        spread = max(1.0, before.dispersion * student_factor(before.freedom, 1 - significance))
        earlier = int(counts[:2].sum()), float(expected[:2].sum())
        step = compare(late.outages, expected[2], *earlier, significance=1, dispersion=spread)
        if step and _STEP_PENALTY * step.p_value < p_value:
            p_value, rising = _STEP_PENALTY * step.p_value, step.direction == "higher"
    direction: Literal["worsening", "improving", "none"] = "none"
    # A rise that the last year has already undone is not told as one.
    if p_value < significance and rising == (late.per_year > early.per_year):
        direction = "worsening" if rising else "improving"
    return NetworkTrend(
        direction=direction,
        p_value=p_value,
        first=early,
        last=late,
        whole_years=whole_years,
    )
