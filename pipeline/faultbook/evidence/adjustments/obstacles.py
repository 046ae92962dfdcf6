"""What the balances hold against a verdict. docs/verdicts.md gives the rules."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.stations import ObservedNetwork
from faultbook.messages.places import place, some
from faultbook.messages.problems import Problem, problem
from faultbook.results.adjustments import AdjustedEvent, Adjustment
from faultbook.results.common import LogName
from faultbook.results.provenance import SealedRecord
from faultbook.results.verdicts import BORNE_ON, Obstacle, Question

_ROWS_NAMED = 20


def list_unsigned(events: Iterable[AdjustedEvent], stations: Sequence[str]) -> Iterator[Obstacle]:
    """Yield an obstacle for each unsigned adjustment behind these events, at each station."""
    alike: dict[tuple[str | None, LogName, str | None], list[AdjustedEvent]] = {}
    for event in events:
        if not (event.passed_signal or (event.author and event.reason)):
            alike.setdefault((event.station, event.log, event.setting), []).append(event)
    for (station, log, setting), own in alike.items():
        rows = some([place(event.file, event.sheet, event.row) for event in own], most=_ROWS_NAMED)
        starts = [event.start for event in own if event.start]
        if setting:
            told = ask_for_signature("unsigned_adjustment.setting", setting, len(own), rows)
        else:
            told = _ask_for_withdrawal("unsigned_adjustment.sealed", station or "", starts, rows)
        found = unsigned_obstacle(told, log, station if station in stations else None)
        yield replace(found, starts=starts)


def unsigned_obstacle(told: Problem, log: LogName, station: str | None) -> Obstacle:
    """Withhold a station's safety, or that of all if the report has no such station."""
    return Obstacle(
        reason="unsigned_adjustment",
        problem=told,
        stations=[station] if station else None,
        bears_on=_safety_questions(log),
        log=log,
    )


def ask_for_signature(code: str, setting: str, count: int, rows: str) -> Problem:
    """Word the problem of an unsigned setting, whose remedy has the line to write."""
    section, _, name = setting.rpartition(".")
    variant = "" if section else "_top"
    return problem(
        f"{code}{variant}", setting=setting, section=section, name=name, count=count, rows=rows
    )


def list_lost(
    lost: Iterable[tuple[SealedRecord, Adjustment]], network: ObservedNetwork
) -> Iterator[Obstacle]:
    """Yield an obstacle for each station whose sealed records are gone with nobody's signature."""
    names = {name_key(station.name): station.name for station in network.stations}
    alike: dict[tuple[str, LogName, str | None], list[SealedRecord]] = {}
    for record, cause in lost:
        alike.setdefault((record.station, record.log, cause.setting), []).append(record)
    for (station, log, setting), own in alike.items():
        rows = some([f"{r.bundle}: {place(r.file, r.sheet, r.row)}" for r in own], most=_ROWS_NAMED)
        if setting:
            told = ask_for_signature("records_lost.setting", setting, len(own), rows)
        else:
            told = _ask_for_withdrawal("records_lost.gone", station, [r.start for r in own], rows)
        present = names.get(name_key(station))
        yield Obstacle(
            reason="records_lost",
            problem=told,
            stations=[present] if present else None,
            bears_on=BORNE_ON[log],
            starts=[record.start for record in own],
            log=log,
        )


def list_unclassed(
    network: ObservedNetwork, log: LogName, sheets: Iterable[tuple[str, str | None]]
) -> Iterator[Obstacle]:
    """Yield an obstacle for the stations whose log cannot show a dangerous event.

    A station with no record is among them if no other station's book has classes either.
    """
    unclassed, found, any_classed, files = set(sheets), [], False, set()
    for station in network.stations if unclassed else ():
        book = getattr(station, log)
        records = book.records[book.records.start >= book.since]
        own = set(zip(records.file, records.sheet, strict=True))
        any_classed |= bool(own - unclassed)
        files |= {file for file, _ in own & unclassed}
        if own & unclassed or not own:
            found.append((station.name, bool(own)))
    if files:
        yield Obstacle(
            reason="unclassed",
            problem=problem(f"unclassed.{log}", files=some(sorted(files), most=5)),
            stations=[name for name, has_rows in found if has_rows or not any_classed],
            bears_on=_safety_questions(log),
            log=log,
        )


def _safety_questions(log: LogName) -> list[Question]:
    return [question for question in BORNE_ON[log] if question != "availability"]


def _ask_for_withdrawal(code: str, station: str, starts: Sequence[str], rows: str) -> Problem:
    days = sorted(datetime.fromisoformat(start).date().isoformat() for start in starts)
    return problem(code, station=station, count=len(days), rows=rows, first=days[0], last=days[-1])
