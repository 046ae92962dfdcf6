"""What the models make of a station's parameters."""

from typing import Literal

from faultbook.results.common import (
    Curve,
    DownTime,
    Estimate,
    OpenEstimate,
    Parameter,
    Result,
)
from faultbook.results.fitted import Analysis, Process, VotedFit
from faultbook.results.laws import FamilyName
from faultbook.results.reasons import Reason
from faultbook.results.verdicts import Question
from faultbook.results.verdicts import Status as Status
from faultbook.results.verdicts import Verdict as Verdict


class Hazard(Result, frozen=True, kw_only=True):
    """Safe and hazardous operation under one reading of the evidence. No THR, no verdict."""

    k_a: Estimate
    k_h: Estimate
    hazard_rate_per_h: Estimate
    verdict: Verdict | None


class HazardParts(Result, frozen=True, kw_only=True):
    """A hazard rate per hour by its source. The three add up to it."""

    equipment: float
    operator: float
    voted: float


class Mmi(Hazard, frozen=True, kw_only=True):
    """The man-machine model with the stated assumptions, and again from the logs alone.

    k_a counts manual fallback as safe; equipment availability is k_am. Without an error log,
    logs_alone covers the equipment only and cannot show a target met.
    `inputs` holds every parameter that went in, by name. `voted` is the part of k_h and of the
    hazard rate that comes from declared voted equipment.

    At a station that is staffed for part of the day, k_h and the hazard rate are those of the
    staffed hours. `hazardous_h_per_year` counts the operator's part in those hours alone.
    """

    mean_safe_time_h: OpenEstimate
    k_am: Estimate
    k_zm: Estimate
    k_hm: Estimate
    p_working: Estimate
    p_protective: Estimate
    p_hazardous: Estimate
    k_h_interlocked: Estimate
    availability_verdict: Verdict | None
    coupled: Hazard
    logs_alone: Hazard
    inputs: dict[str, Parameter]
    voted: Hazard | None = None
    hazard_parts: HazardParts | None = None  # these two are null in an earlier release's results
    hazardous_h_per_year: Estimate | None = None
    staffed_h_per_day: float = 24.0


class TmrSafety(Result, frozen=True, kw_only=True):
    """Voting with a channel's dangerous rate, over all units.

    The two limits need a THR. A negative max_diagnosis_h means that no period is short enough.
    """

    channel_rate_per_h: Estimate
    k_a: Estimate
    k_h: Estimate
    hazard_rate_per_h: Estimate
    mttf_h: OpenEstimate
    q_mission: Estimate
    two_of_two_hazard_rate_per_h: Estimate
    max_diagnosis_h: OpenEstimate | None
    max_channel_rate_per_h: Estimate | None
    verdict: Verdict | None


class TmrAvailability(Result, frozen=True, kw_only=True):
    """Voting with a channel's whole failure rate, over all units."""

    channel_rate_per_h: Estimate
    unavailability: Estimate
    outage_rate_per_h: Estimate
    two_of_two_unavailability: Estimate


class VotingGain(Result, frozen=True, kw_only=True):
    """The station's hazard rate if its equipment voted 2 out of 3, with the same operators."""

    hazard_rate_per_h: Estimate
    beta: Parameter


class Tmr(Result, frozen=True, kw_only=True):
    """2-out-of-3 voting. A what-if takes the station's own λ and μ as one channel's.

    `repair_law` is the law behind the hazard rates and MTTF.
    `by_diagnosis_h` is the hazard rate against the diagnosis period.
    """

    what_if: bool
    equipment: VotedFit | None
    repair_law: FamilyName
    safety: TmrSafety
    logs_alone: Hazard
    availability: TmrAvailability
    by_diagnosis_h: Curve
    inputs: dict[str, Parameter]
    station_if_voted: VotingGain | None = None  # of a what-if


RestAdvice = Literal["prescribed", "not_needed", "assumed", "floor", "not_observed"]


class Fatigue(Result, frozen=True, kw_only=True):
    """The risk of a dangerous error in one shift. `status` judges it, whatever the rest given.

    `rest_h` and `by_rest_h` are the paper's curve. They are advice only if `advice` is
    "prescribed". Otherwise it says why not: the risk is not shown to be too high, ν or the usual
    rest is assumed, errors have a floor, or the hours lie outside the rests observed.
    """

    rest_h: Estimate
    rest_given_h: float
    shift_risk: Estimate
    allowed_risk: float
    allowed_risk_stated: bool  # false: it is the default, and no finding against the station
    status: Status
    by_rest_h: Curve
    inputs: dict[str, Parameter]
    withheld: list[Reason] = []  # this and rests_on are as in Verdict
    rests_on: list[str] | None = None
    advice: RestAdvice = "assumed"


