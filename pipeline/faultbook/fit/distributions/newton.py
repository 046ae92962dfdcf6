"""Newton's method with step halving, on many samples at once."""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.family import Derivatives, Family, split_derivatives
from faultbook.fit.distributions.likelihood import IMPOSSIBLE, LikelihoodTerm, log_likelihood
from faultbook.fit.distributions.sample import Flags, Floats, Sample

# A tolerance is the squared length of the last step, in standard errors. That step is still taken.
# With d ended durations it leaves an error of about tolerance / 2√d standard errors.
TO_REPORT = 1e-7
_MOST_STEPS = 200
_NOISE = 1e-10


def tolerance_to_resample(sample: Sample) -> float:
    """Return the tolerance for a bootstrap sample, whose fit only has to give its statistic.

    Where most units outlast the observation, the likelihood is a narrow, curved ridge. A long
    last step leaves it, and that error would swamp the statistic.
    """
    ended_share = sample.events / sample.size
    return min(1.0, sample.events / 30) * (1.0 if ended_share > 0.5 else max(ended_share**2, 1e-3))


def maximise(
    family: Family,
    terms: Sequence[LikelihoodTerm],
    start: Floats,
    tolerance: float,
    *,
    at_start: Derivatives | None = None,
    fixed_shape: bool = False,
    most_steps: int = _MOST_STEPS,
) -> Floats:
    """Find each sample's theta of greatest likelihood, or NaN where none was reached.

    `start` is one column, or one for each sample. `at_start` is the log-likelihood there, if known.
    """
    totals = log_likelihood(family, terms, start) if at_start is None else at_start
    size, count = family.size, totals.shape[1]
    found, pending = np.full((size, count), np.nan), np.arange(count)
    trial = theta = start
    floor, step = np.full(count, IMPOSSIBLE / 2), np.zeros((size, count))
    for _ in range(most_steps):
        value, slope, curvature = split_derivatives(totals)
        newton, concave = _step_uphill(slope, curvature, fixed_shape)
        length, ratio = np.add.reduce(newton * slope), family.step_ratio(trial, newton)
        better = np.isfinite(length) & (value >= floor)
        done = better & concave & (length < tolerance) & (ratio < 1)
        if _all(done):
            found[:, pending] = trial + newton
            break
        newton /= np.maximum(1, ratio)
        reached = value - _NOISE * (1 + abs(value))
        if _all(better):
            theta, step, floor, going = trial, newton, reached, ~done
        else:
            theta, step = np.where(better, trial, theta), np.where(better, newton, step / 2)
            floor = np.where(better, reached, floor)
            going = ~done & (floor > IMPOSSIBLE / 2)
        trial = theta + step
        if not _all(going):
            found[:, pending[done]] = trial[:, done]
            if not np.count_nonzero(going):
                break
            terms = [term.for_samples(going) for term in terms]
            pending, floor = pending[going], floor[going]
            theta = theta[:, going] if theta.shape[1] > 1 else theta
            trial, step = trial[:, going], step[:, going]
        totals = log_likelihood(family, terms, trial)
    return found


def _all(flags: Flags) -> bool:
    return bool(np.count_nonzero(flags) == flags.size)  # several times quicker than all()


def _step_uphill(slope: Floats, curvature: Floats, fixed_shape: bool) -> tuple[Floats, Flags]:
    """Return Newton's step, or another step uphill, and whether the surface is concave."""
    if len(slope) == 1 or fixed_shape:
        step, aa = np.zeros_like(slope), curvature[0]
        step[0] = slope[0] / np.abs(aa)
        return step, aa < 0
    (by_a, by_b), (aa, ab, bb) = slope, curvature
    determinant = aa * bb - ab * ab
    concave = (aa < 0) & (determinant > 0)
    if not _all(concave):
        aa, bb = -np.abs(aa), -np.abs(bb)
        ab = np.where(concave, ab, np.sign(ab) * np.minimum(np.abs(ab), 0.95 * np.sqrt(aa * bb)))
        determinant = aa * bb - ab * ab
    return np.array([ab * by_b - bb * by_a, ab * by_a - aa * by_b]) / determinant, concave
