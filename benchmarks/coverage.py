"""How often nominal 90% intervals hold the truth, on simulated stations.

    ./run python -m benchmarks.coverage [TRIALS]

Each station is written to the nearest 5 minutes, and goes through the product's own timeline,
rates and draws. The truth comes from the closed formulas, written out here.
"""

import sys
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.assess.case import Case
from faultbook.assess.mmi import snapshot
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.solution import Solution
from faultbook.assess.uncertainty import Shuffles
from faultbook.conventions.periods import Period
from faultbook.fit.rates.dispersion import Dispersion
from faultbook.fit.rates.windows import processes, window_fit
from faultbook.fit.timelines.clock import Spans, moment
from faultbook.fit.timelines.records import Records
from faultbook.fit.timelines.timeline import Timeline
from faultbook.settings.assumptions import Assumptions, Targets

ZONE, PERIOD = ZoneInfo("UTC"), Period(2025, 4)
REPAIR_H, RECOVERY_H, ERROR_RATE = 2.5, 1 / 12, 0.00036 / 0.99
P, P_Q, MU_D, MU_OQ = 0.999, 0.99, 0.1, 0.1  # true, and also the assumptions in force
FIGURES = ("λ", "μ", "K_AM", "K_a", "K_h")


@dataclass(frozen=True)
class Cell:
    name: str
    since: date
    failure_rate: float
    sigma: float | None  # of lognormal repairs; None is exponential


CELLS = [
    Cell(name, since, rate, sigma)
    for name, since, rate in (
        ("A quiet year (4 failures)", date(2025, 1, 1), 0.0005),
        ("A quarter (18)", date(2025, 10, 1), 0.0083),
        ("A year (71)", date(2025, 1, 1), 0.0083),
        ("Five years (356)", date(2021, 1, 1), 0.0083),
    )
    for sigma in (None, 1.0)
]


def truth(cell: Cell) -> tuple[float, ...]:
    lam, mu = cell.failure_rate, 1 / REPAIR_H
    whole = mu * MU_D + lam * ((1 - P) * mu + MU_D)
    k_hm = mu * lam * (1 - P) / whole
    erring = ERROR_RATE * (1 - P_Q) / MU_OQ
    k_h = k_hm + (1 - k_hm) * erring / (1 + erring + ERROR_RATE * P_Q * RECOVERY_H)
    return lam, mu, mu * MU_D / whole, 1 - k_h, k_h


def log(rng, since, rate, mean_h, sigma, safe_share, step_s) -> Records:
    first, last = moment(since, ZONE), moment(PERIOD.end, ZONE)
    count = int(2 * rate * (last - first) / 3600) + 30
    if sigma is None:
        down = rng.exponential(mean_h, count)
    else:
        down = rng.lognormal(np.log(mean_h) - sigma**2 / 2, sigma, count)
    ends = first + 3600 * np.cumsum(rng.exponential(1 / rate, count) + down)
    starts, ends = (step_s * np.round(t / step_s) for t in (ends - 3600 * down, ends))
    seen = starts < last
    return Records.of(starts[seen], ends[seen], rng.random(seen.sum()) > safe_share)


def study(cell: Cell, trials: int, seed: int = 1) -> dict[str, tuple[float, float]]:
    """For each figure, the coverage and the median width over the truth (over 1 − K near 1)."""
    rng = np.random.default_rng([seed, CELLS.index(cell)])
    assumptions = assumed_parameters(Assumptions())
    limits = []
    for trial in range(trials):
        failures = log(rng, cell.since, cell.failure_rate, REPAIR_H, cell.sigma, P, 300)
        errors = log(rng, cell.since, ERROR_RATE, RECOVERY_H, None, P_Q, 60)
        span = moment(cell.since, ZONE), moment(PERIOD.end, ZONE)
        lines = (
            Timeline.of(r.seen_at(span[1]), *span, Spans.between(*span)) for r in (failures, errors)
        )
        machine, operator = (processes(line, [span], 0.9, Dispersion())[0] for line in lines)
        window = window_fit(PERIOD, span, machine, operator, None, ZONE)
        shot = snapshot(
            Solution(Case(assumptions, Targets(), 0.9, Shuffles(seed, str(trial))), window)
        )
        found = (shot.lambda_per_h, window.machine.mu_per_h, shot.k_am, shot.k_a, shot.k_h)
        limits.append([(e.lower, e.upper) if e else (np.nan, np.nan) for e in found])
    table = {}
    for name, true, pairs in zip(FIGURES, truth(cell), np.swapaxes(limits, 0, 1), strict=True):
        lower, upper = pairs[~np.isnan(pairs[:, 0])].T  # no repair, no interval for μ
        scale = 1 - true if name in ("K_AM", "K_a") else true
        covered = float(np.mean((lower <= true) & (true <= upper)))
        table[name] = covered, float(np.median(upper - lower) / scale)
    return table


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 2000
    print(f"| History | Repairs | {' | '.join(FIGURES)} |\n{'|---' * (len(FIGURES) + 2)}|")
    for cell in CELLS:
        cells = [f"{100 * c:.1f}% ({w:.2f})" for c, w in study(cell, trials).values()]
        law = "lognormal" if cell.sigma else "exponential"
        print(f"| {cell.name} | {law} | {' | '.join(cells)} |", flush=True)
