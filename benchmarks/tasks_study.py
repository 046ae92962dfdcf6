"""How often the tasks are right: invented networks with a known truth, from records to tasks.

    ./run python -m benchmarks.tasks_study [SCALE]

Each network goes through the evidence, devices, fit, model and findings steps. Only the reading
of files and the drawing of pages are left out. SCALE multiplies the number of trials.
"""

import sys
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.study_page import StudyPage
from faultbook.assess.run import assess_network
from faultbook.compute.seeds import stream
from faultbook.devices.run import study_devices
from faultbook.evidence.run import gather_evidence
from faultbook.evidence.timelines.logs import Tables
from faultbook.findings.run import draw_findings
from faultbook.fit.run import fit_network
from faultbook.settings.params import Settings
from faultbook_schemas import declarations
from faultbook_schemas.tables import contract

STATIONS, DEVICES, YEARS = ("A", "B", "C", "D"), 10, 3
YEAR_H, START = 8766.0, pd.Timestamp("2023-01-01", tz="UTC")
HISTORY_H = 1096 * 24.0
FAULTS = ("independent", "seasonal", "returning")
RETURNS, RETURN_H, SEASON = 0.35, 48.0, 0.8
NEXT_YEARS = 20  # simulated for each task, so that their chance does not hide a bias
ERROR_ODDS = 0.01 / 0.99
SETTINGS = Settings(
    timezone="UTC",
    since="2023-01-01",
    period="2025Q4",
    statistics={"bootstrap_samples": 19},
    assumptions={"failure_safe_share": 0.999, "error_safe_share": 0.99},
    targets={"thr_per_h": 2e-5, "availability": 0.99},
)


@dataclass(frozen=True)
class Truth:
    """Station A and its first device. All the others always have these defaults."""

    faults_per_year: float = 1.5
    others_per_year: float = 1.5  # the faults of each other device
    errors_per_year: float = 2.0
    repair_h: float = 2.0


SOUND = Truth()
# With fewer faults, no fall could be shown in ten months, and no action would be judged.
BUSY = replace(SOUND, faults_per_year=8.0, others_per_year=8.0)
CAUSES = {
    "device": replace(SOUND, faults_per_year=12.0),
    "operators": replace(SOUND, errors_per_year=30.0),
    "slow repairs": replace(SOUND, repair_h=10.0),
}
KINDS = {"device": "mend_device", "operators": "reduce_errors", "slow repairs": "speed_repairs"}


def draw_failures(rng, faults, per_year, repair_h, hours):
    """Return one device's failures as (start, length, delay), none while it is still down."""
    starts = rng.uniform(0, hours, rng.poisson(per_year * (1 + SEASON) * hours / YEAR_H))
    winter = SEASON * np.cos(2 * np.pi * starts / YEAR_H) if faults == "seasonal" else 0
    waiting = sorted(starts[rng.random(len(starts)) < (1 + winter) / (1 + SEASON)])
    failures, up_from = [], 0.0
    while waiting:
        start = waiting.pop(0)
        if up_from <= start < hours:
            length = 0.05 + rng.exponential(repair_h - 0.05)
            failures.append((start, length, round(rng.exponential(10 * length))))
            up_from = start + length + 0.05
            if faults == "returning" and rng.random() < RETURNS:
                waiting = sorted([*waiting, up_from + rng.exponential(RETURN_H)])
    return failures


def draw_station(rng, faults, truth, hours):
    """Return each device's failures, and the hours at which the operators erred."""
    rates = [truth.faults_per_year, *[truth.others_per_year] * (DEVICES - 1)]
    devices = [draw_failures(rng, faults, rate, truth.repair_h, hours) for rate in rates]
    return devices, rng.uniform(0, hours, rng.poisson(truth.errors_per_year * hours / YEAR_H))


def make_table(declaration, rows):
    schema = contract(declaration)
    table = pd.DataFrame(rows, columns=list(schema.columns))
    table = table.assign(file=f"{declaration.name}.csv", row=np.arange(len(table)) + 2)
    return table.astype({name: str(column.dtype) for name, column in schema.columns.items()})


NO_SHIFTS, NO_TRAFFIC = (make_table(d, []) for d in (declarations.SHIFT, declarations.TRAFFIC_SPAN))


def make_log(rows):
    plain = {"class": "protective", "open": False, "from_duration": False}
    plain |= {"start_day_only": False, "end_day_only": False}
    filled = [
        plain | more | {"start": moment(start), "end": moment(start + length)}
        for start, length, more in sorted(rows, key=lambda row: row[0])
    ]
    return make_table(declarations.RECORD, filled)


def moment(hours):
    return START + pd.Timedelta(minutes=round(60 * hours))


