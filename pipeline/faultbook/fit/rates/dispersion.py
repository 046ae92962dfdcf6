"""How much more a count varies than the exponential distribution allows.

The dispersion φ is the count's variance over its mean. Over a long time, that of a renewal process
is the squared coefficient of variation (CV²) of its gaps (Cox, Renewal Theory, 1962). Episodes, or
a rate that wanders, raise it further, and show only in the counts of whole blocks of time: there φ
is Pearson's statistic over its degrees of freedom (McCullagh and Nelder, Generalized Linear Models,
second edition, 1989). Either estimate is raised by (t / z)², for its own error.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from faultbook.evidence.timelines.clock import HOUR_S, Floats
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.stability.blocks import block_counts, even_block_line

_FEWEST_EVENTS = 3  # fewer cannot show an episode


class Dispersion(NamedTuple):
    outages: float = 1.0
    failures: float = 1.0  # higher where several devices fail together


def measure_for_history(timeline: Timeline, by_gaps: bool, confidence: float) -> Dispersion:
    """Measure it for a whole history's count. `by_gaps` if its gaps are not exponential."""
    gaps = measure_by_gaps(timeline.gaps_h, confidence) if by_gaps else 1.0
    outages = max(gaps, measure_by_blocks(timeline.events_h, timeline.total_h, confidence))
    return Dispersion(outages, max(gaps, measure_by_blocks(*_failures_h(timeline), confidence)))


def measure_for_period(
    now: Timeline, before: Timeline, by_gaps: bool, confidence: float
) -> Dispersion:
    """Measure the dispersion of one period's count, from the earlier blocks about their trend.

    A bad period would otherwise widen its own limits, and so excuse itself.
    """

    def about_trend(events_h: Floats, total_h: float) -> float:
        line = even_block_line(events_h, total_h) if len(events_h) >= _FEWEST_EVENTS else None
        return line.dispersion * student_factor(line.freedom, confidence) if line else 1.0

    gaps = measure_by_gaps(now.gaps_h, confidence) if by_gaps else 1.0
    outages = max(gaps, about_trend(before.events_h, before.total_h))
    return Dispersion(outages, max(gaps, about_trend(*_failures_h(before))))


def _failures_h(timeline: Timeline) -> tuple[Floats, float]:
    """Time the failures in hours of service, since a device can fail while another is down."""
    elapsed, failures = timeline.service.time_before, timeline.failures
    moments = np.sort(elapsed((failures.start + failures.start_by) / 2))
    return moments / HOUR_S, timeline.service.length_s / HOUR_S


def measure_by_gaps(gaps_h: Floats, confidence: float) -> float:
    """Give the gaps' CV², raised for its own uncertainty. It is never under 1."""
    if len(gaps_h) < 2:
        return 1.0
    return max(1.0, squared_variation(gaps_h) * student_factor(len(gaps_h) - 1, confidence))


def measure_by_blocks(events_h: Floats, total_h: float, confidence: float) -> float:
    """Give the variance over the mean of equal blocks' counts, raised likewise, and at least 1."""
    if len(events_h) < _FEWEST_EVENTS or not total_h:
        return 1.0
    counts = block_counts(events_h, total_h)
    ratio = float(counts.var(ddof=1) / counts.mean())
    return max(1.0, ratio * student_factor(len(counts) - 1, confidence))


def measure_of_repairs(lengths_h: Floats) -> float:
    """Give a CV² for repair times that holds for lognormal ones, even in a small sample.

    A small sample seldom holds the long repairs, so its own CV² is too low. The lognormal's
    CV² = (mean / median)² − 1 needs no tail, and is near 1 for the exponential too. The limit of
    twice the sample's CV² and the small-sample factor were set by simulation.
    """
    if not len(lengths_h):
        return 1.0
    seen, median = squared_variation(lengths_h), float(np.median(lengths_h))
    lognormal = (float(lengths_h.mean()) / median) ** 2 - 1 if median else np.inf
    return float(max(1.0, seen, min(lognormal, 2 * seen)) * (1 + 2 / np.sqrt(len(lengths_h))))


def cap(dispersion: float, events: int) -> float:
    """Cap a dispersion to leave half an event, below which the lower limit falls to nothing."""
    return max(1.0, min(dispersion, 2.0 * events))


def squared_variation(values: Floats) -> float:
    if len(values) < 2 or not values.any():
        return 0.0
    return float((values / values.mean()).var(ddof=1))


def student_factor(degrees_of_freedom: int, confidence: float) -> float:
    """Give (t / z)², which lets an estimated variance be used as a known one."""
    level = (1 + confidence) / 2
    return float(stdtrit(degrees_of_freedom, level) / ndtri(level)) ** 2
