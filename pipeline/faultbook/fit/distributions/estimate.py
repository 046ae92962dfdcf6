"""The maximum-likelihood fit of one family to one sample.

AICc = 2kn/(n − k − 1) − 2 ln L, for k parameters and n durations (C. Hurvich and C.-L. Tsai,
"Regression and time series model selection in small samples", Biometrika 76, 1989, 297-307).
"""

from dataclasses import dataclass
from functools import cached_property
from math import exp, log

import numpy as np

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.fit.distributions.cells import StepGroup
from faultbook.fit.distributions.family import Family, Law, split_derivatives
from faultbook.fit.distributions.heaps import HeapedTimes, SpreadTimes
from faultbook.fit.distributions.likelihood import LikelihoodTerm, log_likelihood
from faultbook.fit.distributions.newton import TO_REPORT, maximise
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import NEGLIGIBLE, Floats
from faultbook.results.laws import FamilyFit

LOG_LARGEST = 700.0
# With late entry the likelihood can rise for ever, ever more slowly, until Newton's steps seem
# short. A standard error this large, of a logarithm, means that no maximum was there.
_ENDLESS_ERROR = 500.0
_TO_FIT_SHARES = 1.0


@dataclass(frozen=True)
class FittedLaw(Law):
    """The distribution of greatest likelihood in its family, with what it was fitted to."""

    errors: Floats  # a square root of theta's covariance: each column is one standard error
    data: Prepared
    heaped: HeapedTimes | None  # with the shares of the steps that suit this distribution
    greatest: float  # the log-likelihood of `terms`

    @property
    def terms(self) -> list[LikelihoodTerm]:
        return _terms_with(self.data, self.heaped)

    @cached_property
    def spread_times(self) -> SpreadTimes | None:
        return self.heaped.spread_by(self) if self.heaped else None

    @cached_property
    def step_groups(self) -> list[StepGroup]:
        """The durations of each resolution, as the tests count them."""
        if not self.heaped or not self.spread_times:
            return self.data.step_groups
        steps = self.heaped.steps
        mean_step = float((steps * self.spread_times.step_shares).sum())
        return [
            group.without_heaps(self.spread_times, mean_step) if group.step == steps[0] else group
            for group in self.data.step_groups
        ]


def fit_family(family: Family, data: Prepared) -> tuple[FamilyFit, FittedLaw | None]:
    """Estimate a family's parameters. The limits and the tests are added to the fit later."""
    status = data.statuses[family.size]
    if status != "ok":
        return FamilyFit(status=status), None
    fitted = _likeliest_law(family, data)
    if fitted is None:
        return FamilyFit(status="failed"), None
    names = DISTRIBUTIONS[family.name].parameters
    reported = family.report_parameters(fitted.theta, log(data.unit))
    errors = np.array([parameter.gradient for parameter in reported]) @ fitted.errors
    largest_error = np.inf if data.sample.entry is None else _ENDLESS_ERROR
    in_range = all(abs(parameter.value) <= LOG_LARGEST for parameter in reported)
    if not in_range or not (np.abs(errors) < largest_error).all():
        return FamilyFit(status="failed"), None

    parameters, standard_errors = {}, {}
    for name, parameter, error in zip(names, reported, np.hypot.reduce(errors, 1), strict=True):
        parameters[name] = as_reported(float(parameter.value), parameter.logged)
        standard_errors[name] = float(abs(error)) * (parameters[name] if parameter.logged else 1)
    value, n, k = fitted.greatest + data.offset, data.sample.size, family.size
    log_mean = float(family.log_mean(fitted.theta)) + log(data.unit)
    fit = FamilyFit(
        status="ok",
        parameters=parameters,
        standard_errors={name: x for name, x in standard_errors.items() if np.isfinite(x)},
        mean=exp(log_mean) if log_mean < LOG_LARGEST else None,
        log_likelihood=value,
        aicc=2 * k * n / (n - k - 1) - 2 * value if n > k + 1 else None,
    )
    return fit, fitted


def as_reported(value: float, logged: bool) -> float:
    """Return a parameter from its working value."""
    if logged:
        return exp(value)
    return value if abs(value) > NEGLIGIBLE else 0.0


def _likeliest_law(family: Family, data: Prepared) -> FittedLaw | None:
    theta, heaped = family.rough_theta(data.sample)[:, None], data.heaped
    if heaped and heaped.fit_shares:
        # The shares and the parameters hardly move each other, so two turns are enough.
        heaped = heaped.with_likeliest_shares(Law(family, theta[:, 0]))
        theta = maximise(family, _terms_with(data, heaped), theta, _TO_FIT_SHARES)
        heaped = heaped.with_likeliest_shares(Law(family, theta[:, 0]))
    terms = _terms_with(data, heaped)
    theta = maximise(family, terms, theta, TO_REPORT)
    if not np.isfinite(theta).all():
        return None
    totals = log_likelihood(family, terms, theta)[:, 0]
    if not np.isfinite(totals).all():
        return None
    value, _, curvature = split_derivatives(totals)
    return FittedLaw(family, theta[:, 0], _error_axes(-curvature), data, heaped, float(value))


def _terms_with(data: Prepared, heaped: HeapedTimes | None) -> list[LikelihoodTerm]:
    return [*data.terms, heaped] if heaped else [*data.terms]


def _error_axes(information: Floats) -> Floats:
    """Return the inverse of the information's Cholesky factor; NaN where it has none."""
    if len(information) == 1:
        return information[None] ** -0.5
    aa, ab, bb = information
    across = (bb - ab * ab / aa) ** -0.5
    return np.array([[aa**-0.5, -ab / aa * across], [0, across]])
