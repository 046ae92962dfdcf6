"""How often nominal 90% intervals hold the truth, through the stages of a run.

    ./run python -m benchmarks.coverage [STATIONS]

The first table is of λ, where failures do not come at a steady rate. The second is of the models'
figures, on clocks rounded to 5 minutes. Its truth comes from the closed formulas, written out here.
"""

import sys
from dataclasses import dataclass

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
from faultbook.compute.seeds import stream

ARRIVALS = {"Poisson": steady, "Episodes": in_episodes, "Varying by quarter": varying_by_quarter}
COUNTS = (30, 140)  # the failures expected in five years

REPAIR_H, RECOVERY_H, ERROR_RATE = 2.5, 1 / 12, 0.00036 / 0.99
P, P_Q, MU_D, MU_OQ = 0.999, 0.99, 0.1, 0.1  # true, and also the assumptions in force
FIGURES = ("λ", "μ", "K_AM", "K_a", "K_h")


def rate_study(arrivals, count, stations):
    """The coverage, that of the exact limits, the mean width over theirs, and the false trends."""
    rng = stream(1, arrivals, str(count))
    logs = {
        f"Station {n}": Log.of(rng, ARRIVALS[arrivals](rng, count), 1 / 60) for n in range(stations)
    }
    fits, true = run_network("fit", logs).stations, count / HOURS
    rates = [fit.history.machine.lambda_per_h for fit in fits]
    return (
        np.mean([rate.lower <= true <= rate.upper for rate in rates]),
        np.mean([rate.exact_lower <= true <= rate.exact_upper for rate in rates]),
        np.mean([(r.upper - r.lower) / (r.exact_upper - r.exact_lower) for r in rates]),
        np.mean([f.analysis.failures.trend.direction in ("worsening", "improving") for f in fits]),
    )


@dataclass(frozen=True)
class Cell:
    name: str
    days: int
    failure_rate: float
    sigma: float | None  # of lognormal repairs; None is exponential


CELLS = [
    Cell(name, days, rate, sigma)
    for name, days, rate in (
        ("A quiet year (4 failures)", 365, 0.0005),
        ("A quarter (18)", 92, 0.0083),
        ("A year (71)", 365, 0.0083),
        ("Five years (356)", 1826, 0.0083),
    )
    for sigma in (None, 1.0)
]


def truth(cell):
    lam, mu = cell.failure_rate, 1 / REPAIR_H
    whole = mu * MU_D + lam * ((1 - P) * mu + MU_D)
    k_hm = mu * lam * (1 - P) / whole
    erring = ERROR_RATE * (1 - P_Q) / MU_OQ
    k_h = k_hm + (1 - k_hm) * erring / (1 + erring + ERROR_RATE * P_Q * RECOVERY_H)
    return lam, mu, mu * MU_D / whole, 1 - k_h, k_h


def alternating(rng, days, rate, mean_h, sigma, safe_share):
    """Up and down in turn, through the last `days` of the five years."""
    count = int(2 * rate * 24 * days) + 30
    if sigma is None:
        down = rng.exponential(mean_h, count)
    else:
        down = rng.lognormal(np.log(mean_h) - sigma**2 / 2, sigma, count)
    starts = HOURS - 24 * days + np.cumsum(rng.exponential(1 / rate, count) + down) - down
    return Log.of(rng, starts, down, safe_share).where(starts < HOURS)


def model_study(cell, stations):
    """For each figure, the coverage and the median width over the truth (over 1 − K near 1)."""
    rng, names = stream(1, cell.name, str(cell.sigma)), [f"Station {n}" for n in range(stations)]
    failures, errors = (
        {name: alternating(rng, cell.days, *log) for name in names}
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
    for name, true, figures in zip(FIGURES, truth(cell), zip(*found, strict=True), strict=True):
        lower, upper = np.array([(figure.lower, figure.upper) for figure in figures]).T
        scale = 1 - true if name in ("K_AM", "K_a") else true
        covered = float(np.mean((lower <= true) & (true <= upper)))
        table[name] = covered, float(np.median(upper - lower) / scale)
    return table


if __name__ == "__main__":
    stations = int(sys.argv[1]) if sys.argv[1:] else 400
    print("| Failures | Expected | Covered | By the exact limits | Width over theirs | Trends |")
    print("|---" * 6 + "|")
    for arrivals in ARRIVALS:
        for count in COUNTS:
            ours, exact, width, trends = rate_study(arrivals, count, stations)
            cells = f"{ours:.1%} | {exact:.1%} | {width:.2f} | {trends:.1%}"
            print(f"| {arrivals} | {count} | {cells} |", flush=True)
    print(f"\n| History | Repairs | {' | '.join(FIGURES)} |\n{'|---' * (len(FIGURES) + 2)}|")
    for cell in CELLS:
        cells = [f"{c:.1%} ({w:.2f})" for c, w in model_study(cell, stations // 4).values()]
        repairs = "lognormal" if cell.sigma else "exponential"
        print(f"| {cell.name} | {repairs} | {' | '.join(cells)} |", flush=True)
