"""For a station that falls short of a target, the task that acts on what drives the figure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from faultbook.assess.shortfalls import is_outside
from faultbook.conventions.periods import YEAR_H
from faultbook.findings.tasks.equipment import is_past, shrink_excess
from faultbook.findings.tasks.levels import Cause, Levels
from faultbook.results.devices import Device, FailureWindow
from faultbook.results.findings import Findings
from faultbook.results.safety import Lever, Mmi, Station, Window
from faultbook.results.tasks import Task, TaskFigure, TaskKind
from faultbook.results.verdicts import Question, StationAnswer

# A cause drives a figure if removing it would close at least this part of the gap to the target.
_DRIVING = 0.5
_KINDS: dict[Cause, TaskKind] = {
    "errors": "reduce_errors",
    "failures": "reduce_failures",
    "repairs": "speed_repairs",
}
_FIGURES: dict[Question, TaskFigure] = {
    "safety": "hazard_rate_per_h",
    "voted": "hazard_rate_per_h",
    "rest": "shift_risk",
    "availability": "k_am",
}


@dataclass(frozen=True)
class Gap:
    """A figure outside its target. Unless it is `missed`, only a tested cause earns a task."""

    station: Station
    question: Question
    target: float
    value: float
    missed: bool
    period: bool  # the period alone misses it
    levers: Sequence[Lever]  # each of which alone would close it

    @property
    def window(self) -> Window:
        return self.station.quarter if self.period else self.station.history

    @property
    def mmi(self) -> Mmi:
        assert self.window.mmi
        return self.window.mmi

    @property
    def needed(self) -> float:
        """Return the share of the hazard, or of the down time, that must go."""
        if self.question == "availability":
            return 1 - (1 - self.target) / (1 - self.value)
        return 1 - self.target / self.value

    def start_task(self, kind: TaskKind) -> Task:
        """Make a task that asks for the target itself, if some one change would reach it."""
        return Task(
            kind=kind,
            ground="missed_target" if self.missed else "tested_finding",
            station=self.station.station,
            figure=_FIGURES[self.question],
            now=self.value,
            after=self.target if self.levers else None,
            goal="target" if self.levers else None,
            window="period" if self.period else "history",
            targets=[self.question],
        )

    def cut_by(self, share: float) -> float:
        """Return the figure with this share of the hazard, or of the down time, gone."""
        if self.question == "availability":
            return self.value / (1 - share * (1 - self.value))
        return self.value * (1 - share)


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
            if device.flagged or is_past(device):
                self._standing_out[device.station].append(device)

    def advise(self, of_devices: Sequence[Task]) -> tuple[list[Task], list[Task]]:
        """Return the stations' tasks, and the devices' with the targets that they stand behind."""
        tasks: dict[tuple[str | None, TaskKind], Task] = {}
        blamed: dict[str | None, list[Question]] = defaultdict(list)
        for gap in self._list_gaps():
            if self._is_driven_by_devices(gap):
                blamed[gap.station.station] += [gap.question] if gap.missed else []
            elif task := self._advise_on(gap):
                task = self._with_saved_hours(task)
                # One change can serve two targets, and is then asked for once.
                first = tasks.setdefault((task.station, task.kind), task)
                if first is not task:
                    merged = replace(first, targets=[*first.targets, *task.targets])
                    tasks[task.station, task.kind] = replace(merged, saved_down_h=task.saved_down_h)
        advised = set(tasks)
        for station in self._findings.stations:
            for task in self._follow_flags(station, advised):
                tasks.setdefault((task.station, task.kind), task)
        return list(tasks.values()), [
            replace(task, targets=blamed[task.station]) if task.kind == "mend_device" else task
            for task in of_devices
        ]

    def _list_gaps(self) -> Iterator[Gap]:
        stations = {station.station: station for station in self._findings.stations}
        for answer in self._findings.answers or ():
            for one in answer.stations:
                if one.station in stations and one.status != "met":
                    gap = _find_gap(stations[one.station], answer.question, answer.target, one)
                    yield from [gap] if gap else []

    def _advise_on(self, gap: Gap) -> Task | None:
        parts, operator = gap.mmi.hazard_parts, gap.window.operator
        if gap.question == "availability":
            return self._advise_on_down_time(gap)
        if gap.question == "voted" or not parts:
            return gap.start_task("improve_voting") if gap.missed else None
        dangerous = gap.window.machine.dangerous + operator.dangerous
        if "years_without_danger" in gap.levers or (gap.period and dangerous):
            return None  # the dangerous events drive it, and have tasks of their own
        if gap.question == "rest" or parts.operator >= max(parts.equipment, parts.voted):
            share = 1.0 if gap.question == "rest" else parts.operator / gap.value
            if operator.lambda_per_h and operator.lambda_per_h.basis != "assumed":
                return self._ask_for_less(gap, "errors", share, "errors_per_year")
            task = replace(gap.start_task("log_errors"), after=None, goal=None, share=share)
            return task if gap.missed else None
        if parts.voted > parts.equipment:
            return (
                replace(gap.start_task("improve_voting"), after=None, goal=None)
                if gap.missed
                else None
            )
        share = parts.equipment / gap.value
        return self._blame_outsiders(gap, share) or self._ask_for_less(
            gap, "failures", share, "failures_per_year"
        )

    def _advise_on_down_time(self, gap: Gap) -> Task | None:
        if task := self._blame_outsiders(gap, 1.0):
            return task
        cuts: dict[Cause, float] = {}
        for cause in ("failures", "repairs"):
            excess = self._levels.compare(gap.station, cause, period=gap.period)
            cuts[cause] = excess.cut if excess else 0.0
        driver = max(cuts, key=cuts.__getitem__)
        if cuts[driver] >= _DRIVING * gap.needed:
            lever: Lever = "repair_h" if driver == "repairs" else "outages_per_year"
            return self._ask_for_less(gap, driver, 1.0, lever)
        return gap.start_task("cut_down_time") if gap.missed else None

    def _ask_for_less(self, gap: Gap, cause: Cause, share: float, lever: Lever) -> Task | None:
        """Ask for the level of like stations if that closes most of the gap, else for the target.

        `share` is the part of the figure that the cause makes.
        """
        excess = self._levels.compare(gap.station, cause, period=gap.period)
        # Without a register a large station cannot be held to the failures of small ones.
        fair = cause != "failures" or gap.period or self._levels.by_equipment
        driving = excess is not None and fair and excess.cut * share >= _DRIVING * gap.needed
        if not gap.missed and not (driving and excess and excess.p_value < self._level):
            return None
        process = gap.window.operator if cause == "errors" else gap.window.machine
        count = process.outages if gap.question == "availability" else process.failures
        task = replace(
            gap.start_task(_KINDS[cause]),
            count=count or process.outages,
            share=share if gap.question == "safety" else None,
        )
        if not (excess and driving):
            return task if lever in gap.levers else replace(task, after=None, goal=None)
        task = replace(task, after=gap.cut_by(excess.cut * share))
        task = replace(task, goal="earlier" if gap.period else "like")
        if cause != "repairs":
            return replace(task, expected=(task.count or 0) * excess.ratio)
        mean_h = excess.own.amount / excess.own.base
        return replace(task, hours_now=mean_h, hours_after=mean_h * excess.ratio)

    def _blame_outsiders(self, gap: Gap, share: float) -> Task | None:
        """Return a task if failures that are not the service's own drive the figure."""
        return None

    def _is_driven_by_devices(self, gap: Gap) -> bool:
        """Say whether devices that stand out, or did until they were cured, drive the figure."""
        totals, parts = self._totals.get(gap.station.station), gap.mmi.hazard_parts
        if not totals or not parts or gap.question not in ("safety", "availability"):
            return False
        by_hours = gap.question == "availability"
        share = self._share_of_devices(gap.station.station, by_hours=by_hours)
        if not by_hours:
            share *= parts.equipment / gap.value if parts.equipment > parts.operator else 0
        return share > 0 and share >= _DRIVING * gap.needed

    def _share_of_devices(self, station: str, *, by_hours: bool) -> float:
        """Return the part of the last twelve months that such devices had beyond their like."""

        def amount(year: FailureWindow) -> float:
            return (year.down_h or 0) if by_hours else year.failures

        beyond = 0.0
        for device in self._standing_out[station]:
            if count := device.trailing_year.failures:
                beyond += amount(device.trailing_year) * max(1 - (device.expected or 0) / count, 0)
        whole = amount(self._totals[station].trailing_year) if station in self._totals else 0
        return beyond / whole if whole else 0.0

    def _follow_flags(
        self, station: Station, advised: set[tuple[str | None, TaskKind]]
    ) -> Iterator[Task]:
        """Yield a task for a tested rise or excess of failures that no other task explains."""
        name, flags, machine = station.station, station.attention, station.history.machine
        if {(name, "reduce_failures"), (name, "stop_outside_cause")} & advised:
            return
        period = "worse_period" in flags
        if period or "worsening" in flags:
            task = _explain_rise(station, period=period)
        elif "high_rate" in flags and self._levels.by_equipment:
            excess = self._levels.compare(station, "failures", period=False)
            expected = machine.outages * excess.ratio if excess else None
            task = _count_down(station, machine.outages, expected, machine.up_h + machine.down_h)
        else:
            return
        if task and task.after is not None:
            explained = self._share_of_devices(name, by_hours=False)
            if explained < _DRIVING * (1 - task.after / task.now):
                yield task

    def _with_saved_hours(self, task: Task) -> Task:
        if task.figure != "k_am" or task.after is None:
            return task
        return replace(task, saved_down_h=(task.after - task.now) * YEAR_H)


