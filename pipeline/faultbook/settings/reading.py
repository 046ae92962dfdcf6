"""How files are read: the `reading`, `failures` and `errors` sections."""

from typing import Literal

from faultbook.settings.base import Section


class Reading(Section):
    bad_rows: Literal["stop", "set_aside"] = "stop"
    aliases: dict[str, str] = {}


class Log(Section):
    sources: list[dict[str, object]] = []
