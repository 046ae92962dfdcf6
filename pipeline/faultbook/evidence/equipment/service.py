"""The hours in service of every station, on one clock, so that arrays can hold them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from faultbook.evidence.timelines.clock import Counts, Flags, Floats, Spans

# Seconds either side of 1970 that hold every moment which a table can.
_REACH_S = 2.0**34


@dataclass(frozen=True)
class ServiceClock:
    """Runs through the first station's service, then through the second's, and so on.

    The difference of two readings at one station is its time in service between them.
    """

    moments: Floats
    readings: Floats

    @classmethod
    def from_spans(cls, services: Sequence[Spans]) -> Self:
        moments, steps = [np.array([-2 * _REACH_S])], [np.zeros(1)]
        for station, spans in enumerate(services):
            edges = np.column_stack([spans.starts, spans.ends]).ravel()
            moments.append(_in_turn(station, edges))
            steps.append(np.column_stack([0 * spans.starts, spans.ends - spans.starts]).ravel())
        return cls(np.concatenate(moments), np.concatenate(steps).cumsum())

    def read(self, station: Counts, at: ArrayLike) -> Floats:
        return np.asarray(np.interp(_in_turn(station, at), self.moments, self.readings))

    def in_service(self, station: Counts, start: Floats, start_by: Floats) -> Flags:
        """Say whether something that began between these moments may have begun in service."""
        return self.read(station, np.maximum(start_by, start + 1)) > self.read(station, start)


def _in_turn(station: Counts | int, at: ArrayLike) -> Floats:
    return np.asarray(3 * _REACH_S * station + np.clip(np.asarray(at), -_REACH_S, _REACH_S))
