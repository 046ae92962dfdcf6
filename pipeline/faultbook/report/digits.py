"""How many digits a number gets, so that it keeps its meaning."""

from decimal import ROUND_HALF_UP, Decimal

_LARGE = 10_000_000
_SMALL = Decimal("0.001")


def rounded(x: float, digits: int = 3, direction: str = ROUND_HALF_UP) -> Decimal:
    """To significant digits. Whole digits stay, and what is just under 1 stays under 1."""
    exact = Decimal(repr(float(x)))
    if not exact.is_finite() or not exact:
        return abs(exact) if not exact else exact
    place = exact.adjusted() - digits + 1
    if abs(exact) < _LARGE:
        place = min(place, 0)
    if Decimal("0.99") < exact < 1:
        place = min(place, (1 - exact).adjusted() - min(digits, 2) + 1)
    result = exact.quantize(Decimal(1).scaleb(place), direction)
    return rounded(x, digits + 1, direction) if result == 1 and exact < 1 else result


def needs_exponent(x: Decimal) -> bool:
    return bool(x) and not _SMALL <= abs(x) < _LARGE
