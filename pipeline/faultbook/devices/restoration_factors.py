"""What slows restoration: night, weekend and the type of device."""

import warnings
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from faultbook.devices.ledger import Ledger
from faultbook.fit.network.funnel import q_values
from faultbook.fit.timelines.clock import Flags, Floats
from faultbook.results.common import Estimate
from faultbook.results.devices import RestorationFactors, TimeRatio
from faultbook.settings.observation import Statistics

Factor = tuple[Literal["night", "weekend", "type"], str | None]

LEAST_RESTORED, LEAST_OF_A_LEVEL = 50, 10
_MOST_TYPES = 8
_NIGHT_FROM, _NIGHT_UNTIL, _SATURDAY = 22, 6, 5
_SHORTEST_H = 1 / 60
# Log lengths are rounded to this, so that a million failures make a few thousand weighted rows.
_LOG_STEP = 1 / 64


def restoration_factors(
    ledger: Ledger, zone: ZoneInfo, statistics: Statistics
) -> RestorationFactors:
    """The accelerated failure time model ln T = b₀ + Σ bᵢxᵢ + σZ, with open failures censored.

    exp(bᵢ) is how many times as long restoration takes. See J. D. Kalbfleisch and R. L. Prentice,
    The Statistical Analysis of Failure Time Data, 2nd edition (Wiley, 2002), chapter 3. The limits
    are Wald's. It shows what goes with slow restoration, which need not be its cause.
    """
    every = ledger.failures
    timed = ~np.isnan(every.length_h) & ~ledger.records.start_day_only[every.record]
    failures = every[every.counted & timed]
    local = pd.to_datetime(failures.start.astype(np.int64), unit="s", utc=True).tz_convert(zone)
    levels: dict[Factor, Flags] = {
        ("night", None): np.asarray((local.hour >= _NIGHT_FROM) | (local.hour < _NIGHT_UNTIL)),
        ("weekend", None): np.asarray(local.dayofweek >= _SATURDAY),
    }
    of_type = ledger.units.type[failures.unit]
    restored = np.bincount(of_type[failures.ended], minlength=len(ledger.types))
    ranked = [t for t in np.argsort(-restored, kind="stable") if ledger.types[t] is not None]
    common = [t for t in ranked[:_MOST_TYPES] if restored[t] >= LEAST_OF_A_LEVEL]
    if len(common) > 1:
        levels |= {("type", ledger.types[t]): of_type == t for t in common[1:]}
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
    adjusted = q_values([float(2 * ndtr(-abs(b) / error)) for _, b, error in shown])
    z = float(ndtri((1 + statistics.confidence) / 2))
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
    reference = ledger.types[common[0]] if len(common) > 1 else None
    return RestorationFactors(status="ok", failures=count, reference_type=reference, ratios=ratios)


def _fit(hours: Floats, ended: Flags, levels: list[Flags]) -> tuple[Floats, Floats] | None:
    """Each level's coefficient, and its standard error."""
    from lifelines import LogNormalAFTFitter
    from lifelines.exceptions import ConvergenceError

    names = [f"x{i}" for i in range(len(levels))]
    rounded = np.round(np.log(np.maximum(hours, _SHORTEST_H)) / _LOG_STEP) * _LOG_STEP
    rows = pd.DataFrame({"log_h": rounded, "ended": ended, **dict(zip(names, levels, strict=True))})
    rows = rows.groupby(list(rows)).size().reset_index(name="weight").astype(float)
    design = np.column_stack([rows[names], np.ones(len(rows))])
    root = np.sqrt(rows["weight"].to_numpy())
    _, squares, rank, _ = np.linalg.lstsq(design * root[:, None], rows["log_h"] * root)
    if rank < design.shape[1] or squares.sum() < _LOG_STEP**2 * len(hours):
        return None  # two factors coincide, or the lengths do not vary
    rows["hours"] = np.exp(rows.pop("log_h"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # advice for a programmer; the result is checked below
            fitted = LogNormalAFTFitter().fit(rows, "hours", "ended", weights_col="weight")
    except ConvergenceError:
        return None
    found = (
        fitted.params_["mu_"][names].to_numpy(),
        fitted.standard_errors_["mu_"][names].to_numpy(),
    )
    return found if np.isfinite(found).all() else None
