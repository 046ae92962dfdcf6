"""How often the 90% limits of μ hold the true rate, for a history and for one quarter of it.

./run python -m benchmarks.repair_coverage
"""

from datetime import date
from itertools import product
from math import gamma
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.study_page import StudyPage, percent, sides_missed
from faultbook.compute.seeds import stream
from faultbook.conventions.periods import Period
from faultbook.evidence.timelines.clock import HOUR_S, Spans, moment, period_bounds
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.rates.dispersion import Dispersion
from faultbook.fit.rates.windows import fit_processes

ZONE, SINCE, PERIOD = ZoneInfo("UTC"), date(2021, 1, 1), Period(2025, 4)
HOURS = (PERIOD.end - SINCE).days * 24
MEAN_REPAIR_H = 2.5
TRUE_RATE = 1 / MEAN_REPAIR_H
CLOCK_STEP_S = 300

# Each draws repair times with a mean of 1.
REPAIRS = {
    "Exponential": lambda rng, n: rng.exponential(size=n),
    "Weibull, shape 0.7": lambda rng, n: rng.weibull(0.7, n) / gamma(1 + 1 / 0.7),
    "Lognormal, σ 1": lambda rng, n: rng.lognormal(-0.5, 1, n),
    "Lognormal, σ 1.5": lambda rng, n: rng.lognormal(-1.125, 1.5, n),
}
# The failures expected in five years, and whether only the last quarter is looked at.
WINDOWS = {
    "History of 3": (3, False),
    "History of 16": (16, False),
    "History of 73": (73, False),
    "History of 365": (365, False),
    "Its quarter, 18": (365, True),
}


def book(rng, law, failures):
    """Simulate a station that is up and down in turn, written down to the nearest five minutes."""
    count = 2 * failures + 20
    repairs_h = MEAN_REPAIR_H * REPAIRS[law](rng, count)
    ends_h = (rng.exponential(HOURS / failures, count) + repairs_h).cumsum()
    clocks = np.round(np.array([ends_h - repairs_h, ends_h]) * HOUR_S / CLOCK_STEP_S)
    return Records.from_times(*(moment(SINCE, ZONE) + CLOCK_STEP_S * clocks))


def repair_rate(records, period_only):
    """Work out μ as a run does. It depends on no fitted distribution, so none is fitted."""
    first, (start, cutoff) = moment(SINCE, ZONE), period_bounds(PERIOD, ZONE)
    timeline = Timeline.from_records(
        records.seen_at(cutoff), first, cutoff, Spans.between(first, cutoff)
    )
    window = (start if period_only else first, cutoff)
    return fit_processes(timeline, [window], 0.9, Dispersion())[0].mu_per_h


def estimates(law, failures, period_only, trials):
    rng = stream(1, law, str(failures))
    books = (book(rng, law, failures) for _ in range(trials))
    return list(filter(None, (repair_rate(records, period_only) for records in books)))


def coverage(law, failures, period_only, trials):
    """Return the shares that our limits and the exact ones cover, and each side's misses."""
    rates = estimates(law, failures, period_only, trials)
    missed = sides_missed(rates, TRUE_RATE)
    exact = np.mean([mu.exact_lower <= TRUE_RATE <= mu.exact_upper for mu in rates])
    return 1 - missed.sum(), exact, missed


def main(trials=1000):
    with StudyPage("repair-limits", "The limits of μ", "repair_coverage") as page:
        page.text(
            f"The percentage of {trials} stations in which a limit of the 90% interval is on the "
            "wrong side of the true μ, where 5% is stated. Repairs average 2.5 h, on clocks "
            "rounded to 5 minutes. The exact limits assume the exponential distribution."
        )
        sides = "Lower is too high", "Upper is too low"
        page.header("Repairs", "Failures", *sides, "Exact limits miss")
        for law, (name, window) in product(REPAIRS, WINDOWS.items()):
            _, exact, missed = coverage(law, *window, trials)
            page.row(law, name, *map(percent, (*missed, 1 - exact)))


if __name__ == "__main__":
    main()