def conclude(rng, faults, truth=SOUND, *, useless_actions=False):
    """Invent a network, and take it through the steps to its findings."""
    failures, errors, register, actions = [], [], [], []
    for station in STATIONS:
        own_truth = BUSY if useless_actions else truth if station == "A" else SOUND
        devices, erred = draw_station(rng, faults, own_truth, HISTORY_H)
        errors += [(start, 0.1, {"station": station}) for start in erred]
        for number, own in enumerate(devices):
            named = {"station": station, "device": f"points {number}"}
            register.append(named | {"type": "points", "count": 1})
            failures += [(start, h, named | {"delay_min": delay}) for start, h, delay in own]
        if useless_actions:
            # As people do it: on the worst device of the past year, at the end of a winter.
            day = pd.Timestamp("2025-03-01")
            done_h = (day.tz_localize("UTC") - START) / pd.Timedelta(hours=1)
            counts = [sum(done_h - YEAR_H < f[0] < done_h for f in own) for own in devices]
            worst = {"station": station, "device": f"points {np.argmax(counts)}"}
            actions.append(worst | {"id": station, "action": "paint the cover", "done": day})
    days = {"from": "2023-01-01", "to": "2025-12-31", "date": "2026-01-08"}
    signed = [days | {"book": "complete", "author": "Office"}]
    tables = Tables(
        failures=make_log(failures),
        errors=make_log(errors),
        devices=make_table(declarations.DEVICE, register),
        actions=make_table(declarations.ACTION, actions),
        returns=make_table(declarations.RETURN, signed),
        traffic=NO_TRAFFIC,
    )
    evidence, device_log = gather_evidence(tables, SETTINGS)
    fitted = fit_network(evidence, NO_SHIFTS, SETTINGS)
    devices = study_devices(evidence, device_log, tables, SETTINGS)
    return draw_findings(fitted, assess_network(fitted, SETTINGS, {}), devices, SETTINGS)


def measure_year(rng, faults, truth, task):
    """Simulate another year at station A, and return the task's figure, with less as better."""
    devices, erred = draw_station(rng, faults, truth, YEAR_H)
    if task.figure == "hazard_rate_per_h":
        return len(erred) * ERROR_ODDS / YEAR_H  # the equipment's part does not change
    if task.figure == "k_am":
        down_h = up_from = 0.0
        for start, length, _ in sorted(failure for own in devices for failure in own):
            down_h += max(start + length - max(start, up_from), 0)
            up_from = max(up_from, start + length)
        return down_h / YEAR_H
    return sum(delay for _, _, delay in devices[0])


def study_sound(faults, trials):
    quiet = flagged = 0
    for trial in range(trials):
        found = conclude(stream(1, "sound", faults, str(trial)), faults)
        quiet += all(task.kind == "make_repairs_hold" for task in found.tasks)
        flagged += any(d.flagged or (d.costs and d.costs.flagged) for d in found.devices)
    return [faults, trials, percent(quiet, trials), percent(flagged, trials)]


def study_actions(faults, trials):
    effects = []
    for trial in range(trials):
        found = conclude(stream(1, "actions", faults, str(trial)), faults, useless_actions=True)
        effects += [action.effect for action in found.actions]
    judged = sum(effect != "too_early" for effect in effects)
    return [faults, len(effects), judged, percent(effects.count("fewer"), judged)]


def study_cause(cause, faults, trials):
    truth, given, named, stated, gained = CAUSES[cause], 0, 0, 0.0, 0.0
    figure = {"device": "delay_min_per_year", "operators": "hazard_rate_per_h"}.get(cause, "k_am")
    for trial in range(trials):
        rng = stream(1, cause, faults, str(trial))
        tasks = conclude(rng, faults, truth).tasks
        if not tasks:
            continue
        first = tasks[0]
        right = (first.station, first.device) == ("A", "points 0" if cause == "device" else None)
        right &= first.kind == KINDS[cause] or cause == "device"
        given, named = given + 1, named + right
        if first.kind == KINDS[cause] and first.figure == figure and first.after is not None:
            # A task of this kind on the wrong subject gains nothing.
            stated += abs(first.now - first.after)
            left, cured = (
                np.mean([measure_year(rng, faults, one, first) for _ in range(NEXT_YEARS)])
                for one in (truth, SOUND)
            )
            gained += (left - cured) * right
    ratio = f"{gained / stated:.2f}" if stated else "–"
    return [cause, faults, trials, percent(named, given), percent(named, trials), ratio]


def percent(count, total):
    return f"{100 * count / total:.0f}" if total else "–"


def tabulate(page, heads, rows):
    page.header(*heads)
    for row in rows:
        page.row(*row)


def main(scale):
    sound, actions, planted = (max(round(trials * scale), 1) for trials in (80, 12, 20))
    with StudyPage("tasks", "How often the tasks are right", f"tasks_study {scale}") as page:
        page.text(
            "A network has 4 stations of 10 like devices, and 3 years of logs. A device has 1.5 "
            "faults a year, a repair takes 2 h, and a station's operators err twice a year. The "
            "targets are 2×10⁻⁵ hazards per hour and 99% availability. Seasonal faults are 9 times "
            "as frequent in midwinter as in midsummer. A returning fault comes back after 35% of "
            "repairs, in 2 days on average."
        )
        page.text("## All devices alike, and the targets well met")
        heads = ["Faults", "Reports", "No task but repairs that do not hold, %", "Flag a device, %"]
        tabulate(page, heads, (study_sound(faults, sound) for faults in FAULTS))
        page.text("## A useless action on each station's worst device")
        page.text("Here every device has 8 faults a year, so that the actions can be judged.")
        heads = ["Faults", "Actions", "Judged", "Of those, called effective, %"]
        tabulate(page, heads, (study_actions(faults, actions) for faults in FAULTS))
        page.text("## One planted cause")
        page.text(
            "One device has 8 times the faults, one station's operators 15 times the errors, or "
            "one station's repairs take 5 times as long. The first task is then carried out, and "
            "another year is simulated 20 times with it and without it."
        )
        heads = ["Cause", "Faults", "Reports", "First task names it, % of those with a task"]
        heads += ["Power, % of all", "Mean gain over the mean stated"]
        # The gain from curing a device whose faults return scatters most, and needs more trials.
        rows = (
            study_cause(*cell, 4 * planted if cell == ("device", "returning") else planted)
            for cell in product(CAUSES, FAULTS)
        )
        tabulate(page, heads, rows)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 1.0)
