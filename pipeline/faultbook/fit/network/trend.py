"""Whether the network as a whole fails more often than it did."""

from collections.abc import Sequence
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.fit.stability.blocks import block_edges, block_line
from faultbook.fit.stability.trend import FEWEST_EVENTS
from faultbook.fit.timelines.clock import (
    HOUR_S,
    Floats,
    Spans,
    day,
    last_day,
    local,
    moment,
    years_later,
)
from faultbook.fit.timelines.timeline import Timeline
from faultbook.results.network import NetworkSpan, NetworkTrend

_YEAR_S = 365.25 * 24 * HOUR_S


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

    line = block_line(*between(first + np.round(block_edges((end - first) / HOUR_S) * HOUR_S)))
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
    direction: Literal["worsening", "improving", "none"] = "none"
    # A rise that the last year has already undone is not told as one.
    agreed = (late.per_year - early.per_year) * line.test.statistic > 0
    if agreed and line.test.p_value < significance:
        direction = "worsening" if line.test.statistic > 0 else "improving"
    return NetworkTrend(
        direction=direction,
        p_value=line.test.p_value,
        first=early,
        last=late,
        whole_years=whole_years,
    )
