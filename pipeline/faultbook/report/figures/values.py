"""Numbers inside figures, with the digits that the tables give them."""

from collections.abc import Sequence
from math import inf

from faultbook.report import digits
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate, OpenEstimate, Parameter

_FINEST_GAP = 1e-11  # to 1, that a float holds with a few digits


def format_estimate(estimate: Estimate | OpenEstimate | Parameter, locale: Locale) -> str:
    """Write the value alone, or else the only bound that says anything, rounded outwards."""
    value, lower, upper = (
        inf if x is None else x for x in (estimate.value, estimate.lower, estimate.upper)
    )
    if lower == upper:
        return locale.number(value)
    middle, low, high = digits.fit_to_interval(value, lower, upper)
    if value == lower == 0:
        return f"<\u00a0{locale.decimal(high)}"
    if value == upper and value in (1, inf):
        return f">\u00a0{locale.decimal(low)}"
    return locale.decimal(middle)


def format_stated(x: float, locale: Locale) -> str:
    """Write a number that the user gave, with all its digits."""
    return locale.number(x, 12)


def equation(symbol: str, value: str) -> str:
    """Join a symbol to its value with "=", unless the value is a bound such as "< 0.1"."""
    return f"{symbol} {value}" if value[0] in "<>" else f"{symbol} = {value}"


def format_share(share: float, rest: float, locale: Locale, digits: int = 3) -> str:
    """Write a share, or "1 − rest" where a float cannot tell it from 1."""
    if 0 < rest < _FINEST_GAP:
        return f"1 − {locale.number(rest, min(digits, 3))}"
    return locale.number(share, digits)


def format_shares(shares: Sequence[float], locale: Locale) -> list[str]:
    """Write shares that sum to 1."""
    rests = (sum(shares[:place]) + sum(shares[place + 1 :]) for place in range(len(shares)))
    return [format_share(s, rest, locale) for s, rest in zip(shares, rests, strict=True)]
