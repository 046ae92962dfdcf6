"""2-out-of-3 voting at one station: its declared equipment, or a what-if."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from faultbook.assess.case import Case, banded, repair_law
from faultbook.assess.parameters import CHANNEL, MACHINE, Party
from faultbook.assess.uncertainty import Array, Draws
from faultbook.assess.verdicts import borne_out, hazard_verdict, hours_to_show
from faultbook.models import tmr
from faultbook.models.arrays import at_least_one, ratio
from faultbook.models.repair import RepairLaw
from faultbook.results.common import Curve
from faultbook.results.fitted import Process, StationFit
from faultbook.results.safety import Halving, Hazard, Tmr, TmrAvailability, TmrSafety

_CHANNELS = 3


@dataclass(frozen=True)
class _Equipment:
    party: Party
    process: Process
    units: int
    law: RepairLaw
    thr_per_h: float | None
    outvoted: int = 0  # the times that two channels may have been dangerously failed together

    @property
    def observed_h(self) -> float:
        return self.process.exposure_h / (_CHANNELS * self.units)

    def channels(self, draws: Draws, rate: Array, diagnosis_h: Array | None = None) -> tmr.Channels:
        period = draws["diagnosis_h"] if diagnosis_h is None else diagnosis_h
        return tmr.Channels(rate, period, 1 / draws[self.party.repair], draws["beta"], self.law)

    def any_unit(self, chance: Array) -> Array:
        with np.errstate(divide="ignore"):
            return at_least_one(-self.units * np.log1p(-chance))


def assess_tmr(case: Case, fit: StationFit) -> tuple[Tmr, list[Halving]]:
    """Also what halving the diagnosis and the repair time would gain."""
    voted = fit.voted if fit.voted and fit.voted.channel.lambda_per_h else None
    thr = case.targets.tmr_thr_per_h or case.targets.thr_per_h
    if voted:
        # Only records that got through the vote are among the station's dangerous ones.
        pairs = min(voted.channel.dangerous, fit.history.machine.dangerous) // 2
        law, outvoted = repair_law(voted.repair_law), min(voted.unmasked, pairs)
        equipment = _Equipment(CHANNEL, voted.channel, voted.units, law, thr, outvoted)
    else:
        law = repair_law(fit.analysis.laws.get("repair_times"))
        equipment = _Equipment(MACHINE, fit.history.machine, 1, law, thr)
    party = equipment.party
    inputs = party.inputs(equipment.process, case.assumptions, case.confidence)
    inputs |= case.assume("diagnosis_h", "beta", "mission_h")
    draws = case.draw(inputs)
    counted = case.draw(party.logs_alone(equipment.process, inputs, case.confidence))
    if voted:
        voted = replace(voted, channel=replace(voted.channel, mu_per_h=inputs[party.repair]))
    result = Tmr(
        what_if=voted is None,
        equipment=voted,
        repair_law=equipment.law.family,
        safety=_safety(case, equipment, draws),
        logs_alone=_logs_alone(case, equipment, counted, _CHANNELS * voted.units if voted else 1),
        availability=_availability(equipment, draws),
        by_diagnosis_h=_by_diagnosis(equipment, draws),
        inputs=inputs | party.shown(inputs, draws),
    )
    return result, _halvings(equipment, draws) if voted else []


def _hazard(case: Case, equipment: _Equipment, draws: Draws) -> tuple[Hazard, Array]:
    voting = tmr.two_of_three(equipment.channels(draws, equipment.party.dangerous_rate(draws)))
    rate, k_h = equipment.units * voting.hazard_rate_per_h, equipment.any_unit(voting.k_h)
    verdict = hazard_verdict(draws, rate, equipment.thr_per_h, case.targets.confidence)
    if verdict and equipment.outvoted:
        verdict = borne_out(verdict, equipment.outvoted, equipment.observed_h)
    hazard = Hazard(
        k_a=draws.estimate(voting.k_a**equipment.units),
        k_h=draws.estimate(k_h),
        hazard_rate_per_h=draws.estimate(rate),
        verdict=verdict,
    )
    return hazard, rate


def _safety(case: Case, equipment: _Equipment, draws: Draws) -> TmrSafety:
    channel_rate = equipment.party.dangerous_rate(draws)
    channels = equipment.channels(draws, channel_rate)
    hazard, rate = _hazard(case, equipment, draws)
    longest = highest = None
    if equipment.thr_per_h:
        allowed = equipment.thr_per_h / equipment.units
        longest = draws.open_estimate(tmr.max_diagnosis_h(channels, allowed))
        highest = draws.estimate(tmr.max_channel_rate_per_h(channels, allowed))
    return TmrSafety(
        channel_rate_per_h=draws.estimate(channel_rate),
        k_a=hazard.k_a,
        k_h=hazard.k_h,
        hazard_rate_per_h=hazard.hazard_rate_per_h,
        mttf_h=draws.open_estimate(ratio(1.0, rate)),
        q_mission=draws.estimate(equipment.any_unit(tmr.q_mission(channels, draws["mission_h"]))),
        two_of_two_hazard_rate_per_h=draws.estimate(equipment.units * tmr.hazard_rate(channels, 2)),
        max_diagnosis_h=longest,
        max_channel_rate_per_h=highest,
        verdict=hazard.verdict,
    )


def _logs_alone(case: Case, equipment: _Equipment, draws: Draws, observed: int) -> Hazard:
    """`observed` channels gather the evidence side by side."""
    hazard, _ = _hazard(case, equipment, draws)
    if not (verdict := hazard.verdict):
        return hazard
    hours = 0.0
    if verdict.status != "met":
        channels = equipment.channels(draws, equipment.party.dangerous_rate(draws))
        limits = tmr.max_channel_rate_per_h(channels, verdict.target / equipment.units)
        highest, _ = draws.bounds(limits, verdict.confidence)
        process = equipment.process
        hours = hours_to_show(process.dangerous, process.exposure_h, highest, verdict.confidence)
        hours /= observed
        if count := equipment.outvoted:
            direct = hours_to_show(count, equipment.observed_h, verdict.target, verdict.confidence)
            hours = max(hours, direct)
    return replace(hazard, verdict=replace(verdict, hours_needed=hours))


def _availability(equipment: _Equipment, draws: Draws) -> TmrAvailability:
    rate = equipment.party.total_rate(draws)
    channels = equipment.channels(draws, rate)
    voting = tmr.two_of_three(channels)
    pair = tmr.two_of_two(channels)
    return TmrAvailability(
        channel_rate_per_h=draws.estimate(rate),
        unavailability=draws.estimate(equipment.any_unit(voting.k_h)),
        outage_rate_per_h=draws.estimate(equipment.units * voting.hazard_rate_per_h),
        two_of_two_unavailability=draws.estimate(equipment.any_unit(pair.k_degraded)),
    )


def _by_diagnosis(equipment: _Equipment, draws: Draws) -> Curve:
    hours = np.geomspace(0.1, max(10_000, 10 * draws["diagnosis_h"][0]), 16)
    channels = equipment.channels(draws, equipment.party.dangerous_rate(draws), hours[:, None])
    return banded(draws, hours, equipment.units * tmr.hazard_rate(channels))


def _halvings(equipment: _Equipment, draws: Draws) -> list[Halving]:
    party = equipment.party
    channels = tmr.Channels(
        party.dangerous_rate(draws)[0],
        draws["diagnosis_h"][0] * np.array([1, 0.5, 1]),
        np.array([1, 1, 0.5]) / draws[party.repair][0],
        draws["beta"][0],
        equipment.law,
    )
    now, diagnosed, repaired = (equipment.units * tmr.hazard_rate(channels)).tolist()
    return [
        Halving(time="diagnosis", figure="tmr_hazard_rate_per_h", before=now, after=diagnosed),
        Halving(time="repair", figure="tmr_hazard_rate_per_h", before=now, after=repaired),
    ]
