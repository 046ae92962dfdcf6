"""The table of models: each one's inputs, solver and outputs.

`faultbook model`, its sweeps and solve_model are all made from it. It imports nothing heavy,
since --help is too.
"""

from dataclasses import dataclass
from typing import Literal

from faultbook.conventions.distributions import DISTRIBUTIONS

# Beyond these, products of inputs would leave the range of a float.
SMALLEST, LARGEST = 1e-30, 1e30

FAMILIES = tuple(DISTRIBUTIONS)

Range = Literal["not_negative", "positive", "share", "risk", "count"]


@dataclass(frozen=True)
class Input:
    """A number, or several for a sweep. An optional input with no default adds outputs."""

    name: str
    range: Range
    help: str
    optional: bool = False
    default: float | None = None

    @property
    def key(self) -> str:
        return self.name.replace("-", "_")


@dataclass(frozen=True)
class Output:
    """A model's result. Those named in `complement` sum to 1 with it, and hold its last digits."""

    name: str
    meaning: str
    is_probability: bool = False
    complement: tuple[str, ...] = ()


@dataclass(frozen=True)
class Model:
    """One model. `solver` names a function of solvers.py, which is imported only when needed."""

    help: str
    solver: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    takes_law: bool = False
    takes_structure: bool = False


def _optional(name: str, within: Range, text: str, default: float | None = None) -> Input:
    return Input(name, within, text, optional=True, default=default)


def _chance(name: str, meaning: str, complement: tuple[str, ...] = ()) -> Output:
    return Output(name, meaning, True, complement)


_REPAIR_RATE = Input("repair-rate", "positive", "Repairs per hour: 1 / mean repair time.")
_MMI = (
    Input("failure-rate", "not_negative", "All failures of the interlocking, per working hour."),
    Input("failure-safe-share", "share", "The share of failures that are protective (p)."),
    _REPAIR_RATE,
    Input("detection-rate", "positive", "1 / mean hours until a dangerous failure is found."),
    Input("error-rate", "not_negative", "All errors of the operator, per hour."),
    Input("error-safe-share", "share", "The share of errors that are protective (p_q)."),
    Input("safe-recovery-rate", "positive", "1 / mean hours to undo a protective error."),
    Input("hazard-recovery-rate", "positive", "1 / mean hours to undo a dangerous error."),
)
_MMI_TIME = _optional(
    "time-h",
    "not_negative",
    "Give the state this many hours after a fault-free start, and not the steady state.",
)
_STRESS = Input("stress-factor", "positive", "How many times as often one errs in manual fallback.")
_INTERLOCKED = _optional(
    "interlocked-safe-share", "share", "The share of errors that a working machine keeps safe.", 1
)
_TMR = (
    Input(
        "channel-rate",
        "not_negative",
        "Failures of one channel per hour: dangerous ones for safety, all for availability.",
    ),
    Input("diagnosis-h", "not_negative", "The diagnosis period, in hours."),
    Input("repair-h", "not_negative", "The mean time to repair a channel, in hours."),
    _optional("mission-h", "not_negative", "Adds q_mission, the risk within these hours."),
    _optional("beta", "share", "The share of failures that strike all channels at once.", 0),
    _optional("allowed-rate", "positive", "A tolerable hazard rate per hour; adds design limits."),
)
_FATIGUE = (
    Input("error-rate", "not_negative", "Dangerous errors per hour, after --usual-rest-h of rest."),
    Input("recovery-rate", "positive", "How fast rest works (nu), per hour: 0.31 to 0.88."),
    Input("shift-h", "positive", "The length of a shift, in hours."),
    Input("allowed-risk", "risk", "The allowed chance of a dangerous error in one shift."),
    _optional(
        "usual-rest-h",
        "not_negative",
        "For a rate from a log: the rest that staff had. Without it the rest comes out too short.",
        0,
    ),
    _optional("rest-given-h", "not_negative", "Adds shift_risk, the risk after this much rest."),
    _optional(
        "time-h", "not_negative", "With --rest-given-h, adds the exact rate this far into a shift."
    ),
)
_ERGATIC = (
    _optional("staff", "count", "How many people run the fallback mode; any one's error counts."),
    _optional("error-rate", "not_negative", "Dangerous errors per hour of one person."),
    Input("shift-h", "not_negative", "The hours of work in fallback that q_shift is for."),
    _REPAIR_RATE,
    _optional("allowed-downtime-h", "not_negative", "Hours of standstill before fallback.", 0),
    _optional(
        "time-h",
        "not_negative",
        "Adds the hazard rate at this time and the risk up to it, given one outage of mean length.",
    ),
    _optional("failed-at-h", "not_negative", "With --time-h: when that outage begins.", 0),
    _optional(
        "equipment-rate", "not_negative", "With --time-h: the hazard per hour in normal mode.", 0
    ),
)

