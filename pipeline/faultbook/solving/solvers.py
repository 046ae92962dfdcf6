"""The solver of each entry in the table of models: checked inputs in, named outputs out."""

from typing import TypeAlias

from faultbook.messages.problems import refused
from faultbook.models import ergatic, fatigue, mmi, tmr
from faultbook.models.arrays import Array, ratio
from faultbook.solving.input_checks import Given, file_path

Solved: TypeAlias = dict[str, Array]


def solve_mmi(given: Given) -> Solved:
    return _state(mmi.independent(*_parties(given), given.numbers.get("time_h")), given)


def solve_mmi_coupled(given: Given) -> Solved:
    v = given.numbers
    coupling = v["stress_factor"], v["interlocked_safe_share"]
    return _state(mmi.coupled(*_parties(given), *coupling, v.get("time_h")), given)


def _parties(given: Given) -> tuple[mmi.Machine, mmi.Operator]:
    v = given.numbers
    machine = mmi.Machine.from_share(
        v["failure_rate"], v["failure_safe_share"], v["repair_rate"], v["detection_rate"]
    )
    operator = mmi.Operator.from_share(
        v["error_rate"], v["error_safe_share"], v["safe_recovery_rate"], v["hazard_recovery_rate"]
    )
    return machine, operator


def _state(state: mmi.Safety, given: Given) -> Solved:
    # A mean time belongs to the steady state alone.
    steady = "time_h" not in given.numbers
    return {key: x for key, x in vars(state).items() if steady or key != "mean_safe_time_h"}


def solve_tmr(given: Given) -> Solved:
    v, law = given.numbers, given.law
    channels = tmr.Channels(v["channel_rate"], v["diagnosis_h"], v["repair_h"], v["beta"], law)
    if not (channels.restoration_h if law.family == "exponential" else v["repair_h"]).all():
        raise refused("model_input.no_restoration")
    three, two = tmr.two_of_three(channels), tmr.two_of_two(channels)
    found = {name: getattr(three, name) for name in ("k_a", "k_h", "hazard_rate_per_h", "mttf_h")}
    if "mission_h" in v:
        found["q_mission"] = tmr.q_mission(channels, v["mission_h"])
    if "allowed_rate" in v:
        found["max_diagnosis_h"] = tmr.max_diagnosis_h(channels, v["allowed_rate"])
        found["max_channel_rate_per_h"] = tmr.max_channel_rate_per_h(channels, v["allowed_rate"])
        found["min_channel_mttf_h"] = ratio(1.0, found["max_channel_rate_per_h"])
    found["two_of_two_hazard_rate_per_h"] = two.hazard_rate_per_h
    found["two_of_two_unavailability"] = two.k_degraded
    return found


def solve_fatigue(given: Given) -> Solved:
    v = given.numbers
    rates, usual = (v["error_rate"], v["recovery_rate"]), v["usual_rest_h"]
    found = {
        "rest_h": fatigue.rest_h(*rates, v["shift_h"], v["allowed_risk"], usual),
        "rest_h_published": fatigue.rest_h_published(*rates, v["allowed_risk"], usual),
    }
    if "rest_given_h" in v:
        found["shift_risk"] = fatigue.shift_risk(*rates, v["shift_h"], v["rest_given_h"], usual)
    if "time_h" in v:
        if "rest_given_h" not in v:
            raise refused("usage.needs", name="time-h", other="rest-given-h")
        exact = fatigue.exact_rate_per_h(*rates, v["time_h"], v["rest_given_h"], usual)
        found["error_rate_per_h"] = exact
    return found


def solve_ergatic(given: Given) -> Solved:
    v, law = given.numbers, given.law
    if given.structure and "staff" not in v:
        from faultbook.solving.staff_file import read_staff  # pydantic is slow to load

        staff = read_staff(file_path(given.structure), v.get("error_rate"))
    elif not given.structure and "staff" in v and "error_rate" in v:
        staff = ergatic.Member(v["staff"] * v["error_rate"])
    else:
        raise refused("usage.staff")
    repair_h, allowed_h = 1 / v["repair_rate"], v["allowed_downtime_h"]
    found = {
        "q_shift": ergatic.risk(staff, v["shift_h"]),
        "q_per_outage": ergatic.risk_per_outage(staff, repair_h, allowed_h, law),
    }
    if "time_h" in v:
        outage = v["failed_at_h"], repair_h, allowed_h
        course = ergatic.course(staff, v["time_h"], v["equipment_rate"], *outage)
        found |= {"hazard_rate_per_h": course.hazard_rate_per_h, "q_by_time": course.q}
    elif timed := given.stated & {"failed_at_h", "equipment_rate"}:
        raise refused("usage.needs", name=min(timed).replace("_", "-"), other="time-h")
    return found
