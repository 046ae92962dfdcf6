"""All the timelines of one station, as they could be known at a given moment."""

from dataclasses import dataclass, replace

from faultbook.evidence.timelines.clock import Spans
from faultbook.evidence.timelines.stations import ObservedStation, StationLog
from faultbook.evidence.timelines.timeline import Timeline, settle_records
from faultbook.evidence.timelines.voted import Vote, vote


@dataclass(frozen=True)
class Timelines:
    """`books` has every failure record, and `machine` none that a vote masked."""

    books: Timeline
    machine: Timeline
    operator: Timeline
    vote: Vote | None


def timelines(station: ObservedStation, cutoff: float, open_within_h: float) -> Timelines:
    def lay_out(log: StationLog, errors: bool) -> Timeline:
        records = settle_records(log.records, cutoff, open_within_h, errors)
        return Timeline.from_records(records, log.since, cutoff, log.service, log.staffed_share)

    books, operator = lay_out(station.failures, False), lay_out(station.errors, True)
    books = replace(books, unconfirmed=_outside_records(books) - station.failures.confirmed)
    if station.voted is None:
        return Timelines(books, books, operator, None)
    split = vote(books, station.voted)
    machine = Timeline.from_records(split.station, books.since, cutoff, books.service)
    return Timelines(books, replace(machine, unconfirmed=books.unconfirmed), operator, split)


def _outside_records(books: Timeline) -> Spans:
    """Return the time in service before the first record and after the last."""
    starts = books.records.start[books.used]
    if not len(starts):
        return books.service
    return books.service - Spans.between(starts.min(), starts.max())
