"""Rest and operator error.

Rest of τ hours scales the dangerous-error rate λ by P = exp(−ντ) (equations 14 and 16). To keep
the risk of a shift of t hours within r:

    τ ≥ ln(λt / −ln(1 − r)) / ν             (equation 18, with its sign and its risk corrected)

`error_rate` is the rate seen after `usual_rest_h` of rest: leave that at 0 for an unrested
operator, and give it for a logged rate. The model knows nothing of night work, or of tiring
during the shift.

Moiseenko, V. I. (undated). Оценка восстанавливаемости операторов автоматизированных систем
управления. Ukrainian State Academy of Railway Transport. UDC 656.2.08.
"""

import numpy as np
from numpy.typing import ArrayLike

from faultbook.models.arrays import Array, at_least_one, floats, ratio

_LARGEST_EXPONENT = 600.0


def unrested_rate_per_h(
    error_rate: ArrayLike, recovery_rate: ArrayLike, usual_rest_h: ArrayLike
) -> Array:
    """Return the rate with no rest, from one that was logged with the usual rest in it."""
    exponent = np.minimum(floats(recovery_rate) * floats(usual_rest_h), _LARGEST_EXPONENT)
    return floats(floats(error_rate) * np.exp(exponent))


def rest_h(
    error_rate: ArrayLike,
    recovery_rate: ArrayLike,
    shift_h: ArrayLike,
    allowed_risk: ArrayLike,
    usual_rest_h: ArrayLike = 0.0,
) -> Array:
    """Return the least rest that keeps a shift's risk within the allowed one."""
    excess = floats(error_rate) * floats(shift_h) / -np.log1p(-floats(allowed_risk))
    with np.errstate(divide="ignore"):
        return floats(np.maximum(floats(usual_rest_h) + np.log(excess) / floats(recovery_rate), 0))


def rest_h_published(
    error_rate: ArrayLike,
    recovery_rate: ArrayLike,
    allowed_risk: ArrayLike,
    usual_rest_h: ArrayLike = 0.0,
) -> Array:
    """Return the paper's equation 18 as printed.

    It is only for comparison: the rest that it gives grows as errors get rarer.
    """
    shortfall = np.log(ratio(-np.log(floats(allowed_risk)), error_rate))
    return floats(shortfall / floats(recovery_rate) - floats(usual_rest_h))


def shift_risk(
    error_rate: ArrayLike,
    recovery_rate: ArrayLike,
    shift_h: ArrayLike,
    rest_given_h: ArrayLike,
    usual_rest_h: ArrayLike = 0.0,
) -> Array:
    """Return the chance of a dangerous error in a shift after the given rest.

    This is the inverse of rest_h. It holds the rate at its starting value, and so is never below
    the exact chance.
    """
    rate = unrested_rate_per_h(
        error_rate, recovery_rate, floats(usual_rest_h) - floats(rest_given_h)
    )
    return at_least_one(rate * floats(shift_h))


def exact_rate_per_h(
    error_rate: ArrayLike,
    recovery_rate: ArrayLike,
    hours: ArrayLike,
    rest_given_h: ArrayLike,
    usual_rest_h: ArrayLike = 0.0,
) -> Array:
    """Return the rate of a first dangerous error, `hours` into the shift.

    It is Pλe^−Λ / (1 − P + Pe^−Λ), where Λ is λ times the hours.
    """
    rate = unrested_rate_per_h(error_rate, recovery_rate, usual_rest_h)
    recovery = floats(recovery_rate) * floats(rest_given_h)
    with np.errstate(divide="ignore"):
        log_odds = np.log(at_least_one(recovery)) + recovery + rate * floats(hours)
    return floats(rate * np.exp(-np.logaddexp(0, log_odds)))
