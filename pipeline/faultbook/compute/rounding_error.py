"""Keeps the last digits of a sum, which differ between processors, out of p-values."""

_LEAST_GAIN = 1e-8
_SHARE_OF_THE_TOTAL = 1e-12


def gain_beyond_rounding(larger: float, smaller: float) -> float:
    """Return the difference of two log-likelihoods or deviances, or 0 if it is rounding error.

    Near 0, a chi-square or F tail with one degree of freedom falls as the square root of its
    statistic. So an error of 1e-14 in two equal fits would move the p-value by 1e-7.
    """
    gain = larger - smaller
    return gain if gain > _LEAST_GAIN + _SHARE_OF_THE_TOTAL * abs(larger) else 0.0
