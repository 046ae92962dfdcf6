"""What changed in the returns, the register of devices, the actions and the traffic.

They are read from results.json, so that bundles without raw files can be compared too.
"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from faultbook.results.common import Result
from faultbook.results.document import Results

SideTable = Literal["returns", "devices", "actions", "traffic"]
_Entries = dict[tuple[SideTable, str | None, str | None], dict[str, Any]]

_DEVICE = ("type", "make", "units")
_ACTION = ("device", "action", "owner", "due", "done", "event", "status", "effect")


class SideChange(Result, frozen=True, kw_only=True):
    """The fields that differ in one entry. An entry that a bundle lacks is null there."""

    table: SideTable
    station: str | None
    name: str | None
    old: dict[str, Any] | None
    new: dict[str, Any] | None


def side_changes(was: Results, now: Results, renamed: Mapping[str, str]) -> Iterator[SideChange]:
    if was.maintenance is None or now.maintenance is None:  # its release read no such tables
        return
    before = {
        (table, station and renamed.get(station, station), name): entry
        for (table, station, name), entry in _entries_by_key(was).items()
    }
    after = _entries_by_key(now)
    for key in {**after, **before}:
        old, new = before.get(key), after.get(key)
        if old and new:
            differing = [field for field in new if old[field] != new[field]]
            old, new = ({field: entry[field] for field in differing} for entry in (old, new))
        if old != new:
            yield SideChange(table=key[0], station=key[1], name=key[2], old=old, new=new)


def _entries_by_key(results: Results) -> _Entries:
    entries: _Entries = {}
    for book in results.coverage or []:
        missing = [f"{span.log} {span.first_day}/{span.last_day}" for span in book.missing]
        entries["returns", book.station, None] = {
            "confirmed_h": book.confirmed_h,
            "missing": missing,
        }
    for device in results.devices:
        if device.registered:
            key = device.device or device.type
            entries["devices", device.station, key] = {f: getattr(device, f) for f in _DEVICE}
    for action in results.actions:
        entries["actions", action.station, action.id] = {f: getattr(action, f) for f in _ACTION}
    if results.maintenance:
        train_km = results.maintenance.scorecard.quarter.indicators.train_km
        entries["traffic", None, None] = {"train_km": train_km}
    return entries
