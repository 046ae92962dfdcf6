"""The warnings about the records and the time that they cover."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.evidence.timelines.clock import HOUR_S, Flags, day
from faultbook.evidence.timelines.silence import Silence
from faultbook.evidence.timelines.station_timelines import Timelines
from faultbook.evidence.timelines.stations import ObservedStation, StationLog
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.evidence.timelines.voted import match_devices
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.results.common import Notice

_NAMES_SHOWN = 10
_LONG_OUTAGE_H = 30 * 24
_WEEK_H = 7 * 24


def warn_of_station(station: ObservedStation, lines: Timelines) -> Iterator[Notice]:
    name = station.name
    if not station.errors.kept and len(station.errors.records):
        yield notice("errors_not_counted", station=name, count=len(station.errors.records))
    for timeline in (lines.books, lines.operator):
        records = timeline.records
        for index in np.flatnonzero(records.dangerous & (records.start < timeline.since)):
            yield notice("dangerous_before_since", station=name, place=records.place(int(index)))
    if station.voted and lines.vote:
        for pattern in station.voted.devices:
            if not match_devices(station.failures.records, [pattern]).any():
                yield notice("voted_pattern_unused", station=name, pattern=pattern)
        if lines.vote.unmasked:
            yield notice("channels_down_together", station=name, count=lines.vote.unmasked)


def warn_of_records(books: Sequence[StationLog], timelines: Sequence[Timeline]) -> Iterator[Notice]:
    """Yield one warning for each kind of incomplete record in a log, over all the stations."""
    found: dict[str, list[str]] = {}
    counts: dict[str, int] = {}
    ends_kept = False
    for book, timeline in zip(books, timelines, strict=True):
        records, used = timeline.records, timeline.used
        ends_kept |= not np.isnan(records.end).all()
        rough = records.start_day_only | records.end_day_only
        endless = np.isnan(records.end) & ~records.open
        kinds: dict[str, Flags] = {
            "unknown_length": used & endless,
            "taken_as_open": used & records.open & ~book.records.open,
            "known_to_the_day": used & rough & ~records.from_duration & ~endless,
            "begun_out_of_service": ~used
            & (records.start >= timeline.since)
            & book.kept
            & ~book.missing.holds(records.start),
        }
        for code, which in kinds.items():
            counts[code] = counts.get(code, 0) + int(which.sum())
            found.setdefault(code, []).extend(map(records.place, np.flatnonzero(which)[:3]))
    for code, count in counts.items():
        if count:
            places = some(found[code], count)
            kind = "no_ends" if code == "unknown_length" and not ends_kept else code
            yield notice(kind, count=count, places=places)


def warn_of_silences(
    zone: ZoneInfo, log: str, stations: Sequence[ObservedStation], silences: Sequence[Silence]
) -> Iterator[Notice]:
    for silence in sorted(silences, key=lambda s: -round(s.expected)):
        scope = "network" if silence.shared else "station"
        yield notice(
            f"{scope}_{log}_{'stop' if silence.to_the_end else 'silent'}",
            station=None if silence.shared else stations[silence.stations[0]].name,
            start=day(silence.start, zone),
            end=day(silence.end - silence.to_the_end, zone),
            expected=round(silence.expected),
        )


def warn_of_error_log(
    stations: Sequence[ObservedStation], lines: Sequence[Timelines]
) -> Iterator[Notice]:
    pairs = zip(stations, lines, strict=True)
    unconfirmed = [(s, line) for s, line in pairs if s.errors.service - s.errors.confirmed]
    names = [s.name for s, line in unconfirmed if not line.operator.used.any()]
    if names:
        yield notice("no_error_records", count=len(names), stations=some(names, most=_NAMES_SHOWN))


def warn_of_long_outages(
    zone: ZoneInfo, stations: Sequence[ObservedStation], lines: Sequence[Timelines]
) -> list[Notice]:
    """Warn of long outages, longest first. A mistyped end takes in the failures after it."""
    found = []
    for station, line in zip(stations, lines, strict=True):
        for timeline in (line.machine, line.operator):
            outages, elapsed = timeline.outages, timeline.service.time_before
            hours = (elapsed(outages.down_to) - elapsed(outages.down_from)) / HOUR_S
            doubtful = (hours > _LONG_OUTAGE_H) | ((hours > _WEEK_H) & (outages.records > 3))
            for index in np.flatnonzero(doubtful):
                warning = notice(
                    "long_outage",
                    station=station.name,
                    start=day(outages.start[index], zone),
                    days=round(hours[index] / 24),
                    records=int(outages.records[index]),
                    place=timeline.records.place(outages.first[index]),
                )
                found.append((hours[index], warning))
    return [warning for _, warning in sorted(found, key=lambda pair: -pair[0])]
