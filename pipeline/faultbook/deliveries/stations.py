"""New, renamed and closed stations: which ones to ask about, and the settings that answer."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from faultbook.conventions.names import name_key, similar_names
from faultbook.conventions.periods import Period
from faultbook.settings.editing import REMOVE
from faultbook.settings.params import Settings
from faultbook.settings.yaml_writing import Keys


@dataclass(frozen=True)
class LoggedStation:
    """A station as the logs have it. `first_day` is that of its first record, if it has any."""

    name: str
    records: int
    first_day: date | None
    twin: str | None = None  # a station that has some of the same records


@dataclass(frozen=True)
class StationQuestion:
    """Is this a new station, or another name of a known one?

    `like` is the station that it is probably a spelling of. `former` is one that has the same
    records, and so is probably its old name. `since` is the day to propose if it is neither.
    """

    name: str
    like: str | None
    since: date
    former: str | None = None


def find_station_questions(
    logged: Iterable[LoggedStation],
    newcomers: Collection[str],
    registered: Mapping[str, date | None],
    settings: Settings,
    period: Period,
) -> list[StationQuestion]:
    """Ask about each newcomer, and each likely misspelling, until its first day is stated.

    `registered` has the first day, if any, of each station of the register. It and `newcomers`
    are by key.
    """
    stations = {name_key(station.name): station for station in logged}
    dated = {key for key, since in registered.items() if since}
    dated |= {name_key(name) for name, own in settings.observation.stations.items() if own.since}

    def merit(name: str) -> tuple[bool, bool, int, int]:
        key = name_key(name)
        records = stations[key].records if key in stations else 0
        return key in registered, key not in newcomers, records, len(name)

    like: dict[str, str] = {}
    for pair in similar_names(station.name for station in stations.values()):
        lesser, better = sorted(pair, key=merit)
        if name_key(lesser) not in registered:
            like[lesser] = max(better, like.get(lesser, better), key=merit)
    return [
        StationQuestion(
            one.name,
            like.get(one.name),
            _since(one, key in newcomers, settings, period),
            one.twin if key in newcomers else None,
        )
        for key, one in sorted(stations.items())
        if key not in dated and (key in newcomers or one.name in like)
    ]


def rename_changes(settings: Settings, old: str, new: str) -> dict[Keys, object]:
    """Return the settings that make two names one station, which is called `new`.

    What was stated under the old name moves to the new one, unless that has its own.
    """
    changes: dict[Keys, object] = {}
    for spelling, name in settings.reading.aliases.items():
        # An alias must lead straight to the final name.
        if name_key(spelling) in (name_key(new), name_key(old)):
            changes["reading", "aliases", spelling] = REMOVE
        elif name_key(name) == name_key(old):
            changes["reading", "aliases", spelling] = new
    changes["reading", "aliases", old] = new
    stated = settings.model_dump(mode="json", exclude_unset=True)
    by_station: dict[Keys, Mapping[str, object]] = {
        ("observation", "stations"): stated.get("observation", {}).get("stations", {}),
        ("station_assumptions",): stated.get("station_assumptions", {}),
        ("reading", "device_aliases"): stated.get("reading", {}).get("device_aliases", {}),
    }
    for section, entries in by_station.items():
        own = spelt_as_in(entries, new)
        for name, entry in entries.items():
            if name_key(name) == name_key(old) and isinstance(entry, dict):
                present = entries.get(own)
                changes[*section, name] = REMOVE
                changes[*section, own] = entry | (present if isinstance(present, dict) else {})
    paged = [new if name_key(name) == name_key(old) else name for name in settings.report.stations]
    if paged != settings.report.stations:
        changes["report", "stations"] = list(dict.fromkeys(paged))
    return changes


def observation_key(settings: Settings, station: str, name: str) -> Keys:
    """Return where params.yaml holds a fact about one station, such as `since` or `until`."""
    return "observation", "stations", spelt_as_in(settings.observation.stations, station), name


def spelt_as_in(names: Iterable[str], station: str) -> str:
    return next((name for name in names if name_key(name) == name_key(station)), station)


def _since(station: LoggedStation, is_new: bool, settings: Settings, period: Period) -> date:
    """Propose the start of the period in which a newcomer first shows: a quiet start counts too."""
    if not is_new and settings.since:
        return settings.since
    while station.first_day and period.start > station.first_day:
        period = period.shift(-1)
    while station.first_day and period.end <= station.first_day:
        period = period.shift(1)
    return max(period.start, settings.since or period.start)
