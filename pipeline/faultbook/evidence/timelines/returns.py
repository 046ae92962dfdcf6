"""Returns: signed statements that a book is complete, or missing, for a span of days."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import Spans, moment, moment_after
from faultbook.messages.problems import Problem, problem


class Declared(NamedTuple):
    complete: Spans
    missing: Spans


@dataclass(frozen=True)
class ReturnLine:
    station: str | None
    log: str | None
    start: float
    end: float
    missing: bool
    signed: date
    author: str
    file: str
    sheet: str | None
    row: int


class Returns:
    """The lines of faultbook_schemas' RETURN table that speak of a time before the cutoff."""

    def __init__(self, table: pd.DataFrame, zone: ZoneInfo, cutoff: float) -> None:
        self._lines: dict[str | None, list[ReturnLine]] = {}
        self.known: dict[str, str] = {}  # the stations with a complete book, at any time
        for line in _lines(table, zone):
            key = line.station and name_key(line.station)
            if key and line.station and not line.missing:
                self.known.setdefault(key, line.station)
            if line.start < min(line.end, cutoff):
                self._lines.setdefault(key, []).append(line)

    def __contains__(self, key: str) -> bool:
        return key in self._lines

    def declare(self, key: str, log: str, by_name: bool = False) -> Declared:
        """Return what the returns say of one station's log, or only those that name it."""
        lines = [line for line in self._list_lines(key, log) if line.station or not by_name]
        edges = np.unique([edge for line in lines for edge in (line.start, line.end)])
        state = np.zeros(len(edges[1:]), dtype=int)
        for line in lines:
            state[edges.searchsorted(line.start) : edges.searchsorted(line.end)] = 1 + line.missing
        return Declared(
            *(Spans.covering(edges[:-1][state == s], edges[1:][state == s]) for s in (1, 2))
        )

    def list_missing(self, key: str, log: str) -> list[ReturnLine]:
        """List the lines that declare a station's book missing, the strongest first."""
        return [line for line in reversed(self._list_lines(key, log)) if line.missing]

    def find_strongest(self, key: str, log: str, at: float) -> ReturnLine | None:
        """Return the line that holds for a station's book at one moment."""
        lines = reversed(self._list_lines(key, log))
        return next((line for line in lines if line.start <= at < line.end), None)

    def _list_lines(self, key: str, log: str) -> list[ReturnLine]:
        """List the weakest first. A named station overrides a blank, and a later line an earlier.

        Of two lines signed on one day, "missing" holds.
        """
        return [
            line
            for station in (None, key)
            for line in sorted(self._lines.get(station, []), key=lambda x: (x.signed, x.missing))
            if line.log in (None, log)
        ]

    def list_unknown_stations(self, names: Iterable[str]) -> Iterator[Problem]:
        """Refuse a missing book of a misspelt station: the real one's hours would still count."""
        spelling = {name_key(name): name for name in names}
        for key, lines in self._lines.items():
            if key is None or key in spelling:
                continue
            like = [spelling[close] for close in get_close_matches(key, spelling)]
            for line in lines:
                if line.missing:
                    yield problem(
                        "unknown_station.return_like" if like else "unknown_station.return",
                        file=line.file,
                        sheet=line.sheet,
                        row=line.row,
                        value=line.station,
                        like=", ".join(like),
                    )


def _lines(table: pd.DataFrame, zone: ZoneInfo) -> Iterator[ReturnLine]:
    for cells in table.to_dict("records"):
        row: dict[Hashable, Any] = {name: None if pd.isna(v) else v for name, v in cells.items()}
        missing, signed = row["book"] == "missing", row["date"].date()
        # Nobody can vouch for the days after they signed.
        last_day = row["to"].date() if missing else min(row["to"].date(), signed)
        yield ReturnLine(
            station=row["station"],
            log=row["log"],
            start=moment(row["from"].date(), zone),
            end=moment_after(last_day, zone),
            missing=missing,
            signed=signed,
            author=row["author"],
            file=row["file"],
            sheet=row["sheet"],
            row=int(row["row"]),
        )
