"""Joins the logs, the register and the settings into one description of each station."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.fit.timelines.clock import Spans, local, moment, moment_after
from faultbook.fit.timelines.records import Records
from faultbook.messages.notices import notice
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.common import Notice
from faultbook.settings.observation import Observation, StationObservation, Voted
from faultbook.settings.station_names import resolved

PARAMS = "params.yaml"
EARLIEST_YEAR = 1900


@dataclass(frozen=True)
class Book:
    """One station's part of one log, as seen at the period's end, and when it was kept."""

    records: Records
    since: float
    service: Spans
    staffed_share: float = 1.0
    kept: bool = True


@dataclass(frozen=True)
class Station:
    name: str
    interlocking: str | None
    failures: Book
    errors: Book
    voted: Voted | None
    closed: bool  # its last day in service is past


@dataclass(frozen=True)
class Roster:
    """The stations that exist by the period's end, by name. `known` has the later ones too."""

    stations: list[Station]
    known: list[str]
    since: date
    notices: list[Notice]


class Log:
    """A table of records, split by station."""

    def __init__(self, table: pd.DataFrame | None, zone: ZoneInfo, cutoff: float) -> None:
        self.exists = table is not None
        whole = Records.of([], []) if table is None else Records.from_table(table, zone)
        codes, spellings = pd.factorize(pd.Series([]) if table is None else table["station"])
        order = np.argsort(whole.start, kind="stable")
        whole, codes = whole[order], codes[order]
        self._past = whole.seen_at(cutoff)
        self.after = len(whole) - len(self._past)
        self.first = float(self._past.start.min(initial=np.inf))

        keys = [name_key(spelling) for spelling in spellings]
        self.names: dict[str, str] = {}  # each station as its earliest record spells it
        for code in pd.unique(codes).tolist():
            self.names.setdefault(keys[code], spellings[code])
        past_keys = pd.Series(np.array(keys, dtype=object)[codes[: len(self._past)]])
        self._rows = past_keys.groupby(past_keys).indices

    def __contains__(self, key: str) -> bool:
        """Whether the station has a record before the period's end."""
        return key in self._rows

    def of(self, key: str) -> Records:
        return self._past[np.asarray(self._rows.get(key, []), dtype=np.int64)]


def roster(
    failures: Log,
    errors: Log,
    register: pd.DataFrame,
    *,
    zone: ZoneInfo,
    since: date | None,
    period: Period,
    observation: Observation,
) -> Roster:
    listed, entries = _registered(register)
    names = errors.names | failures.names | listed
    for key in names.keys() - listed.keys():
        if key in errors and key not in failures:
            names[key] = errors.names[key]
    resolved(observation.stations, sorted(names.values()), "observation.stations")
    _refuse_repeats(observation.stations, "observation.stations", PARAMS)
    for name, given in observation.stations.items():
        from_register = entries.get(name_key(name), StationObservation())
        stated = {field: value for field, value in given if value is not None}
        entries[name_key(name)] = from_register.model_copy(update=stated)

    notices = []
    if since is None:
        since = _first_day(min(failures.first, errors.first), entries.values(), zone, period)
        notices.append(notice("since_from_first_record", since=since.isoformat()))
    if since >= period.end:
        message = f"The period {period} ends before the first observed day, {since}."
        raise refusal("period", message, "Choose a later period or an earlier since.", file=PARAMS)

    # A register often gives the day that a station opened, decades before its books begin.
    own = {name_key(name) for name, given in observation.stations.items() if given.since}
    early = [key for key in listed if key not in own and (entries[key].since or since) < since]
    if early:
        notices.append(notice("registered_earlier", count=len(early), since=since.isoformat()))
    entries |= {key: entries[key].model_copy(update={"since": None}) for key in early}

    stations = []
    has_register = any((entries[key].since or since) < period.end for key in listed)
    for key in sorted(names):
        name, entry = names[key], entries.get(key, StationObservation())
        recorded = key in failures or key in errors
        if not recorded and (key not in listed or (entry.since or since) >= period.end):
            continue
        if entry.since and entry.until and entry.until < entry.since:
            message = f"The last day of {name}, {entry.until}, is before its first, {entry.since}."
            raise refusal("station_dates", message, "Mend since or until for this station.")
        if key not in listed and key not in failures:
            notices.append(notice("only_in_error_log", station=name))
        elif key not in listed and has_register:
            notices.append(notice("not_in_register", station=name))
        if entry.since and entry.since < since:
            notices.append(notice("observed_earlier", station=name, since=entry.since.isoformat()))
        logs = failures.of(key), errors.of(key), errors.exists
        stations.append(_station(name, entry, *logs, zone, since, period, observation))
    if not stations:
        message = f"No station has a record by the end of {period}, and no register lists one."
        remedy = "Put the logs in raw/failures/, or choose a later period."
        raise refusal("no_stations", message, remedy)
    return Roster(stations, [names[key] for key in sorted(names)], since, notices)


