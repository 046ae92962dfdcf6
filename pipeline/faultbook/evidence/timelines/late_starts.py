"""A return for all stations vouches only for those that existed."""

import numpy as np

from faultbook.evidence.timelines.clock import DAY_S, NEVER, Floats, Spans

# So seldom does a sound book begin so late. Failures of one week count once, as they cluster.
_CHANCE = 0.001
_WEEK_S = 7 * DAY_S
_SHORTEST_S = 30 * DAY_S


def find_doubtful_start(service: Spans, starts: Floats, unknown_until: float | None) -> Spans:
    """Return the time before a station's first record, if it may not have been in service then.

    `unknown_until` is the end of the last bundle, if that bundle did not have the station.
    """
    starts = starts[service.holds(starts)]
    first = starts.min(initial=np.inf)
    silence = service.until(first)
    if len(starts) and silence.length_s >= _SHORTEST_S:
        weeks = len(np.unique(starts // _WEEK_S))
        if (1 - silence.length_s / service.length_s) ** weeks < _CHANCE:
            return silence
    # A late book that reaches back into the sealed time shows that its station was there.
    if unknown_until is not None and first >= unknown_until and service.until(unknown_until):
        return silence
    return NEVER
