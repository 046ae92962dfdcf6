"""The region of parameters that a sample allows. Every confidence limit is an extreme over it.

The exponential has chi-square limits. With k failures in a total time T, the rate lies between
χ²(α/2; 2k)/2T and χ²(1 − α/2; 2k + 2)/2T. The upper limit has 2k degrees too if observation ended
with a failure (B. Epstein, "Estimation from life test data", Technometrics 2, 1960, 447-454).

The other families have profile-likelihood limits (W. Meeker and L. Escobar, Statistical Methods
for Reliability Data, Wiley, 1998, chapter 8). The region holds each theta whose log-likelihood is
within reach²/2 of the greatest. Its outline is traced once, and serves every quantity.
"""

from dataclasses import dataclass
from functools import cache
from math import sqrt

import numpy as np
from scipy import stats
from scipy.interpolate import PchipInterpolator

from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import split_derivatives
from faultbook.fit.distributions.likelihood import log_likelihood
from faultbook.fit.distributions.newton import maximise
from faultbook.fit.distributions.sample import SAME, Floats, Sample
from faultbook.results.laws import LimitMethod

_SLICES = 13  # shapes at which the outline is found, on both sides
_ANGLES = np.linspace(0, np.pi, _SLICES)
# Where the likeliest scale is sought for a shape, in multiples of the normal approximation's reach.
_NEAR = np.array([0.4, 0.75, 1.0, 1.3, 1.8])
_WIDEST_LOG_FACTOR = 6.0  # a shape that may be 400 times more, or less, is unbounded
_FAR_POINTS = 12
_NEARLY_NORMAL = 0.02  # the standard error of the shape's logarithm, with thousands of failures
_FEW_EVENTS, _VAGUE_SHAPE = 20, 0.2  # with fewer, or a larger error, the limits are rough
_RIDGE_TOLERANCE, _OUTLINE_TOLERANCE = 0.1, 0.05
_MOST_STEPS = 40


@dataclass(frozen=True)
class Region:
    """The outline of a region, as columns of theta in order around it."""

    outline: Floats
    method: LimitMethod
    rough: bool = False  # a side may miss more often than the confidence says
    # The columns at which the search stopped before the region did.
    open_ends: tuple[int, ...] = ()

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the least and the greatest of each row, which has a value for each column."""
        if self.method == "chi_square" or self.open_ends:
            return values.min(axis=1), values.max(axis=1)
        return -_peaks(-values), _peaks(values)


def exponential_region(fitted: FittedLaw, confidence: float) -> Region:
    """Return the two limits of the exponential's theta."""
    tail = (1 - confidence) / 2
    # The information is the number of failures, less what rounding has lost.
    k = fitted.errors.item() ** -2
    freedom = 2 * k + 2 * np.array([0, _ends_at_a_time(fitted.data.sample)])
    rates = stats.chi2.ppf([tail, 1 - tail], freedom) / (2 * k)
    steps = np.clip(-np.log(rates), [0, -np.inf], [np.inf, 0])
    return Region(fitted.theta[:, None] + steps, "chi_square")


def normal_region(fitted: FittedLaw, confidence: float) -> Region:
    """Return the ellipse of the standard errors, which takes no search."""
    angles = np.linspace(0, 2 * np.pi, 2 * _SLICES - 2, endpoint=False)
    circle = _reach(fitted.data.sample.events, confidence) * np.array(
        [np.cos(angles), np.sin(angles)]
    )
    return Region(
        fitted.family.move_theta(fitted.theta, fitted.errors @ circle), "normal", rough=True
    )


def profile_region(fitted: FittedLaw, confidence: float) -> Region:
    """Trace the region: first the shapes that it holds, then the two scales at each shape."""
    reach = _reach(fitted.data.sample.events, confidence)
    shape_error = _log_shape_error(fitted)
    if shape_error < _NEARLY_NORMAL:
        return Region(normal_region(fitted, confidence).outline, "profile")
    ridge = _follow_ridge(fitted, reach, reach * shape_error)
    if ridge is None:
        return normal_region(fitted, confidence)
    roots, *_ = ridge
    lowest, highest = max(roots[0], -reach), min(roots[-1], reach)
    slices = np.cos(_ANGLES) * np.where(np.pi / 2 > _ANGLES, highest, -lowest)
    log_factors, shifts, log_curvatures = PchipInterpolator(roots, ridge[1:], axis=1)(slices)
    centres = fitted.family.multiply_shape(fitted.theta, log_factors)
    centres[0] += shifts
    half_widths = np.sqrt(np.maximum(reach**2 - slices**2, 0) / np.exp(log_curvatures))
    # Down one side and back up the other.
    centres = np.hstack([centres, centres[:, ::-1]])
    outline = _reach_outline(fitted, centres, np.append(half_widths, -half_widths[::-1]), reach)
    ends = (highest, (0, 2 * _SLICES - 1)), (-lowest, (_SLICES - 1, _SLICES))
    open_ends = tuple(column for root, both in ends if root < reach for column in both)
    if not open_ends:  # the two sides meet at the ends, which are then wanted once
        outline = np.delete(outline, [_SLICES, 2 * _SLICES - 1], axis=1)
    # Inspections and late entry can say little of the shape, however many have failed.
    sample = fitted.data.sample
    vague = (sample.upper is not None or sample.entry is not None) and shape_error > _VAGUE_SHAPE
    rough = vague or bool(open_ends) or sample.events < _FEW_EVENTS
    return Region(outline, "profile", rough, open_ends)


