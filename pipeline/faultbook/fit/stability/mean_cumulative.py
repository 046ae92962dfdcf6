"""The mean cumulative function: failures per station against hours observed.

Each failure adds 1 / (the stations then observed). The variance is that of Lawless and Nadeau,
"Some simple robust methods for the analysis of recurrent events", Technometrics 37 (1995), 158-168.
It takes the stations as independent, and is rough where they are few.
"""

from collections.abc import Sequence

import numpy as np
from scipy.stats import norm

from faultbook.evidence.timelines.clock import Floats
from faultbook.fit.stability.trend import CURVE_POINTS
from faultbook.results.common import Curve


def mean_cumulative(events: Sequence[Floats], ends: Floats, at: Floats) -> tuple[Floats, Floats]:
    """Give Nelson's estimate and its robust standard error, which assumes no Poisson process.

    Unit i is observed from 0 to ends[i], and has its events, in order, at events[i].
    """
    ordered_ends = np.sort(ends)

    def at_risk(times: Floats) -> Floats:
        return (len(ends) - ordered_ends.searchsorted(times)).astype(float)

    def running(times: Floats, steps: Floats, until: Floats) -> Floats:
        return np.append(0, steps.cumsum())[times.searchsorted(until, side="right")]

    every = np.sort(np.concatenate(events))
    watched = at_risk(every)
    own = np.array([running(times, 1 / at_risk(times), at) for times in events])
    due = running(every, 1 / watched**2, np.minimum(at, ends[:, None]))
    return running(every, 1 / watched, at), np.sqrt(((own - due) ** 2).sum(axis=0))


def curve(events: Sequence[Floats], ends: Floats, confidence: float) -> Curve | None:
    if not len(ends):
        return None
    at = np.linspace(0, ends.max(), CURVE_POINTS)
    mean, error = mean_cumulative(events, ends, at)
    if len(ends) < 2:
        return Curve(x=at.tolist(), y=mean.tolist())
    # Limits on the log scale stay above zero.
    factor = np.exp(norm.ppf((1 + confidence) / 2) * error / np.where(mean > 0, mean, 1))
    lower, upper = (mean / factor).tolist(), (mean * factor).tolist()
    return Curve(x=at.tolist(), y=mean.tolist(), lower=lower, upper=upper)
