"""Whether a sample has an estimate at all. This is decided from the data, never by an optimiser.

The conditions are those of M. Silvapulle and J. Burridge, "Existence of maximum likelihood
estimates in regression models for grouped and ungrouped data", Journal of the Royal Statistical
Society B 48 (1986), 100-106.
"""

import numpy as np

from faultbook.fit.distributions.sample import SAME, Flags, Floats, Rounding, Sample
from faultbook.results.laws import FitStatus


def possible_range(
    low: Floats, high: Floats, step: Floats, rounding: Rounding
) -> tuple[Floats, Floats]:
    """Return where a duration can lie that is between these two cuts.

    Two intervals of durations rounded once share their end, as a distribution can put its mass on
    both sides of it. Between clock times the ends themselves have no chance.
    """
    reach = step * (0.0 if rounding == "once" else 0.5 - 1e-6)
    return np.maximum(low - reach, 0), high + reach


def has_estimate(size: int, longest: Floats, shortest: Floats, longest_event: Floats) -> Flags:
    """Tell for each sample whether a family with `size` parameters has an estimate.

    The arguments are its greatest lower bound, least upper bound and an event's greatest lower.
    If one time fits every observation, the likelihood of a family with a shape grows as the
    distribution narrows to that time. If every event may be 0, it grows as the distribution
    spreads without limit.
    """
    if size == 1:
        return np.isfinite(shortest) & (longest > 0)
    return (longest > shortest * (1 + SAME)) & (longest_event > 0) & (shortest > 0)


def fit_status(sample: Sample, size: int) -> FitStatus:
    """Tell whether a family with `size` parameters has an estimate, and if not, why."""
    if not len(sample.time):
        return "no_data"
    if not sample.events:
        return "all_censored"
    low, high = possible_range(*sample.ends, 2 * sample.half_widths, sample.rounding)
    ended, running = high[sample.observed], low[~sample.observed]
    longest_event = low[sample.observed].max()
    # Units inspected once have no event with a lower bound. The distribution still cannot spread
    # without limit if those found failed were older, on the whole, than those found working.
    if not longest_event and len(running):
        failed_at = np.average(np.log(ended), weights=sample.counts[sample.observed])
        working_at = np.average(np.log(running), weights=sample.counts[~sample.observed])
        if failed_at > working_at + SAME:
            longest_event = ended.max()
    if has_estimate(size, low.max(), high.min(), longest_event):
        return "ok"
    if size > sample.size:
        return "too_few_events"
    equal = sample.events > 1 and np.ptp(sample.time[sample.observed]) <= SAME * ended.max()
    equal = equal and (sample.upper is None or np.ptp(ended) <= SAME * ended.max())
    return "all_equal" if equal and size > 1 else "no_finite_estimate"
