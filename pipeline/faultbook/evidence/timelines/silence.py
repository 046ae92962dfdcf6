"""Gaps in a log that chance does not explain: a missing file looks like a good quarter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultbook.evidence.timelines.clock import DAY_S, Floats, Spans
from faultbook.evidence.timelines.timeline import Timeline

# The chance that a sound book is asked for a return. It is the same in a network of any size, or
# more stations would make a lost book easier to overlook.
FALSE_ALARM = 0.01
_LEVEL = FALSE_ALARM / 2  # each for the gap at the end, and for all the others
_SHORTEST_S = 3 * DAY_S  # a quiet weekend is no fault
_FEWEST_GAPS = 5
_MOST_PER_LOG = 12
_ROUNDING = 1e-6
_TAIL = 30  # the most gaps that the tail is fitted to


@dataclass(frozen=True)
class Silence:
    """No record from `start` to `end`, where `expected` were due.

    A `shared` one is of the whole log, and its `stations` are those that no return speaks for.
    """

    start: float
    end: float
    expected: float
    to_the_end: bool
    chance: float  # of so long a gap in a sound log
    stations: tuple[int, ...] = ()
    shared: bool = False


def find_silences(timelines: Sequence[Timeline], confirmed: Sequence[Spans]) -> list[Silence]:
    """Find the network's silences, then those of single stations that these do not explain.

    Returns settle a silence if the time that they leave open is not improbable by itself.
    """
    active = [i for i, timeline in enumerate(timelines) if len(timeline.counted)]

    def keep_if_unsettled(silence: Silence, among: Sequence[int]) -> Iterator[Silence]:
        span = Spans.between(silence.start, silence.end)
        served = {i: timelines[i].service & span for i in among}
        left = {i: (spans - confirmed[i]).length_s for i, spans in served.items()}
        due = sum(_rate(timelines[i]) * seconds for i, seconds in left.items())
        events = sum(len(timelines[i].counted) for i in among)
        untouched = all(left[i] == spans.length_s for i, spans in served.items())
        stations = tuple(i for i, seconds in left.items() if seconds >= _SHORTEST_S)
        if stations and (untouched or due > np.log(events / FALSE_ALARM)):
            yield replace(silence, stations=stations)

    of_all = _find_network_silences([timelines[i] for i in active]) if len(active) > 1 else []
    everyone = range(len(timelines))
    shared = [replace(s, shared=True) for one in of_all for s in keep_if_unsettled(one, everyone)]
    found = list(shared)
    for index in active:
        timeline = timelines[index]
        edges = [timeline.service.starts[0], *timeline.counted.start, timeline.service.ends[-1]]
        for silence in _find_improbable_gaps(np.array(edges), timeline.gaps_h):
            overlap = sum(
                max(0, min(s.end, silence.end) - max(s.start, silence.start))
                for s in shared
                if index in s.stations
            )
            if overlap < (silence.end - silence.start) / 2:
                found += keep_if_unsettled(silence, [index])
    return found


def beyond_chance(found: Sequence[Silence], timelines: Sequence[Timeline]) -> list[Silence]:
    """Keep the silences that are improbable even among so many stations."""
    books = sum(len(timeline.counted) > 0 for timeline in timelines)
    return [silence for silence in found if silence.shared or silence.chance * books < _LEVEL]


def find_unlogged_stations(
    timelines: Sequence[Timeline], confirmed: Sequence[Spans]
) -> Iterator[Silence]:
    """Find the stations with no record at all, where the network's rate makes that improbable."""
    hours = sum(timeline.total_h for timeline in timelines)
    rate = sum(len(timeline.counted) for timeline in timelines) / hours if hours else 0
    for index, timeline in enumerate(timelines):
        if not len(timeline.counted) and (left := timeline.service - confirmed[index]):
            expected = rate * timeline.total_h * left.length_s / timeline.service.length_s
            if expected > np.log(1 / _LEVEL):
                start, end = left.starts[0], left.ends[-1]
                yield Silence(start, end, expected, True, np.exp(-expected), (index,))


def silent_time(found: Sequence[Silence], stations: int) -> list[Spans]:
    """Return each station's time in any of the silences that concern it."""
    own: list[list[Silence]] = [[] for _ in range(stations)]
    for silence in found:
        for index in silence.stations:
            own[index].append(silence)
    return [Spans.covering([s.start for s in some], [s.end for s in some]) for some in own]


def _rate(timeline: Timeline) -> float:
    """Return outages per second in service."""
    return len(timeline.counted) / timeline.service.length_s if timeline.service else 0.0


def _find_network_silences(timelines: Sequence[Timeline]) -> list[Silence]:
    """Test all records on one clock, which runs as fast as the stations in service fail."""
    moments, steps = [], []
    for timeline in timelines:
        service, rate = timeline.service, _rate(timeline)
        moments += [service.starts, service.ends]
        steps += [np.full(len(service.starts), rate), np.full(len(service.ends), -rate)]
    knots, which = np.unique(np.concatenate(moments), return_inverse=True)
    rates = np.maximum(np.bincount(which, np.concatenate(steps)).cumsum(), 0)
    due = np.append(0, (rates[:-1] * np.diff(knots)).cumsum())
    starts = np.sort(np.concatenate([t.records.start[t.used] for t in timelines]))
    edges = np.concatenate([knots[:1], starts, knots[-1:]])
    return _find_improbable_gaps(edges, np.diff(np.interp(edges, knots, due)))


def _find_improbable_gaps(edges: Floats, gaps: Floats) -> list[Silence]:
    """Test each of the longest gaps against an exponential tail fitted to the next longest.

    Short gaps are left out of the fit, since failures come in clusters. The gap at the end is
    tested alone; any other is the longest of many, and must be rarer by that number. In a very
    regular log a gap of ordinary length stands out, so it must be rare at a steady rate too.
    """
    order = np.argsort(-gaps, kind="stable")
    ordered, last = gaps[order], len(gaps) - 1
    long = min(len(gaps) // (4 if len(gaps) >= 40 else 2), _TAIL)
    chances = np.ones(min(_MOST_PER_LOG, len(gaps)))
    for rank in range(len(chances)):
        fitted = long - rank - 1
        if len(gaps) - rank <= _FEWEST_GAPS or fitted < 1:
            break
        threshold = ordered[long]
        excess = float((ordered[rank + 1 : long] - threshold).sum())
        # Gaps that are all alike have no tail, and any longer one stands out.
        excess = max(excess, _ROUNDING * threshold)
        if not excess:
            continue
        chance = (1 + (ordered[rank] - threshold) / excess) ** -fitted
        tries = long / len(gaps) if order[rank] == last and not rank else long * 10 ** min(rank, 3)
        # If this gap is improbable, so are the longer ones, which it may have masked.
        chances[: rank + 1] = np.minimum(chances[: rank + 1], chance * tries)
    improbable = int((chances < _LEVEL).sum())
    if not improbable:
        return []
    expected = gaps / ordered[improbable:].mean()
    return [
        Silence(float(edges[i]), float(edges[i + 1]), float(expected[i]), i == last, chance)
        for i, chance in sorted(zip(order[:improbable].tolist(), chances.tolist(), strict=False))
        if edges[i + 1] - edges[i] >= _SHORTEST_S
        and expected[i] > np.log((1 if i == last else len(gaps)) / FALSE_ALARM)
    ]
