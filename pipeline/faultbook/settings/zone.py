"""Checks the name of a time zone."""

from zoneinfo import ZoneInfo, available_timezones


def checked_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        like = sorted(z for z in available_timezones() if name.lower() in z.lower())
        raise ValueError(
            f"no such time zone; write one like {[*like, 'Europe/Sofia'][0]}"
        ) from None
    if name == "localtime":
        raise ValueError("name the time zone, such as Europe/Sofia")
    return name
