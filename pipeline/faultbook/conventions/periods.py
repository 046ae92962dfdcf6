"""Reporting periods: a quarter (2025Q4) or a year (2025)."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Self


@dataclass(frozen=True, order=True)
class Period:
    year: int
    quarter: int | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        found = re.fullmatch(r"((?:19|20|21)\d\d)(?:[- ]?Q([1-4]))?", text.strip().upper())
        if not found:
            raise ValueError("write a quarter as 2025Q4, or a year as 2025")
        return cls(int(found[1]), int(found[2]) if found[2] else None)

    @classmethod
    def quarter_of(cls, day: date) -> Self:
        return cls(day.year, (day.month - 1) // 3 + 1)

    @property
    def start(self) -> date:
        return date(self.year, 3 * (self.quarter or 1) - 2, 1)

    @property
    def end(self) -> date:
        """The first day after the period."""
        return self.shifted(1).start

    def shifted(self, periods: int) -> "Period":
        if self.quarter is None:
            return Period(self.year + periods)
        year, index = divmod(4 * self.year + self.quarter - 1 + periods, 4)
        return Period(year, index + 1)

    def __str__(self) -> str:
        return f"{self.year}Q{self.quarter}" if self.quarter else str(self.year)
