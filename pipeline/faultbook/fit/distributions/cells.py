"""Cells for durations of one resolution. Their edges lie between values that can be written."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.heaps import SpreadTimes
from faultbook.fit.distributions.sample import OFF_THE_EDGE, SAME, Floats, Indices, Rounding, Sample


@dataclass(frozen=True)
class StepGroup:
    """The durations of one resolution."""

    ended: Floats  # rising
    ended_before: Floats  # the number of units before each of those rows, and after the last
    censored: Floats
    censored_counts: Floats
    censoring: Censoring
    rounding: Rounding
    step: float
    origin: float  # the least value that can be written
    spread: float
    inspections: Floats | None  # the only edges that can be used, if the units were inspected
    spread_times: SpreadTimes | None = None  # stands for `ended`, if the values are heaped

    @classmethod
    def from_sample(cls, sample: Sample, spread: float) -> Self:
        time = sample.time if sample.upper is None else sample.above_zero
        ended = np.flatnonzero(sample.observed)
        ended = ended[time[ended].argsort()]
        return cls(
            ended=time[ended],
            ended_before=np.append(0, sample.counts[ended].cumsum()),
            censored=time[~sample.observed],
            censored_counts=sample.counts[~sample.observed],
            censoring=Censoring.from_times(time, sample.observed, sample.counts),
            rounding=sample.rounding,
            step=sample.usual_step,
            origin=sample.origin,
            spread=spread,
            inspections=sample.shared_inspections,
        )

    @property
    def events(self) -> int:
        return int(self.ended_before[-1])

    @property
    def size(self) -> int:
        return self.events + int(self.censored_counts.sum())

    def without_heaps(self, spread_times: SpreadTimes, mean_step: float) -> Self:
        """Stand for heaped values by their true durations, in cells of at least the mean step."""
        return replace(self, spread_times=spread_times, step=mean_step, rounding="once")

    def edges_near(self, times: Floats) -> Floats:
        """Return the edges nearest to these times, each once."""
        if self.inspections is not None:
            if len(self.inspections) <= len(times) + 1:
                return self.inspections
            between = (self.inspections[:-1] + self.inspections[1:]) / 2
            return np.unique(self.inspections[between.searchsorted(times * OFF_THE_EDGE)])
        if self.step:
            whole_steps = np.floor((times * (1 + SAME) - self.origin) / self.step)
            times = (whole_steps + 0.5) * self.step + self.origin
        return np.unique(times[np.isfinite(times) & (times > self.origin)])

    def ended_by(self, edges: Floats) -> Floats:
        """Return the number of durations that ended below each edge."""
        if self.spread_times:
            return self.spread_times.ended_by(edges)
        # A value written more finely than the step can lie on an edge: half of it is on each side.
        rows = self.ended.searchsorted([edges / OFF_THE_EDGE, edges * OFF_THE_EDGE])
        return np.asarray(self.ended_before[rows].sum(axis=0) / 2)


class TimeCells:
    """Cell 0 starts at 0, and cell i at edges[i − 1]. The last has no upper edge.

    A stop is a cell that holds censored times. The cuts are each cell's lower end, and then the
    mean censored time of each stop.
    """

    def __init__(self, group: StepGroup, edges: Floats) -> None:
        self.group, self.edges, self.count = group, edges, len(edges) + 1
        below = np.concatenate([[0], group.ended_by(edges), [group.events]])
        self.ended = below[1:] - below[:-1]
        if group.spread_times:  # an empty cell must not hold rounding error
            self.ended = self.ended * (self.ended > 1e-9 * group.events)
        censored = self._tally(group.censored, group.censored_counts)
        self.stops: Indices = censored.nonzero()[0]
        self.censored = censored[self.stops]
        hours = self._tally(group.censored, group.censored * group.censored_counts)
        self.stop_times = hours[self.stops] / self.censored
        centres = np.concatenate([[-group.step], edges, self.stop_times])
        widths = np.zeros(len(centres))
        widths[: self.count] = group.step if group.rounding == "clock" else 0.0
        self.cuts = Cuts.at(centres, widths, group.spread, precise=False)

    def chances(self, law: Law) -> tuple[Floats, Floats]:
        """Return the chances of being seen to end in each cell, and of each censoring time."""
        seen, censored = self.group.censoring.chances(law, np.append(self.cuts.y, np.inf))
        by_edge = np.append(self.cuts.average(seen[:-1, None])[: self.count], seen[-1])
        return np.maximum(by_edge[1:] - by_edge[:-1], 0), censored

    def by_stop(self, by_censoring_time: Floats) -> Floats:
        """Add up values of the censoring times, for each stop."""
        return self._tally(self.group.censoring.time, by_censoring_time)[self.stops]

    def _tally(self, time: Floats, weights: Floats) -> Floats:
        cell = self.edges.searchsorted(time * (1 + SAME))
        return np.bincount(cell, weights, self.count).astype(np.float64)