def _find_gap(
    station: Station, question: Question, target: float, answer: StationAnswer
) -> Gap | None:
    """Find the window in which the figure is outside its target, unless that is over by now."""
    shortfall = next((s for s in station.history.shortfalls if s.question == question), None)
    if answer.value is not None and shortfall and is_outside(question, answer.value, target):
        recent = shortfall.last_year
        if recent is None or is_outside(question, recent, target):
            levers = [way.lever for way in shortfall.ways]
            missed = answer.status == "missed"
            if missed or not any(one.reading == "period" for one in answer.dissent):
                return Gap(station, question, target, answer.value, missed, False, levers)
    for one in answer.dissent:
        if one.reading == "period" and one.status == "missed" and station.quarter.mmi:
            return Gap(station, question, target, one.value, True, True, [])
    return None


def _explain_rise(station: Station, *, period: bool) -> Task | None:
    """Hold the period, or the last four quarters, against the quarters before them."""
    seen, machine = station.analysis.failures.comparison, station.quarter.machine
    if period and seen:
        task = _count_down(station, seen.observed, seen.expected, machine.up_h + machine.down_h)
        return task and replace(task, kind="explain_rise", goal="earlier", window="period")
    year, before = station.course[-4:], station.course[:-4]
    if not before:
        return None
    expected = 4 * sum(shot.outages for shot in before) / len(before)
    task = _count_down(station, sum(shot.outages for shot in year), expected, YEAR_H)
    return task and replace(task, kind="explain_rise", goal="earlier", window="trailing_year")


def _count_down(station: Station, count: int, expected: float | None, hours: float) -> Task | None:
    """Make the task of coming down from `count` outages in these hours to those expected."""
    machine = station.history.machine
    if expected is None or not machine.lambda_per_h:
        return None
    excess = shrink_excess(count - expected, count * machine.lambda_per_h.dispersion)
    if not excess:
        return None
    return Task(
        kind="reduce_failures",
        ground="tested_finding",
        station=station.station,
        figure="failures_per_year",
        now=count / hours * YEAR_H,
        after=(count - excess) / hours * YEAR_H,
        goal="like",
        count=count,
        expected=expected,
        saved_down_h=excess / hours * YEAR_H * machine.down_h / machine.outages,
    )
