"""Maximum-likelihood fits to one sample, with their intervals."""

from dataclasses import dataclass
from math import isfinite, log, sqrt
from typing import Self

import numpy as np
from scipy import special

from faultbook.fit.distributions import existence
from faultbook.fit.distributions.cuts import Cuts
from faultbook.fit.distributions.family import Family, Reported
from faultbook.fit.distributions.likelihood import Between, Censored, Exact, Term, log_likelihood
from faultbook.fit.distributions.newton import TO_REPORT, maximise
from faultbook.fit.distributions.sample import Floats, Sample, log_time
from faultbook.results.common import Estimate
from faultbook.results.laws import FamilyFit

# An interval this narrow beside the law has the chance density × width, to about seven digits.
_NARROW = 1e-3
_LOG_LARGEST = 700.0


@dataclass(frozen=True)
class Prepared:
    """A sample in a unit of its own, which makes every later step blind to the user's unit."""

    sample: Sample
    unit: float
    spread: float  # of the complete durations
    terms: tuple[Term, ...]
    offset: float  # from the terms' log-likelihood to that of the times in the user's unit

    @classmethod
    def of(cls, given: Sample) -> Self:
        if given.events:
            given = given.where(given.observed | (given.time > 0))  # "over 0" says nothing
        sizes = given.above_zero[given.observed & (given.above_zero > 0)]
        unit = float(np.exp(np.log(sizes).mean()) if len(sizes) else given.time.max(initial=0))
        sample = given.in_units_of(unit or 1.0)
        spread = float(sample.above_zero[sample.observed].std()) if sample.events else 0.0
        spread = max(spread, sample.usual_step / 4)
        time, step = sample.time, sample.steps
        exact = sample.observed & (step <= _NARROW * np.minimum(time, spread))
        widths = step[exact & (step > 0)]
        offset = np.log(widths).sum() - log_time(time[exact]).sum()
        offset -= (exact.sum() - len(widths)) * log(unit or 1.0)
        terms: list[Term] = [Exact(*_tally(time[exact])), Censored(*_tally(time[~sample.observed]))]
        rounded = sample.where(sample.observed & ~exact)
        terms += [_intervals(part, spread) for part in rounded.by_step()]
        return cls(sample, unit, spread, tuple(terms), float(offset))


@dataclass(frozen=True)
class Law:
    """One member of a family, in the unit of a prepared sample."""

    family: Family
    theta: Floats


def fit_family(family: Family, data: Prepared, confidence: float) -> tuple[FamilyFit, Law | None]:
    sample = data.sample
    status = existence.status(sample, family.size)
    if status != "ok":
        return FamilyFit(status=status), None
    start = family.start(log_time(sample.above_zero), sample.observed)
    theta = maximise(family, data.terms, start, TO_REPORT)[:, 0]
    if not np.isfinite(theta).all():
        return FamilyFit(status="failed"), None
    totals = log_likelihood(family, data.terms, theta[:, None])[:, 0]
    reported = family.reported(theta, log(data.unit))
    if not np.isfinite(totals).all() or any(abs(p.value) > _LOG_LARGEST for p in reported):
        return FamilyFit(status="failed"), None
    information = -totals[1 + family.size :]
    intervals = {p.name: _interval(p, information, sample.events, confidence) for p in reported}
    value, n, k = float(totals[0]) + data.offset, len(sample.time), family.size
    log_mean = family.log_mean(theta) + log(data.unit)
    fit = FamilyFit(
        status="ok",
        parameters={p.name: float(np.exp(p.value) if p.logged else p.value) for p in reported},
        intervals={name: limits for name, limits in intervals.items() if limits} or None,
        mean=float(np.exp(log_mean)) if log_mean < _LOG_LARGEST else None,
        log_likelihood=value,
        aicc=2 * k * n / (n - k - 1) - 2 * value if n > k + 1 else None,
    )
    return fit, Law(family, theta)


def _tally(time: Floats) -> tuple[Floats, Floats]:
    values, counts = np.unique(time, return_counts=True)
    return log_time(values)[:, None], counts[:, None].astype(np.float64)


def _intervals(part: Sample, spread: float) -> Between:
    step = part.usual_step
    values, counts = np.unique(part.time, return_counts=True)
    centres = np.concatenate([values - step / 2, values + step / 2])
    widths = np.full(len(centres), step if part.rounding == "clock" else 0.0)
    lower = np.arange(len(values))
    cuts = Cuts.at(centres, widths, spread, precise=True)
    return Between(cuts, lower, lower + len(values), counts[:, None].astype(np.float64))


def _interval(
    parameter: Reported, information: Floats, events: int, confidence: float
) -> Estimate | None:
    """None where a limit is beyond the range of numbers."""
    tail = (1 - confidence) / 2
    if len(information) == 1:
        # The chi-square limits, exact for a complete sample, whose information is its size.
        worth = information[0]
        shifts = np.log(special.gammaincinv(worth, [tail, 1 - tail]) / worth)
    else:
        (aa, ab, bb), (a, b) = information, parameter.gradient
        variance = (a * a * bb - 2 * a * b * ab + b * b * aa) / (aa * bb - ab * ab)
        # Widened as Student's interval widens that of a normal mean.
        freedom = max(events - 1, 1)
        reach = special.stdtrit(freedom, 1 - tail) * sqrt(1 + 1 / freedom) * np.sqrt(variance)
        shifts = np.array([-reach, reach])
    limits = parameter.value + np.array([0, min(shifts[0], 0), max(shifts[1], 0)])
    if not all(isfinite(x) and abs(x) < _LOG_LARGEST for x in limits):
        return None
    value, lower, upper = (np.exp(limits) if parameter.logged else limits).tolist()
    return Estimate(value=value, lower=lower, upper=upper)
