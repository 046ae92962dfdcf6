"""How many digits a number gets, so that it keeps its meaning."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

_LARGE = 10_000_000
_SMALL = Decimal("0.001")
_NEAR_ONE = Decimal("0.9")
# Rounding outwards must not take 0.30000000000000004 for more than 0.3.
_DENOISE = Context(prec=9)
_OUTWARDS = (ROUND_HALF_UP, ROUND_FLOOR, ROUND_CEILING)


def round_to_digits(x: float, digits: int = 3) -> Decimal:
    """Round to significant digits. Whole digits stay, and what is under 1 stays under 1."""
    exact = Decimal(repr(float(x)))
    if not exact.is_finite() or not exact:
        return exact if exact else Decimal(0)
    place = exact.adjusted() - digits + 1
    if abs(exact) < _LARGE:
        place = min(place, 0)
    if Decimal("0.99") < exact < 1:
        place = min(place, (1 - exact).adjusted() - min(digits, 2) + 1)
    return _at(exact, place, ROUND_HALF_UP)


def fit_to_interval(value: float, lower: float, upper: float) -> list[Decimal]:
    """Round to the digits that the interval's width supports, and the limits outwards."""
    middle, low, high = (Decimal(repr(float(x))) for x in (value, lower, upper))
    if middle > _NEAR_ONE and high <= 1:
        middle, high, low = _round_outwards(1 - middle, 1 - high, 1 - low)
        return [1 - middle, 1 - low, 1 - high]
    return _round_outwards(middle, low, high)


def needs_exponent(x: Decimal) -> bool:
    return bool(x) and not _SMALL <= abs(x) < _LARGE


def _round_outwards(*exact: Decimal) -> list[Decimal]:
    value, lower, upper = numbers = [_DENOISE.plus(x) for x in exact]
    width = upper - lower
    shown = []
    for x, direction in zip(numbers, _OUTWARDS, strict=True):
        if not x or not x.is_finite():
            shown.append(x if x else Decimal(0))
            continue
        place = x.adjusted() - 1
        if value and value.is_finite() and value.adjusted() == x.adjusted() - 1:
            place -= 1
        if width and width.is_finite():
            place = min(place, (width / 3).adjusted())
        shown.append(_at(x, place, direction))
    return shown


def _at(x: Decimal, place: int, direction: str) -> Decimal:
    result = x.quantize(Decimal(1).scaleb(place), direction)
    return _at(x, place - 1, direction) if result == 1 and x < 1 else result
