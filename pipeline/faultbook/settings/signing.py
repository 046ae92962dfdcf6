"""Where the signature of an adjustment's setting stands in params.yaml."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from faultbook.conventions.names import name_key
from faultbook.results.adjustments import Adjustment
from faultbook.settings.params import Settings
from faultbook.settings.yaml_writing import Keys

_ALIAS = "reading.aliases."


def locate_setting(settings: Settings, setting: str) -> tuple[Keys, str]:
    """Return the keys of a setting's section, and its name there. Sources are numbered from 1."""
    if setting.startswith(_ALIAS):
        return ("reading",), setting.removeprefix("reading.")
    section, _, name = setting.rpartition(".")
    by_station: dict[str, Iterable[str]] = {
        "observation.stations.": settings.observation.stations,
        "station_assumptions.": settings.station_assumptions,
    }
    for prefix, stated in by_station.items():
        if section.startswith(prefix):
            station = _as_spelt(section.removeprefix(prefix), stated)
            return (*prefix.rstrip(".").split("."), station), name
    keys = section.split(".") if section else []
    return tuple(int(key) - 1 if key.isdecimal() else key for key in keys), name


def find_section(settings: Settings, keys: Keys) -> Any:
    """Return the section under these keys, or None if the settings have none there."""
    node: Any = settings
    try:
        for key in keys:
            node = getattr(node, str(key)) if isinstance(node, BaseModel) else node[key]
    except LookupError:
        return None
    return node


def sign_adjustment(
    settings: Settings, adjustment: Adjustment, entry: str | None, author: str, reason: str
) -> dict[Keys, object]:
    """Return the changes that sign an adjustment's setting, or only one `entry` of it."""
    keys, name = locate_setting(settings, adjustment.setting or "")
    if adjustment.kind != "out_of_service":
        key = f"{name}.{entry}" if entry else name
        return {(*keys, "signed", key): {"author": author, "reason": reason}}
    changes: dict[Keys, object] = {}
    for number, closure in enumerate(getattr(find_section(settings, keys), name, ())):
        changes[*keys, name, number, "author"] = closure.author or author
        changes[*keys, name, number, "reason"] = closure.reason or reason
    return changes


def _as_spelt(station: str, stated: Iterable[str]) -> str:
    return next((name for name in stated if name_key(name) == name_key(station)), station)
