"""Which distribution a sample of durations follows."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from faultbook.conventions.distributions import FamilyName as FamilyName
from faultbook.results.common import Curve, Estimate, OpenEstimate, Result

FitStatus = Literal[
    "ok", "no_data", "all_censored", "too_few_events", "all_equal", "no_finite_estimate", "failed"
]
Conclusion = Literal[
    "no_estimate",
    "too_few_to_tell",
    "exponential_kept",
    "exponential_rejected",
    "no_family_fits",
    "not_tested",
]
# Data with no valid bootstrap: units with inspections of their own. Release 0.2 had "late_entry".
Untested = Literal["intervals", "late_entry"]
LimitMethod = Literal["chi_square", "profile", "normal"]

_points: ContextVar[dict[float, float] | None] = ContextVar("points", default=None)


@contextmanager
def sharing_points(wanted: bool = True) -> Iterator[None]:
    """Let the plots made within this share their numbers, which have few digits and mostly recur.

    That takes a sixth off the memory of a large network's results, but is slow.
    """
    token = _points.set({} if wanted else None)
    try:
        yield
    finally:
        _points.reset(token)


class FitTest(Result, frozen=True, kw_only=True):
    """A goodness-of-fit statistic, with its p-value from `samples` bootstrap samples."""

    statistic: float
    p_value: float
    samples: int


class Pearson(Result, frozen=True, kw_only=True):
    """Pearson's chi-square. Cell i starts at edges[i]; the last one has no upper edge."""

    edges: list[float]
    observed: list[float]
    expected: list[float]
    statistic: float
    degrees_of_freedom: int
    p_value: float


class FamilyFit(Result, frozen=True, kw_only=True):
    """One family's fit. Unless status is "ok" it has no parameters.

    p_value is Anderson-Darling's. deciding_p is the same, except that the exponential's also
    takes in the evidence of a Weibull shape. likelihood_ratio_p tests the exponential within this
    family.
    With no failure, the exponential still has the limits that the time observed gives.
    """

    status: FitStatus
    parameters: dict[str, float] | None = None
    intervals: dict[str, Estimate] | None = None
    mean: float | None = None
    log_likelihood: float | None = None
    aicc: float | None = None
    p_value: float | None = None
    anderson_darling: FitTest | None = None
    kolmogorov_smirnov: FitTest | None = None
    cramer_von_mises: FitTest | None = None
    pearson: Pearson | None = None
    likelihood_ratio_p: float | None = None
    quantiles: dict[str, OpenEstimate] | None = None  # "0.1": the time by which 10% have ended
    survival: dict[str, Estimate] | None = None  # "1000": the chance of lasting longer than that
    deciding_p: float | None = None
    rejected: bool | None = None  # null where no test was made
    standard_errors: dict[str, float] | None = None  # of the parameters
    mean_interval: OpenEstimate | None = None
    limit_method: LimitMethod | None = None
    rough_limits: bool = False  # a side of a limit may miss more often than the confidence says
    # The figures that rest on ages never observed, such as "mean" or "quantiles.0.1".
    extrapolated: list[str] | None = None

    @property
    def verdict_p(self) -> float | None:
        """The p-value on which the family is kept or rejected, in results of any release."""
        return self.p_value if self.deciding_p is None else self.deciding_p


class StepShare(Result, frozen=True, kw_only=True):
    """A step of rounding, and the estimated share of the durations that have it."""

    step: float
    share: float


class Power(Result, frozen=True, kw_only=True):
    """The chance that the test rejects the exponential when the stated distribution is true."""

    family: FamilyName
    shape: float
    power: float


class LawPlot(Result, frozen=True, kw_only=True):
    """What the figures draw: a histogram and a survival curve, each with the fits."""

    edges: list[float]
    density: list[float]
    fitted_density: dict[FamilyName, list[float]]  # at `grid`
    survival: Curve  # of the values as written
    fitted_survival: dict[FamilyName, list[float]]  # at `grid`
    grid: list[float]
    estimator: Literal["kaplan_meier", "turnbull"] = "kaplan_meier"  # of `survival`
    bands: dict[FamilyName, Curve] | None = None  # the fitted share that has ended, with limits
    # With late entry, all but `bands` is for a unit that has reached this age.
    earliest_entry: float = 0.0
    ended_before_entry: dict[FamilyName, float] | None = None  # by each fit

    def __post_init__(self) -> None:
        shared = _points.get()
        if shared is None:
            return
        lists: list[list[float] | None] = [self.density, self.grid]
        lists += [*self.fitted_density.values(), *self.fitted_survival.values()]
        for curve in (self.survival, *(self.bands or {}).values()):
            lists += [curve.y, curve.lower, curve.upper]
        for points in filter(None, lists):
            points[:] = map(shared.setdefault, points, points)


class LawStudy(Result, frozen=True, kw_only=True):
    """Every family fitted to one sample and tested. `chosen` is what the models use."""

    n: int
    events: int
    censored: int
    resolution: float  # in the sample's unit; 0 is exact
    families: dict[FamilyName, FamilyFit]
    ranking: list[FamilyName]  # by AICc, best first
    chosen: FamilyName | None
    conclusion: Conclusion
    power: Power | None = None
    plot: LawPlot | None = None
    mixed_precision: bool = False  # some values were fitted with a step other than `resolution`
    untested: Untested | None = None  # why no family has a goodness-of-fit test
    steps: list[StepShare] | None = None  # of a sample with mixed precision
    too_coarse: bool = False  # "too_few_to_tell" is owed to the rounding, and not to the number
    confidence: float | None = None  # of the limits


class GroupTest(Result, frozen=True, kw_only=True):
    """A test that groups have one distribution. A likelihood ratio is within one family."""

    test: Literal["log_rank", "likelihood_ratio"]
    family: FamilyName | None
    statistic: float
    degrees_of_freedom: int
    p_value: float


class GroupStudies(Result, frozen=True, kw_only=True):
    """What `faultbook fit --by` gives: a study of each group, and tests of their difference."""

    groups: dict[str, LawStudy]
    tests: list[GroupTest]
