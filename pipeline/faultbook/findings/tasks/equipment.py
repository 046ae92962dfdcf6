"""Tasks for single devices, for makes, and for the actions that are overdue."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from faultbook.conventions.device_names import device_key
from faultbook.conventions.periods import YEAR_H
from faultbook.results.devices import Costs, Device
from faultbook.results.findings import Findings
from faultbook.results.tasks import Task, TaskFigure, TaskKind

_LONG_DOWN_H = 24  # where no restoration target is set


def is_past(device: Device) -> bool:
    """Say whether a device's failures are history: it was cured, replaced or withdrawn."""
    return device.withdrawn or device.cured


def mend_devices(findings: Findings) -> Iterator[Task]:
    """Yield a task for each device that stands out from its like, or whose repairs do not hold."""
    unfinished = {action.id for action in findings.actions if action.status != "done"}
    for device in findings.devices:
        if is_past(device):
            continue
        if device.flagged:
            task = _mend(device)
        elif device.costs and device.costs.flagged:
            task = _cut_losses(device, device.costs)
        elif device.repeats_flagged:
            task = _make_repairs_hold(device)
        else:
            continue
        pending = [name for name in device.actions if name in unfinished]
        yield replace(task, action=pending[0] if pending else None)


def mend_channels(findings: Findings) -> Iterator[Task]:
    """Yield a task for each voted channel that fails more than the others."""
    past = _list_past(findings)
    years = {s.station: _count_years(s.history.start, s.history.end) for s in findings.stations}
    for channel in findings.maintenance.channels if findings.maintenance else ():
        if channel.flagged and _key(channel.station, channel.device) not in past:
            excess = shrink_excess(channel.failures - channel.expected, channel.failures)
            yield Task(
                kind="mend_channel",
                ground="tested_finding",
                station=channel.station,
                device=channel.device,
                figure="failures_per_year",
                now=channel.failures / years[channel.station],
                after=(channel.failures - excess) / years[channel.station],
                goal="like",
                count=channel.failures,
                expected=channel.expected,
            )


def restore_devices(findings: Findings) -> Iterator[Task]:
    """Yield a task for each failure that is still open past the restoration target."""
    withdrawn = {_key(one.station, one.device) for one in findings.devices if one.withdrawn}
    for failure in findings.maintenance.open if findings.maintenance else ():
        late = failure.hours >= _LONG_DOWN_H if failure.breach is None else failure.breach
        if late and not (failure.device and _key(failure.station, failure.device) in withdrawn):
            yield Task(
                kind="restore_device",
                ground="open_failure",
                station=failure.station,
                device=failure.device,
                figure="open_h",
                now=failure.hours,
                after=0,
                event=failure.start,
                # Left alone, it is taken to stay down for as long again.
                saved_down_h=min(failure.hours, YEAR_H),
            )


def ask_suppliers(findings: Findings) -> Iterator[Task]:
    """Yield a task for each type or make that misses its MTBF."""
    upkeep = findings.maintenance
    if not upkeep:
        return
    repair, history = upkeep.scorecard.history.totals.mttr_h, upkeep.scorecard.history
    for claim in upkeep.claims:
        if claim.status == "missed" and claim.group != "interlocking" and claim.target:
            expected = claim.exposure_h / claim.target
            excess = shrink_excess(claim.failures - expected, claim.failures)
            per_year = excess / _count_years(history.start, history.end)
            yield Task(
                kind="ask_supplier",
                ground="missed_target",
                station=None,
                name=claim.name,
                figure="mtbf_h",
                now=claim.exposure_h / claim.failures,
                after=claim.target,
                goal="target",
                count=claim.failures,
                expected=expected,
                saved_down_h=per_year * repair.value if repair else None,
            )


def finish_overdue(findings: Findings) -> Iterator[Task]:
    """Yield a task for each overdue action, the longest overdue first."""
    past = _list_past(findings)
    overdue = [action for action in findings.actions if action.status == "overdue"]
    for action in sorted(overdue, key=lambda action: action.due or ""):
        if not (action.device and _key(action.station, action.device) in past):
            yield Task(
                kind="finish_action",
                ground="overdue_action",
                station=action.station,
                device=action.device,
                figure="days_overdue",
                now=action.days_late or 0,
                after=0,
                action=action.id,
            )


