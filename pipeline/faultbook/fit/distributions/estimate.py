"""The maximum-likelihood fit of one family to one sample.

AICc = 2kn/(n − k − 1) − 2 ln L, for k parameters and n durations (C. Hurvich and C.-L. Tsai,
"Regression and time series model selection in small samples", Biometrika 76, 1989, 297-307).
"""

from collections.abc import Sequence
from math import exp, log

import numpy as np

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.fit.distributions.family import Family, FittedMember
from faultbook.fit.distributions.likelihood import log_likelihood
from faultbook.fit.distributions.limits import LOG_LARGEST, QUANTILES, Limits, NoFailure, natural
from faultbook.fit.distributions.newton import TO_REPORT, maximise
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Floats, log_time
from faultbook.results.laws import FamilyFit

# With late entry the likelihood can rise for ever, ever more slowly, until Newton's steps seem
# short. A standard error this large, of a logarithm, means that no maximum was there.
_ENDLESS_ERROR = 500.0


def fit_family(
    family: Family,
    data: Prepared,
    confidence: float,
    quantiles: Sequence[float] = QUANTILES,
    at: Sequence[float] = (),
) -> tuple[FamilyFit, FittedMember | None]:
    """`at` holds the times for which the chance of lasting is wanted."""
    sample, names = data.sample, DISTRIBUTIONS[family.name].parameters
    status = data.statuses[family.size]
    if status == "all_censored" and family.name == "exponential":
        return _without_failures(NoFailure.of(sample, data.unit, confidence), quantiles, at), None
    if status != "ok":
        return FamilyFit(status=status), None
    start = family.start(log_time(sample.above_zero), sample.observed)
    theta = maximise(family, data.terms, start[:, None], TO_REPORT)[:, 0]
    if not np.isfinite(theta).all():
        return FamilyFit(status="failed"), None
    totals = log_likelihood(family, data.terms, theta[:, None])[:, 0]
    fitted = FittedMember(family, theta, _errors(-totals[1 + family.size :]))
    reported = dict(zip(names, family.reported(theta, log(data.unit)), strict=True))
    errors = np.array([parameter.gradient for parameter in reported.values()]) @ fitted.errors
    largest_error = np.inf if sample.entry is None else _ENDLESS_ERROR
    finite = np.isfinite(totals).all() and (np.abs(errors) < largest_error).all()
    if not finite or any(abs(p.value) > LOG_LARGEST for p in reported.values()):
        return FamilyFit(status="failed"), None

    limits = Limits.of(fitted, sample, data.unit, confidence)
    value, n, k = float(totals[0]) + data.offset, len(sample.time), family.size
    log_mean = family.log_mean(theta) + log(data.unit)
    fit = FamilyFit(
        status="ok",
        parameters={name: natural(p.value, p.logged) for name, p in reported.items()},
        intervals=limits.of_parameters(reported) or None,
        mean=exp(log_mean) if log_mean < LOG_LARGEST else None,
        log_likelihood=value,
        aicc=2 * k * n / (n - k - 1) - 2 * value if n > k + 1 else None,
        quantiles=limits.of_quantiles(quantiles),
        survival=limits.of_survival(at) or None,
    )
    return fit, fitted


def _without_failures(
    shown: NoFailure | None, quantiles: Sequence[float], at: Sequence[float]
) -> FamilyFit:
    if shown is None:
        return FamilyFit(status="all_censored")
    return FamilyFit(
        status="all_censored",
        intervals={"rate": shown.of_rate()},
        quantiles=shown.of_quantiles(quantiles),
        survival=shown.of_survival(at) or None,
    )


def _errors(information: Floats) -> Floats:
    """The inverse of the information's Cholesky factor; NaN where it has none."""
    if len(information) == 1:
        return information[None] ** -0.5
    aa, ab, bb = information
    across = (bb - ab * ab / aa) ** -0.5
    return np.array([[aa**-0.5, -ab / aa * across], [0, across]])
