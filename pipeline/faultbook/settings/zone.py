"""Time zones, from the tzdata package whose version a report records, and never the system's."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from faultbook.settings.base import SettingError


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        """Send a worker the same rules, where a plain ZoneInfo would take its system's."""
        return zone_named, (self.key,)


@cache
def zone_named(name: str) -> ZoneInfo:
    key = checked_zone(name)
    with files("tzdata").joinpath("zoneinfo", *key.split("/")).open("rb") as file:
        return _PackagedZone.from_file(file, key=key)


def checked_zone(name: str) -> str:
    """Return the name as tzdata spells it, in whatever case it was typed."""
    spelt = _spellings().get(name.strip().lower().removeprefix("posix/"))
    if spelt:
        return spelt
    raise SettingError("no_such_zone", like=zone_like(name))


def zone_like(name: str) -> str:
    like = sorted(spelt for key, spelt in _spellings().items() if name.lower() in key)
    return like[0] if like else "Europe/Sofia"


@cache
def _spellings() -> dict[str, str]:
    names = (files("tzdata") / "zones").read_text(encoding="utf-8").split()
    return {name.lower(): name for name in names}