_SAFETY = (
    _chance("k_a", "share of time in safe operation", complement=("k_h",)),
    _chance("k_h", "share of time in hazardous operation"),
    Output("hazard_rate_per_h", "hazards per hour"),
)
_COUPLED_OUTPUTS = (*_SAFETY, Output("mean_safe_time_h", "mean hours of safe operation"))
_MMI_OUTPUTS = (
    *_COUPLED_OUTPUTS,
    _chance("k_am", "machine working: the equipment's availability", complement=("k_zm", "k_hm")),
    _chance("k_zm", "machine in protective failure"),
    _chance("k_hm", "machine in dangerous failure"),
    _chance("p_working", "operator without error", complement=("p_protective", "p_hazardous")),
    _chance("p_protective", "operator in protective error"),
    _chance("p_hazardous", "operator in dangerous error"),
    _chance("k_h_interlocked", "k_h if a working machine blocks every dangerous error"),
)
_TMR_OUTPUTS = (
    *_SAFETY,
    Output("mttf_h", "mean hours until two channels are failed together"),
    _chance("q_mission", "chance of that within the mission"),
    Output("max_diagnosis_h", "longest diagnosis period for the allowed rate"),
    Output("max_channel_rate_per_h", "highest channel failure rate for the allowed rate"),
    Output("min_channel_mttf_h", "least channel MTTF for the allowed rate"),
    Output("two_of_two_hazard_rate_per_h", "hazards per hour with 2-out-of-2"),
    _chance("two_of_two_unavailability", "share of time that 2-out-of-2 has a failed channel"),
)
_FATIGUE_OUTPUTS = (
    Output("rest_h", "hours of rest needed"),
    Output("rest_h_published", "by the paper's misprinted formula: for comparison only"),
    _chance("shift_risk", "chance of a dangerous error in a shift after the rest given"),
    Output("error_rate_per_h", "exact rate of a first dangerous error at that time"),
)
_ERGATIC_OUTPUTS = (
    _chance("q_shift", "chance of a dangerous error in a whole shift of fallback"),
    _chance("q_per_outage", "chance of a dangerous error in one outage"),
    Output("hazard_rate_per_h", "hazards per hour"),
    _chance("q_by_time", "chance of a dangerous event up to that time"),
)

MODELS = {
    "mmi": Model(
        "An interlocking and its operator, each failing on their own.",
        "solve_mmi",
        (*_MMI, _MMI_TIME),
        _MMI_OUTPUTS,
    ),
    "mmi-coupled": Model(
        "An interlocking and an operator who depends on its state.",
        "solve_mmi_coupled",
        (*_MMI, _STRESS, _INTERLOCKED, _MMI_TIME),
        _COUPLED_OUTPUTS,
    ),
    "tmr": Model(
        "Repairable 2-out-of-3 voting, beside 2-out-of-2.",
        "solve_tmr",
        _TMR,
        _TMR_OUTPUTS,
        takes_law=True,
    ),
    "fatigue": Model(
        "The rest that keeps a shift's risk within a limit.",
        "solve_fatigue",
        _FATIGUE,
        _FATIGUE_OUTPUTS,
    ),
    "ergatic": Model(
        "The risk while staff run a fallback mode.\n\n"
        "Give --staff and --error-rate, or --structure.",
        "solve_ergatic",
        _ERGATIC,
        _ERGATIC_OUTPUTS,
        takes_law=True,
        takes_structure=True,
    ),
}
