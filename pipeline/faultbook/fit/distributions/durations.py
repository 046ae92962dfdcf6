"""The distribution step alone, on any list of durations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from numbers import Real
from typing import Literal, Self, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from faultbook.compute.seeds import stream
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.fit.distributions.resolution import detect_mixed_steps, detect_resolution
from faultbook.fit.distributions.sample import Flags, Floats, Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.results.laws import LawStudy

Direction = Literal["nearest", "down", "up"]
SAMPLES, SIGNIFICANCE, CONFIDENCE = 999, 0.05, 0.9
MOST_UNITS = 100_000_000  # beyond this, a cell's chance would need more digits
# Wide enough for any unit, and narrow enough that no square or ratio overflows.
_LEAST, _GREATEST = 1e-50, 1e50
_LISTS_OF_TIMES = ("durations", "upper", "entry", "at")
# From a written value to the middle of its step, in steps.
_TO_THE_MIDDLE = {"nearest": 0.0, "down": 0.5, "up": -0.5}


def fit_durations(
    durations: ArrayLike,
    event: ArrayLike | None = None,
    *,
    resolution: float | timedelta | None = None,
    rounded: Direction = "nearest",
    censored: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    quantiles: ArrayLike = QUANTILES,
    at: ArrayLike = (),
    confidence: float = CONFIDENCE,
) -> LawStudy:
    """Fit the exponential, Weibull, gamma, lognormal and log-logistic distributions, and test each.

    The durations are numbers in any one unit. Timedeltas, here or in any other argument, are
    taken in hours. By default every duration ended. Otherwise give one of these three lists:

    - `event`: 1 where a duration ended, and 0 where it is censored (it was still running).
    - `censored`: the same marks the other way round.
    - `upper`: each duration ended between its value and this. None, NaN or infinity here marks one
      that was still running. A duration of 0 is one that ended at some time before `upper`.

    `entry` is the age at which each unit was first observed, and `count` the number of units that
    each place stands for. Intervals are tested only if the units share their times of inspection.

    `resolution` is the step to which the durations were rounded, in their own unit: 0 is exact.
    None finds it from the data, but takes intervals as they are written. `rounded` is "down" for
    completed days or hours, and "up" for begun ones. Each fit has the times by which the shares
    in `quantiles` have ended, and the chance of lasting longer than each time in `at`. Tests are
    at 5%, and intervals at `confidence`. The same data always give the same result.

    Raises FaultbookError for bad values. A problem's `row` is the place in the list, from 1.
    """
    request = StudyRequest.from_arguments(quantiles, at, confidence)
    given = {"event": event, "censored": censored, "upper": upper, "entry": entry, "count": count}
    lists = {
        name: _numbers(_align_with(durations, values), name)
        for name, values in given.items()
        if values is not None
    }
    time = _numbers(durations, "durations")
    check_lists(time, lists)
    if isinstance(resolution, timedelta | np.timedelta64):
        resolution = _numbers([resolution], "at").item()
    return request.study(sample_from(time, lists, resolution, rounded))


@dataclass(frozen=True)
class StudyRequest:
    """What a user asks of a study."""

    quantiles: list[float]
    at: list[float]
    confidence: float

    @classmethod
    def from_arguments(cls, quantiles: ArrayLike, at: ArrayLike, confidence: float) -> Self:
        shares, times = _numbers(quantiles, "quantiles", 1), _numbers(at, "at", 1)
        if not all(map(is_share, shares)):
            raise refusal("bad_quantile")
        if not all(map(is_time, times)):
            raise refusal("bad_stated_time")
        if not is_confidence(confidence):
            raise refusal("bad_confidence", given=repr(confidence))
        return cls(sorted(set(shares.tolist())), sorted(set(times.tolist())), float(confidence))

    def study(self, sample: Sample) -> LawStudy:
        return study_laws(
            sample,
            stream(1, "durations"),
            samples=SAMPLES,
            significance=SIGNIFICANCE,
            confidence=self.confidence,
            thorough=True,
            quantiles=self.quantiles,
            at=self.at,
        )


def is_resolution(value: object) -> bool:
    return isinstance(value, Real) and (value == 0 or is_time(float(value)))


def is_confidence(value: object) -> bool:
    return isinstance(value, Real) and 0.5 <= float(value) <= 0.9999


def is_time(value: float) -> bool:
    return _LEAST <= value <= _GREATEST


def is_share(value: float) -> bool:
    return _LEAST <= value < 1


def check_lists(time: Floats, lists: Mapping[str, Floats]) -> None:
    """Refuse every bad value. `lists` holds those given, under their names in fit_durations."""
    if len(lists.keys() & {"event", "censored", "upper"}) > 1:
        raise refusal("two_kinds_of_mark")
    for name, values in lists.items():
        if len(values) != len(time):
            raise refusal("unequal_lengths", durations=len(time), name=name, length=len(values))
    problems = [*_bad_values(time, lists)]
    if problems:
        raise FaultbookError(problems)
    if "count" in lists and lists["count"].sum() > MOST_UNITS:
        raise refusal("too_many_units", count=f"{lists['count'].sum():.0f}", most=MOST_UNITS)


def sample_from(
    time: Floats,
    lists: Mapping[str, Floats],
    resolution: float | None,
    rounded: Direction = "nearest",
) -> Sample:
    """Make a sample of checked lists, with equal rows joined and the rest in order.

    So not even the last digit of a result depends on how the rows were ordered or counted.
    """
    sample = sample_of_rows(time, lists, resolution, rounded)
    sample = sample.where(sample.counts > 0)
    upper = sample.time if sample.upper is None else sample.upper
    rows = np.array([sample.entries, upper, sample.observed, sample.time])
    order = np.lexsort(rows)
    is_new = np.diff(rows[:, order], prepend=np.nan).any(axis=0)
    counts = np.bincount(is_new.cumsum() - 1, sample.counts[order]).astype(np.float64)
    entry, upper, ended, time = rows[:, order[is_new]] + 0.0
    return Sample(
        time,
        ended == 1,
        sample.usual_step,
        mixed=sample.mixed,
        upper=None if sample.upper is None else upper,
        entry=None if sample.entry is None else entry,
        count=counts,
    )


def sample_of_rows(
    time: Floats, lists: Mapping[str, Floats], resolution: float | None, rounded: Direction
) -> Sample:
    """Make a sample of checked lists, row for row, and find how its durations were rounded."""
    if resolution is not None and not is_resolution(resolution):
        raise refusal("bad_resolution", given=repr(resolution))
    if rounded not in get_args(Direction):
        raise refusal("bad_rounding.direction", given=repr(rounded))
    upper, entry = lists.get("upper", time), lists.get("entry", np.zeros(len(time)))
    ended = np.isfinite(upper) & (lists.get("event", 1) == 1) & (lists.get("censored", 0) == 0)
    upper, counts = np.where(ended, upper, time), lists.get("count", np.ones(len(time)))
    counted = counts > 0
    intervals, written, mixed = (upper > time)[counted].any(), ended & counted, None
    shift = _TO_THE_MIDDLE[rounded]
    if resolution is None and not intervals:
        resolution = detect_resolution(time[written], counts[written])
        mixed = detect_mixed_steps(time[written], counts[written], resolution, shift)
    step = float(mixed.steps[0] if mixed else resolution or 0)
    if rounded != "nearest":
        if intervals or (written.any() and not step):
            raise refusal("bad_rounding.intervals" if intervals else "bad_rounding.no_step")
        zeros = np.flatnonzero(written & (time == 0)).tolist() if rounded == "up" else []
        if zeros:
            zero = "bad_rounding.zero"
            raise FaultbookError(problem(zero, row=i + 1, column="durations") for i in zeros)
        time = np.maximum(time + ended * shift * step, np.maximum(entry, ended * step / 2))
    return Sample(
        time,
        ended,
        step,
        mixed=replace(mixed, shift=shift) if mixed else None,
        upper=upper if intervals else None,
        entry=entry if entry[counted].any() else None,
        count=counts,
    )


def _align_with(durations: ArrayLike, values: ArrayLike) -> ArrayLike:
    """Pair two Series by their labels, as pandas does, if they have the same ones."""
    if not (isinstance(durations, pd.Series) and isinstance(values, pd.Series)):
        return values
    labels, own = durations.index, values.index
    is_unique = labels.is_unique and own.is_unique
    if is_unique and len(labels) == len(own) and set(labels) == set(own):
        return values.reindex(labels)
    return values


def _numbers(values: ArrayLike | list[timedelta], name: str, least_dimensions: int = 0) -> Floats:
    try:
        given = np.array(values, subok=True, ndmin=least_dimensions)
        # NumPy would turn dates into counts of nanoseconds, and show what a mask hides.
        if given.ndim == 1 and not np.ma.is_masked(given):
            if name in _LISTS_OF_TIMES and pd.api.types.infer_dtype(given).startswith("timedelta"):
                return np.asarray(pd.to_timedelta(given) / pd.Timedelta(hours=1), dtype=np.float64)
            if given.dtype.kind in "biufO":
                return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise refusal("not_numbers", name=name)


def _bad_values(time: Floats, lists: Mapping[str, Floats]) -> Iterator[Problem]:
    for name, values in {"durations": time, **lists}.items():
        unsettled = np.ones(len(time), dtype=np.bool_)
        for code, wrong in _checks(name, values, time):
            for place in np.flatnonzero(wrong & unsettled).tolist():
                yield problem(code, row=place + 1, column=name, value=f"{values[place]:.15g}")
            unsettled &= ~wrong


def _checks(name: str, values: Floats, time: Floats) -> Iterator[tuple[str, Flags]]:
    """Yield each kind of fault, with the values that have it. A value's first fault is told."""
    if name in ("event", "censored"):
        yield f"bad_event_mark.{name}", (values != 0) & (values != 1)
    elif name == "count":
        yield "bad_count", ~np.isfinite(values) | (values < 0) | (values != np.floor(values))
    else:
        if name != "upper":
            yield "not_a_duration.missing", ~np.isfinite(values)
        yield "negative_duration", values < 0
        extreme = (values < _LEAST) | (values > _GREATEST)
        yield "not_a_duration.extreme", extreme & (values > 0) & np.isfinite(values)
        if name == "upper":
            yield "upper_below_lower", values < time
        if name == "entry":
            yield "entry_after_end", (values > time) & (time >= 0)
