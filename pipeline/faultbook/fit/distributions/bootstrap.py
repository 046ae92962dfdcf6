"""P-values and power from a parametric bootstrap."""

from collections.abc import Iterator
from math import floor
from typing import NamedTuple, Protocol

import numpy as np

from faultbook.fit.distributions.estimate import Law, Prepared
from faultbook.fit.distributions.goodness_exact import ExactTrial
from faultbook.fit.distributions.goodness_grouped import GroupedTrial
from faultbook.fit.distributions.sample import Floats
from faultbook.results.laws import FitTest

_MOST_EXACT = 2000  # beyond this, exact times too are tested in cells
_FIRST_BATCH = 160
_NUMBERS_IN_A_BATCH = 80_000  # bounds the memory
_MOST_DRAWS_FOR_A_SAMPLE = 20
_LEAST_EXCEEDANCES = 20
_POWER_SAMPLES = 400
_TIE = 1e-5


class Trial(Protocol):
    """Fits one family to samples, and measures the three distances of each from its fit."""

    cost: int  # numbers held for each sample

    def observed(self) -> Floats | None:
        """Of the data; None if they cannot be tested."""

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        """Of samples from `truth`, censored and rounded as the data were: a column each.

        A sample that has no estimate is left out, since the data have one.
        """


class Tests(NamedTuple):
    anderson_darling: FitTest
    kolmogorov_smirnov: FitTest
    cramer_von_mises: FitTest


def trial_of(data: Prepared, law: Law) -> Trial:
    in_cells = data.sample.steps.any() or len(data.sample.time) > _MOST_EXACT
    return GroupedTrial(data, law) if in_cells else ExactTrial(data, law)


def goodness_of_fit(
    trial: Trial,
    law: Law,
    rng: np.random.Generator,
    *,
    samples: int,
    significance: float,
    sequential: bool,
) -> Tests | None:
    """With `sequential`, a test stops once h samples are as far from their fit as the data.

    Its p-value is then h / samples drawn (Besag and Clifford). h is large enough that the
    verdict at `significance` is the one that all the samples would give.
    """
    observed = trial.observed()
    if observed is None or not np.isfinite(observed).all():
        return None
    enough = max(_LEAST_EXCEEDANCES, floor(significance * (samples + 1)))
    enough = enough if sequential else samples + 1
    exceeds = np.empty((3, 0), dtype=np.bool_)
    for batch in _batches(trial, law, rng, samples, _FIRST_BATCH if sequential else samples):
        # A tie, or a sample whose fit failed, counts for the law.
        exceeds = np.hstack([exceeds, ~(batch < observed[:, None] * (1 - _TIE) - _TIE)])
        if exceeds.sum(axis=1).min() >= enough:
            break
    if not exceeds.size:
        return None
    tests = []
    for statistic, row in zip(observed.tolist(), exceeds, strict=True):
        hits = np.flatnonzero(row)
        if len(hits) >= enough:
            drawn = int(hits[enough - 1]) + 1
            p_value = enough / drawn
        else:
            drawn, p_value = len(row), (len(hits) + 1) / (len(row) + 1)
        tests.append(FitTest(statistic=statistic, p_value=p_value, samples=drawn))
    return Tests(*tests)


def power(
    trial: Trial, law: Law, truth: Law, rng: np.random.Generator, significance: float
) -> float | None:
    """The share of samples from `truth` in which Anderson-Darling's test rejects `law`'s family."""
    sizes = ((law, max(_POWER_SAMPLES, round(2 / significance))), (truth, _POWER_SAMPLES))
    null, other = (
        np.concatenate([batch[0] for batch in _batches(trial, source, rng, size, size)])
        for source, size in sizes
    )
    if not len(null) or not len(other):
        return None
    as_far = len(null) - np.sort(null).searchsorted(np.nan_to_num(other) * (1 - _TIE) - _TIE)
    return float(np.mean((as_far + 1) / (len(null) + 1) <= significance))


def _batches(
    trial: Trial, truth: Law, rng: np.random.Generator, samples: int, first: int
) -> Iterator[Floats]:
    """`samples` columns in all, or fewer if hardly any sample has an estimate."""
    largest = max(1, _NUMBERS_IN_A_BATCH // trial.cost)
    # Once a block this large has been freed, glibc keeps the batches' memory instead of handing it
    # back to the system after each one. That saves a fifth of the time, and is harmless elsewhere.
    np.empty(30_000_000, dtype=np.uint8)
    kept = drawn = 0
    while kept < samples and drawn < _MOST_DRAWS_FOR_A_SAMPLE * samples:
        # What is still wanted, and as many again as were left out.
        count = min(largest, first + 2 * drawn, samples - kept + drawn - kept)
        batch = trial.simulate(rng, count, truth)[:, : samples - kept]
        kept, drawn = kept + batch.shape[1], drawn + count
        yield batch
