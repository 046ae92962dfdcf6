"""Hours pooled over a type, a make or a type of interlocking, against a target."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import chdtrc, gammainc

from faultbook.conventions.names import name_key
from faultbook.devices.comparison import one_by_one
from faultbook.devices.groups import Groups
from faultbook.devices.tallies import inverted
from faultbook.evidence.equipment.hours import members_of, station_hours, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.rates import poisson
from faultbook.results.devices import Claim
from faultbook.settings.assumptions import Targets

Group = Literal["type", "make", "interlocking"]


@dataclass(frozen=True)
class Pool:
    """The failures and hours of each unit of a group, and what else bears on its claim."""

    group: Group
    name: str
    stations: list[str]
    units: int
    failures: Floats
    exposure_h: Floats
    recent_failures: float = 0  # in the last twelve months
    recent_h: float = 0
    doubtful: float = 0  # failures on no registered unit, which may be the group's


def alike_p_value(failures: Floats, exposure_h: Floats) -> float | None:
    """The chance of so uneven counts if all units have one rate.

    Pearson's χ² fails where most units have no failure. There the pairs of failures on one unit,
    Σ x(x − 1)/p (R. F. Potthoff and M. Whittinghill, Biometrika 53, 1966, 183-190), are close to a
    scaled Poisson count. Each approximation errs low outside its range, so the larger is taken.
    """
    failures, exposure_h = failures[exposure_h > 0], exposure_h[exposure_h > 0]
    total, freedom = failures.sum(), len(failures) - 1
    if total < 2 or freedom < 1:
        return None
    share = exposure_h / exposure_h.sum()
    pearson = chdtrc(freedom, ((failures - total * share) ** 2 / (total * share)).sum())
    pairs = (failures * (failures - 1) / share).sum() / (2 * freedom)
    by_pairs = gammainc(pairs, total * (total - 1) / (2 * freedom)) if pairs else 1
    return float(max(pearson, by_pairs))


def claim(pool: Pool, target: float | None, confidence: float) -> Claim:
    """Bound a pool's MTBF. With r failures in T hours, the lower one is 2T / χ²(c; 2r + 2).

    B. Epstein, Technometrics 2 (1960), 447-454. It holds for a constant rate that all units share.
    """
    failures, exposure_h = int(pool.failures.sum()), float(pool.exposure_h.sum())
    rate = poisson.estimate(failures, exposure_h, 2 * confidence - 1)
    needed_h = None
    if target is not None:
        most_per_h = target if pool.group == "interlocking" else 1 / target
        needed_h = max(0.0, exposure_h * (rate.upper / most_per_h - 1))
    return Claim(
        group=pool.group,
        name=pool.name,
        stations=pool.stations,
        units=pool.units,
        failures=failures,
        exposure_h=exposure_h,
        alike_p_value=alike_p_value(pool.failures, pool.exposure_h),
        confidence=confidence,
        mtbf_h=inverted(rate),
        lambda_per_h=rate,
        target=target,
        status=None if target is None else "not_shown",
        withheld=[],
        unit_hours_needed=needed_h,
        recent_failures=int(pool.recent_failures),
        recent_h=float(pool.recent_h),
        unnamed=int(pool.doubtful),
    )


def claims(pools: Sequence[Pool], targets: Targets) -> list[Claim]:
    mtbfs_h = {name_key(name): mtbf_h for name, mtbf_h in targets.mtbf_h.items()}

    def find_target(one: Pool) -> float | None:
        if one.group == "interlocking":
            return targets.thr_per_h
        return mtbfs_h.get(name_key(one.name))

    observed = (one for one in pools if one.exposure_h.any())
    return [claim(one, find_target(one), targets.confidence) for one in observed]


def of_equipment(groups: Groups) -> Iterator[Pool]:
    """Only registered units give hours: a misspelt name would add a unit that is not there."""
    ledger, units, history, year = groups.ledger, groups.ledger.units, groups.history, groups.year
    make, makes = pd.factorize(units.make, sort=True)
    loose = np.flatnonzero(~units.registered)
    groupings: list[tuple[Group, Counts, Sequence[str | None]]] = [
        ("type", units.type, ledger.types),
        ("make", make, list(makes)),
    ]
    served = units.registered & (history.exposure_h + history.failures > 0)
    for group, code, names in groupings:
        for name, own in zip(
            names, members_of(np.where(served, code, -1), len(names)), strict=True
        ):
            if name is None or not len(own):
                continue
            stations, types = np.unique(units.station[own]), units.type[loose]
            may_be = np.isin(types, units.type[own]) | ~ledger.registered_types[types]
            may_be &= np.isin(units.station[loose], stations)
            line, share = one_by_one(history.failures[own], units.count[own])
            yield Pool(
                group,
                name,
                [ledger.stations[station].name for station in stations],
                int(units.count[own].sum()),
                history.failures[own][line],
                history.exposure_h[own][line] * share,
                year.failures[own].sum(),
                year.exposure_h[own].sum(),
                history.failures[loose[may_be]].sum(),
            )


def of_interlockings(groups: Groups) -> Iterator[Pool]:
    """A station's dangerous failures in its up hours."""
    ledger, stations = groups.ledger, groups.ledger.stations
    tallies = groups.history, groups.year
    windows = groups.windows.history, groups.windows.trailing_year
    dangerous, recent = (
        total_by(ledger.units.station, tally.dangerous, len(stations)) for tally in tallies
    )
    up_h, recent_h = (station_hours(ledger, window)[1] for window in windows)
    kinds: dict[str, list[int]] = {}
    for i, station in enumerate(stations):
        if station.interlocking:
            kinds.setdefault(name_key(station.interlocking), []).append(i)
    for _, own in sorted(kinds.items()):
        yield Pool(
            "interlocking",
            stations[own[0]].interlocking or "",
            [stations[i].name for i in own],
            len(own),
            dangerous[own],
            up_h[own],
            recent[own].sum(),
            recent_h[own].sum(),
        )