def shrink_excess(excess: float, variance: float) -> float:
    """Return the part of an excess that can be expected to last, given its chance variance.

    This is the positive-part estimator of James and Stein, for one value.
    """
    return max(excess - variance / excess, 0.0) if excess > 0 else 0.0


def _mend(device: Device) -> Task:
    year = device.trailing_year
    task = _start_task(device, "mend_device", year.failures - year.not_own, device.expected)
    task = replace(
        task,
        saved_down_h=device.excess_down_h_per_year,
        saved_delay_min=device.excess_delay_min_per_year,
    )
    return _state_gain(task, device, device.excess_per_year or 0)


def _cut_losses(device: Device, costs: Costs) -> Task:
    """Ask that a device's failures cost what its like's do, and expect fewer than in a bad year."""
    year, observed = device.trailing_year, _share_of_year(device)
    usual = costs.trimmed_total  # one huge failure is not to be expected again
    cut = shrink_excess(usual - costs.like_total, usual**2 / costs.failures)
    if device.shrunk_per_year:
        cut *= min(device.shrunk_per_year.value * observed / year.failures, 1)
    by_delay, now = costs.measure == "delay_min", costs.total / observed
    return replace(
        _start_task(device, "cut_losses", costs.failures, costs.like_total),
        cost=costs.total,
        figure="delay_min_per_year" if by_delay else "down_h_per_year",
        now=now,
        after=now - cut / observed,
        saved_delay_min=cut / observed if by_delay else None,
        saved_down_h=None if by_delay else cut / observed,
    )


def _make_repairs_hold(device: Device) -> Task:
    year = device.trailing_year
    task = _start_task(device, "make_repairs_hold", device.repeats, device.repeats_by_chance)
    excess = shrink_excess(device.repeats - device.repeats_by_chance, device.repeats)
    per_year = excess / _share_of_year(device)
    task = replace(
        task,
        saved_down_h=year.down_h and year.down_h / year.failures * per_year,
        saved_delay_min=year.delay_min and year.delay_min / year.failures * per_year,
    )
    return _state_gain(task, device, per_year)


def _start_task(device: Device, kind: TaskKind, count: int, expected: float | None) -> Task:
    return Task(
        kind=kind,
        ground="tested_finding",
        station=device.station,
        device=device.device or device.type,
        figure="failures_per_year",
        now=count,
        after=None,
        goal="like",
        window="trailing_year",
        count=count,
        expected=expected,
    )


def _state_gain(task: Task, device: Device, saved_failures: float) -> Task:
    """State a year's gain in delay where that is logged, else in down time, else in failures."""
    year = device.trailing_year
    gains: list[tuple[TaskFigure, float | None, float | None]] = [
        ("delay_min_per_year", year.delay_min, task.saved_delay_min),
        ("down_h_per_year", year.down_h, task.saved_down_h),
        ("failures_per_year", year.failures, saved_failures),
    ]
    figure, total, saved = next((gain for gain in gains if gain[1] and gain[2]), gains[-1])
    now = (total or 0) / _share_of_year(device)
    return replace(task, figure=figure, now=now, after=max(now - max(saved or 0, 0), 0))


def _share_of_year(device: Device) -> float:
    """Return the part of the last twelve months in which the device was observed."""
    year = device.trailing_year
    share = ((year.exposure_h or 0) + (year.down_h or 0)) / device.units / YEAR_H
    return share if 0 < share < 0.99 else 1.0


def _list_past(findings: Findings) -> set[tuple[str, str]]:
    return {_key(one.station, one.device) for one in findings.devices if is_past(one)}


def _key(station: str, device: str | None) -> tuple[str, str]:
    return station, device_key(device or "")


def _count_years(start: str, end: str) -> float:
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)) / timedelta(hours=YEAR_H)
