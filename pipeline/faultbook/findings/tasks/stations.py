"""For a station that falls short of a target, the task that acts on what drives the figure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from faultbook.conventions.periods import YEAR_H
from faultbook.findings.tasks.equipment import is_past
from faultbook.findings.tasks.gaps import Gap, list_gaps
from faultbook.findings.tasks.levels import Cause, Levels
from faultbook.findings.tasks.rises import follow_errors, follow_failures
from faultbook.results.devices import Device, FailureWindow
from faultbook.results.findings import Findings
from faultbook.results.tasks import Task, TaskKind
from faultbook.results.verdicts import Question

# A cause drives a figure if removing it would close at least this part of the gap to the target.
_DRIVING = 0.5
_KINDS: dict[Cause, TaskKind] = {
    "errors": "reduce_errors",
    "failures": "reduce_failures",
    "repairs": "speed_repairs",
}


class StationAdviser:
    """Finds what drives each gap: a device, an outside cause, the operators, or slow repairs."""

    def __init__(self, findings: Findings, significance: float) -> None:
        self._findings, self._levels = findings, Levels(findings)
        # Bonferroni's level, for errors, failures and repairs at every station.
        self._level = significance / (len(_KINDS) * max(len(findings.stations), 1))
        upkeep = findings.maintenance
        self._totals = {one.station: one for one in (upkeep.stations if upkeep else ())}
        self._standing_out: dict[str, list[Device]] = defaultdict(list)
        for device in findings.devices:
            costly = device.costs and device.costs.flagged
            if device.flagged or device.repeats_flagged or costly or is_past(device):
                self._standing_out[device.station].append(device)

    def advise(self, of_devices: Sequence[Task]) -> tuple[list[Task], list[Task]]:
        """Return the stations' tasks, and the devices' with the missed targets that they drive."""
        tasks: dict[tuple[str | None, TaskKind], Task] = {}
        blamed: dict[str | None, list[Question]] = defaultdict(list)
        for gap in list_gaps(self._findings):
            if gap.by_dangerous_events:
                continue  # they have tasks of their own
            if self._is_driven_by_devices(gap):
                blamed[gap.station.station] += [gap.question] if gap.missed else []
            elif task := self._advise_on(gap):
                # One change can serve two targets, and is then asked for once.
                first = tasks.get((task.station, task.kind))
                tasks[task.station, task.kind] = replace(
                    first or task,
                    targets=[*first.targets, gap.question] if first else task.targets,
                    saved_down_h=_count_saved_hours(task) or (first and first.saved_down_h),
                )
        advised = {station for station, kind in tasks if kind == "stop_outside_cause"}
        advised |= {station for station, kind in tasks if kind == "reduce_failures"}
        for task in self._follow_flags(advised):
            tasks.setdefault((task.station, task.kind), task)
        return list(tasks.values()), [replace(t, targets=blamed[t.station]) for t in of_devices]

    def _advise_on(self, gap: Gap) -> Task | None:
        if gap.question == "availability":
            return self._blame_outsiders(gap, 1.0) or self._advise_on_down_time(gap)
        if gap.question == "rest":
            return self._advise_on_rest(gap)
        parts = gap.mmi.hazard_parts
        assert parts
        if gap.question == "voted" or parts.voted > max(parts.equipment, parts.operator):
            return gap.start_task("improve_voting") if gap.missed else None
        if parts.operator >= parts.equipment:
            return self._advise_on_errors(gap, parts.operator / gap.value)
        share = parts.equipment / gap.value
        return self._blame_outsiders(gap, share) or self._ask_for_less(gap, "failures", share)

    def _advise_on_rest(self, gap: Gap) -> Task | None:
        rest = gap.station.history.fatigue
        if not gap.missed or rest.advice != "prescribed":
            return self._advise_on_errors(gap, 1.0)
        task = replace(gap.start_task("lengthen_rest"), after=gap.target, goal="target")
        return replace(task, hours_now=rest.rest_given_h, hours_after=rest.rest_h.value)

    def _advise_on_errors(self, gap: Gap, share: float) -> Task | None:
        rate = gap.window.operator.lambda_per_h
        if rate and rate.basis != "assumed":
            return self._ask_for_less(gap, "errors", share)
        return replace(gap.start_task("log_errors"), share=share) if gap.missed else None

    def _advise_on_down_time(self, gap: Gap) -> Task | None:
        cuts: dict[Cause, float] = {}
        for cause in ("failures", "repairs"):
            excess = self._levels.compare(gap.station, cause, period=gap.period)
            cuts[cause] = excess.cut if excess else 0.0
        driver = max(cuts, key=cuts.__getitem__)
        if cuts[driver] >= _DRIVING * gap.needed:
            return self._ask_for_less(gap, driver, 1.0)
        task = replace(gap.start_task("cut_down_time"), after=gap.target, goal="target")
        return task if gap.missed else None

    def _ask_for_less(self, gap: Gap, cause: Cause, share: float) -> Task | None:
        """Ask for the level of like stations if that closes most of the gap, else for the target.

        `share` is the part of the figure that the cause makes.
        """
        excess = self._levels.compare(gap.station, cause, period=gap.period)
        # Without a register, a large station cannot be held to the failures of small ones.
        fair = cause != "failures" or gap.period or self._levels.by_equipment
        if not (excess and fair and excess.cut * share >= _DRIVING * gap.needed):
            excess = None
        if not gap.missed and not (excess and excess.p_value < self._level):
            return None
        process = gap.window.operator if cause == "errors" else gap.window.machine
        by_hours = gap.question == "availability"
        count = process.outages if by_hours else process.failures or process.outages
        task = replace(gap.start_task(_KINDS[cause]), count=count, share=share)
        if excess is None:
            if share <= gap.needed:
                return task
            allowed = count * (1 - gap.needed / share)
            return replace(task, after=gap.target, goal="target", expected=allowed)
        after = gap.cut_by(excess.cut * share)
        task = replace(task, after=after, goal="earlier" if gap.period else "like")
        if cause != "repairs":
            return replace(task, expected=count * excess.ratio)
        mean_h = excess.own.amount / excess.own.base
        return replace(task, hours_now=mean_h, hours_after=mean_h * excess.ratio)

    def _blame_outsiders(self, gap: Gap, share: float) -> Task | None:
        """Return a task if the failures that are not the service's own drive the figure."""
        totals = self._totals.get(gap.station.station)
        if not totals or not (gap.missed or gap.period):
            return None
        window = totals.quarter if gap.period else totals.history
        if not window.not_own or not totals.trailing_year.not_own:
            return None
        if gap.question == "availability":
            share *= window.not_own_down_h / window.down_h if window.down_h else 0
        else:
            share *= window.not_own / window.failures
        if share < max(_DRIVING * gap.needed, _DRIVING / 2):
            return None
        task = replace(gap.start_task("stop_outside_cause"), count=window.not_own, share=share)
        return replace(task, after=gap.cut_by(share), goal="without")

    def _is_driven_by_devices(self, gap: Gap) -> bool:
        """Say whether devices that stand out, or did until they were cured, drive the figure."""
        parts, by_hours = gap.mmi.hazard_parts, gap.question == "availability"
        share = self._share_of_devices(gap.station.station, by_hours=by_hours)
        if not by_hours:
            by_equipment = gap.question == "safety" and parts and parts.equipment > parts.operator
            share *= parts.equipment / gap.value if parts and by_equipment else 0
        return share >= max(_DRIVING * gap.needed, _DRIVING / 2)

    def _share_of_devices(self, station: str, *, by_hours: bool) -> float:
        """Return the part of the last twelve months that such devices had beyond their like."""

        def amount(year: FailureWindow) -> float:
            return (year.down_h or 0) if by_hours else year.failures

        beyond = 0.0
        for device in self._standing_out[station]:
            year = device.trailing_year
            if year.failures:
                excess = year.failures - year.not_own - (device.expected or 0)
                share, costs = max(excess, 0) / year.failures, device.costs
                if by_hours and costs and costs.flagged:
                    share = max(share, 1 - costs.like_total / costs.total)
                beyond += amount(year) * share
        whole = amount(self._totals[station].trailing_year) if station in self._totals else 0
        return beyond / whole if whole else 0.0

    def _follow_flags(self, advised: set[str | None]) -> Iterator[Task]:
        """Yield a task for each tested rise or excess that no other task explains."""
        logs = self._findings.network.errors
        rising = {one.station: one for one in (logs.stations if logs else ()) if one.flagged}
        for station in self._findings.stations:
            name = station.station
            if name in rising and (task := follow_errors(station, rising[name])):
                yield task
            task = None if name in advised else follow_failures(station, self._levels)
            if task and task.after is not None:
                explained = self._share_of_devices(name, by_hours=False)
                if explained < _DRIVING * (1 - task.after / task.now):
                    yield task


def _count_saved_hours(task: Task) -> float | None:
    """Return the hours of down time a year that a better availability stands for."""
    if task.figure != "k_am" or task.after is None:
        return None
    return (task.after - task.now) * YEAR_H
