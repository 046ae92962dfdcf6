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
class MixedSteps:
    """Several steps of rounding within one sample, the finest first.

    A value may have been rounded to any step that it is a multiple of. If `starts` is given, the
    step is known instead: steps[i] is used from the value starts[i] upward.
    """

    steps: Floats
    starts: Floats | None = None
    shares: Floats | None = None  # of the durations at each step; None leaves them to be fitted
    # From a written value to the middle of its step, in steps: 0.5 if rounded down, −0.5 if up.
    # The sample's times have been moved so by the finest step.
    shift: float = 0.0

    def possible(self, values: Floats) -> Flags:
        """Mark the steps that each value can have: a row for each value."""
        values = values - self.shift * self.steps[0]
        if self.starts is not None:
            own = self.starts.searchsorted(values * (1 + SAME), side="right") - 1
            return np.asarray(own[:, None] == np.arange(len(self.steps)))
        nearest = np.round(values[:, None] / self.steps) * self.steps
        on_step: Flags = np.abs(values[:, None] - nearest) <= SLACK * self.steps[0] * OFF_THE_EDGE
        on_step[:, 0] = True
        return on_step

    def middles(self, values: Floats, steps: Floats) -> Floats:
        """Return the middle of the times that each value stands for, if it has this step."""
        return np.asarray(values + self.shift * (steps - self.steps[0]))

    def in_units_of(self, unit: float) -> Self:
        starts = None if self.starts is None else self.starts / unit
        return replace(self, steps=self.steps / unit, starts=starts)


