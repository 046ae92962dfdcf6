"""Whether a sample has an estimate at all. This is decided from the data, never by an optimiser."""

import numpy as np

from faultbook.fit.distributions.sample import SAME, Flags, Floats, Rounding, Sample
from faultbook.results.laws import FitStatus


def bounds(low: Floats, high: Floats, step: Floats, rounding: Rounding) -> tuple[Floats, Floats]:
    """Where a duration can lie that was written as `low` to `high`.

    Two intervals of durations rounded once share their end, as a law can put its mass on both
    sides of it. Between clock times the ends themselves have no chance.
    """
    reach = step * (0.5 if rounding == "once" else 1 - 1e-6)
    return np.maximum(low - reach, 0), high + reach


def has_estimate(size: int, longest: Floats, shortest: Floats, longest_event: Floats) -> Flags:
    """From each sample's greatest lower bound, least upper bound and an event's greatest lower.

    If one time fits every observation, the likelihood of a family with a shape grows as the law
    narrows to that time. If every event may be 0, it grows as the law spreads without limit.
    """
    if size == 1:
        return np.isfinite(shortest) & (longest > 0)
    return (longest > shortest * (1 + SAME)) & (longest_event > 0) & (shortest > 0)


def status(sample: Sample, size: int) -> FitStatus:
    """For a family with `size` parameters."""
    if not len(sample.time):
        return "no_data"
    if not sample.events:
        return "all_censored"
    events = sample.time[sample.observed]
    low, high = bounds(events, events, sample.steps[sample.observed], sample.rounding)
    longest = max(low.max(), sample.time[~sample.observed].max(initial=0))
    if has_estimate(size, longest, high.min(), low.max()):
        return "ok"
    if size > len(sample.time):
        return "too_few_events"
    equal = len(events) > 1 and np.ptp(events) <= SAME * events.max()
    return "all_equal" if equal and size > 1 else "no_finite_estimate"
