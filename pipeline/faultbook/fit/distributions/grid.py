"""Cells for durations of one resolution. Their edges lie between values that can be written."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from faultbook.fit.distributions import existence
from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.estimate import Law
from faultbook.fit.distributions.sample import SAME, Floats, Indices, Sample


def snapped(times: Floats, step: float) -> Floats:
    """The nearest edges, each once."""
    edges = (np.floor(times / step * (1 + SAME)) + 0.5) * step if step else times
    return np.unique(edges[np.isfinite(edges) & (edges > 0)])


@dataclass(frozen=True)
class Grid:
    """Cell 0 starts at 0, and cell i at edges[i − 1]. The last has no upper edge."""

    sample: Sample
    censoring: Censoring
    edges: Floats
    cuts: Cuts  # the lower end of each cell

    @classmethod
    def of(cls, sample: Sample, censoring: Censoring, edges: Floats, spread: float) -> Self:
        step = sample.usual_step
        width = np.full(len(edges) + 1, step if sample.rounding == "clock" else 0.0)
        cuts = Cuts.at(np.append(-step, edges), width, spread, precise=False)
        return cls(sample, censoring, edges, cuts)

    def cell_of(self, time: Floats) -> Indices:
        return self.edges.searchsorted(time * (1 + SAME))

    def tally(self, time: Floats, weights: Floats | None = None) -> Floats:
        return np.bincount(self.cell_of(time), weights, len(self.edges) + 1).astype(np.float64)

    def event_chances(self, law: Law) -> Floats:
        """That a duration is seen to end, and is written down in each cell."""
        seen = self.censoring.seen_by(law, np.append(self.cuts.y, np.inf))
        return np.maximum(np.diff(self.cuts.average(seen[:-1]), append=seen[-1]), 0)

    def bounds(self) -> tuple[Floats, Floats]:
        """Where a duration written down in each cell can lie."""
        step = self.sample.usual_step
        low, high = np.append(0, self.edges + step / 2), np.append(self.edges - step / 2, np.inf)
        return existence.bounds(low, high, np.array(step), self.sample.rounding)