@dataclass(frozen=True)
class Sample:
    """Durations in any one unit. Where `observed` is false, the duration is longer than `time`.

    `resolution` is the step of rounding, for all values or for each; 0 is exact. A duration
    rounded "once" lies within half a step of `time`. With "clock" it is the difference of two
    rounded clock times, and lies within a whole step. A resolution must not depend on its value.
    """

    time: Floats
    observed: Flags
    resolution: float | Floats = 0.0
    rounding: Rounding = "once"
    # Values whose resolution is the finest of these steps may have one of the others.
    mixed: MixedSteps | None = None
    # Where this is above `time`, the duration ended between the two.
    upper: Floats | None = None
    # The age at which each unit was first observed. One that had failed by then is not here.
    entry: Floats | None = None
    # The number of units that each row stands for.
    count: Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", np.asarray(self.time, dtype=np.float64))
        object.__setattr__(self, "observed", np.asarray(self.observed, dtype=np.bool_))
        if self.time.ndim != 1 or self.time.shape != self.observed.shape:
            raise ValueError("time and observed must be two lists of one length")
        for values in (self.time, self.steps):
            if not (np.isfinite(values) & (values >= 0)).all():
                raise ValueError("durations and resolutions must be finite and not negative")

    @cached_property
    def counts(self) -> Floats:
        return np.ones(len(self.time)) if self.count is None else self.count

    @cached_property
    def entries(self) -> Floats:
        return np.zeros(len(self.time)) if self.entry is None else self.entry

    @cached_property
    def size(self) -> int:
        """The number of units."""
        return round(float(self.counts.sum()))

    @cached_property
    def events(self) -> int:
        """The number of units whose duration ended."""
        return round(float(self.counts[self.observed].sum()))

    @cached_property
    def steps(self) -> Floats:
        """The resolution of each row."""
        return np.full(self.time.shape, self.resolution, dtype=np.float64)

    @cached_property
    def usual_step(self) -> float:
        """The resolution that most of the complete durations have."""
        rows = self.observed if self.events else slice(None)
        steps, counts = tally(self.steps[rows], self.counts[rows])
        return float(steps[counts.argmax()]) if len(steps) else 0.0

    @cached_property
    def origin(self) -> float:
        """The least value that can be written at the usual step."""
        if self.rounding == "clock" or self.upper is not None or self.mixed:
            return 0.0
        return grid_origin(self.time[self.observed], self.counts[self.observed], self.usual_step)

    @cached_property
    def heaped(self) -> Flags:
        """The rows that may have any of the mixed steps."""
        if not self.mixed:
            return np.zeros(len(self.time), dtype=np.bool_)
        return np.asarray(self.observed & (self.steps == self.mixed.steps[0]))

    @cached_property
    def half_widths(self) -> Floats:
        """Return half of the widest step that each value can have; 0 if censored or an interval."""
        steps = self.steps.copy()
        if self.mixed:
            possible = self.mixed.possible(self.time[self.heaped])
            steps[self.heaped] = (possible * self.mixed.steps).max(axis=1)
        rounded = self.observed if self.upper is None else self.observed & (self.upper <= self.time)
        return steps / 2 * rounded

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        """The two times between which each duration lies, for a start in the middle of its step."""
        middle = self.time
        if self.mixed:
            middle = np.where(self.heaped, self.mixed.middles(middle, 2 * self.half_widths), middle)
        low, high = middle - self.half_widths, middle + self.half_widths
        if self.origin:  # nothing shorter can be written, so the first class begins at 0
            low[self.observed & (self.time < self.usual_step)] = 0
        if self.upper is not None:
            high = np.maximum(high, self.upper)
        if self.entry is not None:
            low = np.maximum(low, self.entry)
        return low, np.where(self.observed, high, np.inf)

    @cached_property
    def above_zero(self) -> Floats:
        """Return one time for each duration, above 0 if it can be, for scales and first guesses."""
        time = np.maximum(self.time, self.half_widths / 2)
        if self.upper is None:
            return time
        inside = np.where(self.time > 0, np.sqrt(self.time * self.upper), self.upper / 2)
        return np.where(self.upper > self.time, inside, time)

    @cached_property
    def last_seen(self) -> float:
        """The greatest age at which any unit was observed."""
        return float((self.time if self.upper is None else self.upper).max(initial=0))

    @cached_property
    def shared_inspections(self) -> Floats | None:
        """The ages of inspection, if all the units share them: no interval holds another's end."""
        if self.upper is None or self.entry is not None or not self.events:
            return None
        low, high = self.time[self.observed], self.upper[self.observed]
        ages = np.unique(np.append(self.time, high))
        adjacent = ages.searchsorted(high) - ages.searchsorted(low) == 1
        # A few lone intervals may miss each other by chance.
        shared = adjacent.all() and self.events >= 2 * len(np.unique(low))
        return ages[ages > 0] if shared else None

    def where(self, kept: Flags) -> Self:
        """Return the sample of the kept rows."""
        if kept.all():
            return self
        upper, entry, count = (
            None if column is None else column[kept]
            for column in (self.upper, self.entry, self.count)
        )
        time, observed, steps = self.time[kept], self.observed[kept], self.steps[kept]
        return type(self)(time, observed, steps, self.rounding, self.mixed, upper, entry, count)

    def in_units_of(self, unit: float) -> Self:
        return replace(
            self,
            time=self.time / unit,
            resolution=self.steps / unit,
            mixed=self.mixed.in_units_of(unit) if self.mixed else None,
            upper=None if self.upper is None else self.upper / unit,
            entry=None if self.entry is None else self.entry / unit,
        )

    def split_by_step(self) -> list[Self]:
        """Return the parts of the sample that have one resolution each."""
        return [self.where(self.steps == step) for step in np.unique(self.steps)]


def tally(values: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Return the distinct values, rising, and the total count of each."""
    distinct, place = np.unique(values, return_inverse=True)
    return distinct, np.bincount(place, counts).astype(np.float64)


def mean_and_deviation(values: Floats, counts: Floats) -> tuple[float, float]:
    """Return the mean and the standard deviation of counted values."""
    total = counts.sum()
    mean = (values * counts).sum() / total
    return mean, np.sqrt(((values - mean) ** 2 * counts).sum() / total)


def middle_value(values: Floats, counts: Floats) -> float:
    """Return the median of counted values; of two middle ones, the greater."""
    order = values.argsort()
    return float(values[order][counts[order].cumsum().searchsorted(counts.sum() / 2, "right")])


def grid_origin(values: Floats, counts: Floats, step: float) -> float:
    """Find where the steps count from: 5 for the values 5, 15 and 25, but usually 0."""
    if not step or not len(values):
        return 0.0
    phase = values / step % 1
    middle = middle_value(phase, counts)
    shared = counts[np.abs(phase - middle) <= SLACK].sum() >= MOST * counts.sum()
    return middle * step if shared and SLACK < middle < 1 - SLACK else 0.0


def log_time(time: Floats) -> Floats:
    """Return the logarithms, with LOG_ZERO for a time of 0 or less."""
    return np.log(time, out=np.full(time.shape, LOG_ZERO), where=time > 0)
