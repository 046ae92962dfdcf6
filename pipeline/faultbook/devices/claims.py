"""Hours pooled over a type, a make or a type of interlocking, against a target."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import gammainc
from scipy.stats import chi2

from faultbook.conventions.names import name_key
from faultbook.devices.comparison import q_values_of_excess, split_idle_lines
from faultbook.devices.episodes import EpisodeCounts
from faultbook.devices.groups import Groups
from faultbook.devices.repeats import UnitRepeats, count_repeats
from faultbook.devices.tallies import invert_rate
from faultbook.evidence.equipment.hours import members_of, station_hours, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.rates import dispersion, poisson
from faultbook.results.common import Estimate
from faultbook.results.devices import BadUnit, Claim
from faultbook.settings.assumptions import Targets

Group = Literal["type", "make", "interlocking"]

_MOST_BAD_SHARE = 0.1  # of a group's units; more of them are a fault of the make


@dataclass(frozen=True)
class Pool:
    """The own failures and hours of each unit of a group, and what else bears on its claim."""

    group: Group
    name: str
    stations: list[str]
    units: int
    failures: Floats
    exposure_h: Floats
    recent_failures: float = 0  # in the last twelve months
    recent_h: float = 0
    doubtful: float = 0  # failures on no registered unit, which may be the group's
    episodes: EpisodeCounts | None = None  # of each unit, if they are not its failures
    dispersion: float = 1.0
    not_own: float = 0
    maybe_outside: float = 0
    bad_units: list[BadUnit] = field(default_factory=list)
    rest: tuple[float, float] | None = None  # the other units' sure failures, and their hours


def alike_p_value(failures: Floats, exposure_h: Floats) -> float | None:
    """Give the chance of so uneven counts if all units have one rate.

    Pearson's χ² fails where most units have no failure. There the pairs of failures on one unit,
    Σ x(x − 1)/p (R. F. Potthoff and M. Whittinghill, Biometrika 53, 1966, 183-190), are close to a
    scaled Poisson count. Each approximation errs low outside its range, so the larger is taken.
    """
    failures, exposure_h = failures[exposure_h > 0], exposure_h[exposure_h > 0]
    total, freedom = failures.sum(), len(failures) - 1
    if total < 2 or freedom < 1:
        return None
    share = exposure_h / exposure_h.sum()
    pearson = chi2.sf(((failures - total * share) ** 2 / (total * share)).sum(), freedom)
    pairs = (failures * (failures - 1) / share).sum() / (2 * freedom)
    by_pairs = gammainc(pairs, total * (total - 1) / (2 * freedom)) if pairs else 1
    return float(max(pearson, by_pairs))


def bound_pool(pool: Pool, target: float | None, confidence: float) -> Claim:
    """Bound a pool's MTBF. With r failures in T hours, the lower one is 2T / χ²(c; 2r + 2).

    B. Epstein, Technometrics 2 (1960), 447-454. It holds for a constant rate that all units share.
    """
    failures, exposure_h = int(pool.failures.sum()), float(pool.exposure_h.sum())

    def bound_rate(count: float, hours: float) -> Estimate:
        widening = dispersion.cap(pool.dispersion, int(count))
        lower, upper = poisson.limits(count / widening, hours / widening, 2 * confidence - 1)
        return Estimate(value=float(count / hours), lower=float(lower), upper=float(upper))

    rate = bound_rate(failures, exposure_h)
    counted = pool.episodes or EpisodeCounts(pool.failures, pool.exposure_h)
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
        alike_p_value=alike_p_value(counted.episodes, counted.at_risk_h),
        confidence=confidence,
        mtbf_h=invert_rate(rate),
        lambda_per_h=rate,
        target=target,
        status=None if target is None else "not_shown",
        withheld=[],
        unit_hours_needed=needed_h,
        recent_failures=int(pool.recent_failures),
        recent_h=float(pool.recent_h),
        unnamed=int(pool.doubtful),
        not_own=int(pool.not_own),
        dispersion=pool.dispersion,
        maybe_outside=int(pool.maybe_outside),
        without_outside_per_h=bound_rate(failures - pool.maybe_outside, exposure_h)
        if pool.maybe_outside
        else None,
        bad_units=pool.bad_units,
        without_bad_units_per_h=bound_rate(*pool.rest) if pool.rest else None,
    )


def bound_pools(pools: Sequence[Pool], targets: Targets) -> list[Claim]:
    mtbfs_h = {name_key(name): mtbf_h for name, mtbf_h in targets.mtbf_h.items()}

    def find_target(one: Pool) -> float | None:
        if one.group == "interlocking":
            return targets.thr_per_h
        return mtbfs_h.get(name_key(one.name))

    observed = (one for one in pools if one.exposure_h.any())
    return [bound_pool(one, find_target(one), targets.confidence) for one in observed]


def pool_equipment(groups: Groups, significance: float) -> Iterator[Pool]:
    """Pool the units of each type, and of each make.

    Only registered units give hours: a misspelt name would add a unit that is not there.
    """
    books, units, history, year = groups.books, groups.books.units, groups.history, groups.year
    make, makes = pd.factorize(units.make, sort=True)
    loose = np.flatnonzero(~units.registered)
    groupings: list[tuple[Group, Counts, Sequence[str | None]]] = [
        ("type", units.type, books.types),
        ("make", make, list(makes)),
    ]
    repeats = count_repeats(books, groups.windows.history, history.exposure_h)
    own_failures, counted = history.own, groups.history_episodes
    served = units.registered & (history.exposure_h + history.failures > 0)
    for group, code, names in groupings:
        for name, own in zip(
            names, members_of(np.where(served, code, -1), len(names)), strict=True
        ):
            if name is None or not len(own):
                continue
            stations, types = np.unique(units.station[own]), units.type[loose]
            may_be = np.isin(types, units.type[own]) | ~books.registered_types[types]
            may_be &= np.isin(units.station[loose], stations)
            line, share = split_idle_lines(own_failures[own], units.count[own])
            bad = _find_bad_units(groups, own, significance)
            others = np.setdiff1d(own, bad)
            sure = (own_failures - history.maybe_outside)[others].sum()
            yield Pool(
                group,
                name,
                [books.stations[station].name for station in stations],
                int(units.count[own].sum()),
                own_failures[own][line],
                history.exposure_h[own][line] * share,
                year.own[own].sum(),
                year.exposure_h[own].sum(),
                own_failures[loose[may_be]].sum(),
                EpisodeCounts(counted.episodes[own][line], counted.at_risk_h[own][line] * share),
                _measure_dispersion(repeats, own, significance),
                history.not_own[own].sum(),
                history.maybe_outside[own].sum(),
                [
                    BadUnit(
                        station=books.stations[units.station[unit]].name,
                        device=books.inventory.units[unit].name or "",
                        failures=int(own_failures[unit]),
                    )
                    for unit in bad
                ],
                (sure, history.exposure_h[others].sum()) if len(bad) else None,
            )


def _find_bad_units(groups: Groups, own: Counts, significance: float) -> Counts:
    """Find the few single units of a pool that fail beyond chance, worst first."""
    sure, units = groups.sure_history_episodes, groups.books.units
    counted = EpisodeCounts(sure.episodes[own], sure.at_risk_h[own])
    q_value = q_values_of_excess(counted, units.count[own], np.zeros(len(own), dtype=np.int64))
    bad = own[(q_value < significance) & units.single[own]]
    if len(bad) > max(1, _MOST_BAD_SHARE * units.count[own].sum()):
        return bad[:0]
    return bad[np.argsort(-sure.episodes[bad], kind="stable")]


def _measure_dispersion(repeats: UnitRepeats, own: Counts, significance: float) -> float:
    """Give the variance of a pool's count over its mean, where its faults return beyond chance.

    If a failure returns with the chance r, the count is compound Poisson with (1 + r) / (1 − r).
    """
    found = UnitRepeats(*(column[own] for column in vars(repeats).values()))
    whole = found.test_together(significance)
    if not whole.above_chance:
        return 1.0
    returning = (whole.seen - whole.by_chance) / (whole.failures + 1 - whole.by_chance)
    return (1 + returning) / (1 - returning)


def pool_interlockings(groups: Groups) -> Iterator[Pool]:
    """Pool the dangerous failures and up hours of the stations with each type of interlocking."""
    books, stations = groups.books, groups.books.stations
    tallies = groups.history, groups.year
    windows = groups.windows.history, groups.windows.trailing_year
    dangerous, recent = (
        total_by(books.units.station, tally.dangerous, len(stations)) for tally in tallies
    )
    up_h, recent_h = (station_hours(books, window)[1] for window in windows)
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
