"""The solver of each entry in the table of models: checked inputs in, named outputs out."""

from collections.abc import Mapping
from typing import TypeAlias

from numpy.typing import ArrayLike

from faultbook.messages.problems import refusal
from faultbook.models import ergatic, fatigue, mmi, tmr
from faultbook.models.arrays import Array, ratio
from faultbook.solving.input_checks import CheckedInputs, existing_file

OutputArrays: TypeAlias = dict[str, Array]


def solve_mmi(given: CheckedInputs) -> OutputArrays:
    return _safety_outputs(
        mmi.solve_independent(*mmi_parties(given.numbers), given.numbers.get("time_h")), given
    )


def solve_mmi_coupled(given: CheckedInputs) -> OutputArrays:
    inputs = given.numbers
    coupling = inputs["stress_factor"], inputs["interlocked_safe_share"]
    return _safety_outputs(
        mmi.solve_coupled(*mmi_parties(given.numbers), *coupling, inputs.get("time_h")), given
    )


def mmi_parties(inputs: Mapping[str, ArrayLike]) -> tuple[mmi.Machine, mmi.Operator]:
    """Make the equipment and the operator from the inputs of the two MMI models."""
    machine = mmi.Machine.from_share(
        inputs["failure_rate"],
        inputs["failure_safe_share"],
        inputs["repair_rate"],
        inputs["detection_rate"],
    )
    operator = mmi.Operator.from_share(
        inputs["error_rate"],
        inputs["error_safe_share"],
        inputs["safe_recovery_rate"],
        inputs["hazard_recovery_rate"],
    )
    return machine, operator


def _safety_outputs(state: mmi.Safety, given: CheckedInputs) -> OutputArrays:
    # A mean time belongs to the steady state alone.
    steady = "time_h" not in given.numbers
    return {key: x for key, x in vars(state).items() if steady or key != "mean_safe_time_h"}


def solve_tmr(given: CheckedInputs) -> OutputArrays:
    inputs, law = given.numbers, given.law
    channels = tmr.Channels(
        inputs["channel_rate"], inputs["diagnosis_h"], inputs["repair_h"], inputs["beta"], law
    )
    if not (channels.restoration_h if law.family == "exponential" else inputs["repair_h"]).all():
        raise refusal("model_input.no_restoration")
    three, two = tmr.two_of_three(channels), tmr.two_of_two(channels)
    found = {name: getattr(three, name) for name in ("k_a", "k_h", "hazard_rate_per_h", "mttf_h")}
    if "mission_h" in inputs:
        found["q_mission"] = tmr.q_mission(channels, inputs["mission_h"])
    if "allowed_rate" in inputs:
        found["max_diagnosis_h"] = tmr.max_diagnosis_h(channels, inputs["allowed_rate"])
        found["max_channel_rate_per_h"] = tmr.max_channel_rate_per_h(
            channels, inputs["allowed_rate"]
        )
        found["min_channel_mttf_h"] = ratio(1.0, found["max_channel_rate_per_h"])
    found["two_of_two_hazard_rate_per_h"] = two.hazard_rate_per_h
    found["two_of_two_unavailability"] = two.k_degraded
    return found


def solve_fatigue(given: CheckedInputs) -> OutputArrays:
    inputs = given.numbers
    rates, usual = (inputs["error_rate"], inputs["recovery_rate"]), inputs["usual_rest_h"]
    found = {
        "rest_h": fatigue.rest_h(*rates, inputs["shift_h"], inputs["allowed_risk"], usual),
        "rest_h_published": fatigue.rest_h_published(*rates, inputs["allowed_risk"], usual),
    }
    if "rest_given_h" in inputs:
        found["shift_risk"] = fatigue.shift_risk(
            *rates, inputs["shift_h"], inputs["rest_given_h"], usual
        )
    if "time_h" in inputs:
        if "rest_given_h" not in inputs:
            raise refusal("usage.needs", name="time-h", other="rest-given-h")
        exact = fatigue.exact_rate_per_h(*rates, inputs["time_h"], inputs["rest_given_h"], usual)
        found["error_rate_per_h"] = exact
    return found


def solve_ergatic(given: CheckedInputs) -> OutputArrays:
    inputs, law = given.numbers, given.law
    if given.structure and "staff" not in inputs:
        from faultbook.solving.staff_file import read_staff  # pydantic is slow to load

        staff = read_staff(existing_file(given.structure), inputs.get("error_rate"))
    elif not given.structure and "staff" in inputs and "error_rate" in inputs:
        staff = ergatic.Participant(inputs["staff"] * inputs["error_rate"])
    else:
        raise refusal("usage.staff")
    repair_h, allowed_h = 1 / inputs["repair_rate"], inputs["allowed_downtime_h"]
    found = {
        "q_shift": ergatic.risk(staff, inputs["shift_h"]),
        "q_per_outage": ergatic.risk_per_outage(staff, repair_h, allowed_h, law),
    }
    if "time_h" in inputs:
        outage = inputs["failed_at_h"], repair_h, allowed_h
        course = ergatic.course(staff, inputs["time_h"], inputs["equipment_rate"], *outage)
        found |= {"hazard_rate_per_h": course.hazard_rate_per_h, "q_by_time": course.q}
    elif timed := set(given.stated) & {"failed_at_h", "equipment_rate"}:
        raise refusal("usage.needs", name=min(timed).replace("_", "-"), other="time-h")
    return found
