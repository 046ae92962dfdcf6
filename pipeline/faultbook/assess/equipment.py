"""Equipment that votes 2 out of 3, with the parameters of one window."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import gamma

from faultbook.assess.case import Case
from faultbook.assess.parameters import CHANNEL, Party
from faultbook.assess.uncertainty import Array, Draws
from faultbook.models import tmr
from faultbook.models.arrays import at_least_one
from faultbook.models.repair import RepairLaw
from faultbook.results.assessed import Bounds
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process, WindowFit

CHANNELS = 3


@dataclass(frozen=True)
class Equipment:
    """`process` gives one channel's rates. For a what-if it is the station's own."""

    case: Case
    party: Party
    process: Process
    law: RepairLaw
    units: int = 1
    outvoted: int = 0  # the times that two channels may have been dangerously failed together

    @property
    def thr_per_h(self) -> float | None:
        return self.case.targets.tmr_thr_per_h or self.case.targets.thr_per_h

    @property
    def observed_h(self) -> float:
        return self.process.exposure_h / (CHANNELS * self.units)

    def inputs(self, *, logs_alone: bool = False) -> dict[str, Parameter]:
        found = self.party.inputs(self.process, self.case.assumptions, self.case.confidence)
        found |= self.case.assume("diagnosis_h", "beta")
        if logs_alone:
            return self.party.logs_alone(self.process, found, self.case.confidence)
        return found

    def channels(self, draws: Draws, rate: Array, diagnosis_h: Array | None = None) -> tmr.Channels:
        period = draws["diagnosis_h"] if diagnosis_h is None else diagnosis_h
        return tmr.Channels(rate, period, 1 / draws[self.party.repair], draws["beta"], self.law)

    def dangerous_channels(self, draws: Draws) -> tmr.Channels:
        return self.channels(draws, self.party.dangerous_rate(draws))

    def any_unit(self, chance: Array) -> Array:
        with np.errstate(divide="ignore"):
            return at_least_one(-self.units * np.log1p(-chance))

    def hazard(self, draws: Draws) -> tuple[Array, Array]:
        """Return K_h and the hazard rate of all the units together."""
        voting = tmr.two_of_three(self.dangerous_channels(draws))
        return self.any_unit(voting.k_h), self.units * voting.hazard_rate_per_h

    def limits(self, draws: Draws, rate: Array) -> tuple[float, float]:
        """Bound the hazard rate, and no lower than the hazards which did happen allow."""
        confidence = self.case.targets.confidence
        lower, upper = draws.bounds(rate, confidence)
        if self.outvoted:
            upper = max(upper, float(gamma.ppf(confidence, self.outvoted + 1)) / self.observed_h)
        return lower, upper

    def hours_needed(self, counted: Draws, bounds: Bounds) -> float:
        """Count the station's hours with no dangerous failure that would prove the target."""
        if bounds.upper <= bounds.target:
            return 0.0
        channels, confidence = self.dangerous_channels(counted), bounds.confidence
        limits = tmr.max_channel_rate_per_h(channels, bounds.target / self.units)
        highest, _ = counted.bounds(limits, confidence)
        hours = hours_to_show(self.process.dangerous, self.process.exposure_h, highest, confidence)
        if self.party is CHANNEL:  # all of them gather the evidence side by side
            hours /= CHANNELS * self.units
        if self.outvoted:
            direct = hours_to_show(self.outvoted, self.observed_h, bounds.target, confidence)
            return max(hours, direct)
        return hours


def hours_to_show(events: int, observed_h: float, thr_per_h: float, confidence: float) -> float:
    """Count the further hours with no hazard that bring the exact upper bound down to the THR."""
    return max(0.0, float(gamma.ppf(confidence, events + 1)) / thr_per_h - observed_h)


def find_voted_equipment(case: Case, window: WindowFit) -> Equipment | None:
    """Find the station's voted equipment, if it has any in service in the window."""
    voting, channel = case.voting, window.channel
    if not voting or not channel or not channel.lambda_per_h:
        return None
    # Only records that got through the vote are among the station's dangerous ones.
    pairs = min(channel.dangerous, window.machine.dangerous) // 2
    return Equipment(case, CHANNEL, channel, voting.law, voting.units, min(voting.unmasked, pairs))
