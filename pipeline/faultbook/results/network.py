"""What the stations show together."""

from typing import Literal

from faultbook.results.common import Curve, DownTime, Estimate, LogName, Parameter, Result

Flag = Literal["high_rate", "worsening", "worse_period"]
Rise = Literal["worse_period", "worsening"]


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
    """The fatigue model's ν, from the shift table. Only "fitted" gives a parameter.

    The paper's curve is tested against one with a floor: rate = floor + λ exp(−ν × rest).
    "unbounded" means that errors fall with rest, but the table sets no upper limit to ν.
    """

    status: Literal[
        "fitted", "no_table", "too_few_events", "no_negative_slope", "unbounded", "failed"
    ]
    shifts: int = 0
    errors: int = 0
    nu_per_h: Parameter | None = None
    p_value: float | None = None  # of no fall with rest
    floor_p_value: float | None = None  # of no floor; null if the rests are too few to test it
    floor_per_h: float | None = None  # errors an hour that no rest removes; null if none is shown
    most_floor_share: float | None = None  # its upper limit, over the rate at the shortest rest
    rests_h: tuple[float, float] | None = None  # the shortest and the longest in the table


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
    """The outages, or the errors, that were logged in a stretch of time.

    `per_year` is no count: it is their rate, had all of the network's stations been observed.
    """

    first_day: str
    last_day: str
    outages: int
    per_year: float
    stations: int | None = None  # that were observed in it


class LastYear(Result, frozen=True, kw_only=True):
    """The last twelve months against all the time before, at the stations observed in both."""

    observed: int
    expected: float  # at each station's earlier rate


class NetworkTrend(Result, frozen=True, kw_only=True):
    """Whether a log's events become more frequent, each station against its own rate.

    `first` and `last` are the history's first and last twelve months, or its two halves.
    `p_value` tests `last_year` if that is given, and otherwise `change_per_year`.
    """

    direction: Literal["worsening", "improving", "none"]
    p_value: float
    first: NetworkSpan
    last: NetworkSpan
    whole_years: bool  # false for halves, which may differ by the season alone
    change_per_year: float | None = None  # the slope of a straight line, over the mean rate
    last_year: LastYear | None = None
    like_for_like: bool = False  # the time observed varies, so the logged counts do not compare
    left_out: list[str] = []  # stations with unconfirmed silence, or wholly down of late
    # Why a small p-value gives no direction: the last year has undone the change, or it is too
    # weak among all the tests of the report.
    doubt: Literal["undone", "weak"] | None = None


class ErrorCount(Result, frozen=True, kw_only=True):
    """The operator errors that were logged in one window, and the staffed hours behind them."""

    errors: int
    dangerous: int
    staffed_h: float
    per_1000_h: Estimate | None  # null with no staffed hour


class StationErrors(Result, frozen=True, kw_only=True):
    """One station's operator errors, and whether they are rising."""

    station: str
    quarter: ErrorCount
    trailing_year: ErrorCount
    history: ErrorCount
    expected: float | None  # in the period, at the station's earlier rate
    rise: Rise | None  # the test that `q_value` is of
    q_value: float | None
    flagged: bool = False


class OperatorErrors(Result, frozen=True, kw_only=True):
    """The error logs together. `kinds` and `by_hour_of_shift` are of the history."""

    quarter: ErrorCount
    trailing_year: ErrorCount
    history: ErrorCount
    stations: list[StationErrors]  # those that keep a log, with the most errors of the year first
    kinds: list[Share]  # by cause, most frequent first
    by_hour_of_shift: list[int]  # from the first hour; empty if no shift or no time is known
    hour_p_value: float | None  # of all hours being alike; null if too few to tell
    trend: NetworkTrend | None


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
    errors: OperatorErrors | None = None  # null: no station keeps an error log
