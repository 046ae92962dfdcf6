"""One model alone, with its inputs checked: what `faultbook model` and Python users call."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from faultbook.messages.problems import refusal
from faultbook.models import ergatic, fatigue, flow, mmi, tmr
from faultbook.models.arrays import Array, ratio
from faultbook.models.repair import RepairLaw
from faultbook.solving.flow_file import read_graph
from faultbook.solving.input_checks import USAGE, checked, numbers, repair_law
from faultbook.solving.model_table import MODELS, Input
from faultbook.solving.staff_file import read_staff
from faultbook.solving.yaml_entry import choices

_Arrays: TypeAlias = dict[str, Array]


class Outputs(Mapping[str, float | Array]):
    """A model's outputs, read-only, as `outputs.k_h` or `outputs["k_h"]`."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, float | Array]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> float | Array:
        return self._values[name]

    def __getattr__(self, name: str) -> float | Array:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"there is no output {name}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Outputs({self._values})"


def solve_model(name: str, /, **inputs: ArrayLike | os.PathLike[str] | None) -> Outputs:
    """Solve "mmi", "mmi-coupled", "tmr", "fatigue" or "ergatic".

    The inputs are the flags of `faultbook model NAME`, with _ for -. Numbers give numbers, and
    arrays broadcast to give arrays. A mean time or a limit may be infinite.
    Raises FaultbookError, naming the input, when one is missing, unknown or out of range.

    >>> solve_model("tmr", channel_rate=0.001, diagnosis_h=8, repair_h=2).mttf_h
    17500.0
    """
    if name not in MODELS:
        raise refusal(USAGE, f"There is no model {name}.", choices(str(name), list(MODELS)))
    given = {key.replace("-", "_"): value for key, value in inputs.items() if value is not None}
    values = checked(MODELS[name], given)
    law = repair_law(given.get("repair_law"), given.get("repair_shape"))
    if name == "tmr":
        found = _tmr(values, law)
    elif name == "fatigue":
        found = _fatigue(values)
    elif name == "ergatic":
        found = _ergatic(values, law, given)
    else:
        found = _mmi(values)
    shape = next(iter(values.values())).shape
    return Outputs(
        {key: np.full(shape, value) if shape else float(value) for key, value in found.items()}
    )


def solve_flow(path: str | os.PathLike[str], /, **quantities: ArrayLike) -> flow.Solution:
    """Solve the flow graph in a YAML file, given the fitted quantities that it names.

    Arrays broadcast; the measures are then ranked by the first element.
    Raises FaultbookError, with the line, when the file is at fault.
    """
    return solve_graph(read_graph(Path(path), os.fspath(path)), quantities)


def solve_graph(graph: flow.Graph, quantities: Mapping[str, object]) -> flow.Solution:
    given = []
    for name, value in quantities.items():
        if name not in flow.QUANTITIES:
            raise refusal(USAGE, f"There is no quantity {name}.", choices(name, flow.QUANTITIES))
        if name in flow.RATES:
            given.append((Input(name, "not_negative", "a rate per hour."), value))
        else:
            given.append((Input(name, "share", "a probability."), value))
    return flow.solve(graph, numbers(given))


def _mmi(v: _Arrays) -> _Arrays:
    machine = mmi.Machine.from_share(
        v["failure_rate"], v["failure_safe_share"], v["repair_rate"], v["detection_rate"]
    )
    operator = mmi.Operator.from_share(
        v["error_rate"], v["error_safe_share"], v["safe_recovery_rate"], v["hazard_recovery_rate"]
    )
    hours = v.get("time_h")
    if "stress_factor" in v:
        state = mmi.coupled(
            machine, operator, v["stress_factor"], v["interlocked_safe_share"], hours
        )
    else:
        state = mmi.independent(machine, operator, hours)
    # A mean time belongs to the steady state alone.
    return {k: x for k, x in vars(state).items() if hours is None or k != "mean_safe_time_h"}


def _tmr(v: _Arrays, law: RepairLaw) -> _Arrays:
    channels = tmr.Channels(v["channel_rate"], v["diagnosis_h"], v["repair_h"], v["beta"], law)
    if not (channels.restoration_h if law.family == "exponential" else v["repair_h"]).all():
        message = "repair-h must be above 0 when diagnosis-h is 0, or with a repair-law."
        raise refusal("model_input", message, "Give the mean repair time in hours.")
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


def _fatigue(v: _Arrays) -> _Arrays:
    rates, usual = (v["error_rate"], v["recovery_rate"]), v["usual_rest_h"]
    found = {
        "rest_h": fatigue.rest_h(*rates, v["shift_h"], v["allowed_risk"], usual),
        "rest_h_published": fatigue.rest_h_published(*rates, v["allowed_risk"], usual),
    }
    if "rest_given_h" in v:
        found["shift_risk"] = fatigue.shift_risk(*rates, v["shift_h"], v["rest_given_h"], usual)
    if "time_h" in v:
        if "rest_given_h" not in v:
            raise refusal(USAGE, "time-h needs rest-given-h.")
        exact = fatigue.exact_rate_per_h(*rates, v["time_h"], v["rest_given_h"], usual)
        found["error_rate_per_h"] = exact
    return found


def _ergatic(v: _Arrays, law: RepairLaw, given: Mapping[str, object]) -> _Arrays:
    if "structure" in given and "staff" not in v:
        staff = read_staff(Path(str(given["structure"])), v.get("error_rate"))
    elif "structure" not in given and "staff" in v and "error_rate" in v:
        staff = ergatic.Member(v["staff"] * v["error_rate"])
    else:
        raise refusal(USAGE, "Give staff and error-rate, or a structure in place of staff.")
    repair_h, allowed_h = 1 / v["repair_rate"], v["allowed_downtime_h"]
    found = {
        "q_shift": ergatic.risk(staff, v["shift_h"]),
        "q_per_outage": ergatic.risk_per_outage(staff, repair_h, allowed_h, law),
    }
    if "time_h" in v:
        outage = v["failed_at_h"], repair_h, allowed_h
        course = ergatic.course(staff, v["time_h"], v["equipment_rate"], *outage)
        found |= {"hazard_rate_per_h": course.hazard_rate_per_h, "q_by_time": course.q}
    elif "failed_at_h" in given or "equipment_rate" in given:
        raise refusal(USAGE, "failed-at-h and equipment-rate need time-h.")
    return found
