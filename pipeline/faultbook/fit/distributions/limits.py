"""Confidence limits of a fit: for its parameters, mean, quantiles and chance of lasting.

Each is the range of that quantity over the region of region.py. All limits assume that the family
is right, and a figure outside the ages that were observed rests on nothing else.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import exp, log

import numpy as np
from msgspec.structs import replace

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.fit.distributions.estimate import LOG_LARGEST, FittedLaw, as_reported
from faultbook.fit.distributions.family import Reported
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.region import Region
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Floats, log_time
from faultbook.results.common import Estimate, OpenEstimate
from faultbook.results.laws import FamilyFit

QUANTILES = (0.1, 0.5, 0.9)
# A figure is extrapolated if more than this part of the share behind it may be unobserved.
_UNSEEN = 0.1


@dataclass(frozen=True)
class Limits:
    """The limits of quantities of one fit."""

    fitted: FittedLaw
    region: Region

    def added_to(
        self, fit: FamilyFit, shares: Sequence[float], times: Sequence[float]
    ) -> FamilyFit:
        """Return the fit with its limits, its quantiles and its chances of lasting."""
        family, thetas, log_unit = self.fitted.family, self._thetas, log(self.fitted.data.unit)
        reported = family.report_parameters(thetas, log_unit)
        log_quantiles = family.quantile(np.array(shares, dtype=np.float64)[:, None], thetas)
        log_times = np.vstack([family.log_mean(thetas), log_quantiles]) + log_unit
        rows = self._ranges(np.vstack([*(parameter.value for parameter in reported), log_times]))
        mean, *at_shares = (_from_logarithms(*row) for row in rows[family.size :].tolist())
        quantiles = dict(zip(map(key_of, shares), at_shares, strict=True))
        return replace(
            fit,
            intervals=self._bound_parameters(reported, rows[: family.size]) or None,
            mean_interval=mean,
            quantiles=quantiles,
            survival=self._bound_survival(times) or None,
            limit_method=self.region.method,
            rough_limits=self.region.rough,
            extrapolated=[*self._list_extrapolated(shares, quantiles, times)] or None,
        )

    def log_hazards(self, times: Floats) -> Floats:
        """Return ln(−ln S) at each time in the user's unit, as rows of value, lower and upper."""
        y = log_time(times / self.fitted.data.unit)[:, None]
        return self._ranges(np.log(-self.fitted.family.log_survival(y, self._thetas)))

    @cached_property
    def _thetas(self) -> Floats:
        """The estimate, and then the outline."""
        return np.column_stack([self.fitted.theta, self.region.outline])

    def _ranges(self, at_thetas: Floats) -> Floats:
        """Turn a row of values at `_thetas` into a row of value, lower and upper limit."""
        value = at_thetas[:, 0]
        lower, upper = self.region.extremes(at_thetas[:, 1:])
        # A limit that cannot be worked out leaves that side unbounded.
        lower = np.where(np.isnan(lower), -np.inf, np.minimum(lower, value))
        upper = np.where(np.isnan(upper), np.inf, np.maximum(upper, value))
        return np.column_stack([value, lower, upper])

    def _bound_parameters(self, reported: Sequence[Reported], rows: Floats) -> dict[str, Estimate]:
        """Return the intervals of the parameters that are bounded on both sides."""
        names, found = DISTRIBUTIONS[self.fitted.family.name].parameters, {}
        for name, parameter, row in zip(names, reported, rows.tolist(), strict=True):
            _, *on_outline = parameter.value.tolist()
            at_open_ends = [on_outline[column] for column in self.region.open_ends]
            if all(abs(x) < LOG_LARGEST and x not in at_open_ends for x in row):
                value, lower, upper = (as_reported(x, parameter.logged) for x in row)
                found[name] = Estimate(value=value, lower=lower, upper=upper)
        return found

    def _bound_survival(self, times: Sequence[float]) -> dict[str, Estimate]:
        if not times:
            return {}
        rows = np.exp(-np.exp(self.log_hazards(np.array(times)))).tolist()
        return {
            key_of(time): Estimate(value=value, lower=lower, upper=upper)
            for time, (value, upper, lower) in zip(times, rows, strict=True)
        }

    def _list_extrapolated(
        self, shares: Sequence[float], quantiles: dict[str, OpenEstimate], times: Sequence[float]
    ) -> Iterator[str]:
        """Name the figures that rest on ages at which no unit was observed."""
        sample, unit = self.fitted.data.sample, self.fitted.data.unit
        last, earliest = sample.last_seen * unit * OFF_THE_EDGE, sample.entries.min() * unit
        # Of the ages before the first inspection, only the total that failed is known.
        first = 0.0 if sample.upper is None else sample.upper[sample.upper > 0].min() * unit
        first /= OFF_THE_EDGE
        unseen = 0.0
        if earliest:
            ((_, _, most_hazard),) = self.log_hazards(np.array([earliest]))
            unseen = -np.expm1(-np.exp(most_hazard))
        outlasting = not sample.observed[sample.time == sample.time.max()].all()
        if unseen > _UNSEEN or (outlasting and self._ended_by(last) < 1 - _UNSEEN):
            yield "mean"
        for share in shares:
            time = quantiles[key_of(share)].value
            if time is None or not first <= time <= last or unseen > _UNSEEN * share:
                yield f"quantiles.{key_of(share)}"
        for time in times:
            if not first <= time <= last or unseen > _UNSEEN * self._ended_by(time):
                yield f"survival.{key_of(time)}"

    def _ended_by(self, time: float) -> float:
        y = np.log([time / self.fitted.data.unit])
        return float(self.fitted.family.distribution(y, self.fitted.theta).item())


def limits_without_failures(
    data: Prepared, confidence: float, shares: Sequence[float], times: Sequence[float]
) -> FamilyFit:
    """Return what time without a failure shows if the rate is constant: chi-square limits at 0."""
    sample = data.sample
    total = float((sample.counts * (sample.time - sample.entries)).sum()) * data.unit
    if not total > 0:
        return FamilyFit(status="all_censored")
    rate = -log((1 - confidence) / 2) / total
    least_times = (-np.log1p(-np.array(shares)) / rate).tolist()
    last = sample.last_seen * data.unit * OFF_THE_EDGE
    beyond = [
        f"quantiles.{key_of(s)}" for s, t in zip(shares, least_times, strict=True) if t > last
    ]
    beyond += [f"survival.{key_of(time)}" for time in times if time > last]
    return FamilyFit(
        status="all_censored",
        intervals={"rate": Estimate(value=0.0, lower=0.0, upper=rate)},
        mean_interval=OpenEstimate(value=None, lower=1 / rate, upper=None),
        quantiles={
            key_of(share): OpenEstimate(value=None, lower=least, upper=None)
            for share, least in zip(shares, least_times, strict=True)
        },
        survival={key_of(t): Estimate(value=1.0, lower=exp(-rate * t), upper=1.0) for t in times}
        or None,
        limit_method="chi_square",
        extrapolated=["mean", *beyond],
    )


def key_of(number: float) -> str:
    """Write a number as a user does: "0.1", "1000"."""
    return repr(float(number)).removesuffix(".0")


def _from_logarithms(value: float, lower: float, upper: float) -> OpenEstimate:
    def in_range(x: float) -> float | None:
        return exp(x) if x < LOG_LARGEST else None

    return OpenEstimate(value=in_range(value), lower=in_range(lower), upper=in_range(upper))
