"""The distribution step alone, on any list of durations."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from faultbook.compute.seeds import stream
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.fit.distributions.resolution import detect_precision
from faultbook.fit.distributions.sample import Flags, Floats, Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.messages.problems import FaultbookError, Problem, problem, refused
from faultbook.results.laws import LawStudy

SAMPLES, SIGNIFICANCE, CONFIDENCE = 999, 0.05, 0.9
MOST_UNITS = 5_000_000  # each counted unit becomes a row in memory
# Wide enough for any unit, and narrow enough that no square or ratio overflows.
_LEAST, _GREATEST = 1e-50, 1e50


def fit_durations(
    durations: ArrayLike,
    event: ArrayLike | None = None,
    *,
    resolution: float | None = None,
    censored: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    quantiles: ArrayLike = QUANTILES,
    at: ArrayLike = (),
) -> LawStudy:
    """Fit the exponential, Weibull, gamma, lognormal and log-logistic distributions, and test each.

    By default every duration ended. Otherwise give one of these three lists:

    - `event`: 1 where a duration ended, and 0 where it is censored (it was still running).
    - `censored`: the same marks the other way round.
    - `upper`: each duration ended between its value and this. None, NaN or infinity here marks one
      that was still running. A duration of 0 is one that ended at some time before `upper`.

    `entry` is the age at which each unit was first observed, and `count` the number of units that
    each place stands for. With intervals or late entry there is no goodness-of-fit test.

    `resolution` is the step to which the durations were rounded, in their own unit: 0 is exact.
    None finds it from the data, but takes intervals as they are written. Each fit has the times
    by which the shares in `quantiles` have ended, and the chance of lasting longer than each time
    in `at`. Tests are at 5% and intervals at 90%. The same data always give the same result.

    Raises FaultbookError for bad values. A problem's `row` is the place in the list, from 1.
    """
    if sum(marks is not None for marks in (event, censored, upper)) > 1:
        raise refused("two_kinds_of_mark")
    if resolution is not None and not is_resolution(resolution):
        raise refused("bad_resolution", given=repr(resolution))
    shares, times = _numbers(quantiles, "quantiles", 1), _numbers(at, "at", 1)
    if not all(map(is_share, shares)):
        raise refused("bad_quantile")
    if not all(map(is_time, times)):
        raise refused("bad_stated_time")
    given = {"event": event, "censored": censored, "upper": upper, "entry": entry, "count": count}
    lists = {name: _numbers(values, name) for name, values in given.items() if values is not None}
    time = _numbers(durations, "durations")
    for name, values in lists.items():
        if len(values) != len(time):
            raise refused("unequal_lengths", durations=len(time), name=name, length=len(values))
    if problems := [*_faults(time, lists)]:
        raise FaultbookError(problems)
    return study_laws(
        sample_from(time, lists, resolution),
        stream(1, "durations"),
        samples=SAMPLES,
        significance=SIGNIFICANCE,
        confidence=CONFIDENCE,
        sequential=False,
        quantiles=_each_once(shares),
        at=_each_once(times),
    )


def is_resolution(value: object) -> bool:
    return isinstance(value, Real) and (value == 0 or is_time(float(value)))


def is_time(value: float) -> bool:
    return _LEAST <= value <= _GREATEST


def is_share(value: float) -> bool:
    return _LEAST <= value < 1


def _each_once(values: Floats) -> Sequence[float]:
    return sorted(set(values.tolist()))


def sample_from(time: Floats, lists: Mapping[str, Floats], resolution: float | None) -> Sample:
    """From checked values. `lists` holds those given, under their names in fit_durations."""
    upper, entry = lists.get("upper", time), lists.get("entry", np.zeros(len(time)))
    ended = np.isfinite(upper) & (lists.get("event", 1) == 1) & (lists.get("censored", 0) == 0)
    upper = np.where(ended, upper, time)
    counts = lists.get("count", np.ones(len(time)))
    if counts.sum() > max(MOST_UNITS, len(time)):
        raise refused("too_many_units", count=f"{counts.sum():.0f}", most=MOST_UNITS)
    # Sorted, so that not even the last digit depends on the order of the rows.
    order = np.lexsort((entry, upper, ended, time))
    order = order.repeat(counts[order].astype(np.intp))
    time, ended, upper, entry = time[order] + 0.0, ended[order], upper[order], entry[order]
    intervals, precision = bool((upper > time).any()), None
    if resolution is None and not intervals:
        resolution, steps = detect_precision(time[ended])
        if (steps != resolution).any():
            precision = np.zeros(len(time))
            precision[ended] = steps
    return Sample(
        time,
        ended,
        float(resolution or 0),
        precision=precision,
        upper=upper if intervals else None,
        entry=entry if entry.any() else None,
    )


def _numbers(values: ArrayLike, name: str, least_dimensions: int = 0) -> Floats:
    try:
        given = np.array(values, subok=True, ndmin=least_dimensions)
        # NumPy would turn dates into counts of nanoseconds, and show what a mask hides.
        if given.ndim == 1 and given.dtype.kind in "biufO" and not np.ma.is_masked(given):
            return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise refused("not_numbers", name=name)


def _faults(time: Floats, lists: Mapping[str, Floats]) -> Iterator[Problem]:
    for name, values in {"durations": time, **lists}.items():
        unsettled = np.ones(len(time), dtype=np.bool_)
        for code, wrong in _checks(name, values, time):
            for place in np.flatnonzero(wrong & unsettled).tolist():
                yield problem(code, row=place + 1, column=name, value=f"{values[place]:.15g}")
            unsettled &= ~wrong


def _checks(name: str, values: Floats, time: Floats) -> Iterator[tuple[str, Flags]]:
    """Each kind of fault, with the values that have it. A value's first fault is the one told."""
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
