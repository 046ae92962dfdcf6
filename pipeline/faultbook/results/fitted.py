"""What the logs alone show: the fit stage's output."""

from typing import Literal

from faultbook.results.common import DownTime, Parameter, Result, Rows, down_time
from faultbook.results.laws import LawStudy
from faultbook.results.network import Breakdown, Network, Standing
from faultbook.results.observed import Observed
from faultbook.results.stability import Stability

SampleName = Literal["up_times", "repair_times", "times_between_errors", "recovery_times"]


class Process(Result, frozen=True, kw_only=True):
    """The equipment's failures, or the operator's errors, in one window.

    lambda_per_h = outages / exposure_h, and mu_per_h = ended / down_h. The exposure is the up
    time: its staffed part for the operator, and its channel-hours for voted equipment.
    With `logged` false there is no log, and the counts say nothing.

    down_h holds the certain hours. The `day_only` outages, which are among those of unknown
    length, may have lasted `unsure_h` longer: μ counts them as ended, with half of those hours.
    A failure is the records of one device that overlap or touch, and the safe share is applied to
    the protective ones. The fields from `failures` on are null in an earlier release's results.
    """

    logged: bool
    records: int
    outages: int  # begun in the window
    protective: int  # outages with no dangerous record
    dangerous: int
    ended: int
    censored: int
    unknown_length: int
    up_h: float
    down_h: float
    exposure_h: float
    lambda_per_h: Parameter | None
    mu_per_h: Parameter | None
    mean_wait_h: float | None = None
    mean_work_h: float | None = None
    rows: list[Rows] = []
    failures: int | None = None
    protective_failures: int | None = None
    failure_dispersion: float | None = None  # of their count, as in Parameter
    overlapping: int | None = None  # records begun while their own device was still down
    overlapping_rows: list[Rows] = []
    day_only: int | None = None
    unsure_h: float | None = None
    unconfirmed_h: float | None = None  # exposure outside the records' span, with no return

    @property
    def endless(self) -> int:
        """The outages of whose length nothing is known."""
        return self.unknown_length - (self.day_only or 0)

    @property
    def has_lengths(self) -> bool:
        """Tell whether the length of any outage is known. It is true also with no outage."""
        return not self.endless == self.outages > 0

    @property
    def least_availability(self) -> float:
        """The share of up time, with the outages that are known to the day at their longest."""
        return (self.up_h - (self.unsure_h or 0)) / (self.up_h + self.down_h)

    @property
    def down_time(self) -> DownTime:
        return down_time(self.down_h, self.unknown_length)


class WindowFit(Result, frozen=True, kw_only=True):
    """Both logs in one window, which ends with `period`. Times are ISO, with offset.

    `channel` is one channel of the declared voted equipment.
    """

    period: str
    start: str
    end: str
    machine: Process
    operator: Process
    channel: Process | None = None


class VotedFit(Result, frozen=True, kw_only=True):
    """Declared 2-out-of-3 equipment over the history: rates are one channel's."""

    name: str
    units: int
    channel: Process
    repair_law: LawStudy | None
    unmasked: int  # times two channels were down together, which count as station outages


class Heap(Result, frozen=True, kw_only=True):
    """Far more repairs of one length than of the lengths around it."""

    minutes: int
    repairs: int
    share: float


class Analysis(Result, frozen=True, kw_only=True):
    """A station's laws, trends and place in the network, all on its history."""

    laws: dict[SampleName, LawStudy]
    failures: Stability
    errors: Stability | None
    standing: Standing
    breakdown: Breakdown
    repair_heap: Heap | None = None


class StationFit(Result, frozen=True, kw_only=True):
    """`previous` is the history as it stood one period earlier; `course` is each quarter alone."""

    station: str
    interlocking: str | None
    quarter: WindowFit
    history: WindowFit
    trailing_year: WindowFit
    previous: WindowFit | None
    previous_year: WindowFit | None  # the last twelve months of `previous`
    course: list[WindowFit]
    voted: VotedFit | None
    analysis: Analysis


class Fitted(Observed, frozen=True, kw_only=True):
    """What was observed, with all the stations' fits by name, and the warnings of both steps."""

    stations: list[StationFit]
    network: Network
