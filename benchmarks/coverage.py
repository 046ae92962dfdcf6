"""How often nominal 90% intervals hold the truth, through the stages of a run.

    ./run python -m benchmarks.coverage [STATIONS]

The first table is of λ, where failures do not come at a steady rate. The second is of the models'
figures, on clocks rounded to 5 minutes. Its truth comes from the closed formulas, written out here.
"""

import sys
from dataclasses import dataclass
from itertools import product

import numpy as np

from benchmarks.simulated import (
    HOURS,
    SINCE,
    Log,
    in_episodes,
    run_network,
    steady,
    varying_by_quarter,
)
from benchmarks.study_page import StudyPage, percent, sides_missed
from faultbook.compute.seeds import stream

ARRIVALS = {"Poisson": steady, "Episodes": in_episodes, "Varying by quarter": varying_by_quarter}
COUNTS = (30, 140)  # the failures expected in five years

REPAIR_H, RECOVERY_H, ERROR_RATE = 2.5, 1 / 12, 0.00036 / 0.99
P, P_Q, MU_D, MU_OQ = 0.999, 0.99, 0.1, 0.1  # true, and also the assumptions in force
FIGURES = ("λ", "μ", "K_AM", "K_a", "K_h")


def rate_study(arrivals, count, stations):
    """Return the coverage, that of the exact limits, the mean width over theirs, and the trends."""
    missed, *others = rate_misses(arrivals, count, stations)
    return 1 - missed.sum(), *others


def rate_misses(arrivals, count, stations):
    """Return the same, but with the misses of each side in place of the coverage."""
    rng = stream(1, arrivals, str(count))
    logs = {
        f"Station {n}": Log.of(rng, ARRIVALS[arrivals](rng, count), 1 / 60) for n in range(stations)
    }
    fits, true = run_network("fit", logs).stations, count / HOURS
    rates = [fit.history.machine.lambda_per_h for fit in fits]
    return (
        sides_missed(rates, true),
        np.mean([rate.exact_lower <= true <= rate.exact_upper for rate in rates]),
        np.mean([(r.upper - r.lower) / (r.exact_upper - r.exact_lower) for r in rates]),
        np.mean([f.analysis.failures.trend.direction in ("worsening", "improving") for f in fits]),
    )


@dataclass(frozen=True)
class StationKind:
    name: str
    days: int
    failure_rate: float
    sigma: float | None  # of lognormal repairs; None is exponential


CELLS = [
    StationKind(name, days, rate, sigma)
    for name, days, rate in (
        ("A quiet year (4 failures)", 365, 0.0005),
        ("A quarter (18)", 92, 0.0083),
        ("A year (71)", 365, 0.0083),
        ("Five years (356)", 1826, 0.0083),
    )
    for sigma in (None, 1.0)
]


def true_figures(cell):
    lam, mu = cell.failure_rate, 1 / REPAIR_H
    whole = mu * MU_D + lam * ((1 - P) * mu + MU_D)
    k_hm = mu * lam * (1 - P) / whole
    erring = ERROR_RATE * (1 - P_Q) / MU_OQ
    k_h = k_hm + (1 - k_hm) * erring / (1 + erring + ERROR_RATE * P_Q * RECOVERY_H)
    return lam, mu, mu * MU_D / whole, 1 - k_h, k_h


def alternating_log(rng, days, rate, mean_h, sigma, safe_share):
    """Simulate a log that is up and down in turn, through the last `days` of the five years."""
    count = int(2 * rate * 24 * days) + 30
    if sigma is None:
        down = rng.exponential(mean_h, count)
    else:
        down = rng.lognormal(np.log(mean_h) - sigma**2 / 2, sigma, count)
    starts = HOURS - 24 * days + np.cumsum(rng.exponential(1 / rate, count) + down) - down
    return Log.of(rng, starts, down, safe_share).where(starts < HOURS)


def model_study(cell, stations):
    """Return each figure's coverage, and its median width over the truth (over 1 − K near 1)."""
    found = model_misses(cell, stations)
    return {name: (1 - missed.sum(), width) for name, (missed, width) in found.items()}


def model_misses(cell, stations):
    """Return the same, but with the misses of each side in place of the coverage."""
    rng, names = stream(1, cell.name, str(cell.sigma)), [f"Station {n}" for n in range(stations)]
    failures, errors = (
        {name: alternating_log(rng, cell.days, *log) for name in names}
        for log in (
            (cell.failure_rate, REPAIR_H, cell.sigma, P),
            (ERROR_RATE, RECOVERY_H, None, P_Q),
        )
    )
    since = str((SINCE + np.timedelta64(int(HOURS / 24) - cell.days, "D")).date())
    histories = [
        station.history
        for station in run_network("findings", failures, errors, step="5min", since=since).stations
    ]
    found = [
        (h.machine.lambda_per_h, h.machine.mu_per_h, h.mmi.k_am, h.mmi.k_a, h.mmi.k_h)
        for h in histories
    ]
    table = {}
    for name, true, figures in zip(
        FIGURES, true_figures(cell), zip(*found, strict=True), strict=True
    ):
        lower, upper = np.array([(figure.lower, figure.upper) for figure in figures]).T
        scale = 1 - true if name in ("K_AM", "K_a") else true
        table[name] = sides_missed(figures, true), float(np.median(upper - lower) / scale)
    return table


def main(stations=200):
    sides = "Lower is too high", "Upper is too low"
    with StudyPage("rate-limits", "The limits of λ and of the models", "coverage") as page:
        page.text(
            "The percentage of stations in which a limit of the 90% interval is on the wrong side "
            f"of the truth, where 5% is stated.\n\n## λ\n\nEach row has {stations} stations with "
            "five years of history, through the stages of a run. Episodes hold 2.5 failures on "
            "average, within a few days. A rate that varies by quarter has a coefficient of "
            "variation of 0.5. No row has a true trend."
        )
        others = "Exact limits miss", "False trends", "Width over the exact one"
        page.header("Failures", "Expected", *sides, *others)
        for arrivals, count in product(ARRIVALS, COUNTS):
            missed, exact, width, trends = rate_misses(arrivals, count, stations)
            page.row(arrivals, count, *map(percent, (*missed, 1 - exact, trends)), f"{width:.2f}")
        page.text(
            f"## The models\n\nEach row has {stations // 2} stations. Repairs average 2.5 h, "
            "on clocks rounded to 5 minutes. The assumptions in force are true."
        )
        page.header("History", "Repairs", "Limit", *FIGURES)
        for cell in CELLS:
            missed = np.array([sides for sides, _ in model_misses(cell, stations // 2).values()])
            for side, shares in zip(("lower", "upper"), missed.T, strict=True):
                repairs = "lognormal" if cell.sigma else "exponential"
                page.row(cell.name, repairs, side, *map(percent, shares))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
