"""Rate ratios between the levels of one factor, by a count regression with an exposure offset.

ln(mean) = ln(offset) + the level's effect, with the variance mean + α × mean². See Breslow,
"Extra-Poisson variation in log-linear models", Applied Statistics 33 (1984), 38-44. A ratio shows
association, and not cause.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import stats
from scipy.optimize import brentq

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.results.common import Estimate, LogName
from faultbook.results.network import RateRatio, Regression

Factor = Literal["season", "interlocking", "hour_of_shift"]

FEWEST_EVENTS = 10
# Negative binomial is the safer choice, so mild evidence of extra scatter selects it.
_SCATTER_P = 0.2


@dataclass(frozen=True)
class Cells:
    """Counts to compare. `offset` is in proportion to each one's mean if the factor is idle."""

    level: Counts  # an index into the names of the levels
    events: Floats
    exposure_h: Floats
    offset: Floats


def rate_ratios(
    log: LogName, factor: Factor, names: Sequence[str], cells: Cells, confidence: float
) -> Regression:
    """Compare each level with the one that has most events. A level with none has no ratio."""
    kept = cells.offset > 0
    present, level = np.unique(cells.level[kept], return_inverse=True)
    events, offset = cells.events[kept], cells.offset[kept]
    totals, hours = np.bincount(level, events), np.bincount(level, cells.exposure_h[kept])
    if len(present) < 2:
        return Regression(log=log, factor=factor, status="one_level")
    # With one station to a type, the type cannot be told from the station.
    confounded = factor == "interlocking" and len(events) <= len(present)
    if events.sum() < max(FEWEST_EVENTS, 2 * len(present)) or confounded:
        return Regression(log=log, factor=factor, status="too_few_events")

    reference = int(totals.argmax())
    others = [i for i in np.flatnonzero(totals).tolist() if i != reference]
    live = totals[level] > 0
    design = np.column_stack([np.ones(len(level)), *(level == i for i in others)])
    freedom = int(live.sum()) - design.shape[1]
    try:
        alpha = _extra_scatter(events[live], level[live], offset[live], freedom)
        full = count_model(events[live], design[live], offset[live], alpha)
        null = count_model(events, design[:, :1], offset, alpha)
    except (ArithmeticError, ValueError):
        return Regression(log=log, factor=factor, status="failed")

    of_score = stats.t(freedom) if alpha else stats.norm()
    reach = of_score.ppf((1 + confidence) / 2)
    ratios: dict[int, tuple[Estimate, float | None]] = {
        reference: (Estimate(value=1.0, lower=1.0, upper=1.0), None)
    }
    for i, slope, error in zip(others, full.params[1:], full.bse[1:], strict=True):
        value, lower, upper = np.exp(np.minimum(slope + reach * error * np.array([0, -1, 1]), 700))
        p_value = float(2 * of_score.sf(abs(slope / error)))
        ratios[i] = Estimate(value=float(value), lower=float(lower), upper=float(upper)), p_value
    gain, tested = gain_beyond_rounding(null.deviance, full.deviance), len(present) - 1
    return Regression(
        log=log,
        factor=factor,
        status="ok",
        family="negative_binomial" if alpha else "poisson",
        reference=names[present[reference]],
        levels=[
            RateRatio(
                level=names[index],
                events=int(totals[i]),
                exposure_h=float(hours[i]),
                ratio=ratios[i][0] if i in ratios else None,
                p_value=ratios[i][1] if i in ratios else None,
            )
            for i, index in enumerate(present)
        ],
        p_value=float(
            stats.f.sf(gain / tested, tested, freedom) if alpha else stats.chi2.sf(gain, tested)
        ),
    )


def count_model(events: Floats, design: Floats, offset: Floats, alpha: float = 0.0) -> Any:
    """Fit counts with the variance mean + alpha × mean². Raise if the fit does not converge."""
    from statsmodels.genmod.families import NegativeBinomial, Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    family = NegativeBinomial(alpha=alpha) if alpha else Poisson()
    with warnings.catch_warnings():
        # It warns of an exact fit, which is no fault here. Real failures are caught below.
        warnings.simplefilter("ignore")
        found = GLM(events, design, family=family, offset=np.log(offset)).fit(maxiter=300)
        if not found.converged or not np.isfinite([*found.params, *found.bse]).all():
            raise ArithmeticError("the regression did not converge")
    return found


def _extra_scatter(events: Floats, level: Counts, offset: Floats, freedom: int) -> float:
    """Find the alpha at which Pearson's statistic equals its degrees of freedom; 0 for Poisson.

    Maximum likelihood sets alpha too low when the cells are few.
    """

    def excess(alpha: float) -> float:
        weight = np.ones(len(events))
        for _ in range(30):
            rates = np.bincount(level, weight * events)[level]
            mean = offset * rates / np.bincount(level, weight * offset)[level]
            weight = 1 / (1 + alpha * mean)
        return float(((events - mean) ** 2 / mean * weight).sum()) - freedom

    if freedom < 1 or excess(0) <= 0 or stats.chi2.sf(excess(0) + freedom, freedom) > _SCATTER_P:
        return 0.0
    return float(brentq(excess, 0, 1e6))
