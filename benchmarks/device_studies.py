"""How often a device is flagged, and an action praised, by chance and when it should be.

./run python -m benchmarks.device_studies
"""

import numpy as np

from faultbook.compute.seeds import stream
from faultbook.devices.claims import alike_p_value
from faultbook.devices.comparison import adjusted_chances, chance_of_at_least
from faultbook.devices.effect import Counted, predict
from faultbook.findings.devices import shows_fewer

YEAR_H = 8760.0
SIGNIFICANCE, CONFIDENCE = 0.05, 0.9
SIZES, RATES = (10, 60, 600), (1, 2, 5, 15)


def flags(rng, devices, per_year, times=1, trials=2000):
    """The shares of years with any flag, and with one on the first device, at `times` the rate."""
    rates = np.append(times, np.ones(devices - 1)) * per_year
    hours, one_type = np.full(devices, YEAR_H), np.zeros(devices, dtype=int)
    years = rng.poisson(rates, (trials, devices)).astype(float)
    flagged = np.array([adjusted_chances(year, hours, one_type) < SIGNIFICANCE for year in years])
    return flagged.any(axis=1).mean(), flagged[:, 0].mean()


def told_apart(rng, devices, per_year, shape=None, trials=2000):
    """The share of years in which the units are found to differ."""
    hours = np.full(devices, YEAR_H)
    years = (rng.poisson(_rates(rng, devices, per_year, shape)) for _ in range(trials))
    chances = (alike_p_value(year, hours) for year in years)
    return np.mean([p is not None and p < SIGNIFICANCE for p in chances])


def praise(rng, devices, per_year, shape=None, *, cure=False, trend=1.0, trials=2000):
    """The shares of actions on last year's worst device that are called effective a year later:
    by faultbook, and by a plain comparison of its two years.

    The rates have a gamma distribution of this shape, or are all alike. With `cure`, one device
    has five times the rate, and the action brings the worst device down to the others' mean.
    """
    hours, found = np.full(devices, YEAR_H), []
    for _ in range(trials):
        rates = _rates(rng, devices, per_year, shape)
        rates[0] = 5 * per_year if cure else rates[0]
        before = rng.poisson(rates).astype(float)
        worst = int(np.argmax(before + rng.random(devices) / 2))
        rates[worst] = min(per_year, rates[worst]) if cure else rates[worst]
        after = rng.poisson(trend * rates).astype(float)
        untreated = np.arange(devices) != worst
        prediction = predict(Counted(before, hours), Counted(after, hours), worst, untreated)
        plain = chance_of_at_least(before[worst], before[worst] + after[worst], 0.5)
        fewer = shows_fewer(prediction.at_most(after[worst]), CONFIDENCE)
        found.append((fewer, plain < SIGNIFICANCE))
    return np.mean(found, axis=0)


def _rates(rng, devices, per_year, shape):
    return per_year * (rng.gamma(shape, 1 / shape, devices) if shape else np.ones(devices))


def table(title, rows, cell):
    print(f"\n| {title} |", " | ".join(f"{rate} a year" for rate in RATES), "|")
    print("|---" + "|--:" * len(RATES) + "|")
    for name, arguments in rows.items():
        rng = stream(1, title, name)
        cells = (" / ".join(f"{100 * x:.1f}" for x in cell(rng, r, *arguments)) for r in RATES)
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def main():
    sizes = {str(size): (size,) for size in SIZES}
    table(
        "Devices: any false flag / the bad device found",
        sizes,
        lambda rng, rate, n: (flags(rng, n, rate)[0], flags(rng, n, rate, times=5)[1]),
    )
    table(
        "Units: found to differ when alike / when unlike",
        sizes,
        lambda rng, rate, n: (told_apart(rng, n, rate), told_apart(rng, n, rate, shape=1)),
    )
    networks = {f"{n} alike": (n, None, 1) for n in (4, *SIZES)}
    networks |= {f"{n}, shape {a}": (n, a, 1) for n in (4, 10, 60) for a in (4, 1)}
    networks["60, shape 4, all rates halve"] = 60, 4, 0.5
    table(
        "Actions: praised for nothing / by a plain test / a cure found",
        networks,
        lambda rng, rate, n, shape, trend: (
            *praise(rng, n, rate, shape, trend=trend),
            praise(rng, n, rate, shape, trend=trend, cure=True)[0],
        ),
    )


if __name__ == "__main__":
    main()
