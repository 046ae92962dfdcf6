"""Newton's method with step halving, on many samples at once."""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.family import Derivatives, Family
from faultbook.fit.distributions.likelihood import IMPOSSIBLE, Term, log_likelihood
from faultbook.fit.distributions.sample import Flags, Floats

# A tolerance is the squared length of the last step, in standard errors. That step is still taken.
# With d ended durations it leaves an error of about tolerance / 2√d standard errors.
TO_REPORT = 1e-7
_MOST_STEPS = 200
_NOISE = 1e-10


def to_resample(events: int) -> float:
    """The tolerance for a bootstrap sample, whose fit only has to give the right statistic."""
    return min(1.0, events / 30)


def maximise(
    family: Family,
    terms: Sequence[Term],
    start: Floats,
    tolerance: float,
    at_start: Derivatives | None = None,
) -> Floats:
    """Each sample's theta of greatest likelihood, or NaN where none was reached.

    `start` is one column, or one for each sample. `at_start` is the log-likelihood there, if known.
    """
    size, count = family.size, terms[0].counts.shape[1]
    found, pending = np.full((size, count), np.nan), np.arange(count)
    trial = theta = start
    floor, step = np.full(count, IMPOSSIBLE / 2), np.zeros((size, count))
    totals = log_likelihood(family, terms, trial) if at_start is None else at_start
    for _ in range(_MOST_STEPS):
        value, slope = totals[0], totals[1 : 1 + size]
        newton, concave = _ascent(slope, totals[1 + size :])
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
            terms = [term.columns(going) for term in terms]
            pending, floor = pending[going], floor[going]
            theta = theta[:, going] if theta.shape[1] > 1 else theta
            trial, step = trial[:, going], step[:, going]
        totals = log_likelihood(family, terms, trial)
    return found


def _all(flags: Flags) -> bool:
    return bool(np.count_nonzero(flags) == flags.size)  # several times quicker than all()


def _ascent(slope: Floats, curvature: Floats) -> tuple[Floats, Flags]:
    """Newton's step where the surface is concave, and another step uphill where it is not."""
    if len(slope) == 1:
        return slope / np.abs(curvature), curvature[0] < 0
    aa, ab, bb = curvature
    determinant = aa * bb - ab * ab
    concave = (aa < 0) & (determinant > 0)
    if not _all(concave):
        aa, bb = -np.abs(aa), -np.abs(bb)
        ab = np.where(concave, ab, np.sign(ab) * np.minimum(np.abs(ab), 0.95 * np.sqrt(aa * bb)))
        determinant = aa * bb - ab * ab
    step = np.array([ab * slope[1] - bb * slope[0], ab * slope[0] - aa * slope[1]])
    return step / determinant, concave
