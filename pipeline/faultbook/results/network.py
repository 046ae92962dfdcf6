"""What the stations show together."""

from typing import Literal

from faultbook.results.common import Curve, DownTime, Estimate, LogName, Parameter, Result

Flag = Literal["high_rate", "worsening", "worse_period"]


class Standing(Result, frozen=True, kw_only=True):
    """A station among the others. Flags are controlled for false discovery across stations."""

    shrunk_lambda_per_h: Estimate | None
    funnel: Literal["high", "low", "within"]
    q_value: float | None
    flags: list[Flag]
    funnel_exposure_h: float | None = None  # its place along the funnel; null if it is not in it
    worse_q_values: dict[Flag, float] = {}  # of each test in which it is on the worse side


class Pooling(Result, frozen=True, kw_only=True):
    """The gamma law of the stations' rates; null shape and rate mean that they do not differ."""

    mean_per_h: float
    shape: float | None
    rate_h: float | None


class Funnel(Result, frozen=True, kw_only=True):
    """Limits of the failure rate (y, lower, upper) against up hours (x), at two levels.

    With `by_equipment`, each station's hours are scaled by the failures that its devices lead one
    to expect, over those of the mean station.
    """

    centre_per_h: float
    dispersion: float
    inner: Curve  # 95%
    outer: Curve  # 99.8%
    by_equipment: bool = False


class RateRatio(Result, frozen=True, kw_only=True):
    """One level's rate over the reference level's; null where the level has no event."""

    level: str
    events: int
    exposure_h: float
    ratio: Estimate | None
    p_value: float | None


class Regression(Result, frozen=True, kw_only=True):
    """Rate ratios by one factor, from a count regression with an exposure offset."""

    log: LogName
    factor: Literal["season", "interlocking", "hour_of_shift"]
    status: Literal["ok", "too_few_events", "one_level", "failed"]
    family: Literal["poisson", "negative_binomial"] | None = None
    reference: str | None = None
    levels: list[RateRatio] = []
    p_value: float | None = None


class RecoveryFit(Result, frozen=True, kw_only=True):
    """The fatigue model's ν, from the shift table. Only "fitted" gives a parameter."""

    status: Literal["fitted", "no_table", "too_few_events", "no_negative_slope", "failed"]
    shifts: int = 0
    errors: int = 0
    nu_per_h: Parameter | None = None
    p_value: float | None = None


class Share(Result, frozen=True, kw_only=True):
    """Records of one device type or cause; a null name means that the log gave none."""

    name: str | None
    records: int
    down_h: float


class Breakdown(Result, frozen=True, kw_only=True):
    """Failure records by device type and by cause, most frequent first."""

    devices: list[Share]
    causes: list[Share]


class NetworkQuarter(Result, frozen=True, kw_only=True):
    """One quarter, all stations together; the rate is per station-hour."""

    period: str
    stations: int
    outages: int
    dangerous: int
    errors: int | None
    down_h: float
    lambda_per_h: Estimate
    down_time: DownTime | None = None  # null: an earlier release did not say


class NetworkSpan(Result, frozen=True, kw_only=True):
    """`per_year` is the rate of outages if all of the network's stations had been observed."""

    first_day: str
    last_day: str
    outages: int
    per_year: float


class NetworkTrend(Result, frozen=True, kw_only=True):
    """Whether the network's outages become more frequent, each station against its own rate.

    `first` and `last` are the history's first and last twelve months, or its two halves.
    """

    direction: Literal["worsening", "improving", "none"]
    p_value: float
    first: NetworkSpan
    last: NetworkSpan
    whole_years: bool  # false for halves, which may differ by the season alone


class Network(Result, frozen=True, kw_only=True):
    """Pooling, regressions and totals. `mean_cumulative` is failures per station against hours."""

    pooling: Pooling | None
    funnel: Funnel | None
    regressions: list[Regression]
    recovery: RecoveryFit
    course: list[NetworkQuarter]
    mean_cumulative: Curve | None
    quarter_breakdown: Breakdown
    history_breakdown: Breakdown
    trend: NetworkTrend | None = None  # null: too few outages, or an earlier release
