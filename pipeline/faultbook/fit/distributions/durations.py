"""The distribution step alone, on any list of durations."""

from collections.abc import Iterator
from math import isfinite
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from faultbook.compute.seeds import stream
from faultbook.fit.distributions.resolution import detect_resolution
from faultbook.fit.distributions.sample import Floats, Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.laws import LawStudy

SAMPLES, SIGNIFICANCE, CONFIDENCE = 999, 0.05, 0.9
# Wide enough for any unit, and narrow enough that no square or ratio overflows.
_LEAST, _GREATEST = 1e-50, 1e50


def fit_durations(
    durations: ArrayLike, event: ArrayLike | None = None, *, resolution: float | None = None
) -> LawStudy:
    """Fit the exponential, Weibull, gamma, lognormal and log-logistic laws, and test each.

    `event` is 1 where a duration ended and 0 where it is censored; by default all ended.
    `resolution` is the step to which the durations were rounded, in their own unit: 0 is exact,
    and None finds it from the data. Tests are at 5% and intervals at 90%. The same data always
    give the same result.

    Raises FaultbookError for bad values. A problem's `row` is the place in the list, from 1.
    """
    time = _numbers(durations, "durations")
    ended = np.ones(len(time)) if event is None else _numbers(event, "event")
    if len(ended) != len(time):
        message = f"There are {len(time)} durations and {len(ended)} event marks."
        raise refusal("unequal_lengths", message, "Give one mark for each duration.")
    if problems := [*_faults(time, ended)]:
        raise FaultbookError(problems)
    if resolution is None:
        resolution = detect_resolution(time[ended == 1])
    elif not is_resolution(resolution):
        message = f"The resolution must be 0 or a positive number, not {resolution!r}."
        raise refusal("bad_resolution", message, "Give the step of rounding, or 0 for exact times.")
    # Sorted, so that not even the last digit depends on the order of the rows.
    order = np.lexsort((ended, time))
    return study_laws(
        Sample(time[order] + 0.0, ended[order] == 1, float(resolution)),
        stream(1, "durations"),
        samples=SAMPLES,
        significance=SIGNIFICANCE,
        confidence=CONFIDENCE,
        sequential=False,
    )


def is_resolution(value: object) -> bool:
    return isinstance(value, Real) and (value == 0 or _LEAST <= float(value) <= _GREATEST)


def _numbers(values: ArrayLike, name: str) -> Floats:
    remedy = "Give plain numbers in one unit, such as hours."
    try:
        given = np.asanyarray(values)
        # NumPy would turn dates into counts of nanoseconds, and show what a mask hides.
        if given.ndim == 1 and given.dtype.kind in "biufO" and not np.ma.is_masked(given):
            return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise refusal("not_numbers", f"`{name}` is not one list of numbers.", remedy)


def _faults(time: Floats, ended: Floats) -> Iterator[Problem]:
    usable = (time == 0) | ((time >= _LEAST) & (time <= _GREATEST))
    for place in np.flatnonzero(~usable).tolist():
        value = float(time[place])
        if not isfinite(value):
            kind, message = "not_a_duration", "The duration is missing or infinite."
        elif value < 0:
            kind, message = "negative_duration", "A duration cannot be negative."
        else:
            kind, message = "not_a_duration", "The duration is too large or too small to be real."
        yield Problem(
            kind=kind,
            message=message,
            remedy="Mend the value or remove the row.",
            row=place + 1,
            column="durations",
            value=f"{value:.15g}",
        )
    for place in np.flatnonzero((ended != 0) & (ended != 1)).tolist():
        yield Problem(
            kind="bad_event_mark",
            message="An event mark must be 1 or 0.",
            remedy="Write 1 where the duration ended, and 0 where it was still running.",
            row=place + 1,
            column="event",
            value=f"{ended[place]:.15g}",
        )
