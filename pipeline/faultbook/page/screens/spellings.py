"""Spellings: names that are one station, or one device."""

from collections import Counter
from collections.abc import Mapping

from flask import Blueprint, render_template, request
from werkzeug import Response

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key
from faultbook.deliveries.stations import rename_changes
from faultbook.messages.problems import refusal
from faultbook.page.editing import Key, change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.navigation import go_back
from faultbook.page.reading import LOGS, current_inputs, known_stations
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE

screen = Blueprint("spellings", __name__)


@screen.get("/spellings")
def show() -> str:
    stations = _count_by_station()
    busiest, _ = max(stations, key=lambda station: station[1], default=("", 0))
    station = request.args.get("station") or busiest
    return render_template(
        "spellings.html",
        readable=current_inputs().frame("failures") is not None,
        stations=stations,
        station=station,
        devices=_count_by_device(station),
        station_aliases=_find_aliases(None)[1],
        device_aliases=_find_aliases(station)[1],
    )


@screen.post("/spellings")
def merge() -> Response:
    """Merge the ticked names: those of a `station`'s devices, or else those of stations."""
    spellings, station = request.form.getlist("spelling"), request.form.get("station")
    counts = dict(_count_by_station() if station is None else _count_by_device(station))
    name = Typed().text("name") or max(spellings, key=lambda s: counts.get(s, 0), default="")
    others = {name_key(spelling): spelling for spelling in spellings}
    others.pop(name_key(name), None)
    if not others:
        raise refusal("nothing_to_merge")
    if station is None:
        _merge_stations(list(others.values()), name)
        return go_back(say("spellings.merged", name=name))
    place, aliases = _find_aliases(station)
    changes: dict[Key, object] = {(*place, spelling): name for spelling in others.values()}
    for spelling, old in aliases.items():  # an alias must lead straight to the final name
        if name_key(spelling) == name_key(name):
            changes[*place, spelling] = REMOVE
        elif name_key(old) in others:
            changes[*place, spelling] = name
    change_settings(changes)
    return go_back(say("spellings.merged", name=name))


@screen.post("/spellings/undo")
def part() -> Response:
    place, _ = _find_aliases(request.form.get("station"))
    change_settings({(*place, request.form["spelling"]): REMOVE})
    return go_back(say("saved"))


def _merge_stations(spellings: list[str], name: str) -> None:
    changes: dict[Key, object] = {}
    for spelling in spellings:
        changes |= rename_changes(current_settings(), spelling, name)
    change_settings(changes)


def _find_aliases(station: str | None) -> tuple[Key, Mapping[str, str]]:
    reading = current_settings().reading
    if station is None:
        return ("reading", "aliases"), reading.aliases
    for name, own in reading.device_aliases.items():
        if name_key(name) == name_key(station) and isinstance(own, dict):
            return ("reading", "device_aliases", name), own
    return ("reading", "device_aliases", station), {}


def _count_by_station() -> list[tuple[str, int]]:
    records: Counter[str] = Counter()
    for frame in (current_inputs().frame(log) for log in LOGS):
        for name, count in () if frame is None else frame["station"].value_counts().items():
            records[name_key(str(name))] += count
    return [(name, records[name_key(name)]) for name in known_stations()]


def _count_by_device(station: str) -> list[tuple[str, int]]:
    """Count a station's records by device, joining the spellings that the reader joins."""
    failures = current_inputs().frame("failures")
    if failures is None:
        return []
    here = [name for name in failures["station"].unique() if name_key(name) == name_key(station)]
    written = failures["device"][failures["station"].isin(here)].dropna().value_counts()
    devices: dict[str, tuple[str, int]] = {}
    for spelling, count in written.items():
        name, before = devices.get(key := device_key(str(spelling)), (str(spelling), 0))
        devices[key] = name, before + count
    return sorted(devices.values(), key=lambda device: name_key(device[0]))
