"""The register of actions at the period's end: what is overdue, and which events have none."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key
from faultbook.devices.action_effects import ActionTest, EffectTester, Treatment
from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.inventory import rows_of
from faultbook.evidence.timelines.clock import Counts, iso, local, moment, moment_after
from faultbook.evidence.timelines.records import Records
from faultbook.results.devices import Action, ActionStatus, EventActions

_LOGS: tuple[Literal["failures", "errors"], ...] = ("failures", "errors")
_MINUTE_S = 60


@dataclass(frozen=True)
class ActionRow:
    """A row of the register. The indices are null where it names nothing that is known."""

    id: str
    station: str
    device: str | None
    action: str
    owner: str | None
    due: date | None
    done: date | None  # null if it was done after the period
    event: float | None
    file: str
    sheet: str | None
    row: int
    station_index: int | None
    device_index: int | None

    @property
    def is_placed(self) -> bool:
        return self.station_index is not None and (not self.device or self.device_index is not None)


def read_register(table: pd.DataFrame, books: DeviceBooks, end: date) -> list[ActionRow]:
    """Read the register of actions, without those that answer an event after the period."""
    stations = {name_key(station.name): i for i, station in enumerate(books.stations)}
    found = []
    for row in rows_of(table):
        event = row.event and float(round(row.event.timestamp()))
        if event is not None and event >= books.cutoff:
            continue
        station, device = stations.get(name_key(row.station)), None
        if station is not None and row.device:
            device = books.inventory.device_named(station, row.device)
        found.append(
            ActionRow(
                id=row.id,
                station=row.station if station is None else books.stations[station].name,
                device=row.device,
                action=row.action,
                owner=row.owner,
                due=row.due and row.due.date(),
                done=row.done.date() if row.done and row.done.date() < end else None,
                event=event,
                file=row.file,
                sheet=row.sheet,
                row=row.row,
                station_index=station,
                device_index=device,
            )
        )
    return found


def list_treatments(register: Sequence[ActionRow], zone: ZoneInfo) -> dict[str, Treatment]:
    """List by their ids the actions that were done, on a known station or device."""
    return {
        entry.id: Treatment(
            entry.station_index,
            entry.device_index,
            (moment(entry.done, zone), moment_after(entry.done, zone)),
        )
        for entry in register
        if entry.done and entry.is_placed and entry.station_index is not None
    }


def describe_actions(
    register: Sequence[ActionRow],
    treatments: Mapping[str, Treatment],
    test_effect: EffectTester,
    books: DeviceBooks,
    zone: ZoneInfo,
) -> Iterator[Action]:
    """Give each action's status at the period's end, and the test of one that was done."""
    last_day = local(books.cutoff, zone).date() - timedelta(days=1)
    for entry in register:
        status: ActionStatus = "overdue" if entry.due and entry.due <= last_day else "open"
        judged = None
        if entry.done:
            status, judged = "done", ActionTest("not_shown", withheld=("unknown_device",))
        if entry.id in treatments:
            judged = test_effect(treatments[entry.id])
        late = ((entry.done or last_day) - entry.due).days if entry.due else 0
        named = entry.device_index is not None and books.latest[entry.device_index]
        yield Action(
            id=entry.id,
            status=status,
            effect=judged.effect if judged else None,
            station=entry.station,
            device=entry.device if named is False else books.inventory.units[named].name,
            action=entry.action,
            owner=entry.owner,
            due=entry.due.isoformat() if entry.due else None,
            done=entry.done.isoformat() if entry.done else None,
            event=None if entry.event is None else iso(entry.event, zone),
            days_late=late if late > 0 else None,
            test=judged.test if judged else None,
            withheld=list(judged.withheld) if judged else [],
            file=entry.file,
            sheet=entry.sheet,
            row=entry.row,
        )


def match_events(
    register: Sequence[ActionRow], books: DeviceBooks, since: float, zone: ZoneInfo
) -> tuple[list[EventActions], list[ActionRow]]:
    """Find each dangerous event's actions, and the actions whose event is no single record."""
    answers: dict[tuple[int, str, int], list[str]] = {}
    unmatched = []
    for entry in register:
        if entry.event is None or entry.station_index is None:
            continue
        station = books.stations[entry.station_index]
        logs = station.failures.records, station.errors.records
        meant = [_find_records(records, entry.event, entry.device, zone) for records in logs]
        found = [(log, int(i)) for log, own in enumerate(meant) for i in own]
        if len(found) > 1:
            found = [(log, i) for log, i in found if logs[log].dangerous[i]]
        if len(found) == 1:
            log, i = found[0]
            answers.setdefault((entry.station_index, _LOGS[log], i), []).append(entry.id)
        else:
            unmatched.append(entry)

    events = []
    for index, station in enumerate(books.stations):
        for name, book in zip(_LOGS, (station.failures, station.errors), strict=True):
            records = book.records
            dangerous = records.dangerous & (records.start >= min(since, book.since))
            events += [
                EventActions(
                    log=name,
                    file=records.file[i],
                    sheet=records.sheet[i],
                    row=int(records.row[i]),
                    actions=answers.get((index, name, i), []),
                )
                for i in np.flatnonzero(dangerous).tolist()
            ]
    return events, unmatched


def _find_records(records: Records, event: float, device: str | None, zone: ZoneInfo) -> Counts:
    """Find those that begin in that minute, or on that day where either side gives only the day."""
    day = local(event, zone).date()
    first, last = moment(day, zone), moment_after(day, zone)
    same_day = (first <= records.start) & (records.start < last)
    same_minute = records.start // _MINUTE_S == event // _MINUTE_S
    found = np.flatnonzero(same_day & (same_minute | records.start_day_only | (event == first)))
    if device and len(found) > 1:
        own = [device_key(records.device[i] or "") == device_key(device) for i in found]
        return found[own] if any(own) else found
    return found
