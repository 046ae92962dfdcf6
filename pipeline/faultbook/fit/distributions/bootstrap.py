"""P-values and power from a parametric bootstrap.

Samples are drawn from the fitted distribution, censored and rounded as the data were, and fitted
again. If h of m samples are as far from their fit as the data are, p = (h + 1) / (m + 1). See
W. Stute, W. González Manteiga and M. Presedo Quindimil, "Bootstrap based goodness-of-fit tests",
Metrika 40 (1993), 243-256.
"""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from faultbook.fit.distributions.family import FittedMember, Member
from faultbook.fit.distributions.goodness_exact import ExactBootstrap
from faultbook.fit.distributions.goodness_grouped import GroupedBootstrap
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import NEGLIGIBLE, Floats
from faultbook.results.laws import FitTest

_MOST_EXACT = 2000  # beyond this, exact times too are tested in cells
_FIRST_LOOK = 99
_SETTLED = 0.005
_LIKELY_REJECTED = 1.2  # Anderson-Darling's statistic
_NUMBERS_IN_A_BATCH = 30_000  # bounds the memory
_MOST_DRAWS_FOR_A_SAMPLE = 20
_TIE = 1e-5


class Bootstrap(Protocol):
    """Fits one family to samples, and measures the three distances of each from its fit."""

    cost: int  # numbers held for each sample
    ended_share: float  # of the data

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        """Of the data, or None if they cannot be tested; and of the first samples of the fit."""

    def simulate(self, rng: np.random.Generator, count: int, truth: Member) -> Floats:
        """Of samples from `truth`, censored and rounded as the data were: a column each.

        A sample that has no estimate is left out, since the data have one.
        """


class Tests(NamedTuple):
    anderson_darling: FitTest
    kolmogorov_smirnov: FitTest
    cramer_von_mises: FitTest


def bootstrap_of(data: Prepared, fitted: FittedMember) -> Bootstrap:
    in_cells = data.sample.steps.any() or len(data.sample.time) > _MOST_EXACT
    return GroupedBootstrap(data, fitted) if in_cells else ExactBootstrap(data, fitted)


def goodness_of_fit(
    bootstrap: Bootstrap,
    fitted: Member,
    rng: np.random.Generator,
    *,
    samples: int,
    significance: float,
    sequential: bool,
) -> Tests | None:
    """With `sequential`, look after 99, 199, 399, … samples, and stop once the verdict is settled.

    It is settled when a true Anderson-Darling p-value equal to `significance` would give so many
    exceedances, or so few, with a chance under 0.5%. This is a simple form of the rule in
    A. Gandy, "Sequential implementation of Monte Carlo tests with uniformly bounded resampling
    risk", Journal of the American Statistical Association 104 (2009), 1504-1511.
    """
    _keep_freed_memory()
    observed, batch = bootstrap.begin(rng, min(samples, _FIRST_LOOK, _batch_size(bootstrap)))
    if observed is None or not np.isfinite(observed).all():
        return None
    # The statistics shrink with the share that ended, and Cramér-von Mises's with its square.
    scale = bootstrap.ended_share ** np.array([1, 1, 2])
    observed[observed < NEGLIGIBLE * scale] = 0
    least = _less_a_tie(observed, scale)[:, None]
    # A tie, or a sample whose fit failed, counts for the distribution.
    hits, drawn = (~(batch < least)).sum(axis=1), batch.shape[1]
    # The first look cannot settle a rejection at the usual level, so a likely one skips it.
    look = 2 * _FIRST_LOOK + 1 if observed[0] > _LIKELY_REJECTED else _FIRST_LOOK
    look = min(samples, look) if sequential else samples
    while True:
        if drawn < look:
            batch = _simulated(bootstrap, fitted, rng, look - drawn)
            hits += (~(batch < least)).sum(axis=1)
            drawn += batch.shape[1]
        if drawn < look or drawn == samples or _is_settled(int(hits[0]), drawn, significance):
            break
        look = min(samples, 2 * look + 1)
    if not drawn:
        return None
    pairs = zip(observed.tolist(), ((hits + 1) / (drawn + 1)).tolist(), strict=True)
    return Tests(*(FitTest(statistic=found, p_value=p, samples=drawn) for found, p in pairs))


def power(
    bootstrap: Bootstrap,
    fitted: Member,
    truth: Member,
    rng: np.random.Generator,
    *,
    samples: int,
    significance: float,
) -> float | None:
    """The share of samples from `truth` in which Anderson-Darling's test rejects the family."""
    null = _simulated(bootstrap, fitted, rng, max(samples, round(2 / significance)))[0]
    other = _simulated(bootstrap, truth, rng, samples)[0]
    if not len(null) or not len(other):
        return None
    least = _less_a_tie(np.nan_to_num(other), bootstrap.ended_share)
    as_far = len(null) - np.sort(null).searchsorted(least)
    return float(np.mean((as_far + 1) / (len(null) + 1) <= significance))


def _less_a_tie(statistic: Floats, scale: Floats | float) -> Floats:
    """Equal statistics differ in their last digits, and differently on each computer."""
    return statistic * (1 - _TIE) - _TIE * scale


@cache
def _is_settled(hits: int, drawn: int, significance: float) -> bool:
    as_few, as_many = special.bdtr(hits, drawn, significance), 1.0
    if hits:
        as_many = special.bdtrc(hits - 1, drawn, significance)
    return bool(min(as_few, as_many) < _SETTLED)


@cache
def _keep_freed_memory() -> None:
    """Once a block this large has been freed, glibc keeps the batches' memory instead of handing it
    back to the system after each one. That saves time, and is harmless elsewhere."""
    np.empty(30_000_000, dtype=np.uint8)


def _batch_size(bootstrap: Bootstrap) -> int:
    return max(1, _NUMBERS_IN_A_BATCH // bootstrap.cost)


def _simulated(bootstrap: Bootstrap, truth: Member, rng: np.random.Generator, count: int) -> Floats:
    """`count` columns, or fewer if hardly any sample has an estimate."""
    largest = _batch_size(bootstrap)
    batches, kept, drawn = [], 0, 0
    while kept < count and drawn < _MOST_DRAWS_FOR_A_SAMPLE * count:
        # What is still wanted, and as many again as were left out.
        wanted = min(largest, count - kept + drawn - kept)
        batches.append(bootstrap.simulate(rng, wanted, truth)[:, : count - kept])
        kept, drawn = kept + batches[-1].shape[1], drawn + wanted
    return np.concatenate(batches, axis=1)
