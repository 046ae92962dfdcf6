"""A sample of durations, and how it was written down."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Rounding = Literal["once", "clock"]

# Times that differ by less than this share are one time: a change of unit must not part them.
SAME = 1e-12
# Round data often fall exactly on a threshold. Times this, they fall on one side on any computer.
OFF_THE_EDGE = 1 + 1e-9
# A figure below this is 0 but for rounding, which differs between computers.
NEGLIGIBLE = 1e-8
# Stands for the logarithm of 0, where infinity would turn a product into NaN.
LOG_ZERO = -1e4
# Values keep to a step if MOST of them lie on it, within SLACK of a step: five minutes written as
# 0.08 h is still on its step.
MOST, SLACK = 0.75, 0.05


@dataclass(frozen=True)
class Sample:
    """Durations in any one unit. Where `observed` is false, the duration is longer than `time`.

    `resolution` is the step of rounding, for all values or for each; 0 is exact. A duration
    rounded "once" lies within half a step of `time`. With "clock" it is the difference of two
    rounded clock times, and lies within a whole step. A step must not depend on its value.
    """

    time: Floats
    observed: Flags
    resolution: float | Floats = 0.0
    rounding: Rounding = "once"
    # Each value's own step, where some values were written more or less precisely than the rest.
    precision: Floats | None = None
    # Where this is above `time`, the duration ended between the two.
    upper: Floats | None = None
    # The age at which each unit was first observed. One that had failed by then is not here.
    entry: Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", np.asarray(self.time, dtype=np.float64))
        object.__setattr__(self, "observed", np.asarray(self.observed, dtype=np.bool_))
        if self.time.ndim != 1 or self.time.shape != self.observed.shape:
            raise ValueError("time and observed must be two lists of one length")
        for values in (self.time, self.steps):
            if not (np.isfinite(values) & (values >= 0)).all():
                raise ValueError("durations and resolutions must be finite and not negative")

    @cached_property
    def events(self) -> int:
        return int(np.count_nonzero(self.observed))

    @cached_property
    def steps(self) -> Floats:
        """The resolution of each value."""
        return np.full(self.time.shape, self.resolution, dtype=np.float64)

    @cached_property
    def usual_step(self) -> float:
        """The resolution that most of the complete durations have."""
        steps = self.steps[self.observed] if self.events else self.steps
        values, counts = np.unique(steps, return_counts=True)
        return float(values[counts.argmax()]) if len(values) else 0.0

    @cached_property
    def origin(self) -> float:
        """The least value that can be written at the usual step."""
        if self.rounding == "clock" or self.upper is not None:
            return 0.0
        return grid_origin(self.time[self.observed], self.usual_step)

    @cached_property
    def half_widths(self) -> Floats:
        """Half of each value's own step; 0 for a censored time or an interval."""
        steps = self.steps if self.precision is None else self.precision
        rounded = self.observed if self.upper is None else self.observed & (self.upper <= self.time)
        return steps / 2 * rounded

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        """The two times between which each duration lies, for a start in the middle of its step."""
        low, high = self.time - self.half_widths, self.time + self.half_widths
        if self.origin:  # nothing shorter can be written, so the first class begins at 0
            low[self.observed & (self.time < self.usual_step)] = 0
        if self.upper is not None:
            high = np.maximum(high, self.upper)
        if self.entry is not None:
            low = np.maximum(low, self.entry)
        return low, np.where(self.observed, high, np.inf)

    @cached_property
    def above_zero(self) -> Floats:
        """One time for each duration, not 0 if it can be more: for scales and starting values."""
        time = np.maximum(self.time, self.half_widths / 2)
        if self.upper is None:
            return time
        inside = np.where(self.time > 0, np.sqrt(self.time * self.upper), self.upper / 2)
        return np.where(self.upper > self.time, inside, time)

    def where(self, kept: Flags) -> Self:
        if kept.all():
            return self
        precision, upper, entry = (None if x is None else x[kept] for x in self._optional)
        time, observed, steps = self.time[kept], self.observed[kept], self.steps[kept]
        return type(self)(time, observed, steps, self.rounding, precision, upper, entry)

    def in_units_of(self, unit: float) -> Self:
        precision, upper, entry = (None if x is None else x / unit for x in self._optional)
        time, steps = self.time / unit, self.steps / unit
        return replace(
            self, time=time, resolution=steps, precision=precision, upper=upper, entry=entry
        )

    def by_step(self) -> list[Self]:
        """The parts that have one resolution each."""
        return [self.where(self.steps == step) for step in np.unique(self.steps)]

    @property
    def _optional(self) -> tuple[Floats | None, ...]:
        return self.precision, self.upper, self.entry


def grid_origin(values: Floats, step: float) -> float:
    """Where the steps count from: 5 for the values 5, 15 and 25, but usually 0."""
    if not step or not len(values):
        return 0.0
    phase = values / step % 1
    middle = np.sort(phase)[len(phase) // 2]
    shared = np.count_nonzero(np.abs(phase - middle) <= SLACK) >= MOST * len(values)
    return float(middle * step) if shared and SLACK < middle < 1 - SLACK else 0.0


def log_time(time: Floats) -> Floats:
    return np.log(time, out=np.full(time.shape, LOG_ZERO), where=time > 0)
