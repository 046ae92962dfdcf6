"""Finds the stations, devices and actions that a finding names, and links to them."""

from collections import defaultdict
from collections.abc import Iterable

from faultbook.conventions.names import NO_STATION
from faultbook.report.document import Label
from faultbook.report.markup import link_to, shorten
from faultbook.report.station_order import list_closed, order_stations
from faultbook.report.words import Words
from faultbook.results.devices import Action, Device
from faultbook.results.document import Results
from faultbook.results.observed import DangerousEvent

DEVICES_ON_SCREEN = 500
LONGEST_NAME = 48  # in a sentence


class Directory:
    """Names stations and devices in sentences and cells, each with the link to its figures."""

    def __init__(self, w: Words, results: Results) -> None:
        self._w, self.since = w, results.since
        self.entries = order_stations(results)
        self.closed = list_closed(results)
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
        """Name a station in a sentence, in quotes if it would read as two names in a list."""
        text = link_to(shorten(self.station_title(name), longest), self._keys.get(name, ""))
        return self._w.say("quoted", name=text) if ", " in name or "; " in name else text

    def station_title(self, name: str) -> str:
        """Return a station's name, or words for one that is a mere number or stands for all."""
        if self._is_network(name):
            return self._w.say("whole_network")
        return self._w.say("station_number", name=name) if _is_number(name) else name

    def stations(self, names: Iterable[str], most: int) -> str:
        return self._w.join_items([self.station(name) for name in names], most)

    def station_label(self, name: str, note: str = "") -> Label:
        return Label(name, note, self._keys.get(name, ""))

    def device(self, station: str, device: str | None) -> str:
        """Name a device in a sentence, such as "points 3 at Alpha", or the station alone."""
        if not device:
            return self.station(station)
        name = self.device_name(station, device)
        if station == NO_STATION:
            return name
        return self._w.say("device_at", device=name, station=self.station(station))

    def device_name(self, station: str, device: str) -> str:
        text = self._w.say("device_number", name=device) if _is_number(device) else device
        return link_to(shorten(text, LONGEST_NAME), self._devices.get((station, device), ""))

    def device_label(self, station: str, device: str | None, note: str = "") -> Label | None:
        return Label(device, note, self._devices.get((station, device), "")) if device else None

    def name_of(self, device: Device) -> str:
        """Return a device's name. A line of the register that names none goes by its type."""
        kind = self._w.locale.group(device.type) if device.type else self._w.say("not_given")
        return device.device or self._w.say("unnamed_units", type=kind, count=device.units)

    def actions_for(self, event: DangerousEvent) -> list[Action]:
        ids = self._answers.get((event.log, event.file, event.sheet, event.row), [])
        return [self.actions[name] for name in ids]

    def _is_network(self, name: str) -> bool:
        return name == NO_STATION and len(self.entries) == 1


def _is_number(name: str) -> bool:
    return not any(character.isalpha() for character in name)
