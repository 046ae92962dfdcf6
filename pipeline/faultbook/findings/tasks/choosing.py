"""Gathers the tasks, says each thing once, and puts them in order."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from faultbook.conventions.device_names import device_key
from faultbook.findings.tasks import equipment, events
from faultbook.findings.tasks.rises import follow_trend
from faultbook.findings.tasks.stations import StationAdviser
from faultbook.results.findings import Findings
from faultbook.results.tasks import Task

_OF_FAILURE_COUNTS = ("mend_device", "reduce_failures", "explain_rise", "stop_outside_cause")
_MOST_OF_A_FIGURE = 2 / 3


def choose_tasks(findings: Findings, significance: float) -> list[Task]:
    """List what should be done: dangerous events, then safety targets, then the largest gains."""
    closed = {book.station for book in findings.coverage or () if book.closed}
    of_events = list(events.answer_events(findings, closed))
    of_devices = list(equipment.mend_devices(findings))
    of_stations, of_devices = StationAdviser(findings, significance).advise(of_devices)
    others = [
        *of_stations,
        *of_devices,
        *equipment.mend_channels(findings),
        *equipment.restore_devices(findings),
        *equipment.ask_suppliers(findings),
    ]
    others = _join_tasks_of_one_device(others)
    others += _follow_network(findings, others)
    named = {task.action for task in of_events}
    others = [replace(task, action=None) if task.action in named else task for task in others]
    named |= {task.action for task in others}
    others += [task for task in equipment.finish_overdue(findings) if task.action not in named]
    others = [_with_delay(task, findings) for task in others if task.station not in closed]
    return [*of_events, *sorted(others, key=_place_in_order)]


def _follow_network(findings: Findings, tasks: Sequence[Task]) -> list[Task]:
    """List the tasks for a rise in the network that no station or device stands behind."""
    kinds, errors = {task.kind for task in tasks}, findings.network.errors
    found = []
    if kinds.isdisjoint(_OF_FAILURE_COUNTS):
        found.append(follow_trend(findings.network.trend, "explain_rise", "failures_per_year"))
    if errors and "reduce_errors" not in kinds:
        found.append(follow_trend(errors.trend, "reduce_errors", "errors_per_year"))
    return [task for task in found if task]


def _join_tasks_of_one_device(tasks: Iterable[Task]) -> list[Task]:
    """Keep the first task for a device. If the device is also still down, that task says so."""
    kept: dict[tuple[str | None, str], Task] = {}
    for task in tasks:
        subject = device_key(task.device) if task.device else f" {task.kind} {task.name}"
        first = kept.setdefault((task.station, subject), task)
        if first.kind != task.kind == "restore_device":
            kept[task.station, subject] = replace(first, event=first.event or task.event)
    return list(kept.values())


def _with_delay(task: Task, findings: Findings) -> Task:
    """Price saved down time in delay, at the rate of its station or else of the network."""
    if task.saved_delay_min is not None or not task.saved_down_h:
        return task
    minutes_per_h = next(_list_delay_rates(task.station, findings), None)
    if minutes_per_h is None:
        return task
    return replace(task, saved_delay_min=task.saved_down_h * minutes_per_h)


def _list_delay_rates(station: str | None, findings: Findings) -> Iterator[float]:
    upkeep = findings.maintenance
    if upkeep:
        own = [one.trailing_year for one in upkeep.stations if one.station == station]
        for year in (*own, upkeep.scorecard.trailing_year.totals):
            if year.delay_min is not None and year.down_h:
                yield year.delay_min / year.down_h


def _place_in_order(task: Task) -> tuple[float, ...]:
    """Return the sort key. A hazard cannot be weighed against minutes, so it comes first."""
    of_safety = task.kind == "reduce_errors" or bool(set(task.targets) - {"availability"})
    hazard_gain = task.now - (task.after or 0) if task.figure == "hazard_rate_per_h" else 0
    gains = (hazard_gain, task.saved_delay_min or 0, task.saved_down_h or 0)
    if _has_no_clear_cause(task):
        of_safety, gains = False, (0, 0, hazard_gain)
    # Rounded, so that equal gains come in one order on every computer.
    return (not of_safety, *(-float(f"{gain:.6g}") for gain in gains))


def _has_no_clear_cause(task: Task) -> bool:
    """Say whether the task states no gain, and acts on little more than half of its figure."""
    asks_for_less = task.kind in ("reduce_errors", "reduce_failures")
    return asks_for_less and task.after is None and (task.share or 0) < _MOST_OF_A_FIGURE
