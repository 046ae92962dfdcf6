"""Reporting periods: a month (2025-11), a quarter (2025Q4) or a year (2025)."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

# The year of every figure "a year". Observed hours come from the calendar instead.
YEAR_H = 8760.0
QUARTER_H = YEAR_H / 4

_WRITTEN = re.compile(r"((?:19|20|21)\d\d)(?:[- ]?Q([1-4])|-(0[1-9]|1[0-2]))?", re.ASCII)


@dataclass(frozen=True)
class Period:
    """A month, a quarter or a year. A draft ends early, with the day `draft_until`."""

    year: int
    quarter: int | None = None
    month: int | None = None
    draft_until: date | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        found = _WRITTEN.fullmatch(text.strip().upper())
        if not found:
            raise ValueError("write a month as 2025-11, a quarter as 2025Q4, or a year as 2025")
        quarter, month = (int(part) if part else None for part in found.groups()[1:])
        return cls(int(found[1]), quarter, month)

    @classmethod
    def quarter_of(cls, day: date) -> Self:
        return cls(day.year, (day.month - 1) // 3 + 1)

    @classmethod
    def month_of(cls, day: date) -> Self:
        return cls(day.year, month=day.month)

    @property
    def months(self) -> int:
        if self.month:
            return 1
        return 3 if self.quarter else 12

    @property
    def start(self) -> date:
        return date(self.year, self.month or 3 * (self.quarter or 1) - 2, 1)

    @property
    def end(self) -> date:
        """Return the first day that is not reported."""
        return self.draft_until + timedelta(1) if self.draft_until else self.shift(1).start

    def shift(self, periods: int) -> "Period":
        """Return the whole period of this length that begins so many periods later."""
        year, month = divmod(12 * self.year + self.start.month - 1 + periods * self.months, 12)
        return Period(year, self.quarter and month // 3 + 1, self.month and month + 1)

    def __lt__(self, other: "Period") -> bool:
        return (self.end, self.months) < (other.end, other.months)

    def __le__(self, other: "Period") -> bool:
        return not other < self

    def __str__(self) -> str:
        if self.month:
            return f"{self.year}-{self.month:02}"
        return f"{self.year}Q{self.quarter}" if self.quarter else str(self.year)
