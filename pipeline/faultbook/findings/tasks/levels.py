"""How far a station's errors, failures or repair times stand above those of its like."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, sqrt
from typing import Literal, NamedTuple

from scipy.stats import norm

from faultbook.findings.tasks.equipment import shrink_excess
from faultbook.results.findings import Findings
from faultbook.results.safety import Station, Window

Cause = Literal["errors", "failures", "repairs"]


class Total(NamedTuple):
    """A level as `amount` over `base`: events over hours, or hours of repair over repairs.

    `events` says how sure it is: the independent events behind it.
    """

    amount: float
    base: float
    events: float

    def without(self, part: "Total") -> "Total":
        return Total(*(whole - own for whole, own in zip(self, part, strict=True)))


@dataclass(frozen=True)
class Excess:
    """One level against another, which is that of other stations or of earlier times."""

    own: Total
    other: Total

    @property
    def ratio(self) -> float:
        """Return the other level as a share of the own one."""
        return self.other.amount / self.other.base * self.own.base / self.own.amount

    @property
    def cut(self) -> float:
        """Return the share of the own level that would go, on coming down to the other."""
        return shrink_excess(1 - self.ratio, 1 / self.own.events)

    @property
    def p_value(self) -> float:
        """Return the one-sided chance of so large a ratio, by the normal law of its logarithm."""
        others = max(self.other.events, 1.0)
        ratio = self.ratio or self.own.base / self.own.amount / self.other.base
        return float(norm.cdf(log(ratio) / sqrt(1 / self.own.events + 1 / others)))


class Levels:
    """The network's totals, from which each station is left out in its turn."""

    def __init__(self, findings: Findings) -> None:
        known = findings.maintenance.stations if findings.maintenance else []
        self._sizes = {one.station: one.size for one in known if one.size}
        self.by_equipment = all(one.station in self._sizes for one in findings.stations)
        self._totals = {
            cause: self._add_up(findings.stations, cause)
            for cause in ("errors", "failures", "repairs")
        }

    def compare(self, station: Station, cause: Cause, *, period: bool) -> Excess | None:
        """Hold the history against the other stations, or the period against the time before."""
        history = self._total(station.station, station.history, cause)
        own = self._total(station.station, station.quarter, cause) if period else history
        other = (history if period else self._totals[cause]).without(own)
        if not (own.amount > 0 and own.events > 0 and other.base > 1e-6 * own.base):
            return None
        if period and cause != "repairs":
            # The rise itself scatters the history's counts, and must not excuse itself.
            other = other._replace(events=other.amount * own.events / own.amount)
        return Excess(own, other)

    def _add_up(self, stations: Sequence[Station], cause: Cause) -> Total:
        totals = [self._total(one.station, one.history, cause) for one in stations]
        return Total(*map(sum, zip(Total(0, 0, 0), *totals, strict=True)))

    def _total(self, name: str, window: Window, cause: Cause) -> Total:
        process = window.operator if cause == "errors" else window.machine
        rate = process.mu_per_h if cause == "repairs" else process.lambda_per_h
        if not rate or rate.basis != "fitted" or rate.events is None or not rate.exposure_h:
            return Total(0, 0, 0)
        independent = rate.events / rate.dispersion
        if cause == "repairs":
            return Total(rate.exposure_h, rate.events, independent)
        size = self._sizes[name] if cause == "failures" and self.by_equipment else 1
        return Total(rate.events, rate.exposure_h * size, independent)
