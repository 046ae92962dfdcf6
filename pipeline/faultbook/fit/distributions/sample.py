"""A sample of durations, and how it was written down."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Rounding = Literal["once", "clock"]

# Times that differ by less than this share are one time: a change of unit must not part them.
SAME = 1e-12
# Stands for the logarithm of 0, where infinity would turn a product into NaN.
LOG_ZERO = -1e4


@dataclass(frozen=True)
class Sample:
    """Durations in any one unit. Where `observed` is false, the duration is longer than `time`.

    `resolution` is the step of rounding, for all values or for each; 0 is exact. A duration
    rounded "once" lies within half a step of `time`. With "clock" it is the difference of two
    rounded clock times, and lies within a whole step.
    """

    time: Floats
    observed: Flags
    resolution: float | Floats = 0.0
    rounding: Rounding = "once"

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", np.asarray(self.time, dtype=np.float64))
        object.__setattr__(self, "observed", np.asarray(self.observed, dtype=np.bool_))
        if self.time.ndim != 1 or self.time.shape != self.observed.shape:
            raise ValueError("time and observed must be two lists of one length")
        for values in (self.time, self.steps):
            if not (np.isfinite(values) & (values >= 0)).all():
                raise ValueError("durations and resolutions must be finite and not negative")

    @property
    def events(self) -> int:
        return int(self.observed.sum())

    @property
    def steps(self) -> Floats:
        """The resolution of each value."""
        return np.broadcast_to(np.asarray(self.resolution, dtype=np.float64), self.time.shape)

    @property
    def usual_step(self) -> float:
        """The resolution that most of the complete durations have."""
        steps = self.steps[self.observed] if self.events else self.steps
        values, counts = np.unique(steps, return_counts=True)
        return float(values[counts.argmax()]) if len(values) else 0.0

    @property
    def above_zero(self) -> Floats:
        """The times, with a rounded 0 moved into its interval: for scales and starting values."""
        return np.maximum(self.time, self.steps / 4 * self.observed)

    def where(self, kept: Flags) -> Self:
        return type(self)(self.time[kept], self.observed[kept], self.steps[kept], self.rounding)

    def in_units_of(self, unit: float) -> Self:
        return type(self)(self.time / unit, self.observed, self.steps / unit, self.rounding)

    def by_step(self) -> list[Self]:
        """The parts that have one resolution each."""
        return [self.where(self.steps == step) for step in np.unique(self.steps)]


def log_time(time: Floats) -> Floats:
    return np.log(time, out=np.full(time.shape, LOG_ZERO), where=time > 0)
