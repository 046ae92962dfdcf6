"""Words and numbers in the report's language."""

from dataclasses import dataclass
from decimal import Decimal

from faultbook.messages.catalogue import catalogue, filled
from faultbook.report import digits as rounding

SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Locale:
    """One language's catalogue and number format. The machine's own locale plays no part."""

    language: str

    def text(self, key: str, /, **args: object) -> str:
        """The message, with `args` as given; a missing key is a KeyError."""
        return filled(catalogue(self.language)[key], self.language, args)

    def has(self, key: str) -> bool:
        return key in catalogue(self.language)

    def group(self, name: str) -> str:
        """A built-in device type or cause in this language; a user's own name as it is."""
        return catalogue(self.language).get(f"group.{name}", name)

    def number(self, x: float, digits: int = 3) -> str:
        """`digits` significant digits, and more where fewer would round a probability to 1."""
        return self.decimal(rounding.rounded(x, digits).normalize())

    def count(self, n: int) -> str:
        return self._plain(Decimal(n))

    def percent(self, share: float, digits: int = 3) -> str:
        return f"{self._plain((rounding.rounded(share, digits) * 100).normalize())}%"

    def decimal(self, x: Decimal, like: Decimal | None = None) -> str:
        """Exactly these digits, in the notation of a neighbour `like` of about the same size."""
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