class Ergatic(Result, frozen=True, kw_only=True):
    """The risk of a dangerous error while staff run the fallback mode.

    q_shift is for a whole shift in fallback, and q_quarter for the outages of 2,190 hours.
    `by_staff` maps a head count, all in series, to the risk against hours in fallback.
    A member's own rate is among the inputs as "staff_rate_per_h:NAME".
    """

    declared: bool  # false: one operator is assumed
    staff: int
    repair_law: FamilyName
    q_per_outage: Estimate
    q_shift: Estimate
    q_quarter: Estimate
    by_staff: dict[int, Curve]
    inputs: dict[str, Parameter]


class Measure(Result, frozen=True, kw_only=True):
    """A safety measure, with the damage that it averts over the graph's horizon."""

    name: str
    cost: float
    q: Estimate
    damage_averted: Estimate
    averted_per_cost: float | None
    rank_by_damage: int
    rank_by_cost: int


class Flow(Result, frozen=True, kw_only=True):
    """One flow graph. q is the chance of an accident within horizon_h."""

    name: str
    file: str
    horizon_h: float
    q: Estimate
    accident_rate_per_h: Estimate
    expected_damage: Estimate
    measures: list[Measure]
    quantities: list[str]  # the station's figures that the graph names


class Swing(Result, frozen=True, kw_only=True):
    """K_h with one input at each end of its interval, and the rest at their values.

    An assumption with no stated range is `nominal`: it is halved and doubled (1 − p for a share).
    """

    input: str
    nominal: bool
    k_h_at_lower: float
    k_h_at_upper: float


class Halving(Result, frozen=True, kw_only=True):
    """What halving one time would do to one figure."""

    time: Literal["repair", "detection", "diagnosis"]
    figure: Literal["k_h", "k_h_coupled", "k_zm", "tmr_hazard_rate_per_h"]
    before: float
    after: float


class Sensitivity(Result, frozen=True, kw_only=True):
    """Swings come widest first."""

    swings: list[Swing]
    halvings: list[Halving]


MOST_YEARS = 50  # of further logs that are tried
Lever = Literal[
    "failures_per_year",
    "errors_per_year",
    "outages_per_year",
    "repair_h",  # the mean
    "share_of_both",  # of today's failures and errors
    "years_without_danger",
    "years_like_these",
]


class Way(Result, frozen=True, kw_only=True):
    """One change that alone would bring an estimate to its target. Years are further ones."""

    lever: Lever
    now: float
    needed: float


class Shortfall(Result, frozen=True, kw_only=True):
    """What would reach a target. With no `ways`, no change of these kinds would.

    `window` is the trailing year where only that is outside the target.
    With `within`, only the cautious bound is outside it, and the ways are those that prove it.
    With `over`, the last twelve months are within it, and better than the history beyond chance.
    """

    question: Question
    window: Literal["history", "trailing_year"]
    ways: list[Way]
    within: bool = False
    over: bool = False


class Window(Result, frozen=True, kw_only=True):
    """The reporting period, or the history. Rates that the logs lack are filled in as assumed.

    A period in which the station had no up time has no failure rate, and so no `mmi`.
    """

    start: str
    end: str
    machine: Process
    operator: Process
    mmi: Mmi | None


class History(Window, frozen=True, kw_only=True):
    """From the first observed day to the period's end: the source of the headline figures."""

    mmi: Mmi
    tmr: Tmr
    fatigue: Fatigue
    ergatic: Ergatic
    flows: list[Flow]
    sensitivity: Sensitivity
    shortfalls: list[Shortfall] = []


class Snapshot(Result, frozen=True, kw_only=True):
    """The main figures of one window, with the stated assumptions."""

    period: str
    outages: int
    dangerous: int  # failures and errors
    errors: int | None
    down_h: float
    lambda_per_h: Estimate
    k_am: Estimate
    k_a: Estimate
    k_h: Estimate
    hazard_rate_per_h: Estimate
    status: Status | None
    withheld: list[Reason] = []
    down_time: DownTime | None = None  # null: an earlier release did not say


Attention = Literal[
    "dangerous_event",
    "thr_missed",
    "availability_missed",
    "worsening",
    "worse_period",
    "errors_worsening",
    "high_rate",
    "rest_short",
]


class Station(Result, frozen=True, kw_only=True):
    """`previous` is the history one period earlier; `course` is each quarter alone."""

    station: str
    interlocking: str | None
    attention: list[Attention]  # most serious first
    quarter: Window
    history: History
    previous: Snapshot | None
    course: list[Snapshot]
    analysis: Analysis