@cache
def _reach(events: int, confidence: float) -> float:
    """Return the normal quantile, widened as Student's interval widens that of a normal mean."""
    freedom = max(events - 1, 1)
    return float(stats.t.ppf((1 + confidence) / 2, freedom)) * sqrt(1 + 1 / freedom)


def _log_shape_error(fitted: FittedLaw) -> float:
    small = 1e-6
    _, (shape, changed) = fitted.family.multiply_shape(fitted.theta, np.array([0, small]))
    _, shape_errors = fitted.errors
    return float(np.hypot(*shape_errors) * small / abs(changed - shape))


def _follow_ridge(fitted: FittedLaw, reach: float, log_reach: float) -> Floats | None:
    """Find the likeliest scale at shapes on each side of the estimate, until past the reach.

    The rows are: the signed root of twice the loss in log-likelihood, rising; the logarithm of
    the factor on the shape; the shift of the scale; and the logarithm of the curvature across.
    """
    near = _NEAR * min(log_reach, 1.0)
    far = np.geomspace(near[-1], _WIDEST_LOG_FACTOR, _FAR_POINTS + 1)[1:]
    ridge = _ridge_at(fitted, np.concatenate([-near[::-1], [0], near]))
    below, above = ridge[:, len(near) :: -1], ridge[:, len(near) :]
    sides = []
    for sign, side in ((-1, below), (1, above)):
        if (np.abs(side[0]) < reach).all():
            side = np.hstack([side, _ridge_at(fitted, sign * far)])
        roots = np.abs(side[0])
        # Keep the points that lead outward, and two at most that are past the reach.
        usable = np.isfinite(side).all(axis=0) & (np.cumsum(roots > reach) <= 2)
        usable[1:] &= np.diff(roots) > 1e-6
        sides.append(side[:, np.logical_and.accumulate(usable)])
    below, above = sides
    if min(below.shape[1], above.shape[1]) < 2:
        return None
    return np.hstack([below[:, :0:-1], above])


def _ridge_at(fitted: FittedLaw, log_factors: Floats) -> Floats:
    family, terms = fitted.family, fitted.terms
    start = family.multiply_shape(fitted.theta, log_factors)
    theta = maximise(family, terms, start, _RIDGE_TOLERANCE, fixed_shape=True)
    value, _, (across, _, _) = split_derivatives(log_likelihood(family, terms, theta))
    roots = np.sign(log_factors) * np.sqrt(2 * np.maximum(fitted.greatest - value, 0))
    return np.array([roots, log_factors, theta[0] - start[0], np.log(np.abs(across))])


def _reach_outline(fitted: FittedLaw, centres: Floats, guesses: Floats, reach: float) -> Floats:
    """Move each centre's scale outward to the outline, by Newton's method within a bracket."""
    level, side = fitted.greatest - reach**2 / 2, np.sign(guesses)
    # Across a flat ridge the guess is far too long.
    distance = np.minimum(np.abs(guesses), 10 + np.abs(centres[0]))
    inside, outside = np.zeros(len(side)), np.full(len(side), np.inf)
    across = np.array([side, np.zeros(len(side))])
    for _ in range(_MOST_STEPS):
        totals = log_likelihood(fitted.family, fitted.terms, centres + across * distance)
        value, (slope, _), _ = split_derivatives(totals)
        inside = np.where(value >= level, distance, inside)
        outside = np.where(value >= level, outside, distance)
        newton = distance - (value - level) / (slope * side)
        furthest = np.minimum(outside, 2 * distance)
        trusted = (inside <= newton) & (newton <= furthest)
        distance = np.where(trusted, newton, np.minimum((inside + outside) / 2, furthest))
        if ((np.abs(value - level) < _OUTLINE_TOLERANCE) | (side == 0)).all():
            break
    return np.asarray(centres + across * distance)


def _peaks(values: Floats) -> Floats:
    """Return each row's greatest value around a ring, refined by a parabola through three."""
    rows, best = np.arange(len(values)), values.argmax(axis=1)
    before, peak, after = (values[rows, (best + i) % values.shape[1]] for i in (-1, 0, 1))
    gain = (after - before) ** 2 / (8 * (2 * peak - before - after))
    return np.asarray(peak + np.where(np.isfinite(gain), gain, 0))


def _ends_at_a_time(sample: Sample) -> bool:
    """Tell whether some unit's observation stopped otherwise than at the last failure."""
    censored, last = sample.time[~sample.observed], sample.time[sample.observed].max()
    return bool(len(censored)) and (
        sample.upper is not None or bool((np.abs(censored - last) > SAME * last).any())
    )
