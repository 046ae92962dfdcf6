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
from faultbook.devices.tallies import inverted, members_of, station_hours, total_by
from faultbook.evidence.timelines.clock import Counts, Floats
from faultbook.fit.rates import poisson
from faultbook.results.devices import Claim
from faultbook.settings.assumptions import Targets

Group = Literal["type", "make", "interlocking"]


@dataclass(frozen=True)
class Evidence:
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


def claim(
    evidence: Evidence, most_per_h: float | None, confidence: float, significance: float
) -> Claim:
    """With r failures in T hours, the lower MTBF is 2T / χ²(c; 2r + 2).

    B. Epstein, Technometrics 2 (1960), 447-454. It holds for a constant rate that all units share.
    """
    failures, exposure_h = int(evidence.failures.sum()), float(evidence.exposure_h.sum())
    two_sided = 2 * confidence - 1
    rate = poisson.estimate(failures, exposure_h, two_sided)
    alike = alike_p_value(evidence.failures, evidence.exposure_h)
    status: Literal["met", "missed", "not_shown"] | None = None
    withheld, needed_h, target = [], None, None
    if most_per_h is not None:
        target = most_per_h if evidence.group == "interlocking" else 1 / most_per_h
        _, upper_at_worst = poisson.limits(failures + evidence.doubtful, exposure_h, two_sided)
        reasons = {
            "recent": evidence.recent_failures > most_per_h * evidence.recent_h,
            "unnamed_failures": upper_at_worst > most_per_h,
            "units_differ": alike is not None and alike < significance,
        }
        if rate.upper <= most_per_h:
            withheld = [reason for reason, holds in reasons.items() if holds]
            status = "not_shown" if withheld else "met"
        else:
            status = "missed" if rate.lower > most_per_h else "not_shown"
        needed_h = max(0.0, exposure_h * (rate.upper / most_per_h - 1))
    return Claim(
        group=evidence.group,
        name=evidence.name,
        stations=evidence.stations,
        units=evidence.units,
        failures=failures,
        exposure_h=exposure_h,
        alike_p_value=alike,
        confidence=confidence,
        mtbf_h=inverted(rate),
        lambda_per_h=rate,
        target=target,
        status=status,
        withheld=withheld,
        unit_hours_needed=needed_h,
    )


def claims(evidence: Sequence[Evidence], targets: Targets, significance: float) -> list[Claim]:
    rates = {name_key(name): 1 / mtbf_h for name, mtbf_h in targets.mtbf_h.items()}

    def most_per_h(one: Evidence) -> float | None:
        if one.group == "interlocking":
            return targets.thr_per_h
        return rates.get(name_key(one.name))

    observed = (one for one in evidence if one.exposure_h.any())
    return [claim(one, most_per_h(one), targets.confidence, significance) for one in observed]


def of_equipment(groups: Groups) -> Iterator[Evidence]:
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
            yield Evidence(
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


def of_interlockings(groups: Groups) -> Iterator[Evidence]:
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
        yield Evidence(
            "interlocking",
            stations[own[0]].interlocking or "",
            [stations[i].name for i in own],
            len(own),
            dangerous[own],
            up_h[own],
            recent[own].sum(),
            recent_h[own].sum(),
        )
