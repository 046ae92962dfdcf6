"""How often the trend test and the silence warning fire on sound logs, and their power.

./run python -m benchmarks.false_alarms
"""

from pathlib import Path

import numpy as np

from faultbook.compute.seeds import stream
from faultbook.evidence.timelines.clock import HOUR_S, NEVER, Spans
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.stability.trend import study_trend
from faultbook.fit.stability.watched import find_unconfirmed_silence, leave_out

RESULTS = Path(__file__).parent / "results" / "trends.md"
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
    """Draw the hours of a renewal process that was running long before the log began."""
    hours = GAPS[law](rng, 4 * count + 400).cumsum() * HOURS / count - HOURS
    return hours[(hours >= 0) & (hours < HOURS)]


def worsening(rng, count):
    """Draw events at a rate that rises in a straight line from zero."""
    return np.sort(HOURS * np.sqrt(rng.random(rng.poisson(count))))


def cut_short(rng, count):
    """Draw a steady log that lacks its last quarter."""
    hours = steady(rng, "Exponential", count)
    return hours[hours < HOURS * 19 / 20]


def timeline(hours):
    cutoff = HOURS * HOUR_S
    records = Records.from_times(hours * HOUR_S, hours * HOUR_S)
    return Timeline.from_records(records, 0, cutoff, Spans.between(0, cutoff))


def alarms(logs):
    """Give the shares of logs with a trend, with a trend by Laplace alone, and with a silence."""
    found = []
    for hours in logs:
        whole = timeline(hours)
        (silent,) = find_unconfirmed_silence([whole], [NEVER])
        watched = leave_out(whole, silent)
        trend = study_trend(watched.events_h, watched.total_h, significance=0.05, confidence=0.9)
        found.append(
            (
                trend.direction in ("worsening", "improving"),
                trend.laplace is not None and trend.laplace.p_value < 0.05,
                bool(silent),
            )
        )
    return np.mean(found, axis=0)


def main(trials=500):
    kinds = {law: lambda rng, count, law=law: steady(rng, law, count) for law in GAPS}
    kinds |= {"Rate rising from zero": worsening, "Last quarter missing": cut_short}
    shares = {}
    for name, draw in kinds.items():
        rng = stream(1, name)
        shares[name] = np.array([alarms(draw(rng, n) for _ in range(trials)) for n in COUNTS])
    lines = [
        "# Trends and silences\n",
        f"Each cell is a percentage of {trials} invented logs of five years. The first four rows",
        "have neither a trend nor a lost book. Written by `benchmarks/false_alarms.py`.",
    ]
    for column, title in enumerate(
        ("A trend is found", "By Laplace's test alone", "A silence is found")
    ):
        lines += [f"\n## {title}\n", f"| Log | {' | '.join(f'{n} failures' for n in COUNTS)} |"]
        lines.append("|---" + "|--:" * len(COUNTS) + "|")
        for name, found in shares.items():
            lines.append(f"| {name} | {' | '.join(f'{100 * x:.1f}' for x in found[:, column])} |")
    RESULTS.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
