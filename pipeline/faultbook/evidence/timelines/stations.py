"""Joins the logs, the register and the settings into one description of each station."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key, similar_names
from faultbook.conventions.periods import Period
from faultbook.evidence.timelines.clock import NEVER, Spans, local, moment, moment_after
from faultbook.evidence.timelines.late_starts import find_doubtful_start
from faultbook.evidence.timelines.logs import LogByStation, Tables
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.returns import Returns
from faultbook.messages.notices import notice
from faultbook.messages.problems import FaultbookError, problem, refusal
from faultbook.results.common import LogName, Notice
from faultbook.results.provenance import LastBundle
from faultbook.settings.observation import StationObservation, Voted
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolve_station_names

PARAMS = "params.yaml"
EARLIEST_YEAR = 1900


@dataclass(frozen=True)
class StationLog:
    """One station's part of one log, as seen at the period's end, and when it was kept.

    `confirmed` is the part of `service` that a return declares complete. `missing` would have been
    in service, but a return says that its book is lost.
    """

    records: Records
    since: float
    service: Spans
    confirmed: Spans = NEVER
    missing: Spans = NEVER
    staffed_share: float = 1.0
    kept: bool = True


@dataclass(frozen=True)
class ObservedStation:
    name: str
    interlocking: str | None
    failures: StationLog
    errors: StationLog
    voted: Voted | None
    closed: bool  # its last day in service is past


@dataclass(frozen=True)
class ObservedNetwork:
    """The stations that exist by the period's end, by name. `known` has the later ones too.

    `entries` has what the register and the settings say of each, and `doubtful_starts` the time
    before its first record that a return for all stations does not confirm.
    """

    stations: list[ObservedStation]
    known: list[str]
    since: date
    notices: list[Notice]
    later_failures: int  # records after the period
    later_errors: int
    returns: Returns
    entries: dict[str, StationObservation]
    register_rows: dict[str, tuple[str, int]]  # by a station's key
    doubtful_starts: dict[str, Spans]


def observe(
    tables: Tables,
    settings: Settings,
    last_bundle: LastBundle | None = None,
    known: Iterable[str] = (),
) -> ObservedNetwork:
    """Find the stations, and each one's records and time. Settings may name the `known` too."""
    zone, since, period = settings.zone, settings.since, settings.reporting_period
    observation, cutoff = settings.observation, moment(period.end, zone)
    failures, errors = (LogByStation(log, zone, cutoff) for log in (tables.failures, tables.errors))
    listed, entries = _read_register(tables.stations)
    equipped = _list_equipped_stations(tables.devices, period)
    names = (
        {name_key(name): name for name in known} | equipped | errors.names | failures.names | listed
    )
    returns = Returns(tables.returns, zone, cutoff)
    problems = list(returns.list_unknown_stations(names.values()))
    if problems:
        raise FaultbookError(problems)
    only_returned = returns.known.keys() - names.keys()
    names = returns.known | names
    for key in names.keys() - listed.keys():
        if key in errors and key not in failures:
            names[key] = errors.names[key]
    resolve_station_names(observation.stations, sorted(names.values()), "observation.stations")
    _refuse_repeats(observation.stations, PARAMS)
    for name, given in observation.stations.items():
        from_register = entries.get(name_key(name), StationObservation())
        stated = {field: value for field, value in given if value is not None}
        entries[name_key(name)] = from_register.model_copy(update=stated)

    notices = []
    if since is None:
        since = _first_day(min(failures.first, errors.first), entries.values(), zone, period)
        notices.append(notice("since_from_first_record", since=since.isoformat()))
    if since >= period.end:
        raise refusal("period.before_since", file=PARAMS, period=str(period), since=str(since))

    dated = {key for key, entry in entries.items() if entry.since}
    # A register often gives the day that a station opened, decades before its books begin.
    own = {name_key(name) for name, given in observation.stations.items() if given.since}
    early = [key for key in listed if key not in own and (entries[key].since or since) < since]
    if early:
        notices.append(notice("registered_earlier", count=len(early), since=since.isoformat()))
    entries |= {key: entries[key].model_copy(update={"since": None}) for key in early}

    stations, doubtful_starts = [], {}
    sealed_until = _list_sealed_until(names, last_bundle, zone)
    misspelt = _like_listed(names, listed)
    for key in sorted(names):
        name, entry = names[key], entries.get(key, StationObservation())
        recorded = key in failures or key in errors
        declared = key in listed or key in equipped or key in returns
        if not recorded and (not declared or (entry.since or since) >= period.end):
            continue
        if entry.since and entry.until and entry.until < entry.since:
            first, last = str(entry.since), str(entry.until)
            raise refusal("station_dates.backwards", station=name, first=first, last=last)
        if key in only_returned:
            notices.append(notice("only_in_returns", station=name))
        elif key in errors and not (key in failures or key in listed or key in equipped):
            notices.append(notice("only_in_error_log", station=name))
        elif key in failures and key in misspelt:
            notices.append(notice("not_in_register", station=name))
        if entry.since and entry.since < since:
            notices.append(notice("observed_earlier", station=name, since=entry.since.isoformat()))
        station = _observe_station(name, entry, failures, errors, returns, since, settings)
        if key not in dated:
            station, doubtful_starts[name] = _doubt_start(station, returns, sealed_until.get(key))
        stations.append(station)
    if not stations:
        raise refusal("no_stations", period=str(period))
    register = tables.stations.reindex(columns=["station", "file", "row"]).to_dict("records")
    return ObservedNetwork(
        stations=stations,
        known=[names[key] for key in sorted(names)],
        since=since,
        notices=notices,
        later_failures=failures.after,
        later_errors=errors.after,
        returns=returns,
        entries={s.name: entries.get(name_key(s.name), StationObservation()) for s in stations},
        register_rows={name_key(r["station"]): (r["file"], int(r["row"])) for r in register},
        doubtful_starts={name: spans for name, spans in doubtful_starts.items() if spans},
    )


