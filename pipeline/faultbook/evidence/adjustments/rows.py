"""Turns the ledgers' entries into adjustments: one for each entry at each station."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pandas as pd
from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import day
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.stations import ObservedNetwork
from faultbook.ingest.ledger.entries import Entry, Place, ReceivedRow
from faultbook.results.adjustments import Adjustment
from faultbook.results.common import LogName

_WHOLE_SHEETS = ("ignored_file", "sheets")


class Sifted(NamedTuple):
    """A log's entries that bear on the report, and the counts of their other rows taken out."""

    entries: list[Entry]
    repeated: int
    later: int
    not_of_this_log: int


def sift_entries(
    entries: Sequence[Entry], log: LogName, tables: Tables, network: ObservedNetwork, cutoff: float
) -> Sifted:
    """Drop the rows after the period, other tables' sheets, and copies of what is here already."""
    whole = any(entry.adjustment.kind in _WHOLE_SHEETS for entry in entries)
    elsewhere = _list_other_sheets(log, tables) if whole else set()
    present = _list_present_events(entries, log, network) if whole else {}
    kept, repeated, later, foreign = [], 0, 0, 0
    for entry in entries:
        is_whole, rows = entry.adjustment.kind in _WHOLE_SHEETS, []
        for row in entry.rows:
            ends = present.get(_event(row), ()) if is_whole and row.readable else ()
            if is_whole and (row.file, row.sheet) in elsewhere:
                foreign += 1
            elif row.start is not None and row.start >= cutoff:
                later += row.taken_out
            elif ends and (row.end is None or row.end in ends):
                repeated += 1
            else:
                rows.append(row)
        if rows or not entry.rows:
            dropped = {row.place for row in entry.rows} - {row.place for row in rows}
            asked = [q for q in entry.questions if (q.file, q.sheet, q.row) not in dropped]
            kept.append(replace(entry, rows=rows, questions=asked))
    return Sifted(kept, repeated, later, foreign)


def split_by_station(
    entry: Entry, network: ObservedNetwork, dangerous: set[Place], zone: ZoneInfo
) -> Iterator[Adjustment]:
    """Yield the entry's adjustment at each station, with its count of the `dangerous` rows."""
    spelling = {name_key(name): name for name in network.known}

    def spell(name: str | None) -> str | None:
        name = entry.adjustment.station or name
        return name and spelling.setdefault(name_key(name), name)

    spelt = {name: spell(name) for name in dict.fromkeys(row.station for row in entry.rows)}
    rows: dict[str | None, list[ReceivedRow]] = defaultdict(list)
    for row in entry.rows:
        rows[spelt[row.station]].append(row)
    doubts: dict[str | None, int] = defaultdict(int)
    for question in entry.questions:
        stations = question.stations or []
        doubts[spell(stations[0]) if len(stations) == 1 else None] += 1
    unknown = set(entry.unknown_classes) - dangerous
    for station in {**rows, **doubts} or [None]:
        own = rows[station]
        starts = [row.start for row in own if row.start is not None]
        yield replace(
            entry.adjustment,
            station=station,
            first_day=day(min(starts), zone) if starts else None,
            last_day=day(max(starts), zone) if starts else None,
            records=len(own),
            dangerous=sum(row.place in dangerous for row in own),
            left_out=sum(row.taken_out for row in own),
            doubts=doubts[station],
            unknown_classes=sum(row.place in unknown for row in own),
        )


def list_places(table: pd.DataFrame) -> list[Place]:
    sheets = [sheet if isinstance(sheet, str) else None for sheet in table["sheet"].tolist()]
    return list(zip(table["file"], sheets, table["row"].tolist(), strict=True))


def _list_other_sheets(log: LogName, tables: Tables) -> set[tuple[str, str | None]]:
    others = (t for name, t in vars(tables).items() if name != log and t is not None and len(t))
    return {
        (file, sheet)
        for table in others
        for file, sheet, _ in list_places(table.drop_duplicates(["file", "sheet"]))
    }


def _event(row: ReceivedRow) -> tuple[object, ...]:
    return name_key(row.station or ""), row.start, row.dangerous


def _list_present_events(
    entries: Sequence[Entry], log: LogName, network: ObservedNetwork
) -> dict[tuple[object, ...], set[float | None]]:
    """List the ends of each event that the books which were read have, or had before a change."""
    ends: dict[tuple[object, ...], set[float | None]] = defaultdict(set)
    for station in network.stations:
        records, key = getattr(station, log).records, name_key(station.name)
        columns = (records.start, records.dangerous, records.end)
        for start, dangerous, end in zip(*(column.tolist() for column in columns), strict=True):
            ends[key, start, dangerous].add(end)
    for entry in entries:
        for row in entry.rows if entry.adjustment.kind not in _WHOLE_SHEETS else ():
            ends[_event(row)].add(row.end)
    return ends
