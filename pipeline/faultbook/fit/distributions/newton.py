"""Newton's method with step halving, on many samples at once."""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.family import Family
from faultbook.fit.distributions.likelihood import Term, log_likelihood
from faultbook.fit.distributions.sample import Flags, Floats

# The squared length of the last step, in standard errors. That step is still taken, and leaves an
# error of about a tenth of this many standard errors.
TO_REPORT = 1e-10
TO_RESAMPLE = 0.1
_MOST_STEPS = 200
_NOISE = 1e-10


def maximise(family: Family, terms: Sequence[Term], start: Floats, tolerance: float) -> Floats:
    """Each sample's theta of greatest likelihood, or NaN where none was reached."""
    size = terms[0].counts.shape[1]
    found = np.full((family.size, size), np.nan)
    pending = np.arange(size)
    trial = theta = start[:, None]
    best, step = np.full(size, -np.inf), np.zeros_like(found)
    for _ in range(_MOST_STEPS):
        totals = log_likelihood(family, terms, trial)
        better = np.isfinite(totals).all(axis=0) & (totals[0] >= best - _NOISE * (1 + abs(best)))
        theta, best = np.where(better, trial, theta), np.where(better, totals[0], best)
        newton, concave = _ascent(totals[1 : 1 + family.size], -totals[1 + family.size :])
        length = (newton * totals[1 : 1 + family.size]).sum(axis=0)
        stride = family.stride(theta, newton)
        step = np.where(better, newton / np.maximum(1, stride), step / 2)
        trial = theta + step
        done = better & concave & (length < tolerance) & (stride < 1)
        found[:, pending[done]] = trial[:, done]
        going = ~done & np.isfinite(best) & np.isfinite(step).all(axis=0)
        if not going.any():
            break
        if not going.all():
            terms = [term.columns(going) for term in terms]
            pending, best = pending[going], best[going]
            theta, trial, step = theta[:, going], trial[:, going], step[:, going]
    return found


def _ascent(slope: Floats, information: Floats) -> tuple[Floats, Flags]:
    """Newton's step where the surface is concave, and another step uphill where it is not."""
    if len(slope) == 1:
        return slope / np.abs(information), information[0] > 0
    aa, ab, bb = information
    concave = (aa > 0) & (aa * bb > ab * ab)
    aa, bb = np.abs(aa), np.abs(bb)
    ab = np.where(concave, ab, np.sign(ab) * np.minimum(np.abs(ab), 0.95 * np.sqrt(aa * bb)))
    step = np.array([bb * slope[0] - ab * slope[1], aa * slope[1] - ab * slope[0]])
    return step / (aa * bb - ab * ab), concave
