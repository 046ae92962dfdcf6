"""Words and numbers in the report's language."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

from faultbook.messages.catalogue import catalogue, fill_template
from faultbook.report import digits as rounding

SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SMALLEST_PERCENT = 1e-4
_STATED_DIGITS = 12  # a number that the user gave keeps them all
LONGEST_CLOCK_H = 24  # a longer time is given in hours alone


@dataclass(frozen=True)
class Locale:
    """One language's catalogue and number format. The machine's own locale plays no part."""

    language: str

    def text(self, key: str, /, **args: object) -> str:
        """Fill in a message with `args` as given. A missing key is a KeyError."""
        return fill_template(catalogue(self.language)[key], self.language, args)

    def has(self, key: str) -> bool:
        return key in catalogue(self.language)

    def group(self, name: str) -> str:
        """Translate a built-in device type or cause, and leave a user's own name as it is."""
        return catalogue(self.language).get(f"group.{name}", name)

    def number(self, x: float, digits: int = 3) -> str:
        """Write `digits` significant digits, and more where a probability would round to 1."""
        return self.decimal(rounding.round_to_digits(x, digits).normalize())

    def count(self, n: int) -> str:
        return self._plain(Decimal(n))

    def percent(self, share: float, digits: int = 3) -> str:
        """Write a share in per cent. One too small for that is only said to be below 0.01%."""
        if 0 < share < SMALLEST_PERCENT and digits < _STATED_DIGITS:
            return self.text("report.below", limit=self.percent(SMALLEST_PERCENT))
        return f"{self._plain((rounding.round_to_digits(share, digits) * 100).normalize())}%"

    def duration(self, hours: float, direction: str = ROUND_HALF_UP) -> str:
        """Write a time, such as 40 s, 2.5 min, 2 h 35 min or 1,250 h."""
        if hours >= LONGEST_CLOCK_H:
            return self.text("report.time.h", h=self.number(hours, 2))
        minutes = Decimal(f"{60 * hours:.9g}")
        if minutes < 10:
            unit, amount = ("s", 60 * minutes) if 0 < minutes < 1 else ("min", minutes)
            short = Context(prec=2, rounding=direction).normalize(amount)
            return self.text(f"report.time.{unit}", **{unit: self.decimal(short)})
        h, rest = divmod(int(minutes.to_integral_value(direction)), 60)
        return self.text(
            f"report.time.{'h_min' if h and rest else 'h' if h else 'min'}", h=h, min=rest
        )

    def decimal(self, x: Decimal, like: Decimal | None = None) -> str:
        """Write exactly these digits, in the notation of a neighbour `like` of similar size."""
        if x.is_infinite():
            return "−∞" if x < 0 else "∞"
        alike = x and like and like.is_finite() and abs(like.adjusted() - x.adjusted()) <= 1
        if not rounding.needs_exponent(like if like and alike else x):
            return self._plain(x)
        power = x.adjusted()
        return f"{self._plain(x.scaleb(-power))}×10{str(power).translate(SUPERSCRIPT)}"

    def _plain(self, x: Decimal) -> str:
        marks = catalogue(self.language)
        text = f"{x:,f}" if abs(x) >= int(marks["format.group_from"]) else f"{x:f}"
        whole, point, fraction = text.replace("-", "−").partition(".")
        whole = whole.replace(",", marks["format.group"])
        return whole + marks["format.decimal"] + fraction if point else whole
