"""Confidence limits of a fit: for its parameters, its quantiles and its chance of lasting.

The exponential has chi-square limits. With k failures in a total time T, the rate lies between
χ²(α/2; 2k)/2T and χ²(1 − α/2; 2k + 2)/2T. The upper limit has 2k degrees too if observation ended
with a failure (B. Epstein, "Estimation from life test data", Technometrics 2, 1960, 447-454).

The other families have Wald limits by the delta method: on the logarithm of a parameter or of a
quantile, and on ln(−ln S). See W. Meeker and L. Escobar, Statistical Methods for Reliability Data
(Wiley, 1998), chapter 8. They are approximate, and all limits assume that the family is right.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, isfinite, log, sqrt
from typing import Self

import numpy as np
from scipy import special

from faultbook.fit.distributions.family import FittedMember, Reported
from faultbook.fit.distributions.sample import NEGLIGIBLE, SAME, Floats, Sample
from faultbook.results.common import Estimate, OpenEstimate

LOG_LARGEST = 700.0
QUANTILES = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Limits:
    """Limits for any function of one fit, from the function's gradient."""

    fitted: FittedMember
    unit: float
    # Of the exponential: the limits of theta, less theta. Otherwise: standard errors either way.
    reach: tuple[float, float]

    @classmethod
    def of(cls, fitted: FittedMember, sample: Sample, unit: float, confidence: float) -> Self:
        tail = (1 - confidence) / 2
        if fitted.family.size == 1:
            # The information is the number of failures, less what rounding has lost.
            k = fitted.errors[0, 0] ** -2
            low, high = special.gammaincinv([k, k + _ends_at_a_time(sample)], [tail, 1 - tail]) / k
            return cls(fitted, unit, (min(-np.log(high), 0), max(-np.log(low), 0)))
        # Widened as Student's interval widens that of a normal mean.
        freedom = max(sample.events - 1, 1)
        reach = special.stdtrit(freedom, 1 - tail) * sqrt(1 + 1 / freedom)
        return cls(fitted, unit, (-reach, reach))

    def of_parameters(self, parameters: Mapping[str, Reported]) -> dict[str, Estimate]:
        """Without those that have a limit beyond the range of numbers."""
        values, gradients, logged = zip(*parameters.values(), strict=True)
        rows, found = self._around(np.array(values), np.array(gradients).T), {}
        for name, is_logged, row in zip(parameters, logged, rows, strict=True):
            if all(abs(x) < LOG_LARGEST for x in row):
                value, lower, upper = (natural(x, is_logged) for x in row)
                found[name] = Estimate(value=value, lower=lower, upper=upper)
        return found

    def of_quantiles(self, shares: Sequence[float]) -> dict[str, OpenEstimate]:
        """The times by which these shares have ended."""
        family, theta = self.fitted.family, self.fitted.theta
        y = family.quantile(np.array(shares, dtype=np.float64), theta)
        found = self._around(y + log(self.unit), family.quantile_gradient(y, theta))
        return {key_of(share): _open(*logs) for share, logs in zip(shares, found, strict=True)}

    def of_survival(self, times: Sequence[float]) -> dict[str, Estimate]:
        """The chances of lasting longer than these times."""
        if not times:
            return {}
        family, y = self.fitted.family, np.log(np.array(times) / self.unit)[:, None]
        survival = family.log_survival_derivatives(y, self.fitted.theta[:, None])[:, :, 0]
        found = self._around(np.log(-survival[0]), survival[1 : 1 + family.size] / survival[0])
        value, upper, lower = np.exp(-np.exp(found)).T
        # Where S is 1 to three hundred digits its gradient is lost, and so is the lower limit.
        rows = zip(times, value, np.nan_to_num(lower), np.nan_to_num(upper, nan=1), strict=True)
        return {
            key_of(time): Estimate(value=float(s), lower=float(low), upper=float(high))
            for time, s, low, high in rows
        }

    def _around(self, values: Floats, gradients: Floats) -> list[list[float]]:
        """Each value with its two limits. The gradients are columns."""
        if self.fitted.family.size == 1:
            shifts = np.sort(gradients.T * self.reach)
        else:
            errors = np.hypot(*np.einsum("pe,pv->ev", self.fitted.errors, gradients))
            shifts = errors[:, None] * self.reach
        pairs = zip(values.tolist(), shifts.tolist(), strict=True)
        return [[x, x + low, x + high] for x, (low, high) in pairs]


@dataclass(frozen=True)
class NoFailure:
    """What time without a failure shows, if the rate is constant: the formula above at k = 0."""

    upper_rate: float

    @classmethod
    def of(cls, sample: Sample, unit: float, confidence: float) -> Self | None:
        observed = sample.time if sample.entry is None else sample.time - sample.entry
        total = float(observed.sum()) * unit
        return cls(-log((1 - confidence) / 2) / total) if total > 0 else None

    def of_rate(self) -> Estimate:
        return Estimate(value=0.0, lower=0.0, upper=self.upper_rate)

    def of_quantiles(self, shares: Sequence[float]) -> dict[str, OpenEstimate]:
        least = (-np.log1p(-np.array(shares)) / self.upper_rate).tolist()
        found = (OpenEstimate(value=None, lower=time, upper=None) for time in least)
        return dict(zip(map(key_of, shares), found, strict=True))

    def of_survival(self, times: Sequence[float]) -> dict[str, Estimate]:
        found = (Estimate(value=1.0, lower=exp(-self.upper_rate * t), upper=1.0) for t in times)
        return dict(zip(map(key_of, times), found, strict=True))


def natural(value: float, logged: bool) -> float:
    if logged:
        return exp(value)
    return float(value) if abs(value) > NEGLIGIBLE else 0.0


def key_of(number: float) -> str:
    """As a user writes it: "0.1", "1000"."""
    return repr(float(number)).removesuffix(".0")


def _open(value: float, lower: float, upper: float) -> OpenEstimate:
    """From logarithms. A limit that cannot be worked out leaves that side unbounded."""
    found = [exp(x) if x < LOG_LARGEST else None for x in (value, lower, upper)]
    return OpenEstimate(value=found[0], lower=found[1] if isfinite(lower) else 0.0, upper=found[2])


def _ends_at_a_time(sample: Sample) -> bool:
    """Whether some unit's observation stopped otherwise than at the last failure."""
    censored, last = sample.time[~sample.observed], sample.time[sample.observed].max()
    return bool(len(censored)) and (
        sample.upper is not None or bool((np.abs(censored - last) > SAME * last).any())
    )
