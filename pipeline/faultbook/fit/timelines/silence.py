"""Gaps in a log that chance does not explain: a missing file looks like a good quarter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faultbook.fit.timelines.clock import DAY_S, Floats
from faultbook.fit.timelines.timeline import Timeline

# The chance of a false warning about one log in a whole report, however many stations it has.
FALSE_ALARM = 0.01
_SHORTEST_S = 3 * DAY_S  # a quiet weekend is no fault
_FEWEST_GAPS = 5
_MOST_PER_LOG = 3
_TAIL = 30  # the most gaps that the tail is fitted to


@dataclass(frozen=True)
class Silence:
    """No record from `start` to `end`, where `expected` were due. `station` None is all of them."""

    station: int | None
    start: float
    end: float
    expected: float
    to_the_end: bool


def silences(timelines: Sequence[Timeline]) -> list[Silence]:
    """The network's silences, then those of single stations that the network's do not explain."""
    active = [t for t in timelines if len(t.counted)]
    shared = _of_network(active) if len(active) > 1 else []
    found = list(shared)
    for index, timeline in enumerate(timelines):
        if not len(timeline.counted):
            continue
        edges = [timeline.service.starts[0], *timeline.counted.start, timeline.service.ends[-1]]
        for silence in _improbable(index, np.array(edges), timeline.gaps_h, len(active)):
            overlap = sum(
                max(0, min(s.end, silence.end) - max(s.start, silence.start)) for s in shared
            )
            if overlap < (silence.end - silence.start) / 2:
                found.append(silence)
    return found


def _of_network(timelines: Sequence[Timeline]) -> list[Silence]:
    """All records on one clock, which runs as fast as the stations then in service fail."""
    moments, steps = [], []
    for timeline in timelines:
        service = timeline.service
        rate = len(timeline.counted) / (service.ends - service.starts).sum()
        moments += [service.starts, service.ends]
        steps += [np.full(len(service.starts), rate), np.full(len(service.ends), -rate)]
    knots, which = np.unique(np.concatenate(moments), return_inverse=True)
    rates = np.maximum(np.bincount(which, np.concatenate(steps)).cumsum(), 0)
    due = np.append(0, (rates[:-1] * np.diff(knots)).cumsum())
    starts = np.sort(np.concatenate([t.records.start[t.used] for t in timelines]))
    edges = np.concatenate([knots[:1], starts, knots[-1:]])
    return _improbable(None, edges, np.diff(np.interp(edges, knots, due)), 1)


def _improbable(station: int | None, edges: Floats, gaps: Floats, stations: int) -> list[Silence]:
    """Each of the longest gaps against an exponential tail fitted to the long gaps below it.

    Short gaps are left out of the fit, since failures come in clusters. The gap at the end is
    tested alone; any other is the longest of many, and must be rarer by that number.
    """
    order = np.argsort(-gaps, kind="stable")
    ordered, last = gaps[order], len(gaps) - 1
    long = min(len(gaps) // (4 if len(gaps) >= 40 else 2), _TAIL)
    level = FALSE_ALARM / 2 / stations
    improbable = 0
    for rank in range(_MOST_PER_LOG):
        fitted = long - rank - 1
        if len(gaps) - rank <= _FEWEST_GAPS or fitted < 1:
            break
        threshold = ordered[long]
        excess = float((ordered[rank + 1 : long] - threshold).sum())
        if excess <= 0:
            continue
        chance = (1 + (ordered[rank] - threshold) / excess) ** -fitted
        tries = long / len(gaps) if order[rank] == last and not rank else long * 10**rank
        if chance * tries < level:
            improbable = rank + 1
    usual = float(ordered[improbable:].mean())
    return [
        Silence(station, float(edges[i]), float(edges[i + 1]), float(gaps[i] / usual), i == last)
        for i in sorted(order[:improbable].tolist())
        if edges[i + 1] - edges[i] >= _SHORTEST_S
    ]
