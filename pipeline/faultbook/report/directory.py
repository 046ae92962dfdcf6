"""Finds the stations, devices and actions that a finding names, and links to them."""

from collections import defaultdict
from collections.abc import Iterable

from faultbook.report.document import Label
from faultbook.report.markup import linked, shortened
from faultbook.report.station_order import ordered
from faultbook.report.words import Words
from faultbook.results.devices import Action, Device
from faultbook.results.document import Results
from faultbook.results.observed import DangerousEvent

DEVICES_ON_SCREEN = 500
LONGEST_NAME = 48  # in a sentence


class Directory:
    def __init__(self, w: Words, results: Results) -> None:
        self._w = w
        self.entries = ordered(results)
        self._keys = {entry.name: entry.key for entry in self.entries}
        self.device_anchors = [f"device-{n + 1}" for n in range(DEVICES_ON_SCREEN)]
        self._devices = {
            (device.station, device.device): anchor
            for device, anchor in zip(results.devices, self.device_anchors, strict=False)
            if device.device
        }
        self.actions = {action.id: action for action in results.actions}
        answers = results.maintenance.event_actions if results.maintenance else []
        self._answers = {(e.log, e.file, e.sheet, e.row): e.actions for e in answers}
        self.devices_at: defaultdict[str, list[Device]] = defaultdict(list)
        for device in results.devices:
            self.devices_at[device.station].append(device)

    def station(self, name: str, longest: int = LONGEST_NAME) -> str:
        """In quotes if it holds what would read as the end of a name in a list."""
        text = linked(shortened(name, longest), self._keys.get(name, ""))
        return self._w.say("quoted", name=text) if ", " in name or "; " in name else text

    def stations(self, names: Iterable[str], most: int) -> str:
        return self._w.listed([self.station(name) for name in names], most)

    def station_label(self, name: str, note: str = "") -> Label:
        return Label(name, note, self._keys.get(name, ""))

    def device(self, station: str, device: str | None) -> str:
        """Such as "points 3 at Alpha", or the station alone."""
        if not device:
            return self.station(station)
        name = self.device_name(station, device)
        return self._w.say("device_at", device=name, station=self.station(station))

    def device_name(self, station: str, device: str) -> str:
        return linked(shortened(device, LONGEST_NAME), self._devices.get((station, device), ""))

    def device_label(self, station: str, device: str | None, note: str = "") -> Label | None:
        return Label(device, note, self._devices.get((station, device), "")) if device else None

    def name_of(self, device: Device) -> str:
        """A line of the register that names no device goes by its type."""
        kind = self._w.locale.group(device.type) if device.type else self._w.say("not_given")
        return device.device or self._w.say("unnamed_units", type=kind, count=device.units)

    def actions_for(self, event: DangerousEvent) -> list[Action]:
        ids = self._answers.get((event.log, event.file, event.sheet, event.row), [])
        return [self.actions[name] for name in ids]
