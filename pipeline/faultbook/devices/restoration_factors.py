"""What slows restoration: night, weekend and the type of device."""

import warnings
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from lifelines import LogNormalAFTFitter
from lifelines.exceptions import ConvergenceError
from scipy.stats import norm

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.timelines.clock import Flags, Floats
from faultbook.fit.network.funnel import q_values
from faultbook.results.common import Estimate
from faultbook.results.devices import RestorationFactors, TimeRatio
from faultbook.settings.observation import Statistics

Factor = tuple[Literal["night", "weekend", "type"], str | None]

LEAST_RESTORED, LEAST_OF_A_LEVEL = 50, 10
_MOST_TYPES = 8
_NIGHT_FROM, _NIGHT_UNTIL, _SATURDAY = 22, 6, 5
_SHORTEST_H = 1 / 60
_LEAST_SIGMA = 1e-3


def fit_restoration_factors(
    books: DeviceBooks, zone: ZoneInfo, statistics: Statistics
) -> RestorationFactors:
    """Fit the accelerated failure time model ln T = b₀ + Σ bᵢxᵢ + σZ, with open failures censored.

    exp(bᵢ) is how many times as long restoration takes. See J. D. Kalbfleisch and R. L. Prentice,
    The Statistical Analysis of Failure Time Data, 2nd edition (Wiley, 2002), chapter 3. The limits
    are Wald's. It shows what goes with slow restoration, which need not be its cause.
    """
    every = books.failures
    timed = ~np.isnan(every.length_h) & ~books.records.start_day_only[every.record]
    failures = every[every.counted & timed]
    starts = pd.to_datetime(failures.start.astype(np.int64), unit="s", utc=True)
    local = starts.tz_convert(zone).tz_localize(None)  # or each use would convert them again
    levels: dict[Factor, Flags] = {
        ("night", None): np.asarray((local.hour >= _NIGHT_FROM) | (local.hour < _NIGHT_UNTIL)),
        ("weekend", None): np.asarray(local.dayofweek >= _SATURDAY),
    }
    of_type = books.units.type[failures.unit]
    restored = np.bincount(of_type[failures.ended], minlength=len(books.types))
    ranked = [t for t in np.argsort(-restored, kind="stable") if books.types[t] is not None]
    common = [t for t in ranked[:_MOST_TYPES] if restored[t] >= LEAST_OF_A_LEVEL]
    if len(common) > 1:
        levels |= {("type", books.types[t]): of_type == t for t in common[1:]}
        # The rarer types have a term of their own, so that the reference is the commonest alone.
        levels["type", None] = ~np.isin(of_type, common)

    def enough(level: Flags) -> bool:
        sides = (failures.ended & level).sum(), (failures.ended & ~level).sum()
        return bool(min(sides) >= LEAST_OF_A_LEVEL)

    levels = {factor: level for factor, level in levels.items() if enough(level)}
    count = len(failures.start)
    if failures.ended.sum() < LEAST_RESTORED or not levels:
        return RestorationFactors(status="too_few_events", failures=count)
    fitted = _fit(failures.length_h, failures.ended, list(levels.values()))
    if fitted is None:
        return RestorationFactors(status="failed", failures=count)

    shown = [
        (f, b, error) for f, b, error in zip(levels, *fitted, strict=True) if f != ("type", None)
    ]
    adjusted = q_values([float(2 * norm.sf(abs(b) / error)) for _, b, error in shown])
    z = float(norm.ppf((1 + statistics.confidence) / 2))
    ratios = []
    for (factor, b, error), q_value in zip(shown, adjusted, strict=True):
        assert q_value is not None
        value, lower, upper = np.exp([b, b - z * error, b + z * error]).tolist()
        ratios.append(
            TimeRatio(
                factor=factor[0],
                level=factor[1],
                failures=int(levels[factor].sum()),
                ratio=Estimate(value=value, lower=lower, upper=upper),
                q_value=q_value,
                significant=q_value < statistics.significance,
            )
        )
    reference = books.types[common[0]] if len(common) > 1 else None
    return RestorationFactors(status="ok", failures=count, reference_type=reference, ratios=ratios)


def _fit(hours: Floats, ended: Flags, levels: list[Flags]) -> tuple[Floats, Floats] | None:
    """Estimate each level's coefficient, and its standard error."""
    names = [f"x{i}" for i in range(len(levels))]
    rows = pd.DataFrame(dict(zip(names, levels, strict=True)))
    rows["log_h"] = np.log(np.maximum(hours, _SHORTEST_H))
    # Of the ended ones, a normal likelihood knows only each cell's count, mean and variance.
    # Two weighted points keep all three, so a million failures cost no more than a hundred.
    cells = rows[ended].groupby(names)["log_h"]
    pairs = pd.concat([cells.mean() + side * cells.std(ddof=0) for side in (-1, 1)]).reset_index()
    pairs = pairs.assign(weight=np.tile(cells.size() / 2, 2), ended=True).astype(float)

    design = np.column_stack([pairs[names], np.ones(len(pairs))])
    if np.linalg.matrix_rank(design) < design.shape[1]:
        return None  # two factors coincide
    if cells.std(ddof=0).max() < _LEAST_SIGMA:
        return None  # the times are a convention, and not measured
    still_open = rows[~ended].assign(weight=1, ended=False).astype(float)
    rows = pd.concat([pairs, still_open], ignore_index=True)
    rows["hours"] = np.exp(rows.pop("log_h"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # advice for a programmer; the result is checked below
            fitted = LogNormalAFTFitter().fit(
                rows, "hours", "ended", weights_col="weight", fit_options={"gtol": 1e-7}
            )
    except ConvergenceError:
        return None
    b, error = (
        found["mu_"][names].to_numpy() for found in (fitted.params_, fitted.standard_errors_)
    )
    return (b, error) if np.isfinite([b, error]).all() else None