def _station(
    name: str,
    entry: StationObservation,
    failures: Records,
    errors: Records,
    errors_exist: bool,
    zone: ZoneInfo,
    since: date,
    period: Period,
    observation: Observation,
) -> Station:
    cutoff = moment(period.end, zone)
    until = moment_after(entry.until, zone) if entry.until else np.inf
    pauses = [(moment(p.start, zone), moment_after(p.end, zone)) for p in entry.out_of_service]

    def observed(first_day: date) -> tuple[float, Spans]:
        if first_day.year < EARLIEST_YEAR:
            message = f"{name} would be observed from {first_day}, before {EARLIEST_YEAR}."
            raise refusal("station_dates", message, "Mend the year in since or errors_since.")
        start = min(moment(first_day, zone), cutoff)
        return start, Spans.between(start, min(until, cutoff), pauses)

    errors_since = entry.errors_since or max(
        (day for day in (entry.since, observation.errors_since) if day), default=since
    )
    staffed_share = (entry.staffed_h_per_day or observation.staffed_h_per_day) / 24
    kept = errors_exist and entry.error_log
    start, service = observed(errors_since)
    return Station(
        name=name,
        interlocking=entry.interlocking,
        failures=Book(failures, *observed(entry.since or since)),
        errors=Book(errors, start, service if kept else Spans.between(0, 0), staffed_share, kept),
        voted=entry.voted,
        closed=until <= cutoff,
    )


def _registered(register: pd.DataFrame) -> tuple[dict[str, str], dict[str, StationObservation]]:
    """The register's names and what it says of each, by key."""
    if register.empty:
        return {}, {}
    _refuse_repeats(register["station"], "The register", register["file"].iloc[0])
    names, entries = {}, {}
    columns = ("since", "until", "interlocking", "staffed_h_per_day")
    for row in register.to_dict("records"):
        stated = {column: row[column] for column in columns if pd.notna(row[column])}
        stated |= {c: stated[c].date() for c in ("since", "until") if c in stated}
        key = name_key(row["station"])
        names[key], entries[key] = row["station"], StationObservation(**stated)
    return names, entries


def _refuse_repeats(names: Iterable[str], where: str, file: str) -> None:
    seen: dict[str, str] = {}
    problems = [
        Problem(
            kind="repeated_station",
            message=f'{where} has this station twice: it is also there as "{first}".',
            remedy="Keep one of the two.",
            file=file,
            value=name,
        )
        for name in names
        if (first := seen.setdefault(name_key(name), name)) != name
    ]
    if problems:
        raise FaultbookError(problems)


def _first_day(
    first_record: float, entries: Iterable[StationObservation], zone: ZoneInfo, period: Period
) -> date:
    if np.isfinite(first_record):
        return local(first_record, zone).date()
    if days := [entry.since for entry in entries if entry.since and entry.since < period.end]:
        return min(days)
    message = f"No record begins before the end of {period}, and no first observed day is set."
    remedy = "Put the logs in raw/failures/, choose a later period, or set since."
    raise refusal("no_records", message, remedy, file=PARAMS)
