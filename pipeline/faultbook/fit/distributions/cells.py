"""Cells for durations of one resolution. Their edges lie between values that can be written."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.family import Member
from faultbook.fit.distributions.sample import OFF_THE_EDGE, SAME, Floats, Indices, Rounding, Sample


@dataclass(frozen=True)
class Part:
    """The durations of one resolution."""

    ended: Floats  # rising
    censored: Floats
    censoring: Censoring
    rounding: Rounding
    step: float
    origin: float  # the least value that can be written
    coarser: Floats | None  # the step from each ended duration on, where long ones are rougher
    spread: float

    @classmethod
    def of(cls, sample: Sample, spread: float) -> Self:
        step, order = sample.usual_step, sample.time[sample.observed].argsort()
        ended, censored = sample.time[sample.observed][order], sample.time[~sample.observed]
        coarser = None
        if sample.precision is not None:
            coarser = np.maximum.accumulate(
                np.append(step, sample.precision[sample.observed][order])
            )
        censoring, origin = Censoring.of(sample), sample.origin
        return cls(ended, censored, censoring, sample.rounding, step, origin, coarser, spread)

    @property
    def size(self) -> int:
        return len(self.ended) + len(self.censored)

    def edges_near(self, times: Floats) -> Floats:
        """The nearest edges, each once."""
        if self.step:
            step = (
                self.step if self.coarser is None else self.coarser[self.ended.searchsorted(times)]
            )
            times = (np.floor((times * (1 + SAME) - self.origin) / step) + 0.5) * step + self.origin
        return np.unique(times[np.isfinite(times) & (times > self.origin)])


class Cells:
    """Cell 0 starts at 0, and cell i at edges[i − 1]. The last has no upper edge.

    The cuts are each cell's lower end, and then the mean censored time of each cell that has any.
    """

    def __init__(self, part: Part, edges: Floats) -> None:
        self.part, self.edges, self.count = part, edges, len(edges) + 1
        # A value written more finely than the step can lie on an edge: half of it is on each side.
        below = (
            part.ended.searchsorted([edges / OFF_THE_EDGE, edges * OFF_THE_EDGE]).sum(axis=0) / 2
        )
        below = np.concatenate([[0], below, [len(part.ended)]])
        self.ended = below[1:] - below[:-1]
        censored = self._tally(part.censored)
        self.stops: Indices = censored.nonzero()[0]
        self.censored = censored[self.stops]
        self.stop_times = self._tally(part.censored, part.censored)[self.stops] / self.censored
        centres = np.concatenate([[-part.step], edges, self.stop_times])
        widths = np.zeros(len(centres))
        widths[: self.count] = part.step if part.rounding == "clock" else 0.0
        self.cuts = Cuts.at(centres, widths, part.spread, precise=False)

    def chances(self, member: Member) -> tuple[Floats, Floats]:
        """That a duration is seen to end in each cell, and that it is censored at each time."""
        seen, censored = self.part.censoring.chances(member, np.append(self.cuts.y, np.inf))
        by_edge = np.append(self.cuts.average(seen[:-1, None])[: self.count], seen[-1])
        return np.maximum(by_edge[1:] - by_edge[:-1], 0), censored

    def at_stops(self, by_censoring_time: Floats) -> Floats:
        return self._tally(self.part.censoring.time, by_censoring_time)[self.stops]

    def _tally(self, time: Floats, weights: Floats | None = None) -> Floats:
        cell = self.edges.searchsorted(time * (1 + SAME))
        return np.bincount(cell, weights, self.count).astype(np.float64)
