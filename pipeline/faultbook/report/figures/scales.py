"""Axes: their limits, their ticks, and where a value falls. Ticks are exact decimals."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from faultbook.report.digits import needs_exponent
from faultbook.report.locale import SUPERSCRIPT, Locale
from faultbook.results.common import Estimate

_MOST_LOG_TICKS = 8
# An interval's lower end may run this far under every value before it is cut to an arrow.
_DEEPEST_LOWER = 1e-3
_ARROW_SHARE = 0.08  # of an axis


@dataclass(frozen=True)
class Scale:
    """`warp` maps a value to the even scale on which `low` and `high` are given.

    `minor` holds the unlabelled ticks that let a log axis be read between its decades.
    """

    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    warp: Callable[[float], float] = float
    minor: Sequence[float] = ()

    @property
    def is_logarithmic(self) -> bool:
        return self.warp is _log

    def share(self, value: float) -> float:
        """0 at the low end and 1 at the high one; minus infinity for 0 on a log axis."""
        return (self.warp(value) - self.low) / (self.high - self.low)


def linear(
    values: Iterable[float],
    locale: Locale,
    *,
    tight: bool = False,
    whole: bool = False,
    steps: int = 5,
) -> Scale:
    """Ends on ticks, unless `tight`. With `whole`, no tick falls between whole numbers."""
    ordered = sorted(Decimal(f"{value:.15g}") for value in values)
    low, high = ordered[0], ordered[-1]
    if low == high:
        low, high = min(low, Decimal(0)), max(high, Decimal(0)) if high else Decimal(1)
    least = max((high - low) / steps, Decimal(whole))
    step = next(s for m in (1, 2, 5, 10) if (s := Decimal(m).scaleb(least.adjusted())) >= least)
    first, last = math.floor(low / step), math.ceil(high / step)
    if not tight:
        low, high = first * step, last * step
    ticks = [tick for i in range(first, last + 1) if low <= (tick := i * step) <= high]
    powers = needs_exponent(max(-low, high))
    places = max(0, -step.normalize().adjusted())
    labels = [_power(t, locale) if powers else _fixed(t, places, locale) for t in ticks]
    if high == 1:
        labels[-1] = "1"  # "1.000" would pass for a rounded probability
    return Scale(float(low), float(high), list(zip(map(float, ticks), labels, strict=True)))


def logarithmic(
    values: Iterable[float], locale: Locale, *, tight: bool = False, most: float = math.inf
) -> Scale:
    """Holds every positive value, and stops at `most`. Without one, it is a linear axis."""
    logs = sorted(math.log10(value) for value in values if value > 0)
    if not logs:
        return linear([0], locale)
    # The slack keeps points and targets off the frame. A decade always holds three ticks.
    span = logs[-1] - logs[0]
    slack = max(0 if tight else span / 20, (1.05 - span) / 2)
    high = min(logs[-1] + slack, max(math.log10(most), logs[-1]))
    low = min(logs[0] - slack, high - 1)
    stride = math.ceil((high - low) / _MOST_LOG_TICKS)
    multiples = (1, 2, 5) if high - low < 2 else (1,)
    exponents = [e for e in range(math.floor(low), math.ceil(high) + 1) if e % stride == 0]
    ticks = [Decimal(m).scaleb(e) for e in exponents for m in multiples]
    ticks = [tick for tick in ticks if low - 1e-9 <= math.log10(tick) <= high + 1e-9]
    powers = ticks[0].adjusted() < -3 or ticks[-1].adjusted() > 5
    labels = [_power(t, locale) if powers else _fixed(t, -t.adjusted(), locale) for t in ticks]
    if len(multiples) == 1:
        labels = [label.removeprefix("1×") for label in labels]
    between = [m * 10.0**e for e in exponents for m in range(2, 10)] if high - low < 4.5 else []
    minor = [value for value in between if low <= math.log10(value) <= high]
    return Scale(low, high, list(zip(map(float, ticks), labels, strict=True)), _log, minor)


def fitting(values: Sequence[float], locale: Locale) -> Scale:
    """An axis for a curve's x: logarithmic where the values span decades."""
    wide = 0 < 30 * min(values) < max(values)
    return (logarithmic if wide else linear)(values, locale, tight=True)


def around(
    estimates: Sequence[Estimate], also: Iterable[float], locale: Locale, most: float = math.inf
) -> Scale:
    """A log axis for these estimates, with room for the arrows of lone upper bounds."""
    shown = [x for e in estimates for x in (e.value, e.upper) if x > 0]
    deepest = min(shown, default=0) * _DEEPEST_LOWER
    values = [x for x in (*shown, *(e.lower for e in estimates if e.lower >= deepest), *also) if x]
    span = max(max(values) / min(values), 10) if values else 1
    tips = [e.upper / span**_ARROW_SHARE for e in estimates if not e.value]
    return logarithmic([*values, *tips], locale, most=most)


def percentages(shares: Iterable[float], locale: Locale) -> list[tuple[float, str]]:
    ticks = [(share, (Decimal(str(share)) * 100).normalize()) for share in shares]
    return [(share, _fixed(t, -int(t.as_tuple().exponent), locale) + "%") for share, t in ticks]


def _log(value: float) -> float:
    return math.log10(value) if value > 0 else -math.inf


def _fixed(tick: Decimal, places: int, locale: Locale) -> str:
    """Not Locale.decimal, which would turn some ticks of one axis into powers of ten."""
    if tick == tick.to_integral_value() and (places <= 0 or not tick):
        return locale.count(int(tick))
    return f"{tick:.{places}f}".replace(".", locale.text("format.decimal")).replace("-", "−")


def _power(tick: Decimal, locale: Locale) -> str:
    if tick in (0, 1):
        return str(int(tick))
    mantissa = tick.scaleb(-tick.adjusted()).normalize()
    digits = _fixed(mantissa, len(mantissa.as_tuple().digits) - 1, locale)
    return f"{digits}×10{str(tick.adjusted()).translate(SUPERSCRIPT)}"
