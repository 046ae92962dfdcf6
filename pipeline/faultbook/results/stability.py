"""Whether a station's events arrive at a steady rate."""

from typing import Literal

from faultbook.results.common import Curve, Estimate, Result


class TrendTest(Result, frozen=True, kw_only=True):
    """A statistic with its two-sided p-value."""

    statistic: float
    p_value: float


class PowerLaw(Result, frozen=True, kw_only=True):
    """Crow-AMSAA: scale * t ** exponent events are expected in t up hours."""

    exponent: Estimate
    scale: float
    final_mtbf_h: float


class Trend(Result, frozen=True, kw_only=True):
    """Trend tests on the history, in up hours. `cumulative` counts events against them.

    p_value decides the direction. It is the largest of Laplace's, the block test's (null in an
    earlier release's results) and Lewis-Robinson's with the gaps' variation capped.
    "not_tested" is a station that was silent or wholly down for nearly all of the last year.
    """

    direction: Literal["worsening", "improving", "none", "too_few_to_tell", "not_tested"]
    p_value: float | None = None
    laplace: TrendTest | None = None
    lewis_robinson: TrendTest | None = None
    mil_hdbk_189: TrendTest | None = None
    serial_correlation: TrendTest | None = None
    power_law: PowerLaw | None = None
    cumulative: Curve | None = None
    fitted: Curve | None = None
    blocks: TrendTest | None = None
    silent_h: float = 0.0  # of unconfirmed silence, left out here and from the comparison


class Comparison(Result, frozen=True, kw_only=True):
    """The reporting period against the history before it, by an exact conditional test."""

    observed: int
    expected: float
    p_value: float
    direction: Literal["higher", "lower", "same"]


class Prediction(Result, frozen=True, kw_only=True):
    """The count of events to expect in the next period."""

    period: str
    expected: float
    lower: int
    upper: int


class Stability(Result, frozen=True, kw_only=True):
    """Trend, comparison and prediction for one log of one station."""

    trend: Trend
    comparison: Comparison | None
    prediction: Prediction | None
