"""How often the trend test and the silence warning fire on sound logs, and their power.

./run python -m benchmarks.false_alarms
"""

import numpy as np

from faultbook.compute.seeds import stream
from faultbook.evidence.timelines.clock import HOUR_S, NEVER, Spans
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.silence import silences
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.stability.trend import study_trend

HOURS = 5 * 8760
COUNTS = (10, 30, 100, 360)

# Each draws gaps with a mean of 1.
GAPS = {
    "Exponential": lambda rng, n: rng.exponential(size=n),
    "Gamma, shape 0.4": lambda rng, n: rng.gamma(0.4, 2.5, n),
    "Lognormal, σ 1.2": lambda rng, n: rng.lognormal(-0.72, 1.2, n),
    "Bursts of three": lambda rng, n: rng.exponential(np.where(rng.random(n) < 2 / 3, 0.01, 2.98)),
}


def steady(rng, law, count):
    """The hours of a renewal process that was running long before the log began."""
    hours = GAPS[law](rng, 4 * count + 400).cumsum() * HOURS / count - HOURS
    return hours[(hours >= 0) & (hours < HOURS)]


def worsening(rng, count):
    """A rate that rises in a straight line from zero."""
    return np.sort(HOURS * np.sqrt(rng.random(rng.poisson(count))))


def cut_short(rng, count):
    """A steady log that lacks its last quarter."""
    hours = steady(rng, "Exponential", count)
    return hours[hours < HOURS * 19 / 20]


def timeline(hours):
    cutoff = HOURS * HOUR_S
    records = Records.of(hours * HOUR_S, hours * HOUR_S)
    return Timeline.of(records, 0, cutoff, Spans.between(0, cutoff))


def alarms(logs):
    """The shares of logs with a trend, with a trend by Laplace alone, and with a silence."""
    found = []
    for hours in logs:
        trend = study_trend(hours, HOURS, significance=0.05, confidence=0.9)
        found.append(
            (
                trend.direction in ("worsening", "improving"),
                trend.laplace is not None and trend.laplace.p_value < 0.05,
                bool(silences([timeline(hours)], [NEVER])),
            )
        )
    return np.mean(found, axis=0)


def main(trials=500):
    kinds = {law: lambda rng, count, law=law: steady(rng, law, count) for law in GAPS}
    kinds |= {"Rate rising from zero": worsening, "Last quarter missing": cut_short}
    print("| Log |", " | ".join(f"{count} failures" for count in COUNTS), "|")
    print("|---" * (1 + len(COUNTS)) + "|")
    for name, draw in kinds.items():
        rng = stream(1, name)
        cells = [alarms(draw(rng, count) for _ in range(trials)) for count in COUNTS]
        texts = [" / ".join(f"{100 * share:.1f}" for share in cell) for cell in cells]
        print(f"| {name} |", " | ".join(texts), "|", flush=True)


if __name__ == "__main__":
    main()
