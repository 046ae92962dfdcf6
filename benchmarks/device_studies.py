"""How often a device is flagged, an action praised and ν covered, by chance and when it should be.

./run python -m benchmarks.device_studies
"""

from datetime import date
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from faultbook.compute.seeds import stream
from faultbook.devices.claims import alike_p_value
from faultbook.devices.comparison import forecast_excess, q_values_of_excess
from faultbook.devices.effect import forecast_without_action, measure_own_season
from faultbook.devices.episodes import count_episodes, count_for_comparison, mark_episodes
from faultbook.evidence.equipment.device_log import Failures
from faultbook.findings.devices import shows_fewer
from faultbook.findings.family import WEIGHTS, share_significance
from faultbook.fit.network.rest_recovery import fit_recovery

RESULTS = Path(__file__).parent / "results" / "devices.md"
YEAR_H, DAY_S = 8760.0, 86_400.0
YEAR_S = 365 * DAY_S
SIGNIFICANCE, CONFIDENCE, WITHIN_H = 0.05, 0.9, 7 * 24
# Devices get the least of the significance when the report makes every other kind of test too.
LEAST_SHARE = share_significance(dict.fromkeys(WEIGHTS, True))["devices"]
# With five failures, a report also tests the repeats and two trends.
MOST_SHARE = 0.5
KINDS = ("independent", "seasonal", "returning")


def draw_log(rng, kind, per_year, first_s=0.0):
    """Draw a year's failures of devices with these mean rates, as their numbers and moments.

    Seasonal: 70% fall in the first quarter. Returning: half come back, in two days on average.
    """
    device = np.repeat(
        np.arange(len(per_year)), rng.poisson(per_year / (1 + (kind == "returning")))
    )
    at = rng.random(len(device))
    if kind == "seasonal":
        at = np.where(rng.random(len(at)) < 0.6, at / 4, at)
    parts = [(device, first_s + at * YEAR_S)]
    while kind == "returning" and len(parts[-1][0]):
        back = rng.random(len(parts[-1][0])) < 0.5
        device, at = (column[back] for column in parts[-1])
        parts.append((device, at + rng.exponential(2 * DAY_S, len(at))))
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def count(log, devices, window, to_compare=False):
    """Count a log's failures and episodes in a window, as the devices step does."""
    order = np.lexsort(log[::-1])
    unit, start = log[0][order], log[1][order]
    yes = np.ones(len(unit), dtype=bool)
    failures = Failures(
        unit, start, start, 0 * start, yes, ~yes, yes, *[start] * 3, unit, yes, ~yes
    )
    books = SimpleNamespace(
        failures=failures,
        units=SimpleNamespace(count=np.ones(devices)),
        peer_group=np.zeros(devices, int),
    )
    hours = np.full(devices, (window[1] - window[0]) / 3600)
    inside = (window[0] <= start) & (start < window[1])
    marked = mark_episodes(books, yes, WITHIN_H)
    if to_compare:
        episodes = count_for_comparison(books, marked, window, hours, WITHIN_H)
    else:
        episodes = count_episodes(marked, window, hours)
    return np.bincount(unit, inside, devices), episodes


def compare_year(rng, kind, rates):
    """Give each device's q-value in a year, and a function for its forecast excess."""
    size = len(rates)
    failures, counted = count(draw_log(rng, kind, rates), size, (0, YEAR_S), to_compare=True)
    q_values = q_values_of_excess(counted, np.ones(size, int), np.zeros(size, int))
    return q_values, lambda: forecast_excess(failures, np.full(size, YEAR_H), counted) * YEAR_H


def false_flags(rng, kind, devices, per_year, trials):
    """Give the share of years with a flag among like devices, at their largest level."""
    years = (compare_year(rng, kind, np.full(devices, float(per_year))) for _ in range(trials))
    return np.mean([(q_values < SIGNIFICANCE * MOST_SHARE).any() for q_values, _ in years])


def power_and_gain(rng, kind, devices, per_year, times, trials):
    """Give the share of years that flag one bad device, and its true over its stated gain then."""
    rates, stated = per_year * np.append(times, np.ones(devices - 1)), []
    for _ in range(trials):
        q_values, excess = compare_year(rng, kind, rates)
        if q_values[0] < SIGNIFICANCE * LEAST_SHARE:
            stated.append(excess()[0])
    return len(stated) / trials, per_year * (times - 1) / np.mean(stated) if stated else np.nan


def praise(rng, kind, devices, per_year, trials, shape=None, cure=False, years_after=1.0):
    """Give the share of actions on last year's worst device that are called effective.

    The rates have a gamma distribution of this shape, or are all alike. With `cure`, one device
    has five times the rate, and the action brings the worst device down to the others' mean.
    The action is done as the busy season ends, which flatters it most.
    """
    day, praised = 1.25 * YEAR_S, 0
    for _ in range(trials):
        rates = _draw_rates(rng, devices, per_year, shape)
        rates[0] = 5 * per_year if cure else rates[0]
        log = _draw_years(rng, kind, rates, (0, 1))
        failures, before = count(log, devices, (day - YEAR_S, day))
        _, same_days = count(log, devices, (day - YEAR_S, day - (1 - years_after % 1) * YEAR_S))
        worst = int(np.argmax(failures + rng.random(devices) / 2))
        rates[worst] = min(per_year, rates[worst]) if cure else rates[worst]
        later = _draw_years(rng, kind, rates, (1, 2))
        _, after = count(later, devices, (day, day + years_after * YEAR_S))
        forecast = forecast_without_action(before, after, worst, np.arange(devices) != worst)
        season = measure_own_season(before.episodes, same_days.episodes, worst, years_after)
        chance = forecast.times(min(1, season)).chance_of_at_most(after.episodes[worst])
        praised += shows_fewer(chance, CONFIDENCE)
    return praised / trials


