"""2-out-of-3 voting at one station: its declared equipment, or a what-if."""

import dataclasses

import numpy as np
from msgspec.structs import replace

from faultbook.assess.case import curve_with_band
from faultbook.assess.equipment import Equipment
from faultbook.assess.mmi import hazard_of
from faultbook.assess.parameters import MACHINE, OPERATOR
from faultbook.assess.solution import Solution, parties
from faultbook.assess.uncertainty import Draws
from faultbook.models import mmi, tmr
from faultbook.models.arrays import ratio
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.results.assessed import Bounds, WindowBounds
from faultbook.results.common import Curve
from faultbook.results.fitted import VotedFit
from faultbook.results.safety import Halving, Hazard, Tmr, TmrAvailability, TmrSafety, VotingGain

# With no common cause, voting would promise a gain that no equipment gives. Where none is stated,
# the station's what-if takes the highest β of IEC 61508-6, annex D.
_CAUTIOUS_BETA = 0.1


def assess_tmr(
    history: Solution, voted: VotedFit | None, station_law: RepairLaw
) -> tuple[Tmr, list[Halving], WindowBounds]:
    """Solve the voting, with the gains of halving its two times, and the bounds of a what-if."""
    case, declared = history.case, history.equipment
    equipment = declared or Equipment(case, MACHINE, history.window.machine, station_law)
    draws = case.draw(equipment.inputs() | case.assume("mission_h"))
    what_if: WindowBounds = {}
    if declared and voted:
        hazard, alone = hazard_of(history, "voted"), hazard_of(history, "voted_alone")
        channel = replace(voted.channel, mu_per_h=draws.inputs[equipment.party.repair])
        voted = replace(voted, channel=channel)
    else:
        counted = case.draw(equipment.inputs(logs_alone=True))
        what_if = _bound_what_if(equipment, draws, counted)
        hazard, alone, voted = _what_if(equipment, draws), _what_if(equipment, counted), None
    result = Tmr(
        what_if=voted is None,
        equipment=voted,
        repair_law=equipment.law.family,
        safety=_safety(equipment, draws, hazard),
        logs_alone=alone,
        availability=_availability(equipment, draws),
        by_diagnosis_h=_by_diagnosis(equipment, draws),
        inputs={**draws.inputs, **equipment.party.describe_rates(draws)},
        station_if_voted=None if voted else _vote_at_station(history, equipment),
    )
    return result, _halvings(equipment, draws) if voted else [], what_if


def _vote_at_station(history: Solution, equipment: Equipment) -> VotingGain:
    """Solve the station with its equipment voting, and with its operators as they are."""
    inputs = {**history.draws.inputs, **equipment.inputs()}
    if inputs["beta"].method == "assumed_default":
        ends = dict.fromkeys(("value", "lower", "upper"), _CAUTIOUS_BETA)
        inputs["beta"] = replace(inputs["beta"], **ends)
    draws = history.case.draw(inputs)
    solved = mmi.solve_independent(*parties(draws))
    of_operator = solved.p_working * OPERATOR.dangerous_rate(draws)
    rate = equipment.hazard(draws)[1] + of_operator
    return VotingGain(hazard_rate_per_h=draws.estimate(rate), beta=inputs["beta"])


def _what_if(equipment: Equipment, draws: Draws) -> Hazard:
    k_h, rate = equipment.hazard(draws)
    return Hazard(
        k_a=draws.estimate(1 - k_h),
        k_h=draws.estimate(k_h),
        hazard_rate_per_h=draws.estimate(rate),
        verdict=None,
    )


def _bound_what_if(equipment: Equipment, draws: Draws, counted: Draws) -> WindowBounds:
    target = equipment.thr_per_h
    if target is None:
        return {}

    def find_bounds(inputs: Draws) -> Bounds:
        _, rate = equipment.hazard(inputs)
        lower, upper = equipment.limits(inputs, rate)
        confidence, value = equipment.case.targets.confidence, inputs.value(rate)
        return Bounds(value=value, lower=lower, upper=upper, target=target, confidence=confidence)

    alone = find_bounds(counted)
    hours = equipment.hours_needed(counted, alone)
    return {"voted": find_bounds(draws), "voted_alone": replace(alone, hours_needed=hours)}


def _safety(equipment: Equipment, draws: Draws, hazard: Hazard) -> TmrSafety:
    channel_rate = equipment.party.dangerous_rate(draws)
    channels = equipment.channels(draws, channel_rate)
    rate = equipment.units * tmr.hazard_rate(channels)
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
        verdict=None,
    )


def _availability(equipment: Equipment, draws: Draws) -> TmrAvailability:
    rate = equipment.party.total_rate(draws)
    channels = equipment.channels(draws, rate)
    voting = tmr.two_of_three(channels)
    pair = tmr.two_of_two(dataclasses.replace(channels, law=EXPONENTIAL))  # no law moves a share
    return TmrAvailability(
        channel_rate_per_h=draws.estimate(rate),
        unavailability=draws.estimate(equipment.any_unit(voting.k_h)),
        outage_rate_per_h=draws.estimate(equipment.units * voting.hazard_rate_per_h),
        two_of_two_unavailability=draws.estimate(equipment.any_unit(pair.k_degraded)),
    )


def _by_diagnosis(equipment: Equipment, draws: Draws) -> Curve:
    hours = np.geomspace(0.1, max(10_000, 10 * draws["diagnosis_h"][0]), 16)
    channels = equipment.channels(draws, equipment.party.dangerous_rate(draws), hours[:, None])
    return curve_with_band(draws, hours, equipment.units * tmr.hazard_rate(channels))


def _halvings(equipment: Equipment, draws: Draws) -> list[Halving]:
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
