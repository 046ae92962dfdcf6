"""The values that a model's fields start with: a station's own, or those of an example."""

from faultbook.results.safety import Station

_MMI_EXAMPLE = {  # the station of the paper
    "failure_rate": 0.0075,
    "failure_safe_share": 0.999,
    "repair_rate": 0.4,
    "detection_rate": 0.1,
    "error_rate": 0.00036,
    "error_safe_share": 0.99,
    "safe_recovery_rate": 12,
    "hazard_recovery_rate": 0.1,
    "stress_factor": 10,
}
_EXAMPLES: dict[str, dict[str, float]] = {
    "mmi": _MMI_EXAMPLE,
    "mmi-coupled": _MMI_EXAMPLE,
    "tmr": {"channel_rate": 1e-5, "diagnosis_h": 0.5, "repair_h": 0.5, "mission_h": 87_600},
    "fatigue": {"error_rate": 1e-4, "recovery_rate": 0.42, "shift_h": 12, "allowed_risk": 1e-6},
    "ergatic": {"staff": 10, "error_rate": 0.01, "shift_h": 6, "repair_rate": 0.4},
}


def starting_values(model: str, station: Station | None) -> dict[str, float]:
    """Return values by the keys of the model's inputs, or of a flow graph's quantities.

    There may be more of them than the model takes.
    """
    if station is None:
        return _EXAMPLES.get(model, {})
    history = station.history
    if model == "tmr":
        tmr = {name: one.value for name, one in history.tmr.inputs.items()}
        repair_rate = tmr.get("channel_repair_rate_per_h") or tmr["repair_rate_per_h"]
        channel_rate = history.tmr.safety.channel_rate_per_h.value
        return tmr | {"channel_rate": channel_rate, "repair_h": 1 / repair_rate}
    if model == "fatigue":
        rest = {name: one.value for name, one in history.fatigue.inputs.items()}
        return rest | {
            "error_rate": rest["dangerous_error_rate_per_h"],
            "recovery_rate": rest["rest_recovery_rate_per_h"],
            "allowed_risk": history.fatigue.allowed_risk,
            "rest_given_h": history.fatigue.rest_given_h,
        }
    if model == "ergatic":
        staff = {name: one.value for name, one in history.ergatic.inputs.items()}
        return staff | {
            "staff": history.ergatic.staff,
            "error_rate": staff["dangerous_error_rate_per_h"],
            "repair_rate": staff["repair_rate_per_h"],
        }
    inputs = {name: one.value for name, one in history.mmi.inputs.items()}
    if model == "flow":
        shares = ("k_h", "k_am", "k_zm", "k_hm", "p_hazardous")
        inputs |= {name: getattr(history.mmi, name).value for name in shares}
        return inputs | {"q_per_outage": history.ergatic.q_per_outage.value}
    values = {name.removesuffix("_per_h"): value for name, value in inputs.items()}
    # The report works from the two rates. The share that goes with them may be the logged one.
    for event in ("failure", "error"):
        total = values[f"{event}_rate"]
        if total:
            values[f"{event}_safe_share"] = 1 - values[f"dangerous_{event}_rate"] / total
    return values
