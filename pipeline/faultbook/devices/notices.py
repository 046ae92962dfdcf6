"""What the user should know about the devices and the actions."""

from collections.abc import Iterator, Sequence

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.devices.actions import ActionRow
from faultbook.devices.books import DeviceBooks
from faultbook.evidence.timelines.clock import Flags
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.results.common import Notice
from faultbook.results.devices import Claim, Renumbering
from faultbook.settings.assumptions import Targets

_NAMES_SHOWN = 10


def warn_of_devices(books: DeviceBooks, has_register: bool) -> Iterator[Notice]:
    units, records = books.units, books.records

    def warn_of_records(code: str, chosen: Flags) -> Iterator[Notice]:
        if len(found := np.flatnonzero(chosen & books.record_counted)):
            places = some([records.place(i) for i in found[:3]], len(found))
            yield notice(code, count=len(found), places=places)

    unlisted = [u for u in books.inventory.units if u.name and not u.registered]
    if unlisted and not has_register:
        yield notice("no_device_register")
    elif unlisted:
        names = [f"{books.stations[u.station].name}: {u.name}" for u in unlisted]
        yield notice(
            "device_not_in_register", count=len(names), devices=some(names, 0, _NAMES_SHOWN)
        )
    yield from warn_of_records("device_out_of_service", books.out_of_service)
    named = (units.device >= 0)[books.record_unit]
    yield from warn_of_records("maybe_outside_cause", books.record_maybe_outside & named)
    if books.inventory.devices:
        unnamed = (units.device < 0)[books.record_unit] & ~books.out_of_service
        yield from warn_of_records("no_device_named", unnamed)
    listed = set(units.station[units.registered].tolist())
    if has_register and (rest := [s.name for i, s in enumerate(books.stations) if i not in listed]):
        yield notice(
            "station_without_devices", count=len(rest), stations=some(rest, 0, _NAMES_SHOWN)
        )


def warn_of_renumberings(found: Sequence[Renumbering]) -> Iterator[Notice]:
    if found:
        pairs = [f"{one.station}: {one.old} → {one.new}" for one in found]
        yield notice("maybe_renumbered", count=len(found), devices=some(pairs, 0, _NAMES_SHOWN))


def warn_of_actions(
    register: Sequence[ActionRow], unmatched: Sequence[ActionRow]
) -> Iterator[Notice]:
    unplaced = [entry for entry in register if not entry.is_placed]
    for code, entries in (("action_device_unknown", unplaced), ("action_event_unknown", unmatched)):
        if entries:
            actions = [f"{e.id} ({place(e.file, e.sheet, e.row)})" for e in entries]
            yield notice(code, count=len(entries), actions=some(actions, 0, _NAMES_SHOWN))


def warn_of_targets(targets: Targets, claims: Sequence[Claim]) -> Iterator[Notice]:
    names = [claim.name for claim in claims if claim.group != "interlocking"]
    known = set(map(name_key, names))
    for name in targets.mtbf_h:
        if name_key(name) not in known:
            yield notice("mtbf_target_unused", name=name, known=some(names, 0, _NAMES_SHOWN) or "—")
