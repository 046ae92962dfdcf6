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
# Data for which no valid bootstrap is known. Only `faultbook fit` takes them.
Untested = Literal["intervals", "late_entry"]

_points: ContextVar[dict[float, float] | None] = ContextVar("points", default=None)


@contextmanager
def sharing_points(wanted: bool = True) -> Iterator[None]:
    """Plots made within this share their numbers, which have few digits and mostly recur.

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

    p_value is Anderson-Darling's. likelihood_ratio_p tests the exponential within this family.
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

    def __post_init__(self) -> None:
        if (shared := _points.get()) is not None:
            curve = self.survival
            fitted = *self.fitted_density.values(), *self.fitted_survival.values()
            for points in (self.density, self.grid, curve.y, curve.lower, curve.upper, *fitted):
                if points:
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
