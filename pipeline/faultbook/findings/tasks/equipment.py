"""Tasks for single devices, for makes, and for the actions that are overdue."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from faultbook.conventions.device_names import device_key
from faultbook.conventions.periods import YEAR_H
from faultbook.results.devices import Device
from faultbook.results.findings import Findings
from faultbook.results.tasks import Task, TaskKind

_LONG_DOWN_H = 24  # where no restoration target is set


def is_past(device: Device) -> bool:
    """Say whether a device's failures are history: it was cured, replaced or withdrawn."""
    return device.withdrawn


def mend_devices(findings: Findings) -> Iterator[Task]:
    """Yield a task for each device or voted channel that stands out from its like."""
    unfinished = {action.id for action in findings.actions if action.status != "done"}
    for device in findings.devices:
        if device.flagged and not is_past(device):
            task = _mend(device, "mend_device", device.excess_per_year or 0, device.expected)
            pending = [name for name in device.actions if name in unfinished]
            yield replace(task, action=pending[0] if pending else None)
    past = _list_past(findings)
    years = {
        one.station: _count_years(one.history.start, one.history.end) for one in findings.stations
    }
    for channel in findings.maintenance.channels if findings.maintenance else ():
        if channel.flagged and (channel.station, device_key(channel.device)) not in past:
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
    if not (upkeep := findings.maintenance):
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


def _mend(device: Device, kind: TaskKind, excess: float, expected: float | None) -> Task:
    """Give the gain of `excess` fewer failures a year in delay, down time or failures."""
    year = device.trailing_year
    observed = min(((year.exposure_h or 0) + (year.down_h or 0)) / device.units / YEAR_H, 1) or 1
    per_year = year.failures / observed
    cut = min(max(excess, 0) / per_year, 1)
    delay, down = (None if x is None else x / observed for x in (year.delay_min, year.down_h))
    task = Task(
        kind=kind,
        ground="tested_finding",
        station=device.station,
        device=device.device or device.type,
        figure="failures_per_year",
        now=per_year,
        after=None,
        goal="like",
        window="trailing_year",
        count=year.failures,
        expected=expected,
        saved_down_h=None if down is None else down * cut,
        saved_delay_min=None if delay is None else delay * cut,
    )
    if delay:
        task = replace(task, figure="delay_min_per_year", now=delay)
    elif down:
        task = replace(task, figure="down_h_per_year", now=down)
    return replace(task, after=task.now * (1 - cut))


def _list_past(findings: Findings) -> set[tuple[str, str]]:
    return {_key(one.station, one.device) for one in findings.devices if is_past(one)}


def _key(station: str, device: str | None) -> tuple[str, str]:
    return station, device_key(device or "")


def _count_years(start: str, end: str) -> float:
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)) / timedelta(hours=YEAR_H)