def told_apart(rng, devices, per_year, trials, shape=None):
    """Give the share of years in which the units of a make are found to differ."""
    hours = np.full(devices, YEAR_H)
    years = (rng.poisson(_draw_rates(rng, devices, per_year, shape)) for _ in range(trials))
    chances = (alike_p_value(year, hours) for year in years)
    return np.mean([p is not None and p < SIGNIFICANCE for p in chances])


def cover_nu(rng, rests_h, errors, floor_share, trials, nu=0.42):
    """Give the shares of shift tables whose fit covers ν, misses it, and declines.

    About `errors` errors fall in 300 shifts. At the shortest rest, the floor is `floor_share`.
    """
    rest_h = np.resize(np.array(rests_h, dtype=float), 300)
    rate = floor_share + (1 - floor_share) * np.exp(-nu * (rest_h - rest_h.min()))
    found = []
    for _ in range(trials):
        counts = rng.poisson(errors * rate / rate.sum())
        shifts = pd.DataFrame({"date": pd.NaT, "rest_h": rest_h, "worked_h": 8, "errors": counts})
        fit = fit_recovery(
            shifts, date(2030, 1, 1), significance=SIGNIFICANCE, confidence=CONFIDENCE
        )
        own = fit.nu_per_h
        covers = own is not None and own.lower <= nu <= own.upper
        found.append((covers, own is not None and not covers, own is None))
    return np.mean(found, axis=0)


def _draw_rates(rng, devices, per_year, shape):
    return per_year * (rng.gamma(shape, 1 / shape, devices) if shape else np.ones(devices))


def _draw_years(rng, kind, rates, years):
    logs = [draw_log(rng, kind, rates, year * YEAR_S) for year in years]
    return tuple(np.concatenate(column) for column in zip(*logs, strict=True))


def _table(title, note, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    body = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
    print(body, flush=True)
    return f"## {title}\n\n{note}\n\n{body}\n"


def _percent(*shares):
    return [f"{100 * share:.1f}" for share in shares]


def _flag_rows(trials):
    for kind in KINDS:
        for devices, rate in ((10, 2), (10, 15), (60, 1), (60, 2), (60, 5), (60, 40), (600, 0.5)):
            rng = stream(1, "flags", kind, f"{devices} {rate}")
            row = [
                kind,
                devices,
                rate,
                *_percent(false_flags(rng, kind, devices, rate, 2 * trials)),
            ]
            for times in (3, 5, 10):
                power, gain = power_and_gain(rng, kind, devices, rate, times, trials)
                row += [*_percent(power), f"{gain:.2f}" if power * trials >= 20 else "too few"]
            yield row


def _action_rows(trials):
    for kind in KINDS:
        for devices, rate, shape in (
            (4, 5, 1),
            (10, 5, None),
            (60, 2, None),
            (60, 2, 4),
            (60, 5, 1),
        ):
            rng = stream(1, "actions", kind, f"{devices} {rate} {shape}")
            shares = (
                praise(rng, kind, devices, rate, trials, shape, cure, years)
                for years in (0.5, 1.0)
                for cure in (False, True)
            )
            yield [kind, devices, rate, shape or "alike", *_percent(*shares)]


def _nu_rows(trials):
    for rests_h in ((0, 1, 2, 4, 6, 8), (8, 10, 12, 16, 24, 48)):
        for errors in (40, 400):
            for floor in (0, 0.05, 0.2):
                rng = stream(1, "nu", f"{rests_h} {errors} {floor}")
                shares = cover_nu(rng, rests_h, errors, floor, trials)
                yield [f"{rests_h[0]} to {rests_h[-1]}", errors, floor, *_percent(*shares)]


def main(trials=300):
    flags = _table(
        "Flags and gains",
        f"False flags are of {2 * trials} years, with half the significance for devices. One bad "
        f"device is then planted in {trials} years, with their least share of it. The gain is the "
        "true one over the mean that was stated.",
        ["Faults", "Devices", "Failures a year", "Any false flag, %"]
        + [f"{what} at {times}×" for times in (3, 5, 10) for what in ("Found, %,", "Gain")],
        _flag_rows(trials),
    )
    actions = _table(
        "Actions called effective",
        f"Each cell is the percentage of {trials} actions on the worst device of a year.",
        ["Faults", "Devices", "Failures a year", "Gamma shape of the rates"]
        + [f"{what}, {n} months" for n in (6, 12) for what in ("Useless", "Cure")],
        _action_rows(trials),
    )
    pooling = _table(
        "Whether the units of a make differ",
        f"Each cell is the percentage of {4 * trials} years in which they are found to, at 5%.",
        ["Units", "Failures a year", "All alike", "Gamma shape 1"],
        (
            [
                n,
                rate,
                *_percent(
                    *(told_apart(stream(1, "units"), n, rate, 4 * trials, a) for a in (None, 1))
                ),
            ]
            for n in (10, 60, 600)
            for rate in (1, 5)
        ),
    )
    nu = _table(
        "The fit of ν",
        f"Each row is {trials} tables with ν = 0.42, and 90% limits.",
        ["Rests, h", "Errors", "Floor's share", "Covers, %", "Misses, %", "Declines, %"],
        _nu_rows(trials),
    )
    head = (
        "# Devices, actions and rest\n\nInvented logs. Written by `benchmarks/device_studies.py`.\n"
    )
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text("\n".join([head, flags, actions, pooling, nu]), encoding="utf-8")


if __name__ == "__main__":
    main()