def _list_sealed_until(
    keys: Iterable[str], last_bundle: LastBundle | None, zone: ZoneInfo
) -> dict[str, float]:
    """Give each station that the last bundle did not have the end of that bundle's period."""
    if last_bundle is None:
        return {}
    name = last_bundle.stations_of or last_bundle.name
    end = moment(Period.parse(name.partition("-r")[0]).end, zone)
    return dict.fromkeys(set(keys) - set(map(name_key, last_bundle.stations)), end)


def _doubt_start(
    station: ObservedStation, returns: Returns, unknown_until: float | None
) -> tuple[ObservedStation, Spans]:
    """Take from the confirmed time a start for which only a return for all stations speaks."""
    failures, errors = station.failures, station.errors
    starts = np.append(failures.records.start, errors.records.start)
    doubtful = find_doubtful_start(failures.service, starts, unknown_until) & failures.confirmed
    if doubtful:
        doubtful -= returns.declare(name_key(station.name), "failures", by_name=True).complete
    failures = replace(failures, confirmed=failures.confirmed - doubtful)
    return replace(station, failures=failures), doubtful


def _observe_station(
    name: str,
    entry: StationObservation,
    failures: LogByStation,
    errors: LogByStation,
    returns: Returns,
    since: date,
    settings: Settings,
) -> ObservedStation:
    zone, observation, key = settings.zone, settings.observation, name_key(name)
    cutoff = moment(settings.reporting_period.end, zone)
    until = moment_after(entry.until, zone) if entry.until else np.inf
    pauses = [(moment(p.start, zone), moment_after(p.end, zone)) for p in entry.out_of_service]

    def observe_log(log: LogName, records: Records, first_day: date, kept: bool) -> StationLog:
        if first_day.year < EARLIEST_YEAR:
            first = str(first_day)
            raise refusal("station_dates.early", station=name, first=first, year=EARLIEST_YEAR)
        start = min(moment(first_day, zone), cutoff)
        in_service = Spans.between(start, min(until, cutoff), pauses) if kept else NEVER
        complete, missing = returns.declare(key, log)
        service = in_service - missing
        return StationLog(
            records, start, service, service & complete, in_service & missing, kept=kept
        )

    errors_since = entry.errors_since or max(
        (day for day in (entry.since, observation.errors_since) if day), default=since
    )
    of_errors = observe_log(
        "errors", errors.records_at(key), errors_since, errors.exists and entry.error_log
    )
    staffed_share = (entry.staffed_h_per_day or observation.staffed_h_per_day) / 24
    return ObservedStation(
        name=name,
        interlocking=entry.interlocking,
        failures=observe_log("failures", failures.records_at(key), entry.since or since, kept=True),
        errors=replace(of_errors, staffed_share=staffed_share),
        voted=entry.voted,
        closed=until <= cutoff,
    )


def _like_listed(names: dict[str, str], listed: dict[str, str]) -> set[str]:
    """Find the names that resemble a registered one. A register need not list every station."""
    if not listed:
        return set()
    pairs = ({name_key(name) for name in pair} for pair in similar_names(names.values()))
    return {key for pair in pairs if pair & listed.keys() for key in pair - listed.keys()}


def _list_equipped_stations(devices: pd.DataFrame, period: Period) -> dict[str, str]:
    """Return the stations that the device register has by the period's end, by key."""
    if devices.empty:
        return {}
    present = devices["station"][~(devices["since"] >= pd.Timestamp(period.end))]
    return {name_key(name): name for name in reversed(present.unique().tolist())}


def _read_register(register: pd.DataFrame) -> tuple[dict[str, str], dict[str, StationObservation]]:
    """Return the register's names and what it says of each, by key."""
    if register.empty:
        return {}, {}
    _refuse_repeats(register["station"], register["file"].iloc[0])
    names, entries = {}, {}
    columns = ("since", "until", "interlocking", "staffed_h_per_day")
    for row in register.to_dict("records"):
        stated = {column: row[column] for column in columns if pd.notna(row[column])}
        stated |= {c: stated[c].date() for c in ("since", "until") if c in stated}
        key = name_key(row["station"])
        names[key], entries[key] = row["station"], StationObservation(**stated)
    return names, entries


def _refuse_repeats(names: Iterable[str], file: str) -> None:
    seen: dict[str, str] = {}
    problems = [
        problem("repeated_station.spelling", file=file, value=name, first=first)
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
    days = [entry.since for entry in entries if entry.since and entry.since < period.end]
    if days:
        return min(days)
    raise refusal("no_records", file=PARAMS, period=str(period))
