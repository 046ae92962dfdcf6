"""Conclusions about operators: where errors are rising, and when hours of rest may be advised."""

import math

from msgspec.structs import replace

from faultbook.findings.gate import Gate, Subject
from faultbook.results.network import Network, RecoveryFit, StationErrors
from faultbook.results.safety import Fatigue, RestAdvice


def flag_rising_errors(network: Network, gate: Gate, significance: float) -> Network:
    """Flag each station whose operator errors have risen beyond chance."""
    if network.errors is None:
        return network

    def judge(one: StationErrors) -> StationErrors:
        flagged, _ = gate.judge_excess(Subject("flag", [one.station]), one.q_value, significance)
        return replace(one, flagged=flagged)

    stations = [judge(one) for one in network.errors.stations]
    return replace(network, errors=replace(network.errors, stations=stations))


def advise_on_rest(fatigue: Fatigue, recovery: RecoveryFit) -> RestAdvice:
    """Say whether the paper's hours of rest may be prescribed, or why not."""
    if recovery.floor_per_h is not None:
        return "floor"
    if not recovery.nu_per_h or not recovery.rests_h or recovery.most_floor_share is None:
        return "assumed"
    if not fatigue.allowed_risk_stated or fatigue.status != "missed":
        return "not_needed"
    if fatigue.inputs["usual_rest_h"].method == "assumed_default":
        return "assumed"
    shortest_h, longest_h = recovery.rests_h
    if (
        fatigue.rest_given_h < shortest_h
        or max(fatigue.rest_h.upper, fatigue.rest_given_h) > longest_h
    ):
        return "not_observed"
    # A floor too low for the table to show may still lie above the allowed risk.
    floor = recovery.most_floor_share
    fading = (1 - floor) * math.exp(-recovery.nu_per_h.value * (fatigue.rest_given_h - shortest_h))
    if fatigue.shift_risk.value * floor >= fatigue.allowed_risk * (floor + fading):
        return "floor"
    return "prescribed"
